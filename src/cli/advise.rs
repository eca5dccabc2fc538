//! `baranov advise`

use std::path::{Path, PathBuf};

use serde_json::json;

use super::options::years;
use super::output::{Output, warn};
use super::rule_options::{AdviceOptions, ControlOptions};
use crate::advice::{CatchStream, HarvestControlRule, Quantities, Scalar, YearlyAdvice};
use crate::error::Error;
use crate::formats::{Sources, native};
use crate::model::ObjectiveKind;
use crate::report::advice::overfished_level;
use crate::report::scenario::{self, AbcRow, Alternative, Findings};
use crate::report::{json, percent};
use crate::run::{Lock, SCENARIO_RESULT, Scenario, StoredRun, TABLE_YEARS};
use crate::stock::{InputError, MAX_PROJECTED_YEARS, Origin, Stock, Year, Years};
use crate::workflow::{Effect, Warnings};

/// Far above real use.
const MAX_STREAMS: usize = 100;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  baranov advise runs/sardine-1 --rule sardine --emsy 0.163 --category 2 --pstar 0.40
  baranov advise runs/hake-1 --rule hake --stream 0 --stream 400000 --stream 'rule*1.2' --years 3")]
pub struct Arguments {
    /// A folder that fit or sample wrote
    run: PathBuf,
    /// A TOML file with keys of management, reference_points and projection, as in a model file
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
    /// One such key, as in reference_points.spr_target=0.45; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The name under which the run keeps the results [default: a new <rule>-<n>]
    #[arg(long)]
    name: Option<String>,
    /// Replace a scenario of that name
    #[arg(long, requires = "name")]
    force: bool,
    #[command(flatten)]
    advice: AdviceOptions,
    #[command(flatten)]
    ahead: AheadOptions,
    #[command(flatten)]
    control: ControlOptions,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The years ahead")]
struct AheadOptions {
    /// The years of advice, from the management year on [default: to the end of the model's projection]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..MAX_PROJECTED_YEARS as i64))]
    years: Option<u16>,
    /// Make the decision tables, with a usual set of streams unless some are given
    #[arg(long)]
    decision_table: bool,
    /// A stream of catches for them: 300000, 200000/250000, f=0.2, intensity=100%, rule, rule*1.2, abc, acl,
    /// ofl, last or stable, after any NAME: ; may be repeated
    #[arg(long, allow_hyphen_values = true)]
    stream: Vec<CatchStream>,
    /// The quantity that ranks the draws into states of nature [default: the last year's spawning_biomass]
    #[arg(long, value_name = "QUANTITY")]
    states_by: Option<Scalar>,
    /// Also give the advice with selectivity averaged over these years, as in 2015-2019; may be repeated
    #[arg(long, value_name = "FIRST-LAST", value_parser = years)]
    selectivity_years: Vec<Years>,
}

impl AheadOptions {
    fn streams(&self) -> Result<Vec<CatchStream>, InputError> {
        let (given, origin) = (&self.stream, Origin::file("--stream"));
        if given.len() > MAX_STREAMS {
            return Err(origin.error(format!("there are more than {MAX_STREAMS} streams")));
        }
        for (place, stream) in given.iter().enumerate() {
            if given[..place].iter().any(|earlier| earlier.name == stream.name) {
                return Err(origin.error(format!("two streams are named \"{}\"", stream.name)));
            }
            if self.years.is_some_and(|years| stream.listed_years() > years.into()) {
                return Err(origin.error(format!("\"{}\" lists more years than --years asks for", stream.name)));
            }
        }
        Ok(if given.is_empty() && (self.decision_table || self.states_by.is_some()) {
            CatchStream::defaults()
        } else {
            given.clone()
        })
    }
}

impl Arguments {
    /// The run's model under the scenario, projected far enough, and the years of advice.
    fn stock(
        &self,
        run: &StoredRun,
        streams: &[CatchStream],
        sources: &mut Sources,
    ) -> Result<(Stock, usize), InputError> {
        let stock = run.model(self.scenario.as_deref(), &self.set, &mut Sources::default())?;
        let first = self.advice.year.unwrap_or(stock.management_year());
        let own = usize::try_from(stock.last_projected_year().saturating_sub(first).saturating_add(1))
            .unwrap_or(0)
            .clamp(1, MAX_PROJECTED_YEARS);
        let listed = streams.iter().map(|stream| stream.listed_years().max(TABLE_YEARS)).max();
        let years = self.ahead.years.map_or(own.max(listed.unwrap_or(0)), usize::from);
        // A table also shows the stock in the year after its last catch.
        let shows_outcome = !streams.is_empty() || !self.ahead.selectivity_years.is_empty();
        let last = first.saturating_add(years as Year - Year::from(!shows_outcome));
        let stock = run.model_through(&(first..=last), self.scenario.as_deref(), &self.set, sources)?;
        Ok((self.advice.settle(stock)?, years))
    }
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let (run, streams, mut sources) =
        (StoredRun::open(&arguments.run)?, arguments.ahead.streams()?, Sources::default());
    let (stock, years) = arguments.stock(&run, &streams, &mut sources)?;
    let (policy, control) = (HarvestControlRule::new(&stock)?, arguments.control.control(&mut sources)?);
    if let Some(name) = &arguments.name {
        run.check_scenario(name, arguments.force, &sources.inputs)?;
    }
    let scenario = Scenario::new(&run, &stock, &policy)?;
    let ranked = arguments.ahead.states_by.clone().unwrap_or(Scalar::new("spawning_biomass", stock.calendar.last_year));
    let (later, decision_table) = scenario.outlook(years, &streams, &ranked)?;
    let all: Vec<&YearlyAdvice> = [&scenario.first].into_iter().chain(&later).collect();
    let target_in = |year: &YearlyAdvice| {
        let limits = year.specification.limits;
        let acl = limits.acl.unwrap_or(limits.abc);
        control
            .map(|control| control.target(acl, limits.highest_target(), arguments.control.overage_risk, &year.ofls()))
    };
    // There is one catch target: that for management uncertainty is never above the rule's, and takes its place.
    let with_target = |year: &YearlyAdvice| {
        let mut specification = year.specification.clone();
        specification.limits.act = target_in(year).map(|target| target.act).or(specification.limits.act);
        specification
    };
    let mut findings = Findings {
        first: with_target(&scenario.first),
        converged: scenario.is_sound(&run),
        years: all.iter().copied().map(with_target).collect(),
        abc_table: AbcRow::table(&policy, &all),
        catch_target: target_in(&scenario.first),
        fishing_basis: Quantities::fishing_measure(&stock),
        estimates: scenario.estimates.clone(),
        selectivity: arguments
            .ahead
            .selectivity_years
            .iter()
            .map(|averaged| alternative(&run, &stock, averaged, years))
            .collect::<Result<_, _>>()?,
        states_by: ranked.to_string(),
        decision_table,
        warnings: Vec::new(),
        overfished_level: overfished_level(&policy, &stock.units.mass),
        other_catch: policy.other_catch_taken(),
    };
    let mut warnings = Warnings::of_model(&stock, &policy, ObjectiveKind::Mode, &sources.warnings);
    warnings.add(Effect::SlipInData, streams.iter().filter_map(CatchStream::warning));
    warnings.add(Effect::LimitReached, scenario.warnings.clone());
    warnings.add(Effect::AssumedInAdvice, doubts(&findings, &policy));
    findings.warnings = warnings.ranked();
    warn(&findings.warnings);

