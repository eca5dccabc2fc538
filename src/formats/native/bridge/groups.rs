//! The group of changes that each key and row belongs to.

use super::draft::{Draft, Row};
use super::samples::{kind_of_section, kind_of_table};
use crate::formats::native::keys::{
    composition, fishery, fleet, index, mean_weight, objective, tables, tag_tables, top,
};
use crate::formats::table::text_cell;
use crate::stock::{Fleet, ObservationKind, Stock, Year};

/// The groups, in the order in which they are applied. A fleet is known by its place in [`Pair::fleets`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Group {
    Catches,
    /// Their releases, recaptures and parameters.
    Tags,
    Index(usize),
    Discards(usize),
    Lengths(usize),
    /// The length compositions of all fleets, since their bins differ.
    AllLengths,
    Ages(usize),
    /// The age compositions and sizes at age of all fleets, since their bins differ.
    AllAges,
    /// Mean weights, sizes at age and size compositions.
    Sizes(usize),
    Morphs,
    AgeingError,
    WeightsAtAge,
    /// With weight at length, maturity and fecundity.
    Growth,
    DataWeights,
    Settings,
    Projection,
    Rule,
}

/// The sections that are keyed by a fleet's name, and describe the fleet itself.
const OF_A_FLEET: [&str; 12] = [
    top::FLEETS,
    top::LENGTH_SELECTIVITY,
    top::RETENTION,
    top::DISCARD_MORTALITY,
    top::SELECTIVITY,
    top::INITIAL_F,
    top::F,
    top::F_WALK,
    top::F_MEAN,
    top::DISCARDS,
    top::CATCH_MULTIPLIER,
    top::PREDATION,
];
/// The keys that weight data. Every other kind of data has a `weight` of the same name as an index's.
const WEIGHTS: [&str; 8] = [
    mean_weight::ADDED_CV.name,
    index::WEIGHT.name,
    objective::WEIGHTS,
    index::ADDED_SD.name,
    index::CV_MULTIPLIER.name,
    composition::SAMPLE_SIZE_MULTIPLIER.name,
    fishery::CATCH_WEIGHT.name,
    fishery::EQUILIBRIUM_CATCH_WEIGHT.name,
];

fn is_of_growth(section: &str) -> bool {
    matches!(section, top::GROWTH | top::WEIGHT_AT_LENGTH | top::MATURITY | top::FECUNDITY)
}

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
    /// Whether they have the same plus age and seasons.
    pub same_ages: bool,
    /// Whether they have that, and both or neither take their weights from growth.
    same_weights: bool,
}

