//! The order of the data file, with its calendar and its fleets.

use std::collections::BTreeSet;

use super::lengths::LengthBins;
use super::timing::Clock;
use super::{ages, catches, indices, lengths};
use crate::formats::ss3::tokens::{Read, Tokens};
use crate::stock::{
    AgeTable, Ageing, Calendar, CatchUnits, Catches, Fleet, IndexObservation, IndexUnits, MAX_AGE, MAX_FLEETS,
    MAX_SEASONS, MAX_YEARS, Origin, Selectivity, SelectivityForm, Timing, Year,
};

/// Seasons that sum to fewer months than this are SS3's sign that each "year" is a season.
const SHORTEST_YEAR: f64 = 11.9;

pub(in crate::formats::ss3) struct Data {
    /// The control file sets its settlement month.
    pub calendar: Calendar,
    /// Whether spawning biomass is multiplied by the female fraction.
    pub females_only: bool,
    /// The control file and the weights complete them.
    pub fleets: Vec<Fleet>,
    /// One for each fleet.
    pub pending: Vec<Pending>,
    pub ageing: Ageing,
    pub length_bins: LengthBins,
    /// Those in which any fleet has a row of an index or a composition, fitted or not.
    pub observed_years: BTreeSet<Year>,
}

/// A fleet's data whose place in the model depends on the control file.
#[derive(Default)]
pub(in crate::formats::ss3) struct Pending {
    /// By season: the catch, and the standard error of its logarithm.
    pub equilibrium_catch: Vec<Option<(f64, f64)>>,
    pub index: Option<(IndexUnits, Vec<IndexObservation>)>,
    /// Its first length composition that is in the likelihood.
    pub lengths: Option<Origin>,
    /// Whether the control file has a Dirichlet-multinomial parameter for it, and whether its likelihood is one.
    pub has_theta: bool,
    pub uses_theta: bool,
}

pub(in crate::formats::ss3) fn read(tokens: &mut Tokens, summary_age: usize) -> Read<Data> {
    let (calendar, subseasons, females_only) = calendar(tokens, summary_age)?;
    let areas = tokens.integer("number of areas")?;
    tokens.refuse_if(areas > 1, "several areas are")?;
    tokens.require(areas == 1, "1")?;
    let count = tokens.count("number of fleets", 1..=MAX_FLEETS)?;
    tokens.mark("fleets");
    let mut data = Data {
        fleets: (0..count).map(|_| fleet(tokens, &calendar)).collect::<Read<_>>()?,
        pending: (0..count).map(|_| Pending::default()).collect(),
        calendar,
        females_only,
        ageing: Ageing::default(),
        length_bins: LengthBins::default(),
        observed_years: BTreeSet::new(),
    };
    let mut clock = Clock::new(&data, subseasons);
    catches::read(tokens, &mut data)?;
    indices::read(tokens, &mut data, &mut clock)?;
    tokens.off("number of fleets with discards", "discards are")?;
    if tokens.integer("use mean body size")? > 0 {
        tokens.skip(1, "degrees of freedom of mean body size")?;
        let row = tokens.row("year of mean body size", 7)?;
        tokens.refuse_if(row.is_some(), "mean body size data are")?;
    }
    lengths::read(tokens, &mut data, &mut clock)?;
    ages::read(tokens, &mut data, &mut clock)?;
    clock.note_rows_left_out(tokens);
    data.observed_years = clock.years().collect();
    other_data(tokens, data.ageing.bins.len())?;
    tokens.end()?;
    Ok(data)
}

/// With the number of subseasons, and whether only females count as spawners.
fn calendar(tokens: &mut Tokens, summary_age: usize) -> Read<(Calendar, usize, bool)> {
    let first_year = tokens.year("start year")?;
    tokens.mark("calendar.first_year");
    let last_year = tokens.within("end year", first_year..=first_year + MAX_YEARS as Year - 1)?;
    tokens.mark("calendar.last_year");
    let season_months = season_months(tokens)?;
    let subseasons = tokens.length("number of subseasons")?;
    tokens.require(subseasons > 0 && subseasons % 2 == 0, "an even number, 2 or more")?;
    let spawning_month = tokens.number("spawning month")?;
    tokens.mark("calendar.spawning_month");
    tokens.require((1.0..13.0).contains(&spawning_month), "a month of at least 1 and below 13")?;
    let sexes = tokens.integer("number of sexes")?;
    tokens.refuse_if(sexes == 2, "two sexes are")?;
    tokens.require(sexes.abs() == 1, "1, -1 or 2")?;
    let plus_age = tokens.count("plus age", 1..=MAX_AGE)?;
    tokens.mark("calendar.plus_age");
    let calendar =
        Calendar { first_year, last_year, season_months, spawning_month, settlement_month: 1.0, plus_age, summary_age };
    Ok((calendar, subseasons, sexes < 0))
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
    tokens.refuse_if(total < SHORTEST_YEAR, "years that are shorter than 12 months (seasons as years) are")?;
    tokens.note_if((total - 12.0).abs() > 0.1, "the seasons are scaled to 12 months in all");
    Ok(months.iter().map(|length| length * (12.0 / total)).collect())
}

fn fleet(tokens: &mut Tokens, calendar: &Calendar) -> Read<Fleet> {
    let kind = tokens.within("fleet type", 1..=4)?;
    tokens.refuse_if(kind == 2, "bycatch fleets are")?;
    tokens.refuse_if(kind == 4, "predators are")?;
    let fishery = kind == 1;
    let timing = if tokens.number("fleet timing")? < 0.0 { Timing::Season } else { Timing::Month };
    tokens.require(fishery || timing == Timing::Month, "1 for a survey")?;
    tokens.within("fleet area", 1..=1)?;
    let units = tokens.integer("catch units")?;
    tokens.require(!fishery || units == 1 || units == 2, "1 for biomass or 2 for numbers")?;
    tokens.off("catch multiplier", "catch multipliers are")?;
    let name = tokens.word("fleet name")?.to_owned();
    for table in ["fleets", "index", "composition"] {
        tokens.mark(format!("{table}.{name}"));
    }
    let catches = fishery.then(|| Catches {
        units: if units == 1 { CatchUnits::Biomass } else { CatchUnits::Numbers },
        records: Vec::new(),
        initial: Vec::new(),
        weight: 1.0,
        equilibrium_weight: 1.0,
    });
    let selectivity = Selectivity { form: SelectivityForm::Fixed(vec![1.0; calendar.ages()]), deviations: None };
    Ok(Fleet { name, timing, weight: AgeTable::default(), selectivity, catches, index: None, compositions: None })
}

fn other_data(tokens: &mut Tokens, age_bins: usize) -> Read<()> {
    if tokens.integer("use mean size at age")? > 0 {
        let row = tokens.row("year of mean size at age", 7 + 2 * age_bins)?;
        tokens.refuse_if(row.is_some(), "mean size at age data are")?;
    }
    if tokens.integer("number of environmental variables")? > 0 {
        let mut rows = Vec::new();
        while tokens.row("year of environmental data", 3)?.is_some() {
            rows.push(tokens.this_line());
            tokens.skip(2, "environmental data")?;
        }
        tokens.note_rows(&rows, "environmental data that no parameter is linked to");
    }
    tokens.off("number of size frequency methods", "size frequency data are")?;
    tokens.off("use tags", "tags are")?;
    tokens.off("use morph compositions", "morph compositions are")?;
    tokens.off("use selectivity data", "selectivity data are")
}
