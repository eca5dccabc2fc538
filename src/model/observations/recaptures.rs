//! The tags that each fleet is expected to return (Hilborn 1990; Methot and Wetzel 2013).
//!
//! Tagged fish die, move and are caught as the others do. All release groups go through each season together, as the
//! rows of one array, and each reads the season's rates at its own age.

use std::collections::BTreeMap;

use autodiff::Array;

use crate::model::{CatchMeasure, History, RecordedModel, Tensor, YearResult};
use crate::stock::Dimension::{self, Age, Area, Observation, Sex};
use crate::stock::{CatchUnits, FishingEquation, TagParameter, TagQuantity, TagRelease, Tags, Year};

/// Added to the numbers by which tags are shared out, so that an age with no fish yet shares them evenly.
const FEWEST_FISH: f64 = 1e-30;

/// The tags of one group that one fleet takes in one season.
#[derive(Clone, Copy)]
pub struct Capture {
    /// The group's place among the releases.
    pub release: usize,
    pub fleet: usize,
    pub year: Year,
    pub season: usize,
    /// The period at liberty that counts them.
    pub period: usize,
}

pub struct ExpectedRecaptures<'g> {
    /// Only fleets that fish in a season and report tags have any.
    pub captures: Vec<Capture>,
    /// The tags that are kept in each capture.
    kept: Array<'g>,
    /// The share of them that is reported, by fleet and by period at liberty.
    reporting_rates: Tensor<'g>,
}

impl<'g> ExpectedRecaptures<'g> {
    /// Of some release groups, up to the end of `last_year` or of the history. With a reporting rate `r` and its decay
    /// `d`, a fleet returns the share `r exp(d p)` of the tags that it keeps in period `p`.
    pub fn new(
        model: &RecordedModel<'g>,
        history: &History<'g>,
        tags: &Tags,
        releases: &[usize],
        last_year: Year,
    ) -> Self {
        let mut at_liberty = AtLiberty { model, tags, releases: Vec::new(), alive: None };
        let mut captures = Vec::new();
        let mut kept = Vec::new();
        for year in model.stock.calendar.years().filter(|&year| year <= last_year) {
            let result = history.year(year);
            for season in 0..result.seasons.len() {
                let time = SeasonOf { result, year, season };
                at_liberty.release(releases, time);
                for of_some_groups in at_liberty.pass(time) {
                    captures.extend(of_some_groups.captures);
                    kept.push(of_some_groups.tags);
                }
            }
        }
        Self { reporting_rates: reporting_rates(model, tags, &captures), captures, kept: model.graph.concat(&kept) }
    }

    /// The tags that are reported from each capture.
    pub fn reported(&self) -> Array<'g> {
        let rates: Vec<usize> = self.captures.iter().map(|capture| self.place_of_rate(capture)).collect();
        self.kept * self.reporting_rates.values().gather(&rates)
    }

    /// `count` sums of the reported tags. `sum_of` says which of them a capture belongs to, if any. Captures that have the
    /// same reporting rate are summed before they meet it.
    pub fn sums(&self, count: usize, sum_of: impl Fn(&Capture) -> Option<usize>) -> Array<'g> {
        let mut by_sum_and_rate: BTreeMap<(usize, usize), Vec<(usize, f64)>> = BTreeMap::new();
        for (place, capture) in self.captures.iter().enumerate() {
            if let Some(sum) = sum_of(capture) {
                by_sum_and_rate.entry((sum, self.place_of_rate(capture))).or_default().push((place, 1.0));
            }
        }
        let mut terms = vec![Vec::new(); count];
        let mut rates = Vec::new();
        for (place, &(sum, rate)) in by_sum_and_rate.keys().enumerate() {
            terms[sum].push((place, 1.0));
            rates.push(rate);
        }
        let kept = self.kept.linear(&by_sum_and_rate.into_values().collect::<Vec<_>>());
        (kept * self.reporting_rates.values().gather(&rates)).linear(&terms)
    }

    fn place_of_rate(&self, capture: &Capture) -> usize {
        self.reporting_rates.shape().place(&[(Dimension::Fleet, capture.fleet), (Dimension::Season, capture.period)])
    }
}

