//! Simulation and diagnostics on a small model with growth and every kind of data.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use super::composition_set::{CompositionSet, edit_each_part};
use super::datum::Datum;
use super::kind::Kind;
use super::observation::Source;
use super::reweight;
use super::tests::evaluated;
use crate::formats::{Sources, load};
use crate::model::{CompositionSample, ObjectiveKind, ParameterMap, ParameterValues, Predictions, Predictor};
use crate::simulate::{OperatingModel, Values};
use crate::stock::{CatchPart, Composition, LengthRange, ObservationKind, Sexes, SimulatedError, Stock};

fn every_kind_of_data() -> Stock {
    let folder = tempfile::tempdir().unwrap();
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/ss3-lengths/cases.py");
    let name = "every-kind-of-data";
    let written = Command::new("python3").arg("-B").arg(script).arg("write").arg(folder.path()).arg(name).status();
    assert!(written.unwrap().success());
    let stock = load(&folder.path().join(name), &[], &mut Sources::default()).unwrap();
    assert!(ObservationKind::ALL.into_iter().all(|kind| stock.observed(kind).any(|(_, data)| data.is_fitted())));
    stock
}

#[test]
fn the_pointwise_likelihoods_of_every_kind_move_as_their_components_do() {
    let stock = every_kind_of_data();
    let components: [(&str, &[Kind]); 7] = [
        ("index", &[Kind::Index]),
        ("age_composition", &[Kind::MeanAge, Kind::MeanAgeAtLength]),
        ("length_composition", &[Kind::MeanLength]),
        ("size_composition", &[Kind::MeanSize]),
        ("discards", &[Kind::Discards]),
        ("mean_weight", &[Kind::MeanBodyWeight, Kind::MeanBodyLength]),
        ("size_at_age", &[Kind::LengthAtAge, Kind::WeightAtAge]),
    ];
    let sources = Source::all(&stock);
    let fits = [0.0, 0.001].map(|shift| evaluated(&stock, shift));
    for (name, kinds) in components {
        let of_kinds = || sources.iter().filter(|source| kinds.contains(&source.kind));
        let [before, after] = fits.each_ref().map(|(fitted, terms)| {
            let observations = of_kinds().flat_map(|source| &source.observations);
            let pointwise: f64 = observations.map(|observation| observation.ln_likelihood(fitted)).sum();
            (pointwise, terms.iter().find(|(component, _)| *component == name).unwrap().1)
        });
        assert!((after.1 - before.1).abs() > 1e-5, "{name} does not move");
        assert!((after.0 - before.0 + after.1 - before.1).abs() < 1e-7, "{name}: {before:?} {after:?}");
    }
}

/// A datum's error in standard errors. That of a composition's mean is `sqrt(v / N)`, at its effective sample size.
fn standardised(datum: &Datum<'_>, fitted: &Predictions) -> f64 {
    match datum {
        Datum::Index(point) => point.residual(fitted),
        Datum::Measured(point) => point.residual(fitted),
        Datum::Recaptures(_) | Datum::Morphs(_) => unreachable!("this model has neither tags nor morphs"),
        Datum::Composition(sample) => {
            let variance = sample.moment(sample.predicted(fitted), 2) - datum.predicted(fitted).powi(2);
            datum.error(datum.predicted(fitted)) / (variance / sample.effective_size(fitted)).sqrt()
        }
    }
}

/// For each kind of data, the errors of some replicates about the predictions at the true values.
fn simulated_errors(stock: &Stock, errors: SimulatedError, replicates: usize) -> BTreeMap<Kind, Vec<f64>> {
    let mut definition = stock.clone().into_definition();
    let observed = definition.fleets.iter_mut().flat_map(|fleet| fleet.observed.iter_mut());
    for compositions in observed.filter_map(|observed| observed.compositions_mut()) {
        // The bins then do not depend on the data, so one set of predictions serves for every replicate.
        edit_each_part(compositions, |settings| settings.tail_compression = None);
    }
    let operating_model = OperatingModel { stock: Stock::new(definition).unwrap(), values: Values::Given, errors };
    let mut by_kind: BTreeMap<Kind, Vec<f64>> = BTreeMap::new();
    let truth = &operating_model.stock;
    let fitted =
        Predictor::new(truth, &ParameterMap::held(truth, ParameterValues::start(truth)), ObjectiveKind::Mode).at(&[]);
    for number in 1..=replicates {
        let data = operating_model.replicate(1, number).unwrap().data;
        for source in Source::all(&data) {
            let data = source.observations.iter().flat_map(|observation| &observation.data);
            by_kind.entry(source.kind).or_default().extend(data.map(|datum| standardised(datum, &fitted)));
        }
    }
    assert_eq!(by_kind.len(), 10);
    by_kind
}

#[test]
fn data_simulated_with_no_error_are_their_predictions() {
    for (kind, errors) in simulated_errors(&every_kind_of_data(), SimulatedError::None, 1) {
        assert!(errors.iter().all(|error| error.abs() < 1e-3), "{kind:?}: {errors:?}");
    }
}

