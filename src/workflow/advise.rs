//! Gives a stored run's advice under any rule, with buffers and decision tables, and keeps it as a scenario.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::warnings::{self, ReadModel};
use super::{ManagementOverrides, ManagementUncertainty, Observer};
use crate::advice::{
    AdviceDraws, CatchControl, CatchStream, CatchTarget, HarvestControlRule, Quantities, Scalar, Specification,
    YearlyAdvice,
};
use crate::error::Error;
use crate::formats::{Sources, native};
use crate::report::advice::overfished_level;
use crate::report::scenario::{self, AbcRow, Alternative, Findings};
use crate::run::{Lock, SCENARIO_RESULT, Scenario, StoredRun, TABLE_YEARS};
use crate::stock::{InputError, MAX_PROJECTED_YEARS, Origin, Stock, Year, Years};

/// Far above real use.
const MAX_STREAMS: usize = 100;

pub struct Request {
    pub run: PathBuf,
    /// A TOML file with keys of `management`, `reference_points` and `projection`.
    pub scenario_file: Option<PathBuf>,
    /// Each is a `key=value` that the scenario file could hold.
    pub overrides: Vec<String>,
    /// The name under which the run keeps the results. The default is a new `<rule>-<n>`.
    pub name: Option<String>,
    /// Whether to replace a scenario of that name.
    pub force: bool,
    pub management: ManagementOverrides,
    pub projection: ProjectionRequest,
    pub uncertainty: ManagementUncertainty,
}

/// What is wanted for the years after the first management year.
pub struct ProjectionRequest {
    /// The years of advice, from the management year on. The default is to the end of the model's projection.
    pub years: Option<usize>,
    pub decision_table: bool,
    pub streams: Vec<CatchStream>,
    /// The quantity that ranks the draws into states of nature.
    pub states_by: Option<Scalar>,
    /// For each range, the advice is given again with selectivity averaged over those years.
    pub selectivity_years: Vec<Years>,
}

pub struct Advised {
    pub findings: Findings,
    /// The scenario's folder, unless the run could not be written to.
    pub path: Option<PathBuf>,
}

pub fn run(request: &Request, observer: &dyn Observer) -> Result<Advised, Error> {
    let run = StoredRun::open(&request.run)?;
    let streams = request.projection.checked_streams()?;
    let mut sources = Sources::default();
    let (stock, years) = projected_stock(request, &run, &streams, &mut sources)?;
    let rule = HarvestControlRule::new(&stock)?;
    let control = request.uncertainty.catch_control(&mut sources)?;
    if let Some(name) = &request.name {
        run.check_scenario(name, request.force, &sources.inputs)?;
    }

    let scenario = Scenario::new(&run, &stock, &rule)?;
    let states_by = request.projection.states_by.clone().unwrap_or(last_spawning_biomass(&stock));
    let (later_years, decision_table) = scenario.project(years, &streams, &states_by)?;
    let all_years: Vec<&YearlyAdvice> = [&scenario.first].into_iter().chain(&later_years).collect();
    let mut alternatives = Vec::new();
    for averaged in &request.projection.selectivity_years {
        alternatives.push(under_selectivity(&run, &stock, averaged, years)?);
    }
    let risk = request.uncertainty.overage_risk;
    let mut findings = Findings {
        first: with_catch_target(&scenario.first, control, risk),
        converged: scenario.is_sound(&run),
        years: all_years.iter().map(|year| with_catch_target(year, control, risk)).collect(),
        abc_table: AbcRow::table(&rule, &all_years),
        catch_target: catch_target(&scenario.first, control, risk),
        fishing_basis: Quantities::fishing_measure(&stock),
        relative_fishing_basis: stock.fishing.relative_to.map(|_| Quantities::fishing_basis(&stock)),
        estimates: scenario.estimates.clone(),
        selectivity: alternatives,
        states_by: states_by.to_string(),
        decision_table,
        warnings: Vec::new(),
        overfished_level: overfished_level(&rule, &stock),
        spawning_name: stock.spawning_name(),
        other_catch: rule.other_catch_taken(),
    };
    let read = ReadModel { stock: &stock, rule: &rule, reader_warnings: &sources.warnings };
    findings.warnings = warnings::of_scenario(read, &streams, &scenario.warnings, &findings);
    observer.warn(&findings.warnings);

    let files = scenario_files(&stock, &findings, scenario.by_draw.as_ref());
    let path = match keep(&run, request.name.as_deref(), rule.rule.name(), &files) {
        Ok(path) => Some(path),
        // A run that cannot be written to still gives its advice, unless it was asked to keep it.
        Err(error) if request.name.is_none() => {
            observer.warn(&[format!("the scenario is not kept: {error}")]);
            None
        }
        Err(error) => return Err(error),
    };
    Ok(Advised { findings, path })
}

