//! Checks of the age bins and of ageing error.

use super::age_tables::by_age;
use super::require::Allowed::{Any, Between, NotNegative};
use super::require::*;
use crate::stock::{AgeingCurves, AgeingError, Stock};

pub(super) fn check(stock: &Stock) -> Checked {
    let bins = &stock.ageing.bins;
    let needed = stock.fleets.iter().any(|fleet| fleet.compositions().is_some() || fleet.sizes_at_age().is_some());
    ensure(!needed || (bins.len() > 1 && bins.is_sorted_by(|a, b| a < b)), || {
        stock.locate("tables.compositions").error("age compositions need two or more age bins, in rising order")
    })?;
    for error in &stock.ageing.errors {
        if let Some(curves) = &error.curves {
            ageing_curves(stock, curves)?;
            continue;
        }
        if !error.read_as.is_empty() {
            ageing_matrix(stock, error)?;
            continue;
        }
        by_age(stock, &error.mean, Any, "the mean age read", &error.origin)?;
        by_age(stock, &error.sd, NotNegative, "the SD of the age read", &error.origin)?;
    }
    Ok(())
}

fn ageing_curves(stock: &Stock, curves: &AgeingCurves) -> Checked {
    let below_plus_age = Between(0.0, stock.dimensions.plus_age as f64 - 1.0);
    for (varying, allowed) in
        [(&curves.first_age, below_plus_age), (&curves.sd.young, NotNegative), (&curves.sd.old, NotNegative)]
    {
        let parameter = &stock.parameters[varying.base];
        allowed.check(parameter.values[0], &parameter.name, &parameter.origin)?;
    }
    Ok(())
}

fn ageing_matrix(stock: &Stock, error: &AgeingError) -> Checked {
    /// Published matrices are rounded, and some are cut at their last age.
    const TOLERANCE: f64 = 0.05;
    let rows = error.read_as.values();
    for row in rows.clone() {
        by_age(stock, &row.values, Between(0.0, 1.0), "the chance of an age read", &row.origin)?;
    }
    // Such a model says that its predicted proportions need not sum to 1.
    if stock.fleets.iter().filter_map(|fleet| fleet.compositions()).any(|ages| ages.shares_before_ageing_error) {
        return Ok(());
    }
    for age in stock.calendar.youngest_age()..=stock.dimensions.plus_age {
        let sum: f64 = rows.clone().map(|row| row.values[age]).sum();
        ensure((sum - 1.0).abs() <= TOLERANCE, || {
            let problem = format!("the chances of the ages read at a true age of {age} sum to {sum:.3}, not 1");
            error.origin.column(&age.to_string()).error(problem).help("a row is an age read, and a column a true age")
        })?;
    }
    Ok(())
}
