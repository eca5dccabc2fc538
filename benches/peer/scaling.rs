//! What a second thread gains, and what ten times the fleets cost.

use chains::quantile;

use crate::cases::Case;
use crate::command::{baranov, finish};
use crate::growth_gradient::at_the_mode;
use crate::growth_model::{Size, write};

/// The time of a whole run on one thread, over that on two.
pub fn threads(case: &Case, draws: usize) -> f64 {
    let sample = |threads: &str| {
        let folder = tempfile::tempdir().expect("a temporary folder is made");
        let mut command = baranov();
        command.arg("sample").arg(case.model()).args(["--draws", &draws.to_string(), "--threads", threads]);
        finish(command.args(["--no-report", "--json", "--out"]).arg(folder.path().join("run")))
    };
    let one = sample("1");
    let two = sample("2");
    assert_eq!(one.result()["gradients"], two.result()["gradients"], "the two runs did different work");
    println!(
        "\n{}, {draws} draws a chain: {:.1} s on one thread, and {:.1} s on two",
        case.name, one.seconds, two.seconds
    );
    one.seconds / two.seconds
}

/// The time of a gradient with 20 fleets, over that with 2. The stocks are those of the benchmark `growth`.
pub fn fleets() -> f64 {
    const ROUNDS: usize = 3;
    const GRADIENTS_PER_ROUND: usize = 1000;
    let microseconds = |fleets| {
        let folder = tempfile::tempdir().expect("a temporary folder is made");
        write(folder.path(), Size { years: 40, ages: 10, fleets });
        at_the_mode(folder.path(), GRADIENTS_PER_ROUND).microseconds
    };
    let (few, many): (Vec<f64>, Vec<f64>) = (0..ROUNDS).map(|_| (microseconds(2), microseconds(20))).unzip();
    let few = quantile(&few, 0.5);
    let many = quantile(&many, 0.5);
    println!("\nOne value and gradient: {few:.1} µs with 2 fleets, and {many:.1} µs with 20");
    many / few
}
