//! Gathers the layers of a model: its bases, its own file and each `--set`.

use std::path::{Path, PathBuf};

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

/// The same, with a scenario file between them. Neither it nor the overrides may change the posterior.
pub(in crate::formats) fn scenario(
    model: &Model,
    file: Option<&Path>,
    overrides: &[String],
    sources: &mut Sources,
) -> Result<Definition, InputError> {
    let (below, mut above) = (gather(model, &Origin::default(), &mut Vec::new(), sources)?, Vec::new());
    if let Some(path) = file {
        above.push(parse::file(&sources.read(path, &Origin::default())?, path)?);
        prepare(&mut above[0], path.parent().unwrap_or(Path::new("")))?;
    }
    above.extend(settings(overrides)?);
    for (section, node) in above.iter().flat_map(Node::entries) {
        let changes = match section.as_str() {
            "format_version" | "management" | "reference_points" => None,
            "projection" => node.get("catch_error"),
            "tables" => node.entries().iter().find(|(name, _)| name != "projected_catches").map(|(_, node)| node),
            _ => Some(node),
        };
        if let Some(node) = changes {
            let help = "a scenario takes management, reference_points, projection and tables.projected_catches; for \
                other keys, sample again";
            return Err(node
                .origin
                .error(format!("{} is not a setting that a stored run can change", node.key))
                .help(help));
        }
    }
    merged(model, [below, above].concat(), sources)
}

fn settings(overrides: &[String]) -> Result<Vec<Node>, InputError> {
    let layer = |option: &String| {
        let mut layer = parse::setting(option)?;
        if let Some(base) = layer.get("base") {
            return Err(base.origin.error("--set cannot change the base").help("name it in a model file"));
        }
        prepare(&mut layer, Path::new("")).map(|()| layer)
    };
    overrides.iter().map(layer).collect()
}

fn merged(model: &Model, layers: Vec<Node>, sources: &mut Sources) -> Result<Definition, InputError> {
    let (Model::Native(path) | Model::Ss3(path) | Model::Asap(path) | Model::Pollock(path)) = model;
    let tables = replaced::tables_of(&layers);
    let mut tree = merge::layers(layers, sources);
    tree.origin = Origin::file(path);
    let definition = read::definition(&tree, &default_name(path), sources)?;
    replaced::report(&tables, &tree, sources);
    Ok(definition)
}

/// The layers of a model, lowest first. `above` holds the files that led to it.
fn gather(
    model: &Model,
    named_at: &Origin,
    above: &mut Vec<PathBuf>,
    sources: &mut Sources,
) -> Result<Vec<Node>, InputError> {
    let path = match model {
        Model::Ss3(folder) => {
            let stock = Stock::new(ss3::read(folder, sources)?)?;
            sources.base_parameters = Some(stock.parameters.clone());
            return Ok(vec![write::tree(&stock)]);
        }
        Model::Asap(file) => return Ok(vec![write::tree(&Stock::new(asap::read(file, sources)?)?)]),
        Model::Pollock(folder) => return Ok(vec![write::tree(&Stock::new(pollock::read(folder, sources)?)?)]),
        Model::Native(path) => path,
    };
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
    let mut layers = match layer.remove("base") {
        Some(base) => {
            gather(&Model::find(&resolve(folder, base.text()?), &base.origin)?, &base.origin, above, sources)?
        }
        None => Vec::new(),
    };
    layers.push(layer);
    Ok(layers)
}

/// Checks a layer's version, and ties the names of its tables to its own folder.
fn prepare(layer: &mut Node, folder: &Path) -> Result<(), InputError> {
    if let Some(given) = layer.get("format_version") {
        let version = given.whole(1, i32::MAX)?;
        if version > FORMAT_VERSION {
            let message = format!("the model has format version {version}, newer than this program's {FORMAT_VERSION}");
            return Err(given.origin.error(message).help("use a newer release of Baranov"));
        }
    }
    for (_, node) in layer.get_mut("tables").map(Node::entries_mut).unwrap_or_default() {
        tie(node, folder);
    }
    Ok(())
}

fn tie(table: &mut Node, folder: &Path) {
    let is_none = table.is_word(NONE);
    match &mut table.value {
        Value::Text(name) if !is_none => table.value = Value::File(resolve(folder, name)),
        Value::List(files) => files.iter_mut().for_each(|file| tie(file, folder)),
        _ => {}
    }
}

/// The file's name, or its folder's where the file has the standard one.
fn default_name(path: &Path) -> String {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let name = if path.ends_with(MODEL_FILE) { path.parent().and_then(Path::file_name) } else { path.file_stem() };
    name.map_or("model".into(), |name| name.to_string_lossy().into_owned())
}
