//! A pattern in recruitment that repeats every few years, as in Stock Synthesis 3.30.

use autodiff::Array;

use crate::model::RecordedModel;
use crate::model::parameters::recorded::gather_or_zero;
use crate::stock::Year;

/// Multiplies the squared imbalance of the cycle, as in Stock Synthesis.
const BALANCE_WEIGHT: f64 = 10_000.0;

/// The shift in log recruitment in each year of spawning, if there is a cycle. It starts in the model's first year.
pub(super) fn shifts<'g>(model: &RecordedModel<'g>, years: &[Year]) -> Option<Array<'g>> {
    let cycle = model.stock.recruitment.cycle.as_ref()?;
    let shifts: Vec<_> = cycle.shifts.iter().map(|&id| model.values.natural(id)).collect();
    let elapsed = |year: Year| usize::try_from(year - model.stock.calendar.first_year).ok();
    let places = years.iter().map(|&year| Some(elapsed(year)? % shifts.len()));
    Some(gather_or_zero(model.graph.concat(&shifts), places))
}

/// `10000 (sum of (exp(c) - 1))^2` over the balanced shifts `c`, which keeps the cycle from standing in for R0.
pub fn balance_penalty<'g>(model: &RecordedModel<'g>) -> Option<Array<'g>> {
    let cycle = model.stock.recruitment.cycle.as_ref()?;
    let excess = |&number: &usize| model.values.natural(cycle.shifts[number - 1]).exp() - 1.0;
    let excesses: Vec<_> = cycle.balanced.iter().map(excess).collect();
    Some(BALANCE_WEIGHT * model.graph.total(&excesses).square())
}
