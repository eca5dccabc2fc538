//! Checks of growth, the population's length bins, weight at length, maturity and fecundity.

use super::age_tables::by_age;
use super::require::Allowed::{Between, NotNegative, Positive};
use super::require::*;
use super::settings::{count, setting};
use crate::stock::{
    Fecundity, Growth, GrowthForm, Maturity, MortalityByAge, ParameterId, PlusGroupLength, Reproduction, Stock,
};

const BINS_KEY: &str = "lengths.population_bins";

pub(super) fn check(stock: &Stock) -> Checked {
    let biology = &stock.biology;
    parts_agree(stock)?;
    if let Some(growth) = &biology.growth {
        curve(stock, growth)?;
    }
    if let Some(spread) = biology.length_spread() {
        length_bins(stock)?;
        setting(stock, "growth.added_sd", spread.added_sd, NotNegative)?;
    }
    for (key, effects) in biology.weight_at_length.iter().flat_map(|weight| weight.seasonal_parts()) {
        let key = format!("weight_at_length.{key}");
        one_for_each_season(stock, &key, effects)?;
        ensure(effects.is_empty() || !key.contains("male") || stock.dimensions.sexes == 2, || {
            stock.locate(&key).error(format!("{key} needs two sexes"))
        })?;
    }
    if let MortalityByAge::Maturity(linked) = &biology.mortality_by_age {
        count(stock, "natural_mortality.first_mature_age", linked.first_mature_age, 0, stock.dimensions.plus_age)?;
        let has_logistic = biology.reproduction.as_ref().is_some_and(|given| !given.maturity.parts().is_empty());
        ensure(linked.maturity.is_some() || has_logistic, || {
            let problem = stock.locate("natural_mortality").error("natural mortality has no maturity curve to follow");
            problem.help("give it length_50 and slope, or give the stock a logistic maturity")
        })?;
    }
    biology.reproduction.as_ref().map_or(Ok(()), |settings| reproduction(stock, settings, ""))
}

/// Length bins, the spread of length at age and weight at length come together, and maturity needs them.
fn parts_agree(stock: &Stock) -> Checked {
    let biology = &stock.biology;
    let parts = [
        (BINS_KEY, !stock.dimensions.length_bins.is_empty()),
        ("growth.young_spread", biology.length_spread().is_some()),
        ("weight_at_length", biology.weight_at_length.is_some()),
    ];
    let given = parts.iter().find(|(_, is_given)| *is_given).map(|(key, _)| *key);
    let given = given.or(biology.weights_from_growth().then_some("maturity"));
    if let Some((given, (missing, _))) = given.zip(parts.iter().find(|(_, is_given)| !is_given)) {
        return Err(stock.locate(given).error(format!("{given} needs {missing}")));
    }
    ensure(biology.growth.is_some() || !biology.mortality_by_age.depends_on_length(), || {
        match biology.mortality_by_age {
            MortalityByAge::Lorenzen(_) => {
                stock.locate("natural_mortality.lorenzen_ages").error("Lorenzen mortality needs a growth curve")
            }
            _ => stock.locate("natural_mortality").error("mortality that is linked to maturity needs a growth curve"),
        }
    })?;
    let mut tables =
        [&biology.weight, &biology.fecundity].into_iter().chain(stock.fleets.iter().map(|fleet| &fleet.weight));
    match tables.find_map(|table| table.rows.values().next()) {
        Some(row) if biology.weights_from_growth() => {
            let problem = row.origin.error("weight and fecundity at age come from growth, so this row has no use");
            Err(problem.help("delete the rows of weight and fecundity, or else the maturity and fecundity sections"))
        }
        _ => Ok(()),
    }
}