    let result = json!(findings);
    let tables = scenario::files(&findings, scenario.by_draw.as_ref())
        .into_iter()
        .map(|(name, text)| (PathBuf::from(name), text));
    let model = native::files(&stock).into_iter().map(|(name, text)| (Path::new("model").join(name), text));
    let files: Vec<_> = tables.chain(model).chain([(SCENARIO_RESULT.into(), format!("{result:#}\n"))]).collect();
    let lock = Lock::shared(&run.path);
    let kept = lock
        .as_ref()
        .map_err(|busy| busy.clone().into())
        .and_then(|_| run.keep_scenario(arguments.name.as_deref(), policy.rule.name(), &files));
    let path = match kept.and_then(|path| run.index_scenarios(scenario::index).map(|()| path.display().to_string())) {
        Ok(path) => Some(path),
        // A run that cannot be written to still gives its advice, unless it was asked to keep it.
        Err(error) if arguments.name.is_none() => {
            warn(&[format!("the scenario is not kept: {error}")]);
            None
        }
        Err(error) => return Err(error),
    };
    let written = path.as_ref().map_or(String::new(), |path| format!("\nWritten to {path}\n"));
    Ok(Output::new(scenario::text(&findings) + &written, json::extended(result, json!({ "scenario": path }))))
}

/// The advice with selectivity from the years `averaged`, and the stock after `years` of the catch that it allows.
fn alternative(run: &StoredRun, stock: &Stock, averaged: &Years, years: usize) -> Result<Alternative, InputError> {
    let mut definition = stock.clone().into_definition();
    (definition.projection.selectivity_years, definition.reference.selectivity_years) =
        (Some(averaged.clone()), averaged.clone());
    definition.origins.insert("reference_points.selectivity_years".into(), Origin::file("--selectivity-years"));
    let stock = Stock::new(definition)?;
    let policy = HarvestControlRule::new(&stock)?;
    let scenario = Scenario::new(run, &stock, &policy)?;
    let ranked = Scalar::new("spawning_biomass", stock.calendar.last_year);
    let (_, table) = scenario.outlook(years, &[CatchStream::rule()], &ranked)?;
    let advice = &scenario.first.specification;
    Ok(Alternative {
        first_year: *averaged.start(),
        last_year: *averaged.end(),
        biomass: advice.biomass,
        ofl: advice.limits.ofl,
        abc: advice.limits.abc,
        final_year: policy.year + years as Year,
        final_spawning_biomass: table.last().map(|row| row.spawning_biomass[1]),
        final_depletion: table.last().map(|row| row.depletion[1]),
    })
}

/// Reasons not to take the results as they stand.
fn doubts(findings: &Findings, policy: &HarvestControlRule) -> Vec<String> {
    let mut doubts = Vec::new();
    let is_sampled = findings.first.sampled.is_some();
    let has_table = !findings.decision_table.is_empty();
    if findings.years.len() > 1 || has_table || !findings.selectivity.is_empty() {
        doubts.extend(policy.other_catch_left_out());
    }
    doubts.extend(findings.years.last().and_then(|last| policy.warning_about_growth(last)));
    if has_table && !is_sampled {
        doubts.push(
            "a fit has only its mode, so the decision table has no quantiles or risks: sample the model for those"
                .into(),
        );
    }
    for stream in findings.decision_table.chunk_by(|a, b| a.stream == b.stream) {
        let shares = stream.iter().filter_map(|row| Some((row, row.risks?.short_of_catch))).rev();
        if let Some((row, share)) = shares.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, share)| share > 0.0) {
            let extent = if is_sampled { format!("in {} of draws", percent(share)) } else { "at the mode".into() };
            doubts.push(format!(
                "{extent} the stock cannot yield the {} catch of the stream \"{}\"",
                row.year, row.stream
            ));
        }
    }
    doubts
}
