//! The crash penalty, which SS3's report overstates.
//!
//! SS3 evaluates the model once more for its report, and starts that sum of penalties from the finished term of the
//! evaluation before. The objective that it minimises, and writes to its par file, has each penalty once.

use super::pair::{Pair, Tolerance};
use crate::stock::Stock;

/// The sum of penalties at which the term levels off.
const LEVEL: f64 = 1000.0;
const REMARK: &str = "SS3 counts it twice";
const EXPLANATION: &str = "SS3's report counts the crash penalty twice, and Baranov's value, counted in that way, is the \
    report's. The objective that SS3 minimises counts it once, as Baranov does, and stands in the first line of its par file.";

/// The term `c = (1 + L P / (L + P))^2 - 1` of a sum of penalties P.
fn term(sum: f64) -> f64 {
    (1.0 + LEVEL * sum / (LEVEL + sum)).powi(2) - 1.0
}

/// The report has the term of `c + P`.
fn as_reported(once: f64) -> f64 {
    let levelled = (1.0 + once).sqrt() - 1.0;
    let sum = LEVEL * levelled / (LEVEL - levelled);
    term(once + sum)
}

/// Marks the crash penalty and the objective if they differ only by the second count, and then explains the mark.
pub(super) fn mark_second_count(stock: &Stock, objective: &mut Pair, components: &mut [Pair]) -> Option<String> {
    let crash = components.iter_mut().find(|pair| pair.name == "crash_penalty")?;
    if crash.agrees && objective.agrees {
        return None;
    }
    let weight = stock.objective.weights.crash.last;
    let weighted = crash.baranov?;
    let reported = weight * as_reported(weighted / weight);
    if reported == 0.0 || !Tolerance::LIKELIHOOD.allows(reported, crash.ss3) {
        return None;
    }
    crash.excuse(REMARK);
    if Tolerance::LIKELIHOOD.allows(objective.baranov? - weighted + reported, objective.ss3) {
        objective.excuse(REMARK);
    }
    Some(EXPLANATION.into())
}
