//! Runs the steps that are asked for, and keeps each as it ends.

use std::path::Path;

use serde_json::{Value, json};

use super::cases::CaseOptions;
use super::options::{
    Arguments, Common, JitterOptions, PeelOptions, ProfileOptions, RetroOptions, ReweightOptions, Step,
};
use super::subject::Subject;
use crate::cli::options::on_threads;
use crate::cli::output::{Output, warn};
use crate::cli::progress::Progress;
use crate::cli::rule_options::AdviceOptions;
use crate::cli::{report, sample};
use crate::diagnose::{
    Aspm, Base, Diagnostics, Hindcast, Jitter, Method, Peels, Profile, Profiled, Residuals, Retro, Reweighting,
    Sensitivity,
};
use crate::error::Error;
use crate::estimate::run::{Kind, StoredRun};
use crate::estimate::{Goals, Sampling};
use crate::formats::native;
use crate::model::Purpose;
use crate::report::{FileNames, Section, diagnostics, json};
use crate::stock::{Origin, Problem, Stock};

const USUAL_PEELS: usize = 5;
const BEST_FIT: &str = "best-fit";
/// The run's model, from its folder of diagnostics.
const RUN_MODEL: &str = "../model";

/// The steps to run.
#[derive(Default)]
struct Plan<'a> {
    jitter: Option<&'a JitterOptions>,
    profile: Option<&'a ProfileOptions>,
    retro: Option<&'a RetroOptions>,
    aspm: bool,
    hindcast: Option<&'a PeelOptions>,
    residuals: bool,
    reweight: Option<&'a ReweightOptions>,
    sensitivity: Option<&'a CaseOptions>,
    checks: bool,
    /// Whether a step that does not apply is passed over, and each result stands under its step's name.
    all: bool,
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let none = Plan::default();
    let (common, advice, plan) = match &arguments.step {
        Step::Jitter(with) => (&with.common, &with.advice, Plan { jitter: Some(&with.own), ..none }),
        Step::Profile(with) => (&with.common, &with.advice, Plan { profile: Some(&with.own), ..none }),
        Step::Retro(with) => (&with.common, &with.advice, Plan { retro: Some(&with.own), ..none }),
        Step::Aspm(with) => (&with.common, &with.advice, Plan { aspm: true, ..none }),
        Step::Hindcast(with) => (&with.common, &with.advice, Plan { hindcast: Some(&with.own), ..none }),
        Step::Residuals(with) => (&with.common, &with.advice, Plan { residuals: true, ..none }),
        Step::Reweight(with) => (&with.common, &with.advice, Plan { reweight: Some(&with.own), ..none }),
        Step::Sensitivity(with) => (&with.common, &with.advice, Plan { sensitivity: Some(&with.own), ..none }),
        Step::Checks(with) => (&with.common, &with.advice, Plan { checks: true, ..none }),
        Step::All(with) => {
            let own = &with.own;
            let (jitter, profile, retro, hindcast) =
                (Some(&own.jitter), Some(&own.profile), Some(&own.retro), Some(&own.retro.peels));
            let (reweight, sensitivity) = (Some(&own.reweight), Some(&own.cases));
            let plan = Plan {
                jitter,
                profile,
                retro,
                aspm: true,
                hindcast,
                residuals: true,
                reweight,
                sensitivity,
                checks: true,
                all: true,
            };
            (&with.common, &with.advice, plan)
        }
    };
    on_threads(common.threads, || diagnose(common, advice, plan))
}

/// What the options come to for one stock.
struct Checked {
    profiled: Vec<Profiled>,
    peels: usize,
    cases: Vec<(String, Stock)>,
}

impl Plan<'_> {
    /// Refuses what cannot be done before any work starts.
    fn check(&mut self, subject: &Subject) -> Result<Checked, Problem> {
        let (stock, origin) = (&subject.stock, Origin::file(&subject.model.model));
        if self.checks && subject.run.as_ref().is_none_or(|run| run.record.kind != Kind::Sample) {
            if !self.all {
                return Err(origin
                    .problem("the Bayesian checks need draws")
                    .help("give a folder that `baranov sample` wrote"));
            }
            self.checks = false;
        }
        if self.reweight.is_some() && !Reweighting::applies(stock) {
            if !self.all {
                return Err(origin.problem("the model fits no age compositions, so there is nothing to reweight"));
            }
            warn(&["the model fits no age compositions, so none are reweighted".into()]);
            self.reweight = None;
        }
        let profiled = match self.profile {
            Some(ProfileOptions { over: Some(name), values }) => {
                let over = Profiled::named(stock, name)?;
                over.check(stock, values).map(|()| vec![over])?
            }
            _ => Profiled::usual(stock),
        };
        let asked = self.hindcast.or(self.retro.map(|own| &own.peels)).and_then(|own| own.peels);
        let cases = self.sensitivity.map(|own| own.read(subject)).transpose()?.unwrap_or_default();
        Ok(Checked { profiled, peels: Peels::count(stock, asked, USUAL_PEELS)?, cases })
    }
}

