//! The keys of fleets, their fishing mortality and their discards.

use super::key::*;
use super::setting::{Ages, Setting};
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::{DEFAULT_CATCH_LOG_SE, Word};
use crate::stock::{
    CatchUnits, Dimensions, Fishing, FishingEquation, FishingMeasure, InputError, LikelihoodWeight, ObservationFilter,
    RatePenalty, ReferenceRate, Timing, Year, Years,
};

#[derive(Clone, Copy, PartialEq)]
pub enum FleetType {
    Fishery,
    Bycatch,
    Predator,
    Survey,
}

impl Word for FleetType {
    const WORDS: &[(&str, Self)] = &[
        ("fishery", Self::Fishery),
        ("bycatch", Self::Bycatch),
        ("predator", Self::Predator),
        ("survey", Self::Survey),
    ];
}

impl FleetType {
    pub fn default_timing(self) -> Timing {
        match self {
            Self::Fishery | Self::Bycatch | Self::Predator => Timing::Season,
            Self::Survey => Timing::Month,
        }
    }
}

keys! {
    mod fleet at "fleets.FLEET.", fields of ObservationFilter {
        /// `"fishery"`, `"survey"`, [`"bycatch"` or `"predator"`](bycatch-and-predators.md)
        TYPE: Required<FleetType> = required("type");
        /// The name or the number of the [area](areas.md) in which it fishes or observes
        #[default = "the only one"]
        AREA: &str = "area";
        /// Whether the fleet's observations see the whole season, or the fish alive in their month
        #[default = "`\"season\"` for a fishery or a predator, `\"month\"` for a survey"]
        TIMING: Dependent<Timing> = dependent("timing");
        /// `[first, last]`: the ages that its index, compositions, catch and discards count. A fishery then needs
        /// `f_walk` or `f_mean`
        #[default = "all"]
        AGES: Optional<Ages> = optional("ages") => ages;
        /// Added to each observation's month, at the mortality of that month's season. The sum may lie outside the year
        MONTH_SHIFT: Defaulted<f64> = defaulted("month_shift", || 0.0) => month_shift;
        /// Whether its compositions are shares of weight
        COMPOSITIONS_IN_WEIGHT: Defaulted<bool> =
            defaulted("compositions_in_weight", || false) => compositions_in_weight;
    }
}

keys! {
    mod fishery at "fleets.FLEET." {
        /// Or `"numbers"`
        CATCH_UNITS: Defaulted<CatchUnits> = defaulted("catch_units", || CatchUnits::Biomass).always_written();
        /// Multiplies the likelihood of a fishery's catches
        CATCH_WEIGHT: Defaulted<LikelihoodWeight> = defaulted("catch_weight", || LikelihoodWeight::of(1.0));
        /// Multiplies the likelihood of a fishery's equilibrium catch
        EQUILIBRIUM_CATCH_WEIGHT: Defaulted<LikelihoodWeight> =
            defaulted("equilibrium_catch_weight", || LikelihoodWeight::of(1.0));
    }
}

keys! {
    mod bycatch at "fleets.FLEET." {
        /// Whether the fish that a bycatch fleet kills count in MSY, F0.1, the OFL, the ABC and the projected catch
        IN_YIELD: Defaulted<bool> = defaulted("in_yield", || true).always_written();
        /// A bycatch fleet's F in every season of the reference points and the projection
        #[default = "a share of the total F"]
        FUTURE_F: Optional<f64> = optional("future_f");
        /// `[first, last]`: the years whose mean F it has there, in place of `future_f`
        FUTURE_F_YEARS: Optional<Years> = optional("future_f_years");
    }
}

keys! {
    mod predation at "predation.FLEET." {
        /// Parameter: multiplies a predator's mortality in one season. Give every season, or none
        #[default = "1"]
        #[each = "SEASON"]
        SEASONS: &str = "seasons";
    }
}

keys! {
    mod initial_f at "initial_f.FLEET.SEASON." {
        /// The catch that the initial fishing mortality is fitted to
        EQUILIBRIUM_CATCH: Optional<f64> = optional("equilibrium_catch");
        /// The standard error of the logarithm of the equilibrium catch
        LOG_SE: Defaulted<f64> = defaulted("log_se", || DEFAULT_CATCH_LOG_SE).always_written();
    }
}

keys! {
    mod f_walk at "f_walk.FLEET." {
        /// Parameter: fishing mortality in the first year. With a walk, F is not solved from the catch, and a catch of
        /// 0 is fitted like any other
        FIRST: &str = "first";
        /// Series: each year's change in ln F. Its only penalty is its `prior`
        STEPS: &str = "steps";
    }
}

keys! {
    mod f_mean at "f_mean.FLEET." {
        /// Parameter: median fishing mortality, in place of a walk
        MEDIAN: &str = "median";
        /// Series: the departures of ln F from the log of the median
        DEVIATIONS: &str = "deviations";
        /// The SD of those departures
        SD: Required<f64> = required("sd");
    }
}

