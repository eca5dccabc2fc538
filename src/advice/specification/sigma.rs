//! Sigma: where it comes from, and how it grows with the age of the assessment.

use serde::Serialize;

use super::annual::Specification;
use super::buffer::{buffer, category_sigma};
use crate::advice::rules::harvest_control_rule::HarvestControlRule;
use crate::stock::{Constant, Rule, SigmaRoute, Year};

/// Each year, sigma grows by this share for each unit of natural mortality (Wetzel and Hamel 2023).
const GROWTH_PER_MORTALITY: f64 = 0.52;
/// For groundfish the share is this, unless natural mortality is above the second.
const GROUNDFISH_GROWTH: (f64, f64) = (0.075, 0.15);
/// That growth was estimated from projections of this many years (Wetzel and Hamel 2023).
pub const STUDIED_YEARS: Year = 10;
/// A category's default for biomass over its default for the OFL: 0.36 over 0.5.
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

/// How sigma and the buffer go with the years.
#[derive(Clone, Copy, Debug)]
pub struct Growth {
    /// The yearly share, if it is not to come from natural mortality.
    pub rate: Option<f64>,
    pub most: f64,
    /// Whether it keeps to the groundfish tables, with their floor on the rate and their rounding.
    pub groundfish: bool,
}

fn rounded(value: f64, decimals: i32) -> f64 {
    (value * 10_f64.powi(decimals)).round() / 10_f64.powi(decimals)
}

impl Growth {
    pub fn rate_at(&self, natural_mortality: f64) -> f64 {
        let mortality = if self.groundfish { rounded(natural_mortality, 3) } else { natural_mortality };
        let floored = self.groundfish && mortality <= GROUNDFISH_GROWTH.1;
        self.rate.unwrap_or(if floored { GROUNDFISH_GROWTH.0 } else { GROWTH_PER_MORTALITY * mortality })
    }

    /// Sigma and the buffer after some years of growth; the first management year has had one. Before that, catches
    /// are already set, and there is no buffer.
    pub fn after(&self, steps: Year, base: f64, natural_mortality: f64, pstar: f64) -> (f64, f64) {
        let grown = base * (1.0 + self.rate_at(natural_mortality) * f64::from(steps));
        // A comparison, so that a sigma that could not be found does not become the cap.
        let sigma = if steps < 1 {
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

/// The OFL's sigma that stands to its default as this sigma of biomass does to its own.
pub fn by_biomass(biomass_sigma: f64) -> f64 {
    biomass_sigma / BIOMASS_OVER_OFL
}

impl HarvestControlRule {
    /// The model's sigma by the route that is asked for.
    pub fn own_sigma(&self, of_ofl: f64, of_biomass: f64) -> (f64, Source) {
        let (by_ofl, by_biomass) = ((of_ofl, Source::Ofl), (by_biomass(of_biomass), Source::Biomass));
        match self.sigma_route {
            SigmaRoute::Ofl => by_ofl,
            SigmaRoute::Greater if by_ofl.0 >= by_biomass.0 => by_ofl,
            SigmaRoute::Biomass | SigmaRoute::Greater => by_biomass,
        }
    }

    /// A model's sigma that could not be found does not hide behind the default.
    pub fn base_sigma(&self, of_ofl: f64, of_biomass: f64) -> (f64, Source) {
        let own = self.own_sigma(of_ofl, of_biomass);
        let floor = category_sigma(self.category);
        self.sigma.map_or(if own.0 <= floor { (floor, Source::Category) } else { own }, |given| (given, Source::Given))
    }

    pub fn growth(&self) -> Growth {
        let most = self.given(Constant::MaxSigma).unwrap_or(f64::INFINITY);
        Growth { rate: self.given(Constant::SigmaGrowth), most, groundfish: self.rule == Rule::Groundfish }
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

    /// The years of growth that sigma has had. A groundfish assessment's first two years have none.
    pub fn steps(&self, year: Year) -> Year {
        year - self.given(Constant::AssessmentYear).map_or(self.year - 1, |assessed| assessed as Year + 1)
    }
}
