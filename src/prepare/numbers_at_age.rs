//! A survey's abundance at length, through a key, to its abundance, biomass and weight at age.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::json;

use super::gaps::OldestFrom;
use super::outliers::{self, Suspect};
use super::prepared::{Occasion, Prepared, composition_table, push};
use super::raw::{self, Read};
use super::seasons::Survey;
use super::weights::{self, Cells, Mean};
use crate::formats::Sources;
use crate::formats::table::{Row, Table};
use crate::stock::{Origin, YEAR_LIMIT, Year, Years};

pub struct Settings {
    pub survey: Survey,
    /// Weight is the first times length to the power of the second.
    pub length_weight: Option<[f64; 2]>,
    pub sample_size: Option<f64>,
    /// Of the table of weights.
    pub first_year: Option<Year>,
    pub written: Written,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Written {
    Compositions,
    Weights,
    /// Abundance, biomass and weight, with a row for each age.
    All,
}

/// The shares of a row of a key may sum to this far from 1.
const ROUNDING: f64 = 0.02;

struct Key {
    years: Years,
    /// In order of length. A class with no fish has no shares.
    classes: Vec<(f64, Option<Vec<f64>>)>,
}

impl Key {
    fn read_all(path: &Path, sources: &mut Sources) -> Read<(Vec<Self>, usize)> {
        let table = Table::read(path, &Origin::file("--key"), sources)?;
        let ages = table.expect_ages(&["length"], &["fish", "first_year", "last_year"])?;
        let plus_age = *ages.last().ok_or_else(|| table.origin().error("the key has no columns of ages"))?;
        for absent in (ages[0]..plus_age).filter(|age| !ages.contains(age)) {
            sources.warnings.push(format!(
                "possible slip: the key has no column for age {absent}, so no fish are given that age ({})",
                table.origin()
            ));
        }
        let mut keys: Vec<Self> = Vec::new();
        for row in table.rows() {
            let year = |column, or| if table.has(column) { row.whole(column, -YEAR_LIMIT, YEAR_LIMIT) } else { Ok(or) };
            let years = year("first_year", -YEAR_LIMIT)?..=year("last_year", YEAR_LIMIT)?;
            let place = keys.iter().take_while(|own| own.years != years).count();
            keys.extend((place == keys.len()).then(|| Self { years, classes: Vec::new() }));
            let (length, classes) = (raw::needed(&row, "length", raw::not_negative)?, &mut keys[place].classes);
            let Err(place) = classes.binary_search_by(|own| own.0.total_cmp(&length)) else {
                return Err(row.locate("length").error(format!("the key has the length {length} twice")));
            };
            classes.insert(place, (length, shares(&row, &ages, plus_age)?));
        }
        Ok((keys, plus_age))
    }

    /// Those of the nearest class, which reaches half of the least step either way.
    fn shares(&self, row: &Row, length: f64) -> Read<&[f64]> {
        let step = self.classes.windows(2).map(|pair| pair[1].0 - pair[0].0).reduce(f64::min).unwrap_or(0.0);
        let (reach, slack) = (0.5 * step, 1e-9 * length);
        let nearest =
            self.classes.iter().rfind(|own| own.0 - reach <= length + slack).filter(|own| length <= own.0 + reach);
        let fault = |words: String| row.locate("length").error(format!("the length {length} {words}"));
        match nearest {
            Some((_, Some(shares))) => Ok(shares),
            Some(_) => {
                Err(fault("has no aged fish in the key".into()).help("make the key with --smooth, or pool more years"))
            }
            None if (self.classes[0].0..self.classes[self.classes.len() - 1].0).contains(&length) => {
                Err(fault("lies between the key's classes".into()).help("make a key with evenly spaced classes"))
            }
            None => {
                let (first, last) = (self.classes[0].0, self.classes[self.classes.len() - 1].0);
                Err(fault(format!("is outside the key, {first} to {last}"))
                    .help("check its units, or make a wider key"))
            }
        }
    }
}

/// From age 0, scaled to sum to 1.
fn shares(row: &Row, ages: &[usize], plus_age: usize) -> Read<Option<Vec<f64>>> {
    let Some(given) = row.optional_by_age(ages)? else { return Ok(None) };
    let (total, mut shares) = (given.iter().sum::<f64>(), vec![0.0; plus_age + 1]);
    if (total - 1.0).abs() > ROUNDING || given.iter().any(|&share| share < 0.0) {
        return Err(row
            .origin
            .error(format!("the shares of the ages sum to {total}"))
            .help("give shares of 0 or more that sum to 1"));
    }
    ages.iter().zip(given).for_each(|(&age, share)| shares[age] = share / total);
    Ok(Some(shares))
}

/// The one whose years hold the survey's, or else the only one.
fn key_for<'a>(keys: &'a [Key], row: &Row, notes: &mut Vec<String>) -> Read<&'a Key> {
    let year = raw::year(row)?;
    match (&Vec::from_iter(keys.iter().filter(|own| own.years.contains(&year)))[..], keys) {
        (&[own], _) => Ok(own),
        ([], [only]) => {
            notes.push(format!("the survey of {year} takes the key of other years ({})", row.origin));
            Ok(only)
        }
        (found, _) => Err(row.locate("year").error(format!("{} keys cover {year}, where one should", found.len()))),
    }
}

struct Aged {
    occasion: Occasion,
    abundance: Vec<f64>,
    /// Absent if no weights are given.
    biomass: Option<Vec<f64>>,
    sample_size: Option<f64>,
    origin: Origin,
}

