//! The mode: the lowest optimum of the objective that can be found, and whether it can be trusted.

use nalgebra::{DMatrix, DVector};
use serde::Serialize;

use super::optima::{Effort, Optima, TOLERANCE};
use super::optimum::ACCEPTED_GRADIENT;
use super::{Estimate, Evaluation, Optimum, Uncertainty};
use crate::advice::{DrawFlag, HarvestControlRule, Quantities, RuleInputs, Scalar, Specification};
use crate::estimate::HeldByBound;
use crate::estimate::held_by_bounds::{rounded, withheld, withholds_status};
use crate::estimate::optimise::Optimiser;
use crate::model::{Objective, ObjectiveKind, ParameterMap, ParameterValues, Space};
use crate::stock::{InputError, Scale, Stock};

/// Another optimum is reported only if its objective is within this of the best: a hundredth of the likelihood.
const REPORTED_HEIGHT: f64 = 4.6;
/// A fit tries six starts at random, and more for as long as they find other optima.
const EFFORT: Effort = Effort { random_starts: 6, highest_kept: REPORTED_HEIGHT };
/// Another optimum is reported only if its OFL differs from those already reported by this share.
const REPORTED_DIFFERENCE: f64 = 0.02;
/// Optima whose objectives differ by less than this fit equally well.
const EQUAL_HEIGHT: f64 = 0.01;
/// The data do not determine the OFL if it differs by this factor between optima that fit equally well.
const UNDETERMINED_FACTOR: f64 = 1.5;
/// A stored value whose logarithm is this near to a bound, as a share of its size, was on it before it was rounded.
const ON_BOUND: f64 = 1e-12;
/// At most this many other optima are named, and this many parameters at fault.
const NAMED: usize = 3;
/// A parameter is named only if its part in a fault is this share of the largest part.
const NAMED_SHARE: f64 = 0.1;

/// A fitted model.
#[derive(Clone)]
pub struct Mode {
    pub coordinates: ParameterMap,
    pub position: Vec<f64>,
    pub evaluation: Evaluation,
    pub uncertainty: Uncertainty,
    /// The parameters along which the fit has not converged, the worst first.
    pub at_fault: Vec<String>,
    /// The optima that fit nearly as well, and give another OFL.
    pub other_optima: Vec<OtherOptimum>,
    /// The gradients that the search took.
    pub gradients: u64,
    /// Whether a point that fits equally well gives a far other OFL.
    is_undetermined: bool,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct OtherOptimum {
    pub objective: f64,
    pub ofl: f64,
}

impl Mode {
    /// Goes through the model's phases, tries on if that stalls, and looks for a lower optimum from other starts.
    pub fn find(stock: &Stock, rule: &HarvestControlRule) -> Result<Self, InputError> {
        let coordinates = ParameterMap::new(stock, Space::Bounded);
        let search = || {
            let optima = Optima::new(stock, ObjectiveKind::Mode, coordinates.clone(), EFFORT);
            (optima.find_through_phases(), optima)
        };
        let record = || Quantities::new(stock, &coordinates, ObjectiveKind::Mode, rule);
        let ((searched, optima), mut quantities) = rayon::join(search, record);
        let (first, found) = searched?;
        let Some((best, others)) = found.split_first() else { return Self::near(stock, rule, &first) };
        let position = best.position.as_slice().to_vec();
        let mut mode = Self::at(stock, rule, optima.objective(), &mut quantities, position, Some(&best.hessian))?;
        mode.gradients = optima.gradients();
        mode.compare_optima(stock, rule, &mut quantities, best, others);
        Ok(mode)
    }

