//! A stock at the values of a fit's `mode.json`, or of another program's parameter file.

use std::path::Path;

use super::stored::{StoredRun, apply_mode_values};
use crate::formats::{Sources, admb, ss3};
use crate::stock::{InputError, Origin, Stock};

/// Parameters that a model file or `--set` fixes keep their values.
pub fn stock_at(stock: Stock, path: &Path, sources: &mut Sources) -> Result<Stock, InputError> {
    let floating: Vec<_> =
        stock.fleets.iter().filter_map(|f| f.index().filter(|i| i.floating)).map(|i| i.catchability.base).collect();
    let is_users =
        |file: &Path| file.to_string_lossy().starts_with("--set") || file.extension() == Some("toml".as_ref());
    let fixed =
        stock.ordered().filter(|(_, own)| !own.is_estimated() && own.origin.file.as_ref().is_some_and(|f| is_users(f)));
    let fixed: Vec<_> = fixed.map(|(id, own)| (id, own.clone())).collect();
    let mut definition = stock.into_definition();
    // A pipe has no extension.
    let is_json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
        || sources.read(path, &Origin::default())?.trim_start().starts_with('{');
    if is_json {
        if let Some(run) = StoredRun::of_mode_file(path)? {
            run.warn(sources);
        }
        apply_mode_values(&mut definition, path, sources)?;
    } else if admb::takes_par(&definition) {
        admb::apply_par(&mut definition, path, sources)?;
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