impl<'a> Pair<'a> {
    pub fn new(old: &'a Stock, new: &'a Stock) -> Self {
        let mut fleets: Vec<&str> = new.fleets.iter().map(|fleet| fleet.name.as_str()).collect();
        for fleet in &old.fleets {
            if !fleets.contains(&fleet.name.as_str()) {
                fleets.push(&fleet.name);
            }
        }
        let same_seasons = old.calendar.seasons() == new.calendar.seasons();
        let same_ages = same_seasons && old.dimensions.plus_age == new.dimensions.plus_age;
        let same_weights = same_ages && old.biology.weights_from_growth() == new.biology.weights_from_growth();
        let old = End { stock: old, draft: Draft::new(old) };
        let new = End { stock: new, draft: Draft::new(new) };
        Self { old, new, fleets, same_ages, same_weights }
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
            Group::Discards(fleet) => format!("discards of {}", self.fleets[fleet]),
            Group::Lengths(fleet) => format!("lengths of {}", self.fleets[fleet]),
            Group::AllLengths => "length compositions".into(),
            Group::Sizes(fleet) => format!("sizes of {}", self.fleets[fleet]),
            Group::Tags => "tags".into(),
            Group::Morphs => "morph compositions".into(),
            Group::Growth => "growth and maturity".into(),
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

    /// Whether growth, weight at length, maturity and fecundity can change with nothing else.
    fn have_same_structure(&self) -> bool {
        let dimensions = &self.new.stock.dimensions;
        self.same_weights && !dimensions.length_bins.is_empty() && self.old.stock.dimensions == *dimensions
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
        let observed = fleet.observed.iter().map(|observed| self.of_kind(observed.kind(), place));
        let data = fleet.catches.iter().map(|_| Group::Catches).chain(observed);
        Some(if new.is_some() { data.min() } else { data.max() }.unwrap_or(Group::Settings))
    }

    pub fn of_row(&self, table: &str, row: &Row) -> Group {
        let fleet = self.fleets.iter().position(|name| text_cell(name) == row.cell("fleet"));
        // Observations cannot outlast their years, and the first year needs its weights.
        let is_cut = self.in_one_history(row.year()) && row.year().is_some_and(|year| !self.new.has_year(year));
        let old_first = self.old.stock.calendar.first_year;
        let new_first = self.new.stock.calendar.first_year;
        let is_first = old_first != new_first && row.year() <= Some(old_first.max(new_first));
        if let Some((kind, fleet)) = kind_of_table(table).zip(fleet) {
            return if is_cut { Group::Catches } else { self.of_kind(kind, fleet) };
        }
        match (table, fleet) {
            (tag_tables::TAG_RELEASES | tag_tables::TAG_RECAPTURES, _) => self.of_tags(),
            (tag_tables::MORPH_COMPOSITIONS, _) if is_cut => Group::Catches,
            (tag_tables::MORPH_COMPOSITIONS, _) if !self.has_same_classes() => Group::Settings,
            (tag_tables::MORPH_COMPOSITIONS, _) => fleet.and_then(|fleet| self.arrival(fleet)).unwrap_or(Group::Morphs),
            (tables::INDICES, _) if is_cut => Group::Catches,
            (tables::WEIGHT_SAMPLES, _) => Group::WeightsAtAge,
            (tables::INDICES | tables::COVARIANCES, Some(fleet)) => Group::Index(fleet),
            (tables::AGEING_ERROR, _) if !self.same_ages => Group::Settings,
            (tables::WEIGHTS, _) if !self.same_weights => Group::Settings,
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
        // A fleet's size compositions by one method come and go together.
        if section == top::SIZE_COMPOSITION
            && path.len() > 2
            && !self.in_both(&path[..3])
            && let Some(place) = self.place(&path[1])
        {
            return self.of_kind(ObservationKind::SizeFrequencies, place);
        }
        // A fleet that arrives in a model with one area gets its own with the areas.
        let is_area = section == top::FLEETS && path.get(2).is_some_and(|key| key == fleet::AREA);
        if is_area && self.old.stock.dimensions.areas == 1 {
            return Group::Settings;
        }
        if let Some(group) = path.get(1).and_then(|name| self.of_fleet(section, name)) {
            return group;
        }
        let has_weights = kind_of_section(section).is_some()
            || matches!(section, top::INDEX | top::FLEETS | top::DISCARDS | top::OBJECTIVE);
        let is_weight = has_weights && path.iter().skip(1).any(|name| WEIGHTS.contains(&&**name));
        match section {
            top::TAGS => self.of_tags(),
            top::MORPH_COMPOSITION => Group::Morphs,
            top::WEIGHT_MODEL => Group::WeightsAtAge,
            _ if self.follows_calendar(path) => Group::Catches,
            _ if is_weight => Group::DataWeights,
            top::PROJECTION | top::REFERENCE_POINTS => Group::Projection,
            top::MANAGEMENT => Group::Rule,
            top::AGEING_ERROR if self.same_ages => Group::AgeingError,
            _ if is_of_growth(section) && self.have_same_structure() => Group::Growth,
            top::GROWTH_PATTERNS if self.have_same_structure() && path.get(2).is_some_and(|key| is_of_growth(key)) => {
                Group::Growth
            }
            _ => Group::Settings,
        }
    }

    /// Whether the two have the same seasons, ages, sexes, areas and growth patterns.
    fn has_same_classes(&self) -> bool {
        let old = &self.old.stock.dimensions;
        let new = &self.new.stock.dimensions;
        self.same_ages && old.at_age() == new.at_age() && old.area_names == new.area_names
    }

    /// Tags name areas, ages, years and fisheries, and have to change with any that they would lose.
    fn of_tags(&self) -> Group {
        let loses_fishery = self
            .old
            .stock
            .fisheries()
            .any(|old| self.new.fleet(&old.fleet.name).is_none_or(|new| new.catches.is_none()));
        if !self.has_same_classes() {
            Group::Settings
        } else if loses_fishery || self.old.stock.calendar.first_year < self.new.stock.calendar.first_year {
            Group::Catches
        } else {
            Group::Tags
        }
    }

    fn place(&self, name: &str) -> Option<usize> {
        self.fleets.iter().position(|fleet| *fleet == name)
    }

    /// The group of the keys of a fleet, or of one kind of its data, that only one model has.
    fn of_fleet(&self, section: &str, name: &str) -> Option<Group> {
        let place = self.place(name)?;
        if let Some(kind) = kind_of_section(section) {
            return (!self.in_both(&[section, name])).then(|| self.of_kind(kind, place));
        }
        match section {
            top::LENGTH_SELECTIVITY | top::RETENTION | top::DISCARD_MORTALITY if self.gains_lengths() => None,
            // A fleet that starts to discard needs its retention before any data on discards.
            top::RETENTION | top::DISCARD_MORTALITY if !self.old.draft.has(&[top::RETENTION, name]) => {
                self.arrival(place).or(Some(Group::Discards(place)))
            }
            top::INDEX | top::CATCHABILITY if !self.in_both(&[top::INDEX, name]) => Some(Group::Index(place)),
            top::SELECTIVITY if !self.in_both(&[section, name]) => self.arrival(place).or(Some(Group::Index(place))),
            _ => self.arrival(place).filter(|_| OF_A_FLEET.contains(&section)),
        }
    }
}
