//! One fit to one replicate, set beside the truth.

use std::collections::BTreeMap;

use chains::quantile;
use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, Normal};

use crate::advice::{HarvestControlRule, Quantities, Scalar, Specification, sigma_from_cv, stored_name};
use crate::error::Error;
use crate::estimate::{Mode, Sampling, Start, StoppingRule, Target};
use crate::formats::native::study::{Estimator, Method};
use crate::model::ObjectiveKind;
use crate::stock::{Dimension, ParameterShape, Stock, Year};

pub(super) const SERIES: [&str; 3] = ["spawning_biomass", "recruitment", "fishing_mortality"];
const REFERENCE_POINTS: [&str; 3] = ["yield_msy", "f_msy", "spawning_biomass_msy"];
/// The truth is ranked among so many evenly spaced draws, which are then all but independent. With one fewer than a
/// hundred, each whole percentage of the ranks is a whole number of them.
const RANKED_DRAWS: usize = 99;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Outcome {
    /// Why there are no estimates or, if there are some, why their sampling did not converge.
    pub failure: Option<String>,
    /// The operating model's warnings, such as of a catch that it could not take.
    pub warnings: Vec<String>,
    pub estimates: Vec<Compared>,
    /// By year: whether the calls of overfished, and of overfishing, were right.
    pub status: BTreeMap<Year, [bool; 2]>,
    pub pstar: Option<f64>,
    /// Whether the true OFL was below the ABC.
    pub abc_exceeds_ofl: Option<bool>,
    /// Whether the true OFL was below the P* quantile of its estimate.
    pub quantile_exceeds_ofl: Option<bool>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Compared {
    pub quantity: String,
    pub year: Option<Year>,
    pub truth: f64,
    /// The mode or the median.
    pub estimate: f64,
    /// The share of the estimate's distribution that lies below the truth.
    pub rank: Option<f64>,
}

/// What a fit is compared with.
pub(super) struct Truth<'a> {
    pub stock: &'a Stock,
    pub values: &'a BTreeMap<Scalar, f64>,
    /// A stock is overfished below this share of its spawning biomass at MSY.
    pub overfished: f64,
}

/// For a quantity and its true value: the estimate, and the rank of the true value under the estimate's distribution.
type EstimateAndRank<'a> = &'a dyn Fn(&Scalar, f64) -> Option<(f64, Option<f64>)>;

impl Outcome {
    pub fn failed(reason: &str) -> Self {
        Self { failure: Some(reason.lines().next().unwrap_or_default().into()), ..Self::default() }
    }

    pub(super) fn new(stock: &Stock, estimator: &Estimator, seed: u64, truth: &Truth<'_>) -> Result<Self, Error> {
        let rule = &HarvestControlRule::new(stock)?;
        if estimator.method == Method::Fit {
            Self::at_mode(stock, rule, truth)
        } else {
            Self::of_posterior(stock, rule, estimator, seed, truth)
        }
    }

    /// Ranks come from the asymptotic errors: lognormal for a series or a reference point, and normal for a parameter.
    fn at_mode(stock: &Stock, rule: &HarvestControlRule, truth: &Truth<'_>) -> Result<Self, Error> {
        let mode = Mode::find(stock, rule)?;
        if let Some(fault) = mode.fault() {
            return Ok(Self::failed(&fault));
        }
        let estimates: BTreeMap<_, _> =
            mode.estimates(rule).into_iter().map(|estimate| (estimate.scalar.clone(), estimate)).collect();
        let estimate_and_rank = |scalar: &Scalar, true_value: f64| {
            let estimate = estimates.get(scalar)?;
            let value = estimate.value?;
            let sd = estimate.sd.unwrap_or(f64::NAN);
            let is_derived = scalar.year.is_some() || REFERENCE_POINTS.contains(&&*scalar.quantity);
            let distance = if is_derived {
                (true_value / value).ln() / sigma_from_cv(sd / value)
            } else {
                (true_value - value) / sd
            };
            Some((value, distance.is_finite().then(|| Normal::standard().cdf(distance))))
        };
        let advice = rule.at_mode(&mode.uncertainty.rule_inputs);
        Ok(Self::beside_truth(stock, &advice, &estimate_and_rank, truth))
    }

    /// Ranks come from thinned draws, as in simulation-based calibration (Talts et al. 2018).
    fn of_posterior(
        stock: &Stock,
        rule: &HarvestControlRule,
        estimator: &Estimator,
        seed: u64,
        truth: &Truth<'_>,
    ) -> Result<Self, Error> {
        let ess = estimator.ess.map(|ess| ess as f64);
        let sampling = Sampling::new(seed, StoppingRule { draws: estimator.draws, ess, ..StoppingRule::default() });
        let target = Target::new(stock, ObjectiveKind::Posterior)?;
        let posterior = sampling.run((stock, rule, &target), Start::New, None, &|_| ())?;
        let posterior = posterior.ok_or_else(|| Error::Failure("sampling was stopped".into()))?;
        let estimate_and_rank = |scalar: &Scalar, true_value: f64| {
            let draws = posterior.draws.pooled(scalar)?;
            let thinned = (0..RANKED_DRAWS).map(|place| draws[place * draws.len() / RANKED_DRAWS]);
            let below = thinned.filter(|&draw| draw < true_value).count();
            let varies = draws.iter().any(|&draw| draw != draws[0]);
            Some((quantile(&draws, 0.5), varies.then_some((below as f64 + 0.5) / (RANKED_DRAWS + 1) as f64)))
        };
        let mut outcome = Self::beside_truth(stock, &posterior.advice, &estimate_and_rank, truth);
        let convergence = &posterior.convergence;
        if !convergence.converged {
            outcome.failure = Some(format!("kept, though not converged: {}", convergence.failures.join("; ")));
        }
        Ok(outcome)
    }

