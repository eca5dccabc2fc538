//! Each year's recruits: the curve, and the departures from it (Methot and Wetzel 2013).
//!
//! `R(y) = curve(S(y)) exp(regime(y) + d(y) - b(y) sigma_r^2 / 2)`, where `S` is spawning biomass, `d` is the deviation
//! and `b` is the bias adjustment. Years are those of spawning. The regime includes any cycle.

use autodiff::Array;

use super::cycle;
use super::deviations::{bias_corrections, deviations_in, fitted_years, spawning_years, years_from_r0};
use super::stock_recruit::{AnnualRecruitment, on_curve, recorded_curve, under_ceiling};
use crate::model::population::equilibrium::per_recruit;
use crate::model::{GrowthByYear, RecordedModel, YearResult};
use crate::stock::{LateBasis, LateMean, Scale, Stock, StockRecruit, Varying, Year, Years};

/// The initial equilibrium keeps at least this share of unfished recruitment.
const LEAST_INITIAL_SHARE: f64 = 1e-10;

/// Recruits by year of spawning, from the oldest initial age to the end of the projection.
#[derive(Clone)]
pub struct Recruits<'g> {
    stock: &'g Stock,
    /// With the base values of its parameters, and the biology of the first year or of `biology_year`.
    pub curve: StockRecruit<'g>,
    /// The curve year by year, if it changes.
    yearly_curve: Option<StockRecruit<'g>>,
    /// The year of the first value in each array.
    first_year: Year,
    /// `exp(regime(y))`
    regime_factors: Array<'g>,
    /// The part of `regime(y)` that expected recruits have and actual ones lack, under `regime_only_expected`.
    unrealised_regimes: Option<Array<'g>>,
    /// `b(y) sigma_r^2 / 2`
    bias_corrections: Array<'g>,
    /// `d(y)`
    deviations: Array<'g>,
    /// Mean recruitment, if the main deviations are from that and not from the curve.
    mean: Option<Array<'g>>,
}

impl<'g> Recruits<'g> {
    pub fn new(model: &RecordedModel<'g>) -> Self {
        let stock = model.stock;
        let values = &model.values;
        let recruitment = &stock.recruitment;
        let years = spawning_years(stock);
        let biology_year = recruitment.biology_year.unwrap_or(stock.calendar.first_year);
        let growth = growth_for_curve(model, biology_year);
        let curve =
            recorded_curve(model, unfished_per_recruit(model, &growth, biology_year), |part| values.natural(part.base));
        let yearly_curve =
            yearly_curve(model, &growth, &years, biology_year).map(|yearly| with_r0_in_force(model, &curve, yearly));
        let regimes = match &recruitment.regime {
            Some(regime) => values.by_year(Scale::Natural, regime, &years),
            None => model.graph.constant(&vec![0.0; years.len()]),
        };
        Self {
            stock,
            curve,
            yearly_curve,
            first_year: years[0],
            bias_corrections: bias_corrections(model),
            deviations: deviations_in(model, &years),
            mean: recruitment.about_mean.as_ref().map(|about_mean| values.natural(about_mean.ln_mean).exp()),
            regime_factors: cycle::shifts(model, &years).map_or(regimes, |shifts| regimes + shifts).exp(),
            unrealised_regimes: stock.compatibility.regime_only_expected.then_some(regimes),
        }
    }