keys! {
    mod discards at "discards.FLEET." {
        /// The share of released fish that dies. The fleet's catches are then its landings, from which F may be solved
        MORTALITY: Required<f64> = required("mortality");
        /// Multiplies the likelihood of the total discards
        WEIGHT: Defaulted<LikelihoodWeight> = defaulted("weight", || LikelihoodWeight::of(1.0));
    }
}

keys! {
    mod fishing at "" {
        /// Or `"mid_season"`: a rate is then the share of fully selected fish that is taken
        EQUATION: Defaulted<FishingEquation> = defaulted("equation", || FishingEquation::Continuous);
        /// The smooth ceiling on each fleet's rate
        #[default = "4, or 0.95 at mid-season"]
        MAX_RATE: Dependent<f64> = dependent("max_rate");
        /// How many times the first estimate of fishing mortality from catch is refined
        REFINEMENTS: Defaulted<usize> = defaulted("refinements", || 6).read_by(refinements).always_written();
        /// How fishing is reported. Or `"numbers_exploitation"`, `"apical_sum"`, or F over `ages` as a `"mean"` or a
        /// `"weighted_mean"` by numbers. `"mean_rate_by_numbers"` and `"mean_rate_by_biomass"` weight F over `ages` at
        /// the start of the year
        MEASURE: Defaulted<FishingMeasure> =
            defaulted("measure", || FishingMeasure::BiomassExploitation).always_written();
        /// Divides the measure by its value at `"spr"`, `"msy"`, `"biomass_target"` or `"spr_40"`
        RELATIVE_TO: Optional<ReferenceRate> = optional("relative_to");
        /// `[first, last]`, below the plus age
        #[default = "half the plus age"]
        AGES: Dependent<Ages> = dependent("ages");
        /// A weak pull on one year's mean F
        BALLPARK: Optional<(Year, f64)> = optional("ballpark");
        /// A cost on walking F past a level, such as `{ above = 5, weight = 1000 }`
        PENALTY: Optional<RatePenalty> = optional("penalty");
        /// The weight, or a list by phase, of a pull of mean F towards mean M. `[10, 1, 0]` steadies the start of a fit
        PULL: Defaulted<LikelihoodWeight> = defaulted("pull", || LikelihoodWeight::of(0.0));
        /// Whether the initial equilibrium is under the first year's F, in place of `initial_f`. That year needs `f` or
        /// `f_walk`
        INITIAL_AS_FIRST_YEAR: Defaulted<bool> = defaulted("initial_as_first_year", || false);
        /// Whether selectivity and retention by length act only on observations, and not on the catch. SS3 does so
        /// with tables of weight
        CATCH_BY_AGE_ONLY: Defaulted<bool> = defaulted("catch_by_age_only", || false);
        /// Whether a catch that is selected by length leaves out retention by age, as in SS3
        CATCH_WITHOUT_AGE_RETENTION: Defaulted<bool> = defaulted("catch_without_age_retention", || false);
        /// Whether the yields at the SPR target, the biomass target and F0.1 count bycatch that has `in_yield = false`,
        /// as in SS3
        ALL_BYCATCH_AT_TARGETS: Defaulted<bool> = defaulted("all_bycatch_at_targets", || false);
        /// Whether a predator kills every platoon as it selects the middle one, as in SS3
        PREDATION_BY_MIDDLE_PLATOON: Defaulted<bool> = defaulted("predation_by_middle_platoon", || false);
        /// Whether a predator's predicted consumption sums the fish of every area, as in SS3
        CONSUMPTION_IN_ALL_AREAS: Defaulted<bool> = defaulted("consumption_in_all_areas", || false);
        /// A list of years in which every catch multiplier has its first year's value, as in SS3
        FIRST_YEAR_MULTIPLIERS: Defaulted<Vec<Year>> = defaulted("first_year_multipliers", Vec::new);
    }
}

fn refinements(node: &Node) -> Result<usize, InputError> {
    node.count_within(0, Fishing::MAX_REFINEMENTS as i32)
}

pub fn default_max_rate(equation: FishingEquation) -> f64 {
    match equation {
        FishingEquation::Continuous => 4.0,
        FishingEquation::MidSeason => 0.95,
    }
}

pub fn default_fishing_ages(dimensions: &Dimensions) -> Ages {
    let middle = dimensions.plus_age / 2;
    middle..=middle
}

keys! {
    mod ballpark at "ballpark." {
        /// The year whose mean F is pulled
        YEAR: Required<Year> = required("year");
        /// The F that it is pulled towards
        RATE: Required<f64> = required("rate");
    }
}

/// The year and the rate of a ballpark F.
impl Setting for (Year, f64) {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.keys(&ballpark::names())?;
        Ok((node.read(ballpark::YEAR)?, node.read(ballpark::RATE)?))
    }

    fn write(&self) -> Node {
        let (year, rate) = self;
        Node::table().put(ballpark::YEAR, year).put(ballpark::RATE, rate)
    }
}

keys! {
    mod rate_penalty at "penalty.", all of RatePenalty {
        /// The F at which the cost begins
        ABOVE: Required<f64> = required("above") => above;
        /// Multiplies the cost
        WEIGHT: Required<f64> = required("weight") => weight;
    }
}
