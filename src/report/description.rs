//! A model in plain words, for `check`.

use super::grid::number;
use crate::advice::{HarvestControlRule, Quantities};
use crate::formats::native::Word;
use crate::stock::{
    AgeEntries, FishingEquation, Fleet, IndexUnits, MeanRecruitment, MortalityByAge, Parameter, ParameterShape,
    ReferenceRate, Scale, SelectivityForm, Stock,
};

fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn text(stock: &Stock, policy: &HarvestControlRule, notes: &[String]) -> String {
    let calendar = &stock.calendar;
    let dimensions = &stock.dimensions;
    let mut lines = vec![format!(
        "{}: {} to {}, {}, {}, ages {} to {}+, spawning in month {}, settlement in month {}",
        stock.name,
        calendar.first_year,
        calendar.last_year,
        count(calendar.seasons(), "season"),
        if dimensions.sexes == 1 { "one sex" } else { "two sexes" },
        calendar.settlement_age,
        dimensions.plus_age,
        calendar.spawning_month,
        calendar.settlement_month
    )];
    lines.extend(mortality(&stock.biology.mortality_by_age));
    let curve = stock.recruitment.curve.description();
    lines.push(match &stock.recruitment.about_mean {
        Some(MeanRecruitment { curve_years: years, .. }) => {
            format!(
                "Recruitment varies about a mean; that spawned from {} to {} also {curve}.",
                years.start(),
                years.end()
            )
        }
        None => format!("Recruitment {curve}."),
    });
    let movement = &stock.biology.movement;
    lines.extend((!movement.emigration.rows.is_empty()).then(|| "Fish emigrate from the fished area.".into()));
    lines.extend((!movement.availability.rows.is_empty()).then(|| "Only part of the stock is within reach.".into()));
    let modelled = stock.weight_model.as_ref().map(|own| &stock.fleets[own.fleet].name);
    lines
        .extend(modelled.map(|name| format!("The weights of {name} in the years ahead have cohort and year effects.")));
    if stock.fishing.equation == FishingEquation::MidSeason {
        lines.push("Catch is taken at mid-season (Pope's approximation).".into());
    }
    lines.push(format!("Fishing mortality is reported as {}.\n\nFleets", Quantities::fishing_basis(stock)));
    lines.extend(stock.fleets.iter().map(|data| format!("  {}: {}", data.name, fleet(data))));
    lines.push(format!("\nParameters: {} estimated", stock.estimated_count()));
    let mut leading = vec![stock.biology.natural_mortality.base, stock.recruitment.sigma_r];
    leading.extend(stock.recruitment.shape.iter().map(|part| part.base));
    let (shown, rest): (Vec<_>, Vec<_>) = (stock.ordered())
        .filter(|(id, parameter)| parameter.is_estimated() || leading.contains(id))
        .partition(|(_, p)| {
            p.prior.is_some()
                || p.shape != ParameterShape::Scalar
                || !(p.name.starts_with("selectivity") || p.name.starts_with("f."))
        });
    lines.extend(shown.iter().map(|(_, own)| format!("  {}: {}", own.name, parameter(own))));
    if !rest.is_empty() {
        lines.push(format!("  and {} with no prior", count(rest.len(), "selectivity or fishing parameter")));
    }
    let rate = match stock.projection.limit_rate {
        ReferenceRate::Spr => format!("SPR {}", stock.reference.spr_target),
        ReferenceRate::BiomassTarget => format!("a biomass target of {}", stock.reference.biomass_target),
        ReferenceRate::F01 => "F0.1".into(),
        ReferenceRate::Msy => "MSY".into(),
        ReferenceRate::Spr40 => "SPR 0.4".into(),
    };
    lines.push(format!("\nProjection: {} with the limit at {rate}", count(stock.projection.years, "year")));
    let default = if policy.rule_is_default { " (the default)" } else { "" };
    let (rule, HarvestControlRule { year, category, pstar, .. }) = (policy.rule.name(), policy);
    let buffer = if policy.rule.uses_pstar() { format!(", category {category}, P* {pstar}") } else { String::new() };
    lines.push(format!("Advice for {year}: rule {rule}{default}{buffer}"));
    if !notes.is_empty() {
        lines.push("\nNotes".into());
        lines.extend(notes.iter().map(|note| format!("  {note}")));
    }
    lines.join("\n") + "\n"
}

