//! What a stock-recruit curve declares, and a curve with values for its parameters.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use autodiff::Array;

use super::CURVES;
use crate::stock::Allowed;

/// Steepness is the share of unfished recruitment at this share of unfished spawning biomass.
const STEEPNESS_DEPLETION: f64 = 0.2;

/// One of the [`CURVES`].
pub type CurveForm = &'static dyn StockRecruitCurve;

/// Gives `R0` from a curve's parameters and from `phi0`.
pub type ImpliedR0 = for<'g> fn(&[Array<'g>], Array<'g>) -> Array<'g>;

/// Gives the curve that is `k` times as high as another at every spawning biomass.
pub type Lift = for<'g> fn(&StockRecruit<'g>, Array<'g>) -> StockRecruit<'g>;

/// Gives the recruits that are left of those that a deviation would give, from spawning biomass and those recruits.
pub type Ceiling = for<'g> fn(Array<'g>, Array<'g>) -> Array<'g>;

/// Everything that Baranov knows about one form of curve. Any array may hold a value for each of several years.
pub trait StockRecruitCurve: Debug + Sync + RefUnwindSafe {
    /// The value of `recruitment.curve` in a model file.
    fn word(&self) -> &'static str;

    /// Completes the report's sentence "Recruitment ...".
    fn description(&self) -> &'static str;

    /// The curve's parameters, apart from `ln_r0`.
    fn parameters(&self) -> &'static [CurveParameter];

    /// The recruits that a spawning biomass produces.
    fn recruits<'g>(&self, curve: &StockRecruit<'g>, spawners: Array<'g>) -> Array<'g>;

    /// The `R` that solves `R = recruits(phi R)`. It is negative if the stock cannot persist at that `phi`.
    fn equilibrium_recruits<'g>(&self, curve: &StockRecruit<'g>, spawners_per_recruit: Array<'g>) -> Array<'g>;

    /// Turns the values of the [`parameters`](Self::parameters) into the [`shape`](StockRecruit::shape) that the
    /// equations use. Most curves use the parameters as they are.
    fn shape<'g>(&self, parameters: Vec<Array<'g>>, _unfished_per_recruit: Array<'g>) -> Vec<Array<'g>> {
        parameters
    }

    /// For a curve whose own parameters set unfished recruitment. Such a curve has no `ln_r0`.
    fn implied_r0(&self) -> Option<ImpliedR0> {
        None
    }

    /// For a curve that keeps its form when it is multiplied by a constant. `recruitment.median_curve` needs this.
    fn lift(&self) -> Option<Lift> {
        None
    }

    /// For a curve that limits what a deviation can do.
    fn ceiling(&self) -> Option<Ceiling> {
        None
    }

    /// The steepness that is reported for a curve with no such parameter: `h = R(0.2 S0) / R0` (Mace and Doonan 1988).
    fn steepness<'g>(&self, curve: &StockRecruit<'g>) -> Array<'g> {
        self.recruits(curve, STEEPNESS_DEPLETION * curve.unfished_spawners) / curve.unfished_recruits
    }

    /// The model file's key for each of the [`parameters`](Self::parameters).
    fn keys(&self) -> Vec<&'static str> {
        self.parameters().iter().map(|parameter| parameter.key).collect()
    }
}

/// `x^(1 / power)`, with the sign of `x`. An equilibrium thus falls below 0 where the stock is lost.
pub(super) fn signed_root<'g>(raised: Array<'g>, power: Array<'g>) -> Array<'g> {
    raised * raised.abs().powf(1.0 / power - 1.0)
}

