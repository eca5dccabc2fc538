//! The growth curve of one year.

use std::ops::Range;

use autodiff::Array;

use crate::model::Tensor;
use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::Dimension::{Age, GrowthPattern, Sex};
use crate::stock::{Basis, Growth, GrowthForm, MultiplierReach, Sexed, Year};

/// The growth curve of each growth pattern and sex, with the parameters of one year. Ages on it count from settlement.
#[derive(Clone, Copy)]
pub struct GrowthCurve<'g> {
    /// L1, the length at the young age.
    pub young_length: Tensor<'g>,
    /// L2, the length at the old age.
    pub old_length: Tensor<'g>,
    /// Linf.
    pub asymptotic_length: Tensor<'g>,
    /// K, per year. It is by age only if it differs between ages.
    rate: Tensor<'g>,
    /// What multiplies K over the whole year: the mean of the seasons' multipliers.
    pub yearly_multiplier: Array<'g>,
    /// Richards's b, if the curve is his.
    shape: Option<Tensor<'g>>,
    /// The steepness with which growth ceases, under the growth cessation model.
    pub cessation: Option<Cessation<'g>>,
    /// The same within a season, where no multiplier acts on the rate.
    pub cessation_within_season: Option<Cessation<'g>>,
}

impl<'g> GrowthCurve<'g> {
    /// Where the curve is given by its lengths L1 and L2 at the ages A1 and A2 (Schnute 1981), with the K of the plus
    /// age, and with `b = 1` for von Bertalanffy's curve:
    ///
    /// `Linf^b = L1^b + (L2^b - L1^b) / (1 - exp(-K (A2 - A1)))`
    pub fn new(settings: &Growth, parameters: &RecordedParameters<'g>, year: Year) -> Self {
        let stock = parameters.stock;
        let by_sex = |part: &Sexed| parameters.by_sex(part, year, None);
        let young_length = by_sex(&settings.young_length);
        let old_length = by_sex(&settings.old_length);
        let rate = by_sex(&settings.rate);
        let mut curve = Self {
            young_length,
            old_length,
            asymptotic_length: old_length,
            rate,
            yearly_multiplier: yearly_multiplier(
                settings,
                parameters,
                rate.graph().scalar(stock.calendar.year_length()),
            ),
            shape: None,
            cessation: None,
            cessation_within_season: None,
        };
        match &settings.form {
            GrowthForm::VonBertalanffy => {}
            GrowthForm::Richards { shape } => curve.shape = Some(by_sex(shape)),
            GrowthForm::Cessation { cessation } => {
                let is_multiplied = stock.compatibility.cessation_takes_mean_multiplier;
                let with_rate = |rate: Tensor<'g>| Cessation::new(rate, by_sex(cessation), old_length - young_length);
                curve.cessation = Some(with_rate(if is_multiplied { rate * curve.yearly_multiplier } else { rate }));
                curve.cessation_within_season = Some(with_rate(rate));
            }
            GrowthForm::RateByAge { reach, multipliers } => {
                curve.rate = rate_by_age(settings, parameters, year, *reach, multipliers);
            }
        }
        if let Some(old_age) = settings.old_age {
            let young = curve.raised(young_length);
            let remaining = (curve.yearly_rate_at(stock.dimensions.plus_age) * (settings.young_age - old_age)).exp();
            curve.asymptotic_length = curve.lowered(young + (curve.raised(old_length) - young) / (1.0 - remaining));
        }
        curve
    }

    /// `L^b`, which follows von Bertalanffy's curve.
    pub fn raised(&self, length: Tensor<'g>) -> Tensor<'g> {
        self.shape.map_or(length, |shape| length.powf(shape))
    }

    /// The length whose [`raised`](Self::raised) value is given.
    pub fn lowered(&self, raised: Tensor<'g>) -> Tensor<'g> {
        self.shape.map_or(raised, |shape| raised.powf(1.0 / shape))
    }

    pub fn is_richards(&self) -> bool {
        self.shape.is_some()
    }

    /// K at some ages, before any seasonal effect.
    pub fn rate_at(&self, ages: Range<usize>) -> Tensor<'g> {
        if self.rate.shape().size(Age) > 1 { self.rate.range(Age, ages) } else { self.rate }
    }

    /// K at one age, over a whole year.
    pub fn yearly_rate_at(&self, age: usize) -> Tensor<'g> {
        self.rate_at(age..age + 1).select(Age, 0) * self.yearly_multiplier
    }
}

