//! Densities that no linear map brings near a normal one.

use std::f64::consts::PI;
use std::sync::Mutex;

use chains::{Density, Observer, Sampler, Settings, Shape, Whitening, mixing};
use nalgebra::DMatrix;

use super::{assert_moments, average, formula, sample};

/// A tenth of the first coordinate's mass lies in `N(3, 1.5^2)`, and the rest in `N(0, 0.01^2)`. The others are
/// standard normal.
fn peak_beside_plateau() -> (impl Density, Whitening) {
    let density = formula(8, |position, gradient| {
        let mut lp = 0.0;
        for (slope, value) in gradient.iter_mut().zip(position).skip(1) {
            *slope = -value;
            lp -= 0.5 * value * value;
        }
        let part = |share: f64, mean: f64, sd: f64| {
            let distance = (position[0] - mean) / sd;
            (share / sd * (-0.5 * distance * distance).exp(), -distance / sd)
        };
        let (peak, peak_slope) = part(0.9, 0.0, 0.01);
        let (plateau, plateau_slope) = part(0.1, 3.0, 1.5);
        gradient[0] = (peak * peak_slope + plateau * plateau_slope) / (peak + plateau);
        lp + (peak + plateau).ln()
    });
    let mut hessian = DMatrix::identity(8, 8);
    hessian[(0, 0)] = 1e4;
    (density, Whitening::from_hessian(&[0.0; 8], &hessian).unwrap())
}

#[test]
fn a_plateau_beside_a_narrow_peak_gets_its_share_of_the_draws() {
    let (density, whitening) = peak_beside_plateau();
    let draws = sample(density, whitening, 2000);
    let variance = 0.9 * 0.01_f64.powi(2) + 0.1 * (1.5 * 1.5 + 3.0 * 3.0) - 0.3 * 0.3;
    assert_moments(&draws, |position| position[0], 0.3, variance.sqrt());
    assert_moments(&draws, |position| f64::from(position[0] > 3.0), 0.05, (0.05_f64 * 0.95).sqrt());
    assert_moments(&draws, |position| position[1], 0.0, 1.0);
    assert!(average(&draws, |draw| draw.n_steps.into()) < 20.0);
}

#[test]
fn a_stored_tuning_still_crosses_plateaus() {
    let (density, whitening) = peak_beside_plateau();
    let settings = Settings::default();
    let sampler = Sampler::warm_up(density.clone(), whitening, &settings, &()).unwrap();
    let (whitening, step_size) = sampler.tuning();
    let stored: Whitening = serde_json::from_str(&serde_json::to_string(whitening).unwrap()).unwrap();
    let mut resumed = Sampler::resume(density, (stored, step_size), &sampler.positions(), &settings, 1).unwrap();
    let draws = resumed.extend(2000, &()).unwrap();
    assert_moments(&draws, |position| f64::from(position[0] > 3.0), 0.05, (0.05_f64 * 0.95).sqrt());
}

/// `x0` is standard normal, and `x1` is `N(x0^2, 0.1^2)`: a thin, curved ridge. `x2` is the logarithm of a gamma variate
/// of shape 1/2: a long tail beside a cliff. `x3` is standard normal.
fn ridge_and_cliff() -> impl Density {
    formula(4, |x, gradient| {
        let across = (x[1] - x[0] * x[0]) / 0.1;
        gradient.copy_from_slice(&[20.0 * across * x[0] - x[0], -10.0 * across, 0.5 - x[2].exp(), -x[3]]);
        0.5 * (x[2] - x[0] * x[0] - across * across - x[3] * x[3]) - x[2].exp()
    })
}

#[test]
fn a_curved_ridge_and_a_cliff_are_straightened_and_keep_their_moments() {
    let draws = sample(ridge_and_cliff(), Whitening::identity(4), 5000);
    assert_moments(&draws, |x| x[0], 0.0, 1.0);
    assert_moments(&draws, |x| x[1] - x[0] * x[0], 0.0, 0.1);
    // The digamma function at 1/2, and the root of its derivative.
    assert_moments(&draws, |x| x[2], -1.963_510, PI / 2_f64.sqrt());

    // A linear metric must step across the ridge's width of 0.1 along its length of about 10, for each effective draw.
    let along: Vec<Vec<f64>> = draws.iter().map(|chain| chain.iter().map(|draw| draw.position[0]).collect()).collect();
    let effective = mixing(&Vec::from_iter(along.iter().map(Vec::as_slice))).ess_bulk;
    let gradients = 20_000.0 * average(&draws, |draw| draw.n_steps.into());
    assert!(gradients / effective < 50.0, "{gradients} gradients for {effective} effective draws");
}

#[test]
fn a_stored_tuning_keeps_its_flow_and_a_damaged_one_is_refused() {
    let settings = Settings::default();
    let sampler = Sampler::warm_up(ridge_and_cliff(), Whitening::identity(4), &settings, &()).unwrap();
    let (whitening, step_size) = sampler.tuning();
    let draws_under = |whitening: Whitening| {
        let resumed = Sampler::resume(ridge_and_cliff(), (whitening, step_size), &sampler.positions(), &settings, 1);
        resumed.unwrap().extend(20, &()).unwrap()
    };
    let mut stored = serde_json::to_value(whitening).unwrap();
    assert_eq!(draws_under(serde_json::from_value(stored.clone()).unwrap()), draws_under(whitening.clone()));
    stored["flow"]["layers"][0]["kink"] = 1e3.into();
    assert!(serde_json::from_value::<Whitening>(stored).is_err());
}

#[derive(Default)]
struct LatestShapes(Mutex<Vec<Shape>>);

impl Observer for LatestShapes {
    fn adapted(&self, shapes: &[Shape]) {
        *self.0.lock().unwrap() = shapes.to_vec();
    }
}

#[test]
fn the_observer_is_told_which_coordinates_are_far_from_normal() {
    let observer = LatestShapes::default();
    Sampler::warm_up(ridge_and_cliff(), Whitening::identity(4), &Settings::default(), &observer).unwrap();
    let shapes = observer.0.into_inner().unwrap();
    assert!((shapes[3].sd - 1.0).abs() < 0.15, "{shapes:?}");
    let departures = Vec::from_iter(shapes.iter().map(|shape| shape.departure));
    // For one coordinate alone it is 2 (sd of x times sd of its gradient - 1), which is pi - 2 for the third.
    // The points of a trajectory reach further up its cliff than draws do, which adds to that.
    assert!(departures[0] > 10.0 && (0.5..4.0).contains(&departures[2]) && departures[3] < 0.1, "{departures:?}");
}

#[test]
fn a_normal_density_gets_no_flow() {
    let normal = formula(20, |position, gradient| {
        for (slope, value) in gradient.iter_mut().zip(position) {
            *slope = -value;
        }
        -0.5 * position.iter().map(|value| value * value).sum::<f64>()
    });
    let sampler = Sampler::warm_up(normal, Whitening::identity(20), &Settings::default(), &()).unwrap();
    assert!(serde_json::to_value(sampler.tuning().0).unwrap().get("flow").is_none());
}
