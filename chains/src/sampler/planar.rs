//! One layer of a planar flow (Rezende and Mohamed 2015), which bends space about one hyperplane.
//!
//! With `u = normal . x - place`, and the hyperbola `H(u) = (sqrt(1 + (sharpness u)^2) - 1) / sharpness`:
//!
//! `y = x + normal (stretch u + kink H(u) + shift) + shear H(u)`
//!
//! Lengths along the normal are multiplied by `1 + stretch - kink` far below the hyperplane, and by `1 + stretch + kink`
//! far above it. That evens out a plateau beside a cliff. The shear lies within the hyperplane, and straightens a
//! curved ridge.

use serde::{Deserialize, Serialize};

use super::vector::{add, dot};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Layer {
    /// Of length 1.
    pub normal: Vec<f64>,
    /// At right angles to `normal`.
    pub shear: Vec<f64>,
    pub place: f64,
    pub sharpness: f64,
    pub stretch: f64,
    pub kink: f64,
    pub shift: f64,
}

/// Rounding leaves a layer's vectors this near to their lengths and angles.
const ROUNDING: f64 = 1e-9;

impl Layer {
    /// Whether it is one to one in so many dimensions.
    pub fn is_sound(&self, dimension: usize) -> bool {
        let Self { normal, shear, .. } = self;
        normal.len() == dimension
            && shear.len() == dimension
            && (dot(normal, normal) - 1.0).abs() < ROUNDING
            && dot(normal, shear).abs() < ROUNDING
            && (self.place + self.sharpness + self.stretch + self.shift).is_finite()
            && self.sharpness > 0.0
            && self.kink.abs() < 1.0 + self.stretch
    }

    #[inline(always)]
    fn root(&self, distance: f64) -> f64 {
        (1.0 + (self.sharpness * distance).powi(2)).sqrt()
    }

    /// Moves `x` to `y`, or with a `sign` of -1 back again. `distance` is the `u` of `x`.
    #[inline(always)]
    fn displace(&self, position: &mut [f64], distance: f64, sign: f64) {
        let hyperbola = (self.root(distance) - 1.0) / self.sharpness;
        add(position, sign * (self.stretch * distance + self.kink * hyperbola + self.shift), &self.normal);
        add(position, sign * hyperbola, &self.shear);
    }

    /// Moves `x` to `y`, and gives `u`.
    #[inline(always)]
    pub fn apply(&self, position: &mut [f64]) -> f64 {
        let distance = dot(&self.normal, position) - self.place;
        self.displace(position, distance, 1.0);
        distance
    }

    /// Moves `y` back to `x`, and gives `u`. With `v = sharpness u`, that is the root of
    /// `(1 + stretch) v + kink sqrt(1 + v^2) = sharpness (normal . y - place - shift) + kink`.
    #[inline(always)]
    pub fn undo(&self, position: &mut [f64]) -> f64 {
        let slope = 1.0 + self.stretch;
        let total = self.sharpness * (dot(&self.normal, position) - self.place - self.shift) + self.kink;
        let product_of_slopes = (slope - self.kink) * (slope + self.kink);
        let root = (slope * total - self.kink * (total * total + product_of_slopes).sqrt()) / product_of_slopes;
        let distance = root / self.sharpness;
        self.displace(position, distance, -1.0);
        distance
    }

    /// Turns the gradient of the log density of `x` into that of `y`, and gives the determinant `j` of `dy / dx`:
    ///
    /// `gradient -= normal ((j - 1) normal . gradient + H' shear . gradient + kink H'' / j) / j`
    #[inline(always)]
    pub fn carry(&self, gradient: &mut [f64], distance: f64) -> f64 {
        let per_root = 1.0 / self.root(distance);
        let slope = self.sharpness * distance * per_root;
        let curvature = self.sharpness * per_root.powi(3);
        let determinant = 1.0 + self.stretch + self.kink * slope;
        let along = (determinant - 1.0) * dot(&self.normal, gradient) + slope * dot(&self.shear, gradient);
        add(gradient, -(along + self.kink * curvature / determinant) / determinant, &self.normal);
        determinant
    }
}
