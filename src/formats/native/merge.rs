//! Lays one tree over another. Tables merge key by key, and any other value replaces the one below it.
//!
//! Every parameter leaves here as a table in which `fixed` is true or false, with its number in `value`.

use super::tree::{Node, Value, join};
use super::vocabulary::is_parameter;
use crate::formats::Sources;
use crate::stock::{CompositionErrors, MAX_VALUES, ParameterShape, Year, distribution_keys};

/// Merges the layers, lowest first.
pub(super) fn layers(layers: Vec<Node>, sources: &mut Sources) -> Node {
    let Sources { notes, warnings, .. } = sources;
    let mut tree = Node::table();
    for (layer, upper) in layers.into_iter().enumerate() {
        let mut merger = Merger { layer, last_phase: last_phase(&tree), moved: 0, notes, warnings };
        tree = merger.merge(Some(tree), upper, &[]);
    }
    tree
}

fn last_phase(tree: &Node) -> f64 {
    let mut last = 1.0_f64;
    tree.walk(&mut |node| last = last.max(node.get("phase").and_then(|phase| phase.number().ok()).unwrap_or(1.0)));
    last
}

struct Merger<'a> {
    layer: usize,
    /// Of the layers below.
    last_phase: f64,
    /// The count of values in the series whose ends this layer moves.
    moved: usize,
    notes: &'a mut Vec<String>,
    warnings: &'a mut Vec<String>,
}

impl Merger<'_> {
    fn merge(&mut self, lower: Option<Node>, mut upper: Node, path: &[&str]) -> Node {
        upper.layer = self.layer;
        let parameter = is_parameter(path);
        if parameter {
            self.spell_out(&mut upper);
        }
        if !upper.is_table() {
            return upper;
        }
        let mut merged = upper.holding(Value::Keys(Vec::new()));
        if let Some(mut lower) = lower.filter(Node::is_table) {
            if parameter {
                self.change_state(&mut lower, &upper);
                self.move_series(&mut lower, &upper);
            }
            if path == ["management"] && changes("rule", &lower, &upper) {
                self.change_rule(&mut lower, &upper);
            }
            for name in displaced(&lower, &upper, path) {
                lower.remove(&name);
            }
            merged.value = lower.value;
        }
        for (name, node) in upper.entries() {
            let below = merged.get_mut(name).map(|old| std::mem::replace(old, Node::table()));
            merged.set(name, self.merge(below, node.clone(), &[path, &[name.as_str()]].concat()));
        }
        merged
    }

    /// Writes a bare number, `fixed = number` and `floating = true` as a value and a flag.
    fn spell_out(&mut self, parameter: &mut Node) {
        if let Value::Number(_) = parameter.value {
            parameter.value = Value::Keys(vec![("fixed".into(), parameter.clone())]);
        }
        if let Some(number) = parameter.get("fixed").filter(|fixed| matches!(fixed.value, Value::Number(_))).cloned() {
            for start in ["value", "values"].into_iter().filter_map(|name| parameter.remove(name)) {
                self.notes.push(start.note("has no effect, since `fixed` gives the value"));
            }
            parameter.set("fixed", number.holding(Value::Flag(true)));
            parameter.set("value", number);
        }
        if parameter.says("floating", true) && !parameter.has("fixed") && !asks_estimation(parameter) {
            parameter.set("fixed", parameter.holding(Value::Flag(true)));
        }
        if parameter.says("fixed", true) {
            self.notes.extend(parameter.remove("phase").map(|phase| phase.note("has no effect on a fixed parameter")));
        }
    }

    /// Drops the keys that belong to the inherited harvest rule. As under `--rule`, a `--set` drops only those that
    /// stand in the same file as that rule.
    fn change_rule(&mut self, lower: &mut Node, upper: &Node) {
        const OF_ANY_RULE: [&str; 6] = ["rule", "year", "category", "pstar", "sigma", "sigma_route"];
        let file_of_rule = lower.get("rule").and_then(|rule| rule.origin.file.clone());
        // An option has no lines.
        let is_option = upper.get("rule").is_some_and(|rule| rule.origin.line.is_none());
        let lapses = |(name, node): &&(String, Node)| {
            !OF_ANY_RULE.contains(&name.as_str()) && (!is_option || node.origin.file == file_of_rule)
        };
        let mut lapsed: Vec<String> = lower.entries().iter().filter(lapses).map(|(name, _)| name.clone()).collect();
        for name in &lapsed {
            lower.remove(name);
        }
        lapsed.retain(|name| !upper.has(name));
        if !lapsed.is_empty() {
            self.warnings.push(format!(
                "another rule replaces the model's own, so these keys of [management] no longer apply: {}; give them \
                 again to keep them",
                lapsed.join(", ")
            ));
        }
    }

    /// Fixes or frees an inherited parameter.
    fn change_state(&mut self, lower: &mut Node, upper: &Node) {
        let floats = lower.says("floating", true);
        if upper.says("fixed", true) {
            lower.remove("phase");
            lower.remove("floating");
        } else if asks_estimation(upper) || (floats && upper.says("floating", false)) {
            lower.remove("floating");
            if lower.says("fixed", true) {
                lower.remove("fixed");
                let phase = upper.holding(Value::Number(self.last_phase));
                lower.set("phase", Node { key: join(&upper.key, "phase"), ..phase });
            }
        } else if lower.says("fixed", true) {
            let idle: &[&str] = if floats { &["bounds", "value"] } else { &["bounds"] };
            let remark = "has no effect unless the parameter is estimated: give it a prior or a phase";
            self.notes.extend(idle.iter().filter_map(|name| upper.get(name)).map(|node| node.note(remark)));
        }
    }

    /// Keeps each inherited value of a series with its own year and age, when the layer moves the series' ends.
    fn move_series(&mut self, lower: &mut Node, upper: &Node) {
        let shape = |first: &Node| {
            let find = |name| first.get(name).or(lower.get(name));
            let years = find("years")?.years().ok()?;
            match find("ages") {
                Some(ages) => Some(ParameterShape::YearsByAges(years, ages.ages().ok()?)),
                None => Some(ParameterShape::Years(years)),
            }
        };
        let (Some(old), Some(new), false) = (shape(lower), shape(upper), upper.has("values") || upper.has("value"))
        else {
            return;
        };
        let Some(values) = lower.get_mut("values").filter(|_| old != new) else { return };
        self.moved += old.count().max(new.count());
        if self.moved > MAX_VALUES {
            // The reader refuses a model of this size.
            return;
        }
        let (cells, Value::List(inherited)) = (old.cells(), &values.value) else { return };
        if cells.len() == inherited.len() {
            let zero = values.holding(Value::Number(0.0));
            let find =
                |cell: &(Option<Year>, Option<usize>)| cells.binary_search(cell).map_or(&zero, |at| &inherited[at]);
            values.value = Value::List(new.cells().iter().map(find).cloned().collect());
            self.notes.push(upper.note("keeps its inherited values where it has them, and is 0 elsewhere"));
        }
    }
}

