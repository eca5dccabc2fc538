//! Lognormal priors for a survey's catchability, from the share of the stock that it saw in other years.
//!
//! A period's median is a ratio of sums over years, or the product of several kinds of ratio. Its log SD comes from a
//! bootstrap of the years and of each biomass.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::StandardNormal;
use serde_json::json;
use statrs::statistics::Statistics;
use toml_edit::Key;

use super::outliers::{self, Suspect};
use super::prepared::{Prepared, log_sd};
use super::raw::{self, Read};
use crate::formats::Sources;
use crate::formats::table::{Row, number_text};
use crate::stock::{Origin, YEAR_LIMIT, Year};

/// A kind of ratio, by the names of its two columns.
struct Ratio {
    /// The biomass that the survey sees.
    seen: &'static str,
    other: &'static str,
    /// Whether the two are parts of the stock. If not, `other` is the whole stock.
    are_parts: bool,
}

const RATIOS: [Ratio; 3] = [
    Ratio { seen: "us", other: "mexico", are_parts: true },
    Ratio { seen: "spring", other: "summer", are_parts: false },
    Ratio { seen: "offshore", other: "inshore", are_parts: true },
];
/// An SD below this is rounding.
const LEAST_SD: f64 = 1e-9;

pub struct Settings {
    pub fleet: String,
    pub replicates: usize,
    pub seed: u64,
    /// The model that the lines are an overlay of, as its `base` names it.
    pub base: Option<String>,
}

#[derive(Clone, Copy)]
struct Biomass {
    value: f64,
    log_sd: f64,
}

impl Biomass {
    /// `in_range` reads the column and checks its value.
    fn read(
        row: &Row,
        column: &str,
        in_range: fn(&Row, &str) -> Read<Option<f64>>,
        sources: &mut Sources,
    ) -> Read<Self> {
        Ok(Self { value: raw::needed(row, column, in_range)?, log_sd: log_sd(raw::cv(row, column, sources)?) })
    }

    /// A lognormal draw whose mean is the value B: `B exp(sd z - sd^2 / 2)`, with z standard normal.
    fn draw(self, random: &mut impl Rng) -> Self {
        let normal: f64 = random.sample(StandardNormal);
        Self { value: self.value * (self.log_sd * (normal - 0.5 * self.log_sd)).exp(), ..self }
    }
}

/// One year's two biomasses of one kind of ratio.
#[derive(Clone, Copy)]
struct Pair {
    seen: Biomass,
    other: Biomass,
}

impl Ratio {
    /// `sum of seen / (sum of seen + sum of other)` for parts of the stock, or else `sum of seen / sum of other`.
    fn over(&self, years: &[Pair]) -> f64 {
        let seen: f64 = years.iter().map(|pair| pair.seen.value).sum();
        let other: f64 = years.iter().map(|pair| pair.other.value).sum();
        if self.are_parts { seen / (seen + other) } else { seen / other }
    }
}

/// Draws as many years as there are, with replacement, and each of their biomasses from its lognormal.
fn resample(years: &[Pair], random: &mut impl Rng) -> Vec<Pair> {
    let mut drawn = Vec::new();
    for _ in years {
        if let Some(pair) = years.choose(random) {
            drawn.push(Pair { seen: pair.seen.draw(random), other: pair.other.draw(random) });
        }
    }
    drawn
}

/// The rows that inform the catchability of one span of years.
#[derive(Default)]
struct Period {
    /// The years' biomasses, for each of the [`RATIOS`].
    pairs: [Vec<Pair>; RATIOS.len()],
    /// The year and the first column of each pair, to catch one that is given twice.
    given: BTreeSet<(Year, &'static str)>,
    last_year: Option<Year>,
    origin: Origin,
}

impl Period {
    /// Each kind of ratio that the period has, with its years.
    fn ratios(&self) -> impl Iterator<Item = (&Ratio, &Vec<Pair>)> {
        RATIOS.iter().zip(&self.pairs).filter(|(_, years)| !years.is_empty())
    }

    fn median(&self) -> f64 {
        self.ratios().map(|(ratio, years)| ratio.over(years)).product()
    }

    fn bootstrap_replicate(&self, random: &mut impl Rng) -> f64 {
        self.ratios().map(|(ratio, years)| ratio.over(&resample(years, random))).product()
    }

