//! What a stock's measure of reproduction is called: spawning biomass if it is a mass, and spawning output if it is eggs.

use super::{Definition, Fecundity, FecundityForm, Units, Varying};

/// A fecundity curve's scale is its author's choice: eggs, or thousands or millions of them.
const UNNAMED_EGG_UNITS: &str = "units of eggs";

impl Definition {
    /// Whether `spawning_biomass` and the quantities like it count eggs, and so cannot be compared with any mass.
    pub fn counts_eggs(&self) -> bool {
        let units = &self.units;
        if units.spawning == units.mass {
            return !self.fecundity_is_weight();
        }
        Units { mass: units.spawning.clone(), ..Units::default() }.mass_in_kilograms().is_none()
    }

    /// For use within a sentence.
    pub fn spawning_name(&self) -> &'static str {
        if self.counts_eggs() { "spawning output" } else { "spawning biomass" }
    }

    /// For the start of a sentence, or a heading.
    pub fn spawning_title(&self) -> &'static str {
        if self.counts_eggs() { "Spawning output" } else { "Spawning biomass" }
    }

    pub fn spawning_units(&self) -> &str {
        let is_named = self.units.spawning != self.units.mass;
        if self.counts_eggs() && !is_named { UNNAMED_EGG_UNITS } else { &self.units.spawning }
    }

    /// A table of weights and fecundities is taken to hold mature weights.
    fn fecundity_is_weight(&self) -> bool {
        let Some(reproduction) = &self.biology.reproduction else { return true };
        let (form, parameters) = match &reproduction.fecundity {
            Fecundity::Weight => return true,
            Fecundity::AtAge(_) => return false,
            Fecundity::Curve { form, parameters } => (form, parameters),
        };
        let giving_weight = match form {
            FecundityForm::PerWeight => [1.0, 0.0],
            FecundityForm::PowerOfWeight => [1.0, 1.0],
            FecundityForm::LinearInWeight => [0.0, 1.0],
            FecundityForm::PowerOfLength | FecundityForm::LinearInLength => return false,
        };
        parameters.iter().zip(giving_weight).all(|(parameter, value)| self.is_always(parameter, value))
    }

    fn is_always(&self, parameter: &Varying, value: f64) -> bool {
        self.biology.in_every_pattern(parameter).all(|parameter| {
            let base = &self.parameters[parameter.base];
            !base.is_estimated() && base.values[0] == value && !parameter.varies()
        })
    }
}
