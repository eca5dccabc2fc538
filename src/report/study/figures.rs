//! A study's figures.

use crate::estimate::Spread;
use crate::report::figure::{Axis, BLACK, BLUE, Figure, Layer, Mark, Panel};
use crate::report::shapes::fan;
use crate::simulate::{Score, Summary};

const SERIES: [(&str, &str); 3] = [
    ("spawning_biomass", "spawning biomass"),
    ("recruitment", "recruitment"),
    ("fishing_mortality", "fishing mortality"),
];

/// With the model only where there are several.
fn title(own: &Summary, all: &[Summary]) -> String {
    if all.iter().all(|other| other.model == own.model) {
        own.case.clone()
    } else {
        format!("{}, {}", own.case, own.model)
    }
}

pub(super) fn errors(all: &[Summary]) -> Vec<Figure> {
    let in_percent = |own: &Spread| Spread {
        centre: 100.0 * own.centre,
        half: own.half.map(|end| 100.0 * end),
        most: own.most.map(|end| 100.0 * end),
    };
    let figure = |(name, words): (&str, &str)| {
        let panel = |own: &Summary| {
            let years = own.errors_by_year.iter().filter(|(key, _)| key.0 == name);
            let points: Vec<_> = years.map(|((_, year), spread)| (f64::from(*year), in_percent(spread))).collect();
            let zero = (!points.is_empty()).then(|| Layer::level("No error", 6, BLACK, 0.0));
            Panel::new(Axis::years(), Axis::free("Relative error (%)"), fan("Median", &points).into_iter().chain(zero))
                .titled(title(own, all))
        };
        Figure::new(format!("Errors in {words}"), "Over the replicates.", all.iter().map(panel)).sharing_axes()
    };
    SERIES.map(figure).into()
}

pub(super) fn ranks(all: &[Summary]) -> Vec<Figure> {
    let panel = |own: &Score| {
        let (width, count) = (1.0 / own.ranks.len() as f64, own.ranks.iter().sum::<usize>() as f64);
        let bars = own.ranks.iter().zip(0..).map(|(&found, bin)| ((f64::from(bin) + 0.5) * width, found as f64));
        let layers = [
            Layer::new("Replicates", Mark::Bars(0.9 * width), BLUE, bars),
            Layer::level("Uniform", 6, BLACK, count * width),
        ];
        Panel::new(
            Axis::free("Share of the estimate's distribution below the truth"),
            Axis::amount("Replicates"),
            layers,
        )
        .titled(&own.quantity)
    };
    let caption = "Flat if the intervals mean what they say. A hollow means that they are too narrow, a hump too \
        wide, and a slope that the estimate is biased.";
    let figure = |own: &Summary| {
        Figure::new(
            format!("Ranks in {}", title(own, all)),
            caption,
            own.scores.iter().filter(|own| own.p_values.is_some()).map(panel),
        )
    };
    all.iter().map(figure).collect()
}

pub(super) fn status(all: &[Summary]) -> Figure {
    let panel = |own: &Summary| {
        let line = |kind: usize| {
            Layer::nth(
                kind,
                ["Overfished", "Overfishing"][kind],
                own.status_by_year.iter().map(|(year, right)| (*year, 100.0 * right[kind])),
            )
        };
        Panel::new(Axis::years(), Axis::amount("Right calls (%)"), [0, 1].map(line)).titled(title(own, all))
    };
    Figure::new("Right calls of status", "The share of replicates, by year.", all.iter().map(panel)).sharing_axes()
}
