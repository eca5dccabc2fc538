//! Each year's recruits: the curve, and the departures from it.

use autodiff::Array;

use super::stock_recruit::{AnnualRecruitment, recorded_curve};
use crate::model::YearResult;
use crate::model::parameters::recorded::{gather_or_zero, place_of};
use crate::model::population::equilibrium::per_recruit;
use crate::model::{ObjectiveKind, RecordedModel};
use crate::stock::{BiasAdjustment, LateBasis, Scale, Stock, StockRecruit, Varying, Year, Years};

/// The initial equilibrium keeps at least this share of unfished recruitment.
const LEAST_INITIAL_SHARE: f64 = 1e-10;

/// Recruits by year of spawning, from the oldest initial age to the end of the projection.
pub struct Recruits<'g> {
    stock: &'g Stock,
    /// With the base values of its parameters, and the first year's biology.
    pub curve: StockRecruit<'g>,
    /// Year by year, if it changes.
    yearly: Option<StockRecruit<'g>>,
    first_year: Year,
    /// `exp(regime)`
    regimes: Array<'g>,
    /// `bias adjustment * sigma_r^2 / 2`
    bias: Array<'g>,
    deviations: Array<'g>,
    /// What the main deviations are from, if that is a mean of their own.
    mean: Option<Array<'g>>,
}

impl<'g> Recruits<'g> {
    pub fn new(model: &RecordedModel<'g>) -> Self {
        let (stock, graph, values) = (model.stock, model.graph, &model.values);
        let (recruitment, calendar, years) = (&stock.recruitment, &stock.calendar, spawning_years(stock));
        let unfished = |year: Year| {
            let conditions = model.mean_conditions(&(year..=year), &(calendar.first_year..=calendar.first_year));
            per_recruit(stock, conditions, |_, _| None).spawning_biomass
        };
        let biology_year = recruitment.biology_year.unwrap_or(calendar.first_year);
        let curve = recorded_curve(model, unfished(biology_year), |part| values.natural(part.base));
        let changes = recruitment.ln_r0.iter().chain(&recruitment.shape).any(Varying::varies);
        let yearly = (changes || !recruitment.renewal_years.is_empty()).then(|| {
            let renewed = |year: Year| recruitment.renewal_years.iter().copied().filter(|&from| from <= year).max();
            let each: Vec<_> = years.iter().map(|&year| unfished(renewed(year).unwrap_or(biology_year))).collect();
            recorded_curve(model, graph.concat(&each), |part| values.by_year(Scale::Natural, part, &years))
        });
        let zeros = graph.constant(&vec![0.0; years.len()]);
        let regimes =
            recruitment.regime.as_ref().map_or(zeros, |regime| values.by_year(Scale::Natural, regime, &years));
        let half_variance = 0.5 * values.natural(recruitment.sigma_r).square();
        let variance = |year: &Year| recruitment.relative_sd.get(year).map_or(1.0, |share| share * share);
        let shares =
            bias_adjustments(stock, model.purpose).into_iter().zip(&years).map(|(share, year)| share * variance(year));
        let bias = graph.constant(&shares.collect::<Vec<_>>()) * half_variance;
        let deviations = deviations_in(model, &years);
        let mean = recruitment.about_mean.as_ref().map(|own| values.natural(own.ln_mean).exp());
        Self { stock, curve, yearly, first_year: years[0], regimes: regimes.exp(), bias, deviations, mean }
    }

    /// Takes the model's deviations again, once those that follow from year classes are known.
    pub fn update_deviations(&mut self, model: &RecordedModel<'g>) {
        self.deviations = deviations_in(model, &spawning_years(self.stock));
    }

    /// Whether the biology of the curve's unfished point varies in time. A change in its parameters alone leaves that
    /// biology as it is.
    pub fn curve_varies(&self) -> bool {
        !self.stock.recruitment.renewal_years.is_empty()
    }

