//! Reference points, the projection and the harvest rule that a stock asks for.

use super::{Origin, Problem, Year, Years};

/// The targets of the reference points, and the years whose conditions they average.
#[derive(Clone, Debug, PartialEq)]
pub struct ReferenceSettings {
    /// Spawning biomass per recruit, as a share of its unfished value.
    pub spr_target: f64,
    /// Spawning biomass, as a share of its unfished value.
    pub biomass_target: f64,
    /// For natural mortality, weight and fecundity.
    pub biology_years: Years,
    pub selectivity_years: Years,
    /// For the shares of fishing mortality by fleet and season.
    pub relative_f_years: Years,
    /// For the parameters of the stock-recruit curve.
    pub curve_years: Years,
    pub curve_biology: CurveBiology,
    /// The rate that is reported as that of MSY, if it is not searched for.
    pub msy_proxy: Option<ReferenceRate>,
}

/// Which unfished spawning biomass the stock-recruit curve passes through when reference points are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CurveBiology {
    /// That of the first year's biology, as in the history. The biomass target is then a share of it too.
    FirstYear,
    /// That of the reference points' own biology.
    Reference,
}

/// A fishing rate that the reference points define.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReferenceRate {
    Spr,
    Msy,
    BiomassTarget,
    /// At an SPR of 40%, whatever the target: the limit of a model that has none of its own.
    Spr40,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Projection {
    /// How many years follow the history; at least 1.
    pub years: usize,
    /// The rate whose catch is the overfishing limit under the rule `forecast`.
    pub limit_rate: ReferenceRate,
    /// What the stock is fished at, before any control rule, if not at the limit rate.
    pub rate: Option<ProjectedRate>,
    /// Without them, selectivity follows its parameters.
    pub selectivity_years: Option<Years>,
    pub relative_f_years: Years,
    /// Without one, the stock is fished at the limit rate.
    pub control_rule: Option<ControlRule>,
    pub catch_basis: CatchBasis,
    /// With 0, rates are found from catches as in the history. With 1, by the secant method, which also finds each
    /// year's rates again from its own catches, so that the ceiling on F acts on every fleet. With 2, it does so twice.
    pub secant_passes: usize,
    pub fixed: Vec<FixedFishing>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ProjectedRate {
    /// The mean of the years that give the fleets their shares.
    Recent,
    /// Summed over fleets and seasons.
    Given(f64),
}

/// Cuts the limit rate when spawning biomass is low.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ControlRule {
    pub ramp: Ramp,
    /// The share of the anchor at and above which the rate is not cut.
    pub upper: f64,
    /// The share of the anchor at which fishing stops.
    pub lower: f64,
    /// Multiplies the rate at any biomass.
    pub buffer: f64,
    pub anchor: Anchor,
}

/// What falls in a line between the two levels of a control rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ramp {
    Catch,
    Rate,
}

/// The spawning biomass that a control rule's levels are shares of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// Unfished, with the first year's biology.
    Virgin,
    /// Unfished, with the biology of the reference points.
    Unfished,
    Msy,
}

/// The recruits from which projected catches are set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CatchBasis {
    /// The curve's mean, as a manager would assume. Those catches are then taken from the stock with its deviations.
    ExpectedRecruitment,
    /// Those that the projected stock really has.
    ActualRecruitment,
}

/// Fishing in a projected season that is set in advance.
#[derive(Clone, Debug, PartialEq)]
pub struct FixedFishing {
    pub year: Year,
    /// Counted from 0.
    pub season: usize,
    /// Its place among the stock's fleets.
    pub fleet: usize,
    pub amount: FixedAmount,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FixedAmount {
    /// In the fleet's own units.
    Catch(f64),
    /// Fishing mortality per year on a fully selected age.
    Rate(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// The overfishing limit is the projected catch at the model's limit rate.
    Forecast,
    /// The Pacific sardine rule: age-1+ biomass times EMSY times the share in US waters.
    Sardine,
}

impl Rule {
    pub const NAMES: [(&'static str, Self); 2] = [("forecast", Self::Forecast), ("sardine", Self::Sardine)];

    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, rule)| *rule == self).map_or("", |(name, _)| name)
    }
}

/// The harvest rule and its inputs. What is absent takes a default, which the output states.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Management {
    pub rule: Option<Rule>,
    /// 1, 2 or 3: sets the least sigma.
    pub category: Option<u8>,
    /// The accepted probability of overfishing.
    pub pstar: Option<f64>,
    /// The sardine rule's exploitation rate at MSY.
    pub emsy: Option<f64>,
    /// The three-year mean CalCOFI sea surface temperature in degrees Celsius, from which the sardine rule takes EMSY.
    pub sst: Option<f64>,
    pub sardine: SardineConstants,
}

/// The constants of the sardine rule. Masses are tonnes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SardineConstants {
    /// The share of the stock in US waters.
    pub distribution: f64,
    /// The cap on an EMSY that is taken from temperature.
    pub max_emsy: f64,
    pub cutoff: f64,
    pub min_fraction: f64,
    pub max_fraction: f64,
    pub max_catch: f64,
}

impl Default for SardineConstants {
    fn default() -> Self {
        Self {
            distribution: 0.87,
            max_emsy: 0.25,
            cutoff: 150_000.0,
            min_fraction: 0.05,
            max_fraction: 0.20,
            max_catch: 200_000.0,
        }
    }
}

/// The rule's EMSY is flat outside about 14.6 to 16.2 degrees. A temperature outside this much wider range is a slip.
const PLAUSIBLE_SST: std::ops::RangeInclusive<f64> = 12.0..=20.0;

impl Management {
    /// Checks each value that is given. `locate` finds where a key such as `pstar` was set.
    pub fn check(&self, locate: impl Fn(&str) -> Origin) -> Result<(), Problem> {
        let require = |key: &str, value: Option<f64>, valid: &dyn Fn(f64) -> bool, allowed: &str| match value {
            Some(value) if !valid(value) => {
                Err(locate(key).problem(format!("{key} is {value}")).help(format!("give {allowed}")))
            }
            _ => Ok(()),
        };
        let share = |value| (0.0..=1.0).contains(&value);
        let mass = |value: f64| value >= 0.0 && value.is_finite();
        require("category", self.category.map(f64::from), &|c| (1.0..=3.0).contains(&c), "1, 2 or 3")?;
        require("pstar", self.pstar, &|p| p > 0.0 && p <= 0.5, "a probability above 0 and at most 0.5")?;
        require("emsy", self.emsy, &share, "an exploitation rate from 0 to 1")?;
        require("sst", self.sst, &|t| PLAUSIBLE_SST.contains(&t), "degrees Celsius, from 12 to 20")?;
        let sardine = &self.sardine;
        require("distribution", Some(sardine.distribution), &share, "a share from 0 to 1")?;
        require("max_emsy", Some(sardine.max_emsy), &share, "a rate from 0 to 1")?;
        require("max_fraction", Some(sardine.max_fraction), &share, "a rate from 0 to 1")?;
        let below_max = |value| (0.0..=sardine.max_fraction).contains(&value);
        require("min_fraction", Some(sardine.min_fraction), &below_max, "a rate from 0 to max_fraction")?;
        require("cutoff", Some(sardine.cutoff), &mass, "tonnes, 0 or more")?;
        require("max_catch", Some(sardine.max_catch), &mass, "tonnes, 0 or more")?;
        if self.emsy.is_some() && self.sst.is_some() {
            return Err(locate("sst").problem("both emsy and sst are given").help("give only one of them"));
        }
        Ok(())
    }
}
