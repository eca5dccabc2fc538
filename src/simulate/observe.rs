//! New data about a model's predictions: from its likelihoods, from its own residuals, or with no error.

use nalgebra::DVector;
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;

use crate::model::{
    AgeSample, Fitted, IndexPoint, ObjectiveKind, ParameterMap, ParameterValues, Predictor, draw_counts,
};
use crate::stock::{Catch, Catches, Definition, InputError, SimulatedError, Stock};

/// Fills `data` with what would be observed of `truth`, which has the same rows.
pub(super) fn observe(
    truth: &Stock,
    purpose: ObjectiveKind,
    errors: SimulatedError,
    data: &mut Definition,
    random: &mut impl Rng,
) -> Result<(), InputError> {
    // Bins are merged, and constants added, only when the new data come to be fitted.
    let mut plain = truth.clone().into_definition();
    for own in plain.fleets.iter_mut().filter_map(|fleet| fleet.compositions_mut()) {
        (own.tail_compression, own.merged_bins, own.combined_bins, own.added_constant) = (None, 0, 0, 0.0);
    }
    let truth = &Stock::new(plain)?;
    let fitted = &Predictor::new(truth, &ParameterMap::held(truth, ParameterValues::start(truth)), purpose).at(&[]);
    if ![&fitted.catches, &fitted.indices, &fitted.compositions].into_iter().flatten().all(|own| own.is_finite()) {
        return Err(InputError::new("the model's predictions are not finite at the true values"));
    }
    let mut observer = Observer { truth, fitted, errors, random };
    observer.catches(data);
    observer.discards(data);
    observer.indices(data);
    observer.compositions(data);
    Ok(())
}

struct Observer<'a, R> {
    truth: &'a Stock,
    fitted: &'a Fitted,
    errors: SimulatedError,
    random: &'a mut R,
}

