//! A `.par` file: the value of every parameter, in lists under the program's own names.
//!
//! A parameter's label is the name of its list. It may add the place of its first value there, in brackets and from 1,
//! and then a factor, or a number or a list of one that is added: `log_N_year1_devs[3] + 8.5`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::formats::Sources;
use crate::formats::admb::tokens::parse_number;
use crate::stock::{Definition, InputError, Origin, Parameter};

const ANOTHER_MODEL: &str = "use a par file that was written for this model";
/// The file has at least 6 digits.
const ROUNDING: f64 = 1e-6;

#[derive(Default)]
struct List {
    values: Vec<f64>,
    /// The place of the list's first label.
    origin: Origin,
}

type Lists = BTreeMap<String, List>;

/// Where a parameter's values stand in the file, and how they become its own.
struct Label<'a> {
    list: &'a str,
    /// The place of the parameter's first value in the list, from 0. It is absent if the parameter is the whole list.
    first: Option<usize>,
    factor: f64,
    /// A number, or the name of a list.
    shift: &'a str,
}

impl<'a> Label<'a> {
    fn of(parameter: &'a Parameter) -> Option<Self> {
        let label = parameter.label.as_deref()?;
        let (entry, shift) = label.split_once(" + ").unwrap_or((label, "0"));
        let (entry, factor) = entry.split_once(" * ").unwrap_or((entry, "1"));
        let factor = factor.parse().ok()?;
        let Some((list, place)) = entry.strip_suffix(']').and_then(|entry| entry.split_once('[')) else {
            return Some(Self { list: entry, first: None, factor, shift });
        };
        Some(Self { list, first: Some(place.parse::<usize>().ok()?.checked_sub(1)?), factor, shift })
    }

    /// The parameter's values, on the scale on which it is estimated.
    fn values(&self, lists: &Lists, count: usize) -> Option<Vec<f64>> {
        let shift = self.shift.parse().ok().or_else(|| lists.get(self.shift)?.values.first().copied())?;
        let values = lists.get(self.list)?.values.get(self.first.unwrap_or(0)..)?.get(..count)?;
        Some(values.iter().map(|value| self.factor * value + shift).collect())
    }
}

/// Whether a model's labels are those of ASAP or of the pollock model.
pub fn takes_par(definition: &Definition) -> bool {
    let mut labels = definition.parameters.ids().filter_map(|id| definition.parameters[id].label.as_deref());
    labels.any(|label| matches!(label, "log_recruit_devs" | "log_rec_devs"))
}

/// Sets every estimated parameter that has a label, and warns of the fixed ones that the file has other values for.
pub fn apply_par(definition: &mut Definition, path: &Path, sources: &mut Sources) -> Result<(), InputError> {
    let lists = read(path, sources)?;
    check_lengths(definition, &lists, sources)?;
    let mut differing = Vec::new();
    for id in definition.parameters.ids() {
        let parameter = &mut definition.parameters[id];
        let Some(label) = &parameter.label else { continue };
        let origin = Origin::file(path).field(label);
        let given = Label::of(parameter).and_then(|label| label.values(&lists, parameter.values.len()));
        let given = given.map(|values| values.into_iter().map(|value| parameter.scale.undo(value)).collect::<Vec<_>>());
        if !parameter.is_estimated() {
            let differs = |(given, fixed): (&f64, &f64)| (given - fixed).abs() > ROUNDING * fixed.abs().max(1.0);
            if given.iter().flatten().zip(&parameter.values).any(differs) {
                differing.push(parameter.name.clone());
            }
            continue;
        }
        let missing = || origin.error(format!("the file has no value for {}", parameter.name)).help(ANOTHER_MODEL);
        let given = given.ok_or_else(missing)?;
        // The file rounds, so an estimate on a bound may lie just past it.
        let range = parameter.range();
        let slack = |value: f64| if range.contains(value * (1.0 - 1e-9)) { value.min(range.upper) } else { value };
        parameter.values = given.into_iter().map(slack).collect();
        parameter.origin = origin;
    }
    if !differing.is_empty() {
        sources.warnings.push(format!(
            "the par file may be from a run with other settings: it has other values for {}, which this model fixes \
             and keeps as they are ({})",
            differing.join(", "),
            path.display()
        ));
    }
    Ok(())
}

/// The lengths of the lists follow from a model's years, ages, fleets and indices, and so tell one model's file from
/// another's. A list that gives no estimate cannot spoil the result, and draws only a warning.
fn check_lengths(definition: &Definition, lists: &Lists, sources: &mut Sources) -> Result<(), InputError> {
    let mut expected = sources.par_lengths.clone();
    // How far into each list the labels reach.
    let mut reach: BTreeMap<&str, usize> = BTreeMap::new();
    let mut estimated_lists: BTreeSet<&str> = BTreeSet::new();
    for parameter in definition.parameters.ids().map(|id| &definition.parameters[id]) {
        let Some(label) = Label::of(parameter) else { continue };
        let end = label.first.unwrap_or(0) + parameter.values.len();
        let furthest = reach.entry(label.list).or_default();
        *furthest = end.max(*furthest);
        if parameter.is_estimated() {
            estimated_lists.insert(label.list);
        }
        if label.first.is_none() {
            expected.entry(label.list.to_owned()).or_insert(end);
        }
    }
    for (name, List { values, origin }) in lists {
        let count = values.len();
        let difference = match (expected.get(name), reach.get(name.as_str())) {
            (Some(&length), _) if length != count => {
                format!("{name} has {count} values, where this model has {length}")
            }
            // A converted model no longer knows the parameters that had no effect.
            (None, Some(&length)) if length < count => {
                format!("{name} has {count} values, of which this model uses the first {length}")
            }
            _ => continue,
        };
        if expected.contains_key(name) && estimated_lists.contains(name.as_str()) {
            return Err(origin.error(format!("the par file is another model's: {difference}")).help(ANOTHER_MODEL));
        }
        sources.warnings.push(format!("the par file may be another model's: {difference} ({origin})"));
    }
    Ok(())
}

/// The entries `name[1]`, `name[2]` and so on make one list.
fn read(path: &Path, sources: &mut Sources) -> Result<Lists, InputError> {
    let file = Origin::file(path);
    let mut lists = Lists::new();
    let mut name = String::new();
    for (line, number) in sources.read(path, &Origin::default())?.lines().zip(1..) {
        let (values, comment) = line.split_once('#').unwrap_or((line, ""));
        for word in values.split_whitespace() {
            let value = parse_number(word, &file.line(number).field(&name))?;
            lists.entry(name.clone()).or_default().values.push(value);
        }
        if let Some(label) = comment.trim().strip_suffix(':') {
            label.split('[').next().unwrap_or(label).clone_into(&mut name);
            let origin = file.line(number).field(&name);
            lists.entry(name.clone()).or_insert(List { values: Vec::new(), origin });
        }
    }
    Ok(lists)
}