    /// The curve with the mean of its parameters over some years.
    pub fn mean_curve(&self, model: &RecordedModel<'g>, years: &Years) -> StockRecruit<'g> {
        if self.yearly.is_none() {
            return self.curve.clone();
        }
        let years: Vec<Year> = years.clone().collect();
        let mean = |part: &Varying| model.values.by_year(Scale::Natural, part, &years).sum() / years.len() as f64;
        recorded_curve(model, self.curve.unfished_spawners / self.curve.unfished_recruits, mean)
    }

    fn during(&self, years: &Years, by_year: Array<'g>) -> Array<'g> {
        by_year.slice((years.start() - self.first_year) as usize..(years.end() + 1 - self.first_year) as usize)
    }

    fn curve_in(&self, years: &Years) -> StockRecruit<'g> {
        self.yearly.as_ref().map_or(self.curve.clone(), |curve| curve.map(&mut |part| self.during(years, part)))
    }

    /// The recruits on the curve, times each year's factor.
    fn scaled(&self, years: &Years, spawners: Array<'g>, factors: Array<'g>) -> Array<'g> {
        self.curve_in(years).recruits(spawners + self.stock.compatibility.spawner_offset) * self.during(years, factors)
    }

    /// What the early and main deviations are from, unless that is unfished recruitment.
    pub fn medians(&self, years: &Years, spawners: Array<'g>) -> Array<'g> {
        self.scaled(years, spawners, self.regimes * (-self.bias).exp())
    }

    /// Those with their deviations.
    pub fn over(&self, years: &Years, spawners: Array<'g>) -> Array<'g> {
        self.scaled(years, spawners, self.regimes * (self.deviations - self.bias).exp())
    }

    /// How a year's spawners give their mean recruits. `past` holds the history before it.
    pub fn relation(&self, past: &[YearResult<'g>], year: Year) -> AnnualRecruitment<'g> {
        let (curve, regime) = (self.curve_in(&(year..=year)), self.during(&(year..=year), self.regimes));
        let (graph, late) =
            (regime.graph(), self.stock.recruitment.late_mean.as_ref().filter(|late| late.from <= year));
        let zero = graph.scalar(0.0);
        let (on_curve, apart) = match late.map(|late| &late.basis) {
            None | Some(LateBasis::Curve) => (regime, zero),
            Some(LateBasis::Unfished) => (zero, curve.unfished_recruits),
            Some(LateBasis::Years(years)) => {
                let spawned = years.clone().map(|year| past[(year - self.stock.calendar.first_year) as usize].spawned);
                (zero, graph.total(&spawned.collect::<Vec<_>>()) / years.clone().count() as f64)
            }
        };
        AnnualRecruitment { curve, on_curve, apart }.times(graph.scalar(late.map_or(1.0, |late| late.multiplier)))
    }

    pub fn expected(&self, past: &[YearResult<'g>], year: Year, spawners: Array<'g>) -> Array<'g> {
        self.relation(past, year).recruits(self.stock, spawners)
    }

    /// A year's recruits over their mean.
    pub fn departure(&self, year: Year) -> Array<'g> {
        let late = self.stock.recruitment.late_mean.as_ref().filter(|late| late.from <= year);
        let unadjusted = late.is_some_and(|late| matches!(late.basis, LateBasis::Years(_)));
        self.during(&(year..=year), if unadjusted { self.deviations } else { self.deviations - self.bias }.exp())
    }

    /// False in a year whose deviation is measured from a mean or from unfished recruitment, so that its recruits do
    /// not respond to its spawners.
    pub fn follows_curve(&self, year: Year) -> bool {
        let is_late = self.stock.recruitment.late_mean.as_ref().is_some_and(|late| late.from <= year);
        let is_about_mean = self.mean.is_some() && fitted_years(self.stock).contains(&year);
        is_late || !(is_about_mean || years_from_r0(self.stock).contains(&year))
    }

    /// The recruits that `spawners` produce in a year, with its deviation.
    pub fn actual(&self, past: &[YearResult<'g>], year: Year, spawners: Array<'g>) -> Array<'g> {
        let years = year..=year;
        if self.stock.recruitment.late_mean.as_ref().is_some_and(|late| late.from <= year) {
            self.expected(past, year, spawners) * self.departure(year)
        } else if let Some(mean) = self.mean.filter(|_| fitted_years(self.stock).contains(&year)) {
            mean * self.during(&years, self.deviations.exp())
        } else if years_from_r0(self.stock).contains(&year) {
            self.curve_in(&years).unfished_recruits * self.during(&years, self.deviations.exp())
        } else {
            self.over(&years, spawners)
        }
    }

    /// The recruits of the initial equilibrium, which has this spawning biomass for each.
    pub fn initial(&self, spawners_per_recruit: Array<'g>) -> Array<'g> {
        let before = self.stock.calendar.first_year - 1..=self.stock.calendar.first_year - 1;
        let own = self.curve_in(&before);
        let recruits = if self.stock.recruitment.initial_on_curve {
            let curve = self.initial_curve();
            curve.equilibrium_recruits(spawners_per_recruit).max(LEAST_INITIAL_SHARE * curve.unfished_recruits)
        } else {
            own.unfished_recruits
        };
        recruits * self.during(&before, self.regimes)
    }

    /// The recruits of an initial equilibrium on the curve, over their floor. Below 1, no stock persists there.
    pub fn initial_over_floor(&self, spawners_per_recruit: Array<'g>) -> Array<'g> {
        let curve = self.initial_curve();
        curve.equilibrium_recruits(spawners_per_recruit) / (LEAST_INITIAL_SHARE * curve.unfished_recruits)
    }

    fn initial_curve(&self) -> StockRecruit<'g> {
        let before = self.stock.calendar.first_year - 1;
        StockRecruit { shape: self.curve_in(&(before..=before)).shape, ..self.curve.clone() }
    }

    /// What multiplies each equilibrium age in the first year: the departure of the year that many years before.
    pub fn initial_departures(&self) -> Array<'g> {
        let graph = self.bias.graph();
        let departures =
            if self.stock.recruitment.deviations_from_r0 { self.deviations } else { self.deviations - self.bias };
        let older: Vec<usize> = (0..self.stock.dimensions.plus_age).rev().collect();
        graph.concat(&[graph.scalar(1.0), departures.exp().gather(&older)])
    }
}

/// Each year's deviation, or 0 if it has none.
pub fn deviations_in<'g>(model: &RecordedModel<'g>, years: &[Year]) -> Array<'g> {
    let mut series = vec![model.graph.constant(&vec![0.0; years.len()])];
    for id in model.stock.recruitment.deviations.all() {
        series
            .push(gather_or_zero(model.values.natural(id), years.iter().map(|&year| place_of(model.stock, id, year))));
    }
    model.graph.total(&series)
}

/// The years that the early and main deviations span; empty if there are none.
pub fn fitted_years(stock: &Stock) -> Years {
    let series = [stock.recruitment.deviations.early, stock.recruitment.deviations.main].into_iter().flatten();
    let ends = series.filter_map(|id| stock.parameters[id].shape.years()).flatten();
    ends.clone().min().unwrap_or(1)..=ends.max().unwrap_or(0)
}

/// The years of the history whose deviations are from unfished recruitment.
pub fn years_from_r0(stock: &Stock) -> Years {
    let (years, calendar) = (fitted_years(stock), &stock.calendar);
    let last = if stock.recruitment.deviations_from_r0 { calendar.last_year.min(*years.end()) } else { Year::MIN };
    calendar.first_year.max(*years.start())..=last
}

fn spawning_years(stock: &Stock) -> Vec<Year> {
    (stock.calendar.first_year - stock.dimensions.plus_age as Year..=stock.last_projected_year()).collect()
}

/// The bias adjustment of each year of spawning.
pub fn bias_adjustments(stock: &Stock, purpose: ObjectiveKind) -> Vec<f64> {
    let recruitment = &stock.recruitment;
    let adjustments = &recruitment.bias_adjustment;
    let adjustment = if purpose == ObjectiveKind::Mode { &adjustments.mode } else { &adjustments.sampling };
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
