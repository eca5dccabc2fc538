//! From egg densities by age to the daily production of eggs, as in equation 1 of Hill et al. (1999):
//!
//! `density at age t = p0 exp(-z t)`

use std::collections::{BTreeMap, BTreeSet};

use autodiff::Graph;
use nalgebra::Matrix2;
use serde::Serialize;
use statrs::statistics::Statistics;

use super::egg_densities::{self, Gear, Sample};
use super::estimate::Estimate;
use super::minimum::Minimum;
use super::raw::{self, Read};
use crate::formats::table::Row;
use crate::stock::Origin;

/// The curve has two parameters, and needs a third age to estimate their errors.
const LEAST_AGES: usize = 3;

/// The transects' samples of one age.
struct AgeSamples<'a> {
    /// In days.
    age: f64,
    samples: Vec<Sample>,
    /// The first row of this age.
    origin: &'a Origin,
}

impl AgeSamples<'_> {
    /// The density from both gears, with a note of whatever is left out.
    fn density(&self, pump_ratio: Option<Estimate>, notes: &mut Vec<String>) -> Option<Estimate> {
        let origin = self.origin;
        let Some(density) = egg_densities::combined_density(&self.samples, pump_ratio) else {
            notes.push(format!("the eggs of this age are none, or have no variance, and are dropped ({origin})"));
            return None;
        };
        for (name, gear) in [("tows", Gear::Tow), ("pumped eggs", Gear::Pump)] {
            if gear.is_left_out(&self.samples) {
                notes
                    .push(format!("the {name} of this age are none, or have no variance, and are left out ({origin})"));
            }
        }
        Some(density)
    }
}

/// The rows of egg densities of one survey and region.
#[derive(Default)]
struct EggRows<'a> {
    /// The age and the density of each row that is a mean already.
    means: Vec<(f64, Estimate)>,
    /// The rows that are transects, by the bits of their age.
    transects: BTreeMap<u64, AgeSamples<'a>>,
}

impl<'a> EggRows<'a> {
    fn read(rows: &[Row<'a>], notes: &mut Vec<String>) -> Read<Self> {
        let has_minutes = rows.iter().any(|row| !row.is_missing("minutes"));
        let mut eggs = Self::default();
        for row in rows {
            let age = raw::needed(row, "age", raw::not_negative)?;
            if let Some(value) = raw::not_negative(row, "density")? {
                let variance = raw::needed(row, "se", raw::positive)?.powi(2);
                eggs.means.push((age, Estimate { value, variance }));
                continue;
            }
            let tow = raw::not_negative(row, "tow")?;
            let pump = raw::not_negative(row, "pump")?;
            if tow.is_none() && pump.is_none() {
                notes.push(format!("the row has no density, tow or pump, and is dropped ({})", row.origin));
                continue;
            }
            let empty = AgeSamples { age, samples: Vec::new(), origin: row.origin };
            let samples = &mut eggs.transects.entry(age.to_bits()).or_insert(empty).samples;
            let transect = row.meaning("transect");
            if transect.is_empty() || samples.iter().any(|sample| sample.transect == transect) {
                return Err(row.locate("transect").error("each row of an age needs a transect of its own"));
            }
            let minutes = if has_minutes { raw::needed(row, "minutes", raw::positive)? } else { 1.0 };
            samples.push(Sample { transect, tow, pump, minutes });
        }
        Ok(eggs)
    }

    fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.transects.values().flat_map(|of_age| &of_age.samples)
    }
}

/// Whether densities at these ages can give the curve's two parameters and their errors.
fn has_enough_ages(densities: &[(f64, Estimate)]) -> bool {
    let ages: BTreeSet<u64> = densities.iter().map(|(age, _)| age.to_bits()).collect();
    let Some(&(first_age, _)) = densities.first() else { return false };
    ages.len() >= LEAST_AGES && densities.iter().any(|&(age, density)| age != first_age && density.value != 0.0)
}

/// The mortality curve of one survey and region.
#[derive(Serialize)]
pub(super) struct MortalityCurve {
    /// The eggs spawned in a day under one tow's area.
    pub p0: Estimate,
    /// z, per day.
    pub mortality: Estimate,
    pub pump_ratio: Option<Estimate>,
    /// Each age in days, with its density.
    pub densities: Vec<(f64, Estimate)>,
    pub converged: bool,
}

impl MortalityCurve {
    /// Without a `given_pump_ratio`, the ratio is estimated from the rows.
    pub fn new(rows: &[Row], given_pump_ratio: Option<Estimate>, notes: &mut Vec<String>) -> Read<Self> {
        let eggs = EggRows::read(rows, notes)?;
        let pump_ratio = given_pump_ratio.or_else(|| egg_densities::pump_ratio(eggs.samples()));
        if pump_ratio.is_none() && eggs.samples().any(|sample| sample.pump.is_some()) {
            let help = "give two or more transects with both a tow and a pump, or the survey's pump_ratio";
            return Err(rows[0].locate("pump").error("the pump's eggs cannot be turned into a tow's").help(help));
        }
        let mut densities = eggs.means;
        for of_age in eggs.transects.values() {
            if let Some(density) = of_age.density(pump_ratio, notes) {
                densities.push((of_age.age, density));
            }
        }
        if !has_enough_ages(&densities) {
            let message = format!("the mortality curve needs eggs of {LEAST_AGES} or more ages");
            return Err(rows[0].locate("age").error(message));
        }
        Ok(Self::fit(densities, pump_ratio))
    }

    /// Minimises `S = sum of ((density - p0 exp(-z t)) / SE)^2` over `ln p0` and z.
    ///
    /// Their covariance is that of a nonlinear regression of n densities: `(J' J)^-1 S / (n - 2)`, where J holds the
    /// derivatives of the predictions over their SEs. The signs within J are dropped, as only the variances are used.
    fn fit(densities: Vec<(f64, Estimate)>, pump_ratio: Option<Estimate>) -> Self {
        let ages: Vec<f64> = densities.iter().map(|&(age, _)| age).collect();
        let observed: Vec<f64> = densities.iter().map(|(_, density)| density.value).collect();
        let errors: Vec<f64> = densities.iter().map(|(_, density)| density.variance.sqrt()).collect();

        let graph = Graph::new();
        let ln_p0 = graph.input(1);
        let mortality = graph.input(1);
        let ages = graph.constant(&ages);
        let errors = graph.constant(&errors);
        let predicted = (ln_p0 - mortality * ages).exp() / errors;
        let moments = [predicted.square().sum(), predicted.square().dot(ages), (predicted * ages).square().sum()];
        let sum_of_squares = (graph.constant(&observed) / errors - predicted).square().sum();
        let mut program = graph.compile(sum_of_squares, &[graph.concat(&moments)]);
        let minimum = Minimum::unbounded(&mut program, vec![observed.mean().ln(), 0.0]);

        let residual_variance = program.value(&minimum.position) / (densities.len() - 2) as f64;
        let moments = program.output(0);
        let information = Matrix2::new(moments[0], moments[1], moments[1], moments[2]);
        let covariance = information.try_inverse().unwrap_or(Matrix2::repeat(f64::NAN)) * residual_variance;
        Self {
            p0: Estimate::with_cv(minimum.position[0].exp(), covariance[(0, 0)].sqrt()),
            mortality: Estimate { value: minimum.position[1], variance: covariance[(1, 1)] },
            pump_ratio,
            densities,
            converged: minimum.converged,
        }
    }
}
