//! Intervals and their maps to the real line.

use priors::Bounds;

const TWO: Bounds = Bounds { lower: 0.2, upper: 1.0 };
const LOWER: Bounds = Bounds { lower: 3.0, ..Bounds::NONE };
const UPPER: Bounds = Bounds { upper: 0.5, ..Bounds::NONE };
const FREE: [f64; 5] = [-6.0, -0.7, 0.0, 1.3, 5.0];

#[test]
fn the_maps_are_logistic_exponential_and_the_identity() {
    let free = 3.0_f64.ln();
    for (bounds, expected) in [(TWO, 0.8), (LOWER, 6.0), (UPPER, 0.5 - 1.0 / 3.0), (Bounds::NONE, free)] {
        assert!((bounds.constrain(free) - expected).abs() < 1e-14, "{bounds:?}");
        assert!((bounds.unconstrain(expected) - free).abs() < 1e-14, "{bounds:?}");
    }
}

#[test]
fn jacobians_match_finite_differences() {
    let step = 1e-5;
    for bounds in [TWO, LOWER, UPPER, Bounds::NONE] {
        for free in FREE {
            let slope = (bounds.constrain(free + step) - bounds.constrain(free - step)) / (2.0 * step);
            assert!((bounds.ln_jacobian(free) - slope.ln()).abs() < 1e-7, "{bounds:?} at {free}");
        }
    }
}

#[test]
fn the_log_jacobian_falls_linearly_far_from_zero() {
    for free in [-1000.0, 1000.0] {
        assert!((TWO.ln_jacobian(free) - (0.8_f64.ln() - 1000.0)).abs() < 1e-12);
    }
}

#[test]
fn rounding_never_carries_a_value_past_a_bound() {
    for lower in -50..50 {
        for upper in lower + 1..=50 {
            let bounds = Bounds::new(f64::from(lower) / 10.0, f64::from(upper) / 10.0).unwrap();
            assert!([-800.0, 800.0].into_iter().all(|free| bounds.contains(bounds.constrain(free))), "{bounds:?}");
        }
    }
}

#[test]
fn a_bound_is_infinitely_far_on_the_free_scale() {
    assert_eq!([TWO.unconstrain(0.2), TWO.unconstrain(1.0)], [f64::NEG_INFINITY, f64::INFINITY]);
    assert!(TWO.unconstrain(1.1).is_nan());
}

#[test]
fn an_interval_holds_its_ends_and_nothing_beyond() {
    assert_eq!([0.1, 0.2, 1.0, 1.1, f64::NAN].map(|x| TWO.contains(x)), [false, true, true, false, false]);
    assert_eq!([TWO, LOWER, UPPER].map(|bounds| bounds.is_finite()), [true, false, false]);
}
