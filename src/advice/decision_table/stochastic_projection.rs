//! All draws through the coming years, under each stream of catches.

use autodiff::Graph;
use chains::quantile;
use rayon::prelude::*;

use super::catch_stream::{CatchStream, Course};
use super::projection_step::{Amount, ProjectionStep, Taken, handover};
use super::rows::{DecisionRow, StreamYear, rows};
use crate::advice::graph::{AdviceGraph, Inputs};
use crate::advice::projection::forecast_year::{DrawKey, RecruitmentNoise};
use crate::advice::reference_points::search::{Search, first_root};
use crate::advice::rules::harvest_control_rule::HarvestControlRule;
use crate::advice::rules::inputs::RuleInputs;
use crate::advice::specification::annual::Specification;
use crate::model::{ObjectiveKind, ParameterMap};
use crate::stock::{FutureRecruits, Stock, Year};

/// A position, with its key unless it is the mode.
pub type Draw = (Vec<f64>, Option<DrawKey>);

/// One year under the rule, when the catches that it allowed before have been taken.
pub struct YearlyAdvice {
    pub specification: Specification,
    bases: Vec<RuleInputs<f64>>,
}

impl YearlyAdvice {
    pub fn new(specification: Specification, bases: Vec<RuleInputs<f64>>) -> Self {
        Self { specification, bases }
    }

    /// The draws of the OFL or, at the mode, quantiles of its lognormal.
    pub fn ofls(&self) -> Vec<f64> {
        match &self.bases[..] {
            [mode] => crate::advice::lognormal_quantiles(mode.ofl, self.specification.model_sigma),
            draws => draws.iter().map(|draw| draw.ofl).collect(),
        }
    }

    /// The same year and stock under another category or P*.
    pub fn under(&self, policy: &HarvestControlRule, category: u8, pstar: f64) -> Specification {
        let Specification { year, centre, spread, .. } = self.specification;
        HarvestControlRule { category, pstar, ..policy.clone() }.specify(year, &[centre], spread)
    }
}

pub struct StochasticProjection<'a> {
    pub stock: &'a Stock,
    pub coordinates: &'a ParameterMap,
    pub purpose: ObjectiveKind,
    pub policy: &'a HarvestControlRule,
    /// That of the first management year.
    pub first: &'a Specification,
    pub draws: &'a [Draw],
}

/// One stream so far.
struct Progress<'a> {
    course: &'a Course,
    states: Vec<Vec<f64>>,
    years: Vec<StreamYear>,
}

/// What a stream sets in one year.
#[derive(Clone, Copy)]
enum Fishing {
    /// The catch from the share of the stock that the rule manages.
    Managed(f64),
    /// All fishing of the stock.
    Whole(Amount),
}

fn median_catch(draws: &[Taken]) -> f64 {
    quantile(&draws.iter().map(|draw| draw.catch).collect::<Vec<_>>(), 0.5)
}