fn diagnose(common: &Common, advice: &AdviceOptions, mut plan: Plan<'_>) -> Result<Output, Error> {
    let subject = Subject::new(common, advice)?;
    let checked = plan.check(&subject)?;
    let progress = Progress::new("fitting the model");
    let base = Base::new(subject.stock.clone())?;
    let run = subject.into_run(&base)?;
    let converged = if plan.checks && !plan.all { run.record.converged } else { base.mode.converged() };
    if !converged {
        warn(&["the model itself has not converged, so what is measured against it cannot be trusted".into()]);
    }
    let mut keeper =
        Keeper { run: &run, stock: &base.stock, text: String::new(), json: json!({}), failures: Vec::new() };
    refit(&plan, &checked, &base, common.seed, &progress, &mut keeper)?;
    progress.stage("writing the report");
    if plan.checks || !common.no_report {
        let evidence = report::checked(&run)?;
        if plan.checks {
            let mut section = diagnostics::checks(&evidence.1, &base.stock.units);
            keeper.text += &section.text();
            section.add(diagnostics::by_observation(&evidence.1));
            keeper.write_tables(&[section])?;
            keeper.json["checks"] = json!(evidence.1);
        }
        if !common.no_report {
            report::renew(&evidence)?;
        }
    }
    drop(progress);
    let Keeper { text, json: steps, failures, .. } = keeper;
    warn(&failures);
    let (path, found) = (run.path.display().to_string(), if plan.all { steps } else { alone(steps) });
    let json = json::extended(found, json!({ "converged": converged, "failed": failures, "run": path }));
    Ok(Output { text: format!("{text}Written to {path}\n"), json, converged })
}

/// One step's keys. Of a list, they are the first's, with the whole list under the step's name.
fn alone(steps: Value) -> Value {
    match steps.as_object().and_then(|all| all.values().next()) {
        Some(Value::Array(list)) => json::extended(list.first().cloned().unwrap_or(json!({})), steps.clone()),
        found => found.cloned().unwrap_or(json!({})),
    }
}

fn refit(
    plan: &Plan<'_>,
    checked: &Checked,
    base: &Base,
    seed: u64,
    progress: &Progress,
    keeper: &mut Keeper<'_>,
) -> Result<(), Error> {
    let (run, none) = (keeper.run, Diagnostics::default);
    if let Some(options) = plan.jitter {
        progress.stage("jitter");
        let (jitter, best) = Jitter::new(base, options.runs, options.fraction, seed);
        for (name, text) in best.iter().flat_map(native::files) {
            run.write_diagnostic(Path::new(BEST_FIT).join(name), &text)?;
        }
        keeper.keep(Diagnostics { jitter: Some(jitter), ..none() })?;
    }
    if let Some(options) = plan.profile {
        progress.stage("profiles");
        let profiles = checked.profiled.iter().map(|&over| Profile::new(base, over, &options.values));
        keeper.keep(Diagnostics { profile: Some(profiles.collect()), ..none() })?;
    }
    progress.stage("peels");
    let peels = (plan.hindcast.is_some() || plan.retro.is_some_and(|own| !own.posterior))
        .then(|| Peels::fit(base, checked.peels));
    if let Some(options) = plan.retro {
        let retro =
            peels.as_ref().filter(|_| !options.posterior).map(|peels| Retro::at_mode(base, peels)).unwrap_or_else(
                || {
                    let sampling = Sampling {
                        chains: sample::CHAINS,
                        warmup: sample::WARMUP,
                        seed,
                        target_accept: None,
                        goals: Goals::default(),
                    };
                    let purpose = if run.record.kind == Kind::Sample { run.purpose() } else { Purpose::Posterior };
                    Retro::sampled(&base.stock, checked.peels, &sampling, purpose)
                },
            );
        keeper.keep(Diagnostics { retro: Some(retro), ..none() })?;
    }
    progress.stage("the production model");
    keeper.keep(Diagnostics {
        aspm: plan.aspm.then(|| Aspm::new(base)),
        hindcast: plan.hindcast.and(peels).map(|peels| Hindcast::new(base, &peels)),
        residuals: plan.residuals.then(|| Residuals::new(base)),
        ..none()
    })?;
    if let Some(options) = plan.reweight {
        progress.stage("reweighting");
        let mut all = Vec::new();
        for (key, method) in Method::NAMES.into_iter().filter(|own| options.method.is_none_or(|asked| asked == own.1)) {
            let (found, overlay) =
                Reweighting::new(base, method, options.rounds, options.max_weight.unwrap_or(f64::INFINITY), RUN_MODEL);
            overlay.iter().try_for_each(|text| run.write_diagnostic(format!("{key}.toml"), text))?;
            all.push(found);
        }
        keeper.keep(Diagnostics { reweight: Some(all), ..none() })?;
    }
    progress.stage("sensitivities");
    keeper.keep(Diagnostics { sensitivity: plan.sensitivity.map(|_| Sensitivity::new(base, &checked.cases)), ..none() })
}

/// Writes results to the run, and gathers what the command prints.
struct Keeper<'a> {
    run: &'a StoredRun,
    stock: &'a Stock,
    text: String,
    json: Value,
    failures: Vec<String>,
}

impl Keeper<'_> {
    fn keep(&mut self, found: Diagnostics) -> Result<(), Error> {
        self.write_tables(&diagnostics::sections(&found.keep(self.run)?, self.stock))?;
        self.text.extend(diagnostics::sections(&found, self.stock).iter().map(Section::text));
        self.failures.extend(
            diagnostics::failures(&found).into_iter().filter(|own| !self.failures.contains(own)).collect::<Vec<_>>(),
        );
        let steps = json!(found);
        for (step, result) in steps.as_object().into_iter().flatten().filter(|(_, result)| !result.is_null()) {
            self.json[step] = result.clone();
        }
        Ok(())
    }

    fn write_tables(&self, sections: &[Section]) -> Result<(), Error> {
        let mut names = FileNames::default();
        let mut tables = sections.iter().flat_map(Section::tables);
        tables
            .try_for_each(|table| self.run.write_diagnostic(format!("{}.csv", names.stem(&table.title)), &table.csv()))
    }
}