impl ProjectionRequest {
    /// The streams that were given or, for a decision table with none, the usual set.
    fn checked_streams(&self) -> Result<Vec<CatchStream>, InputError> {
        let origin = Origin::file("--stream");
        if self.streams.len() > MAX_STREAMS {
            return Err(origin.error(format!("there are more than {MAX_STREAMS} streams")));
        }
        for (place, stream) in self.streams.iter().enumerate() {
            if self.streams[..place].iter().any(|earlier| earlier.name == stream.name) {
                return Err(origin.error(format!("two streams are named \"{}\"", stream.name)));
            }
            if self.years.is_some_and(|years| stream.listed_years() > years) {
                return Err(origin.error(format!("\"{}\" lists more years than --years asks for", stream.name)));
            }
        }
        if self.streams.is_empty() && (self.decision_table || self.states_by.is_some()) {
            return Ok(CatchStream::defaults());
        }
        Ok(self.streams.clone())
    }
}

/// The run's model under the scenario, projected far enough, and the number of years of advice.
fn projected_stock(
    request: &Request,
    run: &StoredRun,
    streams: &[CatchStream],
    sources: &mut Sources,
) -> Result<(Stock, usize), InputError> {
    let scenario_file = request.scenario_file.as_deref();
    let model = run.model(scenario_file, &request.overrides, &mut Sources::default())?;
    let first = request.management.year.unwrap_or(model.management_year());
    let remaining = model.last_projected_year().saturating_sub(first).saturating_add(1);
    let projected_years = usize::try_from(remaining).unwrap_or(0).clamp(1, MAX_PROJECTED_YEARS);
    let table_years = streams.iter().map(|stream| stream.listed_years().max(TABLE_YEARS)).max().unwrap_or(0);
    let years = request.projection.years.unwrap_or(projected_years.max(table_years));
    // A table also shows the stock in the year after its last catch.
    let has_table = !streams.is_empty() || !request.projection.selectivity_years.is_empty();
    let later_years = if has_table { years as Year } else { years as Year - 1 };
    let advised = first..=first.saturating_add(later_years);
    let model = run.model_through(&advised, scenario_file, &request.overrides, sources)?;
    Ok((request.management.apply(model)?, years))
}

fn last_spawning_biomass(stock: &Stock) -> Scalar {
    Scalar::new("spawning_biomass", stock.calendar.last_year)
}

/// The annual catch target that allows for management uncertainty, if that was asked for.
fn catch_target(year: &YearlyAdvice, control: Option<CatchControl>, overage_risk: f64) -> Option<CatchTarget> {
    let limits = year.specification.limits;
    let acl = limits.acl.unwrap_or(limits.abc);
    Some(control?.target(acl, limits.highest_target(), overage_risk, &year.ofls()))
}

/// A year has one catch target. The target for management uncertainty is never above the rule's, and takes its place.
fn with_catch_target(year: &YearlyAdvice, control: Option<CatchControl>, overage_risk: f64) -> Specification {
    let mut specification = year.specification.clone();
    if let Some(target) = catch_target(year, control, overage_risk) {
        specification.limits.act = Some(target.act);
    }
    specification
}

/// The advice with selectivity from the years `averaged`, and the stock after `years` of the catch that it allows.
fn under_selectivity(
    run: &StoredRun,
    stock: &Stock,
    averaged: &Years,
    years: usize,
) -> Result<Alternative, InputError> {
    let mut definition = stock.clone().into_definition();
    definition.projection.selectivity_years = Some(averaged.clone());
    definition.reference.selectivity_years = averaged.clone();
    definition.origins.insert("reference_points.selectivity_years".into(), Origin::file("--selectivity-years"));
    let stock = Stock::new(definition)?;
    let rule = HarvestControlRule::new(&stock)?;
    let scenario = Scenario::new(run, &stock, &rule)?;
    let (_, table) = scenario.project(years, &[CatchStream::rule()], &last_spawning_biomass(&stock))?;
    let advice = &scenario.first.specification;
    Ok(Alternative {
        first_year: *averaged.start(),
        last_year: *averaged.end(),
        biomass: advice.biomass,
        ofl: advice.limits.ofl,
        abc: advice.limits.abc,
        final_year: rule.year + years as Year,
        final_spawning_biomass: table.last().map(|row| row.spawning_biomass[1]),
        final_depletion: table.last().map(|row| row.depletion[1]),
    })
}

/// The result comes last, since a folder that has it counts as a whole scenario.
fn scenario_files(stock: &Stock, findings: &Findings, by_draw: Option<&AdviceDraws>) -> Vec<(PathBuf, String)> {
    let mut files = Vec::new();
    for (name, text) in scenario::files(findings, by_draw) {
        files.push((PathBuf::from(name), text));
    }
    for (name, text) in native::files(stock) {
        files.push((Path::new("model").join(name), text));
    }
    files.push((SCENARIO_RESULT.into(), format!("{:#}\n", json!(findings))));
    files
}

fn keep(run: &StoredRun, name: Option<&str>, rule_name: &str, files: &[(PathBuf, String)]) -> Result<PathBuf, Error> {
    let _lock = Lock::shared(&run.path)?;
    let path = run.keep_scenario(name, rule_name, files)?;
    run.index_scenarios(scenario::index)?;
    Ok(path)
}
