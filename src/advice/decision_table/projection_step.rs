//! One projected year as small programs, through which every draw can be taken from any state.
//!
//! A stream's catch may depend on all draws, so they go through the years together. Each draw's history is replayed
//! once, and hands over its state and its terms. Its conditions are handed over again in each year.

use autodiff::{Array, Graph, Program};
use rayon::prelude::*;

use crate::advice::graph::{AdviceGraph, basis};
use crate::advice::reference_points::search::first_root;
use crate::advice::rules::harvest_control_rule::HarvestControlRule;
use crate::advice::rules::inputs::RuleInputs;
use crate::model::{ObjectiveKind, ParameterMap, ParameterValues, RecordedModel};
use crate::stock::{Anchor, CatchBasis, CatchUnits, ReferenceRate, Year};

/// A catch is met to within this share.
const TOLERANCE: f64 = 1e-7;
const SECANT_STEPS: usize = 12;
/// Where the search for a catch's multiplier starts.
const FIRST_MULTIPLIER: f64 = 0.2;

/// What a draw is fished by in one year.
#[derive(Clone, Copy)]
pub enum Amount {
    Catch(f64),
    Rate(f64),
    Intensity(f64),
}

/// A draw's year.
#[derive(Clone, Copy, Debug)]
pub struct Taken {
    pub catch: f64,
    pub spawning_biomass: f64,
    pub depletion: f64,
    pub over_msy: f64,
    pub intensity: f64,
    /// Whether the ceiling on F cut a rate that was asked for.
    pub capped: bool,
}

/// To the last year's catch, with what a draw keeps through the years and its first state as outputs.
pub fn handover(recording: &AdviceGraph<'_>, policy: &HarvestControlRule) -> Program {
    let (graph, mut kept) = (recording.model.graph, Vec::new());
    let mut keep = |array| {
        kept.push(array);
        array
    };
    recording.fishing.map(&mut keep);
    recording.rule_terms(policy).map(&mut keep);
    kept.extend(levels(recording));
    let last = recording.history.year(recording.model.stock.calendar.last_year).total_catch(CatchUnits::Biomass);
    graph.compile(last, &[graph.concat(&kept), recording.projection[recording.place(policy.year)].actual.joined()])
}

/// Unfished spawning biomass, that at MSY, and the multiplier at which some fleet meets the ceiling on F.
fn levels<'g>(recording: &AdviceGraph<'g>) -> [Array<'g>; 3] {
    let most = recording.model.stock.fishing.max_rate / recording.fishing.shares.largest();
    [recording.anchor(Anchor::Virgin), recording.at(ReferenceRate::Msy).spawning_biomass, most]
}

/// Each program takes the multiplier, the state, what a draw keeps, and the year's conditions.
#[derive(Clone)]
struct Programs {
    basis: Program,
    catch: Program,
    intensity: Program,
    /// To the parts of a [`Taken`], and the next state.
    year: Program,
    inputs: Vec<f64>,
}

pub struct ProjectionStep<'a> {
    pub year: Year,
    programs: Programs,
    /// By draw.
    kept: &'a [Vec<f64>],
    conditions: Vec<Vec<f64>>,
}

