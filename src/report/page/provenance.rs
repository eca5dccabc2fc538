//! What it takes to repeat a run.

use serde_json::{Value, json};

use crate::report::section::{Block, Section, Table, row};
use crate::run::{Kind, Record, Results};

pub(super) fn section(results: &Results) -> Section {
    let record = &results.run.record;
    let mut section = Section::new("Repeating the run");
    section.add(
        "The run's folder, RUN, holds the model with every override. This gives the same results on the same \
        kind of processor:",
    );
    section.add(Block::Command(command(record)));
    if record.settings.of_sample().is_some_and(|settings| settings.from.is_some() || settings.resumed.is_some()) {
        section.add(
            "This run was resumed, or started from another, so that command gives the same posterior through \
            other draws.",
        );
    }
    let mut rows = vec![
        row!["Baranov, for the run", record.program_version.as_str()],
        row!["Baranov, for this report", env!("CARGO_PKG_VERSION")],
        row!["Format of the run folder", record.format_version.to_string()],
        row!["Advice", results.advice().settings()],
    ];
    let settings = json!(record.settings);
    let given = settings.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
    for (key, value) in given {
        let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        for item in items {
            rows.push(row![key.as_str(), item.as_str().map_or(item.to_string(), String::from)]);
        }
    }
    let caption = "The units in this report are those that [units] in a model file names.";
    section.add(Table::new("Versions and settings", caption, ["Setting", "Value"], rows));
    let inputs = record.inputs.iter().map(|input| row![input.path.as_str(), input.sha256.as_str()]);
    section.add(Table::new("Inputs", "Every file that the run read.", ["File", "SHA-256"], inputs));
    section
}

fn command(record: &Record) -> String {
    if record.kind == Kind::Fit {
        return "baranov fit RUN/model".into();
    }
    let settings = json!(record.settings);
    let mut command = String::from("baranov sample RUN/model");
    for key in ["seed", "chains", "warmup", "target_accept", "draws", "ess", "thin"] {
        let value = if key == "draws" { draws_to_repeat(record) } else { settings[key].clone() };
        if value.is_number() {
            command += &format!(" --{} {value}", key.replace('_', "-"));
        }
    }
    if let Some(precision) = settings["precision"].as_f64() {
        command += &format!(" --precision {}%", 100.0 * precision);
    }
    if settings["ss3_density"] == true {
        command += " --ss3-density";
    }
    command
}

/// The value of `--draws`. A time limit or an interruption cannot be repeated, but the draws that it allowed can.
fn draws_to_repeat(record: &Record) -> Value {
    let result = &record.result;
    if result["ended_by"] != "budget" && result["ended_by"] != "interrupted" {
        return json!(record.settings.of_sample().and_then(|settings| settings.goals.draws));
    }
    let draws_and_chains = result["draws"].as_u64().zip(result["chains"].as_u64());
    draws_and_chains.and_then(|(draws, chains)| draws.checked_div(chains)).into()
}
