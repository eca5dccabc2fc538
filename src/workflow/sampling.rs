//! Runs the sampler on a run folder, and writes the results. `sample` and `resume` share it.

use std::sync::OnceLock;
use std::time::Instant;

use serde_json::{Value, json};

use super::new_run::publish;
use super::proposal::propose;
use super::{Observer, Progress, folded, warnings};
use crate::advice::{HarvestControlRule, Specification};
use crate::error::Error;
use crate::estimate::{
    Draws, End, Event, LEAST_DRAWS, Loose, Mode, Posterior, Sampling, Start, StoppingRule, Target, obstacles,
};
use crate::model::Predictor;
use crate::report::command::{PosteriorSummary, SampleOutcome, Sampled};
use crate::report::proposal::{Proposal, obstacle_warning};
use crate::report::{json, results, ss3, summary, tables};
use crate::run::{Planned, Record, ResultFiles, RunFolder, SS3_DERIVED_POSTERIORS, SS3_POSTERIORS, StoppingGoals};
use crate::stock::{Origin, Stock};

/// The medians in `tables/` are taken over this many evenly spaced draws.
const TABLE_DRAWS: usize = 1000;

/// The rule that ends sampling at the first of `goals`, or when the observer cancels. A budget counts from `started`.
pub fn stopping_rule(goals: &StoppingGoals, started: Instant, observer: &dyn Observer) -> StoppingRule {
    let deadline = goals.budget.and_then(|budget| started.checked_add(budget));
    if let Some(deadline) = deadline {
        observer.progress(Progress::Deadline(deadline));
    }
    StoppingRule {
        draws: goals.draws,
        ess: goals.ess.map(|ess| ess as f64),
        precision: goals.precision,
        deadline,
        interruption: observer.cancellation(),
    }
}

/// Tier 1's advice as it is published: from the mode, with lognormal errors. It is `None` under other rules, and
/// `Some(None)` if the fit fails.
pub fn lognormal_advice(
    stock: &Stock,
    rule: &HarvestControlRule,
    observer: &dyn Observer,
) -> Option<Option<Specification>> {
    if !rule.has_lognormal_form() {
        return None;
    }
    observer.progress(Progress::Task("fitting, for the lognormal approximation"));
    let mode = Mode::find(stock, rule).ok().filter(Mode::converged);
    Some(mode.map(|mode| rule.at_mode(&mode.uncertainty.rule_inputs)))
}

/// What follows from a posterior's predictions.
struct FitsToData {
    /// The name and the text of each file in `tables/`.
    tables: Vec<(String, String)>,
    warnings: Vec<String>,
}

pub struct SamplingJob<'a> {
    pub stock: &'a Stock,
    pub rule: &'a HarvestControlRule,
    pub target: &'a Target,
    pub sampling: &'a Sampling,
    pub folder: RunFolder,
    pub observer: &'a dyn Observer,
    /// When the command began.
    pub started: Instant,
    pub with_report: bool,
}

