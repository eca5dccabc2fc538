//! The order of the data file, with its calendar and its fleets.

use std::collections::{BTreeMap, BTreeSet};

use super::lengths::LengthBins;
use super::timing::Clock;
use super::{Unmodelled, ages, bycatch, catches, discards, indices, lengths, mean_sizes, others, size_frequencies};
use crate::formats::admb::tokens::{Read, Tokens};
use crate::formats::ss3::starter::Starter;
use crate::stock::{
    AgeTable, Ageing, Calendar, CatchUnits, Catches, Dimensions, Fleet, IndexErrors, IndexObservation, IndexUnits,
    LikelihoodWeight, MAX_AGE, MAX_FLEETS, MAX_SEASONS, MAX_YEARS, MorphCompositions, Observations, Origin,
    SelectivityForm, SettlementTime, Tags, ThetaSource, Timing, Year,
};

/// Seasons that sum to fewer months than this are SS3's sign that each "year" is a season.
const SHORTEST_YEAR: f64 = 11.9;

pub(in crate::formats::ss3) struct Data {
    /// The control file sets its settlement month.
    pub calendar: Calendar,
    pub dimensions: Dimensions,
    /// Whether spawning biomass is multiplied by the female fraction.
    pub females_only: bool,
    /// The control file and the weights complete the fleets.
    pub fleets: Vec<Fleet>,
    /// One for each fleet.
    pub pending: Vec<Pending>,
    pub ageing: Ageing,
    pub length_bins: LengthBins,
    /// The years in which any fleet has a row of an index or a composition, fitted or not.
    pub observed_years: BTreeSet<Year>,
    /// The last year whose observations are fitted.
    pub last_fitted_year: Year,
    /// The last year whose observations SS3 fits, which may come after the history.
    pub retrospective_year: Year,
    pub subseasons: usize,
    /// Data that may be present only if they carry no weight.
    pub unmodelled: Vec<Unmodelled>,
    /// The titles of the Dirichlet-multinomial parameters.
    pub thetas: Vec<String>,
    /// The compositions that use each of those parameters, after its place.
    pub theta_users: Vec<(usize, ThetaSource)>,
    /// Rows of year and value, by the number of their variable.
    pub environment: BTreeMap<i32, Vec<(Year, f64)>>,
    /// The place of the ageing error that the control file gives.
    pub ageing_from_parameters: Option<usize>,
    /// The tags, which the control file completes, and where they are switched on.
    pub tags: Option<(Tags, Origin)>,
    pub morphs: Option<MorphCompositions>,
    /// What the control file has lines for, although it is refused.
    pub areas: usize,
}

impl Data {
    /// The place of the fleet whose number was just read.
    pub fn fishery(&self, tokens: &Tokens, number: i32) -> Read<usize> {
        let takes_catch = |&place: &usize| self.fleets.get(place).is_some_and(|fleet| fleet.catches.is_some());
        usize::try_from(number - 1).ok().filter(takes_catch).ok_or_else(|| tokens.invalid("a fleet that takes catch"))
    }
}

/// A fleet's data whose place in the model depends on the control file.
#[derive(Default)]
pub(in crate::formats::ss3) struct Pending {
    /// By season: the catch, and the standard error of its logarithm. A negative catch has a parameter line too.
    pub equilibrium_catch: Vec<Option<(f64, f64)>>,
    pub has_multiplier: bool,
    pub is_predator: bool,
    /// For an index of a parameter's deviations: the label of their series, and where it is named.
    pub observed_deviations: Option<(String, Origin)>,
    pub index: Option<PendingIndex>,
}

/// An index that still lacks its catchability.
pub(in crate::formats::ss3) struct PendingIndex {
    pub units: IndexUnits,
    pub errors: IndexErrors,
    pub observations: Vec<IndexObservation>,
}

