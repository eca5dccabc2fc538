//! One projected year as small programs, through which every draw can be taken from any state.
//!
//! A stream's catch may depend on all draws, so the draws go through the years together. Each draw's history is
//! replayed once, and gives its first state and its [`DrawTerms`]. Its conditions are found again for each year.

use autodiff::{Array, Graph, Program};
use rayon::prelude::*;

use super::draw_history::{DrawHistory, DrawTerms};
use super::year_conditions::YearConditions;
use crate::advice::HarvestControlRule;
use crate::advice::graph::AdviceGraph;
use crate::advice::recorded::Recorded;
use crate::advice::reference_points::root::first_root;
use crate::advice::rules::inputs::RuleYear;
use crate::model::{ObjectiveKind, ParameterMap, ParameterValues, RecordedModel, Step, YearStart};
use crate::stock::{CatchBasis, CatchUnits, RuleInputs, Year};

/// A catch is met to within this share.
const TOLERANCE: f64 = 1e-7;
const SECANT_STEPS: usize = 12;
/// Where the search for a catch's total F starts.
const FIRST_TOTAL_F: f64 = 0.2;
/// A thread takes at least this many draws, since it first copies the programs.
const DRAWS_PER_THREAD: usize = 256;

/// The arrays of a draw's [`State`](crate::model::State), end to end. Under density dependence, those of the
/// [`YearStart`] of each year of its stream follow.
pub type DrawState = Vec<f64>;

/// What a draw is fished by in one year.
#[derive(Clone, Copy)]
pub enum Amount {
    /// In weight.
    Catch(f64),
    /// F on fully selected ages, summed over fleets and seasons.
    Rate(f64),
    /// `(1 - SPR) / (1 - the SPR target)`.
    Intensity(f64),
}

/// One draw's year.
#[derive(Clone, Copy, Debug)]
pub struct DrawYear {
    pub catch: f64,
    pub spawning_biomass: f64,
    pub depletion: f64,
    /// Spawning biomass over that at MSY.
    pub over_msy: f64,
    pub intensity: f64,
    /// Whether the ceiling on F cut a rate that was asked for.
    pub capped: bool,
}

/// Each program takes the total F, the state, the draw's terms and the year's conditions, in that order.
#[derive(Clone)]
struct Programs {
    rule_inputs: Program,
    catch: Program,
    intensity: Program,
    /// Gives the catch, with the other parts of a [`DrawYear`] and the next state as outputs. Under density dependence,
    /// the next year's start is a third.
    year: Program,
    inputs: Vec<f64>,
    /// How many numbers a state has, without the starts that it carries.
    state_size: usize,
    /// The starts that the loaded draw carries.
    starts: Vec<f64>,
}

impl Programs {
    fn new(advice: &AdviceGraph<'_>, rule: &HarvestControlRule, year: Year) -> Self {
        let stock = advice.model.stock;
        let graph = Graph::new();
        let parameter_map = ParameterMap::held(stock, ParameterValues::start(stock));
        let model = RecordedModel::new(stock, &graph, &parameter_map, ObjectiveKind::Mode);
        let total_f = graph.input(1);
        let start = advice.history.end.as_inputs_of(&graph);
        let terms = DrawTerms::new(advice, rule).as_inputs_of(&graph);
        let year = advice.forecast_years[advice.place(year)].as_inputs_of(&graph);

        let basis = CatchBasis::ActualRecruitment;
        let Step { result, next } = year.step_at(&model, start, basis, &terms.fishing.relative_f, total_f);
        let catch = result.total_catch(CatchUnits::Biomass);
        let spawners = result.spawning_biomass;
        let intensity = (1.0 - result.spr(stock)) / (1.0 - stock.reference.spr_target);
        let status: [Array; 4] =
            [spawners, spawners / terms.virgin_spawners, spawners / terms.spawners_at_msy, intensity];
        let mut outputs = vec![graph.concat(&status), next.joined()];
        if advice.history.density_dependent.is_some() {
            outputs.push(graph.concat(&YearStart::after(&result, next).arrays()));
        }
        let year_program = graph.compile(catch, &outputs);
        let rule_year =
            RuleYear { model: &model, rule, fishing: &terms.fishing, terms: &terms.rule, year: &year, start, basis };
        Self {
            rule_inputs: graph.compile(graph.scalar(0.0), &[rule_year.inputs()]),
            catch: graph.compile(catch, &[]),
            intensity: graph.compile(intensity, &[]),
            inputs: vec![0.0; year_program.inputs()],
            year: year_program,
            state_size: start.joined().len(),
            starts: Vec::new(),
        }
    }

