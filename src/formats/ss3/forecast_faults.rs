//! The models whose forecast Stock Synthesis v3.30.24.2 computes wrongly.

use crate::stock::{Definition, FixedAmount, Origin, RetentionForm};

/// For a model in which SS3 makes a forecast. `origin` is the control file.
pub(super) fn warn(definition: &Definition, origin: &Origin, warnings: &mut Vec<String>) {
    let mut warn_of = |origin: &Origin, fault: &str| {
        warnings.push(format!("SS3's forecast {fault}; Baranov's does not, so the two may differ ({origin})"));
    };
    if removes_young_males(definition) {
        warn_of(origin, "removes, under sex change, the males of age 0 that settle in a season before spawning");
    }
    if repeats_exchanges(definition) {
        warn_of(origin, "repeats in each loop the sex change and movement of recruits that wait to settle");
    }
    if let Some(origin) = lost_fixed_catch(definition) {
        warn_of(origin, "loses the fixed catch of a fleet that discards all, unless it fishes in the last area");
    }
}

/// Where spawning opens a season, SS3's forecast then empties the males' age 0, although some have settled.
fn removes_young_males(definition: &Definition) -> bool {
    let calendar = &definition.calendar;
    let spawning = calendar.spawning();
    let has_settled =
        |time: usize| calendar.settlements[time].age == 0 && calendar.settlement_moment(time).season < spawning.season;
    let changes_sex = definition.biology.hermaphroditism.is_some();
    changes_sex && spawning.elapsed == 0.0 && (0..calendar.settlements.len()).any(has_settled)
}

/// Recruits change sex and move at the end of the season before they enter. If they were spawned in an earlier year
/// than that season's, each pass of SS3's forecast makes them do so again.
fn repeats_exchanges(definition: &Definition) -> bool {
    let calendar = &definition.calendar;
    let biology = &definition.biology;
    let is_repeated = |time: usize| {
        let age = calendar.settlements[time].age;
        let season = calendar.settlement_moment(time).season;
        let before = season.checked_sub(1).unwrap_or(calendar.seasons() - 1);
        let changes_sex =
            biology.hermaphroditism.as_ref().is_some_and(|change| change.acts_in(before) && change.first_age < age);
        let moves = biology.migration.routes.iter().any(|route| route.season == before && route.first_age <= age);
        calendar.settlement_delay(time) > usize::from(season == 0) && (changes_sex || moves)
    };
    definition.compatibility.secant_passes > 0 && (0..calendar.settlements.len()).any(is_repeated)
}

/// SS3 resets every fleet's F as it comes to each area. Its next pass finds F again from the catch, which it cannot
/// do from a retained catch of 0.
fn lost_fixed_catch(definition: &Definition) -> Option<&Origin> {
    let projection = &definition.projection;
    if !projection.limits.retained || definition.compatibility.secant_passes == 0 {
        return None;
    }
    let lost = projection.fixed.iter().find(|fixed| {
        let fleet = &definition.fleets[fixed.fleet];
        let discards_all = fleet.retention.as_ref().is_some_and(|retention| retention.form == RetentionForm::Nothing);
        discards_all && fleet.area + 1 < definition.dimensions.areas && matches!(fixed.amount, FixedAmount::Catch(_))
    });
    lost.map(|fixed| &fixed.origin)
}