/// `x` down to the margin `m`, and `m / (2 - x / m)` below it, as ADMB's `posfun` has it.
pub fn kept_above_zero(value: Array<'_>, margin: f64) -> Array<'_> {
    let below = value.min(value.graph().scalar(margin));
    (value - margin).select(value, margin / (2.0 - below / margin))
}

impl PartialEq for dyn StockRecruitCurve {
    fn eq(&self, other: &Self) -> bool {
        self.word() == other.word()
    }
}

/// A parameter of a curve. Like any other, it may be fixed, estimated, given a prior or varied in time.
#[derive(Clone, Copy, Debug)]
pub struct CurveParameter {
    /// At the top level of a model file, and in the results.
    pub key: &'static str,
    /// The comment above the parameter in a model file that Baranov writes.
    pub meaning: &'static str,
    /// The limits of its value, and of its bounds if it is estimated.
    pub allowed: Allowed,
    /// Whether it sets the size of the stock, as `ln_r0` does. The production model leaves such a parameter estimated.
    pub sets_stock_size: bool,
    /// A value at which recruits only ever replace their parents. It may be a bound, but not a fixed value.
    pub without_surplus: Option<f64>,
}

impl CurveParameter {
    /// Shared by every curve that is stated in terms of steepness.
    pub const STEEPNESS: Self = Self::new(
        "steepness",
        Allowed::Between(STEEPNESS_DEPLETION, 1.0),
        "Steepness: the share of unfished recruitment that a Beverton-Holt gives at 20% of unfished spawning biomass.",
    )
    .without_surplus_at(STEEPNESS_DEPLETION);

    /// A parameter that bears on the curve's shape alone.
    pub const fn new(key: &'static str, allowed: Allowed, meaning: &'static str) -> Self {
        Self { key, meaning, allowed, sets_stock_size: false, without_surplus: None }
    }

    pub const fn without_surplus_at(self, value: f64) -> Self {
        Self { without_surplus: Some(value), ..self }
    }
}

/// The parameters of all the curves, with each key once.
pub fn curve_parameters() -> Vec<CurveParameter> {
    let mut distinct: Vec<CurveParameter> = Vec::new();
    for parameter in CURVES.iter().flat_map(|form| form.parameters()) {
        if distinct.iter().all(|known| known.key != parameter.key) {
            distinct.push(*parameter);
        }
    }
    distinct
}

/// A curve through the unfished point `(S0, R0)`. Its arrays may hold a value for each of several years.
#[derive(Clone)]
pub struct StockRecruit<'g> {
    pub form: CurveForm,
    pub unfished_recruits: Array<'g>,
    pub unfished_spawners: Array<'g>,
    /// From [`StockRecruitCurve::shape`].
    pub shape: Vec<Array<'g>>,
}

impl<'g> StockRecruit<'g> {
    pub fn recruits(&self, spawners: Array<'g>) -> Array<'g> {
        self.form.recruits(self, spawners)
    }

    /// The recruits that replace themselves at a spawning biomass per recruit. Negative if the stock cannot persist.
    pub fn equilibrium_recruits(&self, spawners_per_recruit: Array<'g>) -> Array<'g> {
        self.form.equilibrium_recruits(self, spawners_per_recruit)
    }

    /// The steepness that the results report, if that is not a parameter.
    pub fn steepness(&self) -> Array<'g> {
        self.form.steepness(self)
    }

    /// The spawning biomass per recruit at which the stock settles at `spawners`: `phi = S / R(S)`.
    pub fn spawners_per_recruit(&self, spawners: Array<'g>) -> Array<'g> {
        spawners / self.recruits(spawners)
    }

    /// `S / S0`
    pub(super) fn depletion(&self, spawners: Array<'g>) -> Array<'g> {
        spawners / self.unfished_spawners
    }

    /// The spawning potential ratio, `SPR = phi / phi0`.
    pub(super) fn spr(&self, spawners_per_recruit: Array<'g>) -> Array<'g> {
        spawners_per_recruit * self.unfished_recruits / self.unfished_spawners
    }

    /// A curve of the same form and the same `phi0`, with another `R0` and shape.
    pub(super) fn with_unfished_recruits(&self, unfished_recruits: Array<'g>, shape: Vec<Array<'g>>) -> Self {
        let unfished_spawners = self.unfished_spawners * unfished_recruits / self.unfished_recruits;
        Self { form: self.form, unfished_recruits, unfished_spawners, shape }
    }

    /// The same curve with each array replaced, always in the same order.
    pub fn map<'h>(&self, replace: &mut impl FnMut(Array<'g>) -> Array<'h>) -> StockRecruit<'h> {
        StockRecruit {
            form: self.form,
            unfished_recruits: replace(self.unfished_recruits),
            unfished_spawners: replace(self.unfished_spawners),
            shape: self.shape.iter().map(|&part| replace(part)).collect(),
        }
    }
}
