//! A rule's masses, which are published in tonnes, in the model's unit of mass.

use super::harvest_control_rule::{HarvestControlRule, OverfishedThreshold};
use crate::stock::{Constant, ConstantKind, InputError, KILOGRAMS_IN_A_TONNE, Stock};

impl HarvestControlRule {
    /// The masses that the rule uses and the model does not give.
    fn default_masses(&self, stock: &Stock) -> Vec<Constant> {
        let uses_overfished_biomass = self.rule.limits_use_overfished_biomass()
            || matches!(self.overfished_below(), OverfishedThreshold::Biomass(_));
        let is_used =
            |constant| self.has(constant) && (constant != Constant::OVERFISHED_BIOMASS || uses_overfished_biomass);
        let masses = Constant::all().iter().copied().filter(|constant| constant.kind() == ConstantKind::Mass);
        masses.filter(|&mass| is_used(mass) && !stock.management.gives(mass)).collect()
    }

    /// Masses that the model gives are already in its own unit.
    pub(super) fn convert_masses(&mut self, stock: &Stock) -> Result<(), InputError> {
        let in_tonnes = self.default_masses(stock);
        if in_tonnes.is_empty() {
            return Ok(());
        }
        let Some(kilograms) = stock.units.mass_in_kilograms() else {
            let message = format!(
                "the constants of the rule \"{}\" are in tonnes, and cannot be converted to \"{}\"",
                self.name(),
                stock.units.mass
            );
            let help = format!(
                "name the unit as t, kt, kg, g, lb, \"short tons\" or a multiple such as \"1000 lb\", or give these \
                 keys of [management] in the model's unit: {}",
                keys(&in_tonnes)
            );
            return Err(stock.locate("units.mass").error(message).help(help));
        };
        for constant in in_tonnes {
            let converted = self.settings.get(constant) * (KILOGRAMS_IN_A_TONNE / kilograms);
            self.settings.set(constant, converted);
        }
        Ok(())
    }

    /// Says that the rule's masses were converted, or that the model may have left its unit unstated.
    pub(in crate::advice) fn warning_about_units(&self, stock: &Stock) -> Option<String> {
        let in_tonnes = self.default_masses(stock);
        if in_tonnes.is_empty() {
            return None;
        }
        let rule = self.name();
        let units = &stock.units;
        if units.mass_in_kilograms() != Some(KILOGRAMS_IN_A_TONNE) {
            return Some(format!(
                "the rule \"{rule}\" has {} in tonnes, which are converted to the model's \"{}\"; any mass that you \
                 give under [management] is in the model's unit",
                keys(&in_tonnes),
                units.mass
            ));
        }
        // Thousands of fish times kilograms are tonnes. Other numbers need other weights, or another unit of mass.
        (!units.counts_fish_in_thousands()).then(|| {
            format!(
                "the rule \"{rule}\" takes the model's masses to be tonnes, though units.numbers is \"{}\"; if \
                 numbers times weights are not tonnes, set units.mass",
                units.numbers
            )
        })
    }
}

fn keys(constants: &[Constant]) -> String {
    constants.iter().map(|constant| constant.key()).collect::<Vec<_>>().join(", ")
}
