//! From egg densities by age to the daily production of eggs, as in Appendix C and equation 1 of Hill et al. (1999).

use std::collections::{BTreeMap, BTreeSet};

use autodiff::Graph;
use nalgebra::Matrix2;
use serde::Serialize;
use statrs::statistics::Statistics;

use super::minimum::Minimum;
use super::raw::{self, Read};
use crate::formats::table::Row;

/// The curve has two parameters, and its errors come from what it leaves.
const LEAST_AGES: usize = 3;

#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Estimate {
    pub value: f64,
    pub variance: f64,
}

impl Estimate {
    pub fn with_cv(value: f64, cv: f64) -> Self {
        Self { value, variance: (value * cv).powi(2) }
    }

    pub fn cv(self) -> f64 {
        self.variance.sqrt() / self.value
    }

    /// With an independent one. The variance is Goodman's (1960) unbiased estimate, where that is not negative.
    pub fn times(self, other: Self) -> Self {
        let first_order = self.variance * other.value.powi(2) + self.value.powi(2) * other.variance;
        let unbiased = first_order - self.variance * other.variance;
        Self { value: self.value * other.value, variance: if unbiased > 0.0 { unbiased } else { first_order } }
    }

    /// Of transects, each with the minutes that it was pumped for. Absent for fewer than two.
    fn mean(values: &[(f64, f64)]) -> Option<Self> {
        let (count, minutes) = (values.len() as f64, values.iter().map(|own| own.1).sum::<f64>());
        let value = values.iter().map(|own| own.0 * own.1).sum::<f64>() / minutes;
        let squares: f64 = values.iter().map(|own| (own.1 * (own.0 - value) / minutes).powi(2)).sum();
        (values.len() > 1).then(|| Self { value, variance: count / (count - 1.0) * squares })
    }

    fn is_usable(&self) -> bool {
        self.value > 0.0 && self.variance > 0.0
    }
}

/// One age on one transect.
struct Sample {
    transect: String,
    /// Eggs in a tow, and eggs for each minute of the pump.
    tow: Option<f64>,
    pump: Option<f64>,
    minutes: f64,
}

/// The pump's eggs for each minute over the eggs of a tow, by the ratio estimator over transects.
fn pump_ratio<'a>(samples: impl Iterator<Item = &'a Sample>) -> Option<Estimate> {
    let mut transects: BTreeMap<&str, [f64; 3]> = BTreeMap::new();
    for (own, (tow, pump)) in samples.filter_map(|own| Some((own, own.tow.zip(own.pump)?))) {
        let sums = transects.entry(&own.transect).or_default();
        *sums = [sums[0] + tow, sums[1] + pump, own.minutes];
    }
    let mean = |part: &dyn Fn(&[f64; 3]) -> f64| {
        Estimate::mean(&Vec::from_iter(transects.values().map(|own| (part(own), own[2]))))
    };
    let tows = mean(&|own| own[0])?.value;
    let value = Some(mean(&|own| own[1])?.value / tows).filter(|own| own.is_finite() && *own > 0.0)?;
    Some(Estimate { value, variance: mean(&|own| own[1] - value * own[0])?.variance / (tows * tows) })
}

type Gear = fn(&Sample) -> Option<f64>;
const TOW: Gear = |own| own.tow;
const PUMP: Gear = |own| own.pump;

fn usable_mean(samples: &[Sample], gear: Gear) -> Option<Estimate> {
    Estimate::mean(&Vec::from_iter(samples.iter().filter_map(|own| Some((gear(own)?, own.minutes)))))
        .filter(Estimate::is_usable)
}

/// The tows' mean and the pump's, weighted by their inverse squared CVs.
fn combined(samples: &[Sample], ratio: Option<Estimate>) -> Option<Estimate> {
    let (tow, pump) = (usable_mean(samples, TOW), usable_mean(samples, PUMP).zip(ratio));
    let converted = pump.map(|(pump, ratio)| pump.times(Estimate::with_cv(1.0 / ratio.value, ratio.cv())));
    let (Some(tow), Some((pump, ratio)), Some(converted)) = (tow, pump, converted) else { return tow.or(converted) };
    let (tows, pumps): (Vec<f64>, Vec<f64>) = samples.iter().filter_map(|own| own.tow.zip(own.pump)).unzip();
    let correlation =
        Some((&tows).covariance(&pumps) / ((&tows).std_dev() * (&pumps).std_dev())).filter(|own| own.is_finite());
    let covariance = correlation.unwrap_or(0.0) * (tow.variance * pump.variance).sqrt() / ratio.value;
    let share = converted.cv().powi(2) / (converted.cv().powi(2) + tow.cv().powi(2));
    let rest = 1.0 - share;
    let variance = share * share * tow.variance + rest * rest * converted.variance + 2.0 * share * rest * covariance;
    Some(Estimate { value: share * tow.value + rest * converted.value, variance }).filter(Estimate::is_usable)
}

