//! New data about a model's predictions: from its likelihoods, from its own residuals, or with no error.

use nalgebra::DVector;
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use super::tags;
use crate::model::{
    CompositionSample, FleetPredictions, IndexPoint, MeasuredPoint, ObjectiveKind, ParameterMap, ParameterValues,
    Predictions, Predictor,
};
use crate::stock::{
    Catches, Composition, Compositions, Definition, Discards, Index, InputError, ObservationKind, Observed, Origin,
    SimulatedError, Stock, draw_counts,
};

/// Fills `data` with what would be observed of `truth`, which has the same rows.
pub(super) fn observe(
    truth: &Stock,
    kind: ObjectiveKind,
    errors: SimulatedError,
    data: &mut Definition,
    random: &mut impl Rng,
) -> Result<(), InputError> {
    let truth = &with_plain_bins(truth)?;
    let predictions = &Predictor::new(truth, &ParameterMap::held(truth, ParameterValues::start(truth)), kind).at(&[]);
    if !predictions.fleets.iter().all(is_finite) {
        return Err(InputError::new("the model's predictions are not finite at the true values"));
    }
    // A seed gives the same data only while the kinds are drawn in this order, each for all fleets.
    let mut observer = Observer { predictions, errors, random };
    for (fleet, predicted) in data.fleets.iter_mut().zip(&predictions.fleets) {
        if let Some(catches) = &mut fleet.catches {
            observer.landings(catches, predicted);
        }
    }
    for (fleet, predicted) in data.fleets.iter_mut().zip(&predictions.fleets) {
        if let Some(discards) = fleet.catches.as_mut().and_then(|catches| catches.discards.as_mut()) {
            observer.discards(discards, predicted);
        }
    }
    for kind in ObservationKind::ALL {
        for (fleet_index, observed) in truth.observed(kind).filter(|(_, observed)| !observed.is_empty()) {
            if let Some(rows) = data.fleets[fleet_index].observed.like_mut(observed) {
                observer.fill(rows, truth, fleet_index, observed)?;
            }
        }
    }
    if let Some(given) = &mut data.tags {
        given.recaptures = tags::recaptures(truth, kind, predictions, errors, random)?;
    }
    tags::draw_morphs(truth, predictions, errors, data, random);
    Ok(())
}

/// Bins are merged, and constants added, only when the new data come to be fitted.
fn with_plain_bins(truth: &Stock) -> Result<Stock, InputError> {
    let make_plain = |settings: &mut Compositions| {
        settings.tail_compression = None;
        settings.merged_bins = 0;
        settings.combined_bins = 0;
        settings.added_constant = 0.0;
    };
    let mut plain = truth.clone().into_definition();
    let observed = plain.fleets.iter_mut().flat_map(|fleet| fleet.observed.iter_mut());
    for compositions in observed.filter_map(Observed::compositions_mut) {
        make_plain(compositions);
        compositions.by_part.values_mut().for_each(make_plain);
    }
    if let Some(morphs) = &mut plain.morph_compositions {
        morphs.added_constant = 0.0;
    }
    Stock::new(plain)
}

fn is_finite(fleet: &FleetPredictions) -> bool {
    fleet.landings.iter().chain(fleet.index_values()).all(|value| value.is_finite())
}

/// The error for a row that is fitted, and for which the true model predicts nothing.
fn unpredicted(origin: &Origin) -> InputError {
    origin
        .error("the model has no prediction of this row at the true values")
        .help("leave it out, or change those values")
}

struct Observer<'a, R> {
    predictions: &'a Predictions,
    errors: SimulatedError,
    random: &'a mut R,
}

/// A total of landings or of discards.
struct Total {
    observed: f64,
    predicted: f64,
    log_se: f64,
}

