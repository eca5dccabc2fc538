//! Par files of the model, and of other models.

use super::edits::*;
use crate::workspace::{Workspace, case};

/// The small model, with the par file of its own starting values in `own.par`.
fn with_par() -> Workspace {
    let numbered = |vector: &str, values: &str| -> String {
        values.split(' ').zip(1..).map(|(value, number)| format!("# {vector}[{number}]:\n{value}\n")).collect()
    };
    let zeros = |label: &str, count: usize| format!("# {label}:\n{}\n", " 0".repeat(count));
    let parts = [
        numbered("MGparm", "0.3 25 55 0.38 0.1 0.1 9e-06 3 35 -0.3 1 0 1 0.5"),
        numbered("SRparm", "10.5 0.7 0.5 0 0"),
        zeros("recdev_early", 3),
        zeros("recdev2", 10),
        zeros("Fcast_recruitments", 5),
        // Older versions write this whether or not the model has it.
        zeros("Fcast_impl_error", 3),
        numbered("Q_parm", "-0.5"),
        numbered("selparm", "2 1.5 -1000 0 0.5 0.2"),
        "# checksum999:\n999\n".into(),
    ];
    let workspace = edited(&[]);
    workspace.write("own.par", &parts.concat());
    workspace
}

#[test]
fn the_models_own_par_file_is_read_in_silence() {
    let workspace = with_par();
    assert!(results(&workspace, "--par own.par") == results(&workspace, ""));
    assert!(!workspace.run("evaluate", "ss3", "--par own.par").stderr.contains("par file"));
}

#[test]
fn a_par_file_with_other_parameters_is_refused() {
    for (old, new, words) in [
        ("# checksum999", "# selparm[7]:\n1\n# checksum999", "has selparm[7], which the model lacks"),
        ("# checksum999", "# parm_dev[1]:\n0 0\n# checksum999", "has parm_dev[1]"),
        ("# MGparm[14]:\n0.5\n", "", "lacks MGparm[14], which is FracFemale_GP_1"),
        ("# recdev2:\n", "# recdev2:\n0.1", "11 values, where the model has 10"),
    ] {
        let workspace = with_par();
        workspace.replace("own.par", old, new);
        workspace.refuses("evaluate", "ss3", "--par own.par", &[words, "another model", "own.par"]);
    }
}

#[test]
fn a_par_file_that_changes_a_fixed_parameter_is_warned_of() {
    let workspace = with_par();
    workspace.replace("own.par", "# SRparm[3]:\n0.5", "# SRparm[3]:\n0.9");
    let ran = workspace.run("evaluate", "ss3", "--par own.par");
    assert!(ran.code == 0 && ran.stderr.contains("SR_sigmaR from 0.5 to 0.9"), "{}", ran.stderr);
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn no_reference_case_takes_the_par_file_of_another() {
    let names = ["hake-2018", "hake-2025", "sardine-2024", "sardine-iberian", "simulated-dome", "two-sex"];
    for model in names {
        for other in names.into_iter().filter(|&other| other != model) {
            let options = format!("--par {}", case(&format!("{other}/mode/ss3.par")));
            Workspace::new().refuses("evaluate", &case(&format!("{model}/model")), &options, &["another model"]);
        }
    }
}
