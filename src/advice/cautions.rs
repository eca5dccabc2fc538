//! What a user should know about a model's harvest rule and projection before trusting its advice.

use super::Policy;
use crate::stock::{CatchBasis, FutureRecruits, Stock, Year, Years};

pub fn cautions(stock: &Stock, policy: &Policy) -> Vec<String> {
    let mut cautions = Vec::new();
    cautions.extend(fixed_recruitment(stock, policy));
    cautions.extend(years_between(stock, policy));
    cautions.extend((policy.steps(policy.year) < 1).then(|| {
        format!("{} is within a year of assessment_year, so it has no buffer: the ABC is the OFL", policy.year)
    }));
    let idle = stock.management.idle_keys();
    cautions.extend((!idle.is_empty()).then(|| {
        format!("with these settings, the rule \"{}\" has no use for {}", policy.rule.name(), idle.join(", "))
    }));
    let (reference, projection) = (&stock.reference, &stock.projection);
    let ranges = [
        ("reference_points", &reference.relative_f_years, &reference.relative_f),
        ("projection", &projection.relative_f_years, &projection.relative_f),
    ];
    cautions.extend(
        ranges
            .into_iter()
            .filter(|(_, _, given)| given.is_empty())
            .filter_map(|(table, years, _)| no_catch(stock, table, years)),
    );
    cautions
}

/// The years before the management year whose recruitment is taken as known.
fn fixed_recruitment(stock: &Stock, policy: &Policy) -> Option<String> {
    let series = stock.recruitment.deviations.all().map(|id| &stock.parameters[id]);
    let last_estimated =
        series.filter(|series| series.is_estimated()).filter_map(|s| Some(*s.shape.years()?.end())).max();
    let mut first_fixed: Year = last_estimated.map_or(stock.calendar.first_year, |year| year + 1);
    if stock.projection.recruitment.as_ref().is_some_and(|recruits| *recruits != FutureRecruits::Model)
        && first_fixed > stock.calendar.last_year
    {
        first_fixed = policy.year;
    }
    let first_projected = stock.calendar.last_year + 1;
    if stock.projection.catch_basis == CatchBasis::ExpectedRecruitment && first_projected <= first_fixed {
        return (first_projected < policy.year).then(|| {
            format!(
                "the OFL takes recruitment from {first_projected} on at its mean, so sigma leaves out its uncertainty; \
                 --set projection.catch_basis=actual_recruitment counts it"
            )
        });
    }
    (first_fixed < policy.year).then(|| {
        format!("recruitment deviations are fixed from {first_fixed} on, so sigma leaves out their uncertainty")
    })
}

/// The projected years before the management year whose catch nothing sets.
fn years_between(stock: &Stock, policy: &Policy) -> Option<String> {
    let projection = &stock.projection;
    let is_open = |year: &Year| projection.fill.is_none() && projection.fixed.iter().all(|fixed| fixed.year != *year);
    let first = (stock.calendar.last_year + 1..policy.year).find(is_open)?;
    Some(format!(
        "from {first} until {0} the stock is fished at the projection's own rate, not by the rule, and sigma starts to \
         grow only in {0}; projection.fill or tables.projected_catches sets those catches",
        policy.year
    ))
}

/// Shares of fishing mortality that are to come from years without any.
fn no_catch(stock: &Stock, table: &str, years: &Years) -> Option<String> {
    let fished = stock.fisheries().any(|(_, _, catches)| catches.taken().any(|catch| years.contains(&catch.year)));
    let (_, first, _) = stock.fisheries().next().filter(|_| !fished)?;
    let (name, from, to) = (&first.name, years.start(), years.end());
    Some(format!(
        "{table}.relative_f_years, {from} to {to}, have no catch, so all fishing goes to \"{name}\" in season 1"
    ))
}