    fn add(&mut self, row: &Row, sources: &mut Sources) -> Read<()> {
        let year = raw::year(row)?;
        let mut has_biomass = false;
        for (Ratio { seen, other, are_parts }, years) in RATIOS.into_iter().zip(&mut self.pairs) {
            if row.is_missing(seen) && row.is_missing(other) {
                continue;
            }
            if !self.given.insert((year, seen)) {
                return Err(row.locate("year").error(format!("the period has {seen} and {other} of {year} twice")));
            }
            let seen = Biomass::read(row, seen, raw::positive, sources)?;
            let other = Biomass::read(row, other, if are_parts { raw::not_negative } else { raw::positive }, sources)?;
            years.push(Pair { seen, other });
            has_biomass = true;
        }
        if !has_biomass {
            sources.notes.push(format!("the row has no biomass, and is dropped ({})", row.origin));
        }
        Ok(())
    }
}

/// The year in a column, or nothing if the cell is empty or says `base`.
fn optional_year(row: &Row, column: &str) -> Read<Option<Year>> {
    if row.is_missing(column) || row.meaning(column) == "base" {
        return Ok(None);
    }
    row.whole(column, -YEAR_LIMIT, YEAR_LIMIT).map(Some)
}

/// The periods by their first years. The base period has no first year.
fn read(path: &Path, sources: &mut Sources) -> Read<BTreeMap<Option<Year>, Period>> {
    let biomasses = raw::with_cv_columns(RATIOS.iter().flat_map(|ratio| [ratio.seen, ratio.other]));
    let optional: Vec<&str> = biomasses.iter().map(String::as_str).chain(["period", "last_year"]).collect();
    let table = raw::open(path, &["year"], &optional, sources)?;
    for ratio in RATIOS {
        sources.warnings.extend(outliers::units(&table, ratio.seen, Suspect::LargeOrSmall));
        sources.warnings.extend(outliers::units(&table, ratio.other, Suspect::Large));
    }
    let mut periods = BTreeMap::new();
    for row in table.rows() {
        let first_year = optional_year(&row, "period")?;
        let last_year = optional_year(&row, "last_year")?;
        let empty = || Period { last_year, origin: row.origin.clone(), ..Period::default() };
        let period = periods.entry(first_year).or_insert_with(empty);
        let ends_before_start = last_year.is_some_and(|last| first_year.is_none_or(|first| last < first));
        if last_year != period.last_year || ends_before_start {
            let message = "last_year must be the same throughout a period, and not before its first";
            return Err(row.locate("last_year").error(message));
        }
        period.add(&row, sources)?;
    }
    Ok(periods)
}

/// The lognormal prior of one period.
struct Prior {
    median: f64,
    log_sd: f64,
    /// The central 95% of the bootstrap's replicates.
    interval: [f64; 2],
}

impl Prior {
    fn of(period: &Period, settings: &Settings) -> Read<Self> {
        if period.ratios().next().is_none() {
            let help = "give us and mexico, spring and summer, or offshore and inshore";
            return Err(period.origin.error("the period has no ratio").help(help));
        }
        let mut random = ChaCha8Rng::seed_from_u64(settings.seed);
        let replicates: Vec<f64> = (0..settings.replicates).map(|_| period.bootstrap_replicate(&mut random)).collect();
        let log_sd = replicates.iter().map(|replicate| replicate.ln()).std_dev();
        if !(log_sd > LEAST_SD && log_sd.is_finite()) {
            let problem = period.origin.error("the period's ratio does not vary, so it gives no prior");
            return Err(problem.help("give CVs, or more years"));
        }
        let interval = [0.025, 0.975].map(|probability| chains::quantile(&replicates, probability));
        Ok(Self { median: period.median(), log_sd, interval })
    }

    /// The prior as a model file states it.
    fn toml(&self) -> String {
        format!("{{ lognormal = {{ median = {}, log_sd = {} }} }}", four_digits(self.median), four_digits(self.log_sd))
    }
}

/// A number to four significant digits.
fn four_digits(number: f64) -> String {
    number_text(format!("{number:.3e}").parse().unwrap_or(number))
}

pub fn prepare(path: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let mut text = String::new();
    if let Some(base) = &settings.base {
        text += &format!("base = {}\n\n", toml_edit::Value::from(base));
    }
    text += &format!("[catchability.{}]\n", Key::new(&settings.fleet).display_repr());
    let mut priors = Vec::new();
    for (first_year, period) in read(path, sources)? {
        let prior = Prior::of(&period, settings)?;
        let prefix = first_year.map_or(String::new(), |year| format!("periods.{year}."));
        text += &format!("{prefix}prior = {}\n", prior.toml());
        if let Some(last_year) = period.last_year {
            text += &format!("{prefix}last_year = {last_year}\n");
        }
        priors.push(json!({
            "period": first_year,
            "last_year": period.last_year,
            "median": prior.median,
            "log_sd": prior.log_sd,
            "interval": prior.interval,
        }));
    }
    Ok(Prepared { text, json: json!({ "fleet": settings.fleet, "priors": priors }), converged: true })
}
