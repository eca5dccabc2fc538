//! What a user should know about a model's harvest rule and projection before trusting its advice.

use super::projection::ending_blocks::ending_blocks;
use super::specification::sigma::{STUDIED_YEARS, extrapolated_sigma};
use crate::advice::HarvestControlRule;
use crate::stock::{
    CatchBasis, Constant, Fishery, FutureRecruits, MortalityByAge, Plausible, ProjectedRate, Rule, Stock, Year, Years,
};

/// An age at which a smaller share of the fish is mature counts as immature.
const MATURE_SHARE: f64 = 0.5;

pub fn advice_warnings(stock: &Stock, policy: &HarvestControlRule) -> Vec<String> {
    let mut cautions = likely_percentages(stock);
    cautions.extend(policy.caution_about_units(stock));
    cautions.extend(policy.departures_from_model(stock));
    cautions.extend(ending_blocks(stock));
    cautions.extend(lapsed_keys(stock));
    cautions.extend(tier_1_without_uncertainty(stock, policy));
    cautions.extend(means_cut_short(stock, policy));
    cautions.extend(old_assessment(policy));
    cautions.extend(growth_by_immature_fish(stock, policy));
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

/// Settings that are high enough to be percentages. The projection's are never refused, as Stock Synthesis takes any.
fn likely_percentages(stock: &Stock) -> Vec<String> {
    let projection = &stock.projection;
    let mut settings = stock.management.unbounded_fractions();
    if let Some(rule) = &projection.control_rule {
        let highest_buffer = rule.buffers.values().copied().fold(rule.buffer, f64::max);
        settings.push(("projection.control_rule.upper", rule.upper, Plausible::MULTIPLE));
        settings.push(("projection.control_rule.buffer", highest_buffer, Plausible::MULTIPLE));
        settings.extend(rule.closure.map(|closure| ("projection.control_rule.closure", closure, Plausible::MULTIPLE)));
    }
    if let Some(ProjectedRate::Given(rate)) = projection.rate {
        settings.push(("projection.rate", rate, Plausible::MORTALITY));
    }
    settings.extend(projection.catch_error.map(|error| ("projection.catch_error.sd", error.sd, Plausible::CATCH_SD)));
    settings.into_iter().filter_map(|(key, value, plausible)| plausible.warning(key, value)).collect()
}

fn lapsed_keys(stock: &Stock) -> Option<String> {
    let keys = &stock.management.lapsed_keys;
    (!keys.is_empty()).then(|| {
        format!(
            "another rule replaces the model's own, so these keys of [management] no longer apply: {}; give them again \
             to keep them",
            keys.join(", ")
        )
    })
}

/// Tier 1's buffer is the uncertainty of the rate at MSY, most of which is that of the stock-recruit curve's shape.
fn tier_1_without_uncertainty(stock: &Stock, policy: &HarvestControlRule) -> Option<String> {
    if policy.rule != Rule::Tier1 {
        return None;
    }
    let recruitment = &stock.recruitment;
    let mut shape = recruitment.shape.iter().flat_map(|part| part.parameters());
    let cause = if stock.reference.msy_proxy.is_some() {
        "reference_points.msy_proxy stands in for MSY".to_owned()
    } else if recruitment.shape.is_empty() {
        "recruitment does not depend on spawning biomass".to_owned()
    } else if shape.any(|(_, id)| stock.parameters[id].is_estimated()) {
        return None;
    } else {
        format!("the model has fixed {}", recruitment.curve.keys().join(" and "))
    };
    Some(format!(
        "Tier 1 takes its buffer from the uncertainty of the rate at MSY, but {cause}, so the buffer is too small and \
         the ABC too near the OFL; estimate the stock-recruit curve and its MSY, or use --rule tier3"
    ))
}

/// A rule's means over years that the model does not have.
fn means_cut_short(stock: &Stock, policy: &HarvestControlRule) -> Option<String> {
    let calendar = &stock.calendar;
    let history_years = calendar.years().count();
    if let Some(years) = policy.given(Constant::MeanYears).filter(|&years| years > history_years as f64) {
        return Some(format!("mean_years is {years}, but biomass is averaged over the model's {history_years} years"));
    }
    // Tier 3's default only leaves out earlier years, which a later model does not have.
    let is_given = stock.management.constants.contains_key(&Constant::FirstRecruitYear);
    let first = policy.given(Constant::FirstRecruitYear).filter(|_| is_given)?;
    (first < calendar.first_year.into()).then(|| {
        format!("first_recruit_year is {first}, but mean recruitment starts with the model, in {}", calendar.first_year)
    })
}

/// Under Lorenzen, sigma grows with the parameter, which is high if it is the mean over young ages.
fn growth_by_immature_fish(stock: &Stock, policy: &HarvestControlRule) -> Option<String> {
    let MortalityByAge::Lorenzen(lorenzen) = &stock.biology.mortality_by_age else { return None };
    let grows_with_mortality = policy.rule.uses_pstar() && policy.given(Constant::SigmaGrowth).is_none();
    let maturity = stock.relative_maturity();
    let is_immature = |age: usize| maturity[age.min(stock.dimensions.plus_age)] < MATURE_SHARE;
    (grows_with_mortality && lorenzen.ages.clone().all(is_immature)).then(|| {
        format!(
            "sigma grows with the natural mortality parameter, which is that of immature fish (ages {} to {}); set \
             lorenzen_ages to mature ages, or management.sigma_growth to 0.52 times their M",
            lorenzen.ages.start(),
            lorenzen.ages.end()
        )
    })
}

fn old_assessment(policy: &HarvestControlRule) -> Option<String> {
    let years = policy.steps(policy.year);
    (years > STUDIED_YEARS).then(|| extrapolated_sigma(&format!("for {years} years from assessment_year")))
}

/// The years before the management year whose recruitment is taken as known.
fn fixed_recruitment(stock: &Stock, policy: &HarvestControlRule) -> Option<String> {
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
fn years_between(stock: &Stock, policy: &HarvestControlRule) -> Option<String> {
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
    let fished = stock.fisheries().any(|fishery| fishery.catches.taken().any(|catch| years.contains(&catch.year)));
    let Fishery { fleet: first, .. } = stock.fisheries().next().filter(|_| !fished)?;
    let (name, from, to) = (&first.name, years.start(), years.end());
    Some(format!(
        "{table}.relative_f_years, {from} to {to}, have no catch, so all fishing goes to \"{name}\" in season 1"
    ))
}
