//! The table of the cases, in Markdown.

use autodiff::InstructionSet;

use crate::cases::Case;
use crate::fits::Fit;
use crate::gradients::Gradient;
use crate::samples::{Sample, Samples};
use crate::ss3::{self, Ending};

const NAME_WIDTH: usize = 26;
/// No column is narrower than this, nor than its heading.
const LEAST_WIDTH: usize = 6;
const SS3_GRADIENT_HEADINGS: [&str; 2] = ["SS3 (ms)", "Ratio"];
const FIT_HEADINGS: [&str; 3] = ["Fit (s)", "SS3 (s)", "Ratio"];
const SAMPLE_HEADINGS: [&str; 8] =
    ["Converged", "Model used", "Proposed (s)", "Sample (s)", "MB", "Gradients", "ESS/1,000", "Diverged"];

/// Each part is absent if it was not asked for, or if it failed.
pub struct Row<'a> {
    pub case: &'a Case,
    pub gradient: Option<Gradient>,
    pub fit: Option<Fit>,
    pub ss3_fit: Option<ss3::Fit>,
    pub samples: Option<Samples>,
}

pub fn print_headings() {
    let headings = headings();
    print_line("Case", &headings, "Notes");
    let rules: Vec<String> = headings.iter().map(|heading| "-".repeat(width(heading))).collect();
    print_line(&"-".repeat(NAME_WIDTH), &rules, "-----");
}

impl Row<'_> {
    pub fn print(&self) {
        let mut cells = self.gradient_cells();
        cells.extend(self.fit_cells());
        cells.extend(self.samples.as_ref().map(sample_cells).unwrap_or_default());
        print_line(self.case.name, &cells, &self.notes().join("; "));
    }

    /// SS3's time for a fit over Baranov's.
    pub fn fit_ratio(&self) -> Option<f64> {
        self.fit.as_ref()?.ratio(self.ss3_fit.as_ref()?)
    }

    pub fn was_ss3_stopped(&self) -> bool {
        self.ss3_fit.as_ref().is_some_and(ss3::Fit::is_lower_bound)
    }

    fn gradient_cells(&self) -> Vec<String> {
        let Some(gradient) = &self.gradient else { return vec![String::new(); gradient_headings().len()] };
        let mut cells = vec![gradient.parameters.to_string()];
        cells.extend(gradient.seconds.iter().map(|seconds| number(Some(1e6 * seconds), 1)));
        cells.push(number(gradient.ss3.map(|pace| 1e3 * pace.median), 1));
        cells.push(number(gradient.ratio(), 0));
        cells
    }

    fn fit_cells(&self) -> [String; FIT_HEADINGS.len()] {
        let bounded = |cell: String| if self.was_ss3_stopped() && !cell.is_empty() { format!(">{cell}") } else { cell };
        [
            number(self.fit.as_ref().map(|fit| fit.seconds), 2),
            bounded(number(self.ss3_fit.as_ref().map(|fit| fit.seconds), 1)),
            bounded(number(self.fit_ratio(), 0)),
        ]
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if self.fit.as_ref().is_some_and(|fit| !fit.converged) {
            notes.push("the fit has not converged".to_owned());
        }
        let Some(theirs) = &self.ss3_fit else { return notes };
        if let Some(excess) = self.fit.as_ref().and_then(|fit| fit.excess_over(theirs)) {
            let side = if excess < 0.0 { "below" } else { "above" };
            let whose = if theirs.is_lower_bound() { "the stored mode" } else { "SS3's" };
            notes.push(format!("the fit ends {:.2} {side} {whose}", excess.abs()));
        }
        match theirs.ending {
            Ending::Complete => {}
            Ending::NoStandardErrors => notes.push("SS3 gives no standard errors".into()),
            Ending::StoppedInSearch => notes.push("SS3 was stopped in its search".into()),
            Ending::StoppedAfterSearch => notes.push("SS3 was stopped after its search".into()),
        }
        notes
    }
}

fn sample_cells(samples: &Samples) -> [String; SAMPLE_HEADINGS.len()] {
    let seeds = samples.0.len();
    let share = |count: usize, none: &str, all: &str, some: &str| match count {
        0 => none.to_owned(),
        _ if count == seeds => all.to_owned(),
        _ => format!("{count}/{seeds}{some}"),
    };
    let median = |figure: fn(&Sample) -> f64, decimals| number(Some(samples.median(figure)), decimals);
    [
        share(samples.count(|sample| sample.converged), "no", "yes", ""),
        share(samples.count(|sample| sample.overlay_after.is_some()), "unedited", "overlay", " overlay"),
        number(samples.overlay_after(), 1),
        median(|sample| sample.seconds, 1),
        median(|sample| sample.megabytes, 0),
        median(|sample| sample.gradients, 0),
        median(Sample::effective_draws, 2),
        median(|sample| sample.divergences, 0),
    ]
}

fn gradient_headings() -> Vec<String> {
    let mut headings = vec!["Parameters".to_owned()];
    for set in InstructionSet::available() {
        let name = if set == InstructionSet::none() { "No SIMD" } else { set.name() };
        headings.push(format!("{name} (µs)"));
    }
    headings.extend(SS3_GRADIENT_HEADINGS.map(String::from));
    headings
}

fn headings() -> Vec<String> {
    gradient_headings().into_iter().chain(FIT_HEADINGS.into_iter().chain(SAMPLE_HEADINGS).map(String::from)).collect()
}

fn print_line(name: &str, cells: &[String], notes: &str) {
    let padded = |(cell, heading): (&String, String)| format!("{cell:>0$}", width(&heading));
    let cells: Vec<String> = cells.iter().zip(headings()).map(padded).collect();
    println!("| {name:<NAME_WIDTH$} | {} | {notes} |", cells.join(" | "));
}

fn width(heading: &str) -> usize {
    heading.chars().count().max(LEAST_WIDTH)
}

/// A cell, which is empty if there is no figure.
fn number(figure: Option<f64>, decimals: usize) -> String {
    figure.filter(|figure| figure.is_finite()).map(|figure| format!("{figure:.decimals$}")).unwrap_or_default()
}
