//! Each figure that has a target, as far as the run has measured it.

use chains::quantile;

use crate::against_tmb::Comparison;
use crate::cases::{HAKE, SARDINE, YELLOWTAIL};
use crate::samples::Sample;
use crate::table::Row;

#[derive(Default)]
pub struct Figures<'a> {
    pub rows: Vec<Row<'a>>,
    pub tmb: Vec<Comparison>,
    /// The time on one thread over that on two.
    pub threads: Option<f64>,
    /// The time of a gradient with ten times the fleets, over that without.
    pub fleets: Option<f64>,
}

#[derive(Clone, Copy)]
enum Target {
    AtLeast(f64),
    AtMost(f64),
}
use Target::{AtLeast, AtMost};

impl Figures<'_> {
    pub fn print(&self) {
        println!("\n| Figure | Measured | Target | Met |\n|---|---|---|---|");
        self.print_gradients();
        self.print_tmb();
        self.print_fits();
        self.print_convergence();
        self.print_effective_draws();
        print("Ten times the fleets, over the time without them", self.fleets, AtMost(12.0));
        print("One thread's time over two threads'", self.threads, AtLeast(1.8));
    }

    fn print_gradients(&self) {
        let ratio = |row: &Row| row.gradient.as_ref()?.ratio();
        let ratios: Vec<(&str, f64)> =
            self.with_lengths().filter_map(|row| Some((row.case.name, ratio(row)?))).collect();
        if let Some(&(name, least)) = ratios.iter().min_by(|first, second| first.1.total_cmp(&second.1)) {
            let count = format!("{} of {}", ratios.len(), self.with_lengths().count());
            let label = format!("SS3's gradient over Baranov's, the least of {count} length-based cases ({name})");
            print(&label, Some(least), AtLeast(150.0));
        }
        let label = format!("SS3's gradient over Baranov's, {YELLOWTAIL}");
        print(&label, self.row(YELLOWTAIL).and_then(ratio), AtLeast(400.0));
    }

    fn print_tmb(&self) {
        for Comparison { case, ratios } in &self.tmb {
            for (set, ratio) in ratios {
                let least = match set.name() {
                    "none" => continue,
                    "AVX-512" if *case == HAKE => 15.0,
                    _ => 10.0,
                };
                print(&format!("TMB's gradient over Baranov's, {case}, {}", set.name()), Some(*ratio), AtLeast(least));
            }
        }
    }

    /// A fit that has no ratio counts as the slowest.
    fn print_fits(&self) {
        if self.rows.iter().all(|row| row.ss3_fit.is_none()) {
            return;
        }
        let ratios: Vec<f64> = self.rows.iter().map(|row| row.fit_ratio().unwrap_or(0.0)).collect();
        let mut label = format!("SS3's fit over Baranov's, the median of {} cases", ratios.len());
        let stopped = self.rows.iter().filter(|row| row.was_ss3_stopped()).count();
        if stopped > 0 {
            label += &format!(" (a lower bound, since SS3 was stopped on {stopped})");
        }
        print(&label, Some(quantile(&ratios, 0.5)), AtLeast(100.0));
    }

    fn print_convergence(&self) {
        if self.rows.iter().all(|row| row.samples.is_none()) {
            return;
        }
        let cases = self.rows.len();
        let converged = || self.rows.iter().flat_map(|row| &row.samples).filter(|samples| samples.all_converged());
        let with_overlay = converged().filter(|samples| samples.overlay_after().is_some()).count();
        let label = format!("Cases that converge with every seed ({with_overlay} of them with an overlay)");
        print(&label, Some(converged().count() as f64), AtLeast(cases as f64));
        let seconds =
            |row: &Row| row.samples.as_ref().map_or(f64::INFINITY, |own| own.median(Sample::seconds_to_converge));
        let longest = self.rows.iter().map(seconds).filter(|seconds| seconds.is_finite()).reduce(f64::max);
        print("The most seconds to converge, of those that do", longest, AtMost(300.0));
        let megabytes = converged().map(|samples| samples.median(|sample| sample.megabytes)).reduce(f64::max);
        print("The most megabytes, of those", megabytes, AtMost(2048.0));

        if self.rows.iter().all(|row| row.ss3_fit.is_none()) {
            return;
        }
        let is_sooner = |row: &&Row| row.ss3_fit.as_ref().is_some_and(|fit| seconds(row) < fit.seconds);
        let may_be_sooner = |row: &&Row| !is_sooner(row) && row.was_ss3_stopped() && seconds(row).is_finite();
        let mut label = "Cases that converge sooner than SS3 fits, the time to propose an overlay included".to_owned();
        let undecided = self.rows.iter().filter(may_be_sooner).count();
        if undecided > 0 {
            label += &format!(" ({undecided} more may, but SS3 was stopped)");
        }
        let two_thirds = (2 * cases).div_ceil(3);
        print(&label, Some(self.rows.iter().filter(is_sooner).count() as f64), AtLeast(two_thirds as f64));
    }

    /// A case whose sampling failed counts as having no effective draws.
    fn print_effective_draws(&self) {
        const LABEL: &str = "Effective draws for 1,000 gradients";
        let draws = |row: &Row| Some(row.samples.as_ref()?.median(Sample::effective_draws));
        for (name, least) in [(HAKE, 12.0), (SARDINE, 15.0)] {
            print(&format!("{LABEL}, {name}"), self.row(name).and_then(draws), AtLeast(least));
        }
        if self.with_lengths().any(|row| row.samples.is_some()) {
            let each: Vec<f64> = self.with_lengths().map(|row| draws(row).unwrap_or(0.0)).collect();
            let label = format!("{LABEL}, the median of {} length-based cases", each.len());
            print(&label, Some(quantile(&each, 0.5)), AtLeast(3.0));
        }
    }

    fn row(&self, name: &str) -> Option<&Row<'_>> {
        self.rows.iter().find(|row| row.case.name == name)
    }

    fn with_lengths(&self) -> impl Iterator<Item = &Row<'_>> {
        self.rows.iter().filter(|row| row.case.has_lengths)
    }
}

/// A figure that was not measured has no line.
fn print(label: &str, figure: Option<f64>, target: Target) {
    let Some(figure) = figure else { return };
    let (wanted, is_met) = match target {
        AtLeast(least) => (format!("at least {least}"), figure >= least),
        AtMost(most) => (format!("at most {most}"), figure <= most),
    };
    let decimals = if figure.fract() == 0.0 || figure >= 100.0 { 0 } else { 2 };
    println!("| {label} | {figure:.decimals$} | {wanted} | {} |", if is_met { "yes" } else { "no" });
}
