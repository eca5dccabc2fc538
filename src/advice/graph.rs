//! One draw's history, reference points and projection on a graph, and the inputs that it takes.

use autodiff::{Array, Graph};

use super::projection::forecast_year::{DrawKey, ForecastYear, RecruitmentNoise};
use super::projection::interim_catch;
use super::projection::projector::{Fishing, ProjectedYear, Projector};
use super::reference_points::equilibrium::{BenchmarkConditions, Equilibrium};
use super::reference_points::relative_f::{Shares, all, by_fishing};
use super::reference_points::search::{ByRate, RATES, Search};
use super::rules::harvest_control_rule::HarvestControlRule;
use super::rules::inputs::RuleTerms;
use crate::model::{History, ObjectiveKind, ParameterMap, RecordedModel, State, YearResult, smooth_ceiling};
use crate::stock::{Anchor, CatchBasis, CatchUnits, Constant, Emsy, ProjectedRate, ReferenceRate, Rule, Stock, Year};

/// Turns a draw into the inputs of a [`AdviceGraph`]: its coordinates, its reference rates and its random numbers.
#[derive(Clone)]
pub(super) struct Inputs {
    pub search: Search,
    pub shocks: RecruitmentNoise,
}

impl Inputs {
    pub fn fill(&mut self, inputs: &mut [f64], position: &[f64], key: Option<DrawKey>) -> ByRate<f64> {
        let (coordinates, rest) = inputs.split_at_mut(position.len());
        let multipliers = self.search.multipliers(position);
        coordinates.copy_from_slice(position);
        rest[..RATES].copy_from_slice(&multipliers.0);
        self.shocks.fill(&mut rest[RATES..], key);
        multipliers
    }
}

pub(super) struct AdviceGraph<'g> {
    pub model: RecordedModel<'g>,
    pub history: History<'g>,
    pub multipliers: ByRate<Array<'g>>,
    pub setting: BenchmarkConditions<'g>,
    pub fishing: Fishing<'g>,
    pub futures: Vec<ForecastYear<'g>>,
    pub projection: Vec<ProjectedYear<'g>>,
}

impl<'g> AdviceGraph<'g> {
    pub fn new(
        stock: &'g Stock,
        graph: &'g Graph,
        coordinates: &ParameterMap,
        purpose: ObjectiveKind,
        shocks: &RecruitmentNoise,
    ) -> Self {
        let mut model = RecordedModel::new(stock, graph, coordinates, purpose);
        let history = History::new(&mut model);
        let (multipliers, settings) = (ByRate([(); RATES].map(|()| graph.input(1))), &stock.projection);
        let setting = BenchmarkConditions::new(&model, &history);
        let limit = multipliers.of(settings.limit_rate);
        let rate = match settings.rate {
            None => limit,
            Some(ProjectedRate::Given(rate)) => graph.scalar(rate),
            Some(ProjectedRate::Recent) => graph.total(&all(&by_fishing(&model, |fishery, season| {
                history.mean_apical_f(&settings.relative_f_years, fishery, season)
            }))),
        };
        let shares = Shares::new(&model, &history, &settings.relative_f_years, &settings.relative_f);
        let (futures, start) = shocks.record(&model, &history, interim_catch::end(&model, &history));
        let fishing = Fishing { shares, limit: capped(stock, limit), rate: capped(stock, rate), anchor: limit };
        let mut recording = Self { model, history, multipliers, setting, fishing, futures, projection: Vec::new() };
        recording.fishing.anchor =
            recording.anchor(settings.control_rule.as_ref().map_or(Anchor::Virgin, |rule| rule.anchor));
        let projector = Projector { model: &recording.model, history: &recording.history, fishing: &recording.fishing };
        recording.projection = projector.project(&recording.futures, start);
        recording
    }

