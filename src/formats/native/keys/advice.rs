//! The keys of the reference points, the projection and management.

use std::collections::BTreeMap;

use super::key::*;
use super::setting::Setting;
use crate::formats::native::tree::Node;
use crate::stock::{
    Anchor, BiomassLevel, CatchBasis, CatchUnits, Constant, ControlRule, CurveBiology, Emsy, Fill, FutureRecruits,
    InputError, MAX_PROJECTED_YEARS, MAX_SEASONS, Management, Maximised, OtherCatch, ProjectedRate, Projection, Ramp,
    ReferenceRate, ReferenceSettings, Rule, SigmaRoute, Year, Years,
};

keys! {
    mod reference_points at "reference_points.", fields of ReferenceSettings {
        /// The range over which mortality, weight and fecundity are averaged
        #[default = "the last year"]
        BIOLOGY_YEARS: Dependent<Years> = dependent("biology_years");
        /// The range over which the [shares of the recruits](settlement.md#the-distribution-of-recruits) are averaged
        #[default = "`biology_years`"]
        DISTRIBUTION_YEARS: Optional<Years> = optional("distribution_years") => distribution_years;
        /// The range over which selectivity is averaged
        #[default = "the last year"]
        SELECTIVITY_YEARS: Dependent<Years> = dependent("selectivity_years");
        /// The range over which each fleet's and season's share of fishing is averaged
        #[default = "the last 5 years"]
        RELATIVE_F_YEARS: Dependent<Years> = dependent("relative_f_years");
        /// The range over which the stock-recruit curve's parameters are averaged
        #[default = "the last year"]
        CURVE_YEARS: Dependent<Years> = dependent("curve_years");
        /// Spawning biomass per recruit, as a share of its unfished value
        SPR_TARGET: Defaulted<f64> =
            defaulted("spr_target", || ReferenceSettings::USUAL_TARGET).always_written() => spr_target;
        /// Spawning biomass, as a share of its unfished value
        BIOMASS_TARGET: Defaulted<f64> =
            defaulted("biomass_target", || ReferenceSettings::USUAL_TARGET).always_written() => biomass_target;
        /// `"virgin"` or `"unfished"`: the spawning biomass that the biomass target is a share of
        #[default = "that of `curve_biology`"]
        TARGET_ANCHOR: Optional<Anchor> = optional("target_anchor") => target_anchor;
        /// A spawning biomass at which one more reference point is found
        BIOMASS_LIMIT: Optional<BiomassLevel> = optional("biomass_limit") => biomass_limit;
        /// The fleet's share of fishing, or a list by season, in place of `relative_f_years`
        #[default = "none"]
        #[each = "FLEET"]
        RELATIVE_F: &str = "relative_f";
        /// Whose unfished spawning biomass the stock-recruit curve passes through. Or `"reference"`
        CURVE_BIOLOGY: Defaulted<CurveBiology> =
            defaulted("curve_biology", || CurveBiology::FirstYear).always_written() => curve_biology;
        /// `"spr"`, `"biomass_target"` or `"f01"`: reported as MSY, in place of a search
        MSY_PROXY: Optional<ReferenceRate> = optional("msy_proxy") => msy_proxy;
        /// F summed over fleets and seasons: reported as MSY, in place of a search
        MSY_RATE: Optional<f64> = optional("msy_rate") => msy_rate;
        /// The target, `"biomass_target"` or `"f01"`, beside which MSY is searched for in SS3's fixed steps
        FIXED_STEPS_BESIDE: Optional<ReferenceRate> = optional("fixed_steps_beside") => fixed_steps_beside;
        /// What the search for MSY maximises. Or `"catch_with_all_bycatch"`, `"retained_catch"` or `"profit"`
        MAXIMISED: Defaulted<Maximised> = defaulted("maximised", Maximised::default) => economics.maximised;
        /// The value of a unit weight of the fleet's retained catch
        #[default = "0"]
        #[each = "FLEET"]
        PRICES: &str = "prices";
        /// The cost of a unit of the fleet's F in one season
        #[default = "0"]
        #[each = "FLEET"]
        COSTS: &str = "costs";
        /// Whether, at MSY, the fleet keeps its mean F of `relative_f_years`
        #[default = "`false`"]
        #[each = "FLEET"]
        HELD_AT_MSY: &str = "held_at_msy";
        /// Whether the fishable biomass of Tier 1, at MSY and in projected years, is in the population's weights and
        /// not the fisheries'
        FISHABLE_IN_POPULATION_WEIGHT: Defaulted<bool> =
            defaulted("fishable_in_population_weight", || false) => fishable_in_population_weight;
    }
}

