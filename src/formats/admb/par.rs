//! A `.par` file: the value of every parameter, in lists under the program's own names.
//!
//! A parameter's label is the name of its list. It may add the place of its first value there, in brackets and from 1,
//! and then a factor, or a number or a list of one that is added: `log_N_year1_devs[3] + 8.5`.

use std::collections::BTreeMap;
use std::path::Path;

use crate::formats::Sources;
use crate::formats::ss3::tokens::parse_number;
use crate::stock::{Definition, Origin, Problem};

type Lists = BTreeMap<String, Vec<f64>>;

/// Whether a model's labels are those of ASAP or of the pollock model.
pub fn takes_par(definition: &Definition) -> bool {
    let mut labels = definition.parameters.ids().filter_map(|id| definition.parameters[id].label.as_deref());
    labels.any(|label| matches!(label, "log_recruit_devs" | "log_rec_devs"))
}

/// Sets every estimated parameter that has a label, and notes the fixed ones that the file has other values for.
pub fn apply_par(definition: &mut Definition, path: &Path, sources: &mut Sources) -> Result<(), Problem> {
    let lists = read(path, sources)?;
    for id in definition.parameters.ids() {
        let parameter = &mut definition.parameters[id];
        let Some(label) = parameter.label.as_deref() else { continue };
        if !parameter.is_estimated() {
            let given = look_up(&lists, label, parameter.values.len()).unwrap_or_default();
            let differs =
                |(&given, own): (&f64, &f64)| (parameter.scale.undo(given) - own).abs() > 1e-6 * own.abs().max(1.0);
            if given.iter().zip(&parameter.values).any(differs) {
                sources.notes.push(format!(
                    "{} is not estimated, so its value in {} is not used",
                    parameter.name,
                    path.display()
                ));
            }
            continue;
        }
        let values = look_up(&lists, label, parameter.values.len()).ok_or_else(|| {
            let problem =
                Origin::file(path).field(label).problem(format!("the file has no value for {}", parameter.name));
            problem.help("use a par file that was written for this model")
        })?;
        // The file rounds, so an estimate on a bound may lie just past it.
        let range = parameter.range();
        let slack = |value: f64| if range.contains(value * (1.0 - 1e-9)) { value.min(range.upper) } else { value };
        parameter.values = values.into_iter().map(|value| slack(parameter.scale.undo(value))).collect();
        parameter.origin = Origin::file(path).field(label);
    }
    Ok(())
}

fn look_up(lists: &Lists, label: &str, count: usize) -> Option<Vec<f64>> {
    let (entry, shift) = label.split_once(" + ").unwrap_or((label, "0"));
    let (entry, factor) = entry.split_once(" * ").unwrap_or((entry, "1"));
    let (name, place) = entry.strip_suffix(']').and_then(|entry| entry.split_once('[')).unwrap_or((entry, "1"));
    let (first, factor) = (place.parse::<usize>().ok()?.checked_sub(1)?, factor.parse::<f64>().ok()?);
    let shift = shift.parse().ok().or_else(|| lists.get(shift)?.first().copied())?;
    Some(lists.get(name)?.get(first..)?.get(..count)?.iter().map(|value| factor * value + shift).collect())
}

/// The entries `name[1]`, `name[2]` and so on make one list.
fn read(path: &Path, sources: &mut Sources) -> Result<Lists, Problem> {
    let (mut lists, mut name) = (Lists::new(), String::new());
    for (line, number) in sources.read(path, &Origin::default())?.lines().zip(1..) {
        let (values, comment) = line.split_once('#').unwrap_or((line, ""));
        for word in values.split_whitespace() {
            let value = parse_number(word, &Origin::file(path).line(number).field(&name))?;
            lists.entry(name.clone()).or_default().push(value);
        }
        if let Some(label) = comment.trim().strip_suffix(':') {
            label.split('[').next().unwrap_or(label).clone_into(&mut name);
        }
    }
    Ok(lists)
}
