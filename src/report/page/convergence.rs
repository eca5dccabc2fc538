//! Whether the run can be trusted, in plain words.

use super::remedies::{least_ess, listed, remedies, stated};
use crate::estimate::ModeSummary;
use crate::report::grid::grouped;
use crate::report::section::{Entry, Section, Table, row};
use crate::run::Results;

pub(super) fn section(results: &Results) -> Section {
    let record = &results.run.record;
    let mut section = Section::new("Convergence");
    let conclusion = if results.draws.is_some() { sampling_conclusion(results) } else { fit_conclusion(results) };
    section.add_finding(conclusion, record.converged);
    for held in results.held_by_bounds() {
        section.add_warning(format!("Warning: {}.", held.warning()));
    }
    section.add(modes(results));
    let count = remedies(results).len() + record.warnings.len();
    if count > 0 {
        let there_are = if count == 1 { "There is 1 warning".into() } else { format!("There are {count} warnings") };
        section.add(format!("{there_are}, under \"Checks of the computation\"."));
    }
    section
}

fn sampling_conclusion(results: &Results) -> String {
    let result = &results.run.record.result;
    if !results.run.record.converged {
        let failures: Vec<&str> = listed(result, "failures").collect();
        return format!("The run has NOT converged, so do not set catch limits from it. {}.", failures.join("; "));
    }
    format!(
        "The run has converged. Its {} chains agree, and their {} draws are worth at least {} independent ones for \
         every parameter, the OFL and the ABC.",
        result["chains"],
        grouped(stated(result, "draws")),
        grouped(least_ess(result).floor())
    )
}

fn fit_conclusion(results: &Results) -> String {
    if results.run.record.converged {
        return "The fit has converged to a minimum. Its intervals are asymptotic: sampling gives the posterior's own."
            .into();
    }
    let fault = results.mode.as_ref().and_then(|mode| mode.fault());
    let reason = fault.map_or(String::new(), |fault| format!(" It {fault}."));
    format!("The fit has NOT converged, so do not set catch limits from it.{reason}")
}

fn modes(results: &Results) -> Table {
    let modes: Vec<ModeSummary> =
        serde_json::from_value(results.run.record.result["modes"].clone()).unwrap_or_default();
    let line = |(mode, rank): (&ModeSummary, i32)| {
        let source = if mode.from_draws { "its draws" } else { "its peak" };
        let sampled = if mode.sampled { "yes" } else { "no" };
        row![
            rank,
            Entry::Share(mode.weight),
            mode.ofl,
            mode.spawning_biomass,
            mode.depletion.map_or("withheld".into(), Entry::from),
            source,
            sampled
        ]
    };
    let caption = format!(
        "With the stock in {}. A weight is the mode's share of the posterior, by Laplace's \
         approximation. The rest of this report describes only the modes in this run.",
        results.stock.calendar.last_year
    );
    let header = ["Mode", "Weight", "OFL", results.stock.spawning_title(), "Depletion", "Numbers from", "In this run"];
    Table::new("Modes of the posterior", caption, header, modes.iter().zip(1..).map(line))
}
