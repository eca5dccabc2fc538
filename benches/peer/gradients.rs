//! Baranov's gradient against TMB's: first their agreement, then their times.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use autodiff::{InstructionSet, Options, Program};
use baranov::internals::{Objective, ObjectiveKind, ParameterMap, Sources, Space, load, through_phases};
use statrs::statistics::{Data, OrderStatistics};

use crate::tmb::Tmb;

/// For the objective, and for each slope as a share of its size or of 1, whichever is greater.
const PLAIN_TOLERANCE: f64 = 1e-6;
/// Where the refinements of fishing mortality all but converge, the optimised program takes their limit instead.
const OPTIMISED_TOLERANCE: f64 = 1e-3;
/// Each round times every contender, so that a busy spell of the machine falls on all alike.
const ROUNDS: usize = 101;
const GRADIENTS_PER_ROUND: usize = 50;

/// Returns the seconds of Baranov's value and gradient.
pub fn against_tmb(model: &Path) -> f64 {
    let stock = load(model, &[], &mut Sources::default()).expect("the model loads");
    let point = through_phases(&stock, ObjectiveKind::Mode).expect("the model fits");
    let coordinates = ParameterMap::new(&stock, Space::Bounded);
    let mode = coordinates.locate(&stock, &point);
    let mut objective = Objective::new(&stock, &coordinates, ObjectiveKind::Mode);
    let keys: Vec<String> = coordinates.owners().iter().map(|&(id, _)| stock.parameters[id].name.clone()).collect();
    let mut tmb = Tmb::start(model, &keys);

    println!("hake-2025, {} parameters: the largest differences from TMB", mode.len());
    let mut plain = Objective::with_options(&stock, &coordinates, ObjectiveKind::Mode, Options::plain());
    for (place, position) in [("at the mode", &mode), ("off the mode", &displaced(&mode, 0.05))] {
        check(plain.program(), &mut tmb, &format!("plain, {place}"), position, PLAIN_TOLERANCE);
        check(objective.program(), &mut tmb, &format!("optimised, {place}"), position, OPTIMISED_TOLERANCE);
    }

    let (free, centre) = ParameterMap::for_sampling(&stock, &point, ObjectiveKind::Posterior);
    let mut smoothed = Objective::smoothed(&stock, &free, ObjectiveKind::Posterior);
    // TMBad skips its forward sweep if the position has not changed, so every contender takes turns between two.
    let positions = [displaced(&mode, 1e-6), mode];
    let free_positions = [displaced(&centre, 1e-6), centre];
    let routes = tmb.routes.clone();
    let mut ours = Vec::new();
    let mut sampler = Vec::new();
    let mut theirs = vec![Vec::new(); routes.len()];
    for _ in 0..ROUNDS {
        ours.push(seconds_per_gradient(objective.program(), &positions));
        sampler.push(seconds_per_gradient(&mut smoothed, &free_positions));
        for (route, times) in routes.iter().zip(&mut theirs) {
            times.push(tmb.seconds_per_gradient(route, &positions, GRADIENTS_PER_ROUND));
        }
    }

    println!("\nOne value and gradient at the mode, in µs: the median of {ROUNDS} rounds, and its quartiles");
    let ours = summarise(&format!("Baranov, SIMD {}", InstructionSet::best().name()), ours);
    let sampler = summarise("Baranov, the sampler's density", sampler);
    let medians = routes.iter().zip(theirs).map(|(route, times)| summarise(route, times));
    let fastest = medians.fold(f64::INFINITY, f64::min);
    println!("  The fastest TMB over Baranov: {:.1}; over the sampler's: {:.1}", fastest / ours, fastest / sampler);
    ours
}

/// Moves every coordinate, by up to `size`, in no pattern that the model could cancel.
pub fn displaced(position: &[f64], size: f64) -> Vec<f64> {
    position.iter().zip(1..).map(|(value, place)| value + size * f64::from(place * place).sin()).collect()
}

fn check(program: &mut Program, tmb: &mut Tmb, place: &str, position: &[f64], tolerance: f64) {
    let mut gradient = vec![0.0; position.len()];
    let value = program.value_and_gradient(position, &mut gradient);
    let mut in_value = 0.0_f64;
    let mut in_slope = 0.0_f64;
    for route in tmb.routes.clone() {
        let (their_value, their_gradient) = tmb.value_and_gradient(&route, position);
        assert!((their_value - value).abs() < tolerance, "{place}, {route} gives {their_value} for {value}");
        in_value = in_value.max((their_value - value).abs());
        assert_eq!(their_gradient.len(), gradient.len());
        for (coordinate, (theirs, ours)) in their_gradient.iter().zip(&gradient).enumerate() {
            let difference = (theirs - ours).abs() / ours.abs().max(1.0);
            assert!(difference < tolerance, "{place}, {route} gives {theirs} for {ours} in slope {coordinate}");
            in_slope = in_slope.max(difference);
        }
    }
    println!("  {place}: {in_value:.0e} in the objective of {value:.6}, and {in_slope:.0e} in a slope");
}

pub fn seconds_per_gradient(program: &mut Program, positions: &[Vec<f64>; 2]) -> f64 {
    let mut gradient = vec![0.0; positions[0].len()];
    let start = Instant::now();
    for position in positions.iter().cycle().take(GRADIENTS_PER_ROUND) {
        black_box(program.value_and_gradient(black_box(position), &mut gradient));
    }
    start.elapsed().as_secs_f64() / GRADIENTS_PER_ROUND as f64
}

/// Prints one contender's line, and returns its median.
fn summarise(name: &str, seconds: Vec<f64>) -> f64 {
    let mut seconds = Data::new(seconds);
    let lower = seconds.quantile(0.25);
    let median = seconds.quantile(0.5);
    let upper = seconds.quantile(0.75);
    println!("  {name:<32} {:>7.1}  ({:.1} to {:.1})", 1e6 * median, 1e6 * lower, 1e6 * upper);
    median
}
