//! The objective and its components, in total and by fleet.

use std::collections::BTreeMap;

use super::text::{Row, Text, number};

/// SS3's label of each component in lower case, and Baranov's name.
const COMPONENTS: [(&str, &str); 22] = [
    ("catch", "catch"),
    ("equil_catch", "equilibrium_catch"),
    ("survey", "index"),
    ("discard", "discards"),
    ("mean_body_wt", "mean_weight"),
    ("length_comp", "length_composition"),
    ("age_comp", "age_composition"),
    ("size_at_age", "size_at_age"),
    ("sizefreq", "size_composition"),
    ("morphcomp", "morph_composition"),
    ("tag_comp", "tag_composition"),
    ("tag_negbin", "tag_recaptures"),
    // As `ss_summary.sso` has them.
    ("tag_data_1", "tag_composition"),
    ("tag_data_2", "tag_recaptures"),
    ("recruitment", "recruitment"),
    ("initeq_regime", "initial_regime"),
    ("forecast_recruitment", "forecast_recruitment"),
    ("parm_priors", "priors"),
    ("parm_softbounds", "soft_bounds"),
    ("parm_devs", "deviations"),
    ("f_ballpark", "f_ballpark"),
    ("crash_pen", "crash_penalty"),
];

/// How the labels of the rows by fleet start, in lower case, and Baranov's name for the component.
const BY_FLEET: [(&str, &str); 8] = [
    ("catch", "catch"),
    ("init_equ", "equilibrium_catch"),
    ("surv", "index"),
    ("disc", "discards"),
    ("mnwt", "mean_weight"),
    ("length", "length_composition"),
    ("age", "age_composition"),
    ("sizeatage", "size_at_age"),
];

/// One fleet's part of a component, times its lambda.
pub struct FleetComponent {
    pub component: &'static str,
    pub fleet_index: usize,
    pub value: f64,
}

fn rows<'a>(text: &Text<'a>) -> Vec<Row<'a>> {
    let rows = match text.table("LIKELIHOOD", &["component"]) {
        Some(table) => table.rows,
        None => text.between("#_LIKELIHOOD", Some("#_PARAMETERS")),
    };
    rows.into_iter().map(|(_, row)| row).collect()
}

/// The numbers after a label, which is in lower case, and after `skipped` more words.
fn labelled(rows: &[Row], label: &str, skipped: usize) -> Option<Vec<f64>> {
    let row = rows.iter().find(|row| row.first().is_some_and(|word| word.to_lowercase() == label))?;
    Some(row.iter().skip(1 + skipped).map_while(|word| number(word)).collect())
}

/// The objective, and the components that the report lists.
pub(super) fn components(text: &Text) -> Option<(f64, Vec<(String, f64)>)> {
    let rows = rows(text);
    let value = |label: &str| labelled(&rows, label, 0)?.first().copied();
    let objective = value("total").or_else(|| value("total_logl"))?;
    let components = COMPONENTS.iter().filter_map(|&(label, name)| Some((name.to_owned(), value(label)?)));
    Some((objective, components.collect()))
}

/// Each row has the total over the fleets first.
pub(super) fn by_fleet(text: &Text) -> Vec<FleetComponent> {
    let rows = rows(text);
    let mut parts = Vec::new();
    for (start, component) in BY_FLEET {
        let lambdas = labelled(&rows, &format!("{start}_lambda:"), 1).unwrap_or_default();
        let unweighted = labelled(&rows, &format!("{start}_like:"), 1).unwrap_or_default();
        for (fleet_index, (lambda, unweighted)) in lambdas.into_iter().zip(unweighted).enumerate() {
            parts.push(FleetComponent { component, fleet_index, value: lambda * unweighted });
        }
    }
    parts.extend(size_frequencies(&rows));
    parts
}

/// Each method has its own rows, with no number for a fleet that does not use it.
fn size_frequencies(rows: &[Row]) -> Vec<FleetComponent> {
    let of_methods =
        |start: &'static str| rows.iter().filter(move |row| row.first().is_some_and(|label| label.starts_with(start)));
    let mut by_fleet: BTreeMap<usize, f64> = BTreeMap::new();
    for (lambdas, unweighted) in of_methods("SizeFreq_lambda:").zip(of_methods("SizeFreq_like:")) {
        for (fleet_index, (lambda, unweighted)) in lambdas.iter().zip(unweighted).skip(2).enumerate() {
            if let Some((lambda, unweighted)) = number(lambda).zip(number(unweighted)) {
                *by_fleet.entry(fleet_index).or_default() += lambda * unweighted;
            }
        }
    }
    let part = |(fleet_index, value)| FleetComponent { component: "size_composition", fleet_index, value };
    by_fleet.into_iter().map(part).collect()
}
