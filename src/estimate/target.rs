//! The posterior as the sampler sees it: a density on free coordinates, whitened at its own mode.

use std::collections::BTreeMap;

use autodiff::{Graph, Program};
use chains::{Density, Whitening};

use super::mode::{TOLERANCE, not_finite, through_phases};
use super::optimise::Search;
use crate::error::Error;
use crate::model::{Coordinates, History, Model, Objective, Purpose};
use crate::stock::{Parameter, ParameterId, Problem, Shape, Stock};

const ITERATIONS: usize = 2000;
/// A flat parameter is probed this far from the mode, and twice as far.
const PROBE_DISTANCE: f64 = 15.0;
/// The density has levelled off if its logarithm falls by less than this between the two probes.
const LEVEL_FALL: f64 = 0.1;

/// Holds an [`Objective::steering`] program.
#[derive(Clone)]
pub(super) struct LogPosterior(Program);

impl Density for LogPosterior {
    fn dimension(&self) -> usize {
        self.0.inputs()
    }

    fn log_density(&mut self, position: &[f64], gradient: &mut [f64]) -> f64 {
        let value = self.0.value_and_gradient(position, gradient) + self.0.output(0)[0];
        gradient.iter_mut().for_each(|slope| *slope = -*slope);
        -value
    }

    fn allows(&mut self, position: &[f64]) -> bool {
        self.0.value(position);
        self.0.output(1)[0] == 0.0
    }
}

/// A posterior that is ready to sample.
pub struct Target {
    pub purpose: Purpose,
    pub coordinates: Coordinates,
    pub(super) density: LogPosterior,
    pub(super) whitening: Whitening,
}

impl Target {
    /// The mode is that of the sampled density: under another bias adjustment, the fitted mode can be a crashed stock.
    pub fn new(stock: &Stock, purpose: Purpose) -> Result<Self, Error> {
        if stock.estimated_count() == 0 {
            return Err(Problem::new("every parameter is fixed, so there is nothing to sample").into());
        }
        let (mut coordinates, start) = Coordinates::for_sampling(stock, &through_phases(stock, purpose)?, purpose);
        let mut objective = Objective::new(stock, &coordinates, purpose);
        let mut search = Search::new(objective.program(), coordinates.bounds(), start.clone());
        if !search.is_finite() {
            return Err(not_finite(&mut objective, &start, "mode").into());
        }
        search.quasi_newton(TOLERANCE.sqrt(), ITERATIONS);
        search.newton(TOLERANCE.sqrt());
        let (hessian, mode) = (search.hessian(), search.position.as_slice().to_vec());
        check_proper(stock, &coordinates, &mut objective, &mode)?;
        let whitening = Whitening::from_hessian(&mode, &hessian)?;
        coordinates.stretch_ln_r0(stock, &mode, |place| whitening.sd(place));
        let density = LogPosterior(Objective::steering(stock, &coordinates, purpose));
        Ok(Self { purpose, coordinates, density, whitening })
    }

    /// The sum of the objective's components at each position. Unlike the sampler's density, it has no Jacobians.
    pub fn objectives(&self, stock: &Stock, positions: &[Vec<f64>]) -> Vec<f64> {
        let mut objective = Objective::new(stock, &self.coordinates, self.purpose);
        positions.iter().map(|position| objective.components(position).iter().map(|(_, term)| term).sum()).collect()
    }

    /// The natural value of each estimated number at each position, keyed by its parameter and its place in that.
    /// The reported quantities lack some: a mirrored catchability is reported as its product with the other.
    pub fn estimates(&self, stock: &Stock, positions: &[Vec<f64>]) -> BTreeMap<(ParameterId, usize), Vec<f64>> {
        let graph = Graph::new();
        let mut model = Model::new(stock, &graph, &self.coordinates, self.purpose);
        // Deviations that are sampled as year classes have values only once the history has run.
        History::new(&mut model);
        let values: Vec<_> = stock.estimated().map(|(id, _)| model.values.natural(id)).collect();
        let mut program = graph.compile(graph.scalar(0.0), &[graph.concat(&values)]);
        let mut columns = vec![Vec::new(); stock.estimated_count()];
        for position in positions {
            program.value(position);
            columns.iter_mut().zip(program.output(0)).for_each(|(column, &value)| column.push(value));
        }
        let cells = stock.estimated().flat_map(|(id, own)| (0..own.values.len()).map(move |place| (id, place)));
        cells.zip(columns).collect()
    }
}

/// Whether a parameter has no prior, no penalty, and a range without end.
pub(super) fn is_flat(parameter: &Parameter) -> bool {
    parameter.shape == Shape::Scalar && parameter.prior.is_none() && !parameter.scaled_range().is_finite()
}

fn check_proper(
    stock: &Stock,
    coordinates: &Coordinates,
    objective: &mut Objective,
    mode: &[f64],
) -> Result<(), Problem> {
    for (place, (id, _)) in coordinates.owners().into_iter().enumerate() {
        let parameter = &stock.parameters[id];
        if !is_flat(parameter) {
            continue;
        }
        let mut probe = |distance: f64| {
            let mut position = mode.to_vec();
            position[place] += distance;
            objective.program().value(&position)
        };
        for (distance, way) in [(PROBE_DISTANCE, "rises"), (-PROBE_DISTANCE, "falls")] {
            if probe(2.0 * distance) - probe(distance) < LEVEL_FALL {
                let message = format!("the posterior is improper: its density levels off as {} {way}", parameter.name);
                return Err(parameter.origin.problem(message).help("give it a prior, or bounds"));
            }
        }
    }
    Ok(())
}