#[test]
fn simulated_data_of_every_kind_have_the_spread_of_their_likelihoods() {
    for (kind, errors) in simulated_errors(&every_kind_of_data(), SimulatedError::Observation, 12) {
        let count = errors.len() as f64;
        let mean = errors.iter().sum::<f64>() / count;
        let mean_square = errors.iter().map(|error| error * error).sum::<f64>() / count;
        // Four standard errors of each, for a standard normal.
        assert!(mean.abs() < 4.0 / count.sqrt(), "{kind:?} has a mean of {mean}");
        assert!((mean_square - 1.0).abs() < 4.0 * (2.0 / count).sqrt(), "{kind:?} has a mean square of {mean_square}");
    }
}

#[test]
fn a_peel_leaves_out_every_later_row_and_the_super_periods_that_run_past_it() {
    let stock = every_kind_of_data();
    let peeled = Stock::new(super::peel::with_data_up_to(&stock, 2013)).unwrap();
    let years = |stock: &Stock| -> Vec<i32> {
        Source::all(stock).iter().flat_map(|source| &source.observations).map(|seen| seen.date().0).collect()
    };
    // The line's lengths of 2013 are of a super-period that ends in 2014.
    assert_eq!(years(&peeled).len(), years(&stock).iter().filter(|&&year| year <= 2013).count() - 1);
    assert!(years(&peeled).iter().all(|&year| year <= 2013));
}

/// A year, a sex, a length, a sample size, and observed and predicted shares of the ages 1 to 3.
type AgesAtLength = (i32, Sexes, f64, f64, [[f64; 3]; 2]);

const AGES_AT_LENGTH: [AgesAtLength; 5] = [
    (2010, Sexes::Female, 20.0, 10.0, [[0.8, 0.2, 0.0], [0.6, 0.3, 0.1]]),
    (2010, Sexes::Male, 30.0, 30.0, [[0.1, 0.4, 0.5], [0.2, 0.4, 0.4]]),
    (2011, Sexes::Female, 20.0, 20.0, [[0.5, 0.3, 0.2], [0.6, 0.3, 0.1]]),
    (2011, Sexes::Female, 30.0, 5.0, [[0.0, 0.4, 0.6], [0.2, 0.4, 0.4]]),
    (2012, Sexes::Male, 30.0, 25.0, [[0.4, 0.4, 0.2], [0.2, 0.4, 0.4]]),
];

#[test]
fn the_weights_of_age_at_length_are_those_of_a_worked_example() {
    let mut definition = every_kind_of_data().into_definition();
    definition.ageing.bins = vec![1.0, 2.0, 3.0];
    let mut ages = definition.fleets[2].compositions().unwrap().clone();
    let usual = ages.observations[0].clone();
    ages.added_constant = 0.0;
    ages.observations.clear();
    for (year, sexes, length, sample_size, [observed, _]) in AGES_AT_LENGTH {
        let lengths = Some(LengthRange { min_length: length, max_length: length });
        let amounts = observed.into();
        ages.observations.push(Composition { year, sexes, lengths, sample_size, amounts, ..usual.clone() });
    }
    for fleet in &mut definition.fleets {
        fleet.observed.remove(ObservationKind::Ages);
        fleet.observed.remove(ObservationKind::SizesAtAge);
    }
    definition.fleets[2].observed.set(ages);
    let stock = Stock::new(definition).unwrap();
    let (mut fitted, _) = evaluated(&stock, 0.0);
    fitted.fleets[2].ages.as_mut().unwrap().proportions = AGES_AT_LENGTH.map(|(.., [_, shares])| shares.into()).into();
    let samples = super::pooled_samples(&stock, &CompositionSample::of_ages(&stock));

    // The two predictions have mean ages of 1.5 and 2.2, with variances of 0.45 and 0.56. The years' residuals are
    // 3 / sqrt(21.3), 6 / sqrt(11.8) and -10 / sqrt(14).
    assert!((reweight::francis(&samples, &fitted).unwrap() - 0.188842).abs() < 1e-6);
    // The effective sizes are 9, 32, 27, 8 and 8, and the input sizes have a mean of 18.
    assert!((reweight::mcallister_ianelli(&samples, &fitted) - 0.64690).abs() < 1e-4);
}

#[test]
fn each_fleet_has_a_weight_for_its_ages_its_lengths_and_each_size_method() {
    let stock = every_kind_of_data();
    let sets = CompositionSet::fitted(&stock);
    let count = |prefix: &str| sets.iter().filter(|set| set.key().starts_with(prefix)).count();
    assert_eq!([count("length_composition."), count("size_composition."), sets.len()], [3, 3, 9]);
    // The discarded and the retained lengths of one date are different fish.
    let trawl = sets.iter().find(|set| set.key() == "length_composition.Trawl").unwrap();
    assert!(trawl.samples.iter().any(|sample| sample.seen.part == CatchPart::Discarded));
    assert_eq!(super::pooled_samples(&stock, &trawl.samples).len(), trawl.samples.len());
}
