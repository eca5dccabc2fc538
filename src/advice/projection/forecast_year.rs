//! The conditions and the recruitment of each projected year, with the random numbers that a draw adds to them.

use autodiff::Array;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::model::{AnnualRecruitment, Conditions, FishingMortality, History, RecordedModel, State, YearResult, step};
use crate::stock::{CatchBasis, FutureRecruits, Stock, Year};

/// Names a draw, so that it meets the same recruitments in every stream and scenario.
#[derive(Clone, Copy, Debug)]
pub struct DrawKey {
    pub seed: u64,
    pub chain: usize,
    pub draw: usize,
}

#[derive(Clone)]
pub struct ForecastYear<'g> {
    pub year: Year,
    conditions: Conditions<'g>,
    expected: AnnualRecruitment<'g>,
    actual: AnnualRecruitment<'g>,
}

impl<'g> ForecastYear<'g> {
    pub fn step(
        &self,
        model: &RecordedModel<'g>,
        state: State<'g>,
        basis: CatchBasis,
        removal: impl Fn(usize, usize) -> FishingMortality<'g>,
    ) -> (YearResult<'g>, State<'g>) {
        let relation = if basis == CatchBasis::ExpectedRecruitment { &self.expected } else { &self.actual };
        let passed =
            step(model, state, self.conditions.clone(), removal, |spawners| relation.recruits(model.stock, spawners));
        (passed.result, passed.next)
    }

    /// The same with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> ForecastYear<'h> {
        ForecastYear {
            year: self.year,
            conditions: self.conditions.map(replace),
            expected: self.expected.map(replace),
            actual: self.actual.map(replace),
        }
    }
}

/// The random numbers of a draw, for each year of spawning from the last of the history on.
#[derive(Clone)]
pub struct RecruitmentNoise {
    kind: FutureRecruits,
    years: usize,
}

impl RecruitmentNoise {
    pub fn new(stock: &Stock, kind: FutureRecruits) -> Self {
        Self { kind, years: stock.projection.years + 1 }
    }

    /// For each year: whether there is any process error and a standard normal, or a weight for each recent year.
    fn width(&self) -> usize {
        match &self.kind {
            FutureRecruits::Model => 0,
            FutureRecruits::Curve => 2,
            FutureRecruits::Recent(years) => years.clone().count(),
        }
    }

    /// With no key, as at the mode, each year gets its mean.
    pub fn fill(&self, numbers: &mut [f64], key: Option<DrawKey>) {
        let (width, by_curve) = (self.width(), self.kind == FutureRecruits::Curve);
        let Some(DrawKey { seed, chain, draw }) = key else {
            return numbers.fill(if by_curve { 0.0 } else { 1.0 / width as f64 });
        };
        let run: u64 = Xoshiro256PlusPlus::seed_from_u64(seed).random();
        let mut random = Xoshiro256PlusPlus::seed_from_u64(run ^ ((chain as u64) << 32 | draw as u64));
        for year in numbers.chunks_mut(width.max(1)) {
            if by_curve {
                year.copy_from_slice(&[1.0, priors::normal_quantile(random.random::<f64>().max(f64::EPSILON))]);
            } else {
                year.fill(0.0);
                year[random.random_range(0..width)] = 1.0;
            }
        }
    }

    /// Makes them the graph's next input. Returns each projected year, and `end` with any recruits that are yet to
    /// enter drawn too.
    pub fn record<'g>(
        &self,
        model: &RecordedModel<'g>,
        history: &History<'g>,
        mut end: State<'g>,
    ) -> (Vec<ForecastYear<'g>>, State<'g>) {
        let (stock, recruits, graph) = (model.stock, &history.recruits, model.graph);
        let numbers = if self.width() == 0 { graph.constant(&[]) } else { graph.input(self.years * self.width()) };
        let (last, mut futures) = (stock.calendar.last_year, Vec::new());
        let mut deviation = history.deviation_from_curve(model, last - 1);
        for (place, year) in (last..=stock.last_projected_year()).enumerate() {
            let own = numbers.slice(place * self.width()..(place + 1) * self.width());
            let (mut expected, before) = (recruits.relation(&history.years, year), deviation);
            let mut actual = expected.times(recruits.departure(year));
            deviation = history.deviation_from_curve(model, year);
            let unknown = !stock.has_estimated_deviation(year) && (year > last || stock.calendar.settles_next_year());
            match &self.kind {
                FutureRecruits::Curve if unknown => {
                    let factor;
                    (deviation, factor) = process_error(model, before, own);
                    actual = expected.times(factor);
                }
                FutureRecruits::Recent(years) if year > last || unknown => {
                    let recent =
                        graph.concat(&years.clone().map(|year| history.year(year).spawned).collect::<Vec<_>>());
                    let apart = |apart| AnnualRecruitment { on_curve: graph.scalar(0.0), apart, ..expected.clone() };
                    (actual, expected) = (apart(recent.dot(own)), apart(recent.sum() / recent.len() as f64));
                }
                _ if year == last => continue,
                _ => {}
            }
            if year == last {
                end = end.with_recruits_times(
                    actual.recruits(stock, history.year(last).spawning_biomass) / history.year(last).spawned,
                );
            } else {
                futures.push(ForecastYear { year, conditions: conditions(model, year), expected, actual });
            }
        }
        (futures, end)
    }
}

/// A deviation that follows the one `before`, and the factor on mean recruitment that it gives.
fn process_error<'g>(model: &RecordedModel<'g>, before: Array<'g>, numbers: Array<'g>) -> (Array<'g>, Array<'g>) {
    let (recruitment, values) = (&model.stock.recruitment, &model.values);
    let (sigma, correlation) =
        (values.natural(recruitment.sigma_r), recruitment.autocorrelation.map(|id| values.natural(id)));
    let fresh = sigma * numbers.at(1);
    let deviation =
        correlation.map_or(fresh, |correlation| correlation * before + (1.0 - correlation.square()).sqrt() * fresh);
    let bias = f64::from(!recruitment.bias_adjustment.sampling.is_zero()) * 0.5 * sigma.square();
    (deviation, (deviation - bias * numbers.at(0)).exp())
}

fn conditions<'g>(model: &RecordedModel<'g>, year: Year) -> Conditions<'g> {
    let settings = &model.stock.projection;
    let selectivity_years = settings.selectivity_years.clone().unwrap_or(year..=year);
    let mut conditions = model.mean_conditions(&(year..=year), &selectivity_years);
    if let Some(years) = &settings.mortality_years {
        let averaged = model.mean_conditions(years, &selectivity_years);
        conditions.natural_mortality = averaged.natural_mortality;
        conditions.emigration = averaged.emigration;
    }
    model.with_predicted_weights(conditions, year)
}
