//! Lays one tree over another. Tables merge key by key, and any other value replaces the one below it.
//!
//! Every parameter leaves here as a table in which `fixed` is true or false, with its number in `value`.

use super::keys::parameter::{BOUNDS, FIXED, LOG_PRIOR, PHASE, PRIOR, VALUE};
use super::keys::{
    GROWTH_FORMS, MATURITY_FORMS, MORTALITY_BY_AGE, RetentionKind, argument, bias_shares, catchability, composition,
    family, form, initial_numbers, initial_penalty, length_deviations, management, retention, selectivity, series,
    series_by_age, top, variation,
};
use super::parameter_paths::{is_parameter, is_sex};
use super::tree::{Node, Value, join};
use super::vocabulary::Word;
use crate::formats::Sources;
use crate::stock::{CompositionErrors, MAX_VALUES, ParameterShape, Sex, Year, distribution_keys};

/// The keys of `[management]` that stay when a layer changes the rule.
const OF_ANY_RULE: [&str; 6] = [
    management::RULE.name,
    management::YEAR.name,
    management::CATEGORY.name,
    management::PSTAR.name,
    management::SIGMA.name,
    management::SIGMA_ROUTE.name,
];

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
    tree.walk(&mut |node| last = last.max(node.get(PHASE.name).and_then(|phase| phase.number().ok()).unwrap_or(1.0)));
    last
}

struct Merger<'a> {
    layer: usize,
    /// The last phase of the layers below.
    last_phase: f64,
    /// The count of values in the series whose ends this layer moves.
    moved: usize,
    notes: &'a mut Vec<String>,
    warnings: &'a mut Vec<String>,
}

impl Merger<'_> {
    fn merge(&mut self, lower: Option<Node>, mut upper: Node, path: &[&str]) -> Node {
        upper.layer = self.layer;
        let holds_parameter = is_parameter(path);
        if holds_parameter {
            self.spell_out(&mut upper);
        }
        if !upper.is_table() {
            return upper;
        }
        let mut merged = upper.holding(Value::Keys(Vec::new()));
        if let Some(mut lower) = lower.filter(Node::is_table) {
            if holds_parameter {
                self.change_state(&mut lower, &upper);
                self.move_series(&mut lower, &upper);
            }
            if path == [top::MANAGEMENT] && changes(management::RULE.name, &lower, &upper) {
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
            parameter.value = Value::Keys(vec![(FIXED.name.into(), parameter.clone())]);
        }
        if let Some(number) = parameter.get(FIXED.name).filter(|fixed| matches!(fixed.value, Value::Number(_))).cloned()
        {
            for name in [VALUE.name, series::VALUES.name] {
                if let Some(start) = parameter.remove(name) {
                    self.notes.push(start.note("has no effect, since `fixed` gives the value"));
                }
            }
            parameter.set(FIXED.name, number.holding(Value::Flag(true)));
            parameter.set(VALUE.name, number);
        }
        if parameter.says(catchability::FLOATING.name, true)
            && !parameter.has(FIXED.name)
            && !asks_estimation(parameter)
        {
            parameter.set(FIXED.name, parameter.holding(Value::Flag(true)));
        }
        if parameter.says(FIXED.name, true)
            && let Some(phase) = parameter.remove(PHASE.name)
        {
            self.notes.push(phase.note("has no effect on a fixed parameter"));
        }
    }

    /// Drops the keys that belong to the inherited harvest rule. As under `--rule`, a `--set` drops only those that
    /// stand in the same file as that rule.
    fn change_rule(&mut self, lower: &mut Node, upper: &Node) {
        let file_of_rule = lower.get(management::RULE.name).and_then(|rule| rule.origin.file.clone());
        // An option has no lines.
        let is_option = upper.get(management::RULE.name).is_some_and(|rule| rule.origin.line.is_none());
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
        let floats = lower.says(catchability::FLOATING.name, true);
        if upper.says(FIXED.name, true) {
            lower.remove(PHASE.name);
            lower.remove(catchability::FLOATING.name);
        } else if asks_estimation(upper) || (floats && upper.says(catchability::FLOATING.name, false)) {
            lower.remove(catchability::FLOATING.name);
            if lower.says(FIXED.name, true) {
                lower.remove(FIXED.name);
                let phase = upper.holding(Value::Number(self.last_phase));
                lower.set(PHASE.name, Node { key: join(&upper.key, PHASE.name), ..phase });
            }
        } else if lower.says(FIXED.name, true) {
            let idle: &[&str] = if floats { &[BOUNDS.name, VALUE.name] } else { &[BOUNDS.name] };
            let remark = "has no effect unless the parameter is estimated: give it a prior or a phase";
            self.notes.extend(idle.iter().filter_map(|name| upper.get(name)).map(|node| node.note(remark)));
        }
    }

    /// Keeps each inherited value of a series with its own year and age, when the layer moves the series' ends.
    fn move_series(&mut self, lower: &mut Node, upper: &Node) {
        if upper.has(series::VALUES.name) || upper.has(VALUE.name) {
            return;
        }
        let Some(old) = series_shape(lower, lower) else { return };
        let Some(new) = series_shape(upper, lower) else { return };
        let Some(values) = lower.get_mut(series::VALUES.name).filter(|_| old != new) else { return };
        self.moved += old.count().max(new.count());
        if self.moved > MAX_VALUES {
            // The reader refuses a model of this size.
            return;
        }
        let Value::List(inherited) = &values.value else { return };
        let cells = old.cells();
        if cells.len() == inherited.len() {
            let zero = values.holding(Value::Number(0.0));
            let find =
                |cell: &(Option<Year>, Option<usize>)| cells.binary_search(cell).map_or(&zero, |at| &inherited[at]);
            values.value = Value::List(new.cells().iter().map(find).cloned().collect());
            self.notes.push(upper.note("keeps its inherited values where it has them, and is 0 elsewhere"));
        }
    }
}

