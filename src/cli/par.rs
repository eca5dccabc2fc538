//! A model at the values of a parameter file.

use std::path::Path;

use super::options::ModelOptions;
use super::output::{tell, warn};
use crate::estimate::run;
use crate::formats::{Sources, asap, ss3};
use crate::stock::{Problem, Stock};

impl ModelOptions {
    /// Without a file, at its starting values.
    pub fn load_at(&self, par: Option<&Path>) -> Result<Stock, Problem> {
        let (stock, read) = self.load()?;
        let Some(path) = par else { return Ok(stock) };
        let mut sources = Sources { ss3_parameters: read.ss3_parameters, ..Sources::default() };
        let stock = with_values(stock, path, &mut sources)?;
        sources.notes.iter().for_each(|note| tell("note", note));
        warn(&sources.warnings);
        Ok(stock)
    }
}

/// The file's values, but for the parameters that a model file or `--set` fixes.
fn with_values(stock: Stock, path: &Path, sources: &mut Sources) -> Result<Stock, Problem> {
    let floating: Vec<_> = stock
        .fleets
        .iter()
        .filter_map(|f| f.index.as_ref().filter(|i| i.floating))
        .map(|i| i.catchability.base)
        .collect();
    let is_users =
        |file: &Path| file.to_string_lossy().starts_with("--set") || file.extension() == Some("toml".as_ref());
    let fixed =
        stock.ordered().filter(|(_, own)| !own.is_estimated() && own.origin.file.as_ref().is_some_and(|f| is_users(f)));
    let fixed: Vec<_> = fixed.map(|(id, own)| (id, own.clone())).collect();
    let mut definition = stock.into_definition();
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json")) {
        run::apply_mode_values(&mut definition, path, sources)?;
    } else if asap::takes_par(&definition) {
        asap::apply_par(&mut definition, path, sources)?;
    } else {
        ss3::apply_par(&mut definition, &ss3::read_par(path, sources)?, sources)?;
    }
    for (id, own) in fixed {
        let differs = |(given, own): (&f64, &f64)| (given - own).abs() > 1e-9 * own.abs().max(1.0);
        if definition.parameters[id].values.iter().zip(&own.values).any(differs) && !floating.contains(&id) {
            sources.warnings.push(format!("{} keeps its fixed value, not the one in {}", own.name, path.display()));
        }
        definition.parameters[id] = own;
    }
    Stock::new(definition)
}
