//! A normalising flow: a change of coordinates that is not linear, and brings a density nearer to a normal one.
//!
//! A posterior is usually far from normal in only a few directions, so the flow acts within a small subspace and leaves
//! the rest alone (Brennan et al. 2020). Its Jacobian enters the energy, so the density that is sampled does not change.

use nalgebra::{DMatrix, DVector};
use pulp::Arch;
use serde::{Deserialize, Serialize};

use super::metric::Site;
use super::planar::Layer;
use super::vector::{add, dot};

/// With no layers, it changes nothing.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Flow {
    pub axes: Vec<Axis>,
    /// From the density's coordinates to the straightened ones, within the subspace.
    pub layers: Vec<Layer>,
}

/// One axis of the subspace. A position's coordinate along it is `reading . position - offset`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Axis {
    pub reading: Vec<f64>,
    pub offset: f64,
    /// The move that raises this coordinate by 1, and leaves the other axes' as they are.
    pub direction: Vec<f64>,
}

/// Rounding leaves the product of a reading and a direction this near to 0 or 1.
const ROUNDING: f64 = 1e-7;

impl Flow {
    pub fn is_empty(&self) -> bool {
        self.layers.is_empty()
    }

    /// Whether it is one to one in so many dimensions.
    pub fn is_sound(&self, dimension: usize) -> bool {
        let is_sized = |axis: &Axis| axis.reading.len() == dimension && axis.direction.len() == dimension;
        let is_dual = |(place, axis): (usize, &Axis)| {
            let mut others = self.axes.iter().enumerate();
            others.all(|(other_place, other)| {
                (dot(&axis.reading, &other.direction) - f64::from(place == other_place)).abs() < ROUNDING
            })
        };
        self.axes.iter().all(|axis| is_sized(axis) && axis.offset.is_finite())
            && self.axes.iter().enumerate().all(is_dual)
            && self.layers.iter().all(|layer| layer.is_sound(self.axes.len()))
    }

    /// Moves a position from the density's coordinates to the straightened ones. Gives its distance from each layer's
    /// hyperplane.
    pub fn straighten(&self, position: &mut [f64]) -> Vec<f64> {
        self.moving(position, |within| self.layers.iter().map(|layer| layer.apply(within)).collect())
    }

    /// Undoes [`straighten`](Self::straighten), and gives the same distances.
    pub fn bend(&self, position: &mut [f64]) -> Vec<f64> {
        self.moving(
            position,
            #[inline(always)]
            |within| {
                let mut distances = vec![0.0; self.layers.len()];
                for (layer, distance) in self.layers.iter().zip(&mut distances).rev() {
                    *distance = layer.undo(within);
                }
                distances
            },
        )
    }

    /// Turns the density's gradient into that of the straightened density, at a position with these `distances`. Gives
    /// what the flow adds to the log density.
    pub fn carry(&self, gradient: &mut [f64], distances: &[f64]) -> f64 {
        Arch::new().dispatch(
            #[inline(always)]
            || {
                let mut before = vec![0.0; self.axes.len()];
                for (slope, axis) in before.iter_mut().zip(&self.axes) {
                    *slope = dot(&axis.direction, gradient);
                }
                let mut after = before.clone();
                let mut determinant = 1.0;
                for (layer, &distance) in self.layers.iter().zip(distances) {
                    determinant *= layer.carry(&mut after, distance);
                }
                for ((axis, before), after) in self.axes.iter().zip(before).zip(after) {
                    add(gradient, after - before, &axis.reading);
                }
                -determinant.ln()
            },
        )
    }

    /// A site in the straightened coordinates, and what the flow adds to the log density there.
    pub fn straightened(&self, site: &Site) -> (Site, f64) {
        let mut site = site.clone();
        let distances = self.straighten(&mut site.position);
        let ln_jacobian = self.carry(&mut site.gradient, &distances);
        (site, ln_jacobian)
    }

    /// The same flow for a similar density, unless the two share too little. Each of `pairs` is one of that density's
    /// coordinates, and this one's for the same thing. The flow lies about `new_centre` as it does about `centre`.
    pub fn moved(&self, pairs: &[(usize, usize)], centre: &[f64], new_centre: &[f64]) -> Option<Self> {
        let mut readings = DMatrix::zeros(new_centre.len(), self.axes.len());
        let mut directions = readings.clone();
        for (column, axis) in self.axes.iter().enumerate() {
            for &(new, old) in pairs {
                readings[(new, column)] = axis.reading[old];
                directions[(new, column)] = axis.direction[old];
            }
        }
        // Where coordinates have been lost, a direction would otherwise move the other axes' readings too.
        let directions = &directions * readings.tr_mul(&directions).try_inverse()?;
        let new_centre = DVector::from_column_slice(new_centre);
        let axis = |(column, old): (usize, &Axis)| Axis {
            reading: readings.column(column).iter().copied().collect(),
            offset: old.offset - dot(&old.reading, centre) + readings.column(column).dot(&new_centre),
            direction: directions.column(column).iter().copied().collect(),
        };
        let moved = Self { axes: self.axes.iter().enumerate().map(axis).collect(), layers: self.layers.clone() };
        moved.is_sound(new_centre.len()).then_some(moved)
    }

