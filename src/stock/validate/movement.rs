//! Checks of emigration and availability.

use super::age_tables::{age_table, by_age};
use super::meanings::levels;
use super::require::Allowed::Between;
use super::require::*;
use crate::stock::{CovariateEffect, ParameterId, PeriodEffect, Stock, Varying};

/// The recruits outside are a multiple of those inside, which a share of 1 would make infinite.
const MOST_OUTSIDE: f64 = 0.999;

pub(super) fn check(stock: &Stock) -> Checked {
    let movement = &stock.biology.movement;
    let calendar = &stock.calendar;
    let dimensions = &stock.dimensions;
    for row in movement.availability.rows.values() {
        let mut sexes = row.values.chunks(dimensions.ages());
        sexes.try_for_each(|sex| by_age(stock, sex, Between(0.0, 1.0), "availability", &row.origin))?;
    }
    movement.outside_recruitment.iter().try_for_each(|share| outside_recruitment(stock, share))?;
    let tables = [(&movement.emigration, "emigration"), (&movement.availability, "availability")];
    let mut given = tables.into_iter().filter(|(table, _)| !table.rows.is_empty());
    given.try_for_each(|(table, what)| age_table(stock, table, what, 0..calendar.seasons()))
}

/// It must be a share in every year, at any values that its parameters can take.
fn outside_recruitment(stock: &Stock, share: &Varying) -> Checked {
    let origin = &stock.parameters[share.base].origin;
    let is_plain = share.trend.is_none()
        && share.deviations.is_none()
        && (share.periods.is_empty() || share.period_effect == PeriodEffect::Replace)
        && share.covariate.as_ref().is_none_or(|own| own.effect == CovariateEffect::Add);
    ensure(is_plain, || {
        origin.error("outside_recruitment varies only by periods that replace it, or an added covariate")
    })?;
    let ends = |id: ParameterId| {
        let own = &stock.parameters[id];
        if own.is_estimated() { [own.range().lower, own.range().upper] } else { [own.values[0]; 2] }
    };
    let mut shifts = vec![(String::new(), 0.0)];
    if let Some(link) = &share.covariate {
        let series = stock.covariates.get(&link.name).into_iter().flatten();
        let centres = link.centre.map_or([0.0; 2], ends);
        shifts.truncate(usize::from(link.missing_is_zero));
        for (year, value) in series {
            let corners = ends(link.slope).into_iter().flat_map(|slope| centres.map(|centre| slope * (value - centre)));
            shifts.extend(corners.map(|shift| (format!(" in {year}"), shift)));
        }
    }
    levels(share).into_iter().flat_map(ends).try_for_each(|level| {
        shifts.iter().try_for_each(|(when, shift)| {
            Between(0.0, MOST_OUTSIDE).check(level + shift, &format!("outside_recruitment{when}"), origin)
        })
    })
}
