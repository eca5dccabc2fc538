//! One term of the likelihood as one number: a value, or the mean of a composition.

use rand::Rng;

use super::kind::{Kind, subset};
use super::tag_replicates;
use crate::model::{CompositionSample, IndexPoint, MeasuredPoint, MorphSample, Predictions};
use crate::stock::{Measurements, ObservationKind, Observed, RecaptureHistory, SizeMeasure, Stock, Year};

pub(super) enum Datum<'a> {
    Index(IndexPoint<'a>),
    Composition(CompositionSample<'a>),
    Measured(MeasuredPoint<'a>),
    Recaptures(RecaptureHistory<'a>),
    Morphs(MorphSample<'a>),
}

impl<'a> Datum<'a> {
    /// Those of one fleet's observations of one kind that have a part in the likelihood.
    pub fn counted(stock: &Stock, fleet: usize, observed: &'a Observed) -> Vec<Self> {
        let mut data = Vec::new();
        if let Observed::Index(index) = observed {
            data.extend(IndexPoint::of_fleet(fleet, index).into_iter().filter(IndexPoint::counts).map(Self::Index));
        }
        let samples = CompositionSample::of_observed(stock, fleet, observed).into_iter();
        data.extend(samples.filter(CompositionSample::counts).map(Self::Composition));
        let points = MeasuredPoint::of_observed(fleet, observed).into_iter();
        data.extend(points.filter(MeasuredPoint::counts).map(Self::Measured));
        data
    }

    /// The series that it belongs to among its fleet's: a kind, and a [`subset`].
    pub fn series(&self) -> (Kind, String) {
        match self {
            Self::Index(_) => (Kind::Index, String::new()),
            Self::Recaptures(_) => (Kind::Recaptures, String::new()),
            Self::Morphs(_) => (Kind::MorphShare, String::new()),
            Self::Composition(sample) => {
                let kind = match sample.kind {
                    ObservationKind::Lengths => Kind::MeanLength,
                    ObservationKind::SizeFrequencies => Kind::MeanSize,
                    _ if sample.seen.lengths.is_some() => Kind::MeanAgeAtLength,
                    _ => Kind::MeanAge,
                };
                (kind, subset(sample.seen.part, sample.method.map_or("", |method| &method.name)))
            }
            Self::Measured(point) => {
                let kind = match (point.kind == ObservationKind::SizesAtAge, point.measure()) {
                    (_, None) => return (Kind::Discards, String::new()),
                    (false, Some(SizeMeasure::Weight)) => Kind::MeanBodyWeight,
                    (false, Some(SizeMeasure::Length)) => Kind::MeanBodyLength,
                    (true, Some(SizeMeasure::Weight)) => Kind::WeightAtAge,
                    (true, Some(SizeMeasure::Length)) => Kind::LengthAtAge,
                };
                (kind, subset(point.part(), ""))
            }
        }
    }

    /// The year and month of the observation. A release group of tags stands at the start of its year.
    pub fn date(&self) -> (Year, f64) {
        match self {
            Self::Index(point) => (point.seen.year, point.seen.month),
            Self::Composition(sample) => (sample.seen.year, sample.seen.month),
            Self::Measured(point) => (point.seen.year, point.seen.month),
            Self::Recaptures(group) => (group.release.year, 1.0),
            Self::Morphs(sample) => (sample.seen.year, sample.seen.month),
        }
    }

    /// The last year that it observes: its own, or the last of its super-period.
    pub fn last_year(&self, stock: &Stock) -> Year {
        let (fleet, kind, row) = match self {
            Self::Index(point) => (point.fleet, ObservationKind::Index, point.row),
            Self::Composition(sample) => (sample.fleet, sample.kind, sample.row),
            Self::Measured(point) => (point.fleet, point.kind, point.seen.row),
            Self::Recaptures(_) => return stock.calendar.last_year,
            Self::Morphs(sample) => return sample.seen.year,
        };
        let method = if let Self::Composition(sample) = self { sample.method } else { None };
        let mut of_fleet = stock.fleets[fleet].observed.iter();
        let observed = of_fleet.find(|observed| observed.kind() == kind && observed.size_method() == method);
        observed.map_or(self.date().0, |observed| observed.last_years()[row])
    }

    /// Its weight in a mean with others: its sample size, or 1 if it has none.
    pub fn size(&self) -> f64 {
        match self {
            Self::Composition(sample) => sample.size,
            Self::Measured(MeasuredPoint { data: Measurements::SizesAtAge(sizes), seen, .. }) => {
                sizes.observations[seen.row].sample_sizes[seen.cell] * sizes.sample_size_multiplier
            }
            Self::Morphs(sample) => sample.seen.sample_size,
            Self::Index(_) | Self::Measured(_) | Self::Recaptures(_) => 1.0,
        }
    }

    pub fn observed(&self) -> f64 {
        match self {
            Self::Index(point) => point.seen.value,
            Self::Composition(sample) => sample.moment(&sample.observed, 1),
            Self::Measured(point) => point.seen.value,
            Self::Recaptures(group) => group.fitted_total(),
            Self::Morphs(sample) => sample.observed()[0],
        }
    }

    pub fn predicted(&self, fitted: &Predictions) -> f64 {
        match self {
            Self::Index(point) => point.predicted(fitted),
            Self::Composition(sample) => sample.moment(sample.predicted(fitted), 1),
            Self::Measured(point) => point.predicted(fitted),
            Self::Recaptures(group) => fitted.tags.as_ref().map_or(f64::NAN, |fit| fit.fitted_total(group)),
            Self::Morphs(sample) => sample.predicted(fitted)[0],
        }
    }

    /// The error of a prediction: a log ratio under lognormal errors, and otherwise a difference.
    pub fn error(&self, predicted: f64) -> f64 {
        match self {
            Self::Index(point) => point.scaled(self.observed()) - point.scaled(predicted),
            Self::Composition(_) | Self::Recaptures(_) | Self::Morphs(_) => self.observed() - predicted,
            Self::Measured(point) => point.scaled(self.observed()) - point.scaled(predicted),
        }
    }

    pub fn ln_likelihood(&self, fitted: &Predictions) -> f64 {
        match self {
            Self::Index(point) => point.ln_likelihood(fitted),
            Self::Composition(sample) => sample.ln_likelihood(fitted),
            Self::Measured(point) => point.ln_likelihood(fitted),
            Self::Recaptures(group) => fitted.tags.as_ref().map_or(f64::NAN, |fit| fit.ln_likelihoods[group.place]),
            Self::Morphs(sample) => sample.ln_likelihood(fitted),
        }
    }

    /// The numbers that make it the datum that it is, whatever the model.
    pub fn identity(&self) -> Vec<f64> {
        match self {
            Self::Index(point) => vec![point.index.weight.last, point.seen.value],
            Self::Composition(sample) => [&[sample.settings.weight.last, sample.size][..], &sample.observed].concat(),
            Self::Measured(point) => vec![point.data.weight().last, point.seen.value],
            Self::Recaptures(group) => {
                let release = group.release;
                let settings = [release.weights.recaptures.last, release.weights.composition.last, release.released];
                settings.into_iter().chain(group.fitted_periods().map(|period| group.total(period))).collect()
            }
            Self::Morphs(sample) => {
                [vec![sample.settings.weight.last, sample.seen.sample_size], sample.observed()].concat()
            }
        }
    }

    /// A new value from the likelihood, and how much worse than the real one the model fits it. A value's misfit is its
    /// squared residual. A composition's is T = 4 N sum (sqrt(o) - sqrt(p))^2 (Freeman and Tukey 1950).
    pub fn replicate(&self, fitted: &Predictions, random: &mut impl Rng) -> (f64, f64) {
        match self {
            Self::Index(point) => {
                let residual = point.draw_residual(random);
                (point.value_at(fitted, residual), residual.powi(2) - point.residual(fitted).powi(2))
            }
            Self::Composition(sample) => {
                let predicted = sample.predicted(fitted);
                let shares = resample(sample, fitted, random);
                // The Freeman-Tukey statistic, which empty bins do not swamp as they do Pearson's.
                let mut replicated_misfit = 0.0;
                let mut observed_misfit = 0.0;
                for ((share, observed), predicted) in shares.iter().zip(&sample.observed).zip(predicted) {
                    let root = predicted.sqrt();
                    replicated_misfit += (share.sqrt() - root).powi(2);
                    observed_misfit += (observed.sqrt() - root).powi(2);
                }
                let excess = 4.0 * sample.effective_size(fitted) * (replicated_misfit - observed_misfit);
                (sample.moment(&shares, 1), excess)
            }
            Self::Recaptures(group) => tag_replicates::recaptures(group, fitted, random),
            Self::Morphs(sample) => tag_replicates::morphs(sample, fitted, random),
            Self::Measured(point) => {
                let residual = point.draw_residual(fitted, random);
                (point.value_at(fitted, residual), residual.powi(2) - point.residual(fitted).powi(2))
            }
        }
    }
}

/// Proportions in a new sample of the nearest whole size, with the constant that the real ones have had added.
fn resample(sample: &CompositionSample<'_>, fitted: &Predictions, random: &mut impl Rng) -> Vec<f64> {
    let counts = sample.draw(fitted, random);
    let constant = sample.settings.of_part(sample.seen.part).added_constant;
    let size: f64 = counts.iter().sum();
    let rescale = 1.0 + constant * counts.len() as f64;
    counts.into_iter().map(|count| (count / size + constant) / rescale).collect()
}
