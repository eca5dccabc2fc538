//! The sampler's changes of coordinates, each alone and all together, against the plain parameters at the same point.

use std::collections::BTreeMap;

use baranov::internals::{Mirrors, Objective, ObjectiveKind, ParameterMap, ParameterValues, Space, Stock};
use nalgebra::DMatrix;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::generate;
use super::outputs::{self, Disagreements, Outputs};

const STOCKS: u64 = 24;
/// The keys of a stored layout, one for each change of coordinates.
const CHANGES: [&str; 4] = ["year_classes", "shears", "stretches", "ladders"];
/// Of the central differences that give a Jacobian.
const STEP: f64 = 1e-5;

/// Some of the changes that suit a stock, and the position of its starting values under them.
struct Variant {
    changes: Vec<&'static str>,
    coordinates: ParameterMap,
    start: Vec<f64>,
}

fn names_in(layout: &Value) -> Vec<&str> {
    match layout {
        Value::String(name) => vec![name],
        // A shear's partner keeps its own coordinate.
        Value::Array(parts) if parts.first().is_some_and(Value::is_string) => names_in(&parts[0]),
        Value::Array(parts) => parts.iter().flat_map(names_in).collect(),
        _ => Vec::new(),
    }
}

/// With none of the changes that `sample` would make, with each alone, and with all.
fn variants(stock: &Stock, purpose: ObjectiveKind) -> Vec<Variant> {
    let point = ParameterValues::start(stock);
    let unchanged = ParameterMap::new(stock, Space::Unconstrained).locate(stock, &point);
    let (mut all, changed) = ParameterMap::for_sampling(stock, &point, purpose);
    all.compress_r0_tail(stock, &changed, |_| 0.1);
    let whole_layout = json!(all.reparameterisation(stock));
    let suitable: Vec<&str> =
        CHANGES.into_iter().filter(|change| !names_in(&whole_layout[change]).is_empty()).collect();
    let variant = |changes: Vec<&'static str>| {
        let mut layout = json!({ "year_classes": null, "shears": [], "stretches": [], "ladders": [] });
        for change in changes.iter() {
            layout[change] = whole_layout[change].clone();
        }
        let moved: Vec<&str> = changes.iter().flat_map(|change| names_in(&whole_layout[change])).collect();
        let coordinate = |(place, (id, _))| {
            if moved.contains(&stock.parameters[id].name.as_str()) { changed[place] } else { unchanged[place] }
        };
        let start = all.owners().into_iter().enumerate().map(coordinate).collect();
        let coordinates = ParameterMap::reparameterised(stock, &serde_json::from_value(layout).unwrap()).unwrap();
        Variant { changes, coordinates, start }
    };
    let mut subsets = vec![Vec::new()];
    subsets.extend(suitable.iter().map(|&change| vec![change]));
    if suitable.len() > 1 {
        subsets.push(suitable);
    }
    subsets.into_iter().map(variant).collect()
}

fn plain_positions(stock: &Stock, coordinates: &ParameterMap, positions: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let plain = ParameterMap::new(stock, Space::Bounded);
    coordinates.points(stock, positions).iter().map(|point| plain.locate(stock, point)).collect()
}

/// The log determinant of the map from the sampler's coordinates to the plain ones.
fn ln_jacobian(stock: &Stock, coordinates: &ParameterMap, position: &[f64]) -> f64 {
    let moved = |place: usize, step: f64| {
        let mut position = position.to_vec();
        position[place] += step;
        position
    };
    let count = position.len();
    let either_side: Vec<_> = (0..count).flat_map(|place| [moved(place, STEP), moved(place, -STEP)]).collect();
    let plain = plain_positions(stock, coordinates, &either_side);
    let slope = |row: usize, column: usize| (plain[2 * column][row] - plain[2 * column + 1][row]) / (2.0 * STEP);
    DMatrix::from_fn(count, count, slope).determinant().abs().ln()
}

/// The log density that the sampler gives a position, less that of the plain parameters and the Jacobian. It should be
/// a constant.
fn density_offsets(
    stock: &Stock,
    coordinates: &ParameterMap,
    purpose: ObjectiveKind,
    positions: &[Vec<f64>],
) -> Vec<f64> {
    let mut smoothed = Objective::smoothed(stock, coordinates, purpose);
    let mut plain = Objective::new(stock, &ParameterMap::new(stock, Space::Bounded), purpose);
    let offset = |(position, plain_position): (&Vec<f64>, Vec<f64>)| {
        let sampled = -(smoothed.value(position) + smoothed.output(0)[0]);
        sampled + plain.program().value(&plain_position) - ln_jacobian(stock, coordinates, position)
    };
    positions.iter().zip(plain_positions(stock, coordinates, positions)).map(offset).collect()
}

#[test]
fn every_change_of_coordinates_keeps_the_derived_values_and_the_density() {
    let mut disagreements = Disagreements::default();
    let mut times_met: BTreeMap<&str, usize> = BTreeMap::new();
    for seed in 0..STOCKS {
        let stock = &generate::stock(seed).load();
        let purpose = if seed % 4 == 0 { ObjectiveKind::SourcePosterior } else { ObjectiveKind::Posterior };
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let at_start = outputs::at_start(stock, purpose);
        for Variant { changes, coordinates, start } in variants(stock, purpose) {
            let case = format!("stock {seed} under {changes:?}");
            let nearby: Vec<f64> = start.iter().map(|value| value + random.random_range(-0.05..0.05)).collect();
            let point = coordinates.point(stock, &nearby);
            let plain = outputs::at_position(stock, &ParameterMap::held(stock, point), purpose, &[Vec::new()]);
            let positions = [start, nearby];
            let found = outputs::at_position(stock, &coordinates, purpose, &positions);
            disagreements.compare(&format!("{case}, at its start"), &found[0], &at_start, 1e-7);
            disagreements.compare(&format!("{case}, nearby"), &found[1], &plain[0], 1e-7);

            let offsets = density_offsets(stock, &coordinates, purpose, &positions);
            let ratio = |value: f64| Outputs::from([("the density over the plain one".to_owned(), value)]);
            disagreements.compare(&case, &ratio((offsets[1] - offsets[0]).exp()), &ratio(1.0), 1e-5);
            if let [change] = changes[..] {
                *times_met.entry(change).or_default() += 1;
            }
        }
    }
    disagreements.assert_none();
    assert!(CHANGES.iter().all(|change| times_met.get(change) >= Some(&5)), "{times_met:?}");
}

#[test]
fn the_reported_catchability_of_a_mirror_leads_back_to_its_parameter() {
    let mirrored: Vec<_> = (0..STOCKS).map(generate::stock).filter(|files| files.has("index.larvae.mirror")).collect();
    assert!(mirrored.len() >= 3);
    for files in mirrored {
        let stock = &files.load();
        let (id, _) = stock.estimated().find(|(_, parameter)| parameter.name == "catchability.larvae").unwrap();
        let mut point = ParameterValues::start(stock);
        point.set_all(id, &[outputs::at_start(stock, ObjectiveKind::Posterior)["catchability.larvae"]]);
        Mirrors::new(stock).divide_out(&mut point);
        assert!((point.values(id)[0] - files.number("catchability.larvae.value")).abs() < 1e-9);
    }
}
