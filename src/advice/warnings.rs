//! What a user should know about a model's harvest rule and projection before trusting its advice.

use super::HarvestControlRule;
use super::projection::ending_blocks::ending_blocks;
use super::specification::sigma::{STUDIED_YEARS, extrapolated_sigma};
use crate::model::StartingBiology;
use crate::stock::{
    Buffer, CatchBasis, Constant, Fishery, FutureRecruits, MortalityByAge, Plausible, ProjectedRate, RelativeF, Stock,
    Year, Years,
};

/// An age at which a smaller share of the fish is mature counts as immature.
const MATURE_SHARE: f64 = 0.5;

pub fn advice_warnings(stock: &Stock, rule: &HarvestControlRule) -> Vec<String> {
    let mut warnings = likely_percentages(stock);
    warnings.extend(rule.warning_about_units(stock));
    warnings.extend(rule.departures_from_model(stock));
    warnings.extend(short_years(stock));
    warnings.extend(ending_blocks(stock));
    warnings.extend(lapsed_keys(stock));
    warnings.extend(rate_without_uncertainty(stock, rule));
    warnings.extend(means_cut_short(stock, rule));
    warnings.extend(old_assessment(rule));
    warnings.extend(growth_by_immature_fish(stock, rule));
    warnings.extend(fixed_recruitment(stock, rule));
    warnings.extend(years_between(stock, rule));
    warnings.extend(unbuffered_year(rule));
    warnings.extend(nothing_to_manage(stock));
    warnings.extend(idle_keys(stock, rule));
    let reference = &stock.reference;
    warnings.extend(no_catch(stock, "reference_points", &reference.relative_f, &reference.relative_f_years));
    let projection = &stock.projection;
    warnings.extend(no_catch(stock, "projection", &projection.relative_f, &projection.relative_f_years));
    warnings
}

fn short_years(stock: &Stock) -> Option<String> {
    let months = stock.calendar.year_months();
    stock.calendar.has_short_years().then(|| {
        format!(
            "each year of this model lasts {months} months, so the OFL, the ABC, MSY, every catch and cap, and the reported \
             F are for {months} months, not for a calendar year; sigma grows by calendar years"
        )
    })
}

fn nothing_to_manage(stock: &Stock) -> Option<String> {
    let is_managed = |fishery: Fishery| fishery.catches.follow_total_f() && fishery.catches.are_in_yield();
    (!stock.fisheries().any(is_managed)).then(|| {
        "no fleet both follows the total F and counts in the yield, so MSY, the OFL and the ABC describe only bycatch"
            .to_owned()
    })
}

fn unbuffered_year(rule: &HarvestControlRule) -> Option<String> {
    (rule.years_of_growth(rule.year) < 1)
        .then(|| format!("{} is within a year of assessment_year, so it has no buffer: the ABC is the OFL", rule.year))
}

fn idle_keys(stock: &Stock, rule: &HarvestControlRule) -> Option<String> {
    let keys = stock.management.idle_keys();
    (!keys.is_empty())
        .then(|| format!("with these settings, the rule \"{}\" has no use for {}", rule.name(), keys.join(", ")))
}

