//! Each fleet's settings and parameters, which stand under its name in several sections.

use std::collections::BTreeMap;

use super::parameter::Reader;
use super::removals;
use crate::formats::native::keys::{FleetType, bycatch, fishery, fleet, initial_f, predation, top};
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::Word;
use crate::stock::{
    AgeTable, Catches, Fleet, InitialFishing, InputError, MAX_FLEETS, ObservationFilter, Observations, ParameterId,
    Predation, Scale, SelectivityForm, Year,
};

/// The sections in which any fleet may have an entry.
const BY_FLEET: [&str; 13] = [
    top::PREDATION,
    top::CATCHABILITY,
    top::INDEX,
    top::SELECTIVITY,
    top::LENGTH_SELECTIVITY,
    top::RETENTION,
    top::DISCARD_MORTALITY,
    top::COMPOSITION,
    top::LENGTH_COMPOSITION,
    top::SIZE_COMPOSITION,
    top::TOTAL_DISCARDS,
    top::MEAN_WEIGHT,
    top::SIZE_AT_AGE,
];
/// The sections in which only a fishery may have an entry.
const BY_FISHERY: [&str; 6] = [top::INITIAL_F, top::F_WALK, top::F_MEAN, top::DISCARDS, top::F, top::CATCH_MULTIPLIER];

/// What a section holds for one fleet.
pub(super) fn entry<'a>(root: &'a Node, section: &str, fleet: &str) -> Option<&'a Node> {
    root.get(section)?.optional(fleet)
}

pub(super) fn names(root: &Node) -> Result<Vec<String>, InputError> {
    let section = root.required(top::FLEETS)?;
    if section.named()?.len() > MAX_FLEETS {
        return Err(section.origin.error(format!("the model has more than {MAX_FLEETS} fleets")));
    }
    Ok(section.entries().iter().map(|(name, _)| name.clone()).collect())
}

/// `word` names the fleet's type.
fn check_no_fishing(root: &Node, name: &str, node: &Node, word: &str) -> Result<(), InputError> {
    let setting = fishery::names().into_iter().find_map(|key| node.get(key));
    match setting.or_else(|| BY_FISHERY.iter().find_map(|section| entry(root, section, name))) {
        Some(given) => Err(given.origin.error(format!("{} is for a fishery, but \"{name}\" is a {word}", given.key))),
        None => Ok(()),
    }
}

