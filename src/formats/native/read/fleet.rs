//! Each fleet's settings and parameters, which stand under its name in several sections.

use std::collections::BTreeMap;

use super::parameter::Reader;
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::default_timing;
use crate::stock::{
    AgeTable, CatchUnits, Catches, Compositions, Fleet, Index, IndexUnits, InitialFishing, MAX_AGE, MAX_FLEETS, Origin,
    Problem, Scale, Selectivity, SelectivityDeviations, SelectivityForm, YEAR_LIMIT,
};

const BY_FLEET: [&str; 5] = ["initial_f", "catchability", "index", "selectivity", "composition"];
const FISHERY_KEYS: [&str; 3] = ["catch_units", "catch_weight", "equilibrium_catch_weight"];

pub(super) const DEFAULT_CATCH_LOG_SE: f64 = 0.05;

pub(super) const DEFAULT_COMPOSITIONS: Compositions = Compositions {
    ln_theta: None,
    tail_compression: None,
    added_constant: 0.0001,
    sample_size_multiplier: 1.0,
    minimum_sample_size: 0.0,
    observations: Vec::new(),
    weight: 1.0,
};

/// What a section holds for one fleet.
fn part<'a>(root: &'a Node, section: &str, fleet: &str) -> Option<&'a Node> {
    root.get(section)?.optional(fleet)
}

