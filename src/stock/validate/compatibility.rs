//! Checks of the settings that repeat other programs' habits.

use super::require::Allowed::{Any, NotNegative};
use super::require::*;
use super::settings::{count, setting};
use crate::stock::{COMPONENTS, Stock};

pub(super) fn check(stock: &Stock) -> Checked {
    setting(stock, "recruitment.spawner_offset", stock.compatibility.spawner_offset, NotNegative)?;
    setting(stock, "objective.index_offset", stock.compatibility.index_offset, NotNegative)?;
    setting(stock, "objective.log_sd_weight", stock.compatibility.log_sd_weight, Any)?;
    count(stock, "projection.secant_passes", stock.compatibility.secant_passes, 0, 2)?;
    for (name, &value) in &stock.compatibility.constants {
        let key = format!("objective.constants.{name}");
        setting(stock, &key, value, Any)?;
        ensure(COMPONENTS.contains(&name.as_str()), || {
            let problem = stock.locate(&key).error(format!("the objective has no component \"{name}\""));
            problem.help(format!("give one of {}", COMPONENTS.join(", ")))
        })?;
    }
    Ok(())
}
