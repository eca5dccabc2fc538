//! A model in plain words, for `check`.

use super::grid::number;
use super::{length_description, structure_description};
use crate::advice::{HarvestControlRule, Quantities};
use crate::formats::native::Word;
use crate::stock::{
    AgeEntries, FishingEquation, Fleet, Index, IndexUnits, Maximised, MeanRecruitment, MortalityByAge, Parameter,
    ParameterShape, ReferenceRate, Scale, Selectivity, SelectivityForm, Stock,
};

/// A count with its noun, which is plural unless the count is 1.
pub(super) fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn text(stock: &Stock, control_rule: &HarvestControlRule, notes: &[String]) -> String {
    let mut lines = vec![structure(stock)];
    lines.extend(processes(stock));
    lines.push("\nFleets".into());
    for fleet in &stock.fleets {
        let area = (stock.dimensions.areas > 1).then(|| format!(" (area {})", stock.dimensions.area_name(fleet.area)));
        lines.push(format!("  {}{}: {}", fleet.name, area.unwrap_or_default(), describe_fleet(stock, fleet)));
    }
    lines.push(format!("\nParameters: {} estimated", stock.estimated_count()));
    lines.extend(parameters(stock));
    lines.push(format!("\n{}", projection(stock)));
    lines.push(advice(control_rule));
    if !notes.is_empty() {
        lines.push("\nNotes".into());
        lines.extend(notes.iter().map(|note| format!("  {note}")));
    }
    lines.join("\n") + "\n"
}

/// The model's years, seasons, sexes and ages.
fn structure(stock: &Stock) -> String {
    let calendar = &stock.calendar;
    format!(
        "{}: {} to {}, {}, {}, ages {} to {}+, spawning in month {}, settlement in month {}",
        stock.name,
        calendar.first_year,
        calendar.last_year,
        if calendar.has_short_years() {
            format!("years of {} months", calendar.year_months())
        } else {
            count(calendar.seasons(), "season")
        },
        if stock.dimensions.sexes == 1 { "one sex" } else { "two sexes" },
        calendar.youngest_age(),
        stock.dimensions.plus_age,
        calendar.spawning_month,
        calendar.settlements.iter().map(|time| time.month.to_string()).collect::<Vec<_>>().join(", ")
    )
}

/// A sentence for recruitment and for the measure of fishing, and for each other process that is not the usual one.
fn processes(stock: &Stock) -> Vec<String> {
    let mut lines = structure_description::sentences(stock);
    lines.extend(mortality(&stock.biology.mortality_by_age));
    lines.extend(length_description::biology(stock));
    lines.push(recruitment(stock));
    if stock.counts_eggs() {
        lines.push(format!("Spawning output is in {}, and is not a mass.", stock.spawning_units()));
    }
    let movement = &stock.biology.movement;
    if !movement.emigration.rows.is_empty() {
        lines.push("Fish emigrate from the fished area.".into());
    }
    if !movement.availability.rows.is_empty() {
        lines.push("Only part of the stock is within reach.".into());
    }
    if let Some(tags) = &stock.tags {
        let groups = count(tags.releases.len(), "release group");
        lines.push(format!("Tags come in {groups}, of which the likelihood has {}.", stock.counted_tags().len()));
    }
    if let Some(morphs) = &stock.morph_compositions {
        lines.push(format!("The data include {}.", count(morphs.observations.len(), "morph composition")));
    }
    if let Some(weight_model) = &stock.weight_model {
        let fleet = &stock.fleets[weight_model.fleet].name;
        lines.push(format!("The weights of {fleet} in the years ahead have cohort and year effects."));
    }
    if stock.fishing.equation == FishingEquation::MidSeason {
        lines.push("Catch is taken at mid-season (Pope's approximation).".into());
    }
    lines.push(format!("Fishing mortality is reported as {}.", Quantities::fishing_basis(stock)));
    lines.extend(msy(stock));
    lines
}

