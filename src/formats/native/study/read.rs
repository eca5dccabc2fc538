//! A study file to a plan.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::plan::{Case, Estimator, Method, Plan, Slurm, Truth, TruthValues};
use crate::formats::Sources;
use crate::formats::native::keys::{Setting, top};
use crate::formats::native::parse;
use crate::formats::native::tree::{NONE, Node, Value};
use crate::formats::native::vocabulary::FORMAT_VERSION;
use crate::formats::replicates::{Layout, TRUE_SERIES};
use crate::formats::sources::resolve;
use crate::stock::{InputError, Origin, SimulatedError};

const MAX_REPLICATES: i32 = 100_000;
/// Slurm's default limit on the size of an array is one more.
const MAX_TASKS: i32 = 1000;

const KEYS: [&str; 6] = ["format_version", "name", "seed", "models", "cases", "slurm"];
/// The keys that only a study with a truth may have.
const SIMULATION_KEYS: [&str; 4] = ["truth", "stored", "replicates", "overfished"];
/// The keys on which no replicate's result depends.
const KEYS_WITHOUT_EFFECT: [&str; 4] = ["name", "replicates", "slurm", "format_version"];

impl Plan {
    /// `stored_folder` stands in for the folder of stored replicates.
    pub fn read(path: &Path, stored_folder: Option<&Path>, sources: &mut Sources) -> Result<Self, InputError> {
        let root = parse::file(&sources.read(path, &Origin::default())?, path)?;
        let reader = Reader { folder: path.parent().unwrap_or(Path::new("")) };
        count(&root, "format_version", 1, FORMAT_VERSION)?;
        root.keys(&[&KEYS[..], &SIMULATION_KEYS].concat())?;
        let truth = root.maybe("truth", |node| reader.truth(node))?;
        if truth.is_none()
            && let Some(node) = SIMULATION_KEYS.iter().find_map(|key| root.get(key))
        {
            return Err(node.origin.error(format!("{} needs a [truth]", node.key)));
        }
        if stored_folder.is_some() && !root.has("stored") {
            return Err(root.origin.error("--stored needs a [stored] section, which says how its tables are laid out"));
        }
        let slurm = slurm(&root.section("slurm"))?;
        let stored = root.maybe("stored", |node| reader.stored(node, stored_folder))?.flatten();
        if stored.is_some() {
            warn_of_simulation_keys(&root, &mut sources.warnings);
        }
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let has_truth = truth.is_some();
        Ok(Self {
            name: root.maybe("name", String::read)?.unwrap_or(stem.into_owned()),
            seed: count(&root, "seed", 0, i32::MAX)?.unwrap_or(1) as u64,
            replicates: if has_truth { root.required("replicates")?.count_within(1, MAX_REPLICATES)? } else { 1 },
            overfished: root.maybe("overfished", share)?.unwrap_or(0.5),
            stored,
            models: read_each(&root, "models", "model", |name, node| reader.estimator(name, node))?,
            cases: read_each(&root, "cases", "base", |name, node| reader.case(name, node, has_truth))?,
            slurm,
            settings: settings(&root),
            truth,
        })
    }
}

/// Reads each entry of a section. A section with none has one with no keys, under `default_name`.
fn read_each<T>(
    root: &Node,
    section: &str,
    default_name: &str,
    read: impl Fn(&str, &Node) -> Result<T, InputError>,
) -> Result<Vec<T>, InputError> {
    match root.section(section).named()? {
        [] => Ok(vec![read(default_name, &root.holding(Value::Keys(Vec::new())))?]),
        given => given.iter().map(|(name, node)| read(name, node)).collect(),
    }
}

fn texts(table: &Node, key: &str) -> Result<Vec<String>, InputError> {
    table.get(key).map_or(Ok(Vec::new()), |list| list.list(String::read))
}

fn count(table: &Node, key: &str, least: i32, most: i32) -> Result<Option<usize>, InputError> {
    table.maybe(key, |node| node.count_within(least, most))
}

fn share(node: &Node) -> Result<f64, InputError> {
    node.number().ok().filter(|share| *share > 0.0 && share.is_finite()).ok_or_else(|| node.wrong("a share above 0"))
}

fn slurm(node: &Node) -> Result<Slurm, InputError> {
    node.keys(&["tasks", "at_once", "retries", "options"])?;
    let options = texts(node, "options")?;
    for option in &options {
        if ["-a", "--arr", "--wrap"].iter().any(|start| option.starts_with(start)) {
            let problem = node.required("options")?.origin.error(format!("{option} would undo the study's own array"));
            return Err(problem.help("slurm.tasks and slurm.at_once set its size"));
        }
    }
    Ok(Slurm {
        tasks: count(node, "tasks", 1, MAX_TASKS)?.unwrap_or(100),
        retries: count(node, "retries", 0, 100)?.unwrap_or(3),
        at_once: count(node, "at_once", 1, MAX_TASKS)?,
        options,
    })
}

/// Stored replicates are not simulated, so the keys that say how to simulate do nothing.
fn warn_of_simulation_keys(root: &Node, warnings: &mut Vec<String>) {
    root.walk(&mut |node| {
        if node.key.ends_with("truth.values") || node.key.ends_with("truth.errors") {
            warnings.push(format!("{} has no effect on stored replicates", node.key));
        }
    });
}

/// Each key that a result depends on, with its value.
fn settings(root: &Node) -> Vec<String> {
    let mut settings = Vec::new();
    for (name, section) in root.entries() {
        if !KEYS_WITHOUT_EFFECT.contains(&name.as_str()) {
            section.walk(&mut |node| settings.push(format!("{} = {}", node.key, plain_text(node))));
        }
    }
    settings
}

