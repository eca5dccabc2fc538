//! The keys that repeat other programs' habits. They stand in several sections, whose own readers check the key names.

use crate::formats::native::tree::Node;
use crate::stock::{Compatibility, InputError};

const MAX_SUBSEASONS: i32 = 1000;

/// All but the keys of selectivity deviations, which are read with their series.
pub(super) fn read(root: &Node) -> Result<Compatibility, InputError> {
    let default = Compatibility::NONE;
    let calendar = root.required("calendar")?;
    let recruitment = root.section("recruitment");
    let objective = root.section("objective");
    let constants = objective.section("constants");
    let constants = constants.named()?.iter().map(|(name, value)| Ok((name.clone(), value.number()?)));
    let secant_passes = |node: &Node| Ok(node.whole(0, 2)? as usize);
    Ok(Compatibility {
        plus_group: calendar.or("plus_group", Node::word, default.plus_group)?,
        subseasons: calendar.maybe("subseasons", |count| Ok(count.whole(1, MAX_SUBSEASONS)? as usize))?,
        spawner_offset: recruitment.or("spawner_offset", Node::number, default.spawner_offset)?,
        sigma_r_term: recruitment.or("sigma_r_term", Node::word, default.sigma_r_term)?,
        late_penalty_twice: recruitment.or("late_penalty_twice", Node::flag, default.late_penalty_twice)?,
        sum_penalty: recruitment.or("sum_penalty", Node::flag, default.sum_penalty)?,
        ln_expected_term: recruitment.or("ln_expected_term", Node::flag, default.ln_expected_term)?,
        lognormal_form: objective.or("lognormal_form", Node::word, default.lognormal_form)?,
        prior_form: objective.or("prior_form", Node::word, default.prior_form)?,
        soft_bounds: objective.or("soft_bounds", Node::flag, default.soft_bounds)?,
        series_tilt: objective.or("series_tilt", Node::flag, default.series_tilt)?,
        priors_on_fixed: objective.or("priors_on_fixed", Node::flag, default.priors_on_fixed)?,
        log_sd_terms: objective.or("log_sd_terms", Node::flag, default.log_sd_terms)?,
        index_offset: objective.or("index_offset", Node::number, default.index_offset)?,
        constants: constants.collect::<Result<_, InputError>>()?,
        secant_passes: root.section("projection").or("secant_passes", secant_passes, default.secant_passes)?,
        ..default
    })
}
