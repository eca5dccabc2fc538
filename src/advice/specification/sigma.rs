//! Sigma: where it comes from, and how it grows with the age of the assessment.

use serde::Serialize;

use super::annual::Specification;
use super::buffer::{buffer, category_sigma};
use crate::advice::HarvestControlRule;
use crate::stock::{Constant, SigmaRoute, Year};

/// Each year, sigma grows by this share for each unit of natural mortality (Wetzel and Hamel 2023).
const GROWTH_PER_MORTALITY: f64 = 0.52;
/// Each year, the sigma of a long-lived groundfish grows by this share.
const GROUNDFISH_GROWTH: f64 = 0.075;
/// Above this natural mortality, a groundfish's sigma grows as that of any other stock does.
const GROUNDFISH_MORTALITY: f64 = 0.15;
/// The growth of sigma was estimated from projections of this many years (Wetzel and Hamel 2023).
pub const STUDIED_YEARS: Year = 10;
/// A category's default sigma for biomass over its default for the OFL: 0.36 over 0.5.
const BIOMASS_OVER_OFL: f64 = 0.72;

/// What sets sigma before it grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Source {
    Category,
    Ofl,
    Biomass,
    Given,
}

/// Sigma before it grows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BaseSigma {
    pub value: f64,
    pub source: Source,
}

/// How sigma and the buffer go with the years.
#[derive(Clone, Copy, Debug)]
pub struct Growth {
    /// The share by which sigma grows in a year, if that is not to come from natural mortality.
    pub rate: Option<f64>,
    /// The cap on sigma.
    pub most: f64,
    /// Whether sigma keeps to the groundfish tables, with their floor on the rate and their rounding.
    pub groundfish: bool,
}

fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals)
}

impl Growth {
    /// `r = 0.52 M` (Wetzel and Hamel 2023), or 0.075 for a groundfish whose M is at most 0.15.
    pub fn rate_at(&self, natural_mortality: f64) -> f64 {
        let mortality = if self.groundfish { rounded(natural_mortality, 3) } else { natural_mortality };
        let is_at_floor = self.groundfish && mortality <= GROUNDFISH_MORTALITY;
        self.rate.unwrap_or(if is_at_floor { GROUNDFISH_GROWTH } else { GROWTH_PER_MORTALITY * mortality })
    }

    /// Sigma and the buffer after `n` years of growth: `sigma = base (1 + r n)` (Wetzel and Hamel 2023).
    ///
    /// The first management year has `n` = 1. In earlier years catches are already set, and there is no buffer.
    pub fn after(&self, years: Year, base: f64, natural_mortality: f64, pstar: f64) -> (f64, f64) {
        let grown = base * (1.0 + self.rate_at(natural_mortality) * f64::from(years));
        // A comparison, so that a sigma that could not be found does not become the cap.
        let sigma = if years < 1 {
            0.0
        } else if grown > self.most {
            self.most
        } else {
            grown
        };
        if self.groundfish {
            (rounded(sigma, 4), rounded(buffer(sigma, pstar), 3))
        } else {
            (sigma, buffer(sigma, pstar))
        }
    }
}

/// The warning for a sigma that has grown for more than [`STUDIED_YEARS`]. `how_far` is as in "to 3.1 in 2040".
pub fn extrapolated_sigma(how_far: &str) -> String {
    format!(
        "sigma grows {how_far}, but its growth was estimated over only {STUDIED_YEARS} years (Wetzel and Hamel 2023), \
         so the buffers after year {STUDIED_YEARS} are an extrapolation"
    )
}

/// The sigma of the OFL that an SD of log biomass stands for: `SD / 0.72`.
pub fn sigma_by_biomass(biomass_sd: f64) -> f64 {
    biomass_sd / BIOMASS_OVER_OFL
}

impl HarvestControlRule {
    /// The model's sigma by the route that is asked for, from the SDs of log OFL and of log biomass.
    pub(super) fn model_sigma(&self, ofl_sd: f64, biomass_sd: f64) -> BaseSigma {
        let by_ofl = BaseSigma { value: ofl_sd, source: Source::Ofl };
        let by_biomass = BaseSigma { value: sigma_by_biomass(biomass_sd), source: Source::Biomass };
        match self.sigma_route {
            SigmaRoute::Ofl => by_ofl,
            SigmaRoute::Greater if by_ofl.value >= by_biomass.value => by_ofl,
            SigmaRoute::Biomass | SigmaRoute::Greater => by_biomass,
        }
    }

    /// As given, or else `max(the model's sigma, the category's)`. A model's sigma that could not be found stays NaN.
    pub(in crate::advice) fn base_sigma(&self, ofl_sd: f64, biomass_sd: f64) -> BaseSigma {
        if let Some(value) = self.sigma {
            return BaseSigma { value, source: Source::Given };
        }
        let of_model = self.model_sigma(ofl_sd, biomass_sd);
        let floor = category_sigma(self.category);
        if of_model.value <= floor { BaseSigma { value: floor, source: Source::Category } } else { of_model }
    }

    pub(super) fn growth(&self) -> Growth {
        Growth {
            rate: self.settings.given(Constant::SIGMA_GROWTH),
            most: self.settings.given(Constant::MAX_SIGMA).unwrap_or(f64::INFINITY),
            groundfish: self.rule.uses_groundfish_tables(),
        }
    }

    /// For the last year of advice, if sigma has gone on growing past the years that were studied.
    pub fn warning_about_growth(&self, last: &Specification) -> Option<String> {
        let sigma = last.sigma?;
        let (studied_sigma, _) =
            self.growth().after(STUDIED_YEARS, last.base_sigma?, last.natural_mortality, self.pstar);
        (sigma > studied_sigma).then(|| {
            let warning = extrapolated_sigma(&format!("to {sigma:.2} in {}", last.year));
            format!("{warning}; management.max_sigma caps it")
        })
    }

    /// The calendar years of growth that sigma has had by a model year, with one that has begun counted in full. Any
    /// `assessment_year`, and the calendar year after it, have none.
    pub(in crate::advice) fn years_of_growth(&self, year: Year) -> Year {
        /// Keeps a whole number of years from being rounded up.
        const TOLERANCE: f64 = 1e-9;
        let calendar_years = |model_years: Year| (f64::from(model_years) * self.year_length - TOLERANCE).ceil() as Year;
        match self.settings.given(Constant::ASSESSMENT_YEAR) {
            Some(assessed) => calendar_years(year - assessed as Year) - 1,
            None => calendar_years(year - self.year + 1),
        }
    }
}