    fn beside_truth(
        stock: &Stock,
        advice: &Specification,
        estimate_and_rank: EstimateAndRank<'_>,
        truth: &Truth<'_>,
    ) -> Self {
        let scalars = compared_scalars(stock, truth.stock, advice.year).into_iter();
        let estimates: Vec<Compared> =
            scalars.filter_map(|scalar| Compared::new(scalar, estimate_and_rank, truth)).collect();
        let ofl = estimates.iter().find(|compared| compared.quantity == "ofl");
        let true_ofl = truth.values.get(&Scalar::new("ofl", advice.year));
        Self {
            failure: None,
            warnings: Vec::new(),
            status: right_calls(stock, estimate_and_rank, truth),
            pstar: advice.pstar,
            abc_exceeds_ofl: true_ofl.map(|&true_ofl| advice.limits.abc > true_ofl),
            quantile_exceeds_ofl: ofl.and_then(|ofl| Some(ofl.rank? < advice.pstar?)),
            estimates,
        }
    }
}

impl Compared {
    /// Absent if either model lacks the quantity, or if it is held at its true value and so has nothing to show.
    fn new(scalar: Scalar, estimate_and_rank: EstimateAndRank<'_>, truth: &Truth<'_>) -> Option<Self> {
        let true_value = *truth.values.get(&scalar)?;
        let (estimate, rank) = estimate_and_rank(&scalar, true_value)?;
        let Scalar { quantity, year } = scalar;
        // The relative error of a logarithm would mean nothing.
        let compared = if quantity == "ln_r0" {
            Self { quantity: "r0".into(), year, truth: true_value.exp(), estimate: estimate.exp(), rank }
        } else {
            Self { quantity, year, truth: true_value, estimate, rank }
        };
        let is_held_at_truth = rank.is_none() && compared.estimate == compared.truth;
        (!is_held_at_truth && compared.relative_error().is_finite()).then_some(compared)
    }

    /// `estimate / truth - 1`
    pub(super) fn relative_error(&self) -> f64 {
        self.estimate / self.truth - 1.0
    }
}

/// The quantities that a study scores. Fishing mortality is left out where the two models measure it differently.
fn compared_scalars(stock: &Stock, truth: &Stock, management_year: Year) -> Vec<Scalar> {
    let mut scalars = Vec::new();
    for name in SERIES {
        scalars.extend(stock.calendar.years().map(|year| Scalar::new(name, year)));
    }
    scalars.extend(["natural_mortality", "steepness", "ln_r0"].map(|name| Scalar::new(name, None)));
    let of_growth = stock.estimated().filter(|(_, parameter)| parameter.process() == "growth");
    for (_, parameter) in of_growth.filter(|(_, parameter)| parameter.shape == ParameterShape::Scalar) {
        scalars.push(Scalar::new(&parameter.name, None));
    }
    for fleet in stock.fleets.iter().filter(|fleet| fleet.index().is_some()) {
        scalars.push(Scalar::new(&stored_name("catchability", &[(Dimension::Fleet, fleet.name.clone())]), None));
    }
    scalars.extend(REFERENCE_POINTS.map(|name| Scalar::new(name, None)));
    scalars.push(Scalar::new("ofl", management_year));
    scalars.retain(|scalar| match &*scalar.quantity {
        "fishing_mortality" => Quantities::fishing_basis(stock) == Quantities::fishing_basis(truth),
        "f_msy" => Quantities::fishing_measure(stock) == Quantities::fishing_measure(truth),
        _ => true,
    });
    scalars
}

/// By year: whether the calls of overfished, and of overfishing, were right.
fn right_calls(stock: &Stock, estimate_and_rank: EstimateAndRank<'_>, truth: &Truth<'_>) -> BTreeMap<Year, [bool; 2]> {
    let estimate = |scalar: &Scalar| estimate_and_rank(scalar, f64::NAN).map(|(estimate, _)| estimate);
    let true_value = |scalar: &Scalar| truth.values.get(scalar).copied();
    let mut calls = BTreeMap::new();
    for year in stock.calendar.years() {
        let Some(called) = Status::new(stock, &estimate, year, truth.overfished) else { continue };
        let Some(real) = Status::new(truth.stock, &true_value, year, truth.overfished) else { continue };
        calls.insert(year, [called.is_overfished == real.is_overfished, called.is_overfishing == real.is_overfishing]);
    }
    calls
}

/// A year's spawning biomass and fishing, against their values at MSY.
struct Status {
    is_overfished: bool,
    is_overfishing: bool,
}

impl Status {
    fn new(stock: &Stock, value: &dyn Fn(&Scalar) -> Option<f64>, year: Year, overfished: f64) -> Option<Self> {
        let reference_point = |name: &str| value(&Scalar::new(name, None));
        let unit_of_f = match stock.fishing.relative_to {
            Some(rate) => reference_point(&Quantities::reference_name("f", rate))?,
            None => 1.0,
        };
        let spawning_biomass = value(&Scalar::new("spawning_biomass", year))?;
        let fishing_mortality = value(&Scalar::new("fishing_mortality", year))? * unit_of_f;
        Some(Self {
            is_overfished: spawning_biomass / reference_point("spawning_biomass_msy")? < overfished,
            is_overfishing: fishing_mortality / reference_point("f_msy")? > 1.0,
        })
    }
}