pub(in crate::formats::ss3) fn read(tokens: &mut Tokens, starter: &Starter) -> Read<Data> {
    let Structure { calendar, mut dimensions, subseasons, females_only } = structure(tokens, starter.summary_age)?;
    let areas = tokens.count("number of areas", 1..=crate::stock::MAX_AREAS)?;
    tokens.mark("areas");
    dimensions.areas = areas;
    if areas > 1 {
        dimensions.area_names = (1..=areas).map(|number| number.to_string()).collect();
    }
    let mut data = Data {
        last_fitted_year: calendar.last_year - starter.years_left_out.max(0),
        retrospective_year: calendar.last_year - starter.years_left_out,
        calendar,
        dimensions,
        females_only,
        subseasons,
        areas,
        fleets: Vec::new(),
        pending: Vec::new(),
        ageing: Ageing::default(),
        length_bins: LengthBins::default(),
        observed_years: BTreeSet::new(),
        unmodelled: Vec::new(),
        thetas: Vec::new(),
        theta_users: Vec::new(),
        environment: BTreeMap::new(),
        ageing_from_parameters: None,
        tags: None,
        morphs: None,
    };
    fleets(tokens, &mut data)?;
    let mut clock = Clock::new(&data);
    catches::read(tokens, &mut data)?;
    indices::read(tokens, &mut data, &mut clock)?;
    discards::read(tokens, &mut data, &mut clock)?;
    mean_sizes::read_body_sizes(tokens, &mut data, &mut clock)?;
    lengths::read(tokens, &mut data, &mut clock)?;
    ages::read(tokens, &mut data, &mut clock)?;
    mean_sizes::read_sizes_at_age(tokens, &mut data, &mut clock)?;
    others::environment(tokens, &mut data)?;
    size_frequencies::read(tokens, &mut data, &mut clock)?;
    others::last_sections(tokens, &mut data, &mut clock)?;
    clock.note_rows_left_out(tokens);
    tokens.end()?;
    Ok(data)
}

/// What the top of the file says of time, sexes and ages.
struct Structure {
    calendar: Calendar,
    dimensions: Dimensions,
    subseasons: usize,
    females_only: bool,
}

fn structure(tokens: &mut Tokens, summary_age: usize) -> Read<Structure> {
    let first_year = tokens.year("start year")?;
    tokens.mark("calendar.first_year");
    let latest = first_year + MAX_YEARS as Year - 1;
    let last_year = tokens.within("end year", first_year..=latest).map_err(|problem| {
        problem.help(format!("give a year from {first_year} to {latest}: a model has at most {MAX_YEARS} years"))
    })?;
    tokens.mark("calendar.last_year");
    let season_months = season_months(tokens)?;
    let subseasons = tokens.length("number of subseasons")?;
    tokens.require(subseasons > 0, "an even number, 2 or more")?;
    if subseasons % 2 == 1 {
        let message =
            "the number of subseasons is odd: as in SS3 it is used as given, though none starts at mid-season";
        tokens.warn(&tokens.here(), message);
    }
    let spawning_month = tokens.number("spawning month")?;
    tokens.mark("calendar.spawning_month");
    tokens.require((1.0..13.0).contains(&spawning_month), "a month of at least 1 and below 13")?;
    let spawning_month = month_of_short_year(tokens, spawning_month, season_months.iter().sum())?;
    let sexes = tokens.integer("number of sexes")?;
    tokens.require(matches!(sexes, -1 | 1 | 2), "1, -1 or 2")?;
    let plus_age = tokens.count("plus age", 2..=MAX_AGE)?;
    tokens.mark("calendar.plus_age");
    let calendar = Calendar {
        first_year,
        last_year,
        season_months,
        spawning_month,
        settlements: vec![SettlementTime { month: 1.0, age: 0 }],
        summary_age,
    };
    let dimensions = Dimensions::by_sex_and_age(sexes.unsigned_abs() as usize, plus_age);
    Ok(Structure { calendar, dimensions, subseasons, females_only: sexes < 0 })
}

/// A month of spawning or settlement, in a model whose year lasts `year_months`. Where seasons stand for years, SS3 divides
/// the months since the year began by that length, and takes the result for a time in calendar years.
pub(in crate::formats::ss3) fn month_of_short_year(tokens: &mut Tokens, given: f64, year_months: f64) -> Read<f64> {
    if year_months >= SHORTEST_YEAR || given == 1.0 {
        return Ok(given);
    }
    let month = 1.0 + 12.0 * (given - 1.0) / year_months;
    let what = "with seasons as years, a month of spawning or settlement that SS3 places after the season's end is";
    tokens.stop_if(month >= 1.0 + year_months, what)?;
    tokens.read_as(format_args!("month {month}"), "with seasons as years, SS3 stretches the time since the year began");
    Ok(month)
}

