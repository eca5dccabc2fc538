//! The catch from the part of a stock that a rule does not manage, such as that in other countries' waters.

use super::harvest_control_rule::HarvestControlRule;
use super::model_settings::percentage;
use crate::stock::{Constant, OtherCatch};

impl HarvestControlRule {
    /// The catch from the whole stock, when this much is taken from the managed share.
    pub(in crate::advice) fn whole_catch(&self, managed: f64) -> f64 {
        match self.other_catch {
            None => managed,
            Some(OtherCatch::Proportional) => managed / self.settings.get(Constant::DISTRIBUTION),
            Some(OtherCatch::Given(other)) => managed + other,
        }
    }

    /// The managed part of a catch from the whole stock.
    pub(in crate::advice) fn managed_catch(&self, whole: f64) -> f64 {
        match self.other_catch {
            None => whole,
            Some(OtherCatch::Proportional) => whole * self.settings.get(Constant::DISTRIBUTION),
            Some(OtherCatch::Given(other)) => (whole - other).max(0.0),
        }
    }

    /// A warning for the years after the first, if the model does not say what the rest of the stock yields.
    pub fn other_catch_left_out(&self) -> Option<String> {
        let distribution = self.settings.given(Constant::DISTRIBUTION).filter(|&share| share < 1.0)?;
        self.other_catch.is_none().then(|| {
            format!(
                "the rule \"{}\" sets the catch for only {}% of the stock (its distribution), and later years leave \
                 out any catch from the rest, so their biomass and advice may be too high; set management.other_catch \
                 to \"proportional\", to a yearly catch, or to 0",
                self.name(),
                percentage(distribution)
            )
        })
    }

    /// What the later years suppose of the rest of the stock, if the model says.
    pub fn other_catch_taken(&self) -> Option<String> {
        Some(match self.other_catch? {
            OtherCatch::Proportional => format!(
                "Catches are those of the managed {}% of the stock. The rest is fished at the same rate.",
                percentage(self.settings.get(Constant::DISTRIBUTION))
            ),
            OtherCatch::Given(catch) => {
                format!("Catches are those of the managed share of the stock. The rest yields {catch} more each year.")
            }
        })
    }
}
