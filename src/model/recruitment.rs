//! The stock-recruit curve, and each year's departure from it.

use autodiff::Array;

use super::conditions::{Model, Purpose};
use super::values::{gather_or_zero, place_of};
use crate::stock::{BiasAdjustment, Scale, Stock, Year, Years};

/// Beverton-Holt recruitment in terms of steepness (Mace and Doonan 1988).
#[derive(Clone, Copy)]
pub struct Curve<'g> {
    pub unfished_recruits: Array<'g>,
    pub unfished_spawners: Array<'g>,
    pub steepness: Array<'g>,
}

impl<'g> Curve<'g> {
    /// The curve as `scale * S / (intercept + slope * S)`.
    fn coefficients(&self) -> [Array<'g>; 3] {
        let steepness = self.steepness;
        [4.0 * steepness * self.unfished_recruits, self.unfished_spawners * (1.0 - steepness), 5.0 * steepness - 1.0]
    }

    fn recruits(&self, spawners: Array<'g>) -> Array<'g> {
        let [scale, intercept, slope] = self.coefficients();
        scale * spawners / (intercept + slope * spawners)
    }

    /// The recruits that replace themselves at a spawning biomass per recruit. Negative if the stock cannot persist.
    pub fn equilibrium_recruits(&self, spawners_per_recruit: Array<'g>) -> Array<'g> {
        let [scale, intercept, slope] = self.coefficients();
        (scale - intercept / spawners_per_recruit) / slope
    }

    /// The spawning biomass per recruit at which the stock settles at `spawners`.
    pub fn spawners_per_recruit(&self, spawners: Array<'g>) -> Array<'g> {
        spawners / self.recruits(spawners)
    }
}

/// Recruits by year of spawning, from the oldest initial age to the end of the projection.
pub struct Recruits<'g> {
    pub curve: Curve<'g>,
    spawner_offset: f64,
    first_year: Year,
    /// `exp(regime)`
    regimes: Array<'g>,
    /// `exp(deviation - bias adjustment * sigma_r^2 / 2)`
    departures: Array<'g>,
}

impl<'g> Recruits<'g> {
    pub(super) fn new(model: &Model<'g>, curve: Curve<'g>) -> Self {
        let (stock, graph, values) = (model.stock, model.graph, &model.values);
        let recruitment = &stock.recruitment;
        let years = spawning_years(stock);
        let zeros = graph.constant(&vec![0.0; years.len()]);
        let mut deviations = vec![zeros];
        for id in recruitment.deviations.all() {
            deviations.push(gather_or_zero(values.natural(id), years.iter().map(|&year| place_of(stock, id, year))));
        }
        let bias = graph.constant(&bias_adjustments(stock, model.purpose));
        let half_variance = 0.5 * values.natural(recruitment.sigma_r).square();
        let regimes =
            recruitment.regime.as_ref().map_or(zeros, |regime| values.by_year(Scale::Natural, regime, &years));
        Self {
            curve,
            spawner_offset: recruitment.spawner_offset,
            first_year: years[0],
            regimes: regimes.exp(),
            departures: (graph.total(&deviations) - bias * half_variance).exp(),
        }
    }

    fn place(&self, year: Year) -> usize {
        (year - self.first_year) as usize
    }

    /// The mean of the recruits that `spawners` produce in a year.
    pub fn expected(&self, year: Year, spawners: Array<'g>) -> Array<'g> {
        self.curve.recruits(spawners + self.spawner_offset) * self.regimes.at(self.place(year))
    }

    /// The recruits that `spawners` produce in a year, with its deviation.
    pub fn actual(&self, year: Year, spawners: Array<'g>) -> Array<'g> {
        self.over(&(year..=year), spawners)
    }

    /// The same for several years at once.
    pub(super) fn over(&self, years: &Years, spawners: Array<'g>) -> Array<'g> {
        let places = self.place(*years.start())..self.place(*years.end()) + 1;
        self.curve.recruits(spawners + self.spawner_offset) * (self.regimes * self.departures).slice(places)
    }

    /// The recruits of the initial equilibrium, in the year before `first_year`.
    pub(super) fn initial(&self, first_year: Year) -> Array<'g> {
        self.curve.unfished_recruits * self.regimes.at(self.place(first_year - 1))
    }

    /// What multiplies each equilibrium age in `first_year`: the departure of the year that many years before.
    pub(super) fn initial_departures(&self, first_year: Year) -> Array<'g> {
        let graph = self.departures.graph();
        let older: Vec<usize> = (0..self.place(first_year)).rev().collect();
        graph.concat(&[graph.scalar(1.0), self.departures.gather(&older)])
    }
}

fn spawning_years(stock: &Stock) -> Vec<Year> {
    (stock.calendar.first_year - stock.calendar.plus_age as Year..=stock.last_projected_year()).collect()
}

/// The bias adjustment of each year of spawning.
pub(super) fn bias_adjustments(stock: &Stock, purpose: Purpose) -> Vec<f64> {
    let recruitment = &stock.recruitment;
    let adjustments = &recruitment.bias_adjustment;
    let adjustment = if purpose == Purpose::Mode { &adjustments.mode } else { &adjustments.sampling };
    let share = |year: Year| {
        let series = recruitment.deviations.all().find(|&id| place_of(stock, id, year).is_some());
        let estimated = series.is_some_and(|id| stock.parameters[id].is_estimated());
        match adjustment {
            BiasAdjustment::Full if series.is_some() => 1.0,
            BiasAdjustment::Estimated if estimated => 1.0,
            BiasAdjustment::Ramp(ramp) if estimated && year <= stock.calendar.last_year => ramp.at(year),
            BiasAdjustment::ByYear(shares) => shares.get(&year).copied().unwrap_or(0.0),
            _ => 0.0,
        }
    };
    spawning_years(stock).into_iter().map(share).collect()
}
