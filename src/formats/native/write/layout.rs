//! Lays a tree out as commented TOML, with its tables as CSV files.

use toml_edit::Key;

use super::model::tree;
use crate::formats::native::tree::{Node, Value, join};
use crate::formats::native::vocabulary::MODEL_FILE;
use crate::formats::table::number_text;
use crate::stock::{Stock, curve_parameters};

const WIDTH: usize = 120;

const PREFACE: &str = "\
# A Baranov model. A parameter is a number, which is fixed, or a table of keys, which is estimated from its `value`
# unless it says `fixed`. Month 1 is the start of the model year, and seasons are counted from 1.
";

const COMMENTS: [(&str, &str); 35] = [
    ("units", "The model's units. A harvest rule's own constants are converted from tonnes to the unit of mass."),
    (
        "calendar",
        "Years, seasons and ages. Ages run from 0 to the plus age; summary biomass starts at the summary age.",
    ),
    ("tables", "The data, in CSV files beside this one."),
    ("fleets", "Fisheries take catch; surveys only observe."),
    (
        "natural_mortality",
        "Natural mortality per year. With lorenzen_ages it falls with length, and this is its mean over them.",
    ),
    ("growth", "Von Bertalanffy growth, which gives the lengths for Lorenzen natural mortality."),
    (
        "female_fraction",
        "With one sex, the share of the fish that spawning biomass counts. With two, that of the recruits.",
    ),
    ("ln_r0", "The logarithm of unfished recruitment."),
    (
        "mean_recruitment",
        "The main deviations are from a mean, and the curve is fitted to the recruits that they give.",
    ),
    ("outside_recruitment", "The share of all recruits that settles outside the fished area."),
    ("weight_model", "A fishery's weights in the years ahead, from a growth curve with cohort and year effects."),
    ("f_mean", "Fishing mortality per year as a median, and yearly deviations of its logarithm."),
    ("autocorrelation", "The correlation of each recruitment deviation with the one before."),
    (
        "f",
        "Fishing mortality per year as parameters, by fishery, season and year. Without one, it is solved from the \
         catch.",
    ),
    ("f_walk", "Fishing mortality per year as a random walk: its first value, and the yearly steps of its logarithm."),
    ("discards", "The share of released fish that dies. The weights table has the share released at each age."),
    ("initial_numbers", "The first year's numbers at each age after the recruits'."),
    ("selectivity_blocks", "Selectivity curves, which fleets take by name from some year on."),
    ("catch_multiplier", "The recorded catch over the real one."),
    ("sigma_r", "The standard deviation of log recruitment about the curve."),
    ("regime", "A shift in log recruitment. Its value in the year before the first scales the initial equilibrium."),
    ("recruitment", "Details of the stock-recruit curve and its likelihood."),
    ("recruitment_deviations", "Log deviations from the curve, by year of spawning. Without values, they are 0."),
    ("bias_adjustment", "The share of sigma_r^2 / 2 that is taken off log recruitment, at the mode and in sampling."),
    ("initial_f", "Fishing mortality per year in the initial equilibrium, by fishery and season."),
    ("catchability", "Each index is catchability * abundance^exponent. A floating one takes the value that fits best."),
    ("index", "What each index measures, and what is added to its standard errors."),
    (
        "selectivity",
        "Selectivity at age. A random walk's steps are the changes in log selectivity on reaching each age.",
    ),
    ("composition", "Age compositions are multinomial, or Dirichlet-multinomial with ln_theta."),
    ("fishing", "How fishing mortality is found from catch, and how it is reported."),
    ("objective", "Where the objective differs from the plain log posterior, to match the model's source program."),
    ("reference_points", "The targets, as shares of the unfished state, and the years whose conditions are averaged."),
    ("projection", "The years after the last, and how they are fished."),
    ("management", "The harvest rule and its inputs."),
    ("unused", "Parameters that the population does not depend on, kept because they are estimated or have priors."),
];

/// Sections in which every entry has a heading of its own, which also keeps the entries in order.
const HEADED: [&str; 7] =
    ["fleets", "recruitment_deviations", "catchability", "index", "selectivity", "composition", "unused"];

/// The names and contents of a complete native model: `model.toml`, then its CSV tables.
/// Reading them gives the same stock, with every number exact.
pub fn files(stock: &Stock) -> Vec<(String, String)> {
    let mut root = tree(stock);
    let mut tables = Vec::new();
    for (name, node) in root.get_mut("tables").map(Node::entries_mut).unwrap_or_default() {
        let file = format!("{name}.csv");
        if let Value::Rows(table) = std::mem::replace(&mut node.value, Value::Text(file.clone())) {
            tables.push((file, table.to_csv()));
        }
    }
    let mut text = PREFACE.to_owned();
    for (name, node) in root.entries() {
        if node.is_table() {
            let comment = comment_on(name);
            text += &format!("\n# {comment}\n{}", section(name, node).trim_start());
        } else {
            text += &assignment(name, node);
        }
    }
    [(MODEL_FILE.to_owned(), text)].into_iter().chain(tables).collect()
}

fn comment_on(section: &str) -> &'static str {
    let of_curves = curve_parameters().into_iter().map(|parameter| (parameter.key, parameter.meaning));
    COMMENTS.into_iter().chain(of_curves).find(|&(key, _)| key == section).map_or("", |(_, comment)| comment)
}

/// A heading with the keys that fit on a line, then a section for each table that does not.
fn section(heading: &str, table: &Node) -> String {
    let (mut lines, mut below) = (String::new(), String::new());
    for (name, node) in table.entries() {
        let line = assignment(name, node);
        let is_short = line.len() <= WIDTH || name.ends_with("prior");
        let is_list = matches!(
            name.as_str(),
            "periods" | "steps" | "logits" | "at_age" | "relative_sd" | "at_knot" | "breaks" | "ln_at_age" | "changes"
        );
        if node.is_table() && (HEADED.contains(&heading) || is_list || !is_short) {
            below += &section(&join(heading, &key(name)), node);
        } else {
            lines += &line;
        }
    }
    if lines.is_empty() && !below.is_empty() { below } else { format!("\n[{heading}]\n{lines}{below}") }
}

fn key(name: &str) -> String {
    Key::new(name).display_repr().into_owned()
}

fn assignment(name: &str, node: &Node) -> String {
    let line = format!("{} = {}\n", key(name), inline(node));
    let Value::List(items) = &node.value else { return line };
    if line.len() <= WIDTH {
        return line;
    }
    let mut rows: Vec<String> = Vec::new();
    for item in items.iter().map(|item| format!(" {},", inline(item))) {
        match rows.last_mut().filter(|row| row.len() + item.len() <= WIDTH) {
            Some(row) => *row += &item,
            None => rows.push(format!("   {item}")),
        }
    }
    format!("{} = [\n{}\n]\n", key(name), rows.join("\n"))
}

fn inline(node: &Node) -> String {
    match &node.value {
        Value::Number(number) => number_text(*number),
        Value::Flag(flag) => flag.to_string(),
        Value::Text(text) => toml_edit::Value::from(text).to_string(),
        Value::List(items) => format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", ")),
        _ => match node.entries() {
            [] => "{}".into(),
            [(name, number)] if name == "fixed" => inline(number),
            entries => {
                let pairs = entries.iter().map(|(name, node)| format!("{} = {}", key(name), inline(node)));
                format!("{{ {} }}", pairs.collect::<Vec<_>>().join(", "))
            }
        },
    }
}