impl Aged {
    fn new(occasion: Occasion, rows: &[Row], key: &Key, plus_age: usize, settings: &Settings) -> Read<Self> {
        let (mut abundance, mut biomass, mut sample_size) =
            (vec![0.0; plus_age + 1], Some(vec![0.0; plus_age + 1]), None);
        for row in rows {
            let (length, fish) =
                (raw::needed(row, "length", raw::not_negative)?, raw::needed(row, "abundance", raw::not_negative)?);
            let given = raw::positive(row, "sample_size")?;
            if given.zip(sample_size).is_some_and(|(given, earlier)| given != earlier) {
                return Err(row.locate("sample_size").error("one survey has two sample sizes"));
            }
            sample_size = sample_size.or(given);
            if fish == 0.0 {
                continue;
            }
            if !row.is_missing("weight") && !row.is_missing("biomass") {
                return Err(row
                    .locate("weight")
                    .error("the row has both a weight and a biomass")
                    .help("give one of them"));
            }
            let each = raw::positive(row, "weight")?
                .or(settings.length_weight.map(|[factor, power]| factor * length.powf(power)));
            let (mass, shares) =
                (raw::positive(row, "biomass")?.or(each.map(|each| each * fish)), key.shares(row, length)?);
            if mass.is_none() && settings.written != Written::Compositions {
                let help = "give a column of weight or of biomass, or --length-weight";
                return Err(row.locate("weight").error("the fish of this length have no weight").help(help));
            }
            let add = |totals: Vec<f64>, amount: f64| {
                totals.iter().zip(shares).map(|(own, share)| own + amount * share).collect()
            };
            (abundance, biomass) = (add(abundance, fish), biomass.zip(mass).map(|(totals, mass)| add(totals, mass)));
        }
        Ok(Self {
            occasion,
            abundance,
            biomass,
            sample_size: sample_size.or(settings.sample_size),
            origin: rows[0].origin.clone(),
        })
    }

    /// NaN at an age with no fish.
    fn weights(&self) -> Option<Vec<f64>> {
        Some(self.biomass.as_ref()?.iter().zip(&self.abundance).map(|(mass, fish)| mass / fish).collect())
    }
}

pub fn prepare(path: &Path, key: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let optional = ["month", "fleet", "weight", "biomass", "sample_size"];
    let table = raw::open(path, &["year", "length", "abundance"], &optional, sources)?;
    sources.warnings.extend(outliers::units(&table, "abundance", Suspect::Large));
    sources.warnings.extend(outliers::units(&table, "weight", Suspect::Large));
    let ((keys, plus_age), mut all) = (Key::read_all(key, sources)?, Vec::new());
    for (occasion, rows) in settings.survey.groups(&table)? {
        let own = Aged::new(occasion, &rows, key_for(&keys, &rows[0], &mut sources.notes)?, plus_age, settings)?;
        if own.abundance.iter().all(|&fish| fish == 0.0) {
            sources
                .notes
                .push(format!("the survey of {} has no fish, and is dropped ({})", own.occasion.year, own.origin));
        } else {
            all.push(own);
        }
    }
    if all.is_empty() {
        return Err(table.origin().column("abundance").error("no survey has any fish"));
    }
    let written = match settings.written {
        Written::Compositions => compositions(&all, plus_age)?,
        Written::Weights => weight_rows(&all, plus_age, settings, &table, sources)?,
        Written::All => by_age(&all),
    };
    let each = |own: &Aged| {
        let Occasion { fleet, year, month } = &own.occasion;
        json!({ "fleet": fleet, "year": year, "month": month, "abundance": own.abundance, "biomass": own.biomass, "weight": own.weights() })
    };
    Ok(Prepared::new(&written, json!({ "surveys": Vec::from_iter(all.iter().map(each)) })))
}

fn compositions(all: &[Aged], plus_age: usize) -> Read<Table> {
    let mut table = composition_table(plus_age);
    for own in all {
        let problem = || own.origin.column("sample_size").error("the survey has no sample size");
        let size = own
            .sample_size
            .ok_or_else(|| problem().help("give its number of positive clusters in that column, or --sample-size"))?;
        push(&mut table, own.occasion.cells(), &[&[size], &own.abundance[..]].concat());
    }
    Ok(table)
}

fn by_age(all: &[Aged]) -> Table {
    let mut table = Table::new(&["year", "month", "fleet", "age", "abundance", "biomass", "weight"], []);
    for own in all {
        for (age, (&fish, &mass)) in own.abundance.iter().zip(own.biomass.iter().flatten()).enumerate() {
            push(&mut table, own.occasion.cells(), &[age as f64, fish, mass, mass / fish]);
        }
    }
    table
}

/// Surveys of one fleet and season are pooled.
fn weight_rows(
    all: &[Aged],
    plus_age: usize,
    settings: &Settings,
    table: &Table,
    sources: &mut Sources,
) -> Read<Table> {
    let mut series: BTreeMap<(String, usize), Cells> = BTreeMap::new();
    for own @ Aged { occasion: Occasion { fleet, year, month }, .. } in all {
        let cells = series.entry((fleet.clone(), settings.survey.seasons.season_of(*month))).or_default();
        for (age, (&fish, &mass)) in
            own.abundance.iter().zip(own.biomass.iter().flatten()).enumerate().filter(|own| *own.1.0 > 0.0)
        {
            let Mean { count, total, .. } = cells.entry((*year, age)).or_default();
            (*count, *total) = (*count + fish, *total + mass);
        }
    }
    let layout = weights::Layout {
        first_year: settings.first_year,
        method: weights::Method::Means(OldestFrom::Year),
        maturity: None,
    };
    Ok(layout.complete(&series, plus_age, table, sources)?.table)
}