keys! {
    mod biomass_level at "LEVEL.", all of BiomassLevel {
        /// In `reference_points.biomass_limit` or `projection.closure`: the level, as a share of its anchor
        SHARE: Required<f64> = required("share") => share;
        /// Unfished with the first year's biology. Or `"unfished"`, with that of the reference points, or `"msy"`
        ANCHOR: Defaulted<Anchor> = defaulted("anchor", || Anchor::Virgin).always_written() => anchor;
    }
}

keys! {
    mod projection at "projection.", fields of Projection {
        /// How many years follow the last
        YEARS: Defaulted<usize> = defaulted("years", || 1).read_by(projected_years).always_written() => years;
        /// The rate whose catch is the overfishing limit. Or `"msy"`, `"biomass_target"`, `"f01"`, `"spr_40"` or
        /// `"biomass_limit"`
        LIMIT_RATE: Defaulted<ReferenceRate> =
            defaulted("limit_rate", || ReferenceRate::Spr).always_written() => limit_rate;
        /// What the stock is fished at: `"recent"`, the mean of `relative_f_years`, or F summed over fleets and seasons
        #[default = "the limit rate"]
        RATE: Optional<ProjectedRate> = optional("rate") => rate;
        /// Cuts the rate at low spawning biomass
        CONTROL_RULE: Optional<ControlRule> = optional("control_rule") => control_rule;
        /// The spawning biomass below which fishing stops, where there is no control rule
        CLOSURE: Optional<BiomassLevel> = optional("closure") => closure;
        /// The recruits from which catches are set. Or `"expected_recruitment"`
        CATCH_BASIS: Defaulted<CatchBasis> =
            defaulted("catch_basis", || CatchBasis::ActualRecruitment).always_written() => catch_basis;
        /// 1 or 2: rates are found from catches by the secant method, and found again that many times
        SECANT_PASSES: Defaulted<usize> = defaulted("secant_passes", || 0).read_by(|count| count.count_within(0, 2));
        /// Whether the recruitment deviations of the projected years act only on the objective
        IDLE_DEVIATIONS: Defaulted<bool> = defaulted("idle_deviations", || false);
        /// Whether `catch_error` acts only on the objective
        IDLE_CATCH_ERROR: Defaulted<bool> = defaulted("idle_catch_error", || false);
        /// Takes fishing that is not yet known to be a recent mean
        FILL: Optional<Fill> = optional("fill") => fill;
        /// The range over which selectivity is averaged. `"none"` lets it follow its parameters
        #[default = "the last year"]
        SELECTIVITY_YEARS: Dependent<Option<Years>> = dependent("selectivity_years");
        /// The range over which each fleet's and season's share of fishing is averaged
        #[default = "the last 5 years"]
        RELATIVE_F_YEARS: Dependent<Years> = dependent("relative_f_years");
        /// The fleet's share of fishing, or a list by season, in place of `relative_f_years`
        #[default = "none"]
        #[each = "FLEET"]
        RELATIVE_F: &str = "relative_f";
        /// The range over which natural mortality is averaged. Without it, it follows its parameters
        MORTALITY_YEARS: Optional<Years> = optional("mortality_years") => mortality_years;
        /// The range over which movement is averaged. Without it, it follows its parameters
        MOVEMENT_YEARS: Optional<Years> = optional("movement_years") => movement_years;
        /// The range over which the [shares of the recruits](settlement.md#the-distribution-of-recruits) are averaged.
        /// Without it, they follow their parameters
        DISTRIBUTION_YEARS: Optional<Years> = optional("distribution_years") => distribution_years;
        /// `"model"`, `"curve"`, or a range of years to draw from
        #[default = "[see Advice](advice.md#the-projection)"]
        RECRUITMENT: Optional<FutureRecruits> = optional("recruitment") => recruitment;
        /// The units of the caps and shares. Or `"numbers"`
        CATCH_UNITS: Defaulted<CatchUnits> = defaulted("catch_units", || CatchUnits::Biomass) => limits.units;
        /// Whether the caps and shares are of the retained catch, and not of all that is killed
        RETAINED_CATCH: Defaulted<bool> = defaulted("retained_catch", || false) => limits.retained;
        /// The first year of caps and allocation
        #[default = "the first projected year"]
        LIMITS_FROM: Dependent<Year> = dependent("limits_from");
        /// The most that the fleet may catch in a year
        #[default = "none"]
        #[each = "FLEET"]
        CAPS: &str = "caps";
        /// The most that the fleets of the area may catch in a year
        #[default = "none"]
        #[each = "AREA"]
        AREA_CAPS: &str = "area_caps";
        /// The most that all fleets may catch in a year
        TOTAL_CAP: Optional<f64> = optional("total_cap") => limits.total_cap;
        /// The fleet's allocation group, from 1
        #[default = "none"]
        #[each = "FLEET"]
        GROUPS: &str = "groups";
        /// The groups' shares of their summed catch, from that year on
        #[each = "YEAR"]
        ALLOCATION: Defaulted<BTreeMap<Year, Vec<f64>>> =
            defaulted("allocation", BTreeMap::new).or_none() => limits.allocation;
        /// A series of parameters by projected year: the log of the catch over its plan
        #[default = "none"]
        CATCH_ERROR: &str = "catch_error";
    }
}

