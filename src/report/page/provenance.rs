//! What it takes to repeat a run.

use serde_json::Value;

use crate::report::section::{Block, Section, Table, row};
use crate::run::{Kind, Record, Results};

pub(super) fn section(results: &Results) -> Section {
    let (mut section, record) = (Section::new("Repeating the run"), &results.run.record);
    section.add(
        "The run's folder, RUN, holds the model with every override. This gives the same results on the same \
        kind of processor:",
    );
    section.add(Block::Command(command(record)));
    if !record.settings["from"].is_null() || !record.settings["resumed"].is_null() {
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
    let given = record.settings.as_object().into_iter().flatten().filter(|(_, value)| !value.is_null());
    for (key, value) in given {
        let each = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        rows.extend(each.iter().map(|own| row![key.as_str(), own.as_str().map_or(own.to_string(), String::from)]));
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
    let (settings, result) = (&record.settings, &record.result);
    let mut options: Vec<(&str, Value)> = ["seed", "chains", "warmup", "target_accept", "draws", "ess", "thin"]
        .map(|key| (key, settings[key].clone()))
        .into();
    // A clock cannot be repeated, but the count of draws that it allowed can.
    if result["ended_by"] == "budget" || result["ended_by"] == "interrupted" {
        options[4].1 = result["draws"]
            .as_u64()
            .zip(result["chains"].as_u64())
            .and_then(|(all, chains)| all.checked_div(chains))
            .into();
    }
    let given = options
        .iter()
        .filter(|(_, value)| value.is_number())
        .map(|(key, value)| format!(" --{} {value}", key.replace('_', "-")));
    let precision = settings["precision"].as_f64().map(|share| format!(" --precision {}%", 100.0 * share));
    let density = (settings["ss3_density"] == true).then(|| " --ss3-density".into());
    format!("baranov sample RUN/model{}", given.chain(precision).chain(density).collect::<String>())
}
