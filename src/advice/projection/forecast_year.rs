//! The conditions and the recruitment of each projected year.

use autodiff::Array;

use super::linked_years::RecruitmentDraw;
use super::projected_fishing::ProjectedFishing;
use super::projected_growth::ProjectedGrowth;
use super::recruitment_noise::RecruitmentNoise;
use crate::advice::recorded::recorded_fields;
use crate::advice::reference_points::relative_f::RelativeF;
use crate::model::{
    AnnualRecruitment, Conditions, FishingMortality, GrowthByYear, History, RecordedModel, State, Step, Transition,
    step,
};
use crate::stock::{CatchBasis, FutureRecruits, Year, Years};

/// A projected year, before its fishing is known.
#[derive(Clone)]
pub struct ForecastYear<'g> {
    pub year: Year,
    pub(super) conditions: Conditions<'g>,
    /// The sex change and movement of the pass that carries the catches out, if they are not those of the conditions.
    pub(super) last_pass: Option<Vec<Transition<'g>>>,
    /// The recruitment that a manager would assume.
    pub(super) expected: AnnualRecruitment<'g>,
    /// The recruitment with its deviation.
    pub(super) actual: AnnualRecruitment<'g>,
    /// Whether the two are the same, since the model leaves its deviations out of the projection.
    pub is_as_expected: bool,
    /// What makes them differ.
    pub(super) draw: RecruitmentDraw<'g>,
}

recorded_fields!(ForecastYear { conditions, last_pass, expected, actual, draw } copying { year, is_as_expected });

impl<'g> ForecastYear<'g> {
    /// The year as its catches are carried out.
    pub fn in_last_pass(&self) -> Self {
        let mut year = self.clone();
        if let Some(transitions) = year.last_pass.take() {
            year.conditions.transitions = transitions;
        }
        year
    }

    /// `fishing` is asked for each fishery and season.
    pub fn step(
        &self,
        model: &RecordedModel<'g>,
        state: State<'g>,
        basis: CatchBasis,
        fishing: impl Fn(usize, usize) -> FishingMortality<'g>,
    ) -> Step<'g> {
        let recruitment = if basis == CatchBasis::ExpectedRecruitment { &self.expected } else { &self.actual };
        step(model, state, self.conditions.clone(), fishing, |spawners| recruitment.recruits(model.stock, spawners))
    }

    /// The year under a total F that the fleets share.
    pub fn step_at(
        &self,
        model: &RecordedModel<'g>,
        state: State<'g>,
        basis: CatchBasis,
        relative_f: &RelativeF<'g>,
        total_f: Array<'g>,
    ) -> Step<'g> {
        self.step(model, state, basis, |fishery, season| relative_f.fishing(total_f, fishery, season))
    }
}

/// All projected years, and the state from which they start.
pub struct Forecast<'g> {
    pub years: Vec<ForecastYear<'g>>,
    pub start: State<'g>,
}

impl<'g> Forecast<'g> {
    /// Makes the noise the graph's next inputs. If the recruits of the history's last spawning are yet to enter, and
    /// have no estimated deviation, they are drawn too.
    pub fn new(
        model: &RecordedModel<'g>,
        history: &History<'g>,
        noise: &RecruitmentNoise,
        end_of_history: State<'g>,
        fishing: &ProjectedFishing<'g>,
    ) -> Self {
        let stock = model.stock;
        let last_year = stock.calendar.last_year;
        let numbers_by_year = noise.inputs_of(model.graph);
        let mut growth = ProjectedGrowth::new(model, history, end_of_history);
        let mut forecast = Self { years: Vec::new(), start: end_of_history };
        let mut deviation = history.deviation_from_curve(model, last_year - 1);
        for (year, numbers) in (last_year..=stock.last_projected_year()).zip(numbers_by_year) {
            let previous_deviation = deviation;
            let mut expected = history.recruits.relation(&history.years, year);
            let mut factor = history.recruits.departure(year);
            let mut actual = expected.deviating(factor);
            let mut is_from_curve = true;
            deviation = history.deviation_from_curve(model, year);
            let is_unknown =
                !stock.has_estimated_deviation(year) && (year > last_year || stock.calendar.longest_delay() > 0);
            let is_as_expected = stock.compatibility.idle_deviations && noise.source == FutureRecruits::Model;
            match &noise.source {
                FutureRecruits::Curve if is_unknown => {
                    let error = ProcessError::new(model, previous_deviation, numbers);
                    deviation = error.deviation;
                    factor = history.recruits.random_departure(year, error.factor);
                    actual = expected.deviating(factor);
                }
                FutureRecruits::Recent(years) if year > last_year || is_unknown => {
                    let recent = recruits_of(model, history, years);
                    let off_curve =
                        |apart| AnnualRecruitment { on_curve: model.graph.scalar(0.0), apart, ..expected.clone() };
                    is_from_curve = false;
                    actual = off_curve(recent.dot(numbers));
                    expected = off_curve(recent.sum() / recent.len() as f64);
                }
                _ if year == last_year => continue,
                _ if is_as_expected => actual = expected.clone(),
                _ => {}
            }
            if year == last_year {
                let last = history.year(last_year);
                let factor = actual.recruits(stock, last.spawning_biomass) / last.spawned;
                forecast.start = forecast.start.with_recruits_times(factor);
            } else {
                let conditions = conditions(model, year, &growth.years);
                let habits = &stock.compatibility;
                let has_own_last_pass = habits.stale_movement_years.is_some() && habits.secant_passes > 1;
                let last_pass = has_own_last_pass.then(|| transitions(model, year, true));
                let draw = RecruitmentDraw { deviation, factor: is_from_curve.then_some(factor) };
                let projected = ForecastYear { year, conditions, last_pass, expected, actual, is_as_expected, draw };
                growth = growth.after(model, &projected, fishing);
                forecast.years.push(projected);
            }
        }
        forecast
    }
}

