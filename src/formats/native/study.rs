//! A study file. `docs/simulation.md` is its reference.

use std::path::{Path, PathBuf};

use super::parse;
use super::tree::{NONE, Node, Value};
use super::vocabulary::FORMAT_VERSION;
use crate::formats::Sources;
use crate::formats::replicates::{Layout, TRUE_SERIES};
use crate::formats::sources::resolve;
use crate::stock::{InputError, Origin, SimulatedError};

const MAX_REPLICATES: i32 = 100_000;
/// Slurm's default limit on the size of an array is one more.
const MAX_TASKS: i32 = 1000;

#[derive(Debug)]
pub struct Plan {
    pub name: String,
    pub seed: u64,
    pub replicates: usize,
    /// The share of the biomass at MSY below which a stock is overfished.
    pub overfished: f64,
    /// Without one, each model is run on its own data.
    pub truth: Option<Truth>,
    pub stored: Option<Layout>,
    pub models: Vec<Estimator>,
    pub cases: Vec<Case>,
    pub slurm: Slurm,
    /// Each key that a result depends on, with its value.
    pub settings: Vec<String>,
}

#[derive(Debug)]
pub struct Truth {
    pub model: PathBuf,
    pub set: Vec<String>,
    pub values: TruthValues,
    pub errors: SimulatedError,
}

#[derive(Debug)]
pub enum TruthValues {
    Given,
    Prior,
    Run(PathBuf),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Fit,
    Sample,
}

#[derive(Debug)]
pub struct Estimator {
    pub name: String,
    /// The case's if absent, or else the truth's.
    pub model: Option<PathBuf>,
    pub set: Vec<String>,
    pub method: Method,
    pub draws: Option<usize>,
    pub ess: Option<usize>,
    pub origin: Origin,
}

#[derive(Debug, Default)]
pub struct Case {
    pub name: String,
    /// For the truth and the models alike, and then for each alone.
    pub set: Vec<String>,
    pub truth_set: Vec<String>,
    pub model_set: Vec<String>,
    /// In place of the truth's.
    pub truth: Option<PathBuf>,
    pub values: Option<TruthValues>,
    /// For the models that name none.
    pub model: Option<PathBuf>,
}

#[derive(Debug)]
pub struct Slurm {
    /// The most in one array.
    pub tasks: usize,
    /// The most that run together.
    pub at_once: Option<usize>,
    /// How often what is missing is submitted again.
    pub retries: usize,
    /// For `sbatch`.
    pub options: Vec<String>,
}

fn texts(node: &Node, key: &str) -> Result<Vec<String>, InputError> {
    node.or(key, |list| list.list(|item| item.text().map(String::from)), Vec::new())
}

fn whole(node: &Node, key: &str, least: i32, most: i32) -> Result<Option<usize>, InputError> {
    node.maybe(key, |own| own.whole(least, most).map(|count| count as usize))
}

fn settings(root: &Node) -> Vec<String> {
    fn text(node: &Node) -> String {
        match &node.value {
            Value::Number(number) => number.to_string(),
            Value::Text(text) => text.clone(),
            Value::List(items) => items.iter().map(text).collect::<Vec<_>>().join("; "),
            _ => String::new(),
        }
    }
    let (mut all, is_free) =
        (Vec::new(), |key: &str| matches!(key, "name" | "replicates" | "slurm" | "format_version"));
    root.entries()
        .iter()
        .filter(|own| !is_free(&own.0))
        .for_each(|own| own.1.walk(&mut |node| all.push(format!("{} = {}", node.key, text(node)))));
    all
}

/// Reads paths from the folder of the study file.
struct Reader<'a>(&'a Path);