/// What stands as MSY, if it is a given rate or the maximum of something other than catch.
fn msy(stock: &Stock) -> Option<String> {
    let reference = &stock.reference;
    match (reference.msy_rate, reference.economics.maximised) {
        (Some(rate), _) => Some(format!("A total F of {rate} stands in for FMSY.")),
        _ if reference.msy_proxy.is_some() => None,
        (None, Maximised::Profit) => Some("The values at MSY are those at the maximum economic yield.".into()),
        (None, Maximised::RetainedCatch) => Some("MSY is at the maximum of the retained catch.".into()),
        (None, _) => None,
    }
}

fn recruitment(stock: &Stock) -> String {
    let curve = stock.recruitment.curve.description();
    match &stock.recruitment.about_mean {
        Some(MeanRecruitment { curve_years: years, .. }) => {
            format!(
                "Recruitment varies about a mean; that spawned from {} to {} also {curve}.",
                years.start(),
                years.end()
            )
        }
        None => format!("Recruitment {curve}."),
    }
}

/// A line for each estimated parameter, and for the main ones even if they are fixed. Single parameters of selectivity
/// and of F are many, so those with no prior are only counted.
fn parameters(stock: &Stock) -> Vec<String> {
    let mut main = vec![stock.biology.natural_mortality.base, stock.recruitment.sigma_r];
    main.extend(stock.recruitment.shape.iter().map(|part| part.base));
    let mut lines = Vec::new();
    let mut only_counted = 0;
    for (_, parameter) in stock.ordered().filter(|(id, parameter)| parameter.is_estimated() || main.contains(id)) {
        let is_of_fishing = parameter.is_of_selectivity() || parameter.name.starts_with("f.");
        if is_of_fishing && parameter.prior.is_none() && parameter.shape == ParameterShape::Scalar {
            only_counted += 1;
        } else {
            lines.push(format!("  {}: {}", parameter.name, describe_parameter(parameter)));
        }
    }
    if only_counted > 0 {
        lines.push(format!("  and {} with no prior", count(only_counted, "selectivity or fishing parameter")));
    }
    lines
}

fn projection(stock: &Stock) -> String {
    let rate = match stock.projection.limit_rate {
        ReferenceRate::Spr => format!("SPR {}", stock.reference.spr_target),
        ReferenceRate::BiomassTarget => format!("a biomass target of {}", stock.reference.biomass_target),
        ReferenceRate::F01 => "F0.1".into(),
        ReferenceRate::Msy => "MSY".into(),
        ReferenceRate::Spr40 => "SPR 0.4".into(),
        ReferenceRate::BiomassLimit => "the biomass limit".into(),
    };
    format!("Projection: {} with the limit at {rate}", count(stock.projection.years, "year"))
}

fn advice(control_rule: &HarvestControlRule) -> String {
    let mut line = format!("Advice for {}: rule {}", control_rule.year, control_rule.rule.name());
    if control_rule.rule_is_default {
        line += " (the default)";
    }
    if control_rule.rule.uses_pstar() {
        line += &format!(", category {}, P* {}", control_rule.category, control_rule.pstar);
    }
    line
}

fn mortality(by_age: &MortalityByAge) -> Option<String> {
    let (how, ages) = match by_age {
        MortalityByAge::Constant => return None,
        MortalityByAge::Breaks { later, .. } => {
            return Some(format!("Natural mortality runs in lines between {}.", count(later.len() + 1, "age")));
        }
        MortalityByAge::Maturity(_) => {
            return Some(
                "Natural mortality goes by length until maturity; its parameter is that of mature fish.".into(),
            );
        }
        MortalityByAge::Table { ages, .. } => ("is given by age", ages),
        MortalityByAge::Lorenzen(lorenzen) => ("falls with length (Lorenzen)", &lorenzen.ages),
    };
    Some(format!("Natural mortality {how}; its parameter is the mean of ages {} to {}.", ages.start(), ages.end()))
}