fn asks_estimation(parameter: &Node) -> bool {
    parameter.says("fixed", false)
        || parameter.has("phase")
        || ["prior", "log_prior"].iter().any(|name| parameter.optional(name).is_some())
}

/// The keys of `lower` that `upper` rules out, because it makes another choice of an either/or setting.
fn displaced(lower: &Node, upper: &Node, path: &[&str]) -> Vec<String> {
    let names = || lower.entries().iter().map(|(name, _)| name.clone());
    let rivals = |group: &[&str]| -> Vec<String> {
        let chosen = group.iter().any(|name| upper.has(name));
        names().filter(|name| chosen && group.contains(&name.as_str()) && !upper.has(name)).collect()
    };
    let by_moments = |node: &Node| node.has("mean") || node.has("sd");
    let by_shapes = |node: &Node| ["alpha", "beta", "shape", "scale"].iter().any(|name| node.has(name));
    match path {
        _ if is_parameter(path) => {
            let groups: [&[&str]; 4] = [
                &["prior", "log_prior"],
                &["value", "values"],
                &["periods", "trend"],
                &["breaks", "lorenzen_ages", "table_ages"],
            ];
            groups.into_iter().flat_map(rivals).collect()
        }
        ["management"] => rivals(&["emsy", "sst"]),
        ["selectivity" | "selectivity_blocks", _] | ["selectivity", _, "male" | "female"]
            if changes("form", lower, upper) =>
        {
            names().filter(|name| name != "deviations").collect()
        }
        ["selectivity", _] => rivals(&["male", "female"]),
        ["composition", _] if changes("errors", lower, upper) => {
            distribution_keys(CompositionErrors::CHOICES).into_iter().map(String::from).collect()
        }
        ["composition", _] => rivals(&["ln_theta", "theta_from"]),
        ["initial_numbers", "penalty"] => rivals(&["medians", "common_median"]),
        ["bias_adjustment", _] => rivals(&["ramp", "by_year"]),
        [owner @ .., "prior" | "log_prior"] if is_parameter(owner) => names().filter(|name| !upper.has(name)).collect(),
        [.., "prior" | "log_prior", "lognormal"] => rivals(&["median", "log_median", "mean"]),
        [.., "prior" | "log_prior", "beta" | "gamma"]
            if (by_moments(upper) && by_shapes(lower)) || (by_shapes(upper) && by_moments(lower)) =>
        {
            names().collect()
        }
        _ => Vec::new(),
    }
}

/// Whether `upper` gives another word for a key.
fn changes(key: &str, lower: &Node, upper: &Node) -> bool {
    let inherited = lower.get(key).and_then(|form| form.text().ok());
    upper.get(key).zip(inherited).is_some_and(|(form, inherited)| !form.is_word(inherited))
}
