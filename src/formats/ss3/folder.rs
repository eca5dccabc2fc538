//! Finds the files of a model and reads them in SS3's order.

use std::path::{Path, PathBuf};

use super::control::DepletionPhase;
use super::release::Release;
use super::{apply_par, bounds, control, data, forecast, forecast_faults, read_par, starter, versions, weights};
use crate::formats::Sources;
use crate::formats::admb::tokens::{Findings, Read, Tokens, unsupported};
use crate::stock::{Definition, Fleet, InputError, MortalityByAge, Origin};

const STARTER: [&str; 2] = ["starter.ss", "starter.ss_new"];
const CONVERSION: &str = "convert them to 3.30: run ss_trans, which comes with SS3 up to 3.30.17, in a copy of this folder, \
    and put the .ss_new files that it writes in a new folder, which Baranov then reads";
/// In the order in which SS3 looks for them.
const PAR_FILES: [&str; 2] = ["ss3.par", "ss.par"];

/// Whether a folder holds `starter.ss` or SS3's copy of it, in any letter case.
pub fn is_model(folder: &Path) -> bool {
    STARTER.iter().any(|name| find(folder, name).is_file())
}

/// Reads the model in a folder. [`Stock::new`](crate::stock::Stock::new) checks the result.
pub fn read(folder: &Path, sources: &mut Sources) -> Result<Definition, InputError> {
    sources.ss3.folder = Some(folder.to_owned());
    let before = sources.clone();
    let mut depletion = DepletionPhase::None;
    let definition = read_with(folder, sources, &mut depletion, false)?;
    let needs_lengths = |fleet: &Fleet| fleet.depends_on_length() || fleet.has_data_by_length();
    let lacks_lengths = definition.dimensions.length_bins.is_empty() && definition.fleets.iter().any(needs_lengths);
    if depletion == DepletionPhase::None && !lacks_lengths {
        return Ok(definition);
    }
    // An index of depletion moves the phases of the parameters that come before it in the file. Beside
    // wtatage.ss, the growth parameters count only if a fleet, which comes after them, turns out to need lengths.
    *sources = before;
    read_with(folder, sources, &mut depletion, lacks_lengths)
}

fn read_with(
    folder: &Path,
    sources: &mut Sources,
    depletion: &mut DepletionPhase,
    has_lengths: bool,
) -> Read<Definition> {
    let mut files = Files { folder, sources, findings: Findings::default() };
    files.findings.origins.insert(String::new(), Origin::file(folder));
    let definition = files.definition(depletion, has_lengths);
    let Findings { origins, mut refusals } = files.findings;
    match definition {
        Ok(definition) if refusals.is_empty() => {
            return Ok(Definition { name: model_name(folder), origins, ..definition });
        }
        Ok(_) => {}
        Err(problem) => refusals.push(problem),
    }
    let others = refusals.split_off(1).into();
    Err(InputError { others, ..refusals.remove(0) })
}

struct Files<'a> {
    folder: &'a Path,
    sources: &'a mut Sources,
    findings: Findings,
}

impl Files<'_> {
    /// The first of `names`, or else the copy that SS3 wrote of it under one of the others.
    fn open(&mut self, names: &[&str], named_at: &Origin) -> Read<Tokens<'_>> {
        let asked = find(self.folder, names[0]);
        let path = names.iter().map(|name| find(self.folder, name)).find(|path| path.exists()).unwrap_or(asked.clone());
        if path != asked {
            self.sources.warnings.push(format!(
                "{} does not exist, so {} is read in its place",
                asked.display(),
                path.display()
            ));
        }
        Tokens::open(&path, named_at, self.sources, &mut self.findings).map(Tokens::with_admb_conversions)
    }

    fn definition(&mut self, depletion: &mut DepletionPhase, has_lengths: bool) -> Read<Definition> {
        let whole = Origin::file(self.folder);
        let starter = starter::read(&mut self.open(&STARTER, &whole)?)?;
        let (name, named_at) = &starter.data_file;
        let data = data::read(&mut self.open(&[name, "data_echo.ss_new", "data.ss_new"], named_at)?, &starter);
        if let Some(origin) = starter.old_ending.as_ref().filter(|_| data.is_err()) {
            return Err(unsupported(origin, "files for SS3 3.24 are").help(CONVERSION));
        }
        let data = data?;
        let forecast = forecast::read(&mut self.open(&["forecast.ss", "forecast.ss_new"], &whole)?, &data, &starter)?;
        let (name, named_at) = &starter.control_file;
        let tokens = self.open(&[name, "control.ss_new"], named_at)?;
        let control_file = tokens.here();
        let release = Release::named_in(tokens.text());
        let mut definition = control::read(tokens, &starter, data, &forecast, depletion, has_lengths)?;
        if forecast.projects {
            forecast_faults::warn(&definition, &control_file, &mut self.sources.warnings);
        }
        if !self.findings.refusals.is_empty() {
            return Ok(definition);
        }
        if !definition.biology.weights_from_growth() {
            let named_at = self.findings.origins.get("tables.weights").unwrap_or(&whole).clone();
            weights::read(&mut self.open(&["wtatage.ss", "wtatage.ss_new"], &named_at)?, &mut definition)?;
        }
        set_mortality_level(&mut definition);
        versions::warn_of_corrections(&definition, &starter, release, &control_file, self.sources);
        if let Some(origin) = &starter.from_par {
            let path = PAR_FILES.iter().map(|name| find(self.folder, name)).find(|path| path.exists());
            let path = path.ok_or_else(|| {
                origin
                    .error("the model starts from ss3.par or ss.par, but neither exists")
                    .help("add the file, or set this to 0 to start from the control file")
            })?;
            apply_par(&mut definition, &read_par(&path, self.sources)?, self.sources)?;
        }
        for id in definition.parameters.ids() {
            self.sources.warnings.extend(bounds::move_inside(&mut definition.parameters[id]));
        }
        for parameter in definition.narrow_bounds().into_iter().map(|id| &definition.parameters[id]) {
            let name = &parameter.name;
            let bounds = parameter.bounds;
            let origin = &parameter.origin;
            let message =
                format!("{name} is kept from {} to {}, outside which it has no meaning", bounds.lower, bounds.upper);
            self.sources.notes.push(format!("{message} ({origin})"));
        }
        Ok(definition)
    }
}

/// SS3 has no parameter for a table of natural mortality. The stock's is the table's mean over the mature ages.
fn set_mortality_level(definition: &mut Definition) {
    let mature = definition.mature_ages();
    if let MortalityByAge::Table { values, ages } = &mut definition.biology.mortality_by_age {
        definition.parameters[definition.biology.natural_mortality.base].values =
            vec![values.mean(&definition.calendar, &definition.dimensions, &mature)];
        *ages = mature;
    }
}

/// The file of this name or, failing that, of this name in another letter case.
pub(super) fn find(folder: &Path, name: &str) -> PathBuf {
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
    let mut name = folder.file_name();
    if name.is_some_and(|name| name == "model") {
        name = folder.parent().and_then(Path::file_name);
    }
    name.map_or("model".into(), |name| name.to_string_lossy().into_owned())
}
