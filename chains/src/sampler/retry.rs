//! Transitions that try again with shorter steps where the usual ones diverge.
//!
//! This is delayed rejection. A trajectory that diverges is thrown away, and a finer one proposes a point. That point
//! is accepted only if a coarse trajectory from it diverges too. With `D(x)` the chance of diverging from `x`, the flow
//! from `x` to `y` is then `p(x) D(x) Q(x, y) D(y)`, which is symmetric because the finer kernel `Q` is reversible. So
//! the density is kept exactly, a funnel's neck is explored, and a chain that never diverges pays nothing.

use rand::Rng;

use super::transition::{Kernel, State, Target};
use super::tuning::RETRY_SHRINKAGE;
use super::{Density, Error};
use crate::Draw;

/// Moves `state`, with up to `retries` ever finer attempts. Also says whether it had to try again.
///
/// The draw has the statistics of the last attempt, and is marked as diverging if that one diverged.
pub fn advance<D: Density>(
    kernel: Kernel,
    retries: u32,
    target: &mut Target<D>,
    state: &mut State,
    generator: &mut impl Rng,
) -> Result<(Draw, bool), Error> {
    let start = state.clone();
    let (draw, _) = kernel.advance(target, state, generator)?;
    if !draw.diverging || retries == 0 {
        return Ok((draw, false));
    }
    *state = start.clone();
    let finer = Kernel { step_size: kernel.step_size / RETRY_SHRINKAGE, ..kernel };
    let (mut draw, _) = advance(finer, retries - 1, target, state, generator)?;
    if !kernel.advance(target, &mut state.clone(), generator)?.0.diverging {
        draw.energy += draw.lp - start.lp;
        (draw.position, draw.lp) = (start.own.position.clone(), start.lp);
        *state = start;
    }
    Ok((draw, true))
}
