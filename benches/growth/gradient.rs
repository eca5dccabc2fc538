//! The cost of one value and gradient of a model's posterior, at its mode.

use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use baranov::internals::{Objective, ObjectiveKind, ParameterMap, Sources, load, through_phases};

pub struct Cost {
    pub parameters: usize,
    /// The median over the repeats.
    pub microseconds: f64,
    pub bytes: usize,
}

pub fn at_the_mode(folder: &Path, repeats: usize) -> Cost {
    let stock = load(folder, &[], &mut Sources::default()).expect("the model loads");
    let point = through_phases(&stock, ObjectiveKind::Posterior).expect("the model fits");
    let (coordinates, mode) = ParameterMap::for_sampling(&stock, &point, ObjectiveKind::Posterior);
    let mut program = Objective::smoothed(&stock, &coordinates, ObjectiveKind::Posterior);
    let mut gradient = mode.clone();
    let once = |_| {
        let start = Instant::now();
        black_box(program.value_and_gradient(&mode, &mut gradient));
        1e6 * start.elapsed().as_secs_f64()
    };
    let microseconds = chains::quantile(&(0..repeats).map(once).collect::<Vec<_>>(), 0.5);
    Cost { parameters: mode.len(), microseconds, bytes: program.bytes() }
}
