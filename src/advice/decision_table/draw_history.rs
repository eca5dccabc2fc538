//! What each draw's history hands to the coming years.

use autodiff::Array;
use rayon::prelude::*;

use super::projection_step::DrawState;
use crate::advice::graph::{AdviceGraph, fill_inputs};
use crate::advice::projection::projected_fishing::ProjectedFishing;
use crate::advice::projection::recruitment_noise::RecruitmentNoise;
use crate::advice::recorded::{Recorded, recorded_fields};
use crate::advice::rules::terms::RuleTerms;
use crate::advice::{DrawKey, HarvestControlRule, ReferenceRates};
use crate::stock::{Anchor, CatchUnits};

/// A thread takes at least this many draws, since it first copies the programs.
const DRAWS_PER_THREAD: usize = 64;

/// A position, with its key unless it is the mode.
pub type Draw = (Vec<f64>, Option<DrawKey>);

/// What a draw keeps through all of the coming years.
pub struct DrawTerms<'g> {
    pub fishing: ProjectedFishing<'g>,
    pub rule: RuleTerms<'g>,
    pub virgin_spawners: Array<'g>,
    pub spawners_at_msy: Array<'g>,
}

recorded_fields!(DrawTerms { fishing, rule, virgin_spawners, spawners_at_msy });

impl<'g> DrawTerms<'g> {
    pub fn new(advice: &AdviceGraph<'g>, rule: &HarvestControlRule) -> Self {
        Self {
            fishing: advice.fishing.clone(),
            rule: RuleTerms::new(advice, rule),
            virgin_spawners: advice.anchor(Anchor::Virgin),
            spawners_at_msy: advice.anchor(Anchor::Msy),
        }
    }
}

pub struct DrawHistory {
    /// The draw as the inputs of the [`AdviceGraph`].
    pub inputs: Vec<f64>,
    /// The arrays of the draw's [`DrawTerms`], end to end.
    pub terms: Vec<f64>,
    /// The state at the start of the first management year.
    pub first_state: DrawState,
    /// The catch in weight of the history's last year.
    pub last_catch: f64,
    /// The total F at which some fleet meets the ceiling on F.
    pub highest_f: f64,
}

/// Replays the history for each draw, with its `rates`.
pub fn replay(
    advice: &AdviceGraph<'_>,
    rule: &HarvestControlRule,
    noise: &RecruitmentNoise,
    draws: &[Draw],
    rates: &[ReferenceRates<f64>],
) -> Vec<DrawHistory> {
    let stock = advice.model.stock;
    let graph = advice.model.graph;
    let terms = graph.concat(&DrawTerms::new(advice, rule).arrays());
    let highest_f = stock.fishing.max_rate / advice.fishing.relative_f.largest_share().unwrap_or(graph.scalar(1.0));
    let last_catch = advice.history.year(stock.calendar.last_year).total_catch(CatchUnits::Biomass);
    let first_year = &advice.projection[advice.place(rule.year)];
    let carried = if advice.history.density_dependent.is_some() { first_year.start.arrays() } else { Vec::new() };
    let first_state = graph.concat(&[first_year.actual_start.arrays(), carried].concat());
    let program = graph.compile(last_catch, &[terms, first_state, highest_f]);

    let draws = draws.par_iter().zip(rates).with_min_len(DRAWS_PER_THREAD);
    let histories = draws.map_with(program, |program, ((position, key), rates)| {
        let mut inputs = vec![0.0; program.inputs()];
        fill_inputs(&mut inputs, position, rates, noise, *key);
        let last_catch = program.value(&inputs);
        DrawHistory {
            inputs,
            terms: program.output(0).to_vec(),
            first_state: program.output(1).to_vec(),
            last_catch,
            highest_f: program.output(2)[0],
        }
    });
    histories.collect()
}