impl SamplingJob<'_> {
    pub fn run(mut self, start: Start, record: Record) -> Result<Sampled, Error> {
        if let Err(error) = self.folder.prepare_to_sample(self.stock, &record, &self.planned(&start)) {
            if matches!(start, Start::New) {
                self.folder.abandon_run();
            }
            return Err(error);
        }
        match self.sample_and_publish(start, record) {
            Ok(outcome) => Ok(Sampled { outcome, path: self.folder.home().to_owned(), seconds: self.seconds() }),
            Err(error) => {
                self.folder.abandon_results();
                Err(self.with_help_to_resume(error))
            }
        }
    }

    fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    fn with_help_to_resume(&self, error: Error) -> Error {
        let Error::Failure(message) = error else { return error };
        let earlier = if self.folder.replaces_results() { "the earlier results and " } else { "" };
        Error::Failure(format!(
            "{message}\n  help: {earlier}the draws so far are kept, and `baranov resume` goes on from those draws"
        ))
    }

    /// The draws that are certain. Any goal but a count of draws may end the run early.
    fn planned(&self, start: &Start) -> Planned {
        let Sampling { chains, stopping, .. } = self.sampling;
        let logged = match start {
            Start::Logged(_, logs) => logs.iter().map(Vec::len).min().unwrap_or(0),
            _ => 0,
        };
        let has_other_goal = stopping.deadline.is_some() || stopping.ess.is_some() || stopping.precision.is_some();
        let per_chain = stopping.draws.filter(|_| !has_other_goal).unwrap_or(LEAST_DRAWS).max(logged);
        Planned { draws: chains * per_chain, logged: chains * logged, with_report: self.with_report }
    }

    fn sample_and_publish(&mut self, start: Start, record: Record) -> Result<SampleOutcome, Error> {
        let Self { stock, rule, target, sampling, observer, .. } = *self;
        let proposal = OnceLock::new();
        let follow = |event: Event<'_>| match event {
            Event::Obstacle(loose) => drop(proposal.set(self.proposal(loose))),
            _ => observer.progress(Progress::Sampler(event)),
        };
        let posterior = sampling.run((stock, rule, target), start, Some(&self.folder), &follow)?;
        let proposal = proposal.into_inner().flatten();
        let Some(posterior) = posterior else {
            let end = if sampling.stopping.is_interrupted() { End::Interrupted } else { End::Budget };
            return Ok(SampleOutcome::StoppedInWarmUp { chains: sampling.chains, end });
        };
        observer.progress(Progress::Task("writing the results"));
        self.folder.protect_results(&record)?;
        let summary = self.write_results(posterior, proposal.as_ref(), record)?;
        if self.with_report {
            observer.progress(Progress::Task("writing the report"));
        }
        publish(&mut self.folder, self.with_report, None)?;
        Ok(SampleOutcome::Finished(summary))
    }

    /// Names the obstacles to sampling, and writes an overlay that restrains them. Sampling goes on whatever comes of it.
    fn proposal(&self, loose: &[Loose]) -> Option<Proposal> {
        self.observer.warn_of_event(&obstacle_warning(&obstacles(self.stock, loose)));
        let proposal = propose(self.stock, self.rule, loose, &self.folder, &self.sampling.stopping);
        self.observer.warn_of_event(&match &proposal {
            Ok(proposal) => proposal.first_warning(),
            Err(error) => format!("no overlay is proposed: {error}"),
        });
        proposal.ok()
    }

    /// Takes the posterior, so that its draws are freed before the report reads them back.
    fn write_results(
        &self,
        posterior: Posterior,
        proposal: Option<&Proposal>,
        mut record: Record,
    ) -> Result<PosteriorSummary, Error> {
        let Self { stock, rule, observer, ref folder, .. } = *self;
        let converged = posterior.convergence.converged;
        let draws = &posterior.draws;
        // Writing the draws takes one thread, as does recording the predictions, so the others summarise meanwhile.
        let (written, (fits, summaries)) = rayon::join(
            || folder.write_posterior(draws, posterior.thin, converged, &mut record),
            || rayon::join(|| self.fits_to_data(&posterior), || draws.summaries()),
        );
        written?;
        let FitsToData { tables, warnings: draw_warnings } = fits?;

        let mut other_warnings = record.warnings.clone();
        if let Some(columns) = &record.source_columns {
            let omissions = self.write_ss3_files(columns, &posterior.draws)?;
            observer.warn(&omissions);
            other_warnings.extend(omissions.into_iter().filter(|omission| !record.warnings.contains(omission)));
        }
        observer.warn(&draw_warnings);

        let lognormal = lognormal_advice(stock, rule, observer);
        let mut result = json::sample(&posterior);
        if let Some(advice) = &lognormal {
            result["lognormal_advice"] = json!(advice.as_ref().map(|advice| json::advice(advice, true)));
        }
        result["proposed_overlay"] = proposal.map_or_else(|| record.result["proposed_overlay"].clone(), Proposal::json);
        other_warnings.extend(proposal.filter(|_| !converged).map(Proposal::last_warning));
        result["seconds"] = json!(self.seconds());
        let all_warnings = folded(&[draw_warnings, other_warnings].concat());
        let files = ResultFiles { mode: None, summary: summary::of_draws(&summaries), tables };
        folder.write_results(&files, record.finish(converged, result.clone(), all_warnings))?;
        let text = results::sample(stock, &posterior, &summaries, lognormal.as_ref().map(Option::as_ref));
        Ok(PosteriorSummary { text, result, converged })
    }

    fn fits_to_data(&self, posterior: &Posterior) -> Result<FitsToData, Error> {
        let Self { stock, target, ref folder, .. } = *self;
        let positions = folder.logged_positions(self.sampling.chains, posterior.draws.per_chain(), TABLE_DRAWS)?;
        let predictor = Predictor::new(stock, &target.coordinates, target.purpose);
        let (tables, warnings) = rayon::join(
            || tables::all(stock, &predictor.median(&positions)),
            || warnings::of_draws(stock, target, posterior, &predictor),
        );
        Ok(FitsToData { tables, warnings })
    }

    /// Writes the draws under the columns that the record holds. Returns warnings about what the files lack.
    fn write_ss3_files(&self, stored_columns: &Value, draws: &Draws) -> Result<Vec<String>, Error> {
        let Self { stock, target, ref folder, .. } = *self;
        let layout: ss3::Columns = serde_json::from_value(stored_columns.clone()).map_err(|error| {
            Origin::file(folder.path().join("run.json")).key("ss3_columns").error(error.to_string())
        })?;
        let chains = self.sampling.chains;
        let positions = folder.logged_positions(chains, draws.per_chain(), chains * draws.per_chain())?;
        let objectives = target.objectives(stock, &positions);
        let write = |name, columns: Vec<ss3::Column>| {
            folder.write_with(name, |file| ss3::write_columns(file, &objectives, &columns))
        };
        let mut omissions = Vec::new();
        write(SS3_POSTERIORS, ss3::parameter_columns(stock, &layout, &target.estimates(stock, &positions)))?;
        write(SS3_DERIVED_POSTERIORS, ss3::derived_columns(stock, &layout, draws, &mut omissions))?;
        Ok(omissions)
    }
}