fn plain_text(node: &Node) -> String {
    match &node.value {
        Value::Number(number) => number.to_string(),
        Value::Text(text) => text.clone(),
        Value::List(items) => items.iter().map(plain_text).collect::<Vec<_>>().join("; "),
        _ => String::new(),
    }
}

/// The heading of the column for each name in a section of `[stored]`.
fn columns(stored: &Node, section: &str) -> Result<BTreeMap<String, String>, InputError> {
    stored.section(section).named()?.iter().map(|(name, column)| Ok((name.clone(), String::read(column)?))).collect()
}

/// Reads the parts of a study that name files.
struct Reader<'a> {
    /// The folder of the study file, from which paths are found.
    folder: &'a Path,
}

impl Reader<'_> {
    fn path(&self, node: &Node) -> Result<PathBuf, InputError> {
        let path = resolve(self.folder, node.text()?);
        if path.exists() { Ok(path) } else { Err(node.origin.error(format!("{} does not exist", path.display()))) }
    }

    /// The overrides under a table's `set`.
    fn overrides(&self, table: &Node) -> Result<Vec<String>, InputError> {
        let Some(list) = table.get("set") else { return Ok(Vec::new()) };
        list.list(|item| Ok(item.clone()))?.iter().map(|item| self.one_override(item)).collect()
    }

    /// Parses an override, so that a fault has its line, and finds any table that it names from the study's folder.
    fn one_override(&self, item: &Node) -> Result<String, InputError> {
        let text = item.text()?;
        let layer = parse::setting(text).map_err(|problem| InputError { origin: item.origin.clone(), ..problem })?;
        let Some([(table, files)]) = layer.get(top::TABLES).map(Node::entries) else { return Ok(text.to_owned()) };
        if files.is_word(NONE) {
            return Ok(text.to_owned());
        }
        let names = files.list(String::read).or_else(|_| String::read(files).map(|only| vec![only]))?;
        let paths = names.iter().map(|name| resolve(self.folder, name).to_string_lossy().into_owned());
        Ok(format!("tables.{table}={}", toml_edit::Array::from_iter(paths)))
    }

    fn values(&self, node: &Node) -> Result<TruthValues, InputError> {
        if node.is_table() {
            return self.path(node.keys(&["run"])?.required("run")?).map(TruthValues::Run);
        }
        Ok(if node.one_of(&["given", "prior"])? == "given" { TruthValues::Given } else { TruthValues::Prior })
    }

    fn truth(&self, node: &Node) -> Result<Truth, InputError> {
        node.keys(&["model", "set", "values", "errors"])?;
        let words = SimulatedError::WORDS.map(|(word, _)| word);
        let errors = node.get("errors").map_or(Ok("all"), |errors| errors.one_of(&words))?;
        Ok(Truth {
            model: self.path(node.required("model")?)?,
            set: self.overrides(node)?,
            values: node.maybe("values", |values| self.values(values))?.unwrap_or(TruthValues::Given),
            errors: SimulatedError::named(errors),
        })
    }

    fn estimator(&self, name: &str, node: &Node) -> Result<Estimator, InputError> {
        node.keys(&["model", "set", "method", "draws", "ess"])?;
        let is_sampled = node.get("method").map_or(Ok("fit"), |method| method.one_of(&["fit", "sample"]))? == "sample";
        if !is_sampled && let Some(idle) = node.get("draws").or(node.get("ess")) {
            let problem = idle.origin.error(format!("{} has no effect on a fit", idle.key));
            return Err(problem.help("add method = \"sample\""));
        }
        Ok(Estimator {
            name: name.to_owned(),
            model: node.maybe("model", |model| self.path(model))?,
            set: self.overrides(node)?,
            method: if is_sampled { Method::Sample } else { Method::Fit },
            draws: count(node, "draws", 25, 1_000_000)?,
            ess: count(node, "ess", 1, 10_000_000)?,
            origin: node.origin.clone(),
        })
    }

    fn case(&self, name: &str, node: &Node, has_truth: bool) -> Result<Case, InputError> {
        node.keys(if has_truth { &["set", "truth", "models"] } else { &["set"] })?;
        let truth = node.section("truth");
        let models = node.section("models");
        Ok(Case {
            name: name.to_owned(),
            set: self.overrides(node)?,
            truth_set: self.overrides(truth.keys(&["model", "set", "values"])?)?,
            model_set: self.overrides(models.keys(&["model", "set"])?)?,
            truth: truth.maybe("model", |model| self.path(model))?,
            values: truth.maybe("values", |values| self.values(values))?,
            model: models.maybe("model", |model| self.path(model))?,
        })
    }

    /// The layout of stored replicates. It is absent if neither the section nor the caller names a folder.
    fn stored(&self, node: &Node, folder: Option<&Path>) -> Result<Option<Layout>, InputError> {
        node.keys(&["folder", "by_year", "ages", "catches", "indices", "truth"])?;
        node.section("truth").keys(&TRUE_SERIES)?;
        let by_year = texts(node, "by_year")?;
        let ages = node.maybe("ages", String::read)?;
        let catches = columns(node, "catches")?;
        let indices = columns(node, "indices")?;
        let truth = columns(node, "truth")?;
        let folder = match folder {
            Some(given) => Some(given.to_owned()),
            None => node.maybe("folder", |named| self.path(named))?,
        };
        Ok(folder.map(|folder| Layout { folder, by_year, ages, catches, indices, truth, origin: node.origin.clone() }))
    }
}
