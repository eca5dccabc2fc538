//! Pope's approximation: each season's catch is taken all at once, at its middle.

use autodiff::Array;

/// Below this much room under the ceiling, a share is bent away from it.
const MARGIN: f64 = 1e-6;
/// Times the square of how far the room falls short of the margin.
const PENALTY: f64 = 0.01;
/// Added to each denominator.
const GUARD: f64 = 1e-7;
/// In an equilibrium, no share below this is cut, and the cut sets in at the ceiling with this slope.
const UNCUT_SHARE: f64 = 0.2;
const CUT_SHARPNESS: f64 = 40.0;
/// Makes a logistic the step at [`UNCUT_SHARE`], which is of any size only under a low ceiling.
const STEP_SHARPNESS: f64 = 1e6;

/// Shares held under a ceiling, and the penalty on those that pass it.
fn held_under(shares: Array<'_>, ceiling: f64) -> (Array<'_>, Array<'_>) {
    let (room, margin) = (ceiling - shares, shares.graph().scalar(MARGIN));
    let short = room.min(margin);
    let kept = room.max(margin) - MARGIN + MARGIN / (2.0 - short / MARGIN);
    (ceiling - kept, PENALTY * (short - MARGIN).square().sum())
}

/// The share of fully selected fish that takes `catch` from `vulnerable`, and its penalty.
pub fn rate<'g>(catch: Array<'g>, vulnerable: Array<'g>, ceiling: f64) -> (Array<'g>, Array<'g>) {
    held_under(catch / (vulnerable + GUARD), ceiling)
}

/// The share of each age that dies when all fleets ask for `asked` of it, and its penalty.
pub fn killed<'g>(asked: Array<'g>, numbers: Array<'g>, ceiling: f64) -> (Array<'g>, Array<'g>) {
    held_under(asked * numbers / (numbers + GUARD), ceiling)
}

/// What multiplies the fleets' rates at each age of an equilibrium, so that less than all of it is taken.
pub fn equilibrium_cut(asked: Array<'_>, ceiling: f64) -> Array<'_> {
    let applies = ((asked - UNCUT_SHARE) * STEP_SHARPNESS).logistic();
    let asked = asked.max(asked.graph().scalar(UNCUT_SHARE));
    let cut = applies * ((asked - ceiling) * CUT_SHARPNESS).logistic();
    let taken = ((asked - UNCUT_SHARE) * ((ceiling / (1.0 - ceiling)).ln() / (ceiling - UNCUT_SHARE))).logistic();
    1.0 + cut * (taken / asked - 1.0)
}

/// Total mortality per year, when `share` is taken besides `natural`.
pub fn mortality<'g>(natural: Array<'g>, share: Array<'g>, duration: f64) -> Array<'g> {
    natural - (1.0 - share).ln() / duration
}

/// The sum of a history's penalties as a term of the objective. It levels off, so that a search can recover.
pub fn crash_penalty(total: Array<'_>) -> Array<'_> {
    const LEVEL: f64 = 1000.0;
    (1.0 + LEVEL * total / (LEVEL + total)).square() - 1.0
}
