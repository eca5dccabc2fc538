//! A study's sections.

use serde_json::Value;

use super::figures;
use crate::report::section::{Block, Entry, Section, Table, known, row};
use crate::report::sheet::{Cell, Csv};
use crate::simulate::{Outcome, Score, Summary};

/// The quantities of the first table, with their headings.
const HEADLINES: [(&str, &str); 7] = [
    ("spawning_biomass", "Spawners"),
    ("recruitment", "Recruits"),
    ("fishing_mortality", "F"),
    ("r0", "R0"),
    ("yield_msy", "MSY"),
    ("f_msy", "FMSY"),
    ("spawning_biomass_msy", "BMSY"),
];

fn named(own: &Summary, cells: impl IntoIterator<Item = Entry>) -> Vec<Entry> {
    row![&*own.case, &*own.model].into_iter().chain(cells).collect()
}

fn header<'a>(names: impl IntoIterator<Item = &'a str>) -> impl Iterator<Item = &'a str> {
    ["Case", "Model"].into_iter().chain(names)
}

fn percentage(share: f64) -> Entry {
    Entry::Fixed(100.0 * share, 2)
}

pub fn simulated(all: &[Summary]) -> Vec<Section> {
    let [mut failed, mut accuracy, mut intervals, mut advice] =
        ["Fits", "Accuracy", "Intervals", "Status and advice"].map(Section::new);
    let (count, failures) =
        (all.iter().map(|own| own.replicates).sum::<usize>(), all.iter().map(|own| own.failures.len()).sum::<usize>());
    failed.add(Block::Verdict(format!("{failures} of {count} fits failed or did not converge."), failures == 0));
    let rows = all
        .iter()
        .flat_map(|own| own.failures.iter().map(|(number, why)| named(own, row![Entry::count(*number), &**why])));
    let caption = "A failed fit is left out of all that follows. Draws that did not converge are kept.";
    failed.add(Table::new("Failures", caption, header(["Replicate", "Reason"]), rows).not_for_terminal());
    let strained = all.iter().flat_map(|own| {
        own.warnings.iter().map(|(warning, numbers)| named(own, row![Entry::count(numbers.len()), &**warning]))
    });
    let caption = "These replicates are kept. summary.json has their numbers.";
    failed.add(Table::new("Warnings of the operating model", caption, header(["Replicates", "Warning"]), strained));

    let headline = |own: &Summary| {
        named(own, HEADLINES.map(|(name, _)| percentage(known(own.score(name).map(|own| own.median_absolute_error)))))
    };
    let caption = "The median of |estimate / truth - 1| in percent, over the replicates and, for a series, its years.";
    accuracy.add(Table::new(
        "Median absolute relative errors",
        caption,
        header(HEADLINES.map(|own| own.1)),
        all.iter().map(headline),
    ));
    let each = |cells: fn(&Score) -> Vec<Entry>| {
        all.iter().flat_map(move |own| {
            own.scores.iter().map(move |score| named(own, [row![&*score.quantity], cells(score)].concat()))
        })
    };
    let errors = each(|own| vec![percentage(own.median_error), percentage(own.median_absolute_error)]);
    accuracy.add(
        Table::new("Errors", "Relative, in percent.", header(["Quantity", "Median", "Median absolute"]), errors)
            .not_for_terminal(),
    );
    figures::errors(all).into_iter().for_each(|figure| accuracy.add(figure));

    let coverage = each(|own| {
        own.coverage
            .map(Entry::Share)
            .into_iter()
            .chain(own.p_values.unwrap_or([f64::NAN; 3]).map(Entry::Number))
            .collect()
    });
    let caption = "The share of central intervals that hold the truth. The p-values are of uniform ranks \
        (chi-squared, in ten bins) and of each coverage (binomial), with no allowance for their number. Only a truth \
        that is drawn from the model's own priors must pass them.";
    let names = ["Quantity", "50% interval", "90% interval", "p of ranks", "p of 50%", "p of 90%"];
    intervals.add(Table::new("Coverage", caption, header(names), coverage).not_for_terminal());
    figures::ranks(all).into_iter().for_each(|figure| intervals.add(figure));

    let calls = |own: &Summary| {
        let [overfished, overfishing, abc, quantile] =
            [own.status[0], own.status[1], own.abc_exceeds_ofl, own.quantile_exceeds_ofl].map(Entry::Share);
        named(own, [overfished, overfishing, Entry::Share(known(own.pstar)), abc, quantile])
    };
    let caption = "The first two are the shares of years in which the call was right, against MSY. The last two are \
        the shares of replicates in which the ABC, and the P* quantile of the estimated OFL, were above the true OFL. \
        The quantile should be so with probability P*; the ABC's sigma is never below its category's.";
    advice.add(Table::new(
        "Calls",
        caption,
        header(["Overfished", "Overfishing", "P*", "ABC over", "Quantile over"]),
        all.iter().map(calls),
    ));
    advice.add(figures::status(all));
    [failed, accuracy, intervals, advice].into()
}

/// Each model on its own data: its case, its name, and what its command printed.
pub fn real_runs(all: &[(&str, &str, Value)]) -> Vec<Section> {
    let line = |(case, model, own): &(&str, &str, Value)| {
        let outcome = own["failure"]
            .as_str()
            .map_or(if own["converged"] == true { "converged" } else { "NOT CONVERGED" }.into(), |why| {
                format!("FAILED: {why}")
            });
        let number = |key: &str| known(own["advice"][key].as_f64());
        row![
            *case,
            *model,
            Entry::Exact(number("year")),
            number("biomass"),
            number("ofl"),
            number("sigma"),
            number("abc"),
            own["run"].as_str().unwrap_or(""),
            outcome
        ]
    };
    let mut section = Section::new("Runs");
    let names = ["Year", "Biomass", "OFL", "Sigma", "ABC", "Run", "Outcome"];
    section.add(Table::new(
        "Advice",
        "In each model's own units. Each run has a report of its own.",
        header(names),
        all.iter().map(line),
    ));
    vec![section]
}

/// Every estimate of every replicate.
pub fn estimates<'a>(all: impl Iterator<Item = (&'a Summary, &'a [Outcome])>) -> String {
    let mut csv =
        Csv::new(["case", "model", "replicate", "quantity", "year", "truth", "estimate", "relative_error", "rank"]);
    for (summary, outcomes) in all {
        for (number, own) in
            (1..).zip(outcomes).flat_map(|(number, own)| own.estimates.iter().map(move |own| (number, own)))
        {
            let names = [
                Cell::Text(&summary.case),
                Cell::Text(&summary.model),
                Cell::Number(f64::from(number)),
                Cell::Text(&own.quantity),
            ];
            let numbers = [
                known(own.year.map(f64::from)),
                own.truth,
                own.estimate,
                own.estimate / own.truth - 1.0,
                known(own.rank),
            ];
            csv.row(names.into_iter().chain(numbers.map(Cell::Number)));
        }
    }
    csv.finish()
}
