//! Checks of the data: catches, indices, compositions, ageing error and weights.
//!
//! A row's origin holds its file and line; the checks add the column.

use std::collections::BTreeSet;

use super::require::Allowed::{Any, Between, Month, NotNegative, Positive};
use super::require::*;
use super::settings::{count, setting, weight};
use crate::stock::{
    AgeTable, AgeingError, Catches, Compositions, Distribution, Errors, Fleet, Index, IndexUnits, KeyValue,
    MortalityByAge, Observed, Origin, Sexes, Stock, Year,
};

pub(super) fn check(stock: &Stock) -> Checked {
    let calendar = &stock.calendar;
    let dimensions = &stock.dimensions;
    age_table(stock, &stock.biology.weight, "the population's weight", [0])?;
    let spawning = calendar.spawning().season;
    age_table(stock, &stock.biology.fecundity, "fecundity", [spawning])?;
    for (&(_, year), row) in stock.biology.fecundity.rows.iter().filter(|((season, _), _)| *season == spawning) {
        Positive.check(
            row.values[..dimensions.ages()].iter().sum(),
            &format!("the sum of fecundity over ages in {year}"),
            &row.origin,
        )?;
    }
    if let MortalityByAge::Table { values, ages } = &stock.biology.mortality_by_age {
        age_table(stock, values, "natural mortality", 0..calendar.seasons())?;
        for row in values.rows.values() {
            for cell in dimensions.cells_of(dimensions.plus_age..=dimensions.plus_age) {
                Positive.check(row.values[cell], "natural mortality at the plus age", &row.origin)?;
            }
        }
        let key = "natural_mortality.table_ages";
        Positive.check(
            values.mean(calendar, dimensions, ages),
            "the table's mean natural mortality",
            &stock.locate(key),
        )?;
    }
    ageing(stock)?;
    for (place, fleet) in stock.fleets.iter().enumerate() {
        age_table(stock, &fleet.weight, &format!("the weight of \"{}\"", fleet.name), weighed_seasons(stock, fleet))?;
        fleet.catches.iter().try_for_each(|data| catches(stock, fleet, data))?;
        for observed in fleet.observed.iter() {
            match observed {
                Observed::Index(data) => index(stock, place, data)?,
                Observed::Ages(data) => compositions(stock, fleet, data)?,
            }
        }
    }
    Ok(())
}

fn weighed_seasons(stock: &Stock, fleet: &Fleet) -> BTreeSet<usize> {
    if fleet.catches.is_some() || fleet.observation_filter.compositions_in_weight {
        return (0..stock.calendar.seasons()).collect();
    }
    let observations =
        fleet.index().into_iter().filter(|index| index.units == IndexUnits::Biomass).flat_map(|i| &i.observations);
    observations.map(|observation| stock.calendar.moment(observation.month).season).collect()
}

pub(super) fn age_table(
    stock: &Stock,
    table: &AgeTable,
    what: &str,
    seasons: impl IntoIterator<Item = usize>,
) -> Checked {
    let calendar = &stock.calendar;
    let dimensions = &stock.dimensions;
    for (&(season, _), row) in &table.rows {
        season_exists(stock, season, &row.origin)?;
        ensure(row.values.len() == dimensions.cells(), || {
            row.origin.error(format!("{what} lacks some ages or a sex"))
        })?;
        row.values.chunks(dimensions.ages()).try_for_each(|sex| by_age(stock, sex, NotNegative, what, &row.origin))?;
    }
    for season in seasons {
        ensure(table.find(calendar.first_year, season).is_some(), || {
            stock
                .locate("tables.weights")
                .error(format!("{what} at age is missing for {}, season {}", calendar.first_year, season + 1))
                .help("give a row for the first year; a later year without one takes the latest row before it")
        })?;
    }
    Ok(())
}

pub(super) fn by_age(stock: &Stock, values: &[f64], allowed: Allowed, what: &str, origin: &Origin) -> Checked {
    ensure(values.len() == stock.dimensions.ages(), || {
        origin.error(format!("{what} has {} values, for the ages 0 to {}", values.len(), stock.dimensions.plus_age))
    })?;
    match values.iter().position(|&value| !allowed.holds(value)) {
        Some(age) => allowed.check(values[age], &format!("{what} at age {age}"), &origin.column(&age.to_string())),
        None => Ok(()),
    }
}

