//! New recaptures of tags and new morph compositions, and their transfer to another model.

use std::collections::BTreeMap;

use rand::Rng;

use crate::model::{MorphSample, ObjectiveKind, Predictions, recaptures_by_season};
use crate::stock::{Definition, InputError, SimulatedError, Stock, TagRecapture, draw_counts, draw_recaptures};

/// The recaptures of every season of the history. A period's total is negative binomial, and is divided among its
/// fleets and seasons as a multinomial. Counts this small have no residuals to borrow, so they are always drawn so.
pub(super) fn recaptures(
    truth: &Stock,
    kind: ObjectiveKind,
    predictions: &Predictions,
    errors: SimulatedError,
    random: &mut impl Rng,
) -> Result<Vec<TagRecapture>, InputError> {
    let Some((tags, fit)) = truth.tags.as_ref().zip(predictions.tags.as_ref()) else { return Ok(Vec::new()) };
    let mut by_period: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (capture, expected) in recaptures_by_season(truth, tags, kind) {
        by_period.entry((capture.release, capture.period)).or_default().push((capture, expected));
    }
    let mut rows = Vec::new();
    for ((release, _), captures) in by_period {
        let origin = &tags.releases[release].origin;
        let mut counts: Vec<f64> = captures.iter().map(|&(_, expected)| expected).collect();
        let expected: f64 = counts.iter().sum();
        if !expected.is_finite() {
            return Err(origin.error("the recaptures of this group are not finite at the true values"));
        }
        if errors != SimulatedError::None {
            let total = draw_recaptures(expected, fit.overdispersions[release], random);
            counts = if total > 0.0 { draw_counts(&counts, total, random) } else { Vec::new() };
        }
        for ((capture, _), recaptured) in captures.into_iter().zip(counts).filter(|&(_, count)| count > 0.0) {
            let (year, season) = (capture.year, capture.season);
            rows.push(TagRecapture { release, year, season, fleet: capture.fleet, recaptured, origin: origin.clone() });
        }
    }
    Ok(rows)
}

/// Gives each of the `data`'s morph compositions that has a prediction a multinomial sample of its own size.
pub(super) fn draw_morphs(
    truth: &Stock,
    predictions: &Predictions,
    errors: SimulatedError,
    data: &mut Definition,
    random: &mut impl Rng,
) {
    let rows = data.morph_compositions.iter_mut().flat_map(|morphs| &mut morphs.observations);
    for (row, sample) in rows.zip(MorphSample::all(truth)) {
        let shares = sample.predicted(predictions);
        if shares.iter().all(|share| share.is_finite()) {
            row.amounts = if errors == SimulatedError::None {
                shares.to_vec()
            } else {
                draw_counts(shares, row.sample_size, random)
            };
        }
    }
}

/// Gives each of a model's release groups the recaptures of the true group of its name, by the fleets that it has.
pub(super) fn transfer_recaptures(model: &mut Definition, truth: &Definition) -> Result<(), InputError> {
    let Some(tags) = &mut model.tags else { return Ok(()) };
    tags.recaptures.clear();
    for (release, group) in tags.releases.iter().enumerate() {
        let of_truth = truth.tags.as_ref().and_then(|true_tags| {
            let place = true_tags.releases.iter().position(|other| other.name == group.name)?;
            Some(true_tags.recaptures.iter().filter(move |row| row.release == place))
        });
        let problem = || group.origin.error(format!("the truth has no release group \"{}\"", group.name));
        for row in of_truth.ok_or_else(problem)? {
            if let Some(fleet) = model.fleets.iter().position(|fleet| fleet.name == truth.fleets[row.fleet].name) {
                tags.recaptures.push(TagRecapture { release, fleet, ..row.clone() });
            }
        }
    }
    Ok(())
}

/// Gives each of a model's morph compositions the amounts of a true one of its fleet and time.
pub(super) fn transfer_morphs(model: &mut Definition, truth: &Definition) -> Result<(), InputError> {
    let mut unspent: Vec<_> = truth.morph_compositions.iter().flat_map(|morphs| &morphs.observations).collect();
    for row in model.morph_compositions.iter_mut().flat_map(|morphs| &mut morphs.observations) {
        let key = (&model.fleets[row.fleet].name, row.year, row.month);
        let place = unspent.iter().position(|other| (&truth.fleets[other.fleet].name, other.year, other.month) == key);
        let place = place.ok_or_else(|| row.origin.error("the truth has no such observation"))?;
        row.amounts.clone_from(&unspent.remove(place).amounts);
    }
    Ok(())
}