    /// Notes those of the `others` that fit nearly as well as `best` and give another OFL.
    fn compare_optima(
        &mut self,
        stock: &Stock,
        rule: &HarvestControlRule,
        quantities: &mut Quantities,
        best: &Optimum,
        others: &[Optimum],
    ) {
        let mut ofls = vec![self.uncertainty.rule_inputs.ofl.0];
        for other in others.iter().take(NAMED) {
            let rule_inputs = quantities.at(other.position.as_slice(), None).rule_inputs;
            let is_distinct = ofls.iter().all(|ofl| (rule_inputs.ofl / ofl).ln().abs() > REPORTED_DIFFERENCE);
            if !is_distinct {
                continue;
            }
            ofls.push(rule_inputs.ofl);
            let is_far = (rule_inputs.ofl / ofls[0]).ln().abs() > UNDETERMINED_FACTOR.ln();
            if is_far && other.value < best.value + EQUAL_HEIGHT && self.converged() {
                self.is_undetermined = true;
                self.at_fault = largest_parts(stock, &self.coordinates, &(&other.position - &best.position));
            }
            let certain = RuleInputs::from_fn(|place| (rule_inputs.values()[place], 0.0));
            self.other_optima.push(OtherOptimum { objective: other.value, ofl: rule.at_mode(&certain).limits.ofl });
        }
    }

    /// At a stored point. One that had not converged stays where it is, so that it gives what its fit gave.
    pub fn near(stock: &Stock, rule: &HarvestControlRule, point: &ParameterValues) -> Result<Self, InputError> {
        let coordinates = ParameterMap::new(stock, Space::Bounded);
        let mut position = coordinates.locate(stock, point);
        for ((value, bounds), (id, _)) in position.iter_mut().zip(coordinates.bounds()).zip(coordinates.owners()) {
            let is_logarithm = stock.parameters[id].scale == Scale::Log;
            let is_on = |bound: &f64| is_logarithm && (*value - bound).abs() <= ON_BOUND * value.abs();
            *value = [bounds.lower, bounds.upper].into_iter().find(is_on).unwrap_or(*value);
        }
        let (objective, mut quantities) = rayon::join(
            || Objective::new(stock, &coordinates, ObjectiveKind::Mode),
            || Quantities::new(stock, &coordinates, ObjectiveKind::Mode, rule),
        );
        Self::at(stock, rule, objective, &mut quantities, position, None)
    }

    /// `hessian` is the one at `position`, if the search has already taken it.
    fn at(
        stock: &Stock,
        rule: &HarvestControlRule,
        mut objective: Objective,
        quantities: &mut Quantities,
        position: Vec<f64>,
        hessian: Option<&DMatrix<f64>>,
    ) -> Result<Self, InputError> {
        let coordinates = ParameterMap::new(stock, Space::Bounded);
        let mut program = objective.program().clone();
        let mut search = Optimiser::new(&mut program, coordinates.bounds(), position);
        if hessian.is_none() && search.max_gradient() <= ACCEPTED_GRADIENT {
            search.newton(TOLERANCE);
        }
        let hessian = hessian.map_or_else(|| search.hessian(), Clone::clone);
        let uncertainty = Uncertainty::new(stock, &coordinates, rule, quantities.clone(), &search, &hessian);
        let position = search.position.as_slice().to_vec();
        let evaluation = Evaluation::of(&mut objective, quantities, &coordinates, &position)?;
        let has_stalled = evaluation.max_gradient > ACCEPTED_GRADIENT;
        let faults = if has_stalled { search.free_gradient() } else { uncertainty.downward.clone() };
        let at_fault = largest_parts(stock, &coordinates, &faults);
        Ok(Self {
            coordinates,
            position,
            evaluation,
            uncertainty,
            at_fault,
            other_optima: Vec::new(),
            gradients: search.evaluations,
            is_undetermined: false,
        })
    }

    /// The natural values of the parameters.
    pub fn point(&self, stock: &Stock) -> ParameterValues {
        self.coordinates.point(stock, &self.position)
    }

    pub fn estimate(&self, scalar: &Scalar) -> Option<&Estimate> {
        self.uncertainty.estimates.iter().find(|estimate| estimate.scalar == *scalar)
    }

    /// A quantity's estimate. Absent if it is not finite, or if it is a derived quantity that only a bound holds.
    pub fn value(&self, scalar: &Scalar) -> Option<f64> {
        let held = &self.uncertainty.held_by_bounds;
        let is_shown = !withheld(held, scalar).any() || held.iter().any(|held| held.parameter == scalar.to_string());
        self.estimate(scalar)?.value.filter(|_| is_shown)
    }