fn season_exists(stock: &Stock, season: usize, origin: &Origin) -> Checked {
    Between(1.0, stock.calendar.seasons() as f64).check(season as f64 + 1.0, "the season", &origin.column("season"))
}

pub(super) fn year_exists(stock: &Stock, year: Year, what: &str, origin: &Origin) -> Checked {
    let years = Between(stock.calendar.first_year.into(), stock.calendar.last_year.into());
    years.check(year.into(), &format!("the year of {what}"), &origin.column("year"))
}

fn ageing(stock: &Stock) -> Checked {
    let bins = &stock.ageing.bins;
    let needed = stock.fleets.iter().any(|fleet| fleet.compositions().is_some());
    ensure(!needed || (bins.len() > 1 && bins.is_sorted_by(|a, b| a < b)), || {
        stock.locate("tables.compositions").error("age compositions need two or more age bins, in rising order")
    })?;
    for error in &stock.ageing.errors {
        if !error.read_as.is_empty() {
            ageing_matrix(stock, error)?;
            continue;
        }
        by_age(stock, &error.mean, Any, "the mean age read", &error.origin)?;
        by_age(stock, &error.sd, NotNegative, "the SD of the age read", &error.origin)?;
    }
    Ok(())
}

fn ageing_matrix(stock: &Stock, error: &AgeingError) -> Checked {
    /// Published matrices are rounded, and some are cut at their last age.
    const TOLERANCE: f64 = 0.05;
    let rows = || error.read_as.values();
    rows()
        .try_for_each(|row| by_age(stock, &row.values, Between(0.0, 1.0), "the chance of an age read", &row.origin))?;
    // Such a model says that its predicted proportions need not sum to 1.
    if stock.fleets.iter().filter_map(|fleet| fleet.compositions()).any(|ages| ages.shares_before_ageing_error) {
        return Ok(());
    }
    (stock.calendar.settlement_age..=stock.dimensions.plus_age).try_for_each(|age| {
        let sum: f64 = rows().map(|row| row.values[age]).sum();
        ensure((sum - 1.0).abs() <= TOLERANCE, || {
            let problem = format!("the chances of the ages read at a true age of {age} sum to {sum:.3}, not 1");
            error.origin.column(&age.to_string()).error(problem).help("a row is an age read, and a column a true age")
        })
    })
}

fn catches(stock: &Stock, fleet: &Fleet, catches: &Catches) -> Checked {
    let name = &fleet.name;
    weight(stock, &format!("fleets.{name}.catch_weight"), &catches.weight)?;
    weight(stock, &format!("fleets.{name}.equilibrium_catch_weight"), &catches.equilibrium_weight)?;
    let mut seen = BTreeSet::new();
    for catch in &catches.records {
        let (origin, what) = (&catch.origin, format!("the catch of \"{name}\" in {}", catch.year));
        year_exists(stock, catch.year, "a catch", origin)?;
        season_exists(stock, catch.season, origin)?;
        NotNegative.check(catch.amount, &what, &origin.column("catch"))?;
        if catch.amount > 0.0 {
            Positive.check(catch.log_se, &format!("the standard error of {what}"), &origin.column("log_se"))?;
        }
        ensure(seen.insert((catch.year, catch.season)), || {
            origin.column("year").error(format!("{what}, season {}, is given twice", catch.season + 1))
        })?;
    }
    for (&(season, year), &rate) in &catches.apical_f {
        season_exists(stock, season, &stock.parameters[rate].origin)?;
        let parameter = &stock.parameters[rate];
        within(
            &(year..=year),
            &stock.calendar.years(),
            &format!("the years of {}", parameter.name),
            &parameter.origin,
        )?;
    }
    let is_solved = |own: &&crate::stock::Catch| {
        own.year == stock.calendar.first_year
            && catches.f_process.is_none()
            && !catches.apical_f.contains_key(&(own.season, own.year))
    };
    let has_rates =
        catches.taken().find(is_solved).is_none() && catches.initial.is_empty() && stock.initial_numbers.is_none();
    ensure(!stock.fishing.initial_as_first_year || has_rates, || {
        let problem = stock
            .locate("fishing.initial_as_first_year")
            .error("the first year's fishing cannot set the initial equilibrium");
        problem.help(
            "give each of that year's catches a parameter under f or f_walk, and leave out initial_f and \
            initial_numbers",
        )
    })?;
    for initial in &catches.initial {
        let origin = &stock.parameters[initial.apical_f].origin;
        Between(1.0, stock.calendar.seasons() as f64).check(initial.season as f64 + 1.0, "the season", origin)?;
        if let Some((amount, log_se)) = initial.catch {
            Positive.check(amount, &format!("the equilibrium catch of \"{name}\""), origin)?;
            Positive.check(log_se, "the standard error of the equilibrium catch", origin)?;
        }
    }
    Ok(())
}

