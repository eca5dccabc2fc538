//! What selectivity by length and retention make of the fish that a fleet selects by age.
//!
//! With the age-length key `K(l, a)` of mid-season and the weight at length `W(l)`, a curve `x(l)` takes the numbers
//! `sum over l of K(l, a) x(l)` and the weight `sum over l of K(l, a) x(l) W(l)` (Methot and Wetzel 2013, appendix A).
//! The selected, the retained and the dead fish of one age therefore differ in their mean weights.

use autodiff::Array;

use crate::model::recorded::mean_over;
use crate::model::{RecordedModel, SizeAtAge, Tensor};
use crate::stock::{Year, Years};

/// The selectivity below which an age's share of the dead has no meaning.
const LEAST_SELECTIVITY: f64 = 1e-100;

/// One part of a catch, at age, for each fish that selectivity by age takes.
#[derive(Clone, Copy)]
pub(super) struct Share<'g> {
    pub numbers: Tensor<'g>,
    /// `None` if these fish have the fleet's own weight at age.
    pub weight: Option<Tensor<'g>>,
}

impl<'g> Share<'g> {
    fn times(self, share: Tensor<'g>) -> Self {
        Self { numbers: self.numbers * share, weight: self.weight.map(|weight| weight * share) }
    }

    fn map<'h>(self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> Share<'h> {
        Share { numbers: self.numbers.map(&mut *replace), weight: self.weight.map(|weight| weight.map(replace)) }
    }
}

/// The parts of a fleet's catch in one season.
#[derive(Clone, Copy)]
pub(super) struct CatchShares<'g> {
    pub selected: Share<'g>,
    pub retained: Share<'g>,
    pub dead: Share<'g>,
}

impl<'g> CatchShares<'g> {
    /// For each season, with the curves averaged over some years. The list is empty if the fleet's catch depends on
    /// selectivity by age alone.
    pub fn by_season(
        model: &RecordedModel<'g>,
        fleet: usize,
        years: &Years,
        size: Option<&SizeAtAge<'g>>,
    ) -> Vec<Self> {
        let stock = model.stock;
        let habits = &stock.compatibility;
        let settings = &stock.fleets[fleet];
        let size = size.filter(|_| settings.depends_on_length() && !habits.catch_by_age_only);
        let retains_by_age = settings.retention.as_ref().is_some_and(|retention| !retention.is_by_length())
            && !(size.is_some() && habits.catch_without_age_retention);
        if size.is_none() && !retains_by_age {
            return Vec::new();
        }
        let curves = MeanCurves { model, fleet, years };
        let mut seasons = Vec::new();
        for season in 0..stock.calendar.seasons() {
            let shares = size.map_or_else(|| curves.all_lengths(), |size| curves.through_lengths(size, season));
            seasons.push(if retains_by_age { curves.with_retention_by_age(shares.selected) } else { shares });
        }
        seasons
    }

    /// The same shares with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> CatchShares<'h> {
        let [selected, retained, dead] = [self.selected, self.retained, self.dead].map(|share| share.map(replace));
        CatchShares { selected, retained, dead }
    }
}

/// A fleet's curves over some years. They are averaged as Stock Synthesis 3.30 averages them.
struct MeanCurves<'a, 'g> {
    model: &'a RecordedModel<'g>,
    fleet: usize,
    years: &'a Years,
}

impl<'g> MeanCurves<'_, 'g> {
    fn all_lengths(&self) -> CatchShares<'g> {
        let numbers = Tensor::filled(self.model.graph, self.model.stock.dimensions.in_one_area(), 1.0);
        let all = Share { numbers, weight: None };
        CatchShares { selected: all, retained: all, dead: all }
    }

    /// The curves are the means of `S`, of `S r`, and of `S (r + (1 - r) m)`, with retention `r` and discard mortality
    /// `m`.
    fn through_lengths(&self, size: &SizeAtAge<'g>, season: usize) -> CatchShares<'g> {
        let model = self.model;
        let weight_at_length = size.weight_at_length(season);
        let at_age = |at_length: Tensor<'g>| {
            size.mean_at_age(season, size.mid_subseason(), at_length).broadcast(model.stock.dimensions.in_one_area())
        };
        let share = |in_year: &dyn Fn(Year) -> Tensor<'g>| {
            let curve = mean_over(self.years, in_year);
            let weight = model.stock.biology.weights_from_growth().then(|| at_age(curve * weight_at_length));
            Share { numbers: at_age(curve), weight }
        };
        let all_lengths = Tensor::filled(model.graph, weight_at_length.shape(), 1.0);
        let selectivity = |year: Year| model.length_selectivity(self.fleet, year).unwrap_or(all_lengths);
        let selected = share(&selectivity);
        if !model.stock.fleets[self.fleet].retention.as_ref().is_some_and(|retention| retention.is_by_length()) {
            return CatchShares { selected, retained: selected, dead: selected };
        }
        let retained = share(&|year| self.retained(selectivity(year), year));
        let dead = share(&|year| self.dead(selectivity(year), year));
        CatchShares { selected, retained, dead }
    }

    /// The retained share is the mean of `r`. The dead share is the mean of `S (r + (1 - r) m)` over the mean of `S`.
    fn with_retention_by_age(&self, selected: Share<'g>) -> CatchShares<'g> {
        let one = self.all_lengths().selected.numbers;
        let selectivity = |year: Year| self.model.selectivity(self.fleet, year);
        let retained = mean_over(self.years, |year| self.retained(one, year));
        let dead = if self.years.start() == self.years.end() {
            self.dead(one, *self.years.start())
        } else {
            let killed = mean_over(self.years, |year| self.dead(selectivity(year), year));
            killed / mean_over(self.years, selectivity).at_least(LEAST_SELECTIVITY)
        };
        CatchShares { selected, retained: selected.times(retained), dead: selected.times(dead) }
    }

    /// `S r`
    fn retained(&self, selectivity: Tensor<'g>, year: Year) -> Tensor<'g> {
        self.model.retention(self.fleet, year).map_or(selectivity, |retention| selectivity * retention)
    }

    /// `S r + (S - S r) m`
    fn dead(&self, selectivity: Tensor<'g>, year: Year) -> Tensor<'g> {
        let Some(mortality) = self.model.discard_mortality(self.fleet, year) else { return selectivity };
        let retained = self.retained(selectivity, year);
        retained + (selectivity - retained) * mortality
    }
}
