//! Spawning biomass by the daily egg production method, as in equation 2 of Hill et al. (1999):
//!
//! `biomass in tonnes = p0 / tow area in m2 x area in km2 / daily specific fecundity`
//!
//! p0 is the eggs spawned in a day under one tow's area. The squared CVs of the eggs and of the fecundity add.

use std::path::Path;

use serde_json::{Value, json};

use super::egg_mortality::MortalityCurve;
use super::estimate::Estimate;
use super::outliers::{self, Suspect};
use super::prepared::{IndexRow, Prepared};
use super::raw::{self, Read};
use super::seasons::{Survey, lacking_regions};
use crate::formats::Sources;
use crate::formats::table::{Row, Table};

/// A factor of the daily specific fecundity, which is the eggs that a gram of the stock spawns in a day.
struct AdultParameter {
    column: &'static str,
    power: i32,
    /// Whether it cannot exceed 1.
    is_share: bool,
}

const FECUNDITY_PARTS: [AdultParameter; 4] = [
    AdultParameter { column: "sex_ratio", power: 1, is_share: true },
    AdultParameter { column: "spawning_fraction", power: 1, is_share: true },
    AdultParameter { column: "batch_fecundity", power: 1, is_share: false },
    AdultParameter { column: "female_weight", power: -1, is_share: false },
];
/// The column that stands in for the four parts.
const WHOLE_FECUNDITY: AdultParameter = AdultParameter { column: "fecundity", power: 1, is_share: false };

pub struct Settings {
    pub survey: Survey,
    /// The square metres that a density is for.
    pub tow_area: f64,
}

/// The value in a column, with the variance that its CV gives.
fn estimate(row: &Row, column: &str, sources: &mut Sources) -> Read<Option<Estimate>> {
    let value = raw::not_negative(row, column)?;
    let cv = raw::cv(row, column, sources)?;
    Ok(value.map(|value| Estimate::with_cv(value, cv)))
}

/// The regions of a survey share their adult parameters, so a later row may only repeat those of the first.
fn check_adults_agree(regions: &[Row]) -> Read<()> {
    let first = &regions[0];
    for row in regions {
        for parameter in FECUNDITY_PARTS.iter().chain([&WHOLE_FECUNDITY]) {
            raw::positive(row, parameter.column)?;
            for column in raw::with_cv_columns([parameter.column]) {
                if !row.is_missing(&column) && row.meaning(&column) != first.meaning(&column) {
                    let message = format!("{column} differs from that of the survey's first row");
                    return Err(row.locate(&column).error(message));
                }
            }
        }
    }
    Ok(())
}

/// `sex ratio x spawning fraction x batch fecundity / female weight`, in eggs for each gram and day.
/// The squared CVs of the factors add.
fn daily_specific_fecundity(row: &Row, sources: &mut Sources) -> Read<Estimate> {
    let is_given_whole = !row.is_missing(WHOLE_FECUNDITY.column);
    let factors: &[AdultParameter] = if is_given_whole { &[WHOLE_FECUNDITY] } else { &FECUNDITY_PARTS };
    let mut fecundity = 1.0;
    let mut squared_cv = 0.0;
    for &AdultParameter { column, power, is_share } in factors {
        let Some(factor) = estimate(row, column, sources)? else {
            let help = "give fecundity, or sex_ratio, spawning_fraction, batch_fecundity and female_weight";
            return Err(row.locate(column).error(format!("the survey has no {column}")).help(help));
        };
        if is_share && factor.value > 1.0 {
            let problem = row.locate(column).error(format!("{column} is {}", factor.value));
            return Err(problem.help("give a share of at most 1"));
        }
        fecundity *= factor.value.powi(power);
        squared_cv += factor.cv().powi(2);
    }
    if is_given_whole && FECUNDITY_PARTS.iter().any(|part| !row.is_missing(part.column)) {
        sources.notes.push(format!("fecundity stands in for its parts ({})", row.origin));
    }
    Ok(Estimate::with_cv(fecundity, squared_cv.sqrt()))
}

/// The table of egg densities, and the curves fitted to it so far.
struct Densities<'a> {
    /// The rows that no region has taken yet.
    rows: Vec<Row<'a>>,
    curves: Vec<Value>,
    converged: bool,
}

