//! The production model, the weights of the compositions, and the sensitivities.

use super::trials;
use crate::diagnose::{Aspm, Reweighting, Sensitivity, Trial};
use crate::report::figure::{Axis, BLACK, Figure, GREY, Layer, Mark, Panel};
use crate::report::section::{Block, Entry, Section, Table, known, row};
use crate::stock::Stock;

/// A figure of sensitivities has no more than this beside the base.
const MOST_LINES: usize = 7;

pub(super) fn aspm(aspm: &Aspm, stock: &Stock) -> Section {
    let (mut section, all) = (Section::new("Age-structured production model"), Vec::from_iter(&aspm.trials));
    section.add(
        "The model without its age compositions or recruitment deviations, and with selectivity and biology held at \
         their \
         estimates. If it follows the indices and the base, then catch explains the trend and sets the scale.",
    );
    section.add(trials::figure("The production model against the base", &all, stock));
    let panels = aspm.indices.iter().map(|own| {
        let lines = all.iter().zip(&own.predicted).enumerate().map(|(place, (trial, values))| {
            let points = own.times.iter().copied().zip(values.iter().copied().map(known));
            if place == 0 {
                Layer::new(&trial.name, Mark::Line, BLACK, points)
            } else {
                Layer::nth(place - 1, &trial.name, points)
            }
        });
        let observed =
            Layer::new("Observed", Mark::Dots, GREY, own.times.iter().copied().zip(own.observed.iter().copied()));
        Panel::new(
            Axis::years(),
            Axis::amount("Index (in its own units)").suited_to(own.observed.iter().copied()),
            lines.chain([observed]),
        )
        .titled(&own.fleet)
    });
    section.add(Figure::new("The production model's fit to the indices", "At the mode.", panels).in_columns(2));
    trials::add_table(
        &mut section,
        "Production model",
        "Objectives over different data cannot be compared.",
        &all,
        stock,
    );
    let rows = aspm
        .indices
        .iter()
        .map(|own| row![own.fleet.as_str()].into_iter().chain(own.rmse.iter().copied().map(Entry::from)).collect());
    let header = ["Index"].into_iter().chain(all.iter().map(|own| &*own.name));
    section.add(Table::new(
        "Index residuals of the production model",
        "The root mean square of the log ratios.",
        header,
        rows,
    ));
    section
}

pub(super) fn instability(own: &Reweighting) -> Option<String> {
    let next = own.stopped_by.as_ref().map_or(String::new(), |failure| format!(", and the next FAILED ({failure})"));
    (!own.stable && own.trial.fit.is_some()).then(|| {
        format!(
            "The {} weights were not stable after {} fits{next}. Give more --rounds or, if a weight keeps rising \
             because selectivity is free to follow the data, --max-weight 1.",
            own.method.words(),
            own.rounds.len()
        )
    })
}

pub(super) fn reweight(all: &[Reweighting], stock: &Stock) -> Section {
    let mut section = Section::new("Weights of the age compositions");
    all.iter().filter_map(instability).for_each(|words| section.add(Block::Verdict(words, false)));
    let mut rows = Vec::new();
    for (own, fleet) in all.iter().flat_map(|own| stock.fleets.iter().map(move |fleet| (own, fleet))) {
        let Some((settings, weight)) = fleet.compositions().zip(own.weights.get(&fleet.name)) else { continue };
        let second = own.rounds.get(1).and_then(|round| round.get(&fleet.name)).copied();
        rows.push(row![
            own.method.words(),
            fleet.name.as_str(),
            settings.sample_size_multiplier,
            second,
            *weight,
            Entry::count(own.rounds.len())
        ]);
    }
    let caption = "What multiplies the input sample sizes. Under the Dirichlet-multinomial, it is the mean effective \
        size over the mean input size.";
    section.add(Table::new(
        "Weights",
        caption,
        ["Method", "Fleet", "In the model", "After one round", "Final", "Fits"],
        rows,
    ));
    let fits: Vec<&Trial> = all.iter().take(1).map(|own| &own.base).chain(all.iter().map(|own| &own.trial)).collect();
    trials::add_table(
        &mut section,
        "Advice by weighting",
        "Objectives under different weights cannot be compared.",
        &fits,
        stock,
    );
    section.add(trials::figure("The stock by weighting", &fits, stock));
    if let Some(own) = all.iter().find(|own| own.trial.fit.is_some()) {
        section.add("Each method's weights are a model file in the run's folder, RUN:");
        section.add(Block::Command(format!("baranov sample RUN/diagnostics/{}.toml", own.method.key())));
    }
    section
}

pub(super) fn sensitivity(sensitivity: &Sensitivity, stock: &Stock) -> Section {
    let (mut section, all) = (Section::new("Sensitivities"), Vec::from_iter(&sensitivity.trials));
    trials::add_table(&mut section, "Sensitivities", "Objectives over different data cannot be compared.", &all, stock);
    let reasons: Vec<String> =
        sensitivity.not_applicable.iter().map(|(name, reason)| format!("{name} ({reason})")).collect();
    if !reasons.is_empty() {
        section.add(format!("These do not apply: {}.", reasons.join("; ")));
    }
    let Some((&base, changed)) = all.split_first().filter(|(_, changed)| !changed.is_empty()) else { return section };
    let parts = changed.len().div_ceil(MOST_LINES);
    for (part, own) in changed.chunks(changed.len().div_ceil(parts)).enumerate() {
        let ending = if parts > 1 { format!(", part {}", part + 1) } else { String::new() };
        section.add(trials::figure(&format!("The stock by sensitivity{ending}"), &[&[base], own].concat(), stock));
    }
    section
}
