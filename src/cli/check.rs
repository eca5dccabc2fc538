//! `baranov check`

use serde_json::json;

use super::options::ModelOptions;
use super::output::{Output, warn};
use crate::advice::Policy;
use crate::error::Error;
use crate::estimate::cautions;
use crate::model::Purpose;
use crate::report::description;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov check my-stock")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let (stock, mut sources) = arguments.model.read()?;
    let policy = Policy::new(&stock)?;
    sources.warnings.extend(cautions(&stock, &policy, Purpose::Posterior));
    warn(&sources.warnings);
    let json = json!({
        "name": stock.name,
        "first_year": stock.calendar.first_year,
        "last_year": stock.calendar.last_year,
        "fleets": stock.fleets.iter().map(|fleet| &fleet.name).collect::<Vec<_>>(),
        "parameters": stock.estimated_count(),
        "notes": sources.notes,
        "warnings": sources.warnings,
    });
    Ok(Output::new(description::text(&stock, &policy, &sources.notes), json))
}
