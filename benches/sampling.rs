//! How well `baranov sample` does with its defaults, over five seeds, and what a second thread gains.

mod process;

use process::Measured;

fn main() {
    for case in ["hake-2025", "sardine-2024"] {
        let model = process::model(case);
        let runs: Vec<_> = (1..=5).map(|seed| process::sample(&model, &format!("--seed {seed} --no-report"))).collect();
        let show = |label: &str, value: &dyn Fn(&Measured) -> f64| {
            let each: Vec<f64> = runs.iter().map(value).collect();
            println!("  {label}: median {:.1} of {each:.1?}", chains::quantile(&each, 0.5));
        };
        println!("{}", model.display());
        show("worst bulk ESS for 1,000 gradients", &|run| 1000.0 * run.get("min_ess_bulk") / run.get("gradients"));
        show("seconds to converge", &|run| run.get("wall_seconds"));
        show("megabytes", &|run| run.get("peak_megabytes"));
        let total = |key: &str| runs.iter().map(|run| run.get(key)).sum::<f64>();
        println!("  {} of {} transitions diverged", total("divergences"), total("draws"));
    }
    let seconds_on = |threads: usize| {
        let options = format!("--draws 1000 --no-report --threads {threads}");
        process::sample(&process::model("hake-2025"), &options).get("wall_seconds")
    };
    let one = seconds_on(1);
    let two = seconds_on(2);
    println!("4,000 draws: {one:.1} s on one thread and {two:.1} s on two, a ratio of {:.2}", one / two);
}
