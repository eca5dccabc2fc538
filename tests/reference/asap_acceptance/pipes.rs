//! Input files that come through a pipe.

use std::process::Command;

use serde_json::Value;

use crate::reference::asap::small;
use crate::workspace::Workspace;

/// The JSON of a line for bash, in which `$0` is the program.
fn in_shell(workspace: &Workspace, line: &str) -> Value {
    let mut shell = Command::new("bash");
    shell.args(["-c", &format!("{line} --json"), env!("CARGO_BIN_EXE_baranov")]).current_dir(workspace.path(""));
    let output = shell.output().unwrap();
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn a_par_file_and_an_asap_file_are_read_from_pipes() {
    let workspace = small([]);
    let expected = workspace.json("evaluate", "small.dat", "--par small.par");
    for line in [
        r#""$0" evaluate small.dat --par <(cat small.par)"#,
        r#"cat small.par | "$0" evaluate small.dat --par /dev/stdin"#,
        r#""$0" evaluate <(cat small.dat) --par /dev/stdin < small.par"#,
        r#"mkfifo a.dat a.par; cat small.dat > a.dat & cat small.par > a.par & "$0" evaluate a.dat --par a.par"#,
    ] {
        assert_eq!(in_shell(&workspace, line), expected, "{line}");
    }
}

#[test]
fn a_fits_values_and_a_model_file_are_read_from_pipes() {
    let workspace = small([]);
    workspace.json("fit", "small.dat", "--no-report --out run");
    let expected = workspace.json("evaluate", "small.dat", "--par run/mode.json");
    let line = r#""$0" evaluate <(echo "base = '$PWD/small.dat'") --par <(cat run/mode.json)"#;
    assert_eq!(in_shell(&workspace, line), expected);
}

#[test]
fn a_named_pipe_to_which_nothing_writes_is_refused() {
    let workspace = small([]);
    assert!(Command::new("mkfifo").arg(workspace.path("idle.dat")).status().unwrap().success());
    workspace.write("model.toml", "base = \"idle.dat\"\n");
    workspace.refuses("check", "model.toml", "", &["idle.dat", "nothing writes"]);
}
