//! Finds the files of a model and reads them in SS3's order.

use std::path::{Path, PathBuf};

use super::forecast::IfVarying;
use super::tokens::{Origins, Read, Tokens, unsupported};
use super::{apply_par, control, data, forecast, read_par, starter, weights};
use crate::formats::Sources;
use crate::stock::{Definition, Fleet, Origin, Problem, Varying};

const STARTER: &str = "starter.ss";
/// In the order in which SS3 looks for them.
const PAR_FILES: [&str; 2] = ["ss3.par", "ss.par"];

/// Whether a folder holds `starter.ss`, in any letter case.
pub fn is_model(folder: &Path) -> bool {
    find(folder, STARTER).is_file()
}

/// Reads the model in a folder. [`Stock::new`](crate::stock::Stock::new) checks the result.
pub fn read(folder: &Path, sources: &mut Sources) -> Result<Definition, Problem> {
    let whole = Origin::file(folder);
    let mut origins = Origins::from([(String::new(), whole.clone())]);
    let starter = starter::read(&mut Tokens::open(&find(folder, STARTER), &whole, sources, &mut origins)?)?;
    let (name, named_at) = &starter.data_file;
    let data =
        data::read(&mut Tokens::open(&find(folder, name), named_at, sources, &mut origins)?, starter.summary_age)?;
    let mut tokens = Tokens::open(&find(folder, "forecast.ss"), &whole, sources, &mut origins)?;
    let forecast = forecast::read(&mut tokens, &data, starter.curve_biology)?;
    let (name, named_at) = &starter.control_file;
    let tokens = Tokens::open(&find(folder, name), named_at, sources, &mut origins)?;
    let mut definition = control::read(tokens, &starter, data, &forecast)?;
    refuse_varying(&definition, &forecast.if_varying)?;
    let named_at = origins.get("tables.weights").unwrap_or(&whole).clone();
    weights::read(&mut Tokens::open(&find(folder, "wtatage.ss"), &named_at, sources, &mut origins)?, &mut definition)?;
    (definition.name, definition.origins) = (model_name(folder), origins);
    if let Some(origin) = &starter.from_par {
        let path = PAR_FILES.iter().map(|name| find(folder, name)).find(|path| path.exists());
        let path = path.ok_or_else(|| origin.problem("the model starts from ss3.par or ss.par, but neither exists"))?;
        apply_par(&mut definition, &read_par(&path, sources)?, sources)?;
    }
    Ok(definition)
}

/// The file of this name or, failing that, of this name in another letter case.
fn find(folder: &Path, name: &str) -> PathBuf {
    let exact = folder.join(name);
    if exact.exists() {
        return exact;
    }
    let lowered = |path: &Path| path.file_name().map(|name| name.to_string_lossy().to_lowercase());
    let parent = exact.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let neighbours = parent.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    neighbours.filter(|path| lowered(path) == lowered(&exact)).min().unwrap_or(exact)
}

/// A folder called `model` takes the name of the one that holds it.
fn model_name(folder: &Path) -> String {
    let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let own = folder.file_name();
    let name = if own.is_some_and(|name| name == "model") { folder.parent().and_then(Path::file_name) } else { own };
    name.map_or("model".into(), |name| name.to_string_lossy().into_owned())
}

fn refuse_varying(definition: &Definition, settings: &IfVarying) -> Read<()> {
    let varies = |varying: &Varying| !varying.periods.is_empty() || varying.deviations.is_some();
    let selectivity_varies = |fleet: &Fleet| {
        fleet.selectivity.deviations.is_some() || fleet.selectivity.form.parts().iter().any(|(_, part)| varies(part))
    };
    match settings {
        IfVarying { selectivity_not_averaged: Some(origin), .. }
            if definition.fisheries().any(|(_, fleet, _)| selectivity_varies(fleet)) =>
        {
            Err(unsupported(origin, "forecast selectivity that follows time-varying parameters is"))
        }
        IfVarying { mortality_averaged: Some(origin), .. } if varies(&definition.biology.natural_mortality) => {
            Err(unsupported(origin, "averaging time-varying natural mortality for the forecast is"))
        }
        _ => Ok(()),
    }
}
