//! The posterior as the sampler sees it: a density on free coordinates, whitened at its own mode.

use std::collections::BTreeMap;

use autodiff::{Graph, Program};
use chains::{Density, Draw, Whitening};
use nalgebra::{DMatrix, DVector};

use super::multimodality::{Modes, PosteriorMode};
use super::propriety::check_proper;
use super::{Checkpoint, ModeValues, WarmStart, named_values};
use crate::error::Error;
use crate::estimate::mode::{Phasing, TOLERANCE, inside, largest_parts, not_finite, search_in_phases};
use crate::estimate::optimise::Optimiser;
use crate::model::{History, Objective, ObjectiveKind, ParameterMap, ParameterValues, RecordedModel, Space};
use crate::stock::{InputError, ParameterId, Stock};

const ITERATIONS: usize = 2000;
/// Log densities within this of each other are the same. It is far more than they differ between processors.
const SAME_DENSITY: f64 = 1e-3;
/// A normal log density falls by a half at one standard deviation. Where it falls by over this, the ridge is bent.
const BENT_FALL: f64 = 10.0;
/// Added to each curvature, as the sampler's first metric takes no direction to be flatter.
const LEAST_CURVATURE: f64 = 0.25;

/// Holds an [`Objective::smoothed`] program.
#[derive(Clone)]
pub(super) struct LogPosterior(Program);

impl Density for LogPosterior {
    fn dimension(&self) -> usize {
        self.0.inputs()
    }

    fn log_density(&mut self, position: &[f64], gradient: &mut [f64]) -> f64 {
        let value = self.0.value_and_gradient(position, gradient) + self.0.output(0)[0];
        for slope in gradient.iter_mut() {
            *slope = -*slope;
        }
        -value
    }

    fn value(&mut self, position: &[f64]) -> f64 {
        -(self.0.value(position) + self.0.output(0)[0])
    }

    fn beyond_gradient(&self) -> f64 {
        -self.0.output(0)[0]
    }

    fn allows(&mut self, position: &[f64]) -> bool {
        self.0.value(position);
        self.0.output(1)[0] == 0.0
    }
}

/// A posterior that is ready to sample.
pub struct Target {
    pub purpose: ObjectiveKind,
    pub coordinates: ParameterMap,
    pub(super) density: LogPosterior,
    /// The normal approximation at the mode.
    pub(super) at_mode: Whitening,
    /// What warm-up starts from: the normal approximation, as any warm start has changed it.
    pub(super) whitening: Whitening,
    /// The parameters' values near the mode.
    pub(super) values: ModeValues,
    /// The heaviest first, which is the one that is sampled.
    pub(super) modes: Vec<PosteriorMode>,
    /// The gradients that the search for the mode took.
    pub(super) gradients: u64,
}

impl Target {
    /// The mode is that of the sampled density: under another bias adjustment, the fitted mode can be a crashed stock.
    pub fn new(stock: &Stock, purpose: ObjectiveKind) -> Result<Self, Error> {
        let (point, gradients) = search_in_phases(stock, purpose, Space::Bounded, Phasing::AsGiven)?;
        Self::near(stock, purpose, &point, gradients)
    }

    /// With the search for the mode started from an earlier run's, and the metric changed as its warm-up changed it.
    pub fn warm_started(stock: &Stock, purpose: ObjectiveKind, warm_start: &WarmStart) -> Result<Self, Error> {
        let coordinates = ParameterMap::new(stock, Space::Bounded);
        let mut objective = Objective::new(stock, &coordinates, purpose);
        let bounds = coordinates.bounds();
        let start = inside(coordinates.locate(stock, &warm_start.start(stock)), &bounds);
        let mut search = Optimiser::new(objective.program(), bounds, start.clone());
        if !search.is_finite() {
            return Err(not_finite(&mut objective, &start, "values of the run given by --from")
                .help("sample without --from")
                .into());
        }
        search.quasi_newton(TOLERANCE.sqrt(), ITERATIONS);
        let point = coordinates.point(stock, search.position.as_slice());
        let mut target = Self::near(stock, purpose, &point, search.evaluations)?;
        target.whitening = warm_start.whitening(&target.at_mode, &target.coordinates.names(stock));
        Ok(target)
    }

    /// As a stored run had it, unless that does not fit the stock.
    pub fn restored(stock: &Stock, purpose: ObjectiveKind, stored: &Checkpoint) -> Option<Self> {
        let coordinates = ParameterMap::reparameterised(stock, &stored.layout)
            .filter(|coordinates| coordinates.dimension() == stored.coordinates.len())?;
        let density = LogPosterior(Objective::smoothed(stock, &coordinates, purpose));
        let at_mode = stored.at_mode.clone();
        let whitening = stored.metric.clone();
        let search = || match search_in_phases(stock, purpose, Space::Bounded, Phasing::AsGiven) {
            Ok((first, _)) => Modes::find(stock, purpose, &first).all,
            Err(_) => Vec::new(),
        };
        Some(Self {
            modes: stored.modes.clone().unwrap_or_else(search),
            purpose,
            coordinates,
            density,
            at_mode,
            whitening,
            values: stored.values.clone(),
            gradients: stored.search_gradients,
        })
    }