/// Settings that are high enough to be percentages. The projection's are never refused, as Stock Synthesis takes any.
fn likely_percentages(stock: &Stock) -> Vec<String> {
    let projection = &stock.projection;
    let fractions = stock.management.unbounded_fractions();
    let mut warnings: Vec<_> =
        fractions.iter().map(|fraction| fraction.plausible.warning(fraction.key, fraction.value)).collect();
    if let Some(control_rule) = &projection.control_rule {
        let highest_buffer = control_rule.buffers.values().copied().fold(control_rule.buffer, f64::max);
        warnings.push(Plausible::MULTIPLE.warning("projection.control_rule.upper", control_rule.upper));
        warnings.push(Plausible::MULTIPLE.warning("projection.control_rule.buffer", highest_buffer));
        if let Some(closure) = control_rule.closure {
            warnings.push(Plausible::MULTIPLE.warning("projection.control_rule.closure", closure));
        }
    }
    if let Some(ProjectedRate::Given(rate)) = projection.rate {
        warnings.push(Plausible::MORTALITY.warning("projection.rate", rate));
    }
    if let Some(error) = projection.catch_error {
        warnings.push(Plausible::CATCH_SD.warning("projection.catch_error.sd", error.sd));
    }
    warnings.into_iter().flatten().collect()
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
fn rate_without_uncertainty(stock: &Stock, rule: &HarvestControlRule) -> Option<String> {
    if rule.rule.buffer() != Buffer::MeansOfRate {
        return None;
    }
    let recruitment = &stock.recruitment;
    let mut shape = recruitment.shape.iter().flat_map(|part| part.parameters());
    let cause = if stock.reference.msy_proxy.is_some() {
        "reference_points.msy_proxy stands in for MSY".to_owned()
    } else if stock.reference.msy_rate.is_some() {
        "reference_points.msy_rate stands in for MSY".to_owned()
    } else if recruitment.shape.is_empty() {
        format!("recruitment does not depend on {}", stock.spawning_name())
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
fn means_cut_short(stock: &Stock, rule: &HarvestControlRule) -> Option<String> {
    let calendar = &stock.calendar;
    let history_years = calendar.years().count();
    if let Some(years) = rule.settings.given(Constant::MEAN_YEARS).filter(|&years| years > history_years as f64) {
        return Some(format!("mean_years is {years}, but biomass is averaged over the model's {history_years} years"));
    }
    // A default first year only leaves out earlier years, which a later model does not have.
    let is_given = stock.management.gives(Constant::FIRST_RECRUIT_YEAR);
    let first = rule.settings.given(Constant::FIRST_RECRUIT_YEAR).filter(|_| is_given)?;
    (first < calendar.first_year.into()).then(|| {
        format!("first_recruit_year is {first}, but mean recruitment starts with the model, in {}", calendar.first_year)
    })
}

/// Under Lorenzen, sigma grows with the parameter, which is high if it is the mean over young ages.
fn growth_by_immature_fish(stock: &Stock, rule: &HarvestControlRule) -> Option<String> {
    let MortalityByAge::Lorenzen(lorenzen) = &stock.biology.mortality_by_age else { return None };
    let grows_with_mortality = rule.rule.uses_pstar() && rule.settings.given(Constant::SIGMA_GROWTH).is_none();
    let maturity = StartingBiology::of(stock).maturity;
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

fn old_assessment(rule: &HarvestControlRule) -> Option<String> {
    let years = rule.years_of_growth(rule.year);
    (years > STUDIED_YEARS).then(|| extrapolated_sigma(&format!("for {years} years from assessment_year")))
}

/// The years before the management year whose recruitment is taken as known.
fn fixed_recruitment(stock: &Stock, rule: &HarvestControlRule) -> Option<String> {
    let series = stock.recruitment.deviations.all().map(|id| &stock.parameters[id]);
    let last_estimated =
        series.filter(|series| series.is_estimated()).filter_map(|series| Some(*series.shape.years()?.end())).max();
    let mut first_fixed: Year = last_estimated.map_or(stock.calendar.first_year, |year| year + 1);
    if stock.projection.recruitment.as_ref().is_some_and(|recruits| *recruits != FutureRecruits::Model)
        && first_fixed > stock.calendar.last_year
    {
        first_fixed = rule.year;
    }
    let first_projected = stock.calendar.last_year + 1;
    if stock.projection.catch_basis == CatchBasis::ExpectedRecruitment && first_projected <= first_fixed {
        return (first_projected < rule.year).then(|| {
            format!(
                "the OFL takes recruitment from {first_projected} on at its mean, so sigma leaves out its uncertainty; \
                 --set projection.catch_basis=actual_recruitment counts it"
            )
        });
    }
    (first_fixed < rule.year).then(|| {
        format!("recruitment deviations are fixed from {first_fixed} on, so sigma leaves out their uncertainty")
    })
}

/// The projected years before the management year whose catch nothing sets.
fn years_between(stock: &Stock, rule: &HarvestControlRule) -> Option<String> {
    let projection = &stock.projection;
    let is_open = |year: &Year| projection.fill.is_none() && projection.fixed.iter().all(|fixed| fixed.year != *year);
    let first = (stock.calendar.last_year + 1..rule.year).find(is_open)?;
    Some(format!(
        "from {first} until {0} the stock is fished at the projection's own rate, not by the rule, and sigma starts to \
         grow only in {0}; projection.fill or tables.projected_catches sets those catches",
        rule.year
    ))
}

/// Shares of fishing mortality that are to come from years without any.
fn no_catch(stock: &Stock, table: &str, given: &RelativeF, years: &Years) -> Option<String> {
    let sharing = || stock.fisheries().filter(|fishery| fishery.catches.follow_total_f());
    let is_active = |fishery: Fishery, year: Year| {
        (0..stock.calendar.seasons()).any(|season| fishery.catches.is_active(year, season))
    };
    let has_catch = sharing().any(|fishery| years.clone().any(|year| is_active(fishery, year)));
    if has_catch || !given.is_empty() {
        return None;
    }
    let first_fishery = sharing().next()?;
    Some(format!(
        "{table}.relative_f_years, {} to {}, have no catch, so all fishing goes to \"{}\" in season 1",
        years.start(),
        years.end(),
        first_fishery.fleet.name
    ))
}
