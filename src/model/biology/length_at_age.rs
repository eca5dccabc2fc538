//! The distribution of length at each age: its spread, and the age-length key.

use autodiff::Array;

use super::growth_stages::GrowthClock;
use super::mean_lengths::MeanLengths;
use super::platoons::PlatoonSpread;
use crate::model::Tensor;
use crate::model::parameters::recorded::RecordedParameters;
use crate::stock::Dimension::{Age, GrowthPattern, Length, Settlement};
use crate::stock::{Growth, LengthSpread, SettlerGroup, SpreadForm, Stock};

/// Keeps the key finite for fish of length 0, whose CV gives them no spread.
const SD_GUARD: f64 = 1e-12;

/// The lengths of each group and age at the start of one subseason.
#[derive(Clone, Copy)]
pub struct LengthAtAge<'g> {
    /// Along the growth curve, for all platoons together.
    pub mean: Tensor<'g>,
    /// The CV or the standard deviation, as the [`SpreadForm`] has it.
    spread: Tensor<'g>,
    /// Of length or, if lengths are lognormal, of its logarithm, for all platoons together.
    pub sd: Tensor<'g>,
    platoons: Option<PlatoonSpread<'g>>,
    /// The mean length of each platoon.
    pub platoon_mean: Tensor<'g>,
    /// By group, length and age: the share of the fish of an age that lies in each length bin.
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
        let progress = Tensor::from_each(Settlement, stock.dimensions.settlements, |settlement| {
            progress(GrowthClock { stock, settings: growth, settlement }, settings.form, lengths, season, subseason)
        });
        let spread = young + (old - young) * progress;
        Self::new(stock, settings, lengths.by_subseason[season][subseason], spread, PlatoonSpread::new(parameters))
    }

    /// With other mean lengths, and the same CV or standard deviation at each age.
    pub fn with_mean(&self, stock: &Stock, settings: &LengthSpread, mean: Tensor<'g>) -> Self {
        let mut spread = self.spread;
        if stock.compatibility.spread_of_last_settlement {
            spread = Tensor::from_each(GrowthPattern, stock.dimensions.growth_patterns, |pattern| {
                let is_used =
                    |&settlement: &usize| stock.has_recruits(SettlerGroup { growth_pattern: pattern, settlement });
                let last = (0..stock.dimensions.settlements).rfind(is_used).unwrap_or(0);
                self.spread.at(GrowthPattern, pattern).at(Settlement, last)
            });
        }
        Self::new(stock, settings, mean, spread, self.platoons)
    }

    /// `sd = added + CV L`, or `added + spread` where the spread is itself a standard deviation. Lognormal lengths have
    /// the mean L, and so their logarithm has the mean `ln L - sd^2 / 2`.
    ///
    /// A platoon has the mean `L + distance sd` and the standard deviation `within sd`. With lognormal lengths, its mean
    /// is `L exp(distance sd - (between sd)^2 / 2)`.
    fn new(
        stock: &Stock,
        settings: &LengthSpread,
        mean: Tensor<'g>,
        spread: Tensor<'g>,
        platoons: Option<PlatoonSpread<'g>>,
    ) -> Self {
        let sd = match settings.form {
            SpreadForm::CvByLength | SpreadForm::CvByAge => spread * mean + settings.added_sd,
            SpreadForm::SdByLength | SpreadForm::SdByAge | SpreadForm::LogSdByAge => spread + settings.added_sd,
        };
        let is_lognormal = settings.form == SpreadForm::LogSdByAge;
        let platoon_sd = platoons.map_or(sd, |platoons| sd * platoons.within);
        let platoon_mean = match platoons {
            Some(platoons) if is_lognormal && !stock.compatibility.platoons_add_log_sd => {
                let sd_between = sd * platoons.between;
                mean * (platoons.distances * sd - 0.5 * sd_between * sd_between).exp()
            }
            Some(platoons) => mean + platoons.distances * sd,
            None => mean,
        };
        let inner_edges = &stock.dimensions.length_bins[1..];
        let key = if is_lognormal {
            let ln_edges: Vec<f64> = inner_edges.iter().map(|edge| edge.ln()).collect();
            key(stock, &ln_edges, platoon_mean.ln() - 0.5 * platoon_sd * platoon_sd, platoon_sd)
        } else {
            key(stock, inner_edges, platoon_mean, platoon_sd)
        };
        Self { mean, spread, sd, platoons, platoon_mean, key }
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
    let mean = lengths.by_subseason[season][subseason].at(Settlement, clock.settlement);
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
    let groups = mean.shape().joined(sd.shape()).without(Age);
    let of_group = |group: usize| {
        let precision = precision.of_group(groups, group).values();
        let factors = graph.concat(&[precision, precision * mean.of_group(groups, group).values()]);
        // One matrix product gives `edge / sd - mean / sd` for each edge and age.
        let below = normal_cdf(edges_and_minus_ones.matrix_product(factors, 2));
        let below = Tensor::new(below, stock.dimensions.shape(&[Age]).with(Length, edges));
        let mut bins = vec![below.range(Length, 0..1)];
        if edges > 1 {
            bins.push(below.range(Length, 1..edges) - below.range(Length, 0..edges - 1));
        }
        bins.push(1.0 - below.range(Length, edges - 1..edges));
        graph.concat(&bins.into_iter().map(Tensor::values).collect::<Vec<_>>())
    };
    // Each group's key is an array of its own, so that one which nothing reads is never worked out.
    let keys: Vec<Array> = (0..groups.count()).map(of_group).collect();
    Tensor::new(graph.concat(&keys), groups.joined(stock.dimensions.shape(&[Length, Age])))
}