impl Reader<'_> {
    /// Reads the fleets, with their data and weights still empty.
    pub(super) fn fleets(&mut self, root: &Node) -> Result<Vec<Fleet>, InputError> {
        for key in BY_FLEET.into_iter().chain(BY_FISHERY) {
            root.section(key).only("fleet", &self.fleets)?;
        }
        root.required(top::FLEETS)?.entries().iter().map(|(name, node)| self.fleet(root, name, node)).collect()
    }

    /// The place of the fleet that a value names.
    pub(super) fn named_fleet(&self, node: &Node) -> Result<usize, InputError> {
        node.reference_to("fleet", &self.fleets)
    }

    fn fleet(&mut self, root: &Node, name: &str, node: &Node) -> Result<Fleet, InputError> {
        node.keys(&[fleet::names(), fishery::names(), bycatch::names()].concat())?;
        let fleet_type = node.read(fleet::TYPE)?;
        let bycatch = removals::bycatch(node, fleet_type)?;
        let catches = match fleet_type {
            FleetType::Fishery | FleetType::Bycatch => Some(Catches { bycatch, ..self.catches(root, name, node)? }),
            FleetType::Survey | FleetType::Predator => {
                check_no_fishing(root, name, node, fleet_type.word())?;
                None
            }
        };
        let index = self.index(root, name)?;
        let needs_no_selectivity =
            fleet_type == FleetType::Survey && index.as_ref().is_some_and(|index| !index.units.needs_selectivity());
        let mut observed = Observations::NONE.with(index);
        for kind in [self.compositions(root, name)?, self.measurements(root, name)?].concat() {
            observed.set(kind);
        }
        let by_length = entry(root, top::LENGTH_SELECTIVITY, name);
        let selectivity = match entry(root, top::SELECTIVITY, name) {
            Some(node) => self.selectivity(node)?,
            None if needs_no_selectivity || by_length.is_some() => {
                SelectivityForm::Fixed(vec![1.0; self.dimensions.ages()]).into()
            }
            None => {
                let problem = node.origin.error(format!("selectivity.{name} is missing"));
                let or_by_length =
                    if self.dimensions.length_bins.is_empty() { "" } else { ", or give a length_selectivity" };
                let advice =
                    format!("give it a form, such as \"logistic\", \"double_normal\" or \"fixed\"{or_by_length}");
                return Err(problem.help(advice));
            }
        };
        let timing = node.read_or(fleet::TIMING, fleet_type.default_timing())?;
        let mut observation_filter = ObservationFilter::default();
        fleet::read_fields(node, &mut observation_filter)?;
        Ok(Fleet {
            name: name.to_owned(),
            area: self.area_of(node, fleet::AREA)?,
            timing,
            observation_filter,
            weight: AgeTable::default(),
            selectivity,
            length_selectivity: by_length.map(|node| self.length_selectivity(node)).transpose()?,
            retention: self.retention(root, name)?,
            catches,
            predation: self.predation(root, name, node)?,
            observed,
        })
    }

    /// A fleet has an entry under `predation` if, and only if, it is a predator.
    fn predation(&mut self, root: &Node, name: &str, node: &Node) -> Result<Option<Predation>, InputError> {
        let given = match (entry(root, top::PREDATION, name), node.read(fleet::TYPE)? == FleetType::Predator) {
            (Some(given), true) => given,
            (None, false) => return Ok(None),
            (Some(given), false) => {
                return Err(given.origin.error(format!("{} is for a fleet of type \"predator\"", given.key)));
            }
            (None, true) => {
                let problem = node.origin.error(format!("predation.{name} is missing"));
                return Err(problem.help("give the predator's mortality per year on a fully selected fish"));
            }
        };
        let mortality = self.varying(given, &predation::names())?;
        let by_season =
            given.optional(predation::SEASONS).map(|table| table.sequence(1)).transpose()?.unwrap_or_default();
        let seasons = by_season.into_iter().map(|node| self.varying(node, &[])).collect::<Result<_, _>>()?;
        Ok(Some(Predation { mortality, seasons }))
    }

    fn catches(&mut self, root: &Node, name: &str, node: &Node) -> Result<Catches, InputError> {
        let given = |section: &str| entry(root, section, name);
        Ok(Catches {
            units: node.read(fishery::CATCH_UNITS)?,
            records: Vec::new(),
            bycatch: None,
            initial: given(top::INITIAL_F).map(|node| self.initial_fishing(node)).transpose()?.unwrap_or_default(),
            apical_f: given(top::F).map(|node| self.apical_f(node)).transpose()?.unwrap_or_default(),
            f_process: self.f_process(given(top::F_WALK), given(top::F_MEAN))?,
            discards: given(top::DISCARDS).map(removals::discards).transpose()?,
            multiplier: given(top::CATCH_MULTIPLIER).map(|node| self.varying(node, &[])).transpose()?,
            weight: node.read(fishery::CATCH_WEIGHT)?,
            equilibrium_weight: node.read(fishery::EQUILIBRIUM_CATCH_WEIGHT)?,
        })
    }

    /// The entries of a table keyed by seasons. A file counts those from 1, and the result from 0.
    fn by_season<'n>(&self, table: &'n Node) -> Result<Vec<(usize, &'n Node)>, InputError> {
        let entries = table.numbered("the model's seasons, counted from 1", 1..=self.calendar.seasons() as i32)?;
        Ok(entries.into_iter().map(|(season, node)| (season as usize - 1, node)).collect())
    }

    fn apical_f(&mut self, table: &Node) -> Result<BTreeMap<(usize, Year), ParameterId>, InputError> {
        let mut apical_f = BTreeMap::new();
        for (season, years) in self.by_season(table)? {
            for (year, node) in years.by_year()? {
                apical_f.insert((season, year), self.scalar(node)?);
            }
        }
        Ok(apical_f)
    }

    fn initial_fishing(&mut self, table: &Node) -> Result<Vec<InitialFishing>, InputError> {
        let mut seasons = Vec::new();
        for (season, node) in self.by_season(table)? {
            let apical_f = self.scalar_with(node, &initial_f::names(), Scale::Natural)?;
            let amount = node.read(initial_f::EQUILIBRIUM_CATCH)?;
            let log_se = node.read(initial_f::LOG_SE)?;
            if amount.is_none() {
                self.note_if_given(node, initial_f::LOG_SE.name, "has no effect without equilibrium_catch");
            }
            seasons.push(InitialFishing { season, apical_f, catch: amount.map(|amount| (amount, log_se)) });
        }
        Ok(seasons)
    }
}