/// Checks each key of a distribution against the range that it declares.
fn distribution<D: Distribution + ?Sized>(stock: &Stock, section: &str, errors: &Errors<D>) -> Checked {
    for (key, value) in errors.settings() {
        if let KeyValue::Number(allowed) = key.value {
            setting(stock, &format!("{section}.{}", key.name), value, allowed)?;
        }
    }
    Ok(())
}

fn index(stock: &Stock, place: usize, index: &Index) -> Checked {
    let fleet = &stock.fleets[place];
    let name = &fleet.name;
    let fault = |key: &str, message: &str| stock.locate(&format!("index.{name}.{key}")).error(message);
    let normal = index.errors.are_additive();
    distribution(stock, &format!("index.{name}"), &index.errors)?;
    ensure(normal || index.units != IndexUnits::Deviation, || {
        fault("errors", "an index of deviations needs normal errors")
    })?;
    ensure(index.units != IndexUnits::Effort || fleet.catches.is_some(), || fault("units", "a survey has no effort"))?;
    let observed = |other: &Index| !other.observations.is_empty() && other.errors.are_additive() == normal;
    let can_follow = |other: usize| other < place && stock.fleets[other].index().is_some_and(observed);
    ensure(index.mirror.is_none_or(|other| can_follow(other) && !index.floating), || {
        fault(
            "mirror",
            "catchability can mirror only an earlier fleet's index, with like errors, and cannot then float",
        )
    })?;
    weight(stock, &format!("index.{name}.weight"), &index.weight)?;
    setting(stock, &format!("index.{name}.added_sd"), index.added_sd, Any)?;
    setting(stock, &format!("index.{name}.cv_multiplier"), index.cv_multiplier, Positive)?;
    let is_unused = |year: &Year| index.observations.iter().any(|row| row.year == *year && !row.used);
    ensure(
        index.also_floats_on.iter().all(|year| index.floating && index.covariance.is_none() && is_unused(year)),
        || {
            fault(
                "also_floats_on",
                "also_floats_on takes the years of unused rows, of an index that floats with no covariance",
            )
        },
    )?;
    let mut seen = BTreeSet::new();
    for observation in &index.observations {
        let (origin, what) = (&observation.origin, format!("the index \"{name}\" in {}", observation.year));
        year_exists(stock, observation.year, "an index", origin)?;
        Month.check(observation.month, &format!("the month of {what}"), &origin.column("month"))?;
        if observation.used || index.also_floats_on.contains(&observation.year) {
            if normal { Any } else { Positive }.check(observation.value, &what, &origin.column("value"))?;
            let log_se = index.standard_error(observation);
            Positive.check(log_se, &format!("the standard error of {what}"), &origin.column("log_se"))?;
            ensure(seen.insert((observation.year, observation.month.to_bits())), || {
                origin.column("year").error(format!("{what}, month {}, is given twice", observation.month))
            })?;
        }
    }
    let catchability = &index.catchability;
    let base = &stock.parameters[catchability.base];
    let free = base.is_estimated() || catchability.varies();
    ensure(!index.floating || !free, || {
        base.origin.error(format!("{} floats, so it cannot also be estimated or vary in time", base.name))
    })?;
    ensure(!index.floating || !seen.is_empty(), || {
        base.origin.error(format!("{} floats, but the index has no observation in use", base.name))
    })
}