    /// Lets `change` move a position within the subspace.
    #[inline(always)]
    fn moving<T>(&self, position: &mut [f64], change: impl FnOnce(&mut [f64]) -> T) -> T {
        Arch::new().dispatch(
            #[inline(always)]
            || {
                let mut before = vec![0.0; self.axes.len()];
                for (coordinate, axis) in before.iter_mut().zip(&self.axes) {
                    *coordinate = dot(&axis.reading, position) - axis.offset;
                }
                let mut after = before.clone();
                let result = change(&mut after);
                for ((axis, before), after) in self.axes.iter().zip(before).zip(after) {
                    add(position, after - before, &axis.direction);
                }
                result
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two layers in a plane that lies askew in three dimensions.
    fn flow() -> Flow {
        let axes = vec![
            Axis { reading: vec![1.0, 0.0, 2.0], offset: 0.3, direction: vec![1.0, 0.0, 0.0] },
            Axis { reading: vec![0.0, 2.0, 1.0], offset: -1.0, direction: vec![0.0, 0.5, 0.0] },
        ];
        let layer = |normal: [f64; 2], shear: f64, kink: f64| Layer {
            normal: normal.to_vec(),
            shear: vec![-shear * normal[1], shear * normal[0]],
            place: 0.4,
            sharpness: 3.0,
            stretch: 0.5,
            kink,
            shift: -0.2,
        };
        Flow { axes, layers: vec![layer([0.6, 0.8], 0.7, 1.4), layer([1.0, 0.0], -1.1, -0.9)] }
    }

    /// The position that a straightened one stands for.
    fn bent(straightened: &DVector<f64>) -> DVector<f64> {
        let mut position = straightened.clone();
        flow().bend(position.as_mut_slice());
        position
    }

    /// Central differences along each axis.
    fn differences(at: &DVector<f64>, function: impl Fn(&DVector<f64>) -> DVector<f64>) -> DMatrix<f64> {
        let steps = DMatrix::<f64>::identity(3, 3) * 1e-4;
        let columns = steps.column_iter().map(|step| (function(&(at + step)) - function(&(at - step))) / 2e-4);
        DMatrix::from_columns(&Vec::from_iter(columns))
    }

    #[test]
    fn bending_undoes_straightening_and_the_jacobian_and_gradient_match_differences() {
        assert!(flow().is_sound(3));
        for position in [[0.2, -0.4, 0.1], [-3.0, 2.0, 0.5], [5.0, 1.0, -1.0]] {
            let standard_normal = Site { position: position.to_vec(), gradient: position.map(|x| -x).to_vec() };
            let (site, ln_jacobian) = flow().straightened(&standard_normal);
            let straightened = DVector::from_vec(site.position);
            assert!((bent(&straightened) - DVector::from_row_slice(&position)).amax() < 1e-12);

            let ln_determinant = |at: &DVector<f64>| differences(at, bent).determinant().ln();
            assert!((ln_jacobian - ln_determinant(&straightened)).abs() < 1e-6);
            let lp = |at: &DVector<f64>| DVector::from_element(1, ln_determinant(at) - 0.5 * bent(at).norm_squared());
            let slopes = differences(&straightened, lp).transpose();
            assert!((slopes.column(0) - DVector::from_vec(site.gradient)).amax() < 1e-4);
        }
    }

    #[test]
    fn a_moved_flow_bends_the_same_coordinates_about_its_new_centre_and_leaves_new_ones_alone() {
        let moved = flow().moved(&[(3, 0), (0, 1), (1, 2)], &[0.0; 3], &[10.0, 20.0, 30.0, 40.0]).unwrap();
        let mut position = [12.0, 20.5, 31.0, 37.0];
        moved.bend(&mut position);
        let expected = bent(&DVector::from_row_slice(&[-3.0, 2.0, 0.5]));
        let expected = [10.0 + expected[1], 20.0 + expected[2], 31.0, 40.0 + expected[0]];
        assert!((DVector::from_row_slice(&position) - DVector::from_row_slice(&expected)).amax() < 1e-12);
        assert!(flow().moved(&[(0, 0)], &[0.0; 3], &[0.0; 2]).is_none());
    }

    #[test]
    fn a_flow_that_folds_space_or_whose_axes_do_not_fit_is_unsound() {
        let mut folded = flow();
        folded.layers[0].kink = 1.6;
        let mut askew = flow();
        askew.axes[0].direction[1] = 0.1;
        assert!(!folded.is_sound(3) && !askew.is_sound(3) && !flow().is_sound(4));
    }
}
