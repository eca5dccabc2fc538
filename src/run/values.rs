//! A stock at the values of a fit's `mode.json`, or of another program's parameter file.

use std::path::Path;

use super::stored::{StoredRun, apply_mode_values};
use crate::formats::{Sources, admb, ss3};
use crate::stock::{Definition, InputError, Origin, Parameter, Stock};

/// The relative difference within which a file repeats a fixed value.
const SAME_VALUE: f64 = 1e-9;

/// Parameters that a model file or `--set` fixes keep their values.
pub fn stock_at(stock: Stock, path: &Path, sources: &mut Sources) -> Result<Stock, InputError> {
    let floating_indices = stock.fleets.iter().filter_map(|fleet| fleet.index()).filter(|index| index.floating);
    let floating: Vec<_> = floating_indices.map(|index| index.catchability.base).collect();
    let mut fixed = Vec::new();
    for (id, parameter) in stock.ordered() {
        if is_fixed_by_user(parameter) {
            fixed.push((id, parameter.clone()));
        }
    }
    let mut definition = stock.into_definition();
    apply_file(&mut definition, path, sources)?;
    for (id, parameter) in fixed {
        let differs = |(given, kept): (&f64, &f64)| (given - kept).abs() > SAME_VALUE * kept.abs().max(1.0);
        if definition.parameters[id].values.iter().zip(&parameter.values).any(differs) && !floating.contains(&id) {
            sources.warnings.push(format!(
                "{} keeps its fixed value, not the one in {}",
                parameter.name,
                path.display()
            ));
        }
        definition.parameters[id] = parameter;
    }
    Stock::new(definition)
}

/// Whether a native model file or `--set` fixes a parameter, as against another program's input.
pub fn is_fixed_by_user(parameter: &Parameter) -> bool {
    let Some(file) = &parameter.origin.file else { return false };
    let is_users = file.to_string_lossy().starts_with("--set") || file.extension() == Some("toml".as_ref());
    is_users && !parameter.is_estimated()
}

fn apply_file(definition: &mut Definition, path: &Path, sources: &mut Sources) -> Result<(), InputError> {
    // A pipe has no extension.
    let is_json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
        || sources.read(path, &Origin::default())?.trim_start().starts_with('{');
    if is_json {
        if let Some(run) = StoredRun::of_mode_file(path)? {
            run.warn(sources);
        }
        apply_mode_values(definition, path, sources)?;
    } else if admb::takes_par(definition) {
        admb::apply_par(definition, path, sources)?;
    } else {
        ss3::apply_par(definition, &ss3::read_par(path, sources)?, sources)?;
    }
    Ok(())
}
