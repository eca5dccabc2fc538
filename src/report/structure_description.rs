//! A model's areas, growth patterns, platoons and change of sex in plain words, for `check`.

use std::collections::BTreeSet;

use super::description::count;
use crate::stock::{Sex, Stock};

/// A sentence for each that the model has.
pub(super) fn sentences(stock: &Stock) -> Vec<String> {
    [areas(stock), groups(stock), sex_change(stock)].into_iter().flatten().collect()
}

fn areas(stock: &Stock) -> Option<String> {
    let dimensions = &stock.dimensions;
    if dimensions.areas == 1 {
        return None;
    }
    let mut areas = count(dimensions.areas, "area");
    if !dimensions.area_names.is_empty() {
        areas += &format!(" ({})", dimensions.area_names.join(", "));
    }
    let migration = &stock.biology.migration;
    let leaving = migration.routes.iter().filter(|route| route.from != route.to);
    let pairs: BTreeSet<(usize, usize)> = leaving.map(|route| (route.from, route.to)).collect();
    let way =
        |&(from, to): &(usize, usize)| format!("from {} to {}", dimensions.area_name(from), dimensions.area_name(to));
    let ways: Vec<String> = pairs.iter().map(way).collect();
    let movement = match (ways.is_empty(), migration.varies()) {
        (true, _) => "No fish moves between them".to_owned(),
        (false, true) => format!("Fish move {}, at rates that vary in time", ways.join(", ")),
        (false, false) => format!("Fish move {}", ways.join(", ")),
    };
    Some(format!("The stock has {areas}, which share its recruits. {movement}."))
}

fn groups(stock: &Stock) -> Option<String> {
    match (stock.dimensions.growth_patterns, stock.dimensions.platoons) {
        (1, 1) => None,
        (patterns, 1) => Some(format!("The stock has {patterns} growth patterns.")),
        (1, platoons) => Some(format!("Recruits are divided into {platoons} platoons, from slow to fast growers.")),
        (patterns, platoons) => {
            Some(format!("The stock has {patterns} growth patterns, each with {platoons} platoons."))
        }
    }
}

fn sex_change(stock: &Stock) -> Option<String> {
    let settings = stock.biology.hermaphroditism.as_ref()?;
    let change = if settings.from == Sex::Female { "Females become males" } else { "Males become females" };
    let mut sentence = format!("{change} from age {} on.", settings.first_age);
    if settings.male_spawning_share > 0.0 {
        let share = settings.male_spawning_share;
        sentence += &format!(" The {} includes {share} of the males' biomass.", stock.spawning_name());
    }
    Some(sentence)
}
