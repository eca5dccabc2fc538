//! A coordinate whose upper tail is drawn in.
//!
//! Data bound R0 from below, but often not from above: in a stock that lies low on its curve, any larger R0 fits as
//! well. The posterior is then a narrow peak beside a long plateau, which a sampler tuned to the peak crosses too
//! slowly.

use autodiff::Array;

use crate::model::parameters::transforms::Transformed;

/// The share of the slope at the centre that grows exponentially.
const GROWING_SHARE: f64 = 0.25;

/// Leaves values near and below `centre` nearly as they are, and moves those many `scale`s above it further out.
#[derive(Clone, Copy, Debug)]
pub struct R0Tail {
    pub centre: f64,
    pub scale: f64,
}

impl R0Tail {
    /// With `z = (u - centre) / scale` for the coordinate `u`, and the growing share `g`:
    ///
    /// `value = u + scale g (exp(z) - 1 - z)`, whose slope is `1 + g (exp(z) - 1)`
    pub fn expand(self, coordinate: Array<'_>) -> Transformed<'_> {
        let distance = (coordinate - self.centre) / self.scale;
        let growth = GROWING_SHARE * (distance.exp() - 1.0);
        Transformed {
            values: coordinate + self.scale * (growth - GROWING_SHARE * distance),
            ln_weight: (1.0 + growth).ln(),
        }
    }
}
