//! A reweighting as a model file over the model that it started from.

use toml_edit::Key;

use super::reweight::{LN_THETA_BOUNDS, LN_THETA_SD};
use crate::stock::{CatchPart, Compositions, Stock};

/// The tables that give the compositions of `before` the settings of `after`.
pub(super) fn changed_settings(before: &Stock, after: &Stock) -> String {
    let mut text = String::new();
    for (fleet, reweighted) in before.fleets.iter().zip(&after.fleets) {
        for (observed, edited) in fleet.observed.iter().zip(reweighted.observed.iter()) {
            let Some((old, new)) = observed.compositions().zip(edited.compositions()) else { continue };
            let fleet_key = Key::new(&fleet.name).to_string();
            for (part, old_part) in old.each_part() {
                let section = match observed.size_method() {
                    Some(method) => format!("size_composition.{fleet_key}.{}", Key::new(&method.name)),
                    None => observed.composition_section(&fleet_key, part),
                };
                text += &format!("\n[{section}]\n");
                if part == CatchPart::All {
                    text += &format!("sample_size_multiplier = {:?}\n", new.sample_size_multiplier);
                }
                text += &changed_distribution(old_part, new.of_part(part));
            }
        }
    }
    text
}

fn changed_distribution(old: &Compositions, new: &Compositions) -> String {
    let mut text = String::new();
    if old.ln_theta.is_some() && new.ln_theta.is_none() {
        text += "ln_theta = \"none\"\n";
    }
    if old.theta_from.is_some() && new.theta_from.is_none() {
        text += "theta_from = \"none\"\n";
    }
    if old.errors != new.errors || old.padding != new.padding {
        text += "errors = \"multinomial\"\npadding = 0\n";
    }
    if old.saturating != new.saturating {
        text += "saturating = false\n";
    }
    if old.ln_theta.is_none() && new.ln_theta.is_some() {
        let prior = format!("{{ normal = {{ mean = 0, sd = {LN_THETA_SD} }} }}");
        text += &format!("ln_theta = {{ value = 0, bounds = {LN_THETA_BOUNDS:?}, prior = {prior} }}\n");
    }
    text
}