impl Reader<'_> {
    /// With their data and weights still empty.
    pub(super) fn fleets(&mut self, root: &Node) -> Result<Vec<Fleet>, Problem> {
        let section = root.required("fleets")?;
        let names: Vec<&String> = section.named()?.iter().map(|(name, _)| name).collect();
        if names.len() > MAX_FLEETS {
            return Err(section.origin.problem(format!("the model has more than {MAX_FLEETS} fleets")));
        }
        for key in BY_FLEET {
            root.section(key).only("fleet", &names)?;
        }
        section.entries().iter().map(|(name, node)| self.fleet(root, name, node)).collect()
    }

    fn fleet(&mut self, root: &Node, name: &str, node: &Node) -> Result<Fleet, Problem> {
        node.keys(&[&["type", "timing"][..], &FISHERY_KEYS].concat())?;
        let is_fishery = node.required("type")?.one_of(&["fishery", "survey"])? == "fishery";
        let initial = part(root, "initial_f", name);
        if let Some(key) = FISHERY_KEYS.iter().find_map(|key| node.get(key)).or(initial).filter(|_| !is_fishery) {
            return Err(key.origin.problem(format!("{} is for a fishery, but \"{name}\" is a survey", key.key)));
        }
        let catches = is_fishery.then(|| self.catches(node, initial)).transpose()?;
        let index = self.index(root, name)?;
        let compositions = part(root, "composition", name).map(|node| self.compositions(node)).transpose()?;
        let selectivity = match part(root, "selectivity", name) {
            Some(node) => self.selectivity(node)?,
            None if !is_fishery && index.as_ref().is_some_and(|index| index.units == IndexUnits::SpawningBiomass) => {
                Selectivity { form: SelectivityForm::Fixed(vec![1.0; self.calendar.ages()]), deviations: None }
            }
            None => {
                let problem = node.origin.problem(format!("selectivity.{name} is missing"));
                return Err(problem.help("give it a form: \"logistic\", \"random_walk\" or \"fixed\""));
            }
        };
        let timing = node.or("timing", Node::word, default_timing(is_fishery))?;
        Ok(Fleet {
            name: name.to_owned(),
            timing,
            weight: AgeTable::default(),
            selectivity,
            catches,
            index,
            compositions,
        })
    }

    fn catches(&mut self, fleet: &Node, initial: Option<&Node>) -> Result<Catches, Problem> {
        let seasons = 1..=self.calendar.seasons() as i32;
        let initial = initial.map(|node| node.numbered("the model's seasons, counted from 1", seasons)).transpose()?;
        let initial =
            initial.into_iter().flatten().map(|(season, node)| self.initial_fishing(season as usize - 1, node));
        Ok(Catches {
            units: fleet.or("catch_units", Node::word, CatchUnits::Biomass)?,
            records: Vec::new(),
            initial: initial.collect::<Result<_, _>>()?,
            weight: fleet.or("catch_weight", Node::number, 1.0)?,
            equilibrium_weight: fleet.or("equilibrium_catch_weight", Node::number, 1.0)?,
        })
    }

    fn initial_fishing(&mut self, season: usize, node: &Node) -> Result<InitialFishing, Problem> {
        let rate = self.scalar_with(node, &["equilibrium_catch", "log_se"], Scale::Natural)?;
        let amount = node.maybe("equilibrium_catch", Node::number)?;
        let log_se = node.or("log_se", Node::number, DEFAULT_CATCH_LOG_SE)?;
        let idle = node.get("log_se").filter(|_| amount.is_none());
        self.sources.notes.extend(idle.map(|log_se| log_se.note("has no effect without equilibrium_catch")));
        Ok(InitialFishing { season, rate, catch: amount.map(|amount| (amount, log_se)) })
    }

    fn index(&mut self, root: &Node, fleet: &str) -> Result<Option<Index>, Problem> {
        let settings = part(root, "index", fleet);
        let Some(catchability) = part(root, "catchability", fleet) else {
            return settings.map_or(Ok(None), |node| Err(no_catchability(&node.origin, fleet)));
        };
        let node = settings.cloned().unwrap_or_else(Node::table);
        node.keys(&["units", "exponent", "extra_sd", "added_sd", "weight"])?;
        Ok(Some(Index {
            units: node.or("units", Node::word, IndexUnits::Biomass)?,
            floating: catchability.or("floating", Node::flag, false)?,
            catchability: self.varying(catchability, &["floating"])?,
            exponent: node.maybe("exponent", |node| self.scalar(node))?,
            extra_sd: node.maybe("extra_sd", |node| self.scalar(node))?,
            added_sd: node.or("added_sd", Node::number, 0.0)?,
            observations: Vec::new(),
            weight: node.or("weight", Node::number, 1.0)?,
        }))
    }

    fn compositions(&mut self, node: &Node) -> Result<Compositions, Problem> {
        node.keys(&[
            "ln_theta",
            "tail_compression",
            "added_constant",
            "sample_size_multiplier",
            "minimum_sample_size",
            "weight",
        ])?;
        let default = DEFAULT_COMPOSITIONS;
        Ok(Compositions {
            ln_theta: node.maybe("ln_theta", |node| self.scalar(node))?,
            tail_compression: node.maybe("tail_compression", Node::number)?,
            added_constant: node.or("added_constant", Node::number, default.added_constant)?,
            sample_size_multiplier: node.or("sample_size_multiplier", Node::number, default.sample_size_multiplier)?,
            minimum_sample_size: node.or("minimum_sample_size", Node::number, default.minimum_sample_size)?,
            weight: node.or("weight", Node::number, default.weight)?,
            ..default
        })
    }

    fn selectivity(&mut self, node: &Node) -> Result<Selectivity, Problem> {
        node.keys(&["form", "values", "age_50", "width", "first_age", "last_age", "steps", "deviations"])?;
        let word = node.required("form")?.one_of(&["fixed", "logistic", "random_walk"])?;
        let only = |own: &[&str]| {
            let known = [&["form", "deviations"], own].concat();
            node.keys(&known).map_err(|problem| problem.help(format!("the form \"{word}\" takes {}", own.join(", "))))
        };
        let form = match word {
            "fixed" => SelectivityForm::Fixed(only(&["values"])?.required("values")?.numbers()?),
            "logistic" => SelectivityForm::Logistic {
                age_50: self.varying(only(&["age_50", "width"])?.required("age_50")?, &[])?,
                width: self.varying(node.required("width")?, &[])?,
            },
            _ => self.random_walk(only(&["first_age", "last_age", "steps"])?)?,
        };
        let deviations = node.maybe("deviations", |node| {
            let values = self.series(node, &["ages", "sd", "normalised_years"])?;
            let normalised_years = node.maybe("normalised_years", |node| Ok(node.whole(0, YEAR_LIMIT)? as usize))?;
            Ok(SelectivityDeviations { sd: self.scalar(node.required("sd")?)?, values, normalised_years })
        })?;
        Ok(Selectivity { form, deviations })
    }

    fn random_walk(&mut self, node: &Node) -> Result<SelectivityForm, Problem> {
        let mut steps = BTreeMap::new();
        for (age, step) in node.section("steps").numbered("ages", 0..=MAX_AGE as i32)? {
            steps.insert(age as usize, self.varying(step, &[])?);
        }
        Ok(SelectivityForm::RandomWalk {
            first_age: node.or("first_age", Node::age, 0)?,
            last_age: node.or("last_age", Node::age, self.calendar.plus_age)?,
            steps,
        })
    }
}

pub(super) fn no_catchability(origin: &Origin, fleet: &str) -> Problem {
    origin
        .problem(format!("\"{fleet}\" has an index, but catchability.{fleet} is missing"))
        .help("give it a value or a prior, or floating = true")
}
