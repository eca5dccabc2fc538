//! `baranov check`

use serde_json::json;

use super::options::ModelOptions;
use super::output::{Output, warn};
use crate::advice::HarvestControlRule;
use crate::error::Error;
use crate::model::ObjectiveKind;
use crate::report::description;
use crate::workflow::Warnings;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov check my-stock")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let (stock, sources) = arguments.model.read()?;
    let policy = HarvestControlRule::new(&stock)?;
    let warnings = Warnings::of_model(&stock, &policy, ObjectiveKind::Posterior, &sources.warnings).ranked();
    warn(&warnings);
    let json = json!({
        "name": stock.name,
        "first_year": stock.calendar.first_year,
        "last_year": stock.calendar.last_year,
        "fleets": stock.fleets.iter().map(|fleet| &fleet.name).collect::<Vec<_>>(),
        "parameters": stock.estimated_count(),
        "notes": sources.notes,
        "warnings": warnings,
    });
    Ok(Output::new(description::text(&stock, &policy, &sources.notes), json))
}