impl<'a> ProjectionStep<'a> {
    /// `inputs` are each draw's, for the recording, and `kept` is what [`handover`] gave for them.
    pub fn new(
        recording: &AdviceGraph<'_>,
        policy: &HarvestControlRule,
        year: Year,
        inputs: &[Vec<f64>],
        kept: &'a [Vec<f64>],
    ) -> Self {
        let (stock, whole, small) = (recording.model.stock, recording.model.graph, Graph::new());
        let model = RecordedModel::new(
            stock,
            &small,
            &ParameterMap::held(stock, ParameterValues::start(stock)),
            ObjectiveKind::Mode,
        );
        let (multiplier, mut input) = (small.input(1), |array: Array<'_>| small.input(array.len()));
        let state = recording.history.end.map(&mut input);
        let (fishing, terms) = (recording.fishing.map(&mut input), recording.rule_terms(policy).map(&mut input));
        let [virgin, at_msy, _] = levels(recording).map(input);
        let mut handed_over = Vec::new();
        let future = recording.futures[recording.place(year)].map(&mut |array| {
            handed_over.push(array);
            input(array)
        });
        let recruits = CatchBasis::ActualRecruitment;
        let (outcome, next) =
            future.step(&model, state, recruits, |fishery, season| fishing.shares.removal(multiplier, fishery, season));
        let (catch, spawners) = (outcome.total_catch(CatchUnits::Biomass), outcome.spawning_biomass);
        let intensity = (1.0 - outcome.spr(stock)) / (1.0 - stock.reference.spr_target);
        let taken = small.concat(&[spawners, spawners / virgin, spawners / at_msy, intensity]);
        let year_program = small.compile(catch, &[taken, next.joined()]);
        let programs = Programs {
            basis: small
                .compile(small.scalar(0.0), &[basis(&model, policy, (&fishing, &terms), &future, state, recruits)]),
            catch: small.compile(catch, &[]),
            intensity: small.compile(intensity, &[]),
            inputs: vec![0.0; year_program.inputs()],
            year: year_program,
        };
        let program = whole.compile(whole.scalar(0.0), &[whole.concat(&handed_over)]);
        let conditions = inputs.par_iter().map_with(program, |program, inputs| {
            program.value(inputs);
            program.output(0).to_vec()
        });
        Self { year, programs, kept, conditions: conditions.collect() }
    }

    fn each<T: Send>(&self, states: &[Vec<f64>], work: impl Fn(&mut Programs, f64) -> T + Sync) -> Vec<T> {
        let draws = states.par_iter().zip(self.kept).zip(&self.conditions).with_min_len(256);
        let load = |programs: &mut Programs, ((state, kept), conditions): ((&Vec<f64>, &Vec<f64>), &Vec<f64>)| {
            programs.inputs.truncate(1);
            [state, kept, conditions].into_iter().for_each(|part| programs.inputs.extend_from_slice(part));
            work(programs, kept[kept.len() - 1])
        };
        draws.map_with(self.programs.clone(), load).collect()
    }

    pub fn bases(&self, states: &[Vec<f64>]) -> Vec<RuleInputs<f64>> {
        self.each(states, |programs, _| {
            programs.basis.value(&programs.inputs);
            RuleInputs::from_fn(|place| programs.basis.output(0)[place])
        })
    }

    /// Each draw's year, and its next state. No fleet's rate passes the ceiling on F.
    pub fn take(&self, states: &[Vec<f64>], amount: Amount) -> (Vec<Taken>, Vec<Vec<f64>>) {
        let years = self.each(states, |Programs { catch, intensity, year, inputs, .. }, most| {
            let mut at = |program: &mut Program, multiplier: f64| {
                inputs[0] = multiplier;
                program.value(inputs)
            };
            let multiplier = match amount {
                Amount::Rate(rate) => rate.min(most),
                Amount::Catch(wanted) => multiplier_for(wanted, most, |multiplier| at(catch, multiplier)),
                Amount::Intensity(wanted) => multiplier_for(wanted, most, |multiplier| at(intensity, multiplier)),
            };
            let catch = at(year, multiplier);
            let [spawning_biomass, depletion, over_msy, intensity] = std::array::from_fn(|place| year.output(0)[place]);
            let capped = matches!(amount, Amount::Rate(rate) if rate > most);
            (Taken { catch, spawning_biomass, depletion, over_msy, intensity, capped }, year.output(1).to_vec())
        });
        years.into_iter().unzip()
    }
}

/// Where something that rises from 0 and levels off reaches `wanted`, or else `most`. Its reciprocal is nearly a line
/// in that of the multiplier, so the secant method on those takes few steps.
fn multiplier_for(wanted: f64, most: f64, mut value: impl FnMut(f64) -> f64) -> f64 {
    if wanted <= 0.0 {
        return 0.0;
    }
    let (mut multiplier, mut before) = (FIRST_MULTIPLIER.min(most), (0.0, 0.0));
    for _ in 0..SECANT_STEPS {
        let found = value(multiplier);
        if (found / wanted - 1.0).abs() < TOLERANCE || (multiplier == most && found < wanted) {
            return multiplier;
        }
        let here = (1.0 / multiplier, 1.0 / found);
        let next = here.0 + (1.0 / wanted - here.1) * (here.0 - before.0) / (here.1 - before.1);
        (multiplier, before) = (if next > 1.0 / most { 1.0 / next } else { most }, here);
    }
    first_root(most, |multiplier| value(multiplier) / wanted - 1.0)
}
