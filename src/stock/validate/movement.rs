//! Checks of emigration and availability.

use super::age_tables::{age_table, by_age};
use super::require::Allowed::Between;
use super::require::*;
use crate::stock::{Covariate, CovariateEffect, ParameterId, PeriodEffect, Stock, Varying};

/// The recruits outside are a multiple of those inside, which a share of 1 would make infinite.
const MOST_OUTSIDE: f64 = 0.999;

pub(super) fn check(stock: &Stock) -> Checked {
    let movement = &stock.biology.movement;
    for row in movement.availability.rows.values() {
        for (sex, shares) in stock.dimensions.each_sex(&row.values).enumerate() {
            by_age(stock, shares, Between(0.0, 1.0), "availability", row.origin_of(sex))?;
        }
    }
    if let Some(share) = &movement.outside_recruitment {
        outside_recruitment(stock, share)?;
    }
    for (table, what) in [(&movement.emigration, "emigration"), (&movement.availability, "availability")] {
        if !table.rows.is_empty() {
            age_table(stock, table, what, 0..stock.calendar.seasons())?;
        }
    }
    Ok(())
}

/// Outside recruitment must be a share in every year, at any values that its parameters can take.
fn outside_recruitment(stock: &Stock, share: &Varying) -> Checked {
    let origin = &stock.parameters[share.base].origin;
    let is_plain = share.trend.is_none()
        && share.deviations.is_none()
        && share.density_link().is_none()
        && (share.periods.is_empty() || share.period_effect == PeriodEffect::Replace)
        && share.covariate.as_ref().is_none_or(|covariate| covariate.effect == CovariateEffect::Add);
    ensure(is_plain, || {
        origin.error("outside_recruitment varies only by periods that replace it, or an added covariate")
    })?;
    let shifts = extreme_shifts(stock, share.covariate.as_ref());
    for level in share.levels().into_iter().flat_map(|id| extremes(stock, id)) {
        for (when, shift) in &shifts {
            Between(0.0, MOST_OUTSIDE).check(level + shift, &format!("outside_recruitment{when}"), origin)?;
        }
    }
    Ok(())
}

/// The least and the most that a covariate can add in each year, each with the words that name the year.
fn extreme_shifts(stock: &Stock, covariate: Option<&Covariate>) -> Vec<(String, f64)> {
    let mut shifts = Vec::new();
    if covariate.is_none_or(|covariate| covariate.missing_is_zero) {
        shifts.push((String::new(), 0.0));
    }
    let Some(covariate) = covariate else { return shifts };
    let centres = covariate.centre.map_or([0.0; 2], |id| extremes(stock, id));
    for (year, value) in stock.covariates.get(&covariate.name).into_iter().flatten() {
        for slope in extremes(stock, covariate.slope) {
            for centre in centres {
                shifts.push((format!(" in {year}"), slope * (value - centre)));
            }
        }
    }
    shifts
}

/// The least and the greatest value that a parameter can take.
fn extremes(stock: &Stock, id: ParameterId) -> [f64; 2] {
    let parameter = &stock.parameters[id];
    let range = parameter.range();
    if parameter.is_estimated() { [range.lower, range.upper] } else { [parameter.values[0]; 2] }
}