    /// At the heaviest mode that a search from `first` finds.
    fn near(
        stock: &Stock,
        purpose: ObjectiveKind,
        first: &ParameterValues,
        earlier_gradients: u64,
    ) -> Result<Self, Error> {
        if stock.estimated_count() == 0 {
            return Err(InputError::new("every parameter is fixed, so there is nothing to sample").into());
        }
        let modes = Modes::find(stock, purpose, first);
        let target = Self::at(stock, purpose, &modes.heaviest)?;
        Ok(Self { gradients: earlier_gradients + modes.gradients + target.gradients, modes: modes.all, ..target })
    }

    /// At the mode that `point` lies near, with no word of any other.
    pub(super) fn at(stock: &Stock, purpose: ObjectiveKind, point: &ParameterValues) -> Result<Self, Error> {
        let (mut coordinates, start) = ParameterMap::for_sampling(stock, point, purpose);
        let mut objective = Objective::new(stock, &coordinates, purpose);
        let mut search = Optimiser::new(objective.program(), coordinates.bounds(), start.clone());
        if !search.is_finite() {
            return Err(not_finite(&mut objective, &start, "mode").into());
        }
        search.quasi_newton(TOLERANCE.sqrt(), ITERATIONS);
        search.newton(TOLERANCE.sqrt());
        let hessian = search.hessian();
        let mode = search.position.as_slice().to_vec();
        let gradients = search.evaluations;
        check_proper(stock, &coordinates, &mut objective, &mode)?;
        let whitening = Whitening::from_hessian_in_order(&mode, &hessian, &coordinates.order_in_time(stock))?;
        coordinates.compress_r0_tail(stock, &mode, |place| whitening.sd(place));
        let density = LogPosterior(Objective::smoothed(stock, &coordinates, purpose));
        let values = named_values(stock, point);
        Ok(Self {
            purpose,
            coordinates,
            density,
            at_mode: whitening.clone(),
            whitening,
            values,
            modes: Vec::new(),
            gradients,
        })
    }

    /// Why most trajectories reach the maximum tree depth, with the parameters at fault if they can be told.
    pub(super) fn why_slow(&self, stock: &Stock, max_depth: u32) -> String {
        let fact = format!("most trajectories reach the maximum tree depth of {max_depth}");
        let names = self.bent_parameters(stock).join(", ");
        if names.is_empty() {
            return format!("{fact}: raise --max-depth, or fix what the data do not inform");
        }
        format!(
            "{fact}, since the posterior is a thin, bent ridge along {names}: give those a prior or a penalty, or fix \
             them"
        )
    }

    /// The parameters along which the density falls far faster than its normal approximation at the mode.
    fn bent_parameters(&self, stock: &Stock) -> Vec<String> {
        let mut program = self.density.0.clone();
        let dimension = self.coordinates.dimension();
        let mut search = Optimiser::new(&mut program, self.coordinates.bounds(), self.at_mode.location().to_vec());
        let hessian = search.hessian() + DMatrix::identity(dimension, dimension) * LEAST_CURVATURE;
        let mode = search.position;
        let lowest = search.value;
        let Some(covariance) = hessian.try_inverse() else { return Vec::new() };
        let falls = DVector::from_fn(dimension, |place, _| {
            let step = covariance.column(place) / covariance[(place, place)].abs().sqrt();
            let fall_above = program.value((&mode + &step).as_slice()) - lowest;
            let fall_below = program.value((&mode - &step).as_slice()) - lowest;
            let fall = fall_above.min(fall_below);
            if fall > BENT_FALL { fall.min(f64::MAX).ln() } else { 0.0 }
        });
        largest_parts(stock, &self.coordinates, &falls)
    }

    /// Whether a draw has the log density that this gives its position.
    pub fn could_give(&self, draw: &Draw) -> bool {
        let mut density = self.density.clone();
        let mut gradient = draw.position.clone();
        gradient.len() == density.dimension()
            && (density.log_density(&draw.position, &mut gradient) - draw.lp).abs() < SAME_DENSITY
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
        let mut model = RecordedModel::new(stock, &graph, &self.coordinates, self.purpose);
        // Deviations that are sampled as year classes have values only once the history has run.
        History::new(&mut model);
        let values: Vec<_> = stock.estimated().map(|(id, _)| model.values.natural(id)).collect();
        let mut program = graph.compile(graph.scalar(0.0), &[graph.concat(&values)]);
        let mut columns = vec![Vec::new(); stock.estimated_count()];
        for position in positions {
            program.value(position);
            for (column, &value) in columns.iter_mut().zip(program.output(0)) {
                column.push(value);
            }
        }
        let cells =
            stock.estimated().flat_map(|(id, parameter)| (0..parameter.values.len()).map(move |place| (id, place)));
        cells.zip(columns).collect()
    }
}
