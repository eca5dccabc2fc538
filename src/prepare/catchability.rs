//! Lognormal priors for a survey's catchability, from the share of the stock that it saw in other years.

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

/// What the survey sees, what that is set against, and whether the ratio is to the sum of both.
const RATIOS: [(&str, &str, bool); 3] =
    [("us", "mexico", true), ("spring", "summer", false), ("offshore", "inshore", true)];
/// An SD below this is rounding.
const LEAST_SD: f64 = 1e-9;

pub struct Settings {
    pub fleet: String,
    pub replicates: usize,
    pub seed: u64,
    /// The model that the lines are an overlay of, as its `base` names it.
    pub base: Option<String>,
}

/// One year's two biomasses, each with the SD of its logarithm.
type Pair = [(f64, f64); 2];

#[derive(Default)]
struct Period {
    /// For each kind of ratio.
    pairs: [Vec<Pair>; 3],
    /// Each pair's year and first column.
    years: BTreeSet<(Year, &'static str)>,
    last_year: Option<Year>,
    origin: Origin,
}

fn ratio(pairs: impl Iterator<Item = [f64; 2]>, to_sum: bool) -> f64 {
    let [seen, other] = pairs.fold([0.0; 2], |sums, own| [sums[0] + own[0], sums[1] + own[1]]);
    seen / if to_sum { seen + other } else { other }
}

impl Period {
    /// The product of its ratios, with each kind's years replaced by what `years` gives.
    fn product(&self, mut years: impl FnMut(&[Pair]) -> Vec<[f64; 2]>) -> f64 {
        let given = self.pairs.iter().zip(RATIOS).filter(|(pairs, _)| !pairs.is_empty());
        given.map(|(pairs, (_, _, to_sum))| ratio(years(pairs).into_iter(), to_sum)).product()
    }

    /// Years are drawn with replacement, and each biomass from its lognormal.
    fn replicate(&self, random: &mut impl Rng) -> f64 {
        self.product(|pairs| {
            let mut draw =
                || {
                    Some(pairs.choose(random)?.map(|(biomass, sd)| {
                        biomass * (sd * (random.sample::<f64, _>(StandardNormal) - 0.5 * sd)).exp()
                    }))
                };
            pairs.iter().filter_map(|_| draw()).collect()
        })
    }

    fn add(&mut self, row: &Row, sources: &mut Sources) -> Read<()> {
        let (year, before) = (raw::year(row)?, self.years.len());
        for (pairs, (seen, other, to_sum)) in
            self.pairs.iter_mut().zip(RATIOS).filter(|(_, own)| !(row.is_missing(own.0) && row.is_missing(own.1)))
        {
            if !self.years.insert((year, seen)) {
                return Err(row.locate("year").error(format!("the period has {seen} and {other} of {year} twice")));
            }
            let mut part =
                |column: &str, read| Ok((raw::needed(row, column, read)?, log_sd(raw::cv(row, column, sources)?)));
            pairs.push([
                part(seen, raw::positive)?,
                part(other, if to_sum { raw::not_negative } else { raw::positive })?,
            ]);
        }
        let remark = || format!("the row has no biomass, and is dropped ({})", row.origin);
        sources.notes.extend((self.years.len() == before).then(remark));
        Ok(())
    }
}

/// By their first years. The base period has none.
fn read(path: &Path, sources: &mut Sources) -> Read<BTreeMap<Option<Year>, Period>> {
    let biomasses =
        RATIOS.into_iter().flat_map(|own| [own.0, own.1]).flat_map(|own| [own.to_owned(), format!("{own}_cv")]);
    let biomasses: Vec<String> = biomasses.collect();
    let optional: Vec<&str> = biomasses.iter().map(String::as_str).chain(["period", "last_year"]).collect();
    let (table, mut periods) = (raw::open(path, &["year"], &optional, sources)?, BTreeMap::<_, Period>::new());
    for (seen, other, _) in RATIOS {
        sources.warnings.extend(outliers::units(&table, seen, Suspect::LargeOrSmall));
        sources.warnings.extend(outliers::units(&table, other, Suspect::Large));
    }
    for row in table.rows() {
        let year = |column| {
            (!row.is_missing(column) && row.meaning(column) != "base")
                .then(|| row.whole(column, -YEAR_LIMIT, YEAR_LIMIT))
                .transpose()
        };
        let (first, last_year) = (year("period")?, year("last_year")?);
        let period = periods.entry(first).or_insert_with(|| Period {
            last_year,
            origin: row.origin.clone(),
            ..Period::default()
        });
        if last_year != period.last_year || last_year.is_some_and(|last| first.is_none_or(|first| last < first)) {
            return Err(row
                .locate("last_year")
                .error("last_year must be the same throughout a period, and not before its first"));
        }
        period.add(&row, sources)?;
    }
    Ok(periods)
}

fn short(number: f64) -> String {
    number_text(format!("{number:.3e}").parse().unwrap_or(number))
}

pub fn prepare(path: &Path, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let base =
        settings.base.as_ref().map_or(String::new(), |base| format!("base = {}\n\n", toml_edit::Value::from(base)));
    let (mut text, mut priors) =
        (format!("{base}[catchability.{}]\n", Key::new(&settings.fleet).display_repr()), Vec::new());
    for (first, period) in read(path, sources)? {
        if period.pairs.iter().all(Vec::is_empty) {
            let help = "give us and mexico, spring and summer, or offshore and inshore";
            return Err(period.origin.error("the period has no ratio").help(help));
        }
        let median = period.product(|pairs| pairs.iter().map(|own| own.map(|(biomass, _)| biomass)).collect());
        let mut random = ChaCha8Rng::seed_from_u64(settings.seed);
        let replicates: Vec<f64> = (0..settings.replicates).map(|_| period.replicate(&mut random)).collect();
        let sd = replicates.iter().map(|own| own.ln()).std_dev();
        if !(sd > LEAST_SD && sd.is_finite()) {
            return Err(period
                .origin
                .error("the period's ratio does not vary, so it gives no prior")
                .help("give CVs, or more years"));
        }
        let key = first.map_or(String::new(), |year| format!("periods.{year}."));
        text += &format!("{key}prior = {{ lognormal = {{ median = {}, log_sd = {} }} }}\n", short(median), short(sd));
        text.extend(period.last_year.map(|last| format!("{key}last_year = {last}\n")));
        let interval = [0.025, 0.975].map(|probability| chains::quantile(&replicates, probability));
        priors.push(json!({ "period": first, "last_year": period.last_year, "median": median, "log_sd": sd, "interval": interval }));
    }
    Ok(Prepared { text, json: json!({ "fleet": settings.fleet, "priors": priors }), converged: true })
}
