//! Checks of the times of settlement, and of how recruits are distributed.

use super::require::Allowed::{Between, Positive};
use super::require::*;
use super::settings::{count, history_years, month, setting};
use crate::stock::{GrowthForm, Stock};

pub(super) fn check(stock: &Stock) -> Checked {
    let times = stock.calendar.settlements.len();
    let origin = stock.locate("calendar.settlements");
    Between(1.0, MAX_SETTLEMENTS as f64).check(times as f64, "the number of settlement times", &origin)?;
    for settlement in 0..times {
        time(stock, settlement)?;
    }
    destinations(stock)?;
    short_years(stock)?;
    let averages = [
        ("reference_points.distribution_years", &stock.reference.distribution_years),
        ("projection.distribution_years", &stock.projection.distribution_years),
    ];
    for (key, years) in averages {
        years.iter().try_for_each(|years| history_years(stock, key, years))?;
    }
    Ok(())
}

fn time(stock: &Stock, settlement: usize) -> Checked {
    let calendar = &stock.calendar;
    let key = |part: &str| match calendar.settlements.len() {
        1 => format!("calendar.settlement_{part}"),
        _ => format!("calendar.settlements.{}.{part}", settlement + 1),
    };
    let time = calendar.settlements[settlement];
    let origin = stock.locate(&key("month"));
    month(stock, time.month, &key("month"), &origin)?;
    count(stock, &key("age"), time.age, 0, stock.dimensions.plus_age - 1)?;
    ensure(!calendar.settlements[..settlement].contains(&time), || {
        origin.error(format!("two settlement times are both in month {} at age {}", time.month, time.age))
    })?;
    let spawning = calendar.spawning();
    let is_in_later_season =
        calendar.settlement_delay(settlement) > 0 || spawning.season < calendar.settlement_moment(settlement).season;
    ensure(is_in_later_season || spawning.elapsed == 0.0, || {
        origin
            .error("recruits cannot settle in the season of their spawning, unless spawning opens it")
            .help("let them settle in a later season, or at age 1")
    })
}

fn destinations(stock: &Stock) -> Checked {
    let dimensions = &stock.dimensions;
    let destinations = &stock.recruitment.distribution.destinations;
    for (place, destination) in destinations.iter().enumerate() {
        let key = format!("recruit_distribution.destinations.{}", place + 1);
        let growth_pattern = destination.growth_pattern + 1;
        count(stock, &format!("{key}.growth_pattern"), growth_pattern, 1, dimensions.growth_patterns)?;
        count(stock, &format!("{key}.area"), destination.area + 1, 1, dimensions.areas)?;
        count(stock, &format!("{key}.settlement"), destination.settlement + 1, 1, dimensions.settlements)?;
        setting(stock, &format!("{key}.weight"), destination.weight, Positive)?;
        ensure(destinations[..place].iter().all(|earlier| earlier.indices() != destination.indices()), || {
            stock.locate(&key).error("an earlier destination has the same growth pattern, area and settlement time")
        })?;
    }
    let sizes = [dimensions.growth_patterns, dimensions.areas, dimensions.settlements];
    for ((name, effects), size) in stock.recruitment.distribution.main_effects().into_iter().zip(sizes) {
        if let Some(place) = effects.keys().find(|&&place| place >= size) {
            let key = format!("recruit_distribution.{name}.{}", place + 1);
            let problem = stock.locate(&key).error(format!("{key} names nothing in this model"));
            return Err(problem.help(format!("give a number from 1 to {size}")));
        }
    }
    Ok(())
}

fn short_years(stock: &Stock) -> Checked {
    let Some(growth) = stock.biology.growth.as_ref().filter(|_| stock.calendar.has_short_years()) else {
        return Ok(());
    };
    let refusal = |what: &str| {
        stock.locate("calendar.season_months").error(format!("with seasons as years, {what} not supported"))
    };
    ensure(!matches!(growth.form, GrowthForm::Cessation { .. }), || refusal("growth cessation is"))?;
    ensure(growth.seasonal_rate.is_empty(), || refusal("seasonal effects on K are"))
}
