//! Runs each step of a plan, and writes its results to the run as it ends.

use super::plan::Plan;
use super::{JitterRequest, ReweightRequest};
use crate::diagnose::{
    Aspm, Base, Checks, Diagnostics, Hindcast, Jitter, Method, Peels, Profile, Residuals, Retro, Reweighting,
    Sensitivity,
};
use crate::error::Error;
use crate::estimate::{Sampling, StoppingRule};
use crate::formats::native;
use crate::model::ObjectiveKind;
use crate::report::{FileNames, Section, diagnostics};
use crate::run::{Kind, StoredRun};
use crate::workflow::{Observer, Progress};

const DEFAULT_ROUNDS: usize = 15;
/// The folder for a model that starts from a better mode than the base's, if a jitter finds one.
const BEST_FIT: &str = "best-fit";
/// The run's model, as seen from its folder of diagnostics.
const RUN_MODEL: &str = "../model";

pub(super) struct StepRunner<'a> {
    run: &'a StoredRun,
    base: &'a Base,
    seed: u64,
    /// The results so far, in the order in which they were found.
    pub found: Vec<Diagnostics>,
    /// A line for each fit that failed.
    pub failures: Vec<String>,
    /// A line for each of the user's files that was moved aside.
    pub warnings: Vec<String>,
}

impl<'a> StepRunner<'a> {
    pub fn new(run: &'a StoredRun, base: &'a Base, seed: u64) -> Self {
        Self { run, base, seed, found: Vec::new(), failures: Vec::new(), warnings: Vec::new() }
    }

    /// Runs every step but the Bayesian checks.
    pub fn run_refits(&mut self, plan: &Plan, observer: &dyn Observer) -> Result<(), Error> {
        let base = self.base;
        let steps = &plan.steps;
        observer.progress(Progress::Task("jitter"));
        if let Some(request) = steps.jitter {
            self.jitter(request)?;
        }

        observer.progress(Progress::Task("profiles"));
        if let Some(request) = &steps.profile {
            let profiles = plan.profiled.iter().map(|&over| Profile::new(base, over, &request.values)).collect();
            self.store(Diagnostics { profile: Some(profiles), ..Diagnostics::default() })?;
        }

        observer.progress(Progress::Task("peels"));
        let needs_modes = steps.hindcast.is_some() || steps.retro.is_some_and(|retro| !retro.posterior);
        let peels = Peels::fit(base, if needs_modes { plan.peels } else { 0 }, plan.ramp);
        if let Some(request) = steps.retro {
            let retro = if request.posterior { self.sampled_retro(plan) } else { Retro::at_mode(base, &peels) };
            self.store(Diagnostics { retro: Some(retro), ..Diagnostics::default() })?;
        }

        observer.progress(Progress::Task("the production model"));
        self.store(Diagnostics {
            aspm: steps.aspm.then(|| Aspm::new(base)),
            residuals: steps.residuals.then(|| Residuals::new(base)),
            hindcast: steps.hindcast.map(|_| Hindcast::new(base, &peels)),
            ..Diagnostics::default()
        })?;

        observer.progress(Progress::Task("reweighting"));
        if let Some(request) = steps.reweight {
            self.reweight(request)?;
        }

        observer.progress(Progress::Task("sensitivities"));
        if steps.sensitivity.is_some() {
            let sensitivity = Sensitivity::new(base, &plan.sensitivities);
            self.store(Diagnostics { sensitivity: Some(sensitivity), ..Diagnostics::default() })?;
        }
        Ok(())
    }

    fn jitter(&mut self, request: JitterRequest) -> Result<(), Error> {
        let (jitter, better_fit) = Jitter::new(self.base, request.runs, request.fraction, self.seed);
        for (name, text) in better_fit.iter().flat_map(native::files) {
            self.write(&format!("{BEST_FIT}/{name}"), &text)?;
        }
        self.store(Diagnostics { jitter: Some(jitter), ..Diagnostics::default() })
    }

    fn sampled_retro(&self, plan: &Plan) -> Retro {
        let sampling = Sampling::new(self.seed, StoppingRule::default());
        let objective = match self.run.record.kind {
            Kind::Sample => self.run.purpose(),
            Kind::Fit => ObjectiveKind::Posterior,
        };
        Retro::sampled(self.base, plan.peels, plan.ramp, &sampling, objective)
    }

    fn reweight(&mut self, request: ReweightRequest) -> Result<(), Error> {
        let rounds = request.rounds.unwrap_or(DEFAULT_ROUNDS);
        let max_weight = request.max_weight.unwrap_or(f64::INFINITY);
        let mut reweightings = Vec::new();
        for (_, method) in Method::NAMES {
            if request.method.is_some_and(|asked| asked != method) {
                continue;
            }
            let (reweighting, files) = Reweighting::new(self.base, method, rounds, max_weight, RUN_MODEL);
            for (name, text) in &files {
                self.write(name, text)?;
            }
            reweightings.push(reweighting);
        }
        self.store(Diagnostics { reweight: Some(reweightings), ..Diagnostics::default() })
    }

    pub fn store_checks(&mut self, checks: &Checks) -> Result<(), Error> {
        let mut section = diagnostics::checks(checks, &self.base.stock.units);
        section.add(diagnostics::by_observation(checks));
        self.write_tables(&[section])
    }

    /// Writes new results, merged with those that the run already holds for the same steps.
    fn store(&mut self, found: Diagnostics) -> Result<(), Error> {
        let merged = found.with_earlier(self.run)?;
        for (step, result) in merged.steps() {
            self.write(&format!("{step}.json"), &format!("{result:#}\n"))?;
        }
        let mut failures = diagnostics::failures(&found);
        failures.retain(|failure| !self.failures.contains(failure));
        self.failures.extend(failures);
        self.found.push(found);
        self.write_tables(&diagnostics::sections(&merged, &self.base.stock))
    }

    fn write_tables(&mut self, sections: &[Section]) -> Result<(), Error> {
        let mut names = FileNames::default();
        for table in sections.iter().flat_map(Section::tables) {
            self.write(&format!("{}.csv", names.stem(&table.title)), &table.csv())?;
        }
        Ok(())
    }

    fn write(&mut self, name: &str, text: &str) -> Result<(), Error> {
        let moved_aside = self.run.write_diagnostic(name, text)?;
        self.warnings.extend(moved_aside);
        Ok(())
    }
}
