//! Gathers the layers of a model: its bases, its own file and each `--set`.

use std::path::{Path, PathBuf};

use super::keys::{projection, tables, top};
use super::tree::{NONE, Node, Value};
use super::vocabulary::{FORMAT_VERSION, MODEL_FILE};
use super::{merge, parse, read, replaced, write};
use crate::formats::load::Model;
use crate::formats::sources::resolve;
use crate::formats::{Sources, asap, pollock, ss3};
use crate::stock::{Definition, InputError, Origin, Stock};

/// Far above real use.
const MAX_BASES: usize = 32;

/// Reads a model with its bases, and applies each `key=value` in turn.
pub(in crate::formats) fn definition(
    model: &Model,
    overrides: &[String],
    sources: &mut Sources,
) -> Result<Definition, InputError> {
    let below = gather(model, &Origin::default(), &mut Vec::new(), sources)?;
    merged(model, [below, settings(overrides)?].concat(), sources)
}

/// Reads a model with its bases, then a scenario file, then each `key=value`. Neither the scenario nor the overrides
/// may change the posterior.
pub(in crate::formats) fn scenario(
    model: &Model,
    file: Option<&Path>,
    overrides: &[String],
    sources: &mut Sources,
) -> Result<Definition, InputError> {
    let below = gather(model, &Origin::default(), &mut Vec::new(), sources)?;
    let mut above = Vec::new();
    if let Some(path) = file {
        let mut layer = parse::file(&sources.read(path, &Origin::default())?, path)?;
        prepare(&mut layer, path.parent().unwrap_or(Path::new("")))?;
        above.push(layer);
    }
    above.extend(settings(overrides)?);
    if let Some(node) = above.iter().find_map(key_that_changes_posterior) {
        let problem = node.origin.error(format!("{} is not a setting that a stored run can change", node.key));
        return Err(problem.help(
            "a scenario takes management, reference_points, projection and tables.projected_catches; for other keys, \
             sample again",
        ));
    }
    merged(model, [below, above].concat(), sources)
}

fn key_that_changes_posterior(layer: &Node) -> Option<&Node> {
    layer.entries().iter().find_map(|(section, node)| match section.as_str() {
        top::FORMAT_VERSION | top::MANAGEMENT | top::REFERENCE_POINTS => None,
        top::PROJECTION => node.get(projection::CATCH_ERROR),
        top::TABLES => {
            node.entries().iter().find(|(name, _)| name != tables::PROJECTED_CATCHES).map(|(_, table)| table)
        }
        _ => Some(node),
    })
}

fn settings(overrides: &[String]) -> Result<Vec<Node>, InputError> {
    let layer = |option: &String| {
        let mut layer = parse::setting(option)?;
        if let Some(base) = layer.get(top::BASE) {
            return Err(base.origin.error("--set cannot change the base").help("name it in a model file"));
        }
        prepare(&mut layer, Path::new("")).map(|()| layer)
    };
    overrides.iter().map(layer).collect()
}

fn merged(model: &Model, layers: Vec<Node>, sources: &mut Sources) -> Result<Definition, InputError> {
    let (Model::Native(path) | Model::Ss3(path) | Model::Asap(path) | Model::Pollock(path)) = model;
    let tables_by_layer = replaced::tables_of(&layers);
    let mut tree = merge::layers(layers, sources);
    tree.origin = Origin::file(path);
    let definition = read::definition(&tree, &default_name(path), sources)?;
    replaced::report(&tables_by_layer, &tree, sources);
    Ok(definition)
}

/// The layers of a model, lowest first. `above` holds the files that led to it.
fn gather(
    model: &Model,
    named_at: &Origin,
    above: &mut Vec<PathBuf>,
    sources: &mut Sources,
) -> Result<Vec<Node>, InputError> {
    let Model::Native(path) = model else { return other_program_layer(model, sources).map(Vec::from_iter) };
    let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
    if above.contains(&identity) {
        let problem = named_at.error(format!("{} is its own base", path.display()));
        return Err(problem.help("a folder with a model.toml means that file; for its SS3 model, name starter.ss"));
    }
    if above.len() > MAX_BASES {
        return Err(named_at.error(format!("the chain of bases is more than {MAX_BASES} long")));
    }
    above.push(identity);
    let mut layer = parse::file(&sources.read(path, named_at)?, path)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    prepare(&mut layer, folder)?;
    let mut layers = match layer.remove(top::BASE) {
        Some(base) => {
            gather(&Model::find(&resolve(folder, base.text()?), &base.origin)?, &base.origin, above, sources)?
        }
        None => Vec::new(),
    };
    layers.push(layer);
    Ok(layers)
}

/// The one layer of a model in another program's format. Its large stack frame must stay out of the recursion over bases.
#[inline(never)]
fn other_program_layer(model: &Model, sources: &mut Sources) -> Result<Option<Node>, InputError> {
    let definition = match model {
        Model::Ss3(folder) => ss3::read(folder, sources)?,
        Model::Asap(file) => asap::read(file, sources)?,
        Model::Pollock(folder) => pollock::read(folder, sources)?,
        Model::Native(_) => return Ok(None),
    };
    let stock = Stock::new(definition)?;
    if matches!(model, Model::Ss3(_)) {
        sources.ss3.base_parameters = Some(stock.parameters.clone());
    }
    Ok(Some(write::tree(&stock)))
}

/// Checks a layer's version, and finds the files of its tables from the layer's folder.
fn prepare(layer: &mut Node, folder: &Path) -> Result<(), InputError> {
    if let Some(given) = layer.get(top::FORMAT_VERSION) {
        let version = given.whole(1, i32::MAX)?;
        if version > FORMAT_VERSION {
            let message = format!("the model has format version {version}, newer than this program's {FORMAT_VERSION}");
            return Err(given.origin.error(message).help("use a newer release of Baranov"));
        }
    }
    for (_, node) in layer.get_mut(top::TABLES).map(Node::entries_mut).unwrap_or_default() {
        resolve_files(node, folder);
    }
    Ok(())
}

fn resolve_files(table: &mut Node, folder: &Path) {
    let is_none = table.is_word(NONE);
    match &mut table.value {
        Value::Text(name) if !is_none => table.value = Value::File(resolve(folder, name)),
        Value::List(files) => {
            for file in files {
                resolve_files(file, folder);
            }
        }
        _ => {}
    }
}

/// The file's name, or its folder's where the file has the standard one.
fn default_name(path: &Path) -> String {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let name = if path.ends_with(MODEL_FILE) { path.parent().and_then(Path::file_name) } else { path.file_stem() };
    name.map_or("model".into(), |name| name.to_string_lossy().into_owned())
}
