//! Selectivity in its three forms, and the blocks that fleets take it from.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use priors::{Bounds, Form as PriorForm};

use super::builder::{Builder, Guessed};
use super::fields::{Form, SelectivityGuesses};
use crate::stock::{AgeEntries, CurveShape, Entry, InputError, Scale, SelectivityBlock, SelectivityForm, Varying};

/// Numbers the selectivity parameters as a `.par` file does.
pub(super) struct Labels {
    pub name: &'static str,
    pub count: usize,
}

impl Builder<'_> {
    /// The blocks that some fleet uses, and each fleet's form.
    pub fn blocks(&mut self) -> Result<(Vec<SelectivityBlock>, Vec<SelectivityForm>), InputError> {
        let file = self.file;
        let mut labels = Labels { name: "sel_params", count: 0 };
        let mut blocks = Vec::new();
        let mut places = Vec::new();
        for (place, shape) in file.blocks.iter().enumerate() {
            let used = file.fleets.iter().any(|fleet| fleet.blocks.contains(&place));
            let form = self.selectivity(shape, used.then_some(1..=file.ages), &mut labels)?;
            places.push(blocks.len());
            if let Some(form) = form {
                blocks.push(SelectivityBlock { name: (place + 1).to_string(), form });
            }
        }
        let form = |by_year: &[usize]| {
            let changes =
                file.years().zip(0..).filter(|&(_, place)| place == 0 || by_year[place] != by_year[place - 1]);
            SelectivityForm::Blocks(changes.map(|(year, place)| (year, places[by_year[place]])).collect())
        };
        Ok((blocks, file.fleets.iter().map(|fleet| form(&fleet.blocks)).collect()))
    }

    /// `seen` holds the ages at which the selectivity matters. Without them it has no effect, but for its penalties.
    pub fn selectivity(
        &mut self,
        shape: &SelectivityGuesses,
        seen: Option<RangeInclusive<usize>>,
        labels: &mut Labels,
    ) -> Result<Option<SelectivityForm>, InputError> {
        let ages = 1..=self.file.ages;
        let upper = if shape.form == Form::ByAge { 1.0 } else { self.file.ages as f64 };
        let mut parts: Vec<Varying> = Vec::new();
        let mut idle = None;
        for (guess, age) in shape.guesses.iter().zip(1..) {
            labels.count += 1;
            let mut parameter = self.guessed(Guessed {
                guess: &guess.cell,
                label: format!("{}[{}]", labels.name, labels.count),
                scale: Scale::Natural,
                bounds: Bounds { lower: 0.0, upper },
                phase: guess.phase,
                penalty: guess.penalty,
            })?;
            let matters = seen.as_ref().is_some_and(|seen| shape.form != Form::ByAge || seen.contains(&age));
            if !matters && parameter.phase.take().is_some() {
                idle.get_or_insert(&guess.cell.origin);
                if let Some(prior) = parameter.prior.take() {
                    self.add_constant(
                        "priors",
                        prior.distribution.penalty(parameter.values[0].ln(), PriorForm::Kernel),
                    );
                }
            }
            if !matters {
                parameter.values[0] = parameter.values[0].max(0.0);
            }
            if seen.is_some() {
                parts.push(self.parameters.add(parameter).into());
            }
        }
        if let Some(origin) = idle {
            self.warn(origin, "selectivity that no data depend on has a phase, and is held at its guess");
        }
        let Some(seen) = seen else { return Ok(None) };
        let shape = match shape.form {
            Form::Logistic => CurveShape::ScaledLogistic,
            Form::DoubleLogistic => CurveShape::ScaledDoubleLogistic,
            Form::ByAge => {
                let mut used = shape.guesses[seen.start() - 1..*seen.end()].iter();
                if used.all(|guess| guess.phase.is_some() && guess.penalty.lambda == 0.0) {
                    let message = "selectivity is estimated at every age with no penalty, so the data cannot tell its \
                                   height from F or catchability; fix one age at 1";
                    self.warn(&shape.guesses[0].cell.origin, message);
                }
                let entries: BTreeMap<_, _> = ages.clone().zip(parts.into_iter().map(Entry::Own)).collect();
                return Ok(Some(SelectivityForm::ByAge { kind: AgeEntries::Values, entries, ages, mean_ages: None }));
            }
        };
        let parts = shape.required().iter().copied().zip(parts).collect();
        Ok(Some(SelectivityForm::Shaped { shape, parts, ages, floor: 0.0 }))
    }
}
