//! The reference points and the projection that a stock asks for.

use std::collections::BTreeMap;

use crate::stock::{CatchUnits, Economics, Origin, ParameterId, Year, Years};

/// Fishing mortality in proportion, for each season, by the place of the fleet.
pub type RelativeF = BTreeMap<usize, Vec<f64>>;

/// The targets of the reference points, and the years whose conditions they average.
#[derive(Clone, Debug, PartialEq)]
pub struct ReferenceSettings {
    /// Spawning biomass per recruit, as a share of its unfished value.
    pub spr_target: f64,
    /// Spawning biomass, as a share of its unfished value.
    pub biomass_target: f64,
    /// The unfished spawning biomass that the biomass target is a share of, if not the one of `curve_biology`.
    pub target_anchor: Option<Anchor>,
    /// The spawning biomass at which one more reference point is found.
    pub biomass_limit: Option<BiomassLevel>,
    /// The years whose natural mortality, weight and fecundity are averaged.
    pub biology_years: Years,
    /// The years whose shares of the recruits, by destination and sex, and whose movement are averaged.
    /// Without them, `biology_years`.
    pub distribution_years: Option<Years>,
    pub selectivity_years: Years,
    /// The years that give the shares of fishing mortality by fleet and season.
    pub relative_f_years: Years,
    /// Shares that are given. Unless they are empty, they replace the mean of `relative_f_years`.
    pub relative_f: RelativeF,
    /// The years over which the parameters of the stock-recruit curve are averaged.
    pub curve_years: Years,
    pub curve_biology: CurveBiology,
    /// The rate that is reported as that of MSY, if it is not searched for.
    pub msy_proxy: Option<ReferenceRate>,
    /// The total F that is reported as that of MSY, if it is neither searched for nor another reference rate.
    pub msy_rate: Option<f64>,
    /// With the biomass target or F0.1 as that target, the rate at MSY is found as in Stock Synthesis. Its search
    /// takes a fixed number of steps, also where F0.1 stands in for MSY, and never passes three times the target's rate.
    pub fixed_steps_beside: Option<ReferenceRate>,
    pub economics: Economics,
    /// Whether fishable biomass, at MSY and in projected years, is in the population's weights and not the fisheries'.
    pub fishable_in_population_weight: bool,
}

impl ReferenceSettings {
    /// The SPR target and the biomass target of a model that states none.
    pub const USUAL_TARGET: f64 = 0.4;

    /// Under the conditions of one year.
    pub fn as_in(year: Year) -> Self {
        Self {
            spr_target: Self::USUAL_TARGET,
            biomass_target: Self::USUAL_TARGET,
            biology_years: year..=year,
            distribution_years: None,
            selectivity_years: year..=year,
            relative_f_years: year..=year,
            relative_f: RelativeF::new(),
            curve_years: year..=year,
            curve_biology: CurveBiology::Reference,
            msy_proxy: None,
            msy_rate: None,
            fixed_steps_beside: None,
            economics: Economics::default(),
            target_anchor: None,
            biomass_limit: None,
            fishable_in_population_weight: false,
        }
    }
}

/// A spawning biomass, as a share of another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BiomassLevel {
    pub share: f64,
    pub anchor: Anchor,
}

/// Which unfished spawning biomass the stock-recruit curve passes through when reference points are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CurveBiology {
    /// The one with the first year's biology, as in the history. The biomass target is then a share of it too.
    FirstYear,
    /// The one with the biology of the reference points.
    Reference,
}

/// A fishing rate that the reference points define.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReferenceRate {
    Spr,
    Msy,
    BiomassTarget,
    /// Where yield per recruit rises a tenth as fast as it does with no fishing.
    F01,
    /// At an SPR of 40%, whatever the target: the limit of a model that has none of its own.
    Spr40,
    BiomassLimit,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Projection {
    /// How many years follow the history; at least 1.
    pub years: usize,
    /// The rate whose catch is the overfishing limit under the rule `forecast`.
    pub limit_rate: ReferenceRate,
    /// What the stock is fished at, before any control rule, if not at the limit rate.
    pub rate: Option<ProjectedRate>,
    /// The years whose selectivity is averaged. Without them, selectivity follows its parameters.
    pub selectivity_years: Option<Years>,
    pub relative_f_years: Years,
    /// Shares that are given. Unless they are empty, they replace the mean of `relative_f_years`.
    pub relative_f: RelativeF,
    /// The years whose natural mortality is averaged. Without them, it follows its parameters.
    pub mortality_years: Option<Years>,
    /// The years whose movement is averaged. Without them, it follows its parameters.
    pub movement_years: Option<Years>,
    /// The years whose shares of the recruits are averaged. Without them, the shares follow their parameters.
    pub distribution_years: Option<Years>,
    /// If absent, the model's own deviations; in a decision table, the curve.
    pub recruitment: Option<FutureRecruits>,
    pub fill: Option<Fill>,
    pub limits: CatchLimits,
    pub catch_error: Option<CatchError>,
    /// Without a control rule, the stock is fished at the limit rate.
    pub control_rule: Option<ControlRule>,
    /// The spawning biomass below which fishing stops, in a projection that has no control rule.
    pub closure: Option<BiomassLevel>,
    pub catch_basis: CatchBasis,
    pub fixed: Vec<FixedFishing>,
}