fn curve(stock: &Stock, growth: &Growth) -> Checked {
    let plus_age = stock.dimensions.plus_age;
    setting(stock, "growth.settlement_length", growth.settlement_length, Positive)?;
    // A curve may be given by its length at an age before settlement, such as its t0.
    let earliest_age = if growth.spread.is_some() { -(plus_age as f64) } else { 0.0 };
    setting(stock, "growth.young_age", growth.young_age, Between(earliest_age, plus_age as f64 - 1.0))?;
    if let Some(old_age) = growth.old_age {
        let origin = stock.locate("growth.old_age");
        Positive.check(old_age - growth.young_age, "the span from the young age to the old age", &origin)?;
    }
    if let PlusGroupLength::Curve { decay } | PlusGroupLength::Linear { decay } = growth.plus_group_length {
        setting(stock, "growth.plus_group_decay", decay, NotNegative)?;
    }
    count(stock, "growth.subseasons", growth.subseasons, 1, Growth::MAX_SUBSEASONS)?;
    one_for_each_season(stock, "growth.seasonal_rate", &growth.seasonal_rate)?;
    match &growth.form {
        GrowthForm::VonBertalanffy => Ok(()),
        GrowthForm::Richards { shape } => {
            let female = &stock.parameters[shape.female.parameter.base];
            ensure(female.values[0] != 0.0, || {
                female.origin.error(format!("{} is 0, at which the curve has no value", female.name))
            })
        }
        GrowthForm::Cessation { .. } => {
            let is_plain = growth.young_age == 0.0
                && growth.old_age.is_none()
                && (growth.seasonal_rate.is_empty() || stock.compatibility.cessation_takes_mean_multiplier)
                && growth.cohort_multiplier.is_none();
            ensure(is_plain, || {
                let problem = stock.locate("growth.cessation").error("growth cessation has settings of another curve");
                problem.help("set young_age to 0, and give no old_age, seasonal_rate or cohort_multiplier")
            })
        }
        GrowthForm::RateByAge { multipliers, .. } => {
            let key = "growth.rate_multipliers";
            for (age, _) in multipliers {
                count(stock, key, *age, 0, plus_age)?;
            }
            ensure(multipliers.is_sorted_by(|(younger, _), (older, _)| younger < older), || {
                stock.locate(key).error("the ages of the multipliers of K must rise")
            })
        }
    }
}

fn one_for_each_season(stock: &Stock, key: &str, effects: &[ParameterId]) -> Checked {
    let seasons = stock.calendar.seasons();
    ensure(effects.is_empty() || effects.len() == seasons, || {
        stock.locate(key).error(format!("{key} has {} effects, for {seasons} seasons", effects.len()))
    })
}

fn length_bins(stock: &Stock) -> Checked {
    let bins = &stock.dimensions.length_bins;
    let origin = stock.locate(BINS_KEY);
    for &edge in bins {
        NotNegative.check(edge, "the lower edge of a population length bin", &origin)?;
    }
    ensure(bins.len() >= 2 && bins.is_sorted_by(|lower, upper| lower < upper), || {
        origin.error("the population needs two or more length bins, whose lower edges rise")
    })
}

/// `prefix` comes before the keys of a growth pattern after the first.
pub(super) fn reproduction(stock: &Stock, settings: &Reproduction, prefix: &str) -> Checked {
    let dimensions = &stock.dimensions;
    count(stock, "maturity.first_mature_age", settings.first_mature_age, 0, dimensions.plus_age)?;
    let origin = stock.locate(&format!("{prefix}maturity"));
    match &settings.maturity {
        Maturity::AtAge(shares) => by_age(stock, shares, NotNegative, "maturity", &origin)?,
        Maturity::AtLength(shares) => {
            let bins = dimensions.length_bins.len();
            ensure(shares.len() == bins, || {
                origin.error(format!("maturity has {} values, for {bins} population length bins", shares.len()))
            })?;
            for (&share, edge) in shares.iter().zip(&dimensions.length_bins) {
                NotNegative.check(share, &format!("maturity at length {edge}"), &origin)?;
            }
            Positive.check(shares.iter().sum(), "the sum of maturity over lengths", &origin)?;
        }
        Maturity::KnifeEdge | Maturity::LogisticInLength { .. } | Maturity::LogisticInAge { .. } => {}
    }
    if let Fecundity::AtAge(eggs) = &settings.fecundity {
        by_age(stock, eggs, NotNegative, "fecundity", &stock.locate(&format!("{prefix}fecundity")))?;
    }
    ensure((0..dimensions.ages()).any(|age| settings.spawns_at(age)), || origin.error("no age spawns"))
}
