//! The calendar, and the settings of fishing, the objective and management.

use super::removals::rate_penalty;
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::default_fishing;
use crate::stock::{
    Calendar, Constant, Dimensions, Emsy, Fishing, FishingEquation, InputError, MAX_SEASONS, Management,
    ObjectiveSettings, OtherCatch, PenaltyWeights,
};

fn season_months(node: &Node) -> Result<Vec<f64>, InputError> {
    let months = node.numbers()?;
    if months.len() > MAX_SEASONS { Err(node.wrong(&format!("at most {MAX_SEASONS} seasons"))) } else { Ok(months) }
}

pub(super) fn calendar(node: &Node) -> Result<Calendar, InputError> {
    let times = ["first_year", "last_year", "season_months", "spawning_month", "settlement_month"];
    node.keys(
        &[&times[..], &["settlement_age", "subseasons", "sexes", "plus_age", "summary_age", "plus_group"]].concat(),
    )?;
    Ok(Calendar {
        first_year: node.required("first_year")?.year()?,
        last_year: node.required("last_year")?.year()?,
        season_months: node.or("season_months", season_months, vec![12.0])?,
        spawning_month: node.or("spawning_month", Node::number, 1.0)?,
        settlement_month: node.or("settlement_month", Node::number, 1.0)?,
        settlement_age: node.or("settlement_age", |age| age.whole(0, 1), 0)? as usize,
        summary_age: node.or("summary_age", Node::age, 1)?,
    })
}

/// The keys of `[calendar]` that size the population.
pub(super) fn dimensions(node: &Node) -> Result<Dimensions, InputError> {
    let sexes = node.or("sexes", |count| count.whole(1, 2), 1)? as usize;
    Ok(Dimensions::by_sex_and_age(sexes, node.required("plus_age")?.age()?))
}

fn refinements(node: &Node) -> Result<usize, InputError> {
    Ok(node.whole(0, Fishing::MAX_REFINEMENTS as i32)? as usize)
}

pub(super) fn fishing(node: &Node, dimensions: &Dimensions) -> Result<Fishing, InputError> {
    node.keys(&[
        "equation",
        "max_rate",
        "refinements",
        "measure",
        "relative_to",
        "ages",
        "ballpark",
        "penalty",
        "pull",
        "initial_as_first_year",
    ])?;
    let default = default_fishing(dimensions, node.or("equation", Node::word, FishingEquation::Continuous)?);
    let ballpark =
        |node: &Node| Ok((node.keys(&["year", "rate"])?.required("year")?.year()?, node.required("rate")?.number()?));
    Ok(Fishing {
        equation: default.equation,
        max_rate: node.or("max_rate", Node::number, default.max_rate)?,
        refinements: node.or("refinements", refinements, default.refinements)?,
        measure: node.or("measure", Node::word, default.measure)?,
        relative_to: node.maybe("relative_to", Node::word)?,
        ages: node.or("ages", Node::ages, default.ages)?,
        ballpark: node.maybe("ballpark", ballpark)?,
        penalty: node.maybe("penalty", rate_penalty)?,
        initial_as_first_year: node.or("initial_as_first_year", Node::flag, false)?,
        pull: node.or("pull", Node::weight, default.pull)?,
    })
}

pub(super) fn objective(node: &Node) -> Result<ObjectiveSettings, InputError> {
    let forms = ["lognormal_form", "prior_form", "series_tilt", "constants"];
    node.keys(&[&forms[..], &["soft_bounds", "priors_on_fixed", "log_sd_terms", "index_offset", "weights"]].concat())?;
    let (default, weights) = (ObjectiveSettings::PLAIN, node.section("weights"));
    weights.keys(&default.weights.by_key().map(|(key, _)| key))?;
    Ok(ObjectiveSettings {
        weights: PenaltyWeights {
            recruitment: weights.or("recruitment", Node::weight, default.weights.recruitment)?,
            late_recruitment: weights.or("late_recruitment", Node::weight, default.weights.late_recruitment)?,
            initial_regime: weights.or("initial_regime", Node::weight, default.weights.initial_regime)?,
            priors: weights.or("priors", Node::weight, default.weights.priors)?,
            deviations: weights.or("deviations", Node::weight, default.weights.deviations)?,
            ballpark: weights.or("ballpark", Node::weight, default.weights.ballpark)?,
            crash: weights.or("crash", Node::weight, default.weights.crash)?,
        },
    })
}

fn other_catch(node: &Node) -> Result<OtherCatch, InputError> {
    if node.is_word("proportional") {
        return Ok(OtherCatch::Proportional);
    }
    node.number().map(OtherCatch::Given).map_err(|_| node.wrong("a catch or \"proportional\""))
}

pub(super) fn management(node: &Node, notes: &mut Vec<String>) -> Result<Management, InputError> {
    let inputs =
        ["rule", "year", "category", "pstar", "sigma", "sigma_route", "emsy", "sst", "ramp", "anchor", "other_catch"];
    node.keys(&inputs.into_iter().chain(Constant::all().iter().map(|constant| constant.key())).collect::<Vec<_>>())?;
    let given = Constant::all().iter().filter_map(|&constant| Some((constant, node.optional(constant.key())?)));
    let emsy = |node: &Node| {
        if node.is_word("own") {
            Ok(Emsy::Own)
        } else {
            node.number().map(Emsy::Given).map_err(|_| node.wrong("a number or \"own\""))
        }
    };
    let management = Management {
        rule: node.maybe("rule", Node::word)?,
        year: node.maybe("year", Node::year)?,
        category: node.maybe("category", |category| category.whole(1, 3))?.map(|category| category as u8),
        pstar: node.maybe("pstar", Node::number)?,
        sigma: node.maybe("sigma", Node::number)?,
        sigma_route: node.maybe("sigma_route", Node::word)?,
        emsy: node.maybe("emsy", emsy)?,
        sst: node.maybe("sst", Node::number)?,
        ramp: node.maybe("ramp", Node::word)?,
        anchor: node.maybe("anchor", Node::word)?,
        other_catch: node.maybe("other_catch", other_catch)?,
        lapsed_keys: Vec::new(),
        constants: given.map(|(constant, node)| Ok((constant, node.number()?))).collect::<Result<_, InputError>>()?,
    };
    let remark = format!("has no effect under the rule \"{}\"", management.rule_or_default().name());
    notes.extend(management.idle_keys().into_iter().filter_map(|key| Some(node.get(key)?.note(&remark))));
    Ok(management)
}