/// `sum over seasons of t exp(e)`, for seasons of length t with the effects e, or `otherwise` if there are none.
fn yearly_multiplier<'g>(settings: &Growth, parameters: &RecordedParameters<'g>, otherwise: Array<'g>) -> Array<'g> {
    let calendar = &parameters.stock.calendar;
    let effects = settings.seasonal_rate.iter().enumerate();
    let terms = effects.map(|(season, &effect)| parameters.natural(effect).exp() * calendar.duration(season));
    terms.reduce(|total, term| total + term).unwrap_or(otherwise)
}

/// `K(a) = K times each multiplier that reaches age a`. Where K is relative to that of some females, it is relative
/// to theirs at age 0.
fn rate_by_age<'g>(
    settings: &Growth,
    parameters: &RecordedParameters<'g>,
    year: Year,
    reach: MultiplierReach,
    multipliers: &[(usize, Sexed)],
) -> Tensor<'g> {
    let dimensions = &parameters.stock.dimensions;
    let rate = parameters.by_sex(&settings.rate, year, None);
    let graph = rate.graph();
    let mut product = Tensor::filled(graph, dimensions.shape(&[Sex, Age]), 1.0);
    for (own_age, multiplier) in multipliers {
        let is_reached = Tensor::from_fn(graph, Age, dimensions.ages(), |age| f64::from(reach.includes(*own_age, age)));
        product = product * (1.0 + (parameters.by_sex(multiplier, year, None) - 1.0) * is_reached);
    }
    let females_at_age_0 = |pattern: usize| product.at(GrowthPattern, pattern).select(Sex, 0).select(Age, 0);
    let of_pattern = |pattern: usize| {
        let own = product.at(GrowthPattern, pattern);
        let rates = parameters.in_pattern(&settings.rate, pattern);
        let bases = [rates.female.basis, rates.male.as_ref().and_then(|male| male.basis)];
        if bases == [None, None] {
            return own;
        }
        let one = Tensor::from(graph.scalar(1.0));
        let female = if rates.female.basis.is_some() { females_at_age_0(0) } else { one };
        let male = match rates.male.as_ref().map(|male| male.basis) {
            None => female,
            Some(Some(Basis::Female)) => female * females_at_age_0(pattern),
            Some(Some(Basis::FirstPattern)) => females_at_age_0(0),
            Some(Some(Basis::Younger) | None) => one,
        };
        own * Tensor::concat(Sex, &[female, male][..dimensions.sexes])
    };
    rate * Tensor::from_each(GrowthPattern, product.shape().joined(rate.shape()).size(GrowthPattern), of_pattern)
}

/// The growth cessation model (Maunder and others 2018). The growth rate falls with age x along a logistic curve:
///
/// `dL/dx = r / (1 + exp(k (x - x50)))`
#[derive(Clone, Copy)]
pub struct Cessation<'g> {
    /// r.
    fastest_growth: Tensor<'g>,
    /// k.
    steepness: Tensor<'g>,
    /// x50, the age at which the growth rate has halved.
    inflection: Tensor<'g>,
}

impl<'g> Cessation<'g> {
    /// A lifetime's growth is `Linf - L1` if `x50 = ln(exp(k (Linf - L1) / r) - 1) / k`.
    fn new(fastest_growth: Tensor<'g>, steepness: Tensor<'g>, lifetime_growth: Tensor<'g>) -> Self {
        let exponent = steepness * lifetime_growth / fastest_growth;
        let inflection = (exponent + (1.0 - (-exponent).exp()).ln()) / steepness;
        Self { fastest_growth, steepness, inflection }
    }

    /// The growth from one age to another. With `s(x) = ln(1 + exp(k (x - x50)))`:
    ///
    /// `r (to - from - (s(to) - s(from)) / k)`
    pub fn growth_between(&self, from: Tensor<'g>, to: Tensor<'g>) -> Tensor<'g> {
        let slowing = |age: Tensor<'g>| (self.steepness * (age - self.inflection)).map(Array::softplus);
        self.fastest_growth * (to - from - (slowing(to) - slowing(from)) / self.steepness)
    }
}
