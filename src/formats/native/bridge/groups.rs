//! The group of changes that each key and row belongs to.

use super::draft::{Draft, Row};
use crate::formats::native::keys::{composition, fishery, index, objective, tables, top};
use crate::formats::table::text_cell;
use crate::stock::{Fleet, Stock, Year};

/// The groups, in the order in which they are applied. A fleet is known by its place in [`Pair::fleets`].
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

/// The sections that are keyed by a fleet's name, and describe the fleet itself.
const OF_A_FLEET: [&str; 8] = [
    top::FLEETS,
    top::SELECTIVITY,
    top::INITIAL_F,
    top::F,
    top::F_WALK,
    top::F_MEAN,
    top::DISCARDS,
    top::CATCH_MULTIPLIER,
];
/// The keys that weight data. Compositions and discards have a `weight` of the same name as an index's.
const WEIGHTS: [&str; 7] = [
    index::WEIGHT.name,
    objective::WEIGHTS,
    index::ADDED_SD.name,
    index::CV_MULTIPLIER.name,
    composition::SAMPLE_SIZE_MULTIPLIER.name,
    fishery::CATCH_WEIGHT.name,
    fishery::EQUILIBRIUM_CATCH_WEIGHT.name,
];

/// The model at one end of a bridge.
pub(super) struct End<'a> {
    pub stock: &'a Stock,
    pub draft: Draft,
}

impl End<'_> {
    fn fleet(&self, name: &str) -> Option<&Fleet> {
        self.stock.fleets.iter().find(|fleet| fleet.name == name)
    }

    fn has_year(&self, year: Year) -> bool {
        self.stock.calendar.years().contains(&year)
    }
}

/// The two models that a bridge joins.
pub(super) struct Pair<'a> {
    pub old: End<'a>,
    pub new: End<'a>,
    /// The new model's fleets, then those that only the old one has.
    fleets: Vec<&'a str>,
    same_bins: bool,
    same_ages: bool,
}

impl<'a> Pair<'a> {
    pub fn new(old: &'a Stock, new: &'a Stock) -> Self {
        let mut fleets: Vec<&str> = new.fleets.iter().map(|fleet| fleet.name.as_str()).collect();
        for fleet in &old.fleets {
            if !fleets.contains(&fleet.name.as_str()) {
                fleets.push(&fleet.name);
            }
        }
        let same_bins = old.ageing.bins == new.ageing.bins || old.ageing.bins.is_empty() || new.ageing.bins.is_empty();
        let same_seasons = old.calendar.seasons() == new.calendar.seasons();
        let old = End { stock: old, draft: Draft::new(old) };
        let new = End { stock: new, draft: Draft::new(new) };
        let same_ages = same_seasons && old.draft.ages(tables::WEIGHTS) == new.draft.ages(tables::WEIGHTS);
        Self { old, new, fleets, same_bins, same_ages }
    }

    pub fn has_same_years(&self) -> bool {
        self.old.stock.calendar.years() == self.new.stock.calendar.years()
    }

    pub fn name(&self, group: Group) -> String {
        match group {
            Group::Catches if self.has_same_years() => "catches".into(),
            Group::Catches => "years and catches".into(),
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
        self.old.draft.has(start) && self.new.draft.has(start)
    }

    /// Whether one model's history has a year that the other's lacks.
    pub fn in_one_history(&self, year: Option<Year>) -> bool {
        year.is_some_and(|year| self.old.has_year(year) != self.new.has_year(year))
    }

    fn share_covariates(&self) -> bool {
        self.old.stock.covariates.keys().eq(self.new.stock.covariates.keys())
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
        let old = self.old.fleet(self.fleets[place]);
        let new = self.new.fleet(self.fleets[place]);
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
        let is_cut = self.in_one_history(row.year()) && row.year().is_some_and(|year| !self.new.has_year(year));
        let old_first = self.old.stock.calendar.first_year;
        let new_first = self.new.stock.calendar.first_year;
        let is_first = old_first != new_first && row.year() <= Some(old_first.max(new_first));
        match (table, fleet) {
            (tables::INDICES | tables::COMPOSITIONS, _) if is_cut => Group::Catches,
            (tables::WEIGHT_SAMPLES, _) => Group::WeightsAtAge,
            (tables::INDICES | tables::COVARIANCES, Some(fleet)) => Group::Index(fleet),
            (tables::COMPOSITIONS, Some(fleet)) => self.ages(fleet),
            (tables::WEIGHTS | tables::AGEING_ERROR, _) if !self.same_ages => Group::Settings,
            (tables::WEIGHTS, _) if !is_first && ["emigration", "availability"].contains(&row.cell("quantity")) => {
                Group::Settings
            }
            (tables::WEIGHTS, _) => fleet.and_then(|fleet| self.arrival(fleet)).unwrap_or(if is_first {
                Group::Catches
            } else {
                Group::WeightsAtAge
            }),
            (tables::AGEING_ERROR, _) => Group::AgeingError,
            // A series comes and goes with the links to it, and its new years with the calendar.
            (tables::COVARIATES, _) if !self.in_one_history(row.year()) || !self.share_covariates() => Group::Settings,
            _ => Group::Catches,
        }
    }

    pub fn of_key(&self, path: &[String]) -> Group {
        let section = path[0].as_str();
        if let Some(group) = path.get(1).and_then(|name| self.of_fleet(section, name)) {
            return group;
        }
        let is_weight = matches!(section, top::INDEX | top::COMPOSITION | top::FLEETS | top::DISCARDS | top::OBJECTIVE)
            && path.iter().skip(1).any(|name| WEIGHTS.contains(&&**name));
        match section {
            top::WEIGHT_MODEL => Group::WeightsAtAge,
            _ if self.follows_calendar(path) => Group::Catches,
            _ if is_weight => Group::DataWeights,
            top::PROJECTION | top::REFERENCE_POINTS => Group::Projection,
            top::MANAGEMENT => Group::Rule,
            _ => Group::Settings,
        }
    }

    /// The group of the keys of a fleet, an index or a set of compositions that only one model has.
    fn of_fleet(&self, section: &str, name: &str) -> Option<Group> {
        let place = self.fleets.iter().position(|fleet| *fleet == name)?;
        match section {
            top::INDEX | top::CATCHABILITY if !self.in_both(&[top::INDEX, name]) => Some(Group::Index(place)),
            top::COMPOSITION if !self.in_both(&[top::COMPOSITION, name]) => Some(self.ages(place)),
            top::SELECTIVITY if !self.in_both(&[section, name]) => self.arrival(place).or(Some(Group::Index(place))),
            _ => self.arrival(place).filter(|_| OF_A_FLEET.contains(&section)),
        }
    }
}
