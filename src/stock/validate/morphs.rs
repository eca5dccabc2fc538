//! Checks of morph compositions.

use super::data::year_exists;
use super::require::Allowed::{Month, NotNegative};
use super::require::*;
use super::settings::{setting, weight};
use crate::stock::Stock;

pub(super) fn check(stock: &Stock) -> Checked {
    let Some(morphs) = &stock.morph_compositions else { return Ok(()) };
    setting(stock, "morph_composition.added_constant", morphs.added_constant, NotNegative)?;
    weight(stock, "morph_composition.weight", &morphs.weight)?;
    let patterns = stock.dimensions.growth_patterns;
    for sample in &morphs.observations {
        let origin = &sample.origin;
        year_exists(stock, sample.year, "a morph composition", origin)?;
        Month.check(sample.month, "the month of a morph composition", &origin.column("month"))?;
        NotNegative.check(sample.sample_size, "the sample size", &origin.column("sample_size"))?;
        ensure(sample.amounts.len() == patterns, || {
            let message = format!("the morph composition has {} values", sample.amounts.len());
            origin.error(message).help(format!("give one for each growth pattern; the model has {patterns}"))
        })?;
        for (&amount, number) in sample.amounts.iter().zip(1..) {
            let what = format!("the amount of growth pattern {number}");
            NotNegative.check(amount, &what, &origin.column(&number.to_string()))?;
        }
        ensure(!sample.used || sample.amounts.iter().sum::<f64>() > 0.0, || {
            origin.error("the morph composition has no fish").help("leave the row out")
        })?;
    }
    Ok(())
}