impl Projection {
    /// One year at the SPR target, with the selectivity and the fleets' shares of the last year.
    pub fn after(last_year: Year) -> Self {
        Self {
            years: 1,
            limit_rate: ReferenceRate::Spr,
            rate: None,
            selectivity_years: Some(last_year..=last_year),
            relative_f_years: last_year..=last_year,
            relative_f: RelativeF::new(),
            mortality_years: None,
            movement_years: None,
            distribution_years: None,
            recruitment: None,
            fill: None,
            limits: CatchLimits::none(last_year + 1),
            catch_error: None,
            control_rule: None,
            closure: None,
            catch_basis: CatchBasis::ActualRecruitment,
            fixed: Vec::new(),
        }
    }

    /// Whether the rate of fishing depends on spawning biomass.
    pub fn is_controlled(&self) -> bool {
        self.control_rule.is_some() || self.closure.is_some()
    }

    /// The spawning biomass that the levels of the control rule or of the closure are shares of.
    pub fn anchor(&self) -> Anchor {
        let of_rule = self.control_rule.as_ref().map(|control_rule| control_rule.anchor);
        of_rule.or(self.closure.map(|closure| closure.anchor)).unwrap_or(Anchor::Virgin)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum FutureRecruits {
    /// With the deviations that the model has, fixed or estimated, and no others.
    Model,
    /// From the curve, with process error drawn for each year that has no estimated deviation.
    Curve,
    /// Drawn from the recruits of these years of spawning.
    Recent(Years),
}

/// Fishing that is not yet known, taken to be the mean of recent years.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fill {
    /// The first year of the mean.
    pub since: Year,
    /// Whether the mean is of fishing mortality, and not of catch.
    pub by_rate: bool,
    /// The first unfinished season of the last year, counted from 0. Without one, only projected years are filled.
    pub from_season: Option<usize>,
}

/// What is done to each year's planned catches before they are taken.
#[derive(Clone, Debug, PartialEq)]
pub struct CatchLimits {
    /// What is held when a plan is carried out, and what the caps and shares are of.
    pub units: CatchUnits,
    /// Whether those catches are the retained fish alone, without the dead discards.
    pub retained: bool,
    /// The first year with caps and allocation.
    pub from: Year,
    /// The cap on each fleet's yearly catch, by the place of the fleet.
    pub fleet_caps: BTreeMap<usize, f64>,
    /// The cap on the yearly catch of all fleets in an area, by the place of the area.
    pub area_caps: BTreeMap<usize, f64>,
    pub total_cap: Option<f64>,
    /// Each allocated fleet's group, counted from 0.
    pub groups: BTreeMap<usize, usize>,
    /// The groups' shares of their summed catch, from each year on.
    pub allocation: BTreeMap<Year, Vec<f64>>,
}

impl CatchLimits {
    pub fn none(from: Year) -> Self {
        Self {
            units: CatchUnits::Biomass,
            retained: false,
            from,
            fleet_caps: BTreeMap::new(),
            area_caps: BTreeMap::new(),
            total_cap: None,
            groups: BTreeMap::new(),
            allocation: BTreeMap::new(),
        }
    }

    pub fn apply_in(&self, year: Year) -> bool {
        let has_caps = !self.fleet_caps.is_empty() || !self.area_caps.is_empty() || self.total_cap.is_some();
        year >= self.from && (has_caps || !self.groups.is_empty())
    }
}

/// The log ratio of each projected year's catch to its plan, which is normal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CatchError {
    pub sd: f64,
    /// Of shape [`ParameterShape::Years`](crate::stock::ParameterShape::Years).
    pub values: ParameterId,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ProjectedRate {
    /// The mean of the years that give the fleets their shares.
    Recent,
    /// Summed over fleets and seasons.
    Given(f64),
}

/// Cuts the limit rate when spawning biomass is low.
#[derive(Clone, Debug, PartialEq)]
pub struct ControlRule {
    pub ramp: Ramp,
    /// The share of the anchor at and above which the rate is not cut.
    pub upper: f64,
    /// The share of the anchor at which fishing stops.
    pub lower: f64,
    /// Multiplies the rate at any biomass.
    pub buffer: f64,
    /// Each replaces `buffer` from its year on.
    pub buffers: BTreeMap<Year, f64>,
    /// Whether the buffer multiplies the year's catches, fixed ones included, and not its rate.
    pub buffer_on_catch: bool,
    /// The share of the anchor below which fishing stops, whatever the ramp.
    pub closure: Option<f64>,
    pub anchor: Anchor,
}

impl ControlRule {
    pub fn buffer_in(&self, year: Year) -> f64 {
        self.buffers.range(..=year).next_back().map_or(self.buffer, |(_, &buffer)| buffer)
    }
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
    /// The recruits that the projected stock really has.
    ActualRecruitment,
}

/// Fishing in a projected season that is set in advance.
#[derive(Clone, Debug, PartialEq)]
pub struct FixedFishing {
    pub year: Year,
    /// Counted from 0.
    pub season: usize,
    /// The fleet's place among the stock's fleets.
    pub fleet: usize,
    pub amount: FixedAmount,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FixedAmount {
    /// All that the fleet kills, in its own units.
    Catch(f64),
    /// The retained fish, in the fleet's own units. Dead discards come on top.
    Retained(f64),
    /// Fishing mortality per year on a fully selected age.
    Rate(f64),
}
