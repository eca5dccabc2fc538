//! Spawning biomass by the daily egg production method, as in equation 2 of Hill et al. (1999).

use std::path::Path;

use serde_json::{Value, json};

use super::egg_densities::{Curve, Estimate};
use super::outliers::{self, Suspect};
use super::prepared::{IndexRow, Prepared};
use super::raw::{self, Read};
use super::seasons::{Survey, lacking_regions};
use crate::formats::Sources;
use crate::formats::table::{Row, Table};

/// Each with its power in the eggs that a gram of the stock spawns in a day.
const ADULTS: [(&str, i32); 4] =
    [("sex_ratio", 1), ("spawning_fraction", 1), ("batch_fecundity", 1), ("female_weight", -1)];
const ESTIMATES: [&str; 4] = ["p0", "ratio", "pump_ratio", "fecundity"];

pub struct Settings {
    pub survey: Survey,
    /// The square metres that a density is for.
    pub tow_area: f64,
}

/// A column with its CV.
fn estimate(row: &Row, column: &str, sources: &mut Sources) -> Read<Option<Estimate>> {
    let (value, cv) = (raw::not_negative(row, column)?, raw::cv(row, column, sources)?);
    Ok(value.map(|value| Estimate::with_cv(value, cv)))
}

/// Eggs for each gram and day, from the survey's first row.
fn fecundity(rows: &[Row], sources: &mut Sources) -> Read<Estimate> {
    let (first, columns) = (&rows[0], || ADULTS.into_iter().map(|own| own.0).chain(["fecundity"]));
    for (row, column) in rows.iter().flat_map(|row| columns().map(move |column| (row, column))) {
        raw::positive(row, column)?;
        let differs = |own: &String| !row.is_missing(own) && row.meaning(own) != first.meaning(own);
        if let Some(own) = [column.to_owned(), format!("{column}_cv")].into_iter().find(differs) {
            return Err(row.locate(&own).error(format!("{own} differs from that of the survey's first row")));
        }
    }
    let (mut value, mut squares) = (1.0, 0.0);
    let parts = if first.is_missing("fecundity") { &ADULTS[..] } else { &[("fecundity", 1)] };
    for &(column, power) in parts {
        let help = "give fecundity, or sex_ratio, spawning_fraction, batch_fecundity and female_weight";
        let own = estimate(first, column, sources)?
            .ok_or_else(|| first.locate(column).error(format!("the survey has no {column}")).help(help))?;
        if own.value > 1.0 && ADULTS[..2].contains(&(column, 1)) {
            return Err(first
                .locate(column)
                .error(format!("{column} is {}", own.value))
                .help("give a share of at most 1"));
        }
        (value, squares) = (value * own.value.powi(power), squares + own.cv().powi(2));
    }
    let has_both = parts.len() == 1 && ADULTS.iter().any(|own| !first.is_missing(own.0));
    sources.notes.extend(has_both.then(|| format!("fecundity stands in for its parts ({})", first.origin)));
    Ok(Estimate::with_cv(value, squares.sqrt()))
}

/// The rows of densities that no region has taken yet.
struct Densities<'a> {
    rows: Vec<Row<'a>>,
    curves: Vec<Value>,
    converged: bool,
}