impl Densities<'_> {
    /// A region's p0, as given or from its mortality curve. It is absent if the region has a ratio instead.
    fn daily_production(&mut self, region: &Row, sources: &mut Sources) -> Read<Option<Estimate>> {
        let is_of_region =
            |row: &mut Row| ["year", "region"].iter().all(|column| row.meaning(column) == region.meaning(column));
        let rows: Vec<Row> = self.rows.extract_if(.., is_of_region).collect();
        let given = estimate(region, "p0", sources)?;
        let ways = [!rows.is_empty(), given.is_some(), !region.is_missing("ratio")];
        if ways.into_iter().filter(|&is_given| is_given).count() != 1 {
            let help =
                "give it p0, or rows in --densities with its year and region, or a ratio to the survey's first region";
            return Err(region.locate("p0").error("the region needs one source of its egg production").help(help));
        }
        if rows.is_empty() {
            return Ok(given);
        }
        raw::positive(region, "pump_ratio")?;
        let pump_ratio = estimate(region, "pump_ratio", sources)?;
        let curve = MortalityCurve::new(&rows, pump_ratio, &mut sources.notes)?;
        let remark = format!(
            "the eggs of {} give a p0 of {:.3} (CV {:.2}) and a mortality of {:.3} ({})",
            region.text("year"),
            curve.p0.value,
            curve.p0.cv(),
            curve.mortality.value,
            region.origin
        );
        if curve.mortality.value > 0.0 {
            sources.notes.push(remark);
        } else {
            sources.warnings.push(remark);
        }
        self.converged &= curve.converged;
        self.curves.push(json!({ "year": raw::year(region)?, "region": region.text("region"), "curve": curve }));
        Ok(Some(curve.p0))
    }

    /// p0 times the area in square kilometres, summed over a survey's regions:
    ///
    /// `p0(1) (A(1) + sum of ratio(i) A(i)) + sum of p0(j) A(j)`
    ///
    /// The regions i have a ratio to the first region, and so share its error. The regions j are independent.
    fn total_production(&mut self, regions: &[Row], sources: &mut Sources) -> Read<Estimate> {
        let mut first_p0 = Estimate::default();
        let mut area_at_first_p0 = Estimate::default();
        let mut independent = Estimate::default();
        for (place, row) in regions.iter().enumerate() {
            if regions[..place].iter().any(|earlier| earlier.meaning("region") == row.meaning("region")) {
                return Err(row.locate("year").error("this survey and region are given twice"));
            }
            let area = raw::needed(row, "area", raw::positive)?;
            match self.daily_production(row, sources)? {
                Some(p0) if place == 0 => {
                    first_p0 = p0;
                    area_at_first_p0 = Estimate::with_cv(area, 0.0);
                }
                Some(p0) => independent = independent.plus(p0.scaled(area)),
                None if place == 0 => {
                    return Err(row.locate("ratio").error("a survey's first region cannot have a ratio"));
                }
                None => {
                    let ratio = estimate(row, "ratio", sources)?.unwrap_or_default();
                    area_at_first_p0 = area_at_first_p0.plus(ratio.scaled(area));
                }
            }
        }
        Ok(independent.plus(first_p0.times(area_at_first_p0)))
    }
}

fn open_surveys(path: &Path, sources: &mut Sources) -> Read<Table> {
    let parts = FECUNDITY_PARTS.map(|part| part.column);
    let estimates = raw::with_cv_columns(["p0", "ratio", "pump_ratio", "fecundity"].into_iter().chain(parts));
    let optional: Vec<&str> = estimates.iter().map(String::as_str).chain(["month", "fleet", "region"]).collect();
    let table = raw::open(path, &["year", "area"], &optional, sources)?;
    for column in ["area", "p0", "fecundity", "batch_fecundity", "female_weight"] {
        sources.warnings.extend(outliers::units(&table, column, Suspect::LargeOrSmall));
    }
    Ok(table)
}

pub fn prepare(path: &Path, densities: Option<&Path>, settings: &Settings, sources: &mut Sources) -> Read<Prepared> {
    let table = open_surveys(path, sources)?;
    let optional = ["region", "density", "se", "transect", "tow", "pump", "minutes"];
    let density_table = densities.map(|path| raw::open(path, &["year", "age"], &optional, sources)).transpose()?;
    let rows = density_table.iter().flat_map(Table::rows).collect();
    let mut densities = Densities { rows, curves: Vec::new(), converged: true };
    let groups = settings.survey.groups(&table)?;
    sources.warnings.extend(lacking_regions(&groups, false));

    let mut indices = Vec::new();
    for (occasion, regions) in groups {
        let eggs = densities.total_production(&regions, sources)?;
        check_adults_agree(&regions)?;
        let fecundity = daily_specific_fecundity(&regions[0], sources)?;
        // A square kilometre is as many square metres as a tonne is grams.
        let biomass = eggs.value / settings.tow_area / fecundity.value;
        let cv = eggs.cv().hypot(fecundity.cv());
        if !(biomass > 0.0 && cv > 0.0 && (biomass * cv).is_finite()) {
            let problem = regions[0].locate("p0_cv").error("the survey has no eggs, or no CV");
            return Err(problem.help("an index needs both"));
        }
        indices.push(IndexRow::new(occasion, biomass, cv));
    }
    if let Some(row) = densities.rows.first() {
        return Err(row.locate("year").error("no survey has the year and the region of these eggs"));
    }
    let json = json!({ "indices": indices, "curves": densities.curves });
    Ok(Prepared { converged: densities.converged, ..Prepared::new(&IndexRow::table(&indices), json) })
}