/// The quantity that each of some parameters gives, or `absent` where there is none.
pub fn tag_values<'g>(
    model: &RecordedModel<'g>,
    parameters: impl Iterator<Item = Option<TagParameter>>,
    absent: f64,
) -> Array<'g> {
    let value = |parameter: TagParameter| {
        let given = model.values.natural(parameter.id);
        if parameter.is_logit { given.logistic() } else { given }
    };
    let values: Vec<Array> = parameters.map(|parameter| parameter.map_or(model.graph.scalar(absent), value)).collect();
    model.graph.concat(&values)
}

/// `r exp(d p)` for each fleet, and each period up to the last that has a capture.
fn reporting_rates<'g>(model: &RecordedModel<'g>, tags: &Tags, captures: &[Capture]) -> Tensor<'g> {
    let by_fleet = |quantity: TagQuantity| {
        let parameters = (0..model.stock.fleets.len()).map(|fleet| tags.of_fleet(fleet, quantity));
        Tensor::along(Dimension::Fleet, tag_values(model, parameters, 0.0))
    };
    let periods = captures.iter().map(|capture| capture.period + 1).max().unwrap_or(1);
    let period = Tensor::from_fn(model.graph, Dimension::Season, periods, |period| period as f64);
    by_fleet(TagQuantity::Reporting) * (by_fleet(TagQuantity::ReportingDecay) * period).exp()
}

/// Some captures, and the tags that are kept in each.
struct Kept<'g> {
    captures: Vec<Capture>,
    tags: Array<'g>,
}

/// One season of the history.
#[derive(Clone, Copy)]
struct SeasonOf<'a, 'g> {
    result: &'a YearResult<'g>,
    year: Year,
    season: usize,
}

/// The groups that have been released so far.
struct AtLiberty<'a, 'g> {
    model: &'a RecordedModel<'g>,
    tags: &'a Tags,
    /// Their places among all releases. The oldest cohort comes first, so that groups of one age lie side by side.
    releases: Vec<usize>,
    /// The fish that still bear tags. Each group is an observation, and has every dimension of the population but age.
    alive: Option<Tensor<'g>>,
}

