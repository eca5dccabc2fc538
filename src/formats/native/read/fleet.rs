//! Each fleet's settings and parameters, which stand under its name in several sections.

use std::collections::BTreeMap;

use super::parameter::Reader;
use super::{errors, removals};
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::default_timing;
use crate::formats::suggestion::unknown;
use crate::stock::{
    AgeTable, CatchUnits, Catches, CompositionErrors, Compositions, Fleet, Index, IndexErrors, IndexUnits,
    InitialFishing, InputError, LikelihoodWeight, MAX_FLEETS, ObservationFilter, Observations, Origin, Parameter,
    ParameterId, Scale, SelectivityForm, YEAR_LIMIT, Year, distribution_keys,
};

const BY_FLEET: [&str; 4] = ["catchability", "index", "selectivity", "composition"];
const BY_FISHERY: [&str; 6] = ["initial_f", "f_walk", "f_mean", "discards", "f", "catch_multiplier"];
const FISHERY_KEYS: [&str; 3] = ["catch_units", "catch_weight", "equilibrium_catch_weight"];

pub(super) const DEFAULT_CATCH_LOG_SE: f64 = 0.05;

const SEASONS: &str = "the model's seasons, counted from 1";

/// What a section holds for one fleet.
fn part<'a>(root: &'a Node, section: &str, fleet: &str) -> Option<&'a Node> {
    root.get(section)?.optional(fleet)
}

pub(super) fn names(root: &Node) -> Result<Vec<String>, InputError> {
    let section = root.required("fleets")?;
    if section.named()?.len() > MAX_FLEETS {
        return Err(section.origin.error(format!("the model has more than {MAX_FLEETS} fleets")));
    }
    Ok(section.entries().iter().map(|(name, _)| name.clone()).collect())
}

