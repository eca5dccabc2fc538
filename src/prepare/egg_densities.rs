//! The density of eggs of one age, from net tows and an egg pump along transects, as in Appendix C of
//! Hill et al. (1999).

use std::collections::BTreeMap;

use statrs::statistics::Statistics;

use super::estimate::Estimate;

/// The eggs of one age on one transect.
pub(super) struct Sample {
    pub transect: String,
    /// Eggs in a tow.
    pub tow: Option<f64>,
    /// Eggs for each minute of the pump.
    pub pump: Option<f64>,
    /// How long the transect was pumped for.
    pub minutes: f64,
}

#[derive(Clone, Copy)]
pub(super) enum Gear {
    Tow,
    Pump,
}

impl Gear {
    fn eggs(self, sample: &Sample) -> Option<f64> {
        match self {
            Self::Tow => sample.tow,
            Self::Pump => sample.pump,
        }
    }

    /// This gear's mean over the transects, if that has a CV.
    fn mean(self, samples: &[Sample]) -> Option<Estimate> {
        let transects = samples.iter().filter_map(|sample| Some((self.eggs(sample)?, sample.minutes)));
        transect_mean(transects).filter(Estimate::has_cv)
    }

    /// Whether this gear has samples, but they give no mean that can be used.
    pub fn is_left_out(self, samples: &[Sample]) -> bool {
        samples.iter().any(|sample| self.eggs(sample).is_some()) && self.mean(samples).is_none()
    }
}

/// The mean of n transects' values x, weighted by their minutes m. It is absent for fewer than two.
///
/// `mean = sum of m x / sum of m`, and `Var = n / (n - 1) sum of (m (x - mean) / sum of m)^2`
fn transect_mean(values_and_minutes: impl Iterator<Item = (f64, f64)>) -> Option<Estimate> {
    let transects: Vec<(f64, f64)> = values_and_minutes.collect();
    if transects.len() < 2 {
        return None;
    }
    let count = transects.len() as f64;
    let total_minutes: f64 = transects.iter().map(|(_, minutes)| minutes).sum();
    let mean = transects.iter().map(|(value, minutes)| value * minutes).sum::<f64>() / total_minutes;
    let squares: f64 =
        transects.iter().map(|(value, minutes)| (minutes * (value - mean) / total_minutes).powi(2)).sum();
    Some(Estimate { value: mean, variance: count / (count - 1.0) * squares })
}

/// One transect's eggs, summed over the ages that both gears sampled.
#[derive(Default)]
struct PairedEggs {
    tow: f64,
    pump: f64,
    minutes: f64,
}

/// The pump's eggs for each minute over the eggs of a tow, by the ratio estimator over transects:
///
/// `R = mean(pump) / mean(tow)`, and `Var(R) = Var(mean(pump - R tow)) / mean(tow)^2`
pub(super) fn pump_ratio<'a>(samples: impl Iterator<Item = &'a Sample>) -> Option<Estimate> {
    let mut transects: BTreeMap<&str, PairedEggs> = BTreeMap::new();
    for sample in samples {
        if let Some((tow, pump)) = sample.tow.zip(sample.pump) {
            let eggs = transects.entry(&sample.transect).or_default();
            eggs.tow += tow;
            eggs.pump += pump;
            eggs.minutes = sample.minutes;
        }
    }
    let tow = transect_mean(transects.values().map(|eggs| (eggs.tow, eggs.minutes)))?.value;
    let pump = transect_mean(transects.values().map(|eggs| (eggs.pump, eggs.minutes)))?.value;
    let ratio = pump / tow;
    if !(ratio.is_finite() && ratio > 0.0) {
        return None;
    }
    let residual = transect_mean(transects.values().map(|eggs| (eggs.pump - ratio * eggs.tow, eggs.minutes)))?;
    Some(Estimate { value: ratio, variance: residual.variance / (tow * tow) })
}

/// The correlation of the two gears over the transects that have both, or 0 if it cannot be estimated.
fn gear_correlation(samples: &[Sample]) -> f64 {
    let (tows, pumps): (Vec<f64>, Vec<f64>) = samples.iter().filter_map(|sample| sample.tow.zip(sample.pump)).unzip();
    let correlation = (&tows).covariance(&pumps) / ((&tows).std_dev() * (&pumps).std_dev());
    if correlation.is_finite() { correlation } else { 0.0 }
}

/// Eggs for each tow. The tows' mean T and the pump's mean over the pump ratio, P, are weighted by `1 / CV^2`:
///
/// `density = w T + (1 - w) P`, where `w = CV(P)^2 / (CV(P)^2 + CV(T)^2)`
///
/// `Var = w^2 Var(T) + (1 - w)^2 Var(P) + 2 w (1 - w) Cov(T, P)`
///
/// If only one gear has a mean, that is the density.
pub(super) fn combined_density(samples: &[Sample], pump_ratio: Option<Estimate>) -> Option<Estimate> {
    let tow = Gear::Tow.mean(samples);
    let Some((pump, ratio)) = Gear::Pump.mean(samples).zip(pump_ratio) else { return tow };
    let pump_as_tow = pump.times(Estimate::with_cv(1.0 / ratio.value, ratio.cv()));
    let Some(tow) = tow else { return Some(pump_as_tow) };

    let covariance = gear_correlation(samples) * (tow.variance * pump.variance).sqrt() / ratio.value;
    let tow_weight = pump_as_tow.cv().powi(2) / (pump_as_tow.cv().powi(2) + tow.cv().powi(2));
    let pump_weight = 1.0 - tow_weight;
    let mut density = tow.scaled(tow_weight).plus(pump_as_tow.scaled(pump_weight));
    density.variance += 2.0 * tow_weight * pump_weight * covariance;
    density.has_cv().then_some(density)
}
