//! One sitting of the sampler on a run folder, through to its results. `sample` and `resume` share it.

use std::time::Instant;

use serde_json::json;

use super::options::conclude;
use super::output::{Output, warn};
use super::progress::Progress;
use crate::advice::{HarvestControlRule, Specification};
use crate::error::Error;
use crate::estimate::{Draws, End, LEAST_DRAWS, Mode, Posterior, Sampling, Start, Target};
use crate::model::Predictor;
use crate::report::{json, results, ss3, summary, tables};
use crate::run::{Planned, Record, RunFolder, SS3_DERIVED_POSTERIORS, SS3_POSTERIORS};
use crate::stock::{Origin, Stock};
use crate::workflow::{Warnings, folded};

/// The medians in `tables/` are taken over this many evenly spaced draws.
const TABLE_DRAWS: usize = 1000;

pub struct Sitting<'a> {
    pub stock: &'a Stock,
    pub policy: &'a HarvestControlRule,
    pub target: &'a Target,
    pub sampling: &'a Sampling,
    pub folder: RunFolder,
    pub progress: &'a Progress,
    pub began: Instant,
    pub no_report: bool,
}

impl Sitting<'_> {
    pub fn run(mut self, start: Start, record: Record) -> Result<Output, Error> {
        self.folder.prepare_to_sample(self.stock, &record, &self.planned(&start)).inspect_err(|_| {
            if matches!(start, Start::New) {
                self.folder.abandon_run();
            }
        })?;
        self.sample(start, record).map_err(|error| {
            self.folder.abandon_results();
            let earlier = if self.folder.replaces_results() { "the earlier results and " } else { "" };
            match error {
                Error::Failure(words) => Error::Failure(format!(
                    "{words}\n  help: {earlier}the draws so far are kept, and `baranov resume` goes on from those draws"
                )),
                input => input,
            }
        })
    }

    /// The draws that are certain. Any goal but a count of draws may end the run early.
    fn planned(&self, start: &Start) -> Planned {
        let Sampling { chains, goals, .. } = self.sampling;
        let logged = match start {
            Start::Logged(_, logs) => logs.iter().map(Vec::len).min().unwrap_or(0),
            _ => 0,
        };
        let has_other_goal = goals.deadline.is_some() || goals.ess.is_some() || goals.precision.is_some();
        let each = goals.draws.filter(|_| !has_other_goal).unwrap_or(LEAST_DRAWS).max(logged);
        Planned { draws: chains * each, logged: chains * logged, with_report: !self.no_report }
    }

    fn sample(&mut self, start: Start, record: Record) -> Result<Output, Error> {
        let Self { stock, policy, target, progress, .. } = *self;
        let folder = &self.folder;
        let path = folder.home().display().to_string();
        let Some(posterior) =
            self.sampling.run((stock, policy, target), start, Some(folder), &|event| progress.show(event))?
        else {
            let end = if self.sampling.goals.is_interrupted() { End::Interrupted } else { End::Budget };
            let seconds = self.began.elapsed().as_secs_f64();
            return Ok(Output {
                text: format!(
                    "NOT CONVERGED: stopped in warm-up, before any draw. `baranov resume` goes on with {path}\n"
                ),
                json: json::extended(
                    json::no_draws(self.sampling.chains, end),
                    json!({ "seconds": seconds, "run": path }),
                ),
                converged: false,
            });
        };
        progress.stage("writing the results");
        self.folder.protect_results(&record)?;
        let Output { text, json, converged } = self.write(posterior, record)?;
        if !self.no_report {
            progress.stage("writing the report");
        }
        conclude(&mut self.folder, self.no_report)?;
        let text = format!("{text}Written to {path} in {:.1} s\n", self.began.elapsed().as_secs_f64());
        Ok(Output { text, json: json::extended(json, json!({ "run": path })), converged })
    }

    fn write(&self, posterior: Posterior, mut record: Record) -> Result<Output, Error> {
        let Self { stock, target, ref folder, .. } = *self;
        let chains = self.sampling.chains;
        // Writing the draws takes one thread, so the others summarise them meanwhile.
        let write =
            || folder.write_posterior(&posterior.draws, posterior.thin, posterior.verdict.converged, &mut record);
        let (written, summaries) = rayon::join(write, || posterior.draws.summaries());
        written?;
        folder.write_summary(&summary::of_draws(&summaries))?;
        let (converged, draws, mut warnings) =
            (posterior.verdict.converged, posterior.draws.per_chain(), record.warnings.clone());
        if let Some(columns) = &record.ss3_columns {
            let damaged =
                |error| Origin::file(folder.path().join("run.json")).key("ss3_columns").error(format!("{error}"));
            let columns = serde_json::from_value(columns.clone()).map_err(damaged)?;
            let lacking = self.write_ss3_files(
                &columns,
                &posterior.draws,
                &folder.logged_positions(chains, draws, chains * draws)?,
            )?;
            warn(&lacking);
            warnings.extend(lacking.into_iter().filter(|own| !record.warnings.contains(own)));
        }
        let positions = folder.logged_positions(chains, draws, TABLE_DRAWS)?;
        let of_draws = Warnings::of_draws(stock, target, &posterior).ranked();
        warn(&of_draws);
        warnings = folded(&[of_draws, warnings].concat());
        folder.write_tables(&tables::all(
            stock,
            &Predictor::new(stock, &target.coordinates, target.purpose).median(&positions),
        ))?;
        let (mut json, lognormal) = (json::sample(&posterior), self.lognormal_advice());
        if let Some(advice) = &lognormal {
            json["lognormal_advice"] = json!(advice.as_ref().map(|advice| json::advice(advice, true)));
        }
        json["seconds"] = json!(self.began.elapsed().as_secs_f64());
        folder.write_record(&record.finish(converged, json.clone(), warnings))?;
        Ok(Output {
            text: results::sample(stock, &posterior, &summaries, lognormal.as_ref().map(Option::as_ref)),
            json,
            converged,
        })
    }

    /// Tier 1 as it is published, from the mode. Absent under other rules, and empty if the fit fails.
    fn lognormal_advice(&self) -> Option<Option<Specification>> {
        self.policy.has_lognormal_form().then(|| {
            self.progress.stage("fitting, for the lognormal approximation");
            let mode = Mode::find(self.stock, self.policy).ok().filter(Mode::converged)?;
            Some(self.policy.at_mode(&mode.uncertainty.basis))
        })
    }

    /// Returns warnings about what the files lack.
    fn write_ss3_files(
        &self,
        layout: &ss3::Columns,
        draws: &Draws,
        positions: &[Vec<f64>],
    ) -> Result<Vec<String>, Error> {
        let Self { stock, target, ref folder, .. } = *self;
        let objectives = target.objectives(stock, positions);
        let write = |name, columns: Vec<ss3::Column>| {
            folder.write_with(name, |file| ss3::write_columns(file, &objectives, &columns))
        };
        let mut warnings = Vec::new();
        write(SS3_POSTERIORS, ss3::parameter_columns(stock, layout, &target.estimates(stock, positions)))?;
        write(SS3_DERIVED_POSTERIORS, ss3::derived_columns(stock, layout, draws, &mut warnings))?;
        Ok(warnings)
    }
}