    /// Sets every input but the total F.
    fn load(&mut self, state: &[f64], terms: &[f64], conditions: &[f64]) {
        let (state, starts) = state.split_at(self.state_size);
        starts.clone_into(&mut self.starts);
        self.inputs.truncate(1);
        self.inputs.extend_from_slice(state);
        self.inputs.extend_from_slice(terms);
        self.inputs.extend_from_slice(conditions);
    }

    fn rule_inputs(&mut self) -> RuleInputs<f64> {
        self.rule_inputs.value(&self.inputs);
        RuleInputs::from_fn(|place| self.rule_inputs.output(0)[place])
    }

    fn fish(&mut self, amount: Amount, highest_f: f64) -> (DrawYear, DrawState) {
        let mut value_at = |program: &mut Program, total_f: f64| {
            self.inputs[0] = total_f;
            program.value(&self.inputs)
        };
        let total_f = match amount {
            Amount::Rate(rate) => rate.min(highest_f),
            Amount::Catch(wanted) => total_f_for(wanted, highest_f, |total_f| value_at(&mut self.catch, total_f)),
            Amount::Intensity(wanted) => {
                total_f_for(wanted, highest_f, |total_f| value_at(&mut self.intensity, total_f))
            }
        };
        let catch = value_at(&mut self.year, total_f);
        let status = self.year.output(0);
        let year = DrawYear {
            catch,
            spawning_biomass: status[0],
            depletion: status[1],
            over_msy: status[2],
            intensity: status[3],
            capped: matches!(amount, Amount::Rate(rate) if rate > highest_f),
        };
        let next_start = if self.starts.is_empty() { &[] } else { self.year.output(2) };
        (year, [self.year.output(1), &self.starts, next_start].concat())
    }
}

pub struct ProjectionStep<'a> {
    pub year: Year,
    programs: Programs,
    histories: &'a [DrawHistory],
    conditions: YearConditions,
}

impl<'a> ProjectionStep<'a> {
    pub fn new(
        advice: &AdviceGraph<'_>,
        rule: &HarvestControlRule,
        year: Year,
        histories: &'a [DrawHistory],
        conditions: YearConditions,
    ) -> Self {
        Self { year, programs: Programs::new(advice, rule, year), histories, conditions }
    }

    /// What the harvest rule takes from each draw.
    pub fn rule_inputs(&self, states: &[DrawState]) -> Vec<RuleInputs<f64>> {
        self.for_each_draw(states, |programs, _| programs.rule_inputs())
    }

    /// Each draw's year, and its next state. No fleet's rate passes the ceiling on F.
    pub fn fish(&self, states: &[DrawState], amount: Amount) -> (Vec<DrawYear>, Vec<DrawState>) {
        self.for_each_draw(states, |programs, history| programs.fish(amount, history.highest_f)).into_iter().unzip()
    }

    fn for_each_draw<T: Send>(
        &self,
        states: &[DrawState],
        work: impl Fn(&mut Programs, &DrawHistory) -> T + Sync,
    ) -> Vec<T> {
        let Self { histories, conditions, .. } = self;
        let draws = (0..states.len()).into_par_iter().with_min_len(DRAWS_PER_THREAD);
        let results = draws.map_with((self.programs.clone(), conditions.finder()), |(programs, finder), draw| {
            let history = &histories[draw];
            let starts = &states[draw][programs.state_size..];
            programs.load(&states[draw], &history.terms, finder.of(draw, history, starts));
            work(programs, history)
        });
        results.collect()
    }
}

/// The total F at which a catch or a fishing intensity reaches `wanted`, or else `highest_f`.
///
/// Either rises from 0 and levels off, so its reciprocal is nearly a line in `1 / F`, and the secant method on those
/// takes few steps.
fn total_f_for(wanted: f64, highest_f: f64, mut value: impl FnMut(f64) -> f64) -> f64 {
    if wanted <= 0.0 {
        return 0.0;
    }
    let mut total_f = FIRST_TOTAL_F.min(highest_f);
    let mut previous_inverse_f = 0.0;
    let mut previous_inverse_value = 0.0;
    for _ in 0..SECANT_STEPS {
        let found = value(total_f);
        if (found / wanted - 1.0).abs() < TOLERANCE || (total_f == highest_f && found < wanted) {
            return total_f;
        }
        let inverse_f = 1.0 / total_f;
        let inverse_value = 1.0 / found;
        let next_inverse_f = inverse_f
            + (1.0 / wanted - inverse_value) * (inverse_f - previous_inverse_f)
                / (inverse_value - previous_inverse_value);
        total_f = if next_inverse_f > 1.0 / highest_f { 1.0 / next_inverse_f } else { highest_f };
        previous_inverse_f = inverse_f;
        previous_inverse_value = inverse_value;
    }
    first_root(highest_f, |total_f| value(total_f) / wanted - 1.0)
}
