//! The production model, the weights of the compositions, and the sensitivities.

use super::trials;
use crate::diagnose::{Aspm, Reweighting, Sensitivity, Trial, data_name, weight_key};
use crate::report::figure::{Axis, Figure, GREY, Layer, Mark, Panel};
use crate::report::section::{Block, Entry, Section, Table, known, row};
use crate::stock::{ObservationKind, Stock};

/// A figure of sensitivities has no more lines than this beside the base.
const MOST_LINES: usize = 7;
const DIFFERENT_DATA: &str = "Objectives over different data cannot be compared.";

pub(super) fn aspm(aspm: &Aspm, stock: &Stock) -> Section {
    let mut section = Section::new("Age-structured production model");
    let fits = Vec::from_iter(&aspm.trials);
    section.add(
        "The model without its data on ages and sizes or recruitment deviations, and with selectivity and biology held at \
         their estimates. If it follows the indices and the base, then catch explains the trend and sets the scale.",
    );
    section.add(trials::figure("The production model against the base", &fits, stock));
    section.add(index_fits_figure(aspm));
    trials::add_table(&mut section, "Production model", DIFFERENT_DATA, &fits, stock);
    section.add(index_residuals_table(aspm));
    section
}

fn index_fits_figure(aspm: &Aspm) -> Figure {
    let mut panels = Vec::new();
    for index in &aspm.indices {
        let times = || index.times.iter().copied();
        let observed = || index.observed.iter().copied();
        let mut layers = Vec::new();
        for (place, (trial, predicted)) in aspm.trials.iter().zip(&index.predicted).enumerate() {
            layers.push(trials::line(place, &trial.name, times().zip(predicted.iter().copied().map(known))));
        }
        layers.push(Layer::new("Observed", Mark::Dots, GREY, times().zip(observed())));
        let y = Axis::amount("Index (in its own units)").suited_to(observed());
        panels.push(Panel::new(Axis::years(), y, layers).titled(&index.fleet));
    }
    Figure::new("The production model's fit to the indices", "At the mode.", panels).in_columns(2)
}

fn index_residuals_table(aspm: &Aspm) -> Table {
    let mut rows = Vec::new();
    for index in &aspm.indices {
        let mut row = row![index.fleet.as_str()];
        row.extend(index.rmse.iter().copied().map(Entry::from));
        rows.push(row);
    }
    let header = ["Index"].into_iter().chain(aspm.trials.iter().map(|trial| &*trial.name));
    Table::new("Index residuals of the production model", "The root mean square of the log ratios.", header, rows)
}

/// A warning, if the weights of a fitted reweighting were still changing at its last round.
pub(super) fn instability(reweighting: &Reweighting) -> Option<String> {
    if reweighting.stable || reweighting.trial.fit.is_none() {
        return None;
    }
    let next = match &reweighting.stopped_by {
        Some(failure) => format!(", and the next FAILED ({failure})"),
        None => String::new(),
    };
    Some(format!(
        "The {} weights were not stable after {} fits{next}. Give more --rounds or, if a weight keeps rising \
         because selectivity is free to follow the data, --max-weight 1.",
        reweighting.method.words(),
        reweighting.rounds.len()
    ))
}

pub(super) fn reweight(reweightings: &[Reweighting], stock: &Stock) -> Section {
    let mut section = Section::new("Weights of the compositions");
    for warning in reweightings.iter().filter_map(instability) {
        section.add_warning(warning);
    }
    section.add(weights_table(reweightings, stock));

    let base = reweightings.first().map(|reweighting| &reweighting.base);
    let fits: Vec<&Trial> = base.into_iter().chain(reweightings.iter().map(|reweighting| &reweighting.trial)).collect();
    let remark = "Objectives under different weights cannot be compared.";
    trials::add_table(&mut section, "Advice by weighting", remark, &fits, stock);
    section.add(trials::figure("The stock by weighting", &fits, stock));
    if let Some(fitted) = reweightings.iter().find(|reweighting| reweighting.trial.fit.is_some()) {
        section.add("Each method's weights are a model file in the run's folder, RUN:");
        section.add(Block::Command(format!("baranov sample RUN/diagnostics/{}.toml", fitted.method.key())));
    }
    section
}

fn weights_table(reweightings: &[Reweighting], stock: &Stock) -> Table {
    let mut rows = Vec::new();
    for reweighting in reweightings {
        for (fleet, observed) in ObservationKind::ALL.into_iter().flat_map(|kind| stock.observed(kind)) {
            let Some(compositions) = observed.compositions() else { continue };
            let fleet = &stock.fleets[fleet];
            let key = weight_key(&fleet.name, observed);
            let Some(&final_weight) = reweighting.weights.get(&key) else { continue };
            let after_one_round = reweighting.rounds.get(1).and_then(|weights| weights.get(&key)).copied();
            rows.push(row![
                reweighting.method.words(),
                fleet.name.as_str(),
                compositions.sample_size_multiplier,
                after_one_round,
                final_weight,
                Entry::count(reweighting.rounds.len()),
                data_name(observed)
            ]);
        }
    }
    let caption = "What multiplies the input sample sizes. Under the Dirichlet-multinomial, it is the mean effective \
        size over the mean input size.";
    Table::new(
        "Weights",
        caption,
        ["Method", "Fleet", "In the model", "After one round", "Final", "Fits", "Data"],
        rows,
    )
}

pub(super) fn sensitivity(sensitivity: &Sensitivity, stock: &Stock) -> Section {
    let mut section = Section::new("Sensitivities");
    let fits = Vec::from_iter(&sensitivity.trials);
    trials::add_table(&mut section, "Sensitivities", DIFFERENT_DATA, &fits, stock);
    let reasons: Vec<String> =
        sensitivity.not_applicable.iter().map(|(name, reason)| format!("{name} ({reason})")).collect();
    if !reasons.is_empty() {
        section.add(format!("These do not apply: {}.", reasons.join("; ")));
    }
    let Some((&base, changed)) = fits.split_first().filter(|(_, changed)| !changed.is_empty()) else { return section };
    let parts = changed.len().div_ceil(MOST_LINES);
    for (part, shown) in changed.chunks(changed.len().div_ceil(parts)).enumerate() {
        let ending = if parts > 1 { format!(", part {}", part + 1) } else { String::new() };
        section.add(trials::figure(&format!("The stock by sensitivity{ending}"), &[&[base], shown].concat(), stock));
    }
    section
}
