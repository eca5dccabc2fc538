//! Baranov's gradient against TMB's: first their agreement, then their times.

use std::time::{Duration, Instant};

use autodiff::{InstructionSet, Options, Program};
use chains::quantile;

use crate::cases::Case;
use crate::gradients::{Located, neighbours, seconds_per_gradient};
use crate::tmb::Tmb;

/// For the objective, and for each slope as a share of its size or of 1, whichever is greater.
const PLAIN_TOLERANCE: f64 = 1e-6;
/// Where the refinements of fishing mortality all but converge, the optimised program takes their limit instead.
const OPTIMISED_TOLERANCE: f64 = 1e-3;
/// Each round times every contender, so that a busy spell of the machine falls on all alike. Rounds last this long.
const TIME: Duration = Duration::from_secs(12);
/// Each contender's turn in a round lasts about this long. A core that has waited for the other program is slow for its
/// first milliseconds, so turns of equal counts would cost the faster contender more.
const TURN_SECONDS: f64 = 0.05;
/// So many gradients give the count for a turn.
const TRIAL_GRADIENTS: usize = 6;

pub struct Comparison {
    pub case: &'static str,
    /// The time of the fastest way to call TMB, over Baranov's with each instruction set.
    pub ratios: Vec<(InstructionSet, f64)>,
}

pub fn compare(case: &Case, tmb_model: &str) -> Comparison {
    let located = Located::new(case);
    let key = |&(id, _): &(_, usize)| located.stock.parameters[id].name.clone();
    let keys: Vec<String> = located.coordinates.owners().iter().map(key).collect();
    let mut tmb = Tmb::start(tmb_model, &case.model(), &keys);
    let sets = InstructionSet::available();
    let mut programs = located.programs();

    println!("\n{}, {} parameters: the largest differences from TMB", case.name, keys.len());
    let mut plain = [located.program(Options::plain())];
    for (place, position) in [("at the mode", &located.mode), ("off the mode", &located.off_mode)] {
        check(&mut plain, &mut tmb, &format!("plain, {place}"), position, PLAIN_TOLERANCE);
        check(&mut programs, &mut tmb, &format!("optimised, {place}"), position, OPTIMISED_TOLERANCE);
    }

    let positions = neighbours(&located.mode);
    let routes = tmb.routes.clone();
    let mut ours = vec![Vec::new(); programs.len()];
    let mut theirs = vec![Vec::new(); routes.len()];
    let start = Instant::now();
    while start.elapsed() < TIME {
        for (program, times) in programs.iter_mut().zip(&mut ours) {
            take_turn(times, |count| seconds_per_gradient(program, &positions, count));
        }
        for (route, times) in routes.iter().zip(&mut theirs) {
            take_turn(times, |count| tmb.seconds_per_gradient(route, &positions, count));
        }
    }

    println!("One value and gradient at the mode, in µs: the median of {} rounds, and its quartiles", ours[0].len());
    let medians = routes.iter().zip(&theirs).map(|(route, times)| summarise(route, times));
    let fastest = medians.fold(f64::INFINITY, f64::min);
    let mut ratios = Vec::new();
    for (set, times) in sets.into_iter().zip(&ours) {
        ratios.push((set, fastest / summarise(&format!("Baranov, SIMD {}", set.name()), times)));
    }
    Comparison { case: case.name, ratios }
}

/// Adds the seconds for each gradient in one more turn to a contender's `times`.
fn take_turn(times: &mut Vec<f64>, mut seconds_per_gradient: impl FnMut(usize) -> f64) {
    let expected = times.last().copied().unwrap_or_else(|| seconds_per_gradient(TRIAL_GRADIENTS));
    times.push(seconds_per_gradient(((TURN_SECONDS / expected) as usize).max(TRIAL_GRADIENTS)));
}

/// Holds each of Baranov's programs against each way to call TMB.
fn check(programs: &mut [Program], tmb: &mut Tmb, place: &str, position: &[f64], tolerance: f64) {
    let mut gradient = vec![0.0; position.len()];
    let mut value = f64::NAN;
    let mut in_value = 0.0_f64;
    let mut in_slope = 0.0_f64;
    for route in tmb.routes.clone() {
        let (their_value, their_gradient) = tmb.value_and_gradient(&route, position);
        assert_eq!(their_gradient.len(), gradient.len());
        for program in &mut *programs {
            value = program.value_and_gradient(position, &mut gradient);
            assert!((their_value - value).abs() < tolerance, "{place}, {route} gives {their_value} for {value}");
            in_value = in_value.max((their_value - value).abs());
            for (coordinate, (theirs, ours)) in their_gradient.iter().zip(&gradient).enumerate() {
                let difference = (theirs - ours).abs() / ours.abs().max(1.0);
                assert!(difference < tolerance, "{place}, {route} gives {theirs} for {ours} in slope {coordinate}");
                in_slope = in_slope.max(difference);
            }
        }
    }
    println!("  {place}: {in_value:.0e} in the objective of {value:.6}, and {in_slope:.0e} in a slope");
}

/// Prints one contender's line, and returns its median.
fn summarise(name: &str, seconds: &[f64]) -> f64 {
    let [lower, median, upper] = [0.25, 0.5, 0.75].map(|share| quantile(seconds, share));
    println!("  {name:<24} {:>8.1}  ({:.1} to {:.1})", 1e6 * median, 1e6 * lower, 1e6 * upper);
    median
}
