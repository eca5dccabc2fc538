//! A study's figures.

use crate::estimate::Spread;
use crate::report::figure::{Axis, BLACK, BLUE, Figure, Layer, Mark, Panel};
use crate::report::shapes::fan;
use crate::simulate::{Score, Summary};

/// The series whose errors are drawn, each with its name in words.
const SERIES: [(&str, &str); 3] = [
    ("spawning_biomass", "spawning biomass"),
    ("recruitment", "recruitment"),
    ("fishing_mortality", "fishing mortality"),
];

/// Names a case, with its model only if the study has several.
fn title(summary: &Summary, all: &[Summary]) -> String {
    if all.iter().all(|other| other.model == summary.model) {
        summary.case.clone()
    } else {
        format!("{}, {}", summary.case, summary.model)
    }
}

fn in_percent(spread: &Spread) -> Spread {
    Spread {
        centre: 100.0 * spread.centre,
        half: spread.half.map(|end| 100.0 * end),
        most: spread.most.map(|end| 100.0 * end),
    }
}

fn error_panel(summary: &Summary, quantity: &str) -> Panel {
    let of_quantity = summary.errors_by_year.iter().filter(|((name, _), _)| name == quantity);
    let errors: Vec<_> = of_quantity.map(|((_, year), spread)| (f64::from(*year), in_percent(spread))).collect();
    let mut layers = fan("Median", &errors);
    if !errors.is_empty() {
        layers.push(Layer::level("No error", 6, BLACK, 0.0));
    }
    Panel::new(Axis::years(), Axis::free("Relative error (%)"), layers)
}

/// A figure for each series, of its relative errors by year.
pub(super) fn errors(all: &[Summary]) -> Vec<Figure> {
    let mut figures = Vec::new();
    for (quantity, words) in SERIES {
        let panels = all.iter().map(|summary| error_panel(summary, quantity).titled(title(summary, all)));
        figures.push(Figure::new(format!("Errors in {words}"), "Over the replicates.", panels).sharing_axes());
    }
    figures
}

fn rank_panel(score: &Score) -> Panel {
    let width = 1.0 / score.ranks.len() as f64;
    let replicates: usize = score.ranks.iter().sum();
    let bars = score.ranks.iter().enumerate().map(|(bin, &count)| ((bin as f64 + 0.5) * width, count as f64));
    let layers = [
        Layer::new("Replicates", Mark::Bars(0.9 * width), BLUE, bars),
        Layer::level("Uniform", 6, BLACK, replicates as f64 * width),
    ];
    let x = Axis::free("Share of the estimate's distribution below the truth");
    Panel::new(x, Axis::amount("Replicates"), layers).titled(&score.quantity)
}

/// A figure for each case and model, with a histogram of the truth's ranks for each quantity.
pub(super) fn ranks(all: &[Summary]) -> Vec<Figure> {
    let caption = "Flat if the intervals mean what they say. A hollow means that they are too narrow, a hump too \
        wide, and a slope that the estimate is biased.";
    let mut figures = Vec::new();
    for summary in all {
        let panels = summary.scores.iter().filter(|score| score.p_values.is_some()).map(rank_panel);
        figures.push(Figure::new(format!("Ranks in {}", title(summary, all)), caption, panels));
    }
    figures
}

/// How often the stock's status was judged rightly, by year.
pub(super) fn status(all: &[Summary]) -> Figure {
    let mut panels = Vec::new();
    for summary in all {
        let by_year = || summary.status_by_year.iter();
        let layers = [
            Layer::nth(0, "Overfished", by_year().map(|(&year, [overfished, _])| (year, 100.0 * overfished))),
            Layer::nth(1, "Overfishing", by_year().map(|(&year, [_, overfishing])| (year, 100.0 * overfishing))),
        ];
        panels.push(Panel::new(Axis::years(), Axis::amount("Right calls (%)"), layers).titled(title(summary, all)));
    }
    Figure::new("Right calls of status", "The share of replicates, by year.", panels).sharing_axes()
}