fn projected_years(node: &Node) -> Result<usize, InputError> {
    node.count_within(1, MAX_PROJECTED_YEARS as i32)
}

const RECENT: &str = "recent";

impl Setting for ProjectedRate {
    fn read(node: &Node) -> Result<Self, InputError> {
        Ok(node.number_or_word("a number", RECENT)?.map_or(Self::Recent, Self::Given))
    }

    fn write(&self) -> Node {
        match self {
            Self::Recent => RECENT.into(),
            Self::Given(rate) => rate.write(),
        }
    }
}

const FROM_MODEL: &str = "model";
const FROM_CURVE: &str = "curve";

impl Setting for FutureRecruits {
    fn read(node: &Node) -> Result<Self, InputError> {
        if node.text().is_err() {
            return node.years().map(Self::Recent);
        }
        Ok(if node.one_of(&[FROM_MODEL, FROM_CURVE])? == FROM_CURVE { Self::Curve } else { Self::Model })
    }

    fn write(&self) -> Node {
        match self {
            Self::Model => FROM_MODEL.into(),
            Self::Curve => FROM_CURVE.into(),
            Self::Recent(years) => years.write(),
        }
    }
}

keys! {
    mod catch_error at "projection.catch_error." {
        /// The SD of the log of the catch over its plan
        SD: Required<f64> = required("sd");
    }
}

keys! {
    mod fill at "projection.fill.", all of Fill {
        /// Fishing that is not yet known is the mean from this year on
        SINCE: Required<Year> = required("since") => since;
        /// What is averaged. Or `"rate"`
        MEAN: Defaulted<bool> =
            defaulted("mean", || false).read_by(read_by_rate).written_by(write_by_rate).always_written() => by_rate;
        /// The first unfinished season of the last year
        FROM_SEASON: Optional<usize> =
            optional("from_season").read_by(read_season).written_by(write_season) => from_season;
    }
}

const OF_CATCH: &str = "catch";
const OF_RATE: &str = "rate";

fn read_by_rate(node: &Node) -> Result<bool, InputError> {
    Ok(node.one_of(&[OF_CATCH, OF_RATE])? == OF_RATE)
}

fn write_by_rate(by_rate: &bool) -> Node {
    Node::from(if *by_rate { OF_RATE } else { OF_CATCH })
}

/// A file counts seasons from 1, and a stock from 0.
fn read_season(node: &Node) -> Result<usize, InputError> {
    Ok(node.count_within(1, MAX_SEASONS as i32)? - 1)
}

fn write_season(season: &usize) -> Node {
    (season + 1).write()
}