fn compositions(stock: &Stock, fleet: &Fleet, compositions: &Compositions) -> Checked {
    let key = |part: &str| format!("composition.{}.{part}", fleet.name);
    weight(stock, &key("weight"), &compositions.weight)?;
    setting(stock, &key("tail_compression"), compositions.tail_compression.unwrap_or(0.0), Between(0.0, 0.5))?;
    setting(stock, &key("added_constant"), compositions.added_constant, NotNegative)?;
    setting(stock, &key("sample_size_multiplier"), compositions.sample_size_multiplier, NotNegative)?;
    setting(stock, &key("minimum_sample_size"), compositions.minimum_sample_size, NotNegative)?;
    let bins = &stock.ageing.bins;
    count(stock, &key("combined_bins"), compositions.combined_bins, 0, bins.len() - 1)?;
    count(stock, &key("merged_bins"), compositions.merged_bins, 0, bins.len() - 1)?;
    count(
        stock,
        &key("omitted_bins"),
        compositions.omitted_bins,
        0,
        (bins.len() - 2).saturating_sub(compositions.merged_bins),
    )?;
    setting(stock, &key("padding"), compositions.padding, NotNegative)?;
    distribution(stock, &format!("composition.{}", fleet.name), &compositions.errors)?;
    if !compositions.errors.distribution.uses_sample_size() {
        setting(stock, &key("sample_size_multiplier"), compositions.sample_size_multiplier, Positive)?;
    }
    let takes_theta = compositions.errors.distribution.with_theta().is_some() && compositions.padding == 0.0;
    ensure(takes_theta || !compositions.has_theta(), || {
        stock.locate(&key("errors")).error("the Dirichlet-multinomial takes neither other errors nor padding")
    })?;
    let has_own = |other: usize| stock.fleets[other].compositions().is_some_and(|ages| ages.ln_theta.is_some());
    ensure(compositions.theta_from.is_none_or(|other| has_own(other) && compositions.ln_theta.is_none()), || {
        stock.locate(&key("theta_from")).error("of two fleets that share ln_theta, the one named must give it alone")
    })?;
    for observation in &compositions.observations {
        let origin = &observation.origin;
        let what = format!("the composition of \"{}\" in {}", fleet.name, observation.year);
        year_exists(stock, observation.year, "a composition", origin)?;
        Month.check(observation.month, &format!("the month of {what}"), &origin.column("month"))?;
        let size = compositions.sample_size(observation);
        let size = if observation.sample_size >= 0.0 { size } else { observation.sample_size };
        let allowed = if observation.used { Positive } else { NotNegative };
        allowed.check(size, &format!("the sample size of {what}"), &origin.column("sample_size"))?;
        ensure(observation.ageing_error.is_none_or(|key| key < stock.ageing.errors.len()), || {
            origin.column("ageing_error").error(format!("{what} names an ageing error that is not defined"))
        })?;
        ensure(stock.dimensions.sexes == 2 || observation.sexes == Sexes::Combined, || {
            origin.column("sex").error(format!("{what} is by sex, but the model has one sex"))
        })?;
        let expected = bins.len() * if observation.sexes == Sexes::Joint { 2 } else { 1 };
        ensure(observation.amounts.len() == expected, || {
            origin.error(format!("{what} has {} values, where its bins call for {expected}", observation.amounts.len()))
        })?;
        for (&amount, age) in observation.amounts.iter().zip(bins.iter().cycle()) {
            NotNegative.check(amount, &format!("{what} at age {age}"), &origin.column(&age.to_string()))?;
        }
        let counted = observation.amounts.chunks(bins.len()).flat_map(|sex| &sex[compositions.omitted_bins..]);
        allowed.check(counted.sum(), &format!("the sum of {what}"), origin)?;
    }
    Ok(())
}
