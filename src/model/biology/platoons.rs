//! Platoons: slow and fast growers, which share a growth curve and lie evenly about its mean length.

use autodiff::Array;

use crate::model::parameters::recorded::RecordedParameters;
use crate::model::{RecordedModel, Tensor};
use crate::stock::Dimension::Platoon;

/// Each platoon's share of the recruits.
pub fn shares<'g>(model: &RecordedModel<'g>) -> Tensor<'g> {
    let given = model.stock.biology.platoons.as_ref().map_or(&[1.0][..], |platoons| &platoons.shares);
    let total: f64 = given.iter().sum();
    Tensor::from_fn(model.graph, Platoon, given.len(), |platoon| given[platoon] / total)
}

/// How the standard deviation of length at age is divided (Methot and Wetzel 2013, appendix A).
#[derive(Clone, Copy)]
pub struct PlatoonSpread<'g> {
    /// The standard deviation within a platoon, as a share of the whole.
    pub within: Array<'g>,
    /// The distance between two neighbouring platoons' means, as a share of the whole standard deviation.
    pub between: Array<'g>,
    /// By platoon, the distance of its mean from the curve, as a share of the whole standard deviation.
    pub distances: Tensor<'g>,
}

impl<'g> PlatoonSpread<'g> {
    /// `None` if the stock has no platoons. With the ratio `r` of the standard deviations, for the platoon that lies
    /// `k` places from the middle one:
    ///
    /// `between = 1 / sqrt(1 + r^2)`, `within = r between` and `distance = k between`
    pub fn new(parameters: &RecordedParameters<'g>) -> Option<Self> {
        let platoons = parameters.stock.biology.platoons.as_ref()?;
        let ratio = parameters.natural(platoons.sd_ratio);
        let between = 1.0 / (1.0 + ratio.square()).sqrt();
        let count = platoons.shares.len();
        let places = Tensor::from_fn(ratio.graph(), Platoon, count, |platoon| platoon as f64 - (count / 2) as f64);
        Some(Self { within: ratio * between, between, distances: places * between })
    }
}