keys! {
    mod control_rule at "projection.control_rule.", all of ControlRule {
        /// What falls in a line between `upper` and `lower`. Or `"rate"`
        RAMP: Defaulted<Ramp> = defaulted("ramp", || Ramp::Catch).always_written() => ramp;
        /// The share of the anchor at which the cut begins
        UPPER: Required<f64> = required("upper") => upper;
        /// The share of the anchor at which fishing stops
        LOWER: Required<f64> = required("lower") => lower;
        /// Multiplies the rate at any biomass
        BUFFER: Defaulted<f64> = defaulted("buffer", || 1.0).always_written() => buffer;
        /// Stands in for `buffer` from that year on
        #[each = "YEAR"]
        BUFFERS: Defaulted<BTreeMap<Year, f64>> = defaulted("buffers", BTreeMap::new).or_none() => buffers;
        /// Whether the buffer multiplies the year's catches instead
        BUFFER_ON_CATCH: Defaulted<bool> = defaulted("buffer_on_catch", || false) => buffer_on_catch;
        /// The share of the anchor below which fishing stops, whatever the ramp
        CLOSURE: Optional<f64> = optional("closure") => closure;
        /// Unfished with the first year's biology. Or `"unfished"`, with that of the reference points, or `"msy"`
        ANCHOR: Defaulted<Anchor> = defaulted("anchor", || Anchor::Virgin).always_written() => anchor;
    }
}

keys! {
    mod management at "", fields of Management {
        /// One of the [harvest rules](harvest-rules.md)
        #[default = "`\"forecast\"`"]
        RULE: Optional<Rule> = optional("rule") => rule;
        /// The first management year
        #[default = "the first projected year with no fixed catch"]
        YEAR: Optional<Year> = optional("year") => year;
        /// 1, 2 or 3: sets the least sigma
        #[default = "1"]
        CATEGORY: Optional<u8> = optional("category") => category;
        /// The accepted probability of overfishing
        #[default = "0.45"]
        PSTAR: Optional<f64> = optional("pstar") => pstar;
        /// Stands in for both the category's sigma and the model's
        SIGMA: Optional<f64> = optional("sigma") => sigma;
        /// Or `"biomass"` or `"greater"`: [the model's sigma](advice.md#sigma-and-the-abc)
        #[default = "`\"ofl\"`"]
        SIGMA_ROUTE: Optional<SigmaRoute> = optional("sigma_route") => sigma_route;
        /// The exploitation rate at MSY, or `"own"` for the model's, under a rule that uses one
        #[default = "the rule's"]
        EMSY: Optional<Emsy> = optional("emsy") => emsy;
        /// The sea temperature from which a sardine rule finds `emsy`, in degrees Celsius
        SST: Optional<f64> = optional("sst") => sst;
        /// `"catch"` or `"rate"`: what falls in a line under the rule `"ramp"`
        #[default = "the rule's"]
        RAMP: Optional<Ramp> = optional("ramp") => ramp;
        /// `"virgin"`, `"unfished"` or `"msy"`: the spawning biomass that a rule's levels are shares of
        #[default = "the rule's"]
        ANCHOR: Optional<Anchor> = optional("anchor") => anchor;
        /// `"proportional"` or a yearly mass: the catch from
        /// [the rest of the stock](harvest-rules.md#the-rest-of-the-stock), under a rule that manages only a share
        OTHER_CATCH: Optional<OtherCatch> = optional("other_catch") => other_catch;
        /// Numbers that [the harvest rules](harvest-rules.md) take. `sigma_growth` is the share by which sigma grows
        /// each year, by default 0.52 M, and `max_sigma` is its cap
        #[default = "the rule's"]
        CONSTANTS: Listed = Listed(|| Constant::all().iter().map(|constant| constant.key()).collect());
    }
}

/// A stock's category.
impl Setting for u8 {
    fn read(node: &Node) -> Result<Self, InputError> {
        Ok(node.whole(1, 3)? as u8)
    }

    fn write(&self) -> Node {
        f64::from(*self).write()
    }
}

const MODEL_EMSY: &str = "own";

impl Setting for Emsy {
    fn read(node: &Node) -> Result<Self, InputError> {
        Ok(node.number_or_word("a number", MODEL_EMSY)?.map_or(Self::Own, Self::Given))
    }

    fn write(&self) -> Node {
        match self {
            Self::Own => MODEL_EMSY.into(),
            Self::Given(rate) => rate.write(),
        }
    }
}

const PROPORTIONAL: &str = "proportional";

impl Setting for OtherCatch {
    fn read(node: &Node) -> Result<Self, InputError> {
        Ok(node.number_or_word("a catch", PROPORTIONAL)?.map_or(Self::Proportional, Self::Given))
    }

    fn write(&self) -> Node {
        match self {
            Self::Proportional => PROPORTIONAL.into(),
            Self::Given(catch) => catch.write(),
        }
    }
}
