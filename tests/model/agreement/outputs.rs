//! All that a model gives at one point, by name, and the differences between two such sets.

use std::collections::BTreeMap;

use baranov::internals::{
    DrawKey, HarvestControlRule, Objective, ObjectiveKind, ParameterMap, ParameterValues, Predictor, Quantities, Stock,
};
use serde_json::Value;

/// Numbers by name.
pub type Outputs = BTreeMap<String, f64>;

/// The fields of the harvest rule's basis, in their order.
const RULE_INPUTS: [&str; 9] = [
    "biomass",
    "ofl",
    "target",
    "cut",
    "open",
    "exploitation",
    "natural_mortality",
    "biomass_status",
    "fishing_status",
];
/// Differences below this are rounding errors about a value of 0.
const NEGLIGIBLE: f64 = 1e-7;

/// Every reported quantity, the inputs of the harvest rule, the objective's components, and the fit to each datum.
pub fn at_position(
    stock: &Stock,
    coordinates: &ParameterMap,
    purpose: ObjectiveKind,
    positions: &[Vec<f64>],
) -> Vec<Outputs> {
    let mut quantities = Quantities::new(stock, coordinates, purpose, &HarvestControlRule::new(stock).unwrap());
    let mut objective = Objective::new(stock, coordinates, purpose);
    let mut detail = Predictor::new(stock, coordinates, purpose);
    let names: Vec<String> = quantities.scalars().iter().map(ToString::to_string).collect();
    // A draw meets random recruitments in the projection. The mode meets none.
    let key = (purpose != ObjectiveKind::Mode).then_some(DrawKey { seed: 1, chain: 0, draw: 0 });
    let outputs_at = |position: &Vec<f64>| {
        let row = quantities.at(position, key);
        let mut outputs: Outputs = names.iter().cloned().zip(row.values.iter().copied()).collect();
        outputs.extend(RULE_INPUTS.iter().map(|name| format!("rule.{name}")).zip(row.rule_inputs.values()));
        outputs
            .extend(objective.components(position).into_iter().map(|(name, term)| (format!("objective.{name}"), term)));
        let fitted = detail.at(position);
        let landings: Vec<f64> = fitted.fleets.iter().flat_map(|fleet| &fleet.landings).copied().collect();
        let indices: Vec<f64> = fitted.fleets.iter().flat_map(|fleet| fleet.index_values()).copied().collect();
        for (name, mut values) in [("catch", landings), ("index", indices)] {
            // By rank, so that the order of fleets and rows does not matter.
            values.sort_by(f64::total_cmp);
            outputs
                .extend(values.into_iter().enumerate().map(|(rank, value)| (format!("fitted_{name}[{rank}]"), value)));
        }
        outputs
    };
    positions.iter().map(outputs_at).collect()
}

/// At the values in the model's files.
pub fn at_start(stock: &Stock, purpose: ObjectiveKind) -> Outputs {
    at_position(stock, &ParameterMap::held(stock, ParameterValues::start(stock)), purpose, &[Vec::new()]).remove(0)
}

/// Every number in a command's JSON, by its path. An element of a list goes by its names if it has any, and else by its
/// place.
pub fn of_json(json: &Value) -> Outputs {
    fn gather(path: &str, json: &Value, outputs: &mut Outputs) {
        match json {
            Value::Number(number) => drop(outputs.insert(path.to_owned(), number.as_f64().unwrap())),
            Value::Bool(flag) => drop(outputs.insert(path.to_owned(), f64::from(*flag))),
            Value::Object(fields) => {
                for (key, value) in fields {
                    gather(&format!("{path}/{key}"), value, outputs);
                }
            }
            Value::Array(elements) => {
                for (place, element) in elements.iter().enumerate() {
                    let names: Vec<_> =
                        ["fleet", "kind", "name"].iter().filter_map(|key| element[key].as_str()).collect();
                    let name = if names.is_empty() { place.to_string() } else { names.join(" ") };
                    gather(&format!("{path}/{name}"), element, outputs);
                }
            }
            Value::Null | Value::String(_) => {}
        }
    }
    let mut outputs = Outputs::new();
    gather("", json, &mut outputs);
    outputs
}

/// Gathers every disagreement, so that one failure shows how far a fault reaches.
#[derive(Default)]
pub struct Disagreements(Vec<String>);

impl Disagreements {
    /// Each of `expected` must be in `found`, to within a share `tolerance` of its size.
    pub fn compare(&mut self, case: &str, found: &Outputs, expected: &Outputs, tolerance: f64) {
        assert!(!expected.is_empty(), "{case} has nothing to compare");
        let differs = |(name, &expected): (&String, &f64)| {
            let Some(&found) = found.get(name) else { return Some(format!("{name} is missing")) };
            let agrees = (found - expected).abs() <= tolerance * expected.abs() + NEGLIGIBLE.max(0.01 * tolerance);
            (!agrees).then(|| format!("{name} is {found:.8e}, not {expected:.8e}"))
        };
        let differences: Vec<String> = expected.iter().filter_map(differs).collect();
        if !differences.is_empty() {
            let some: Vec<&str> =
                differences.iter().step_by(differences.len().div_ceil(4)).map(String::as_str).collect();
            self.0.push(format!("{case}: {} values differ: {}", differences.len(), some.join("; ")));
        }
    }

    #[track_caller]
    pub fn assert_none(self) {
        assert!(self.0.is_empty(), "\n{}", self.0.join("\n"));
    }
}
