//! The group of changes that each key and row belongs to.

use super::draft::{Draft, Row};
use crate::formats::table::text_cell;
use crate::stock::{Stock, Year};

/// In the order in which they are applied. A fleet is known by its place in [`Pair::fleets`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Group {
    Catches,
    Index(usize),
    Ages(usize),
    /// The compositions of all fleets, since their bins differ.
    AllAges,
    AgeingError,
    WeightsAtAge,
    DataWeights,
    Settings,
    Projection,
    Rule,
}

/// What is keyed by a fleet's name, and describes the fleet itself.
const OF_A_FLEET: [&str; 8] =
    ["fleets", "selectivity", "initial_f", "f", "f_walk", "f_mean", "discards", "catch_multiplier"];
const WEIGHTS: [&str; 7] = [
    "weight",
    "weights",
    "added_sd",
    "cv_multiplier",
    "sample_size_multiplier",
    "catch_weight",
    "equilibrium_catch_weight",
];

pub(super) struct Pair<'a> {
    pub stocks: [&'a Stock; 2],
    /// The old, and the new.
    pub drafts: [Draft; 2],
    fleets: Vec<&'a str>,
    same_bins: bool,
    same_ages: bool,
}

impl<'a> Pair<'a> {
    pub fn new(old: &'a Stock, new: &'a Stock) -> Self {
        let mut fleets: Vec<&str> = new.fleets.iter().map(|fleet| &*fleet.name).collect();
        fleets.extend(
            old.fleets.iter().map(|fleet| &*fleet.name).filter(|name| new.fleets.iter().all(|own| own.name != *name)),
        );
        let (drafts, bins) = ([old, new].map(Draft::new), [&old.ageing.bins, &new.ageing.bins]);
        let same_ages =
            drafts[0].ages("weights") == drafts[1].ages("weights") && old.calendar.seasons() == new.calendar.seasons();
        Self {
            stocks: [old, new],
            drafts,
            fleets,
            same_bins: bins[0] == bins[1] || bins.iter().any(|own| own.is_empty()),
            same_ages,
        }
    }

    pub fn name(&self, group: Group) -> String {
        let same_years = self.stocks[0].calendar.years() == self.stocks[1].calendar.years();
        match group {
            Group::Catches => if same_years { "catches" } else { "years and catches" }.into(),
            Group::Index(fleet) => format!("index of {}", self.fleets[fleet]),
            Group::Ages(fleet) => format!("ages of {}", self.fleets[fleet]),
            Group::AllAges => "age compositions".into(),
            Group::AgeingError => "ageing error".into(),
            Group::WeightsAtAge => "weights at age".into(),
            Group::DataWeights => "data weights".into(),
            Group::Settings => "settings".into(),
            Group::Projection => "projection".into(),
            Group::Rule => "harvest rule".into(),
        }
    }

    fn in_both(&self, start: &[impl AsRef<str>]) -> bool {
        self.drafts.iter().all(|draft| draft.has(start))
    }

    /// Whether one model's history has a year that the other's lacks.
    pub fn in_one_history(&self, year: Option<Year>) -> bool {
        year.is_some_and(|year| self.stocks.iter().filter(|own| own.calendar.years().contains(&year)).count() == 1)
    }

    fn share_covariates(&self) -> bool {
        self.stocks[0].covariates.keys().eq(self.stocks[1].covariates.keys())
    }

    fn ages(&self, fleet: usize) -> Group {
        match (self.same_ages, self.same_bins) {
            (true, true) => Group::Ages(fleet),
            (true, false) => Group::AllAges,
            (false, _) => Group::Settings,
        }
    }

    /// A fleet that only one model has comes with its first data, and goes with its last. One that fishes in only one
    /// changes with the catches.
    fn arrival(&self, place: usize) -> Option<Group> {
        let [old, new] = self.stocks.map(|stock| stock.fleets.iter().find(|fleet| fleet.name == self.fleets[place]));
        if old.zip(new).is_some_and(|(old, new)| old.catches.is_some() != new.catches.is_some()) {
            return Some(Group::Catches);
        }
        let fleet = old.xor(new)?;
        let data = [
            fleet.catches.as_ref().map(|_| Group::Catches),
            fleet.index().map(|_| Group::Index(place)),
            fleet.compositions().map(|_| self.ages(place)),
        ];
        let data = data.into_iter().flatten();
        Some(if new.is_some() { data.min() } else { data.max() }.unwrap_or(Group::Settings))
    }

    pub fn of_row(&self, table: &str, row: &Row) -> Group {
        let fleet = self.fleets.iter().position(|name| text_cell(name) == row.cell("fleet"));
        // Observations cannot outlast their years, and the first year needs its weights.
        let is_cut = self.in_one_history(row.year())
            && row.year().is_some_and(|year| !self.stocks[1].calendar.years().contains(&year));
        let [old, new] = self.stocks.map(|own| own.calendar.first_year);
        let is_first = old != new && row.year() <= Some(old.max(new));
        match (table, fleet) {
            ("indices" | "compositions", _) if is_cut => Group::Catches,
            ("weight_samples", _) => Group::WeightsAtAge,
            ("indices" | "covariances", Some(fleet)) => Group::Index(fleet),
            ("compositions", Some(fleet)) => self.ages(fleet),
            ("weights" | "ageing_error", _) if !self.same_ages => Group::Settings,
            ("weights", _) if !is_first && ["emigration", "availability"].contains(&row.cell("quantity")) => {
                Group::Settings
            }
            ("weights", _) => fleet.and_then(|fleet| self.arrival(fleet)).unwrap_or(if is_first {
                Group::Catches
            } else {
                Group::WeightsAtAge
            }),
            ("ageing_error", _) => Group::AgeingError,
            // A series comes and goes with the links to it, and its new years with the calendar.
            ("covariates", _) if !self.in_one_history(row.year()) || !self.share_covariates() => Group::Settings,
            _ => Group::Catches,
        }
    }

    pub fn of_key(&self, path: &[String]) -> Group {
        let section = path[0].as_str();
        if let Some(group) = path.get(1).and_then(|name| self.of_fleet(section, name)) {
            return group;
        }
        let is_weight = matches!(section, "index" | "composition" | "fleets" | "discards" | "objective")
            && path.iter().skip(1).any(|name| WEIGHTS.contains(&&**name));
        match section {
            "weight_model" => Group::WeightsAtAge,
            _ if self.follows_calendar(path) => Group::Catches,
            _ if is_weight => Group::DataWeights,
            "projection" | "reference_points" => Group::Projection,
            "management" => Group::Rule,
            _ => Group::Settings,
        }
    }

    /// For the keys of a fleet, an index or a set of compositions that only one model has.
    fn of_fleet(&self, section: &str, name: &str) -> Option<Group> {
        let place = self.fleets.iter().position(|own| *own == name)?;
        match section {
            "index" | "catchability" if !self.in_both(&["index", name]) => Some(Group::Index(place)),
            "composition" if !self.in_both(&["composition", name]) => Some(self.ages(place)),
            "selectivity" if !self.in_both(&[section, name]) => self.arrival(place).or(Some(Group::Index(place))),
            _ => self.arrival(place).filter(|_| OF_A_FLEET.contains(&section)),
        }
    }
}
