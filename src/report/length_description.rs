//! The parts of a model that go by length, in plain words, for `check`.

use super::description::count;
use super::grid::number;
use crate::formats::native::Word;
use crate::stock::{
    CatchPart, Composition, DiscardMortality, Fecundity, GrowthForm, LengthForm, LengthSelectivity, Maturity, Observed,
    Reproduction, Retention, RetentionForm, Stock,
};

/// Sentences for the length bins, growth, reproduction and modelled ageing error, as far as the model has them.
pub(super) fn biology(stock: &Stock) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(growth) = stock.biology.growth.as_ref().filter(|growth| growth.spread.is_some()) {
        let curve = match growth.form {
            GrowthForm::VonBertalanffy => "von Bertalanffy's curve",
            GrowthForm::Richards { .. } => "Richards' curve",
            GrowthForm::Cessation { .. } => "a curve of growth cessation",
            GrowthForm::RateByAge { .. } => "von Bertalanffy's curve, with K by age",
        };
        let change = stock.first_change_in_growth().map(|year| format!(", and changes from {year}"));
        lines.push(format!("Growth follows {curve}{}.", change.unwrap_or_default()));
        let mut line = format!("The population has {}", bins(&stock.dimensions.length_bins));
        if !stock.data_length_bins.is_empty() {
            line += &format!(", and the length compositions have {}", bins(&stock.data_length_bins));
        }
        lines.push(line + ".");
        lines.push(match &stock.biology.reproduction {
            Some(settings) => reproduction(settings),
            None => "Weight and fecundity at age come from tables.".into(),
        });
    }
    lines.extend(growth_patterns(stock));
    for error in stock.ageing.errors.iter().filter(|error| error.curves.is_some()) {
        lines.push(format!("The ageing error \"{}\" follows curves of age.", error.name));
    }
    lines
}

/// A sentence for each growth pattern after the first, with what it has of its own.
fn growth_patterns(stock: &Stock) -> Vec<String> {
    let biology = &stock.biology;
    let parts = biology.pattern_parts();
    let mut lines = Vec::new();
    for (pattern, number) in biology.other_patterns.iter().zip(2..) {
        let own_parts = parts.iter().filter(|part| pattern.in_place_of(&part.first.female.parameter).is_some());
        let mut sections: Vec<&str> = own_parts.filter_map(|part| part.key.split('.').next()).collect();
        sections.extend(pattern.maturity.iter().map(|_| "maturity"));
        sections.extend(pattern.fecundity.iter().map(|_| "fecundity"));
        sections.dedup();
        if !sections.is_empty() {
            lines.push(format!("Growth pattern {number} has its own {}.", sections.join(", ").replace('_', " ")));
        }
    }
    lines
}

fn bins(edges: &[f64]) -> String {
    let last = edges[edges.len() - 1];
    format!("{} from {} to {}+", count(edges.len(), "length bin"), number(edges[0]), number(last))
}

fn reproduction(settings: &Reproduction) -> String {
    let maturity = match settings.maturity {
        Maturity::KnifeEdge => format!("knife-edged at age {}", settings.first_mature_age),
        Maturity::LogisticInLength { .. } => "logistic in length".into(),
        Maturity::LogisticInAge { .. } => "logistic in age".into(),
        Maturity::AtAge(_) => "given by age".into(),
        Maturity::AtLength(_) => "given by length".into(),
    };
    let fecundity = match settings.fecundity {
        Fecundity::Weight => "is weight",
        Fecundity::Curve { .. } => "is a curve of size",
        Fecundity::AtAge(_) => "is given by age",
    };
    format!("Weights come from growth. Maturity is {maturity}, and fecundity {fecundity}.")
}

/// The rows of one kind that are fitted. Absent for an index, and for ages that are not at length.
pub(super) fn observations(observed: &Observed) -> Option<String> {
    if let Some(measurements) = observed.measurements() {
        let noun = match observed {
            Observed::Discards(_) => "discard total",
            Observed::MeanWeights(_) => "mean body size",
            _ => "size-at-age value",
        };
        return Some(count(measurements.used().len(), noun));
    }
    let compositions = observed.compositions()?;
    let used: Vec<&Composition> = compositions.observations.iter().filter(|row| row.used).collect();
    let errors = compositions.distribution().name();
    match observed {
        Observed::Lengths(_) => {
            let of_discards = used.iter().filter(|row| row.part == CatchPart::Discarded).count();
            let discards = if of_discards > 0 { format!("; {of_discards} of discards") } else { String::new() };
            Some(format!("{} ({errors}{discards})", count(used.len(), "length composition")))
        }
        Observed::SizeFrequencies(sizes) => {
            Some(format!("{} by method \"{}\" ({errors})", count(used.len(), "size composition"), sizes.method.name))
        }
        _ => {
            let at_length = used.iter().filter(|row| row.lengths.is_some()).count();
            (at_length > 0).then(|| format!("{at_length} of them conditional on length"))
        }
    }
}

pub(super) fn selectivity(selectivity: &LengthSelectivity) -> String {
    let form = match selectivity.form {
        LengthForm::Fixed(_) => "fixed",
        LengthForm::Mirror { .. } => "mirrored",
        LengthForm::Shaped { shape, .. } => &shape.word().replace('_', "-"),
        LengthForm::Lines { .. } | LengthForm::LogLines { .. } => "piecewise-linear",
        LengthForm::Spline(_) => "spline",
    };
    format!("{form} selectivity at length{}", if selectivity.varies() { " that varies in time" } else { "" })
}

pub(super) fn retention(retention: &Retention) -> String {
    let kept = match &retention.form {
        RetentionForm::Logistic(_) => format!("retention by {}", retention.by.word()),
        RetentionForm::Mirror(_) => "mirrored retention".into(),
        RetentionForm::Nothing => "no retention".into(),
    };
    let fate = if retention.mortality == DiscardMortality::All { "all discards die" } else { "some discards survive" };
    format!("{kept} ({fate})")
}