impl<R: Rng> Observer<'_, R> {
    /// Totals with lognormal errors. Each row is an observed total, its prediction and its standard error.
    fn totals(&mut self, rows: &[[f64; 3]]) -> Vec<f64> {
        let residuals = rows.iter().map(|[observed, predicted, log_se]| (observed / predicted).ln() / log_se);
        let residuals: Vec<f64> = residuals.filter(|own| own.is_finite()).collect();
        let mut error = || match self.errors {
            SimulatedError::None => 0.0,
            SimulatedError::Residuals => residuals.choose(self.random).copied().unwrap_or(0.0),
            _ => self.random.sample(StandardNormal),
        };
        rows.iter().map(|[_, predicted, log_se]| predicted * (log_se * error()).exp()).collect()
    }

    /// A catch from which fishing mortality is solved is taken to be exact, as the model takes it.
    fn catches(&mut self, data: &mut Definition) {
        let (mut predicted, mut initial) = (self.fitted.catches.iter(), self.fitted.equilibrium_catches.iter());
        for catches in data.fleets.iter_mut().flat_map(|fleet| &mut fleet.catches) {
            let Catches { records, apical_f, f_process, .. } = catches;
            let mut uncertain: Vec<(&mut Catch, [f64; 3])> = Vec::new();
            for (record, &amount) in records.iter_mut().filter(|own| own.amount > 0.0).zip(&mut predicted) {
                let row = [std::mem::replace(&mut record.amount, amount), amount, record.log_se];
                uncertain.extend(
                    (f_process.is_some() || apical_f.contains_key(&(record.season, record.year)))
                        .then_some((record, row)),
                );
            }
            let totals = self.totals(&uncertain.iter().map(|own| own.1).collect::<Vec<_>>());
            uncertain.into_iter().zip(totals).for_each(|((record, _), total)| record.amount = total);
            for (fishing, &amount) in catches.initial.iter_mut().zip(&mut initial) {
                fishing.catch =
                    fishing.catch.map(|(observed, log_se)| (self.totals(&[[observed, amount, log_se]])[0], log_se));
            }
        }
    }

    fn discards(&mut self, data: &mut Definition) {
        let mut fits = self.fitted.discards.chunks(1 + self.truth.dimensions.ages());
        for discards in data.fleets.iter_mut().flat_map(|fleet| &mut fleet.catches).flat_map(|own| &mut own.discards) {
            let pairs: Vec<_> = discards.records.iter_mut().zip(&mut fits).collect();
            let totals =
                self.totals(&pairs.iter().map(|(own, fit)| [own.amount, fit[0], own.log_se]).collect::<Vec<_>>());
            for ((record, fit), total) in pairs.into_iter().zip(totals) {
                record.amount = total;
                if record.sample_size > 0.0 && fit[1..].iter().sum::<f64>() > 0.0 {
                    let is_exact = self.errors == SimulatedError::None;
                    record.ages = if is_exact {
                        fit[1..].to_vec()
                    } else {
                        draw_counts(&fit[1..], record.sample_size, self.random)
                    };
                }
            }
        }
    }

    fn indices(&mut self, data: &mut Definition) {
        let (points, fitted) = (IndexPoint::all(self.truth), self.fitted);
        for fleet in points.chunk_by(|a, b| a.fleet == b.fleet) {
            let used: Vec<usize> = (0..fleet.len()).filter(|&place| fleet[place].seen.used).collect();
            let root = fleet[0].index.correlation_root();
            let mut residuals = DVector::from_iterator(used.len(), used.iter().map(|&own| fleet[own].residual(fitted)));
            root.iter().for_each(|root| root.solve_lower_triangular_unchecked_mut(&mut residuals));
            let draw = |point: &IndexPoint<'_>| match self.errors {
                SimulatedError::Residuals => residuals.as_slice().choose(self.random).copied().unwrap_or(0.0),
                _ => point.draw_residual(self.random),
            };
            let mut errors = DVector::from_iterator(fleet.len(), fleet.iter().map(draw));
            if let Some(correlated) = root.map(|root| root * errors.select_rows(&used)) {
                used.iter().zip(&correlated).for_each(|(&place, &error)| errors[place] = error);
            }
            let rows = data.fleets[fleet[0].fleet].index_rows_mut();
            for ((row, point), &error) in rows.zip(fleet).zip(&errors) {
                row.value = if self.errors == SimulatedError::None {
                    point.predicted(fitted)
                } else {
                    point.value_at(fitted, error)
                };
            }
        }
    }

    fn compositions(&mut self, data: &mut Definition) {
        let (samples, fitted) = (AgeSample::all(self.truth), self.fitted);
        for fleet in samples.chunk_by(|a, b| a.fleet == b.fleet) {
            let rows = data.fleets[fleet[0].fleet].composition_rows_mut();
            for (row, sample) in rows.zip(fleet) {
                let amounts = match self.errors {
                    SimulatedError::None => sample.predicted(fitted).to_vec(),
                    SimulatedError::Residuals => self.with_residuals(sample, fleet),
                    _ => sample.draw(fitted, self.random),
                };
                row.amounts.fill(0.0);
                sample.columns.iter().zip(amounts).for_each(|(&column, amount)| row.amounts[column] = amount);
            }
        }
    }

    /// With the residuals of a whole sample of the fleet, so that those of neighbouring ages stay alike. They are taken
    /// between square roots, on which a rare age's is no larger than a common one's.
    fn with_residuals(&mut self, sample: &AgeSample<'_>, fleet: &[AgeSample<'_>]) -> Vec<f64> {
        let alike: Vec<_> = fleet.iter().filter(|own| own.seen.used && own.seen.sexes == sample.seen.sexes).collect();
        let donor = alike.choose(self.random).copied().unwrap_or(sample);
        let scale = (donor.effective_size(self.fitted) / sample.effective_size(self.fitted)).sqrt();
        let residuals =
            donor.observed.iter().zip(donor.predicted(self.fitted)).map(|(seen, fit)| seen.sqrt() - fit.sqrt());
        let share = |(fit, residual): (&f64, f64)| {
            (fit.sqrt() + if scale.is_finite() { scale * residual } else { 0.0 }).max(0.0).powi(2)
        };
        sample.predicted(self.fitted).iter().zip(residuals).map(share).collect()
    }
}
