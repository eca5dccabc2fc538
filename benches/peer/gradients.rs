//! One value and gradient of the objective at the mode, with each instruction set, against Stock Synthesis.

use std::hint::black_box;
use std::time::Instant;

use autodiff::{InstructionSet, Options, Program};
use baranov::internals::{Objective, ObjectiveKind, ParameterMap, ParameterValues, Space, Stock};
use chains::quantile;

use crate::cases::{Case, Point};
use crate::ss3::{Pace, Ss3};

/// The two programs' objectives agree within this, besides the rounding of the six digits that SS3 shows.
const TOLERANCE: f64 = 0.01;
const ROUNDING: f64 = 5e-6;
/// Before SS3 runs, and again after it, so that a change in the machine's speed falls on both programs.
const ROUNDS: usize = 10;
const GRADIENTS_PER_ROUND: usize = 20;

pub struct Gradient {
    pub parameters: usize,
    /// The median seconds with each [available](InstructionSet::available) instruction set.
    pub seconds: Vec<f64>,
    pub ss3: Option<Pace>,
}

impl Gradient {
    /// SS3's time over that with the widest instructions, which a run uses.
    pub fn ratio(&self) -> Option<f64> {
        Some(self.ss3?.median / self.seconds.last()?)
    }
}

/// A case's stored points, in the coordinates of a fit.
pub struct Located {
    pub stock: Stock,
    pub coordinates: ParameterMap,
    pub mode: Vec<f64>,
    pub off_mode: Vec<f64>,
}

impl Located {
    pub fn new(case: &Case) -> Self {
        let stock = case.stock_at(Point::Mode);
        let coordinates = ParameterMap::new(&stock, Space::Bounded);
        let mode = coordinates.locate(&stock, &ParameterValues::start(&stock));
        let off_mode = coordinates.locate(&stock, &ParameterValues::start(&case.stock_at(Point::OffMode)));
        Self { stock, coordinates, mode, off_mode }
    }

    pub fn program(&self, options: Options) -> Program {
        Objective::with_options(&self.stock, &self.coordinates, ObjectiveKind::Mode, options).program().clone()
    }

    /// The optimised program for each [available](InstructionSet::available) instruction set.
    pub fn programs(&self) -> Vec<Program> {
        let program = |instructions| self.program(Options { optimise: true, instructions });
        InstructionSet::available().into_iter().map(program).collect()
    }
}

pub fn measure(case: &Case, ss3: Option<&Ss3>) -> Gradient {
    let located = Located::new(case);
    let mut programs = located.programs();
    let positions = neighbours(&located.mode);
    let mut seconds = vec![Vec::new(); programs.len()];
    let mut time_rounds = || {
        for _ in 0..ROUNDS {
            for (program, seconds) in programs.iter_mut().zip(&mut seconds) {
                seconds.push(seconds_per_gradient(program, &positions, GRADIENTS_PER_ROUND));
            }
        }
    };
    time_rounds();
    let pace = ss3.map(|ss3| ss3.pace(case));
    time_rounds();

    if let Some(Pace { first_objective: theirs, .. }) = pace {
        for program in &mut programs {
            let ours = program.value(&located.off_mode);
            assert!((ours - theirs).abs() < TOLERANCE + ROUNDING * ours.abs(), "SS3 gives {theirs} for {ours}");
        }
    }
    let seconds = seconds.iter().map(|rounds| quantile(rounds, 0.5)).collect();
    Gradient { parameters: located.mode.len(), seconds, ss3: pace }
}

/// A position, and one beside it. TMBad skips its forward sweep if the position has not changed, so every contender
/// takes turns between two.
pub fn neighbours(position: &[f64]) -> [Vec<f64>; 2] {
    [position.iter().map(|value| value + 1e-9).collect(), position.to_vec()]
}

pub fn seconds_per_gradient(program: &mut Program, positions: &[Vec<f64>; 2], count: usize) -> f64 {
    let mut gradient = vec![0.0; positions[0].len()];
    let start = Instant::now();
    for position in positions.iter().cycle().take(count) {
        black_box(program.value_and_gradient(black_box(position), &mut gradient));
    }
    start.elapsed().as_secs_f64() / count as f64
}
