//! Gathers the warnings about a model, a fit, a posterior or a scenario, and ranks them by their effect on the advice.

use super::folded;
use crate::advice::{CatchStream, DecisionRow, HarvestControlRule, advice_warnings};
use crate::diagnose::data_checks;
use crate::estimate::{HeldByBound, Mode, Posterior, Target, posterior_warnings, sd_term_warnings};
use crate::model::{ObjectiveKind, Predictions, Predictor};
use crate::report::percent;
use crate::report::scenario::Findings;
use crate::stock::Stock;

/// How a reader begins a warning about a value that was probably mistyped.
const DATA_ERROR_PREFIX: &str = "possible slip";

/// How far a warning bears on the advice. The gravest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    /// A value in the data is probably wrong, and so is all that follows from it.
    ErrorInData,
    /// The objective is not the density that it is taken for.
    WrongDensity,
    /// Some results say more about a limit of the model than about the stock.
    LimitReached,
    /// The harvest rule or the projection assumes something that moves the advice.
    AssumedInAdvice,
    /// A prior or a bound shapes the posterior.
    AssumedInPosterior,
    /// How an input was read.
    Reading,
}

#[derive(Default)]
struct Warnings(Vec<(Effect, String)>);

impl Warnings {
    fn add(&mut self, effect: Effect, warnings: impl IntoIterator<Item = String>) {
        self.0.extend(warnings.into_iter().map(|warning| (effect, warning)));
    }

    fn add_model(&mut self, model: ReadModel<'_>, objective: ObjectiveKind) {
        let ReadModel { stock, rule, reader_warnings } = model;
        self.add(Effect::ErrorInData, data_checks::in_data(stock));
        self.add(Effect::AssumedInAdvice, advice_warnings(stock, rule));
        if objective != ObjectiveKind::Mode {
            self.add(Effect::AssumedInPosterior, posterior_warnings(stock, objective));
        }
        self.add(Effect::WrongDensity, sd_term_warnings(stock, objective));
        for warning in reader_warnings {
            let effect = if warning.starts_with(DATA_ERROR_PREFIX) { Effect::ErrorInData } else { Effect::Reading };
            self.add(effect, [warning.clone()]);
        }
    }

    fn add_draws(&mut self, stock: &Stock, target: &Target, posterior: &Posterior, predictor: &Predictor) {
        let positions = posterior.draws.some_positions();
        let outliers = data_checks::in_draws(stock, &target.coordinates, target.purpose, &positions, predictor);
        self.add(Effect::ErrorInData, outliers);
        self.add(Effect::LimitReached, posterior.convergence.held_by_bounds.iter().map(HeldByBound::warning));
    }

    /// The gravest first, with repeats folded.
    fn ranked(mut self) -> Vec<String> {
        self.0.sort_by_key(|(effect, _)| *effect);
        let texts: Vec<String> = self.0.into_iter().map(|(_, text)| text).collect();
        folded(&texts)
    }
}

/// A stock and its harvest rule, with the warnings of the reader of its files.
#[derive(Clone, Copy)]
pub struct ReadModel<'a> {
    pub stock: &'a Stock,
    pub rule: &'a HarvestControlRule,
    pub reader_warnings: &'a [String],
}

/// All that can be said before a model is fitted or sampled.
pub fn of_model(model: ReadModel<'_>, objective: ObjectiveKind) -> Vec<String> {
    let mut warnings = Warnings::default();
    warnings.add_model(model, objective);
    warnings.ranked()
}

/// The warnings about a model and about its mode.
pub fn of_fit(model: ReadModel<'_>, mode: &Mode) -> Vec<String> {
    let fitted = Predictor::new(model.stock, &mode.coordinates, ObjectiveKind::Mode).at(&mode.position);
    of_predicted_fit(model, mode, &fitted)
}

/// As [`of_fit`], for a caller that has the predictions at the mode.
pub fn of_predicted_fit(model: ReadModel<'_>, mode: &Mode, fitted: &Predictions) -> Vec<String> {
    let mut warnings = Warnings::default();
    warnings.add_model(model, ObjectiveKind::Mode);
    let position = std::slice::from_ref(&mode.position);
    let outliers = data_checks::at_estimate(model.stock, &mode.coordinates, ObjectiveKind::Mode, position, fitted);
    warnings.add(Effect::ErrorInData, outliers);
    warnings.add(Effect::LimitReached, mode.warnings());
    warnings.add(Effect::LimitReached, mode.evaluation.warnings.iter().cloned());
    warnings.ranked()
}