fn describe_fleet(stock: &Stock, fleet: &Fleet) -> String {
    let mut parts = vec![match &fleet.catches {
        Some(catches) if catches.bycatch.is_some() => {
            format!("bycatch fleet, {} the yield", if catches.are_in_yield() { "counted in" } else { "left out of" })
        }
        Some(catches) => format!("fishery with {}", count(catches.taken().count(), "catch record")),
        None if fleet.predation.is_some() => "predator".into(),
        None => "survey".into(),
    }];
    if let Some(discards) = fleet.catches.as_ref().and_then(|catches| catches.discards.as_ref()) {
        parts.push(format!(
            "{} with a release mortality of {}",
            count(discards.records.len(), "discard record"),
            discards.mortality
        ));
    }
    if let Some(index) = fleet.index() {
        parts.push(describe_index(stock, index));
        if index.covariance.is_some() {
            parts.push("correlated errors".into());
        }
    }
    if let Some(compositions) = fleet.compositions() {
        let used =
            count(compositions.observations.iter().filter(|observation| observation.used).count(), "age composition");
        let errors = compositions.distribution().name();
        parts.push(format!("{used} ({errors})"));
    }
    // Beside selectivity at length, a selectivity of 1 at every age goes without saying.
    let is_flat = |values: &[f64]| values.iter().all(|&value| value == 1.0);
    let selects_all_ages = matches!(&fleet.selectivity.form, SelectivityForm::Fixed(values) if is_flat(values));
    parts.extend(fleet.observed.iter().filter_map(length_description::observations));
    if fleet.length_selectivity.is_none() || !selects_all_ages || fleet.selectivity.varies() {
        parts.push(describe_selectivity(&fleet.selectivity));
    }
    parts.extend(fleet.length_selectivity.as_ref().map(length_description::selectivity));
    parts.extend(fleet.retention.as_ref().map(length_description::retention));
    parts.join(", ")
}

fn describe_index(stock: &Stock, index: &Index) -> String {
    let units = match index.units {
        IndexUnits::Biomass => "biomass",
        IndexUnits::Numbers => "numbers",
        IndexUnits::SpawningBiomass => stock.spawning_name(),
        IndexUnits::Depletion => "depletion",
        IndexUnits::ParameterDeviation => "a parameter's deviations",
        IndexUnits::Effort => "effort",
        IndexUnits::SummaryBiomass => "summary biomass",
        IndexUnits::Recruits | IndexUnits::SpawnersTimesDeviation => "recruitment",
        IndexUnits::Deviation | IndexUnits::DeviationFactor => "recruitment deviations",
    };
    let used = count(index.observations.iter().filter(|observation| observation.used).count(), "observation");
    format!("{used} of {units}{}", if index.floating { " with floating q" } else { "" })
}

fn describe_selectivity(selectivity: &Selectivity) -> String {
    let form = match selectivity.form {
        SelectivityForm::Fixed(_) => "fixed",
        SelectivityForm::Mirror(_) => "mirrored",
        SelectivityForm::Blocks(_) => "block",
        SelectivityForm::Shaped { shape, .. } => &shape.word().replace('_', "-"),
        SelectivityForm::ByAge { kind: AgeEntries::Steps, .. } => "random-walk",
        SelectivityForm::ByAge { .. } | SelectivityForm::YearlyWalk(_) => "age-by-age",
        SelectivityForm::Spline(_) => "spline",
    };
    format!("{form} selectivity{}", if selectivity.varies() { " that varies in time" } else { "" })
}

fn describe_parameter(parameter: &Parameter) -> String {
    let Some(phase) = parameter.phase else { return format!("fixed at {}", number(parameter.values[0])) };
    let mut parts = vec![match parameter.shape.years() {
        Some(years) => format!("{}, {} to {}", count(parameter.values.len(), "deviation"), years.start(), years.end()),
        None => format!("starts at {}", number(parameter.values[0])),
    }];
    parts.push(format!("phase {phase}"));
    if parameter.bounds.is_finite() {
        parts.push(format!("bounds {} to {}", number(parameter.bounds.lower), number(parameter.bounds.upper)));
    }
    if parameter.sum_to_zero {
        parts.push("summing to zero".into());
    }
    if let Some(prior) = parameter.prior {
        parts.push(format!(
            "prior{} {}",
            if prior.scale == Scale::Log { " on its log" } else { "" },
            prior.distribution
        ));
    }
    parts.join(", ")
}