impl<R: Rng> Observer<'_, R> {
    /// Fills `data` with new values of what one fleet of the truth has `observed`.
    fn fill(
        &mut self,
        data: &mut Observed,
        truth: &Stock,
        fleet: usize,
        observed: &Observed,
    ) -> Result<(), InputError> {
        let samples = CompositionSample::of_observed(truth, fleet, observed);
        let points = MeasuredPoint::of_observed(fleet, observed);
        let values = points.iter().zip(self.measurements(&points)?);
        match data {
            Observed::Index(index) => {
                if let Observed::Index(true_index) = observed {
                    self.index(index, true_index, &IndexPoint::of_fleet(fleet, true_index));
                }
            }
            Observed::Ages(compositions) | Observed::Lengths(compositions) => {
                self.compositions(compositions, &samples)?
            }
            Observed::SizeFrequencies(sizes) => self.compositions(&mut sizes.compositions, &samples)?,
            Observed::Discards(discards) => {
                for (point, value) in values {
                    discards.observations[point.seen.row].value = value;
                }
            }
            Observed::MeanWeights(weights) => {
                for (point, value) in values {
                    weights.observations[point.seen.row].value = value;
                }
            }
            Observed::SizesAtAge(sizes) => {
                for (point, value) in values {
                    sizes.observations[point.seen.row].means[point.seen.cell] = value;
                }
            }
        }
        Ok(())
    }

    /// A new value for each point. An unused one that has no prediction or no standard error keeps its own.
    fn measurements(&mut self, points: &[MeasuredPoint<'_>]) -> Result<Vec<f64>, InputError> {
        let predictions = self.predictions;
        let used = points.iter().filter(|point| point.seen.used);
        let real: Vec<f64> = used.map(|point| point.residual(predictions)).collect();
        let mut values = Vec::new();
        for point in points {
            let has_error = point.standard_error(predictions) > 0.0;
            let value = match self.errors {
                SimulatedError::All | SimulatedError::Observation if has_error => {
                    point.value_at(predictions, point.draw_residual(predictions, self.random))
                }
                // Another point's residual may be larger than all of this one's prediction.
                SimulatedError::Residuals if has_error => {
                    point.value_at(predictions, real.choose(self.random).copied().unwrap_or(0.0)).max(0.0)
                }
                _ => point.predicted(predictions),
            };
            if !value.is_finite() && point.seen.used {
                return Err(unpredicted(point.seen.origin));
            }
            values.push(if value.is_finite() { value } else { point.seen.value });
        }
        Ok(values)
    }

    /// `predicted exp(log_se e)` for each total, where `e` is a standard normal or one of the totals' residuals.
    fn totals(&mut self, totals: &[Total]) -> Vec<f64> {
        let residuals = totals.iter().map(|total| (total.observed / total.predicted).ln() / total.log_se);
        let residuals: Vec<f64> = residuals.filter(|residual| residual.is_finite()).collect();
        let mut error = || match self.errors {
            SimulatedError::None => 0.0,
            SimulatedError::Residuals => residuals.choose(self.random).copied().unwrap_or(0.0),
            SimulatedError::All | SimulatedError::Observation => self.random.sample(StandardNormal),
        };
        totals.iter().map(|total| total.predicted * (total.log_se * error()).exp()).collect()
    }

    /// A catch from which fishing mortality is solved is taken to be exact, as the model takes it.
    fn landings(&mut self, catches: &mut Catches, fleet: &FleetPredictions) {
        let taken: Vec<usize> = (0..catches.records.len()).filter(|&row| catches.records[row].amount > 0.0).collect();
        let mut uncertain_rows = Vec::new();
        let mut totals = Vec::new();
        for (row, &predicted) in taken.into_iter().zip(&fleet.landings) {
            let record = &catches.records[row];
            if !catches.solves_f_from(record) {
                uncertain_rows.push(row);
                totals.push(Total { observed: record.amount, predicted, log_se: record.log_se });
            }
            catches.records[row].amount = predicted;
        }
        for (row, amount) in uncertain_rows.into_iter().zip(self.totals(&totals)) {
            catches.records[row].amount = amount;
        }
        for (initial, &predicted) in catches.initial.iter_mut().zip(&fleet.equilibrium_landings) {
            if let Some((amount, log_se)) = &mut initial.catch {
                *amount = self.totals(&[Total { observed: *amount, predicted, log_se: *log_se }])[0];
            }
        }
    }

    fn discards(&mut self, discards: &mut Discards, fleet: &FleetPredictions) {
        let mut totals = Vec::new();
        for (record, &predicted) in discards.records.iter().zip(&fleet.discards) {
            totals.push(Total { observed: record.amount, predicted, log_se: record.log_se });
        }
        let amounts = self.totals(&totals);
        for ((record, amount), proportions) in discards.records.iter_mut().zip(amounts).zip(&fleet.discard_proportions)
        {
            record.amount = amount;
            if record.sample_size > 0.0 && proportions.iter().sum::<f64>() > 0.0 {
                record.ages = match self.errors {
                    SimulatedError::None => proportions.clone(),
                    _ => draw_counts(proportions, record.sample_size, self.random),
                };
            }
        }
    }

    fn index(&mut self, index: &mut Index, true_index: &Index, points: &[IndexPoint<'_>]) {
        let residuals = self.index_residuals(true_index, points);
        for ((row, point), &residual) in index.observations.iter_mut().zip(points).zip(&residuals) {
            row.value = match self.errors {
                SimulatedError::None => point.predicted(self.predictions),
                _ => point.value_at(self.predictions, residual),
            };
        }
    }

    /// A new residual for each point. With a covariance, independent errors `e` become `L e` at the used points, where
    /// `L L'` is their correlation matrix.
    fn index_residuals(&mut self, index: &Index, points: &[IndexPoint<'_>]) -> DVector<f64> {
        let used: Vec<usize> = (0..points.len()).filter(|&row| points[row].seen.used).collect();
        let root = index.correlation_root();
        let mut real =
            DVector::from_iterator(used.len(), used.iter().map(|&row| points[row].residual(self.predictions)));
        if let Some(root) = &root {
            root.solve_lower_triangular_unchecked_mut(&mut real);
        }
        let draw = |point: &IndexPoint<'_>| match self.errors {
            SimulatedError::Residuals => real.as_slice().choose(self.random).copied().unwrap_or(0.0),
            _ => point.draw_residual(self.random),
        };
        let mut drawn = DVector::from_iterator(points.len(), points.iter().map(draw));
        if let Some(root) = root {
            let correlated = root * drawn.select_rows(&used);
            for (&row, &residual) in used.iter().zip(&correlated) {
                drawn[row] = residual;
            }
        }
        drawn
    }

    /// An unused row that has no prediction keeps its amounts.
    fn compositions(&mut self, data: &mut Compositions, samples: &[CompositionSample<'_>]) -> Result<(), InputError> {
        for (row, sample) in data.observations.iter_mut().zip(samples) {
            if !sample.predicted(self.predictions).iter().sum::<f64>().is_normal() {
                if row.used {
                    return Err(unpredicted(&row.origin));
                }
                continue;
            }
            let amounts = match self.errors {
                SimulatedError::None => sample.predicted(self.predictions).to_vec(),
                SimulatedError::Residuals => self.with_borrowed_residuals(sample, samples),
                SimulatedError::All | SimulatedError::Observation => sample.draw(self.predictions, self.random),
            };
            row.amounts.fill(0.0);
            for (&column, amount) in sample.columns.iter().zip(amounts) {
                row.amounts[column] = amount;
            }
        }
        Ok(())
    }

    /// A sample's prediction with the residuals of a whole sample of its fleet, so that those of neighbouring bins stay
    /// alike. They are taken between square roots, on which a rare bin's is no larger than a common one's. With `'` for
    /// that donor, and effective sizes `n`:
    ///
    /// `max(0, sqrt(p) + sqrt(n' / n) (sqrt(o') - sqrt(p')))^2`
    fn with_borrowed_residuals(
        &mut self,
        sample: &CompositionSample<'_>,
        samples: &[CompositionSample<'_>],
    ) -> Vec<f64> {
        let predictions = self.predictions;
        let is_alike = |other: &&CompositionSample<'_>| {
            let fish = |row: &Composition| (row.sexes, row.part, row.lengths);
            other.seen.used && fish(other.seen) == fish(sample.seen)
        };
        let donors: Vec<&CompositionSample<'_>> = samples.iter().filter(is_alike).collect();
        let donor = donors.choose(self.random).copied().unwrap_or(sample);
        let scale = (donor.effective_size(predictions) / sample.effective_size(predictions)).sqrt();
        let donor_bins = donor.observed.iter().zip(donor.predicted(predictions));
        let mut proportions = Vec::new();
        for (predicted, (donor_observed, donor_predicted)) in sample.predicted(predictions).iter().zip(donor_bins) {
            let residual =
                if scale.is_finite() { scale * (donor_observed.sqrt() - donor_predicted.sqrt()) } else { 0.0 };
            proportions.push((predicted.sqrt() + residual).max(0.0).powi(2));
        }
        proportions
    }
}