fn mortality(by_age: &MortalityByAge) -> Option<String> {
    let (how, ages) = match by_age {
        MortalityByAge::Constant => return None,
        MortalityByAge::Breaks { later, .. } => {
            return Some(format!("Natural mortality runs in lines between {}.", count(later.len() + 1, "age")));
        }
        MortalityByAge::Table { ages, .. } => ("is given by age", ages),
        MortalityByAge::Lorenzen(lorenzen) => ("falls with length (Lorenzen)", &lorenzen.ages),
    };
    Some(format!("Natural mortality {how}; its parameter is the mean of ages {} to {}.", ages.start(), ages.end()))
}

fn fleet(fleet: &Fleet) -> String {
    let mut parts = vec![match &fleet.catches {
        Some(catches) => format!("fishery with {}", count(catches.taken().count(), "catch record")),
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
        let units = match index.units {
            IndexUnits::Biomass => "biomass",
            IndexUnits::Numbers => "numbers",
            IndexUnits::SpawningBiomass => "spawning biomass",
            IndexUnits::Depletion => "depletion",
            IndexUnits::Effort => "effort",
            IndexUnits::SummaryBiomass => "summary biomass",
            IndexUnits::Recruits | IndexUnits::SpawnersTimesDeviation => "recruitment",
            IndexUnits::Deviation | IndexUnits::DeviationFactor => "recruitment deviations",
        };
        let used = count(index.observations.iter().filter(|observation| observation.used).count(), "observation");
        parts.push(format!("{used} of {units}{}", if index.floating { " with floating q" } else { "" }));
        parts.extend(index.covariance.as_ref().map(|_| "correlated errors".into()));
    }
    if let Some(compositions) = fleet.compositions() {
        let used =
            count(compositions.observations.iter().filter(|observation| observation.used).count(), "age composition");
        let errors = compositions.distribution().name();
        parts.push(format!("{used} ({errors})"));
    }
    let selectivity = &fleet.selectivity;
    let form = match selectivity.form {
        SelectivityForm::Fixed(_) => "fixed",
        SelectivityForm::Mirror(_) => "mirrored",
        SelectivityForm::Blocks(_) => "block",
        SelectivityForm::Shaped { shape, .. } => &shape.word().replace('_', "-"),
        SelectivityForm::ByAge { kind: AgeEntries::Steps, .. } => "random-walk",
        SelectivityForm::ByAge { .. } | SelectivityForm::YearlyWalk(_) => "age-by-age",
        SelectivityForm::Spline(_) => "spline",
    };
    let varies = selectivity.varies();
    parts.push(format!("{form} selectivity{}", if varies { " that varies in time" } else { "" }));
    parts.join(", ")
}

fn parameter(parameter: &Parameter) -> String {
    let Some(phase) = parameter.phase else { return format!("fixed at {}", number(parameter.values[0])) };
    let mut parts = vec![match parameter.shape.years() {
        Some(years) => format!("{}, {} to {}", count(parameter.values.len(), "deviation"), years.start(), years.end()),
        None => format!("starts at {}", number(parameter.values[0])),
    }];
    parts.push(format!("phase {phase}"));
    if parameter.bounds.is_finite() {
        parts.push(format!("bounds {} to {}", number(parameter.bounds.lower), number(parameter.bounds.upper)));
    }
    parts.extend(parameter.sum_to_zero.then(|| "summing to zero".into()));
    if let Some(prior) = parameter.prior {
        parts.push(format!(
            "prior{} {}",
            if prior.scale == Scale::Log { " on its log" } else { "" },
            prior.distribution
        ));
    }
    parts.join(", ")
}
