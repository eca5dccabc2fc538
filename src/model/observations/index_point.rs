//! One value of an index, beside the plain numbers that were fitted to it.

use std::f64::consts::TAU;

use rand::Rng;
use rand_distr::{Distribution, StandardNormal, StudentT};
use statrs::distribution::{Continuous, StudentsT};

use crate::model::Fitted;
use crate::stock::{Index, IndexErrors, IndexObservation, Stock};

#[derive(Clone, Copy)]
pub struct IndexPoint<'a> {
    /// Its place among the stock's fleets.
    pub fleet: usize,
    pub index: &'a Index,
    pub seen: &'a IndexObservation,
    place: usize,
}

impl<'a> IndexPoint<'a> {
    /// Used or not.
    pub fn all(stock: &'a Stock) -> Vec<Self> {
        let indices = stock.fleets.iter().enumerate().filter_map(|(fleet, own)| Some((fleet, own.index()?)));
        let points = indices.flat_map(|(fleet, index)| index.observations.iter().map(move |seen| (fleet, index, seen)));
        points.enumerate().map(|(place, (fleet, index, seen))| Self { fleet, index, seen, place }).collect()
    }

    /// Whether it has a part in the likelihood.
    pub fn counts(&self) -> bool {
        self.seen.used && self.index.weight.last > 0.0
    }

    pub fn predicted(&self, fitted: &Fitted) -> f64 {
        fitted.indices[self.place]
    }

    /// With the added and extra SD.
    pub fn log_se(&self, fitted: &Fitted) -> f64 {
        fitted.index_log_se[self.place]
    }

    /// A value on the scale on which the errors add.
    pub fn scaled(&self, value: f64) -> f64 {
        if self.index.errors == IndexErrors::Normal { value } else { value.ln() }
    }

    /// The middle of the errors, on that scale.
    fn centre(&self, fitted: &Fitted) -> f64 {
        let to_median =
            if self.index.errors == IndexErrors::LognormalMean { 0.5 * self.log_se(fitted).powi(2) } else { 0.0 };
        self.scaled(self.predicted(fitted)) - to_median
    }

    /// In standard errors.
    pub fn residual(&self, fitted: &Fitted) -> f64 {
        (self.scaled(self.seen.value) - self.centre(fitted)) / self.log_se(fitted)
    }

    /// A new one, from the likelihood.
    pub fn draw_residual(&self, random: &mut impl Rng) -> f64 {
        match self.index.errors {
            IndexErrors::StudentT(freedom) => StudentT::new(freedom).map_or(f64::NAN, |t| t.sample(random)),
            IndexErrors::Lognormal | IndexErrors::LognormalMean | IndexErrors::Normal => StandardNormal.sample(random),
        }
    }

    /// The value that would have this residual.
    pub fn value_at(&self, fitted: &Fitted, residual: f64) -> f64 {
        let scaled = self.centre(fitted) + residual * self.log_se(fitted);
        if self.index.errors == IndexErrors::Normal { scaled } else { scaled.exp() }
    }

    /// The log density of its value, given the others if they are correlated, times the weight that the posterior gives it.
    pub fn ln_likelihood(&self, fitted: &Fitted, stock: &Stock) -> f64 {
        let left = fitted.index_spreads[self.place];
        let residual = (self.residual(fitted) - fitted.index_shifts[self.place]) / left;
        let standard = match self.index.errors {
            IndexErrors::StudentT(freedom) => {
                StudentsT::new(0.0, 1.0, freedom).map_or(f64::NAN, |t| t.ln_pdf(residual))
            }
            IndexErrors::Lognormal | IndexErrors::LognormalMean | IndexErrors::Normal => {
                -0.5 * (residual * residual + TAU.ln())
            }
        };
        // An objective that leaves out the logarithm of the standard error has no part that varies with an extra SD.
        let spread =
            if stock.compatibility.log_sd_terms { self.log_se(fitted) } else { self.index.standard_error(self.seen) };
        let jacobian = if self.index.errors == IndexErrors::Normal { 0.0 } else { self.seen.value.ln() };
        self.index.weight.last * (standard - (spread * left).ln() - jacobian)
    }
}