impl<'g> AtLiberty<'_, 'g> {
    /// Adds those of the `candidates` that are released at the start of a season. With `R` tags and an initial loss
    /// `l`, they are shared as are the fish `N` of their area, age and sex: `T = R (1 - l) N / sum of N`.
    fn release(&mut self, candidates: &[usize], time: SeasonOf<'_, 'g>) {
        let is_due = |group: &TagRelease| (group.year, group.season) == (time.year, time.season);
        let new: Vec<usize> = candidates.iter().copied().filter(|&place| is_due(&self.tags.releases[place])).collect();
        if new.is_empty() {
            return;
        }
        let numbers = self.at_ages(&new, time.year, time.result.seasons[time.season].numbers);
        let in_area = self.by_group(&new, Area, |group, area| f64::from(group.area == area));
        let eligible = (numbers + FEWEST_FISH) * in_area * self.is_of_released_sex(&new);
        let shares = eligible / Tensor::along(Observation, row_totals(eligible));
        let released =
            Tensor::from_fn(self.model.graph, Observation, new.len(), |row| self.tags.releases[new[row]].released);
        let tagged = shares * (released * (1.0 - self.loss(&new, TagQuantity::InitialLoss)));
        let alive = self.alive.map_or(tagged, |alive| Tensor::concat(Observation, &[alive, tagged]));
        self.releases.extend(new);

        let cohort = |group: &TagRelease| group.year - group.age as Year;
        let mut rows: Vec<usize> = (0..self.releases.len()).collect();
        rows.sort_by_key(|&row| cohort(&self.tags.releases[self.releases[row]]));
        let in_order: Vec<Tensor> = rows.iter().map(|&row| alive.select(Observation, row)).collect();
        self.alive = Some(Tensor::concat(Observation, &in_order));
        self.releases = rows.iter().map(|&row| self.releases[row]).collect();
    }

    /// Takes the tags `T` through a season of length t, and returns those that each fleet keeps, by group. With the
    /// chronic loss `c`, and a fleet's rate `F` of retained catch at the group's age:
    ///
    /// `kept = F T (1 - exp(-(Z + c) t)) / (Z + c)`, or `F T exp(-(M + c) t / 2)` under Pope's approximation
    ///
    /// `survivors = T exp(-(Z + c) t)`, which then change sex and move
    fn pass(&mut self, time: SeasonOf<'_, 'g>) -> Vec<Kept<'g>> {
        let Some(alive) = self.alive else { return Vec::new() };
        let stock = self.model.stock;
        let conditions = &time.result.conditions;
        let season = &time.result.seasons[time.season];
        let at_ages = |at_age: Tensor<'g>| self.at_ages(&self.releases, time.year, at_age);
        let chronic_loss = self.loss(&self.releases, TagQuantity::ChronicLoss);
        let exponent_of = |mortality: Tensor<'g>| (at_ages(mortality) + chronic_loss) * -season.duration;

        let share_available = conditions.availability.get(time.season).map(|&share| at_ages(share));
        let available = share_available.map_or(alive, |share| alive * share);
        let exponent = exponent_of(season.fished.mortality);
        let exposed = match stock.fishing.equation {
            FishingEquation::Continuous => available * exponent.exprel() * season.duration,
            FishingEquation::MidSeason => available * (0.5 * exponent_of(season.other_mortality)).exp(),
        };
        let kept = self.kept(exposed, time);

        let mut survivors = available * exponent.exp();
        if share_available.is_some() {
            survivors = survivors + (alive - available) * exponent_of(season.other_mortality).exp();
        }
        let transition = conditions.transitions[time.season].with_shares(at_ages);
        let mut next = transition.apply(survivors);
        if transition.sex_change.is_some() && stock.compatibility.sex_change_loses_tags {
            next = next * self.is_of_released_sex(&self.releases);
        }
        self.alive = Some(next);
        kept
    }

    /// `F` times the `exposed` tags of each group, for each fleet that fishes and reports. The groups of one age take one
    /// matrix product.
    fn kept(&self, exposed: Tensor<'g>, time: SeasonOf<'_, 'g>) -> Vec<Kept<'g>> {
        let stock = self.model.stock;
        let graph = self.model.graph;
        let classes = exposed.shape().without(Observation);
        let mut fleets = Vec::new();
        let mut apical_f = Vec::new();
        let mut selectivities = Vec::new();
        for fishery in stock.fisheries() {
            let reports = self.tags.of_fleet(fishery.fleet_index, TagQuantity::Reporting).is_some();
            let Some(own_f) = time.result.apical_f(fishery.index, time.season).filter(|_| reports) else { continue };
            let fleet = &time.result.conditions.fleets[fishery.index];
            let retained = fleet.catch_per_selected_fish(CatchMeasure::retained(CatchUnits::Numbers), time.season);
            let selectivity = (fleet.selectivity * retained).placed_in_area(fishery.fleet.area, stock.dimensions.areas);
            fleets.push(fishery.fleet_index);
            apical_f.push(own_f);
            selectivities.push(selectivity.broadcast(classes));
        }
        if fleets.is_empty() {
            return Vec::new();
        }
        let selectivity = Tensor::concat(Dimension::Fleet, &selectivities);
        let apical_f = graph.concat(&apical_f).tile(classes.count());

        let age_of = |release: usize| self.age_in(&self.tags.releases[release], time.year);
        let mut kept = Vec::new();
        let mut rows = 0..0;
        for releases in self.releases.chunk_by(|&first, &second| age_of(first) == age_of(second)) {
            rows = rows.end..rows.end + releases.len();
            let rates = apical_f * by_class_and_fleet(selectivity, age_of(releases[0]));
            let tags = exposed.range(Observation, rows.clone()).values().matrix_product(rates, classes.count());
            let of_group = |&release: &usize| fleets.iter().map(move |&fleet| self.capture(release, fleet, time));
            kept.push(Kept { captures: releases.iter().flat_map(of_group).collect(), tags });
        }
        kept
    }

    fn age_in(&self, group: &TagRelease, year: Year) -> usize {
        self.model.stock.dimensions.plus_age.min(group.age + (year - group.year) as usize)
    }

    fn capture(&self, release: usize, fleet: usize, SeasonOf { year, season, .. }: SeasonOf<'_, 'g>) -> Capture {
        let seasons = self.tags.releases[release].seasons_until(&self.model.stock.calendar, year, season);
        Capture { release, fleet, year, season, period: self.tags.period_after(seasons as usize) }
    }

    /// For each of some groups, the values at the age that it has in a year.
    fn at_ages(&self, releases: &[usize], year: Year, at_age: Tensor<'g>) -> Tensor<'g> {
        let dimensions = &self.model.stock.dimensions;
        let at_age = at_age.broadcast(dimensions.shape(&[Age]));
        let shape = at_age.shape();
        let youngest = shape.places(Age, 0..1);
        let mut places = Vec::new();
        for group in releases.iter().map(|&place| &self.tags.releases[place]) {
            let age = self.age_in(group, year);
            places.extend(youngest.iter().map(|place| place + shape.place(&[(Age, age)])));
        }
        Tensor::new(at_age.values().gather(&places), shape.without(Age).with(Observation, releases.len()))
    }

    /// One array of all groups' losses serves every season.
    fn loss(&self, releases: &[usize], quantity: TagQuantity) -> Tensor<'g> {
        let parameters = (0..self.tags.releases.len()).map(|release| self.tags.of_release(release, quantity));
        Tensor::along(Observation, tag_values(self.model, parameters, 0.0).gather(releases))
    }

    /// 1 for each sex that a group was released with, and 0 for the other.
    fn is_of_released_sex(&self, releases: &[usize]) -> Tensor<'g> {
        self.by_group(releases, Sex, |group, sex| f64::from(group.sex.is_none_or(|released| released as usize == sex)))
    }

    /// A constant for each of some groups, along one of the population's dimensions.
    fn by_group(
        &self,
        releases: &[usize],
        dimension: Dimension,
        value: impl Fn(&TagRelease, usize) -> f64,
    ) -> Tensor<'g> {
        let shape = self.model.stock.dimensions.shape(&[dimension]).with(Observation, releases.len());
        let at = |place: usize| {
            let group = &self.tags.releases[releases[shape.index(place, Observation)]];
            value(group, shape.index(place, dimension))
        };
        Tensor::new(self.model.graph.constant(&(0..shape.count()).map(at).collect::<Vec<_>>()), shape)
    }
}

/// The fleets' values at one age, with a row of fleets for each area, growth pattern, settlement, platoon and sex.
fn by_class_and_fleet(by_fleet: Tensor<'_>, age: usize) -> Array<'_> {
    let shape = by_fleet.shape();
    let mut places = Vec::new();
    for first in shape.without(Dimension::Fleet).places(Age, age..age + 1) {
        let fleets = 0..shape.size(Dimension::Fleet);
        places.extend(fleets.map(|fleet| first + shape.place(&[(Dimension::Fleet, fleet)])));
    }
    by_fleet.values().gather(&places)
}

/// The sum over every dimension, for each group.
fn row_totals(by_group: Tensor<'_>) -> Array<'_> {
    match by_group.shape().stride(Observation) {
        1 => by_group.values(),
        classes => by_group.values().row_sums(classes),
    }
}
