//! The random numbers that a draw adds to projected recruitment.

use autodiff::{Array, Graph};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::stock::{FutureRecruits, Stock};

/// Names a draw, so that it meets the same recruitments in every stream and scenario.
#[derive(Clone, Copy, Debug)]
pub struct DrawKey {
    pub seed: u64,
    pub chain: usize,
    pub draw: usize,
}

impl DrawKey {
    fn generator(self) -> Xoshiro256PlusPlus {
        let run: u64 = Xoshiro256PlusPlus::seed_from_u64(self.seed).random();
        Xoshiro256PlusPlus::seed_from_u64(run ^ ((self.chain as u64) << 32 | self.draw as u64))
    }
}

/// The random numbers of a draw, for each year of spawning from the last of the history on.
///
/// Under [`FutureRecruits::Curve`] a year has two: 1 if there is any process error, and a standard normal. Under
/// [`FutureRecruits::Recent`] it has a weight for each of the recent years.
#[derive(Clone)]
pub struct RecruitmentNoise {
    pub source: FutureRecruits,
    years: usize,
}

impl RecruitmentNoise {
    /// `default_source` holds unless the stock's projection says where its recruits come from.
    pub fn new(stock: &Stock, default_source: FutureRecruits) -> Self {
        let source = stock.projection.recruitment.clone().unwrap_or(default_source);
        Self { source, years: stock.projection.years + 1 }
    }

    fn numbers_per_year(&self) -> usize {
        match &self.source {
            FutureRecruits::Model => 0,
            FutureRecruits::Curve => 2,
            FutureRecruits::Recent(years) => years.clone().count(),
        }
    }

    /// Each year's numbers, as the graph's next inputs.
    pub fn inputs_of<'g>(&self, graph: &'g Graph) -> Vec<Array<'g>> {
        let count = self.numbers_per_year();
        (0..self.years).map(|_| if count == 0 { graph.constant(&[]) } else { graph.input(count) }).collect()
    }

    /// With no key, as at the mode, each year gets its mean.
    pub fn fill(&self, numbers: &mut [f64], key: Option<DrawKey>) {
        let count = self.numbers_per_year();
        let is_from_curve = self.source == FutureRecruits::Curve;
        let Some(key) = key else {
            return numbers.fill(if is_from_curve { 0.0 } else { 1.0 / count as f64 });
        };
        let mut random = key.generator();
        for year in numbers.chunks_mut(count.max(1)) {
            if is_from_curve {
                year.copy_from_slice(&[1.0, priors::normal_quantile(random.random::<f64>().max(f64::EPSILON))]);
            } else {
                year.fill(0.0);
                year[random.random_range(0..count)] = 1.0;
            }
        }
    }
}
