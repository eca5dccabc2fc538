//! The units and the calendar, and the settings of fishing, the objective and management.

use crate::formats::native::keys::{
    Setting, calendar, default_fishing_ages, default_max_rate, fishing, lengths, management, objective, top, units,
};
use crate::formats::native::tree::Node;
use crate::stock::{
    Calendar, Constant, Dimensions, Fishing, InputError, Management, ObjectiveSettings, PenaltyWeights, Units,
};

pub(super) fn units(node: &Node) -> Result<Units, InputError> {
    node.keys(&units::names())?;
    let mass = node.read(units::MASS)?;
    let numbers = node.read(units::NUMBERS)?;
    let spawning = node.read(units::SPAWNING)?.unwrap_or_else(|| mass.clone());
    Ok(Units { mass, numbers, spawning })
}

pub(super) fn calendar(node: &Node) -> Result<Calendar, InputError> {
    node.keys(&calendar::names())?;
    Ok(Calendar {
        first_year: node.read(calendar::FIRST_YEAR)?,
        last_year: node.read(calendar::LAST_YEAR)?,
        season_months: node.read(calendar::SEASON_MONTHS)?,
        spawning_month: node.read(calendar::SPAWNING_MONTH)?,
        settlements: super::settlement::times(node)?,
        summary_age: node.read(calendar::SUMMARY_AGE)?,
    })
}

/// Reads the keys of `[calendar]` and `[lengths]` that size the population.
pub(super) fn dimensions(root: &Node) -> Result<Dimensions, InputError> {
    let node = root.required(top::CALENDAR)?;
    let by_sex_and_age = Dimensions::by_sex_and_age(node.read(calendar::SEXES)?, node.read(calendar::PLUS_AGE)?);
    let length_bins = root.maybe(top::LENGTHS, |node| node.keys(&lengths::names())?.read(lengths::POPULATION_BINS))?;
    let settlements = super::settlement::times(node)?.len();
    let area_names = super::areas::names(root)?;
    Ok(Dimensions {
        areas: area_names.len().max(1),
        area_names,
        settlements,
        length_bins: length_bins.unwrap_or_default(),
        ..by_sex_and_age
    })
}

pub(super) fn fishing(node: &Node, dimensions: &Dimensions) -> Result<Fishing, InputError> {
    node.keys(&fishing::names())?;
    let equation = node.read(fishing::EQUATION)?;
    Ok(Fishing {
        equation,
        max_rate: node.read_or(fishing::MAX_RATE, default_max_rate(equation))?,
        refinements: node.read(fishing::REFINEMENTS)?,
        measure: node.read(fishing::MEASURE)?,
        relative_to: node.read(fishing::RELATIVE_TO)?,
        ages: node.read_or(fishing::AGES, default_fishing_ages(dimensions))?,
        ballpark: node.read(fishing::BALLPARK)?,
        penalty: node.read(fishing::PENALTY)?,
        initial_as_first_year: node.read(fishing::INITIAL_AS_FIRST_YEAR)?,
        pull: node.read(fishing::PULL)?,
    })
}

pub(super) fn objective(node: &Node) -> Result<ObjectiveSettings, InputError> {
    node.keys(&objective::names())?;
    Ok(ObjectiveSettings { weights: PenaltyWeights::read(&node.section(objective::WEIGHTS))? })
}

pub(super) fn management(node: &Node, notes: &mut Vec<String>) -> Result<Management, InputError> {
    node.keys(&management::names())?;
    let mut settings = Management::default();
    management::read_fields(node, &mut settings)?;
    for &constant in Constant::all() {
        if let Some(value) = node.maybe(constant.key(), Node::number)? {
            settings.constants.insert(constant, value);
        }
    }
    let remark = format!("has no effect under the rule \"{}\"", settings.rule_or_default().name());
    notes.extend(settings.idle_keys().into_iter().filter_map(|key| Some(node.get(key)?.note(&remark))));
    Ok(settings)
}
