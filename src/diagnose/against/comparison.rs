//! The whole comparison, and its verdict.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::msy::Compared;
use super::pair::{Pair, Stage, Tolerance};
use super::point::Point;
use super::{crash, curves, fits, results};
use crate::estimate::Evaluation;
use crate::formats::Sources;
use crate::formats::ss3::report::Report;
use crate::model::{ObjectiveKind, ParameterMap, ParameterValues, Predictor, Space, fleet_terms};
use crate::stock::{InputError, Stock};

/// How much of SS3's results Baranov reproduces.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Agreement {
    /// The objective, its components, the series, the reference points and the forecast.
    Matches,
    /// All but the reference points or the forecast.
    HistoryMatches,
    Differs,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Comparison {
    pub report: String,
    /// The release of SS3 that wrote the report, if it says.
    pub ss3_version: Option<String>,
    /// The file that gave the parameters' values.
    pub parameters_from: String,
    pub verdict: Agreement,
    /// The first stage that differs. There is none if the results match.
    pub first_difference: Option<Stage>,
    /// In the order of the computation.
    pub stages: Vec<Stage>,
    pub objective: Pair,
    pub components: Vec<Pair>,
    pub components_by_fleet: Vec<Pair>,
    pub series: Vec<Pair>,
    pub reference_points: Vec<Pair>,
    pub forecast: Vec<Pair>,
    /// What may account for a difference.
    pub explanations: Vec<String>,
}

fn all_agree(pairs: &[Pair]) -> bool {
    !pairs.iter().any(Pair::is_unexplained)
}

impl Comparison {
    /// Evaluates the stock at the report's parameters, or at those of a par file.
    pub fn new(stock: Stock, sources: &Sources, report: &Report, par: Option<&Path>) -> Result<Self, InputError> {
        let Point { stock, source, parameters, mut notes } = Point::new(stock, sources, report, par)?;
        let stock = stock.as_reported().unwrap_or(stock);
        let coordinates = ParameterMap::new(&stock, Space::Bounded);
        let position = coordinates.locate(&stock, &ParameterValues::start(&stock));
        let evaluation = Evaluation::at(&stock, &coordinates, &position)?;
        let predictions = Predictor::new(&stock, &coordinates, ObjectiveKind::Mode).at(&position);

        let mut objective = Pair::new("objective", evaluation.objective, report.objective, Tolerance::LIKELIHOOD);
        let mut components = results::components(&evaluation, report);
        let components_by_fleet = results::by_fleet(&stock, &fleet_terms(&stock, &coordinates, &position), report);
        let series = results::history(&stock, &evaluation, report);
        let mut reference_points = results::reference_points(&stock, &evaluation, report);
        let mut forecast = results::forecast(&stock, &evaluation, report);
        let compared = Compared { stock: &stock, coordinates: &coordinates, position: &position };
        notes.extend(crash::mark_second_count(&stock, &mut objective, &mut components));
        notes.extend(results::mark_lost_stock(&mut reference_points));
        notes.extend(compared.mark_short_search(report, &mut reference_points, &mut forecast));
        let likelihood = [&components_by_fleet[..], &components, std::slice::from_ref(&objective)].concat();

        let mut stages = vec![Stage::new("parameters", &parameters)];
        for (name, pairs) in curves::stages(&stock, &coordinates, &position, report) {
            stages.push(Stage::new(name, &pairs));
        }
        stages.push(Stage::new("series", &series));
        stages.push(Stage::new("fits", &fits::pairs(&stock, &predictions, report)));
        stages.push(Stage::new("likelihood", &likelihood));
        let history_stages = stages.len();
        stages.push(Stage::new("reference points", &reference_points));
        stages.push(Stage::new("forecast", &forecast));

        let (verdict, suspects) = if !all_agree(&likelihood) || !all_agree(&series) || series.is_empty() {
            (Agreement::Differs, &stages[..])
        } else if !all_agree(&reference_points) || !all_agree(&forecast) {
            (Agreement::HistoryMatches, &stages[history_stages..])
        } else {
            (Agreement::Matches, &stages[..0])
        };
        let first_difference = suspects.iter().find(|stage| stage.differing > 0).cloned();
        stages.retain(|stage| stage.compared > 0);
        let mut comparison = Self {
            report: report.path.display().to_string(),
            ss3_version: report.release.map(|release| release.to_string()),
            parameters_from: source.display().to_string(),
            verdict,
            first_difference,
            stages,
            objective,
            components,
            components_by_fleet,
            series,
            reference_points,
            forecast,
            explanations: notes,
        };
        if verdict != Agreement::Matches {
            comparison.explain();
            comparison.explanations.extend(report.release_differences(&sources.ss3));
        }
        Ok(comparison)
    }

    fn explain(&mut self) {
        let mut explanations = Vec::new();
        if self.series.is_empty() {
            explanations.push("The report has none of the model's years, so it is of another model.".into());
        }
        if self.first_difference.as_ref().is_some_and(|stage| stage.name == "parameters") {
            explanations.push(
                "The model has other values than the report, so its files may have changed since SS3 ran. Run SS3 again."
                    .into(),
            );
        }
        let is_higher = |pair: &Pair| pair.name == "Dead_Catch_MSY" && pair.is_unexplained() && pair.difference() > 0.0;
        if self.verdict == Agreement::HistoryMatches && self.reference_points.iter().any(is_higher) {
            explanations.push(
                "Baranov finds a higher MSY than SS3, whose search can stop far short of the peak, above all with a \
                 steepness near 1."
                    .into(),
            );
        }
        if self.parameters_from == self.report {
            explanations.push(
                "The report gives the parameters to 6 digits, which can move the results a little. Put SS3's par file \
                 beside it, or give it with --par."
                    .into(),
            );
        }
        self.explanations.extend(explanations);
    }
}