/// The years and ages of a series as `upper` gives them, or else as `lower` does.
fn series_shape(upper: &Node, lower: &Node) -> Option<ParameterShape> {
    let find = |name| upper.get(name).or(lower.get(name));
    let years = find(series::YEARS.name)?.years().ok()?;
    match (find(series_by_age::AGES.name), find(length_deviations::BINS)) {
        (Some(ages), _) => Some(ParameterShape::YearsByAges(years, ages.ages().ok()?)),
        (None, Some(bins)) => Some(ParameterShape::YearsByAges(years, bins.length_bins().ok()?)),
        (None, None) => Some(ParameterShape::Years(years)),
    }
}

fn asks_estimation(parameter: &Node) -> bool {
    parameter.says(FIXED.name, false)
        || parameter.has(PHASE.name)
        || [PRIOR, LOG_PRIOR].iter().any(|name| parameter.optional(name).is_some())
}

/// The keys of `lower` that `upper` rules out, because it makes another choice of an either/or setting.
fn displaced(lower: &Node, upper: &Node, path: &[&str]) -> Vec<String> {
    let names = || lower.entries().iter().map(|(name, _)| name.clone());
    let rivals = |group: &[&str]| -> Vec<String> {
        let chosen = group.iter().any(|name| upper.has(name));
        names().filter(|name| chosen && group.contains(&name.as_str()) && !upper.has(name)).collect()
    };
    let all_but = |kept: &str| -> Vec<String> { names().filter(|name| name != kept).collect() };
    let changes_form = changes(form::FORM, lower, upper);
    match path {
        _ if is_parameter(path) => {
            let groups: [&[&str]; 4] = [
                &[PRIOR, LOG_PRIOR],
                &[VALUE.name, series::VALUES.name],
                &[variation::PERIODS, variation::TREND],
                &MORTALITY_BY_AGE,
            ];
            groups.into_iter().flat_map(rivals).collect()
        }
        [top::MANAGEMENT] => rivals(&[management::EMSY.name, management::SST.name]),
        [top::SELECTIVITY | top::SELECTIVITY_BLOCKS | top::LENGTH_SELECTIVITY, _] if changes_form => {
            all_but(selectivity::DEVIATIONS)
        }
        [top::SELECTIVITY | top::LENGTH_SELECTIVITY, _, sex] if is_sex(sex) && changes_form => {
            all_but(selectivity::DEVIATIONS)
        }
        [top::SELECTIVITY | top::LENGTH_SELECTIVITY, _] => rivals(&Sex::BOTH.map(Sex::name)),
        [top::GROWTH] => rivals(&GROWTH_FORMS),
        [top::MATURITY] => rivals(&MATURITY_FORMS),
        [top::FECUNDITY] if changes_form => names().collect(),
        [top::RETENTION | top::DISCARD_MORTALITY, _] if changes_form || leaves_logistic(lower, upper) => {
            all_but(retention::BY.name)
        }
        _ if holds_compositions(path) && changes(composition::ERRORS, lower, upper) => {
            distribution_keys(CompositionErrors::CHOICES).into_iter().map(String::from).collect()
        }
        _ if holds_compositions(path) => rivals(&[composition::LN_THETA, composition::THETA_FROM]),
        [top::INITIAL_NUMBERS, initial_numbers::PENALTY] => {
            rivals(&[initial_penalty::MEDIANS.name, initial_penalty::COMMON_MEDIAN])
        }
        [top::BIAS_ADJUSTMENT, _] => rivals(&bias_shares::names()),
        [owner @ .., PRIOR | LOG_PRIOR] if is_parameter(owner) => names().filter(|name| !upper.has(name)).collect(),
        [.., PRIOR | LOG_PRIOR, family::LOGNORMAL] => {
            rivals(&[argument::MEDIAN.name, argument::LOG_MEDIAN.name, argument::MEAN.name])
        }
        [.., PRIOR | LOG_PRIOR, family::BETA | family::GAMMA]
            if (by_moments(upper) && by_shapes(lower)) || (by_shapes(upper) && by_moments(lower)) =>
        {
            names().collect()
        }
        _ => Vec::new(),
    }
}

/// Whether a table holds the settings of some compositions.
fn holds_compositions(path: &[&str]) -> bool {
    matches!(
        path,
        [top::COMPOSITION | top::LENGTH_COMPOSITION, _]
            | [top::COMPOSITION | top::LENGTH_COMPOSITION | top::SIZE_COMPOSITION, _, _]
    )
}

/// Whether `upper` names another form for a curve that was logistic by default.
fn leaves_logistic(lower: &Node, upper: &Node) -> bool {
    let logistic = RetentionKind::Logistic.word();
    !lower.has(form::FORM) && upper.get(form::FORM).is_some_and(|form| !form.is_word(logistic))
}

fn by_moments(prior: &Node) -> bool {
    prior.has(argument::MEAN.name) || prior.has(argument::SD.name)
}

fn by_shapes(prior: &Node) -> bool {
    [argument::ALPHA, argument::BETA, argument::SHAPE, argument::SCALE].iter().any(|key| prior.has(key.name))
}

/// Whether `upper` gives another word for a key.
fn changes(key: &str, lower: &Node, upper: &Node) -> bool {
    let inherited = lower.get(key).and_then(|form| form.text().ok());
    upper.get(key).zip(inherited).is_some_and(|(form, inherited)| !form.is_word(inherited))
}