impl StochasticProjection<'_> {
    /// The rule's advice for `years` years, and the table of `streams`, which needs a projection one year longer.
    /// `ranks` orders the draws into states of nature.
    pub fn run(&self, years: usize, streams: &[CatchStream], ranks: &[f64]) -> (Vec<YearlyAdvice>, Vec<DecisionRow>) {
        let (stock, policy, graph) = (self.stock, self.policy, Graph::new());
        let shocks =
            RecruitmentNoise::new(stock, stock.projection.recruitment.clone().unwrap_or(FutureRecruits::Curve));
        let recording = AdviceGraph::new(stock, &graph, self.coordinates, self.purpose, &shocks);
        let (source, program) = (
            Inputs { search: Search::new(stock, self.coordinates, self.purpose, policy), shocks },
            handover(&recording, policy),
        );
        let handed =
            self.draws.par_iter().with_min_len(64).map_with((source, program), |(source, program), (position, key)| {
                let mut inputs = vec![0.0; program.inputs()];
                source.fill(&mut inputs, position, *key);
                let last_catch = program.value(&inputs);
                ((inputs, last_catch), (program.output(0).to_vec(), program.output(1).to_vec()))
            });
        let ((inputs, last_catches), (kept, states)): ((Vec<_>, Vec<_>), (Vec<_>, Vec<_>)) = handed.collect();
        let stage = |year: Year| ProjectionStep::new(&recording, policy, year, &inputs, &kept);
        let rule = CatchStream::rule().course;
        let mut courses: Vec<&Course> = streams.iter().map(|stream| &stream.course).collect();
        let own = courses.iter().position(|&course| *course == rule).unwrap_or(courses.len());
        courses.extend((own == courses.len()).then_some(&rule));
        let mut all: Vec<_> =
            courses.into_iter().map(|course| Progress { course, states: states.clone(), years: Vec::new() }).collect();
        let mut advice = Vec::new();
        for step in 0..years + usize::from(!streams.is_empty()) {
            let now = stage(policy.year + step as Year);
            for (place, progress) in all.iter_mut().enumerate() {
                let bases = now.bases(&progress.states);
                let specification =
                    if step == 0 { self.first.clone() } else { policy.specify(now.year, &bases, self.first.spread) };
                let listed = |values: &[f64]| values[step.min(values.len() - 1)];
                let fishing = match progress.course {
                    Course::Catches(catches) => Fishing::Managed(listed(catches)),
                    Course::Rule(limit, factor) => Fishing::Managed(factor * limit.of(&specification.limits)),
                    Course::Stable if step == 0 => {
                        Fishing::Managed(self.stable(&now, &stage(now.year + 1), &progress.states))
                    }
                    Course::Stable => Fishing::Managed(specification.limits.allowed_catch),
                    Course::Rates(rates) => Fishing::Whole(Amount::Rate(listed(rates))),
                    Course::LastCatch => Fishing::Whole(Amount::Catch(quantile(&last_catches, 0.5))),
                    Course::Intensity(wanted) => {
                        let (taken, _) = now.take(&progress.states, Amount::Intensity(*wanted));
                        Fishing::Whole(Amount::Catch(median_catch(&taken)))
                    }
                };
                let amount = match fishing {
                    Fishing::Managed(catch) => Amount::Catch(policy.whole_catch(catch)),
                    Fishing::Whole(amount) => amount,
                };
                let taken;
                (taken, progress.states) = now.take(&progress.states, amount);
                let whole_catch = if let Amount::Catch(catch) = amount { catch } else { median_catch(&taken) };
                let catch =
                    if let Fishing::Managed(catch) = fishing { catch } else { policy.managed_catch(whole_catch) };
                let other_catch = policy.other_catch.map(|_| whole_catch - catch);
                let allowed =
                    bases.par_iter().map(|basis| policy.for_draw(&specification, basis).1.allowed_catch).collect();
                progress.years.push(StreamYear { year: now.year, amount, catch, other_catch, taken, allowed });
                advice.extend((place == own && step < years).then_some(YearlyAdvice { specification, bases }));
            }
        }
        (
            advice,
            streams
                .par_iter()
                .zip(&all)
                .flat_map_iter(|(stream, progress)| rows(policy, &stream.name, &progress.years, ranks))
                .collect(),
        )
    }

    /// The catch after which the rule allows the same again.
    fn stable(&self, first: &ProjectionStep, second: &ProjectionStep, states: &[Vec<f64>]) -> f64 {
        let next = |catch: f64| {
            let bases = second.bases(&first.take(states, Amount::Catch(self.policy.whole_catch(catch))).1);
            self.policy.specify(second.year, &bases, self.first.spread).limits.allowed_catch
        };
        let most = next(0.0);
        if most > 0.0 { most * first_root(1.0, |share| share - next(share * most) / most) } else { 0.0 }
    }
}