impl Reader<'_> {
    fn path(&self, node: &Node) -> Result<PathBuf, InputError> {
        let path = resolve(self.0, node.text()?);
        if path.exists() { Ok(path) } else { Err(node.origin.error(format!("{} does not exist", path.display()))) }
    }

    /// Those under `set`, each checked here so that a fault has its line. Tables are found from the study's folder too.
    fn overrides(&self, node: &Node) -> Result<Vec<String>, InputError> {
        let one = |item: &Node| {
            let layer = parse::setting(item.text()?)
                .map_err(|problem| InputError { origin: item.origin.clone(), ..problem })?;
            Ok(match layer.get("tables").map(Node::entries) {
                Some([(table, files)]) if !files.is_word(NONE) => {
                    let names = files
                        .list(|file| file.text().map(String::from))
                        .or_else(|_| files.text().map(|one| vec![one.into()]))?;
                    let paths = names.iter().map(|name| resolve(self.0, name).to_string_lossy().into_owned());
                    format!("tables.{table}={}", toml_edit::Array::from_iter(paths))
                }
                _ => item.text()?.to_owned(),
            })
        };
        node.or("set", |list| list.list(|item| Ok(item.clone())), Vec::new())?.iter().map(one).collect()
    }

    fn values(&self, node: &Node) -> Result<TruthValues, InputError> {
        if node.is_table() {
            return self.path(node.keys(&["run"])?.required("run")?).map(TruthValues::Run);
        }
        Ok(if node.one_of(&["given", "prior"])? == "given" { TruthValues::Given } else { TruthValues::Prior })
    }

    fn truth(&self, node: &Node) -> Result<Truth, InputError> {
        node.keys(&["model", "set", "values", "errors"])?;
        let word = node.get("errors").map_or(Ok("all"), |own| own.one_of(&SimulatedError::WORDS.map(|own| own.0)))?;
        Ok(Truth {
            model: self.path(node.required("model")?)?,
            set: self.overrides(node)?,
            values: node.maybe("values", |own| self.values(own))?.unwrap_or(TruthValues::Given),
            errors: SimulatedError::named(word),
        })
    }

    fn estimator(&self, (name, node): &(String, Node)) -> Result<Estimator, InputError> {
        node.keys(&["model", "set", "method", "draws", "ess"])?;
        let is_sampled = node.or("method", |own| own.one_of(&["fit", "sample"]), "fit")? == "sample";
        if let Some(own) = node.get("draws").or(node.get("ess")).filter(|_| !is_sampled) {
            return Err(own
                .origin
                .error(format!("{} has no effect on a fit", own.key))
                .help("add method = \"sample\""));
        }
        Ok(Estimator {
            name: name.clone(),
            model: node.maybe("model", |own| self.path(own))?,
            set: self.overrides(node)?,
            method: if is_sampled { Method::Sample } else { Method::Fit },
            draws: whole(node, "draws", 25, 1_000_000)?,
            ess: whole(node, "ess", 1, 10_000_000)?,
            origin: node.origin.clone(),
        })
    }

    fn case(&self, (name, node): &(String, Node), has_truth: bool) -> Result<Case, InputError> {
        node.keys(&["set", "truth", "models"][..if has_truth { 3 } else { 1 }])?;
        let (truth, models) = (node.section("truth"), node.section("models"));
        Ok(Case {
            name: name.clone(),
            set: self.overrides(node)?,
            truth_set: self.overrides(truth.keys(&["model", "set", "values"])?)?,
            model_set: self.overrides(models.keys(&["model", "set"])?)?,
            truth: truth.maybe("model", |own| self.path(own))?,
            values: truth.maybe("values", |own| self.values(own))?,
            model: models.maybe("model", |own| self.path(own))?,
        })
    }

    /// Gives none if neither it nor the caller names a folder.
    fn stored(&self, node: &Node, folder: Option<&Path>) -> Result<Option<Layout>, InputError> {
        node.keys(&["folder", "by_year", "ages", "catches", "indices", "truth"])?;
        node.section("truth").keys(&TRUE_SERIES)?;
        let columns = |key: &str| {
            let pair = |(name, column): &(String, Node)| Ok((name.clone(), column.text()?.to_owned()));
            node.section(key).named()?.iter().map(pair).collect::<Result<_, InputError>>()
        };
        let (by_year, ages) = (texts(node, "by_year")?, node.maybe("ages", |own| own.text().map(String::from))?);
        let (catches, indices, truth, origin) =
            (columns("catches")?, columns("indices")?, columns("truth")?, node.origin.clone());
        let folder =
            folder.map_or_else(|| node.maybe("folder", |own| self.path(own)), |own| Ok(Some(own.to_owned())))?;
        Ok(folder.map(|folder| Layout { folder, by_year, ages, catches, indices, truth, origin }))
    }
}