/// The recruits of some years of spawning.
fn recruits_of<'g>(model: &RecordedModel<'g>, history: &History<'g>, years: &Years) -> Array<'g> {
    let recruits: Vec<_> = years.clone().map(|year| history.year(year).spawned).collect();
    model.graph.concat(&recruits)
}

/// One year's random departure from the stock-recruit curve.
struct ProcessError<'g> {
    /// On the log scale.
    deviation: Array<'g>,
    /// What multiplies mean recruitment.
    factor: Array<'g>,
}

impl<'g> ProcessError<'g> {
    /// `d(y) = rho d(y - 1) + sqrt(1 - rho^2) sigma z`, for a standard normal `z`. The factor is
    /// `exp(d(y) - sigma^2 / 2)`, whose mean is 1, or `exp(d(y))` if the model has no bias adjustment.
    fn new(model: &RecordedModel<'g>, previous_deviation: Array<'g>, numbers: Array<'g>) -> Self {
        let recruitment = &model.stock.recruitment;
        let is_random = numbers.at(0);
        let standard_normal = numbers.at(1);
        let sigma = model.values.natural(recruitment.sigma_r);
        let autocorrelation = recruitment.autocorrelation.map(|id| model.values.natural(id));
        let innovation = sigma * standard_normal;
        let deviation = match autocorrelation {
            Some(rho) => rho * previous_deviation + (1.0 - rho.square()).sqrt() * innovation,
            None => innovation,
        };
        let bias = f64::from(!recruitment.bias_adjustment.sampling.is_zero()) * 0.5 * sigma.square();
        Self { deviation, factor: (deviation - bias * is_random).exp() }
    }
}

/// The year's biology and fleets, with selectivity and natural mortality averaged if the projection asks for that.
pub(super) fn conditions<'g>(model: &RecordedModel<'g>, year: Year, growth: &GrowthByYear<'g>) -> Conditions<'g> {
    let settings = &model.stock.projection;
    let selectivity_years = settings.selectivity_years.clone().unwrap_or(year..=year);
    let mut conditions = model.mean_conditions(&(year..=year), &selectivity_years, growth);
    if let Some(years) = &settings.mortality_years {
        let averaged = model.mean_conditions(years, &selectivity_years, growth);
        conditions.natural_mortality = averaged.natural_mortality;
        conditions.emigration = averaged.emigration;
    }
    conditions.transitions = transitions(model, year, model.stock.compatibility.secant_passes < 2);
    let conditions = model.with_mean_shares(conditions, settings.distribution_years.as_ref());
    model.with_predicted_weights(conditions, year)
}

/// The year's sex change and movement, with movement averaged if the projection asks for that. Which pass through the year
/// they are for matters only where movement is stale.
pub(super) fn transitions<'g>(model: &RecordedModel<'g>, year: Year, is_last_pass: bool) -> Vec<Transition<'g>> {
    let stock = model.stock;
    let years_for = |year: Year| stock.projection.movement_years.clone().unwrap_or(year..=year);
    let movement_years = match &stock.compatibility.stale_movement_years {
        None => years_for(year),
        Some(_) if is_last_pass && year > stock.calendar.last_year + 1 => years_for(year - 1),
        Some(stale) => stale.clone(),
    };
    model.transitions(&(year..=year), &movement_years)
}
