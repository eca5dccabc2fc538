//! The keys that repeat other programs' habits. They stand in several sections, whose own readers check the key names.

use crate::formats::native::keys::{
    areas, calendar, fishing, growth, hermaphroditism, lengths, objective, projection, recruitment, top,
};
use crate::formats::native::tree::Node;
use crate::stock::{Compatibility, InputError};

/// Reads all but the keys of selectivity deviations, which are read with their series.
pub(super) fn read(root: &Node) -> Result<Compatibility, InputError> {
    let calendar_section = root.required(top::CALENDAR)?;
    let recruitment_section = root.section(top::RECRUITMENT);
    let fishing_section = root.section(top::FISHING);
    let mut compatibility = Compatibility {
        plus_group: calendar_section.read(calendar::PLUS_GROUP)?,
        loses_waiting_recruits: root.section(top::CALENDAR).read(calendar::LOSES_WAITING_RECRUITS)?,
        first_spawning_counts_settlers: root.section(top::CALENDAR).read(calendar::FIRST_SPAWNING_COUNTS_SETTLERS)?,
        subseasons: calendar_section.read(calendar::SUBSEASONS)?,
        spawner_offset: recruitment_section.read(recruitment::SPAWNER_OFFSET)?,
        spawner_margin: recruitment_section.read(recruitment::SPAWNER_MARGIN)?,
        r0_waits_for_renewal: recruitment_section.read(recruitment::R0_WAITS_FOR_RENEWAL)?,
        steady_r0: recruitment_section.read(recruitment::STEADY_R0)?,
        regime_only_expected: recruitment_section.read(recruitment::REGIME_ONLY_EXPECTED)?,
        sigma_r_term: recruitment_section.read(recruitment::SIGMA_R_TERM)?,
        late_penalty_twice: recruitment_section.read(recruitment::LATE_PENALTY_TWICE)?,
        sum_penalty: recruitment_section.read(recruitment::SUM_PENALTY)?,
        ln_expected_term: recruitment_section.read(recruitment::LN_EXPECTED_TERM)?,
        secant_passes: root.section(top::PROJECTION).read(projection::SECANT_PASSES)?,
        idle_deviations: root.section(top::PROJECTION).read(projection::IDLE_DEVIATIONS)?,
        idle_catch_error: root.section(top::PROJECTION).read(projection::IDLE_CATCH_ERROR)?,
        all_bycatch_at_targets: fishing_section.read(fishing::ALL_BYCATCH_AT_TARGETS)?,
        predation_by_middle_platoon: fishing_section.read(fishing::PREDATION_BY_MIDDLE_PLATOON)?,
        consumption_in_all_areas: fishing_section.read(fishing::CONSUMPTION_IN_ALL_AREAS)?,
        catch_by_age_only: fishing_section.read(fishing::CATCH_BY_AGE_ONLY)?,
        catch_without_age_retention: fishing_section.read(fishing::CATCH_WITHOUT_AGE_RETENTION)?,
        first_year_multipliers: fishing_section.read(fishing::FIRST_YEAR_MULTIPLIERS)?,
        ..Compatibility::NONE
    };
    areas::read_fields(&root.section(top::AREAS), &mut compatibility)?;
    hermaphroditism::read_fields(&root.section(top::HERMAPHRODITISM), &mut compatibility)?;
    lengths::read_fields(&root.section(top::LENGTHS), &mut compatibility)?;
    growth::read_fields(&root.section(top::GROWTH), &mut compatibility)?;
    objective::read_fields(&root.section(top::OBJECTIVE), &mut compatibility)?;
    Ok(compatibility)
}