impl Plan {
    /// `stored` stands in for the folder of stored replicates.
    pub fn read(path: &Path, stored: Option<&Path>, sources: &mut Sources) -> Result<Self, InputError> {
        let (root, reader) = (
            parse::file(&sources.read(path, &Origin::default())?, path)?,
            Reader(path.parent().unwrap_or(Path::new(""))),
        );
        whole(&root, "format_version", 1, FORMAT_VERSION)?;
        let simulated = ["truth", "stored", "replicates", "overfished"];
        root.keys(&[&["format_version", "name", "seed", "models", "cases", "slurm"][..], &simulated].concat())?;
        let truth = root.maybe("truth", |own| reader.truth(own))?;
        if let Some(own) = simulated.iter().find_map(|key| root.get(key)).filter(|_| truth.is_none()) {
            return Err(own.origin.error(format!("{} needs a [truth]", own.key)));
        }
        if stored.is_some() && !root.has("stored") {
            return Err(root.origin.error("--stored needs a [stored] section, which says how its tables are laid out"));
        }
        // A study with no models of its own fits the true one, and one with no cases has one.
        let entries = |key: &str, name: &str| match root.section(key).named()? {
            [] => Ok::<_, InputError>(vec![(name.to_owned(), root.holding(Value::Keys(Vec::new())))]),
            given => Ok(given.to_vec()),
        };
        let (slurm, stem) = (root.section("slurm"), path.file_stem().unwrap_or_default().to_string_lossy());
        slurm.keys(&["tasks", "at_once", "retries", "options"])?;
        let options = texts(&slurm, "options")?;
        if let Some(own) = options.iter().find(|own| ["-a", "--arr", "--wrap"].iter().any(|key| own.starts_with(key))) {
            let problem = slurm.required("options")?.origin.error(format!("{own} would undo the study's own array"));
            return Err(problem.help("slurm.tasks and slurm.at_once set its size"));
        }
        let stored = root.maybe("stored", |own| reader.stored(own, stored))?.flatten();
        root.walk(&mut |own| {
            if stored.is_some() && ["truth.values", "truth.errors"].iter().any(|key| own.key.ends_with(key)) {
                sources.warnings.push(format!("{} has no effect on stored replicates", own.key));
            }
        });
        let share = |own: &Node| {
            own.number()
                .ok()
                .filter(|share| *share > 0.0 && share.is_finite())
                .ok_or_else(|| own.wrong("a share above 0"))
        };
        Ok(Self {
            name: root.maybe("name", |own| own.text().map(String::from))?.unwrap_or(stem.into_owned()),
            seed: whole(&root, "seed", 0, i32::MAX)?.unwrap_or(1) as u64,
            replicates: truth.as_ref().map_or(Ok(1), |_| root.required("replicates")?.whole(1, MAX_REPLICATES))?
                as usize,
            overfished: root.maybe("overfished", share)?.unwrap_or(0.5),
            stored,
            models: entries("models", "model")?.iter().map(|own| reader.estimator(own)).collect::<Result<_, _>>()?,
            cases: entries("cases", "base")?
                .iter()
                .map(|own| reader.case(own, truth.is_some()))
                .collect::<Result<_, _>>()?,
            slurm: Slurm {
                tasks: whole(&slurm, "tasks", 1, MAX_TASKS)?.unwrap_or(100),
                retries: whole(&slurm, "retries", 0, 100)?.unwrap_or(3),
                at_once: whole(&slurm, "at_once", 1, MAX_TASKS)?,
                options,
            },
            settings: settings(&root),
            truth,
        })
    }

    pub fn true_model<'a>(&'a self, case: &'a Case) -> Option<&'a Path> {
        case.truth.as_deref().or(self.truth.as_ref().map(|own| &*own.model))
    }

    /// The path of one model in one case, and its overrides. One that names no model is the truth, with the truth's.
    pub fn model(&self, case: &Case, own: &Estimator) -> Result<(PathBuf, Vec<String>), InputError> {
        let (path, below) =
            match (own.model.as_ref().or(case.model.as_ref()), self.true_model(case).zip(self.truth.as_ref())) {
                (Some(path), _) => (&**path, &[][..]),
                (None, Some((path, truth))) => (path, &truth.set[..]),
                (None, None) => {
                    return Err(own
                        .origin
                        .error("the study names no model")
                        .help("give [truth] or [models.NAME] a model"));
                }
            };
        Ok((path.to_owned(), [below, &own.set, &case.set, &case.model_set].concat()))
    }
}