/// The warnings that only the draws can show.
pub fn of_draws(stock: &Stock, target: &Target, posterior: &Posterior, predictor: &Predictor) -> Vec<String> {
    let mut warnings = Warnings::default();
    warnings.add_draws(stock, target, posterior, predictor);
    warnings.ranked()
}

/// The warnings about a model and about its advice. `of_draws` are those of the draws or the mode under the scenario.
pub fn of_scenario(
    model: ReadModel<'_>,
    streams: &[CatchStream],
    of_draws: &[String],
    findings: &Findings,
) -> Vec<String> {
    let mut warnings = Warnings::default();
    warnings.add_model(model, ObjectiveKind::Mode);
    warnings.add(Effect::ErrorInData, streams.iter().filter_map(CatchStream::warning));
    warnings.add(Effect::LimitReached, of_draws.iter().cloned());
    warnings.add(Effect::AssumedInAdvice, of_projection(findings, model.rule));
    warnings.ranked()
}

/// For a fit with no printed summary: why it failed to converge and what to do, and then its other warnings.
pub fn of_fit_with_failures(model: ReadModel<'_>, mode: &Mode) -> Vec<String> {
    mode.fault().into_iter().chain(mode.remedy()).chain(of_fit(model, mode)).collect()
}

/// For a posterior with no printed summary: why it failed to converge, and then the warnings of its draws and model.
pub fn of_posterior_with_failures(model: ReadModel<'_>, target: &Target, posterior: &Posterior) -> Vec<String> {
    let mut warnings = Warnings::default();
    let predictor = Predictor::new(model.stock, &target.coordinates, target.purpose);
    warnings.add_draws(model.stock, target, posterior, &predictor);
    warnings.add_model(model, target.purpose);
    let flagged = &posterior.convergence.shares_of_draws;
    warnings.add(Effect::LimitReached, flagged.iter().filter_map(|(flag, &share)| flag.in_draws(share)));
    [posterior.convergence.failures.clone(), warnings.ranked()].concat()
}

/// For the first year's advice from a stored run. `of_draws` begin with any failure to converge, and so come first.
pub fn of_stored_advice(model: ReadModel<'_>, of_draws: &[String]) -> Vec<String> {
    [of_draws, &advice_warnings(model.stock, model.rule), model.reader_warnings].concat()
}

/// Reasons not to take the later years and the decision table as they stand.
fn of_projection(findings: &Findings, rule: &HarvestControlRule) -> Vec<String> {
    let mut warnings = Vec::new();
    let is_sampled = findings.first.sampled.is_some();
    let has_table = !findings.decision_table.is_empty();
    if findings.years.len() > 1 || has_table || !findings.selectivity.is_empty() {
        warnings.extend(rule.other_catch_left_out());
    }
    warnings.extend(findings.years.last().and_then(|last| rule.warning_about_growth(last)));
    if has_table && !is_sampled {
        warnings.push(
            "a fit has only its mode, so the decision table has no quantiles or risks: sample the model for those"
                .into(),
        );
    }
    for stream in findings.decision_table.chunk_by(|row, next| row.stream == next.stream) {
        warnings.extend(of_catch_shortfall(stream, is_sampled));
    }
    warnings
}

/// Names the year in which the stock most often cannot yield a stream's catch. Of equal years, it is the first.
fn of_catch_shortfall(stream: &[DecisionRow], is_sampled: bool) -> Option<String> {
    let shares = stream.iter().filter_map(|row| Some((row, row.risks?.short_of_catch))).rev();
    let worst = shares.max_by(|(_, share), (_, other)| share.total_cmp(other));
    let (row, share) = worst.filter(|&(_, share)| share > 0.0)?;
    let extent = if is_sampled { format!("in {} of draws", percent(share)) } else { "at the mode".into() };
    Some(format!("{extent} the stock cannot yield the {} catch of the stream \"{}\"", row.year, row.stream))
}