/// The mortality curve of one survey and region.
#[derive(Serialize)]
pub(super) struct Curve {
    pub p0: Estimate,
    pub mortality: Estimate,
    pub pump_ratio: Option<Estimate>,
    pub densities: Vec<(f64, Estimate)>,
    pub converged: bool,
}

impl Curve {
    /// `ratio` stands in for the pump ratio of the rows themselves.
    pub fn new(rows: &[Row], ratio: Option<Estimate>, notes: &mut Vec<String>) -> Read<Self> {
        let (mut densities, mut by_age) = (Vec::new(), BTreeMap::<u64, (Vec<Sample>, &Row)>::new());
        for row in rows {
            let age = raw::needed(row, "age", raw::not_negative)?;
            if let Some(value) = raw::not_negative(row, "density")? {
                densities.push((age, Estimate { value, variance: raw::needed(row, "se", raw::positive)?.powi(2) }));
                continue;
            }
            let (tow, pump) = (raw::not_negative(row, "tow")?, raw::not_negative(row, "pump")?);
            if tow.or(pump).is_none() {
                notes.push(format!("the row has no density, tow or pump, and is dropped ({})", row.origin));
                continue;
            }
            let (samples, transect) =
                (&mut by_age.entry(age.to_bits()).or_insert((Vec::new(), row)).0, row.meaning("transect"));
            if transect.is_empty() || samples.iter().any(|own| own.transect == transect) {
                return Err(row.locate("transect").error("each row of an age needs a transect of its own"));
            }
            let is_timed = rows.iter().any(|own| !own.is_missing("minutes"));
            samples.push(Sample {
                transect,
                tow,
                pump,
                minutes: if is_timed { raw::needed(row, "minutes", raw::positive)? } else { 1.0 },
            });
        }
        let samples = || by_age.values().flat_map(|own| &own.0);
        let pump_ratio = ratio.or_else(|| pump_ratio(samples()));
        if pump_ratio.is_none() && samples().any(|own| own.pump.is_some()) {
            let help = "give two or more transects with both a tow and a pump, or the survey's pump_ratio";
            return Err(rows[0].locate("pump").error("the pump's eggs cannot be turned into a tow's").help(help));
        }
        for (&age, (samples, row)) in &by_age {
            match combined(samples, pump_ratio) {
                Some(density) => {
                    let idle = [("tows", TOW), ("pumped eggs", PUMP)].into_iter().filter(|&(_, part)| {
                        samples.iter().any(|own| part(own).is_some()) && usable_mean(samples, part).is_none()
                    });
                    notes.extend(idle.map(|(name, _)| {
                        format!(
                            "the {name} of this age are none, or have no variance, and are left out ({})",
                            row.origin
                        )
                    }));
                    densities.push((f64::from_bits(age), density));
                }
                None => notes.push(format!(
                    "the eggs of this age are none, or have no variance, and are dropped ({})",
                    row.origin
                )),
            }
        }
        if BTreeSet::from_iter(densities.iter().map(|own| own.0.to_bits())).len() < LEAST_AGES
            || densities.iter().all(|own| own.0 == densities[0].0 || own.1.value == 0.0)
        {
            return Err(rows[0]
                .locate("age")
                .error(format!("the mortality curve needs eggs of {LEAST_AGES} or more ages")));
        }
        Ok(Self::fit(densities, pump_ratio))
    }

    /// Least squares of the residuals over their standard errors, with the covariance of a nonlinear regression.
    fn fit(densities: Vec<(f64, Estimate)>, pump_ratio: Option<Estimate>) -> Self {
        let graph = Graph::new();
        let column = |part: fn(&(f64, Estimate)) -> f64| graph.constant(&Vec::from_iter(densities.iter().map(part)));
        let (ln_p0, mortality, ages, errors) =
            (graph.input(1), graph.input(1), column(|own| own.0), column(|own| own.1.variance.sqrt()));
        let scaled = (ln_p0 - mortality * ages).exp() / errors;
        let moments = [scaled.square().sum(), scaled.square().dot(ages), (scaled * ages).square().sum()];
        let mut program =
            graph.compile((column(|own| own.1.value) / errors - scaled).square().sum(), &[graph.concat(&moments)]);
        let minimum = Minimum::unbounded(&mut program, vec![densities.iter().map(|own| own.1.value).mean().ln(), 0.0]);
        let spread = program.value(&minimum.position) / (densities.len() - 2) as f64;
        let information = Matrix2::from_fn(|row, column| program.output(0)[row + column]);
        let covariance = information.try_inverse().unwrap_or(Matrix2::repeat(f64::NAN)) * spread;
        Self {
            p0: Estimate::with_cv(minimum.position[0].exp(), covariance[(0, 0)].sqrt()),
            mortality: Estimate { value: minimum.position[1], variance: covariance[(1, 1)] },
            pump_ratio,
            densities,
            converged: minimum.converged,
        }
    }
}