fn season_months(tokens: &mut Tokens) -> Read<Vec<f64>> {
    let seasons = tokens.count("number of seasons", 1..=MAX_SEASONS)?;
    let mut months = Vec::new();
    for _ in 0..seasons {
        let length = tokens.number("months in the season")?;
        tokens.require(length > 0.0, "a length above 0")?;
        months.push(length);
    }
    tokens.mark("calendar.season_months");
    let total: f64 = months.iter().sum();
    if total < SHORTEST_YEAR {
        tokens.require(seasons == 1, "seasons that last 12 months in all, or one season that stands for a year")?;
        tokens
            .note(&tokens.here(), "seasons stand for years, so every observation is made at the middle of its season");
        return Ok(months);
    }
    tokens.note_if((total - 12.0).abs() > 0.1, "the seasons are scaled to 12 months in all");
    Ok(months.iter().map(|length| length * (12.0 / total)).collect())
}

fn fleets(tokens: &mut Tokens, data: &mut Data) -> Read<()> {
    let count = tokens.count("number of fleets", 1..=MAX_FLEETS)?;
    tokens.mark("fleets");
    let mut bycatch_fleets = BTreeSet::new();
    for place in 0..count {
        let kind = tokens.within("fleet type", 1..=4)?;
        bycatch_fleets.extend((kind == 2).then_some(place));
        fleet(tokens, data, kind)?;
    }
    bycatch::read(tokens, data, bycatch_fleets)
}

/// SS3 tells apart names that differ only in letter case, which the names of files and of parameters cannot.
fn fleet_name(tokens: &mut Tokens, earlier: &[Fleet]) -> Read<String> {
    let name = tokens.word("fleet name")?.to_owned();
    let differs_in_case = |fleet: &Fleet| fleet.name != name && fleet.name.to_lowercase() == name.to_lowercase();
    if !earlier.iter().any(differs_in_case) {
        return Ok(name);
    }
    let numbered = format!("{name}_{}", earlier.len() + 1);
    tokens.read_as(&numbered, "an earlier fleet's name differs from it only in letter case");
    Ok(numbered)
}

fn fleet(tokens: &mut Tokens, data: &mut Data, kind: i32) -> Read<()> {
    let fishery = kind <= 2;
    let mut timing = if tokens.number("fleet timing")? < 0.0 { Timing::Season } else { Timing::Month };
    if kind == 4 && timing == Timing::Month {
        tokens.read_as(-1, "a predator eats through the whole season");
        timing = Timing::Season;
    }
    if kind == 3 && timing == Timing::Season {
        tokens.read_as(1, "a survey takes the month of each observation, as in older versions; SS3 now stops here");
        timing = Timing::Month;
    }
    let area = tokens.count("fleet area", 1..=data.areas)? - 1;
    let units = tokens.integer("catch units")?;
    tokens.require(!fishery || units == 1 || units == 2, "1 for biomass or 2 for numbers")?;
    let multiplier = tokens.truncated("catch multiplier")?;
    tokens.require(matches!(multiplier, 0 | 1), "0 or 1")?;
    let has_multiplier = multiplier == 1;
    tokens.require(kind == 1 || !has_multiplier, "0 for a survey, a bycatch fleet or a predator")?;
    let name = fleet_name(tokens, &data.fleets)?;
    for table in ["fleets", "index", "composition"] {
        tokens.mark(format!("{table}.{name}"));
    }
    let catches = fishery.then(|| Catches {
        bycatch: None,
        f_process: None,
        discards: None,
        units: if units == 1 { CatchUnits::Biomass } else { CatchUnits::Numbers },
        records: Vec::new(),
        initial: Vec::new(),
        apical_f: BTreeMap::new(),
        multiplier: None,
        weight: LikelihoodWeight::of(1.0),
        equilibrium_weight: LikelihoodWeight::of(1.0),
    });
    let selectivity = SelectivityForm::Fixed(vec![1.0; data.dimensions.ages()]).into();
    data.fleets.push(Fleet {
        observation_filter: Default::default(),
        name,
        area,
        timing,
        weight: AgeTable::default(),
        selectivity,
        length_selectivity: None,
        retention: None,
        catches,
        predation: None,
        observed: Observations::NONE,
    });
    data.pending.push(Pending { has_multiplier, is_predator: kind == 4, ..Pending::default() });
    Ok(())
}