    /// The advice, with no word on the stock's status if only a bound holds the unfished stock.
    pub fn advice(&self, stock: &Stock, rule: &HarvestControlRule) -> Specification {
        let mut advice = rule.at_mode(&self.uncertainty.rule_inputs);
        if withholds_status(&self.uncertainty.held_by_bounds, stock) {
            advice.probability_overfished = f64::NAN;
        }
        advice
    }

    /// Every quantity, less what only a bound holds, and the advice.
    pub fn estimates(&self, rule: &HarvestControlRule) -> Vec<Estimate> {
        let shown = |estimate: &Estimate| {
            if withheld(&self.uncertainty.held_by_bounds, &estimate.scalar).any() {
                Estimate { scalar: estimate.scalar.clone(), value: None, sd: None, interval: None }
            } else {
                estimate.clone()
            }
        };
        let advice = Estimate::of_advice(&rule.at_mode(&self.uncertainty.rule_inputs));
        self.uncertainty.estimates.iter().map(shown).chain(advice).collect()
    }

    /// How the fit failed to converge, if it did.
    pub fn fault(&self) -> Option<String> {
        let Evaluation { objective, max_gradient, has_initial_stock, .. } = self.evaluation;
        let names = self.at_fault.join(", ");
        if max_gradient > ACCEPTED_GRADIENT {
            Some(format!("stalled at {objective:.3}, with a gradient of {max_gradient:.1e} along {names}"))
        } else if !self.uncertainty.is_minimum {
            Some(format!("ended at {objective:.3}, which is not a minimum along {names}"))
        } else if self.is_undetermined {
            Some(format!("ended at {objective:.3}, but other values of {names} fit as well and give another OFL"))
        } else if !has_initial_stock {
            Some(format!("ended where {}", DrawFlag::NoInitialStock.words()))
        } else {
            let failure = self.uncertainty.held_by_bounds.iter().find_map(HeldByBound::failure)?;
            Some(format!("ended where {failure}"))
        }
    }

    /// What to do about the fit's [`fault`](Self::fault).
    pub fn remedy(&self) -> Option<String> {
        let held = self.uncertainty.held_by_bounds.iter().find(|held| held.spoils_advice);
        let name = match self.at_fault.first() {
            Some(name) => name,
            None if !self.evaluation.has_initial_stock => {
                return Some(
                    "lower the initial F, raise steepness, or set recruitment.initial_on_curve = false".into(),
                );
            }
            None => &held?.parameter,
        };
        Some(match name.split_once('[') {
            Some((series, _)) => format!("give {series} a penalty, or leave out of it the years that have no data"),
            None => format!("give {name} a prior or narrower bounds, or fix it with --set {name}.fixed=VALUE"),
        })
    }

    pub fn converged(&self) -> bool {
        self.fault().is_none()
    }

    /// Warnings of the other optima, and then of the bounds that hold the fit's results.
    pub fn warnings(&self) -> Vec<String> {
        let other = |other: &OtherOptimum| {
            format!(
                "another optimum fits nearly as well, with an objective {:.2} higher and an OFL of {}; `baranov \
                 sample` weighs them",
                other.objective - self.evaluation.objective,
                rounded(other.ofl)
            )
        };
        let held = self.uncertainty.held_by_bounds.iter().map(HeldByBound::warning);
        self.other_optima.iter().map(other).chain(held).collect()
    }
}

/// The names of the values whose coordinates have the largest parts of a vector.
pub fn largest_parts(stock: &Stock, coordinates: &ParameterMap, vector: &DVector<f64>) -> Vec<String> {
    let least = if vector.is_empty() { 0.0 } else { NAMED_SHARE * vector.amax() };
    let mut places: Vec<usize> = (0..vector.len()).filter(|&place| vector[place].abs() > least).collect();
    places.sort_by(|&first, &second| vector[second].abs().total_cmp(&vector[first].abs()));
    let owners = coordinates.owners();
    let name = |&place: &usize| {
        let (id, index) = owners[place];
        stock.parameters[id].value_names().swap_remove(index)
    };
    places.iter().take(NAMED).map(name).collect()
}
