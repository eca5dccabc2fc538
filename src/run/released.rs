//! The checks of a run of release 0.1.0, whose record has no checksums. Each file must repeat the numbers that the
//! record or the results hold.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

use super::folder::{MODE, MODEL, POSTERIOR};
use super::integrity::{CHANGED_MODEL_HELP, Provenance};
use super::stored::read_json;
use super::{Kind, StoredRun};
use crate::advice::{HarvestControlRule, Quantities, Scalar};
use crate::estimate::End;
use crate::formats::Sources;
use crate::model::{Objective, ObjectiveKind, ParameterMap, ParameterValues, Space};
use crate::stock::{InputError, Origin, Stock};

/// The relative difference within which two results are the same. Processors differ by far less.
const TOLERANCE: f64 = 1e-6;

/// The relative tolerance for reference points, which come from searches that stop at a tolerance of their own.
const SEARCH_TOLERANCE: f64 = 1e-3;

#[derive(Deserialize)]
struct StoredEstimates {
    estimates: Vec<StoredEstimate>,
}

#[derive(Deserialize)]
struct StoredEstimate {
    #[serde(flatten)]
    scalar: Scalar,
    value: Option<f64>,
}

fn is_close(found: f64, stored: f64) -> bool {
    (found - stored).abs() <= TOLERANCE * stored.abs().max(1.0)
}

/// Every reported quantity at a point.
fn quantities_at(stock: &Stock, point: ParameterValues, objective: ObjectiveKind) -> BTreeMap<Scalar, f64> {
    let mut quantities =
        Quantities::new(stock, &ParameterMap::held(stock, point), objective, &HarvestControlRule::forecast(stock));
    let scalars = quantities.scalars();
    scalars.into_iter().zip(quantities.at(&[], None).values.iter().copied()).collect()
}

impl StoredRun {
    /// A fit's objective says nothing of its reference points and projection. If those have moved, an edit cannot be told
    /// from a correction in this release, so this is a warning.
    pub(super) fn moved_estimate(&self) -> Option<String> {
        if self.record.kind != Kind::Fit || self.record.checksums.mode.is_some() || !self.record.finished {
            return None;
        }
        let stock = self.stock().ok()?;
        let found = quantities_at(&stock, self.mode(&stock).ok()?, ObjectiveKind::Mode);
        let stored: StoredEstimates = read_json(&self.mode_path(), &mut Sources::default()).ok()?;
        for StoredEstimate { scalar, value } in &stored.estimates {
            if let Some(before) = *value
                && let Some(&now) = found.get(scalar)
                && (now - before).abs() > SEARCH_TOLERANCE * before.abs() + TOLERANCE
            {
                return Some(format!(
                    "the run stored {scalar} as {before:.4}, and its model now gives {now:.4}: either {} has been edited, \
                     or this release corrects that result; fit the model again",
                    self.path.join(MODEL).display()
                ));
            }
        }
        None
    }

    /// The gradients that warm-up took tell one run's sampler from another's.
    pub(super) fn could_have_made(&self, provenance: &Provenance) -> bool {
        let result = &self.record.result;
        // A `resume` that was stopped may have tuned the sampler again, and a later release may count in another way.
        let is_comparable = !self.record.ended_by(End::Interrupted) && self.record.checksums.chains.is_empty();
        let recorded = result["setup_gradients"].as_u64().filter(|_| is_comparable);
        recorded.is_none_or(|count| count == provenance.search_gradients.saturating_add(provenance.warmup_gradients))
    }

    pub(super) fn mode_repeats_record(&self) -> Result<bool, InputError> {
        let mode: Value = read_json(&self.mode_path(), &mut Sources::default())?;
        Ok(["objective", "max_gradient", "advice"].iter().all(|&key| mode[key] == self.record.result[key]))
    }

    /// The least E-BFMI depends on the energy of every draw of a chain.
    pub(super) fn draws_repeat_record(&self) -> Result<bool, InputError> {
        let energies = self.statistic("energy")?;
        let result = &self.record.result;
        let least_ebfmi = energies.iter().map(|chain| chains::ebfmi(chain)).fold(f64::NAN, f64::min);
        Ok(result["chains"] == energies.len()
            && result["draws"] == energies.iter().map(Vec::len).sum::<usize>()
            && result["min_ebfmi"].as_f64().is_none_or(|recorded| is_close(least_ebfmi, recorded)))
    }

    /// Checks the model of a fit, or of a sample without its sampler's state. It cannot tell which file was changed.
    pub(super) fn check_model_by_results(&self) -> Result<(), InputError> {
        let mut sources = Sources::default();
        let stock = Stock::new(self.model(None, &[], &mut sources)?)?;
        let (results, agrees) = match self.record.kind {
            Kind::Fit if self.mode_path().exists() => (MODE, self.gives_its_objective(&stock)?),
            Kind::Sample if self.posterior_path().exists() => (POSTERIOR, self.gives_its_history(&stock)?),
            _ => return Ok(()),
        };
        if agrees && self.has_its_rule(&stock) {
            return Ok(());
        }
        let names = sources.inputs.iter().filter_map(|input| input.path.file_name()?.to_str());
        let message = format!(
            "the model does not give the results in {results}: one of {} has been changed since the run was made",
            names.collect::<Vec<_>>().join(", ")
        );
        Err(Origin::file(self.path.join(MODEL)).error(message).help(CHANGED_MODEL_HELP))
    }

    /// Whether the harvest rule's settings that the model states are those of the recorded advice.
    fn has_its_rule(&self, stock: &Stock) -> bool {
        let management = &stock.management;
        let stated = [
            ("rule", json!(management.rule.map(|rule| rule.name()))),
            ("year", json!(management.year)),
            ("category", json!(management.category)),
            ("pstar", json!(management.pstar)),
        ];
        stated.iter().all(|(key, value)| {
            let recorded = &self.record.result["advice"][key];
            value.is_null() || recorded.is_null() || value == recorded
        })
    }

    fn gives_its_objective(&self, stock: &Stock) -> Result<bool, InputError> {
        self.check_mode()?;
        let mode = self.mode(stock)?;
        // Deviations that sum to zero can be fitted slightly past a bound, and are then stored at the bound.
        let is_cut = stock.estimated().any(|(id, parameter)| {
            let range = parameter.range();
            parameter.sum_to_zero && mode.values(id).iter().any(|value| [range.lower, range.upper].contains(value))
        });
        let coordinates = ParameterMap::new(stock, Space::Bounded);
        let position = coordinates.locate(stock, &mode);
        let objective = Objective::new(stock, &coordinates, ObjectiveKind::Mode).program().value(&position);
        Ok(is_cut || self.record.result["objective"].as_f64().is_none_or(|recorded| is_close(objective, recorded)))
    }

    /// Whether the first draw gives the spawning biomass and F that are stored for it, in each year of the history.
    fn gives_its_history(&self, stock: &Stock) -> Result<bool, InputError> {
        let mut first_draw: Option<ParameterValues> = None;
        self.read_points(stock, |_, point| {
            first_draw.get_or_insert_with(|| point.clone());
        })?;
        let Some(first_draw) = first_draw else { return Ok(true) };
        let found = quantities_at(stock, first_draw, self.purpose());
        for series in ["spawning_biomass", "fishing_mortality"] {
            for (year, stored) in stock.calendar.years().zip(self.variable(series)?) {
                if !found.get(&Scalar::new(series, year)).is_some_and(|&value| is_close(value, stored)) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