impl Reader<'_> {
    /// With their data and weights still empty.
    pub(super) fn fleets(&mut self, root: &Node) -> Result<Vec<Fleet>, InputError> {
        for key in BY_FLEET.into_iter().chain(BY_FISHERY) {
            root.section(key).only("fleet", &self.fleets)?;
        }
        root.required("fleets")?.entries().iter().map(|(name, node)| self.fleet(root, name, node)).collect()
    }

    /// The place of the fleet that a value names.
    pub(super) fn named_fleet(&self, node: &Node) -> Result<usize, InputError> {
        let name = node.text()?;
        self.fleets
            .iter()
            .position(|fleet| fleet == name)
            .ok_or_else(|| unknown(&node.origin, "fleet", name, &self.fleets))
    }

    fn fleet(&mut self, root: &Node, name: &str, node: &Node) -> Result<Fleet, InputError> {
        node.keys(&[&["type", "timing", "ages", "month_shift", "compositions_in_weight"][..], &FISHERY_KEYS].concat())?;
        let is_fishery = node.required("type")?.one_of(&["fishery", "survey"])? == "fishery";
        let fishing = BY_FISHERY.iter().find_map(|section| part(root, section, name));
        if let Some(key) = FISHERY_KEYS.iter().find_map(|key| node.get(key)).or(fishing).filter(|_| !is_fishery) {
            return Err(key.origin.error(format!("{} is for a fishery, but \"{name}\" is a survey", key.key)));
        }
        let catches = is_fishery.then(|| self.catches(root, name, node)).transpose()?;
        let index = self.index(root, name)?;
        let compositions = part(root, "composition", name).map(|node| self.compositions(node)).transpose()?;
        let selectivity = match part(root, "selectivity", name) {
            Some(node) => self.selectivity(node)?,
            None if !is_fishery && index.as_ref().is_some_and(|index| !index.units.needs_selectivity()) => {
                SelectivityForm::Fixed(vec![1.0; self.dimensions.ages()]).into()
            }
            None => {
                let problem = node.origin.error(format!("selectivity.{name} is missing"));
                return Err(problem.help("give it a form, such as \"logistic\", \"double_normal\" or \"fixed\""));
            }
        };
        let timing = node.or("timing", Node::word, default_timing(is_fishery))?;
        Ok(Fleet {
            name: name.to_owned(),
            timing,
            observation_filter: ObservationFilter {
                ages: node.maybe("ages", Node::ages)?,
                month_shift: node.or("month_shift", Node::number, 0.0)?,
                compositions_in_weight: node.or("compositions_in_weight", Node::flag, false)?,
            },
            weight: AgeTable::default(),
            selectivity,
            catches,
            observed: Observations::NONE.with(index).with(compositions),
        })
    }

    fn catches(&mut self, root: &Node, name: &str, fleet: &Node) -> Result<Catches, InputError> {
        let seasons = 1..=self.calendar.seasons() as i32;
        let initial = part(root, "initial_f", name).map(|node| node.numbered(SEASONS, seasons)).transpose()?;
        let initial =
            initial.into_iter().flatten().map(|(season, node)| self.initial_fishing(season as usize - 1, node));
        Ok(Catches {
            units: fleet.or("catch_units", Node::word, CatchUnits::Biomass)?,
            records: Vec::new(),
            initial: initial.collect::<Result<_, _>>()?,
            apical_f: part(root, "f", name).map(|node| self.rates(node)).transpose()?.unwrap_or_default(),
            f_process: self.walk(part(root, "f_walk", name), part(root, "f_mean", name))?,
            discards: part(root, "discards", name).map(removals::discards).transpose()?,
            multiplier: part(root, "catch_multiplier", name).map(|node| self.varying(node, &[])).transpose()?,
            weight: fleet.or("catch_weight", Node::weight, LikelihoodWeight::of(1.0))?,
            equilibrium_weight: fleet.or("equilibrium_catch_weight", Node::weight, LikelihoodWeight::of(1.0))?,
        })
    }

    fn rates(&mut self, node: &Node) -> Result<BTreeMap<(usize, Year), ParameterId>, InputError> {
        let mut rates = BTreeMap::new();
        for (season, node) in node.numbered(SEASONS, 1..=self.calendar.seasons() as i32)? {
            for (year, node) in node.numbered("years", -YEAR_LIMIT..=YEAR_LIMIT)? {
                rates.insert((season as usize - 1, year), self.scalar(node)?);
            }
        }
        Ok(rates)
    }

    fn initial_fishing(&mut self, season: usize, node: &Node) -> Result<InitialFishing, InputError> {
        let rate = self.scalar_with(node, &["equilibrium_catch", "log_se"], Scale::Natural)?;
        let amount = node.maybe("equilibrium_catch", Node::number)?;
        let log_se = node.or("log_se", Node::number, DEFAULT_CATCH_LOG_SE)?;
        let idle = node.get("log_se").filter(|_| amount.is_none());
        self.sources.notes.extend(idle.map(|log_se| log_se.note("has no effect without equilibrium_catch")));
        Ok(InitialFishing { season, apical_f: rate, catch: amount.map(|amount| (amount, log_se)) })
    }

    fn index(&mut self, root: &Node, fleet: &str) -> Result<Option<Index>, InputError> {
        let settings = part(root, "index", fleet);
        let node = settings.cloned().unwrap_or_else(Node::table);
        let parts = ["exponent", "power", "offset", "extra_sd"];
        let floats = ["floats_to_mean", "also_floats_on"];
        let settings_keys = ["units", "errors", "mirror", "added_sd", "cv_multiplier", "weight"];
        node.keys(&[&parts[..], &floats, &settings_keys, &distribution_keys(IndexErrors::CHOICES)].concat())?;
        let mirror = node.maybe("mirror", |node| self.named_fleet(node))?;
        let (catchability, floating) = match part(root, "catchability", fleet) {
            Some(given) => (self.varying(given, &["floating"])?, given.or("floating", Node::flag, false)?),
            None if mirror.is_some() => (self.parameters.add(Parameter::fixed(1.0, node.origin.clone())).into(), false),
            None => return settings.map_or(Ok(None), |node| Err(no_catchability(&node.origin, fleet))),
        };
        let idle = floats.iter().filter_map(|key| node.get(key)).filter(|_| !floating);
        self.sources.notes.extend(idle.map(|key| key.note("has no effect unless catchability floats")));
        let [exponent, power, offset, extra_sd] = parts.map(|key| node.maybe(key, |node| self.scalar(node)));
        Ok(Some(Index {
            errors: errors::read(&node, IndexErrors::CHOICES, &mut self.sources.notes)?,
            mirror,
            floating,
            floats_to_mean: node.or("floats_to_mean", Node::flag, false)?,
            exponent: exponent?,
            power: power?,
            offset: offset?,
            extra_sd: extra_sd?,
            added_sd: node.or("added_sd", Node::number, 0.0)?,
            cv_multiplier: node.or("cv_multiplier", Node::number, 1.0)?,
            also_floats_on: node
                .maybe("also_floats_on", |years| years.list(Node::year))?
                .filter(|_| floating)
                .unwrap_or_default(),
            weight: node.or("weight", Node::weight, LikelihoodWeight::of(1.0))?,
            ..Index::new(node.or("units", Node::word, IndexUnits::Biomass)?, catchability)
        }))
    }

    fn composition_errors(&mut self, node: &Node) -> Result<CompositionErrors, InputError> {
        let errors = errors::read(node, CompositionErrors::CHOICES, &mut self.sources.notes)?;
        if let Some(padding) = node.get("padding").filter(|_| !errors.distribution.uses_padding()) {
            self.sources.notes.push(padding.note(&format!("has no effect on {} errors", errors.distribution.name())));
        }
        Ok(errors)
    }

    fn compositions(&mut self, node: &Node) -> Result<Compositions, InputError> {
        let bins = ["combined_bins", "omitted_bins", "merged_bins", "tail_compression", "added_constant", "padding"];
        let errors = ["errors", "shares_before_ageing_error"];
        let sizes = ["ln_theta", "theta_from", "saturating", "sample_size_multiplier", "minimum_sample_size", "weight"];
        node.keys(&[&bins[..], &errors, &distribution_keys(CompositionErrors::CHOICES), &sizes].concat())?;
        let default = Compositions::PLAIN;
        let multinomial = node.optional("ln_theta").or(node.optional("theta_from")).is_none();
        let idle = node.get("saturating").filter(|_| multinomial);
        self.sources.notes.extend(idle.map(|key| key.note("has no effect without ln_theta")));
        Ok(Compositions {
            errors: self.composition_errors(node)?,
            omitted_bins: node.or("omitted_bins", Node::count, 0)?,
            padding: node.or("padding", Node::number, 0.0)?,
            shares_before_ageing_error: node.or("shares_before_ageing_error", Node::flag, false)?,
            ln_theta: node.maybe("ln_theta", |node| self.scalar(node))?,
            theta_from: node.maybe("theta_from", |node| self.named_fleet(node))?,
            saturating: node.or("saturating", Node::flag, false)?,
            combined_bins: node.or("combined_bins", Node::count, 0)?,
            merged_bins: node.or("merged_bins", Node::count, 0)?,
            tail_compression: node.maybe("tail_compression", Node::number)?,
            added_constant: node.or("added_constant", Node::number, default.added_constant)?,
            sample_size_multiplier: node.or("sample_size_multiplier", Node::number, default.sample_size_multiplier)?,
            minimum_sample_size: node.or("minimum_sample_size", Node::number, default.minimum_sample_size)?,
            weight: node.or("weight", Node::weight, default.weight.clone())?,
            ..default
        })
    }
}

pub(super) fn no_catchability(origin: &Origin, fleet: &str) -> InputError {
    origin
        .error(format!("\"{fleet}\" has an index, but catchability.{fleet} is missing"))
        .help("give it a value or a prior, or floating = true")
}
