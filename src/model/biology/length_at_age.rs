//! The distribution of length at each age: its spread, and the age-length key.

use autodiff::Array;

use super::growth_stages::GrowthClock;
use super::mean_lengths::MeanLengths;
use crate::model::Tensor;
use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::Dimension::{Age, Length, Sex};
use crate::stock::{Growth, LengthSpread, SpreadForm, Stock};

/// Keeps the key finite for fish of length 0, whose CV gives them no spread.
const SD_GUARD: f64 = 1e-12;

/// The lengths of each sex and age at the start of one subseason.
#[derive(Clone, Copy)]
pub struct LengthAtAge<'g> {
    pub mean: Tensor<'g>,
    /// The CV or the standard deviation, as the [`SpreadForm`] has it.
    spread: Tensor<'g>,
    /// Of length or, if lengths are lognormal, of its logarithm.
    pub sd: Tensor<'g>,
    /// By sex, length and age: the share of the fish of an age that lies in each length bin.
    pub key: Tensor<'g>,
}

impl<'g> LengthAtAge<'g> {
    /// In the first year, whose mean lengths decide the spread at each age for all years.
    pub fn in_first_year(
        growth: &Growth,
        settings: &LengthSpread,
        parameters: &RecordedParameters<'g>,
        lengths: &MeanLengths<'g>,
        season: usize,
        subseason: usize,
    ) -> Self {
        let stock = parameters.stock;
        let young = parameters.by_sex(&settings.young, stock.calendar.first_year, None);
        let old = parameters.by_sex(&settings.old, stock.calendar.first_year, Some(young));
        let progress = progress(GrowthClock { stock, settings: growth }, settings.form, lengths, season, subseason);
        Self::new(stock, settings, lengths.by_subseason[season][subseason], young + (old - young) * progress)
    }

    /// With other mean lengths, and the same CV or standard deviation at each age.
    pub fn with_mean(&self, stock: &Stock, settings: &LengthSpread, mean: Tensor<'g>) -> Self {
        Self::new(stock, settings, mean, self.spread)
    }

    /// `sd = added + CV L`, or `added + spread` where the spread is itself a standard deviation. Lognormal lengths have
    /// the mean L, and so their logarithm has the mean `ln L - sd^2 / 2`.
    fn new(stock: &Stock, settings: &LengthSpread, mean: Tensor<'g>, spread: Tensor<'g>) -> Self {
        let sd = match settings.form {
            SpreadForm::CvByLength | SpreadForm::CvByAge => spread * mean + settings.added_sd,
            SpreadForm::SdByLength | SpreadForm::SdByAge | SpreadForm::LogSdByAge => spread + settings.added_sd,
        };
        let inner_edges = &stock.dimensions.length_bins[1..];
        let key = if settings.form == SpreadForm::LogSdByAge {
            let ln_edges: Vec<f64> = inner_edges.iter().map(|edge| edge.ln()).collect();
            key(stock, &ln_edges, mean.ln() - 0.5 * sd * sd, sd)
        } else {
            key(stock, inner_edges, mean, sd)
        };
        Self { mean, spread, sd, key }
    }
}

/// How far each age has come from the young spread to the old. It is 0 below the young age A1, and 1 from the old age
/// A2, or from the plus age if that is less. Between them it is `(L - L1) / (L2 - L1)` or `(x - A1) / (A2 - A1)`.
fn progress<'g>(
    clock: GrowthClock<'_>,
    form: SpreadForm,
    lengths: &MeanLengths<'g>,
    season: usize,
    subseason: usize,
) -> Tensor<'g> {
    let dimensions = &clock.stock.dimensions;
    let mean = lengths.by_subseason[season][subseason];
    let by_age = |value: &dyn Fn(usize) -> f64| Tensor::from_fn(mean.graph(), Age, dimensions.ages(), value);
    let young_age = clock.settings.young_age;
    let old_age = clock.settings.old_age.unwrap_or(f64::INFINITY).min(dimensions.plus_age as f64);
    let between = clock.ages_below(young_age, season, subseason)..clock.ages_below(old_age, season, subseason);
    let is_old = by_age(&|age| f64::from(age >= between.end.max(between.start)));
    let along_line = match form {
        SpreadForm::CvByLength | SpreadForm::SdByLength => {
            (mean - lengths.curve.young_length) / (lengths.curve.old_length - lengths.curve.young_length)
        }
        SpreadForm::CvByAge | SpreadForm::SdByAge | SpreadForm::LogSdByAge => {
            let elapsed = clock.elapsed(season, subseason);
            by_age(&|age| (clock.since_settlement(age, season, elapsed) - young_age) / (old_age - young_age))
        }
    };
    is_old + along_line * by_age(&|age| f64::from(between.contains(&age)))
}

/// The share of a normal distribution that lies in each bin. The first bin holds all shorter fish too, and the last all
/// longer ones (Methot and Wetzel 2013, appendix A):
///
/// `key(l, a) = Phi((edge(l + 1) - mean(a)) / sd(a)) - Phi((edge(l) - mean(a)) / sd(a))`
fn key<'g>(stock: &Stock, inner_edges: &[f64], mean: Tensor<'g>, sd: Tensor<'g>) -> Tensor<'g> {
    let graph = mean.graph();
    let edges = inner_edges.len();
    let precision = 1.0 / (sd + SD_GUARD);
    let edges_and_minus_ones = graph.constant(&inner_edges.iter().flat_map(|&edge| [edge, -1.0]).collect::<Vec<_>>());
    let normal_cdf: fn(Array<'g>) -> Array<'g> =
        if stock.compatibility.approximate_normal { Array::normal_cdf_abramowitz_stegun } else { Array::normal_cdf };
    let of_sex = |sex: usize| {
        let precision = precision.select(Sex, sex).values();
        let factors = graph.concat(&[precision, precision * mean.select(Sex, sex).values()]);
        // One matrix product gives `edge / sd - mean / sd` for each edge and age.
        let below = normal_cdf(edges_and_minus_ones.matrix_product(factors, 2));
        let below = Tensor::new(below, stock.dimensions.shape(&[Age]).with(Length, edges));
        let mut bins = vec![below.range(Length, 0..1)];
        if edges > 1 {
            bins.push(below.range(Length, 1..edges) - below.range(Length, 0..edges - 1));
        }
        bins.push(1.0 - below.range(Length, edges - 1..edges));
        bins.into_iter().map(Tensor::values)
    };
    let bins: Vec<Array> = (0..stock.dimensions.sexes).flat_map(of_sex).collect();
    Tensor::new(graph.concat(&bins), stock.dimensions.shape(&[Sex, Length, Age]))
}
