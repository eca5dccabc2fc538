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
use crate::stock::{Dimension, Stock, Year};

pub(super) const SERIES: [&str; 3] = ["spawning_biomass", "recruitment", "fishing_mortality"];
const REFERENCE_POINTS: [&str; 3] = ["yield_msy", "f_msy", "spawning_biomass_msy"];
/// The truth is ranked among so many evenly spaced draws, which are then all but independent. With one fewer than a
/// hundred, each whole percentage of the ranks is a whole number of them.
const RANKED_DRAWS: usize = 99;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Outcome {
    /// Why there are no estimates or, if there are some, why their sampling did not converge.
    pub failure: Option<String>,
    /// What strained the operating model, such as a catch that it could not take.
    pub warnings: Vec<String>,
    pub estimates: Vec<Compared>,
    /// By year: whether the calls of overfished, and of overfishing, were right.
    pub status: BTreeMap<Year, [bool; 2]>,
    pub pstar: Option<f64>,
    /// Whether the true OFL was below the ABC, and below the P* quantile of its own estimate.
    pub abc_exceeds_ofl: Option<bool>,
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

/// An estimate, and the rank of any value under its distribution.
type Judge<'a> = &'a dyn Fn(&Scalar, f64) -> Option<(f64, Option<f64>)>;

impl Outcome {
    pub fn failed(reason: &str) -> Self {
        Self { failure: Some(reason.lines().next().unwrap_or_default().into()), ..Self::default() }
    }

    /// `truth` is the true model with its values. A stock is overfished below the share `overfished` of BMSY.
    pub(super) fn new(
        stock: &Stock,
        estimator: &Estimator,
        seed: u64,
        truth: (&Stock, &BTreeMap<Scalar, f64>),
        overfished: f64,
    ) -> Result<Self, Error> {
        let policy = &HarvestControlRule::new(stock)?;
        if estimator.method == Method::Fit {
            let mode = Mode::find(stock, policy)?;
            let estimates: BTreeMap<_, _> =
                mode.estimates(policy).into_iter().map(|own| (own.scalar.clone(), own)).collect();
            let judge = |scalar: &Scalar, truth: f64| {
                let (value, sd) =
                    estimates.get(scalar).and_then(|own| Some((own.value?, own.sd.unwrap_or(f64::NAN))))?;
                let is_derived = scalar.year.is_some() || REFERENCE_POINTS.contains(&&*scalar.quantity);
                let distance =
                    if is_derived { (truth / value).ln() / sigma_from_cv(sd / value) } else { (truth - value) / sd };
                Some((value, distance.is_finite().then(|| Normal::standard().cdf(distance))))
            };
            let advice = policy.at_mode(&mode.uncertainty.basis);
            return Ok(mode.fault().map_or_else(
                || Self::judged(stock, &advice, &judge, truth, overfished),
                |fault| Self::failed(&fault),
            ));
        }
        let sampling = Sampling::new(
            seed,
            StoppingRule {
                draws: estimator.draws,
                ess: estimator.ess.map(|ess| ess as f64),
                ..StoppingRule::default()
            },
        );
        let posterior =
            sampling.run((stock, policy, &Target::new(stock, ObjectiveKind::Posterior)?), Start::New, None, &|_| ())?;
        let posterior = posterior.ok_or_else(|| Error::Failure("sampling was stopped".into()))?;
        let judge = |scalar: &Scalar, truth: f64| {
            let draws = posterior.draws.pooled(scalar)?;
            let below = (0..RANKED_DRAWS).filter(|place| draws[place * draws.len() / RANKED_DRAWS] < truth).count();
            let varies = draws.iter().any(|&own| own != draws[0]);
            Some((quantile(&draws, 0.5), varies.then_some((below as f64 + 0.5) / (RANKED_DRAWS + 1) as f64)))
        };
        let failure = (!posterior.verdict.converged)
            .then(|| format!("kept, though not converged: {}", posterior.verdict.failures.join("; ")));
        Ok(Self { failure, ..Self::judged(stock, &posterior.advice, &judge, truth, overfished) })
    }

    fn judged(
        stock: &Stock,
        advice: &Specification,
        judge: Judge<'_>,
        (true_stock, truth): (&Stock, &BTreeMap<Scalar, f64>),
        overfished: f64,
    ) -> Self {
        let compare = |scalar: Scalar| {
            let mut truth = *truth.get(&scalar)?;
            let (mut estimate, rank) = judge(&scalar, truth)?;
            let Scalar { mut quantity, year } = scalar;
            if quantity == "ln_r0" {
                (quantity, truth, estimate) = ("r0".into(), truth.exp(), estimate.exp());
            }
            // A parameter that is held at its true value has nothing to show.
            let is_telling = rank.is_some() || estimate != truth;
            (is_telling && (estimate / truth).is_finite()).then_some(Compared { quantity, year, truth, estimate, rank })
        };
        let estimates: Vec<Compared> =
            compared(stock, true_stock, advice.year).into_iter().filter_map(compare).collect();
        let estimated = |scalar: &Scalar| Some(judge(scalar, f64::NAN)?.0);
        let status = |year: Year| {
            let (ours, real) =
                (status(stock, &estimated, year)?, status(true_stock, &|scalar| truth.get(scalar).copied(), year)?);
            Some((year, [(ours[0] < overfished) == (real[0] < overfished), (ours[1] > 1.0) == (real[1] > 1.0)]))
        };
        let ofl = estimates.iter().find(|own| own.quantity == "ofl");
        Self {
            failure: None,
            warnings: Vec::new(),
            status: stock.calendar.years().filter_map(status).collect(),
            pstar: advice.pstar,
            abc_exceeds_ofl: truth.get(&Scalar::new("ofl", advice.year)).map(|&ofl| advice.limits.abc > ofl),
            quantile_exceeds_ofl: ofl.and_then(|own| Some(own.rank? < advice.pstar?)),
            estimates,
        }
    }
}

/// Fishing mortality is left out where the two models measure it differently.
fn compared(stock: &Stock, truth: &Stock, management_year: Year) -> Vec<Scalar> {
    let surveys = stock.fleets.iter().filter(|fleet| fleet.index().is_some());
    let surveys = surveys.map(|fleet| stored_name("catchability", &[(Dimension::Fleet, fleet.name.clone())]));
    let names = ["natural_mortality", "steepness", "ln_r0"]
        .map(String::from)
        .into_iter()
        .chain(surveys)
        .chain(REFERENCE_POINTS.map(String::from));
    let series = SERIES.into_iter().flat_map(|name| stock.calendar.years().map(move |year| Scalar::new(name, year)));
    let is_alike = |own: &Scalar| match &*own.quantity {
        "fishing_mortality" => Quantities::fishing_basis(stock) == Quantities::fishing_basis(truth),
        "f_msy" => Quantities::fishing_measure(stock) == Quantities::fishing_measure(truth),
        _ => true,
    };
    series
        .chain(names.map(|name| Scalar::new(&name, None)))
        .chain([Scalar::new("ofl", management_year)])
        .filter(is_alike)
        .collect()
}

/// A year's spawning biomass and fishing, each over its value at MSY.
fn status(stock: &Stock, value: &dyn Fn(&Scalar) -> Option<f64>, year: Year) -> Option<[f64; 2]> {
    let point = |name: &str| value(&Scalar::new(name, None));
    let unit = stock.fishing.relative_to.map_or(Some(1.0), |rate| point(&Quantities::reference_name("f", rate)))?;
    let [biomass, fishing] = ["spawning_biomass", "fishing_mortality"].map(|name| value(&Scalar::new(name, year)));
    Some([biomass? / point("spawning_biomass_msy")?, fishing? * unit / point("f_msy")?])
}
