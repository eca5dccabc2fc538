//! Runs each step of a plan, writes its results to the run as it ends, and gathers what the command prints.

use serde_json::{Value, json};

use super::options::{JitterOptions, ReweightOptions};
use super::plan::{Checked, Plan};
use crate::cli::progress::Progress;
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

const USUAL_ROUNDS: usize = 15;
const BEST_FIT: &str = "best-fit";
/// The run's model, from its folder of diagnostics.
const RUN_MODEL: &str = "../model";

pub(super) struct Steps<'a> {
    run: &'a StoredRun,
    base: &'a Base,
    seed: u64,
    pub text: String,
    /// By step.
    pub json: Value,
    /// About fits, and about files that were moved aside.
    pub failures: Vec<String>,
    pub warnings: Vec<String>,
}

impl<'a> Steps<'a> {
    pub fn new(run: &'a StoredRun, base: &'a Base, seed: u64) -> Self {
        Self { run, base, seed, text: String::new(), json: json!({}), failures: Vec::new(), warnings: Vec::new() }
    }

    /// All but the checks.
    pub fn refit(&mut self, plan: &Plan<'_>, checked: &Checked, progress: &Progress) -> Result<(), Error> {
        let (base, none) = (self.base, Diagnostics::default);
        progress.stage("jitter");
        plan.jitter.into_iter().try_for_each(|options| self.jitter(options))?;
        progress.stage("profiles");
        let profiles = |values| checked.profiled.iter().map(|&over| Profile::new(base, over, values)).collect();
        self.keep(Diagnostics { profile: plan.profile.map(|options| profiles(&options.values)), ..none() })?;
        progress.stage("peels");
        let at_mode = plan.hindcast.is_some() || plan.retro.is_some_and(|own| !own.posterior);
        let peels = Peels::fit(base, if at_mode { checked.peels } else { 0 }, checked.ramp);
        let retro = plan
            .retro
            .map(|own| if own.posterior { self.sampled_retro(checked) } else { Retro::at_mode(base, &peels) });
        self.keep(Diagnostics { retro, ..none() })?;
        progress.stage("the production model");
        let (aspm, residuals) = (plan.aspm.then(|| Aspm::new(base)), plan.residuals.then(|| Residuals::new(base)));
        self.keep(Diagnostics {
            aspm,
            residuals,
            hindcast: plan.hindcast.map(|_| Hindcast::new(base, &peels)),
            ..none()
        })?;
        progress.stage("reweighting");
        plan.reweight.into_iter().try_for_each(|options| self.reweight(options))?;
        progress.stage("sensitivities");
        self.keep(Diagnostics {
            sensitivity: plan.sensitivity.map(|_| Sensitivity::new(base, &checked.cases)),
            ..none()
        })
    }

    fn jitter(&mut self, options: &JitterOptions) -> Result<(), Error> {
        let (jitter, best) = Jitter::new(self.base, options.runs, options.fraction, self.seed);
        best.iter()
            .flat_map(native::files)
            .try_for_each(|(name, text)| self.write(&format!("{BEST_FIT}/{name}"), &text))?;
        self.keep(Diagnostics { jitter: Some(jitter), ..Diagnostics::default() })
    }

    fn sampled_retro(&self, checked: &Checked) -> Retro {
        let sampling = Sampling::new(self.seed, StoppingRule::default());
        let purpose = if self.run.record.kind == Kind::Sample { self.run.purpose() } else { ObjectiveKind::Posterior };
        Retro::sampled(self.base, checked.peels, checked.ramp, &sampling, purpose)
    }

    fn reweight(&mut self, options: &ReweightOptions) -> Result<(), Error> {
        let (rounds, most, mut all) =
            (options.rounds.unwrap_or(USUAL_ROUNDS), options.max_weight.unwrap_or(f64::INFINITY), Vec::new());
        for (_, method) in Method::NAMES.into_iter().filter(|own| options.method.is_none_or(|asked| asked == own.1)) {
            let (found, files) = Reweighting::new(self.base, method, rounds, most, RUN_MODEL);
            files.iter().try_for_each(|(name, text)| self.write(name, text))?;
            all.push(found);
        }
        self.keep(Diagnostics { reweight: Some(all), ..Diagnostics::default() })
    }

    pub fn checks(&mut self, checks: &Checks) -> Result<(), Error> {
        let mut section = diagnostics::checks(checks, &self.base.stock.units);
        self.text += &section.text();
        self.json["checks"] = json!(checks);
        section.add(diagnostics::by_observation(checks));
        self.write_tables(&[section])
    }

    fn keep(&mut self, found: Diagnostics) -> Result<(), Error> {
        let (stock, kept) = (&self.base.stock, found.with_earlier(self.run)?);
        kept.steps().try_for_each(|(step, result)| self.write(&format!("{step}.json"), &format!("{result:#}\n")))?;
        self.text.extend(diagnostics::sections(&found, stock).iter().map(Section::text));
        let new: Vec<_> =
            diagnostics::failures(&found).into_iter().filter(|own| !self.failures.contains(own)).collect();
        self.failures.extend(new);
        found.steps().for_each(|(step, result)| self.json[step] = result);
        self.write_tables(&diagnostics::sections(&kept, stock))
    }

    fn write_tables(&mut self, sections: &[Section]) -> Result<(), Error> {
        let (mut names, mut tables) = (FileNames::default(), sections.iter().flat_map(Section::tables));
        tables.try_for_each(|table| self.write(&format!("{}.csv", names.stem(&table.title)), &table.csv()))
    }

    fn write(&mut self, name: &str, text: &str) -> Result<(), Error> {
        self.run.write_diagnostic(name, text).map(|warning| self.warnings.extend(warning))
    }
}