    /// Takes the model's deviations again, once those that follow from centred recruitment are known.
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
        if self.yearly_curve.is_none() {
            return self.curve.clone();
        }
        let years: Vec<Year> = years.clone().collect();
        let mean = |part: &Varying| model.values.by_year(Scale::Natural, part, &years).sum() / years.len() as f64;
        let curve = recorded_curve(model, self.curve.unfished_spawners / self.curve.unfished_recruits, mean);
        with_r0_in_force(model, &self.curve, curve)
    }

    /// The part of an array by year of spawning that covers some years.
    fn during(&self, years: &Years, by_year: Array<'g>) -> Array<'g> {
        by_year.slice((years.start() - self.first_year) as usize..(years.end() + 1 - self.first_year) as usize)
    }

    fn curve_in(&self, years: &Years) -> StockRecruit<'g> {
        match &self.yearly_curve {
            Some(curve) => curve.map(&mut |by_year| self.during(years, by_year)),
            None => self.curve.clone(),
        }
    }

    /// What stands in for the curve in a year, if anything does.
    fn late_mean_in(&self, year: Year) -> Option<&'g LateMean> {
        self.stock.recruitment.late_mean.as_ref().filter(|late| late.from <= year)
    }

    /// `curve(S(y) + spawner_offset) factor(y)`
    fn curve_times(&self, years: &Years, spawners: Array<'g>, factors: Array<'g>) -> Array<'g> {
        on_curve(self.stock, &self.curve_in(years), spawners) * self.during(years, self.realised(factors))
    }

    /// Factors by year of spawning, without any regime that actual recruits lack.
    fn realised(&self, factors: Array<'g>) -> Array<'g> {
        self.unrealised_regimes.map_or(factors, |regimes| factors * (-regimes).exp())
    }

    /// The recruits at a deviation of 0: `curve(S(y)) exp(regime(y) - b(y) sigma_r^2 / 2)`.
    pub fn medians(&self, years: &Years, spawners: Array<'g>) -> Array<'g> {
        self.curve_times(years, spawners, self.regime_factors * (-self.bias_corrections).exp())
    }

    /// `curve(S(y)) exp(regime(y) + d(y) - b(y) sigma_r^2 / 2)`
    pub fn with_deviations(&self, years: &Years, spawners: Array<'g>) -> Array<'g> {
        let factors = self.regime_factors * (self.deviations - self.bias_corrections).exp();
        under_ceiling(self.stock, spawners, self.curve_times(years, spawners, factors))
    }

    /// How a year's spawners give their mean recruits. `past` holds the history before that year.
    pub fn relation(&self, past: &[YearResult<'g>], year: Year) -> AnnualRecruitment<'g> {
        let curve = self.curve_in(&(year..=year));
        let regime_factor = self.during(&(year..=year), self.regime_factors);
        let graph = regime_factor.graph();
        let zero = graph.scalar(0.0);
        let late_mean = self.late_mean_in(year);
        let (on_curve, apart) = match late_mean.map(|late| &late.basis) {
            None | Some(LateBasis::Curve) => (regime_factor, zero),
            Some(LateBasis::Unfished) => (zero, curve.unfished_recruits),
            Some(LateBasis::Years(years)) => {
                let spawned: Vec<_> =
                    years.clone().map(|year| past[self.stock.calendar.place_of(year)].spawned).collect();
                (zero, graph.total(&spawned) / spawned.len() as f64)
            }
        };
        let recruitment = AnnualRecruitment { curve, on_curve, apart, deviates: false };
        recruitment.times(graph.scalar(late_mean.map_or(1.0, |late| late.multiplier)))
    }

    /// The mean recruits of a year's spawning, with no deviation and no bias adjustment.
    pub fn expected(&self, past: &[YearResult<'g>], year: Year, spawners: Array<'g>) -> Array<'g> {
        self.relation(past, year).recruits(self.stock, spawners)
    }

    /// A year's recruits over their mean: `exp(d(y) - b(y) sigma_r^2 / 2)`. A mean of earlier years' recruits has no
    /// bias adjustment.
    pub fn departure(&self, year: Year) -> Array<'g> {
        let is_unadjusted = self.late_mean_in(year).is_some_and(|late| matches!(late.basis, LateBasis::Years(_)));
        let ln_departures = if is_unadjusted { self.deviations } else { self.deviations - self.bias_corrections };
        self.random_departure(year, self.during(&(year..=year), ln_departures.exp()))
    }

    /// A year's recruits over their mean, given the `factor` of its deviation and bias adjustment.
    pub fn random_departure(&self, year: Year, factor: Array<'g>) -> Array<'g> {
        let has_regime = self.late_mean_in(year).is_none_or(|late| late.basis == LateBasis::Curve);
        match self.unrealised_regimes.filter(|_| has_regime) {
            Some(regimes) => factor * self.during(&(year..=year), (-regimes).exp()),
            None => factor,
        }
    }

    /// False in a year whose deviation is measured from a mean or from unfished recruitment, so that its recruits do
    /// not respond to its spawners.
    pub fn follows_curve(&self, year: Year) -> bool {
        let is_about_mean = self.mean.is_some() && fitted_years(self.stock).contains(&year);
        self.late_mean_in(year).is_some() || !(is_about_mean || years_from_r0(self.stock).contains(&year))
    }

    /// The recruits that `spawners` produce in a year, with its deviation. A deviation from a mean gives
    /// `R = mean exp(d)`, and one from unfished recruitment gives `R = R0 exp(d)`.
    pub fn actual(&self, past: &[YearResult<'g>], year: Year, spawners: Array<'g>) -> Array<'g> {
        let years = year..=year;
        if self.late_mean_in(year).is_some() && self.curve.form.ceiling().is_some() {
            self.relation(past, year).deviating(self.departure(year)).recruits(self.stock, spawners)
        } else if self.late_mean_in(year).is_some() {
            self.expected(past, year, spawners) * self.departure(year)
        } else if let Some(mean) = self.mean.filter(|_| fitted_years(self.stock).contains(&year)) {
            mean * self.during(&years, self.deviations.exp())
        } else if years_from_r0(self.stock).contains(&year) {
            self.curve_in(&years).unfished_recruits * self.during(&years, self.deviations.exp())
        } else {
            self.with_deviations(&years, spawners)
        }
    }

    /// The recruits of the initial equilibrium: `R0 exp(regime)`, with the regime of the year before the first. Under
    /// `initial_on_curve`, the curve's equilibrium at `spawners_per_recruit` takes the place of `R0`.
    pub fn initial(&self, spawners_per_recruit: Array<'g>) -> Array<'g> {
        let year_before = self.year_before_history();
        let recruits = if self.stock.recruitment.initial_on_curve {
            let curve = self.initial_curve();
            curve.equilibrium_recruits(spawners_per_recruit).max(LEAST_INITIAL_SHARE * curve.unfished_recruits)
        } else {
            self.curve_in(&year_before).unfished_recruits
        };
        recruits * self.during(&year_before, self.regime_factors)
    }

    /// The recruits of an initial equilibrium on the curve, over their floor. Below 1, no stock persists there.
    pub fn initial_over_floor(&self, spawners_per_recruit: Array<'g>) -> Array<'g> {
        let curve = self.initial_curve();
        curve.equilibrium_recruits(spawners_per_recruit) / (LEAST_INITIAL_SHARE * curve.unfished_recruits)
    }

    fn year_before_history(&self) -> Years {
        let year = self.stock.calendar.first_year - 1;
        year..=year
    }

    /// The base curve's unfished point, with the shape of the year before the first.
    fn initial_curve(&self) -> StockRecruit<'g> {
        StockRecruit { shape: self.curve_in(&self.year_before_history()).shape, ..self.curve.clone() }
    }

    /// What multiplies each equilibrium age `a` in the first year: `exp(d - b sigma_r^2 / 2)` of the year `a` years
    /// before, and 1 at age 0.
    pub fn initial_departures(&self) -> Array<'g> {
        let graph = self.deviations.graph();
        let is_unadjusted = self.stock.recruitment.deviations_from_r0;
        let ln_departures = if is_unadjusted { self.deviations } else { self.deviations - self.bias_corrections };
        let latest_first: Vec<usize> = (0..self.stock.dimensions.plus_age).rev().collect();
        graph.concat(&[graph.scalar(1.0), ln_departures.exp().gather(&latest_first)])
    }
}

/// The growth of each year whose biology the curve takes. The history is yet to run, so the numbers of the unfished
/// stock weight the plus group's length.
fn growth_for_curve<'g>(model: &RecordedModel<'g>, biology_year: Year) -> GrowthByYear<'g> {
    /// Enough that what is added to each age's numbers does not count.
    const MANY_RECRUITS: f64 = 1e9;
    let last_year = model.stock.recruitment.renewal_years.iter().copied().fold(biology_year, Year::max);
    let unfished = per_recruit(model.stock, model.initial_conditions(), |_, _| None);
    GrowthByYear::new(model.growth.clone()).until(model, last_year, unfished.numbers_in_last_season() * MANY_RECRUITS)
}

/// `phi0`: unfished spawning biomass per recruit, under one year's biology.
fn unfished_per_recruit<'g>(model: &RecordedModel<'g>, growth: &GrowthByYear<'g>, year: Year) -> Array<'g> {
    let first_year = model.stock.calendar.first_year;
    let conditions = model.mean_conditions(&(year..=year), &(first_year..=first_year), growth);
    per_recruit(model.stock, conditions, |_, _| None).spawning_biomass
}

/// The curve in each of `years`, unless neither its parameters nor its biology change.
fn yearly_curve<'g>(
    model: &RecordedModel<'g>,
    growth: &GrowthByYear<'g>,
    years: &[Year],
    biology_year: Year,
) -> Option<StockRecruit<'g>> {
    let recruitment = &model.stock.recruitment;
    let parameters_vary = recruitment.ln_r0.iter().chain(&recruitment.shape).any(Varying::varies);
    if !parameters_vary && recruitment.renewal_years.is_empty() {
        return None;
    }
    let last_renewal = |year: Year| recruitment.renewal_years.iter().copied().filter(|&renewal| renewal <= year).max();
    let biology_years: Vec<Year> = years.iter().map(|&year| last_renewal(year).unwrap_or(biology_year)).collect();
    let mut per_recruit = Vec::new();
    for run in biology_years.chunk_by(Year::eq) {
        per_recruit.extend(vec![unfished_per_recruit(model, growth, run[0]); run.len()]);
    }
    let renewals: Vec<Year> = years.iter().map(|&year| last_renewal(year).unwrap_or(year)).collect();
    let by_year = |part: &Varying| {
        let waits = model.stock.compatibility.r0_waits_for_renewal && recruitment.ln_r0.as_ref() == Some(part);
        model.values.by_year(Scale::Natural, part, if waits { &renewals } else { years })
    };
    Some(recorded_curve(model, model.graph.concat(&per_recruit), by_year))
}

/// Under `steady_r0`, a curve that has moved keeps the unfished recruitment of the `base`.
fn with_r0_in_force<'g>(
    model: &RecordedModel<'g>,
    base: &StockRecruit<'g>,
    moved: StockRecruit<'g>,
) -> StockRecruit<'g> {
    if !model.stock.compatibility.steady_r0 || base.form.implied_r0().is_none() {
        return moved;
    }
    let unfished_recruits = base.unfished_recruits.tile(moved.unfished_recruits.len());
    let unfished_spawners = moved.unfished_spawners * unfished_recruits / moved.unfished_recruits;
    StockRecruit { unfished_recruits, unfished_spawners, ..moved }
}
