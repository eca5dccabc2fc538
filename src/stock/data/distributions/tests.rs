//! Each density, with its constant, against a closed form or another library.

use autodiff::{Array, Graph};
use statrs::distribution::{Continuous, LogNormal, Normal, StudentsT};

use super::{CompositionErrors, IndexErrors, Samples};
use crate::stock::Compositions;

fn evaluate(array: Array<'_>) -> f64 {
    array.graph().compile(array, &[]).value(&[])
}

fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9, "{found} is not {expected}");
}

/// The log density of 1 fish in one bin and 3 in another, where half are predicted in each.
fn ln_density_of_four_fish(settings: &Compositions, theta: f64) -> f64 {
    let graph = Graph::new();
    let samples = Samples {
        settings,
        sizes: vec![4.0],
        sample_of_bin: vec![0, 0],
        observed: vec![0.25, 0.75],
        predicted: graph.constant(&[0.5, 0.5]),
        theta: graph.scalar(theta),
        data_bins: 2,
        phase: 1,
    };
    let distribution = settings.distribution();
    distribution.ln_constant(&samples) - evaluate(distribution.misfit(&samples))
}

#[test]
fn a_multinomial_of_two_bins_is_binomial() {
    assert_close(ln_density_of_four_fish(&Compositions::PLAIN, 1.0), (4.0_f64 / 16.0).ln());
}

#[test]
fn a_dirichlet_multinomial_with_shapes_of_one_gives_each_count_the_same_chance() {
    let linear = Compositions { theta_from: Some(crate::stock::ThetaSource::ages(0)), ..Compositions::PLAIN };
    assert_close(ln_density_of_four_fish(&linear, 0.5), 0.2_f64.ln());
    assert_close(ln_density_of_four_fish(&Compositions { saturating: true, ..linear }, 2.0), 0.2_f64.ln());
}

#[test]
fn the_multiplier_divides_the_variance_of_lognormal_proportions() {
    let lognormal = CompositionErrors::CHOICES.iter().find(|choice| choice.word() == "lognormal").unwrap();
    let errors = CompositionErrors::new(*lognormal, vec![0.6]);
    let settings = Compositions { errors, sample_size_multiplier: 4.0, ..Compositions::PLAIN };
    let expected = LogNormal::new(0.5_f64.ln(), 0.3).unwrap();
    assert_close(ln_density_of_four_fish(&settings, 1.0), expected.ln_pdf(0.25) + expected.ln_pdf(0.75));
}

#[test]
fn the_residuals_of_an_index_have_their_standard_densities() {
    let ln_density = |errors: IndexErrors| {
        let graph = Graph::new();
        errors.distribution.ln_constant(&errors) - evaluate(errors.distribution.misfit(&errors, graph.scalar(1.5)))
    };
    assert_close(ln_density(IndexErrors::LOGNORMAL), Normal::standard().ln_pdf(1.5));
    assert_close(ln_density(IndexErrors::student_t(4.0)), StudentsT::new(0.0, 1.0, 4.0).unwrap().ln_pdf(1.5));
}