    pub fn at(&self, rate: ReferenceRate) -> Equilibrium<'g> {
        self.setting.equilibrium(self.model.stock, self.multipliers.of(rate))
    }

    pub fn anchor(&self, anchor: Anchor) -> Array<'g> {
        match anchor {
            Anchor::Virgin => self.history.recruits.curve.unfished_spawners,
            Anchor::Unfished => self.setting.unfished(self.model.stock),
            Anchor::Msy => self.at(ReferenceRate::Msy).spawning_biomass,
        }
    }

    /// The place of a projected year.
    pub fn place(&self, year: Year) -> usize {
        (year - self.model.stock.calendar.last_year - 1) as usize
    }

    /// Each projected year's catch in weight at the projection's own rate, before any control rule or fixed catch.
    pub fn catches_at_projected_rate(&self) -> Vec<Array<'g>> {
        let basis = self.model.stock.projection.catch_basis;
        let removal = |fishery, season| self.fishing.shares.removal(self.fishing.rate, fishery, season);
        let years = self.futures.iter().zip(&self.projection);
        years
            .map(|(future, year)| {
                future.step(&self.model, year.planned, basis, removal).0.total_catch(CatchUnits::Biomass)
            })
            .collect()
    }

    fn mean(&self, first: Year, value: impl Fn(&YearResult<'g>) -> Array<'g>) -> Array<'g> {
        let calendar = &self.model.stock.calendar;
        let values: Vec<_> =
            (first.max(calendar.first_year)..=calendar.last_year).map(|year| value(self.history.year(year))).collect();
        self.model.graph.total(&values) / values.len() as f64
    }

    pub fn rule_terms(&self, policy: &HarvestControlRule) -> RuleTerms<'g> {
        let (stock, graph, calendar) = (self.model.stock, self.model.graph, &self.model.stock.calendar);
        let (msy, own_limit) = (self.at(ReferenceRate::Msy), policy.given(Constant::LimitSpr));
        let limit = match policy.rule {
            Rule::Tier1 => self.multipliers.of(ReferenceRate::Msy),
            _ => own_limit.map_or(self.multipliers.of(stock.projection.limit_rate), |_| self.multipliers.rule_limit()),
        };
        let target = policy.given(Constant::TargetSpr).map_or(limit, |_| self.multipliers.rule_target());
        // Tier 3 has no curve: its biomasses are those of mean recruitment, and that at the limit stands for BMSY.
        let (anchor, at_msy) = match policy.given(Constant::FirstRecruitYear) {
            Some(first) => {
                let unfished = self.setting.unfished_per_recruit(stock) * self.mean(first as Year, |year| year.spawned);
                (unfished * policy.constant(Constant::TargetSpr), unfished * policy.constant(Constant::LimitSpr))
            }
            None => (self.anchor(policy.anchor), msy.spawning_biomass),
        };
        let exploitation = policy.limited_rate(match policy.emsy {
            Some(Emsy::Given(rate)) => graph.scalar(rate),
            Some(Emsy::Own) => msy.age1_exploitation,
            None => msy.fishable_exploitation,
        });
        let last = self.history.year(calendar.last_year);
        let fishing_status = match policy.emsy {
            Some(_) => last.total_catch(CatchUnits::Biomass) / last.biomass_from(1) / exploitation,
            None => (1.0 - last.spr(stock)) / (1.0 - self.setting.equilibrium(stock, limit).spr),
        };
        let years = policy.given(Constant::MeanYears).unwrap_or(1.0).min(calendar.years().count() as f64) as Year;
        RuleTerms {
            limit: capped(stock, limit),
            target: capped(stock, target),
            anchor,
            exploitation,
            mean_biomass: self.mean(calendar.last_year + 1 - years, |year| year.biomass_from(1)),
            natural_mortality: self.model.last_natural_mortality(),
            biomass_status: self.biomass_status(policy, at_msy),
            fishing_status,
        }
    }

    /// In the first projected year.
    fn biomass_status(&self, policy: &HarvestControlRule, at_msy: Array<'g>) -> Array<'g> {
        let now = &self.projection[0].outcome;
        let (threshold, level) = policy.overfished_below();
        match threshold {
            Constant::OverfishedDepletion => now.spawning_biomass / (level * self.anchor(Anchor::Virgin)),
            Constant::OverfishedMsyShare => now.spawning_biomass / (level * at_msy),
            _ => now.biomass_from(1) / level,
        }
    }
}

/// What a rule works from in one year, which starts at `state`.
pub(super) fn basis<'g>(
    model: &RecordedModel<'g>,
    policy: &HarvestControlRule,
    (fishing, terms): (&Fishing<'g>, &RuleTerms<'g>),
    future: &ForecastYear<'g>,
    state: State<'g>,
    recruits: CatchBasis,
) -> Array<'g> {
    let fish = |multiplier| {
        future.step(model, state, recruits, |fishery, season| fishing.shares.removal(multiplier, fishery, season)).0
    };
    // With no control rule the model plans nothing that could hold the ABC down.
    let (multiplier, buffer) = match model.stock.projection.control_rule {
        Some(_) => fishing.controlled(model.stock, future.year, &fish(fishing.rate)),
        None => (fishing.limit, 1.0),
    };
    let planned = fish(multiplier).total_catch(CatchUnits::Biomass) * buffer;
    model.graph.concat(&policy.basis(model.stock, terms, &fishing.shares, planned, fish).values())
}

fn capped<'g>(stock: &Stock, multiplier: Array<'g>) -> Array<'g> {
    smooth_ceiling(multiplier, stock.fishing.max_rate, stock.fishing.max_rate)
}