impl Densities<'_> {
    /// A region's eggs for each tow and day, as given or from its curve. Absent if it has a ratio instead.
    fn production(&mut self, region: &Row, sources: &mut Sources) -> Read<Option<Estimate>> {
        let is_its =
            |row: &mut Row| ["year", "region"].iter().all(|column| row.meaning(column) == region.meaning(column));
        let (rows, given) = (Vec::from_iter(self.rows.extract_if(.., is_its)), estimate(region, "p0", sources)?);
        if usize::from(!rows.is_empty()) + usize::from(given.is_some()) + usize::from(!region.is_missing("ratio")) != 1
        {
            let help =
                "give it p0, or rows in --densities with its year and region, or a ratio to the survey's first region";
            return Err(region.locate("p0").error("the region needs one source of its egg production").help(help));
        }
        if rows.is_empty() {
            return Ok(given);
        }
        raw::positive(region, "pump_ratio")?;
        let curve = Curve::new(&rows, estimate(region, "pump_ratio", sources)?, &mut sources.notes)?;
        let Curve { p0, mortality, .. } = curve;
        let remark = format!(
            "the eggs of {} give a p0 of {:.3} (CV {:.2}) and a mortality of {:.3} ({})",
            region.text("year"),
            p0.value,
            p0.cv(),
            mortality.value,
            region.origin
        );
        if mortality.value > 0.0 { &mut sources.notes } else { &mut sources.warnings }.push(remark);
        self.converged &= curve.converged;
        self.curves.push(json!({ "year": raw::year(region)?, "region": region.text("region"), "curve": curve }));
        Ok(Some(p0))
    }

    /// Summed over the regions' square kilometres. One with a ratio shares the error of the first.
    fn total(&mut self, regions: &[Row], sources: &mut Sources) -> Read<Estimate> {
        let (mut first, mut tied_area, mut total) = (None, Estimate::default(), Estimate::default());
        let add = |sum: Estimate, own: Estimate, area: f64| Estimate {
            value: sum.value + area * own.value,
            variance: sum.variance + area * area * own.variance,
        };
        for (place, row) in regions.iter().enumerate() {
            if regions[..place].iter().any(|own| own.meaning("region") == row.meaning("region")) {
                return Err(row.locate("year").error("this survey and region are given twice"));
            }
            let area = raw::needed(row, "area", raw::positive)?;
            match (self.production(row, sources)?, place) {
                (Some(p0), 0) => (first, tied_area) = (Some(p0), Estimate::with_cv(area, 0.0)),
                (Some(p0), _) => total = add(total, p0, area),
                (None, 0) => return Err(row.locate("ratio").error("a survey's first region cannot have a ratio")),
                (None, _) => tied_area = add(tied_area, estimate(row, "ratio", sources)?.unwrap_or_default(), area),
            }
        }
        Ok(add(total, first.unwrap_or_default().times(tied_area), 1.0))
    }
}

pub fn prepare(path: &Path, densities: Option<&Path>, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let estimates =
        ESTIMATES.into_iter().chain(ADULTS.map(|own| own.0)).flat_map(|own| [own.to_owned(), format!("{own}_cv")]);
    let estimates: Vec<String> = estimates.collect();
    let optional: Vec<&str> = estimates.iter().map(String::as_str).chain(["month", "fleet", "region"]).collect();
    let table = raw::open(path, &["year", "area"], &optional, sources)?;
    for column in ["area", "p0", "fecundity", "batch_fecundity", "female_weight"] {
        sources.warnings.extend(outliers::units(&table, column, Suspect::LargeOrSmall));
    }
    let optional = ["region", "density", "se", "transect", "tow", "pump", "minutes"];
    let eggs = densities.map(|path| raw::open(path, &["year", "age"], &optional, sources)).transpose()?;
    let mut densities =
        Densities { rows: eggs.iter().flat_map(Table::rows).collect(), curves: Vec::new(), converged: true };
    let mut indices = Vec::new();
    let groups = settings.survey.groups(&table)?;
    sources.warnings.extend(lacking_regions(&groups, false));
    for (occasion, rows) in groups {
        let (eggs, fecundity) = (densities.total(&rows, sources)?, fecundity(&rows, sources)?);
        // A square kilometre is as many square metres as a tonne is grams.
        let (biomass, cv) = (eggs.value / settings.tow_area / fecundity.value, eggs.cv().hypot(fecundity.cv()));
        if !(biomass > 0.0 && cv > 0.0 && (biomass * cv).is_finite()) {
            return Err(rows[0].locate("p0_cv").error("the survey has no eggs, or no CV").help("an index needs both"));
        }
        indices.push(IndexRow::new(occasion, biomass, cv));
    }
    if let Some(row) = densities.rows.first() {
        return Err(row.locate("year").error("no survey has the year and the region of these eggs"));
    }
    let json = json!({ "indices": indices, "curves": densities.curves });
    Ok(Prepared { converged: densities.converged, ..Prepared::new(&IndexRow::table(&indices), json) })
}
