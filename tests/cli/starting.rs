//! `init`, `completions` and the library.

use std::fs;

use crate::workspace::{Workspace, in_project};

#[test]
fn init_writes_every_example_whole_and_replaces_nothing_unasked() {
    let workspace = Workspace::new();
    for example in fs::read_dir(in_project("examples")).unwrap().map(Result::unwrap) {
        let name = example.file_name().into_string().unwrap();
        workspace.json("init", &name, &format!("--example {name}"));
        assert_eq!(
            workspace.read(&format!("{name}/model.toml")),
            fs::read_to_string(example.path().join("model.toml")).unwrap()
        );
    }
    assert!(!workspace.path("simulated/simulate.py").exists());
    workspace.json("check", "sardine-1998/variants/sam.toml", "");
    workspace.write("simulated/weights.csv", "mine");
    fs::remove_file(workspace.path("simulated/catches.csv")).unwrap();
    workspace.refuses("init", "simulated", "", &["already exists", "--force"]);
    assert!(workspace.read("simulated/weights.csv") == "mine" && !workspace.path("simulated/catches.csv").exists());
    workspace.refuses("init", "simulated/model.toml", "", &["not a folder"]);
    workspace.refuses("init", "new", "--example cod", &["sardine-1998"]);
}

#[test]
fn completions_know_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Workspace::new().run("completions", shell, "").stdout;
        assert!(script.contains("age-length-key") && script.contains("target-accept"), "{shell}");
    }
}

#[test]
fn the_library_warns_of_a_run_that_has_not_converged() {
    let workspace = Workspace::new();
    workspace.json("init", "stock", "");
    assert_eq!(workspace.run("sample", "stock", "--warmup 60 --draws 10 --no-report --out run").code, 3);
    let advised = baranov::advise(workspace.path("run"), &[]).unwrap();
    assert!(advised.warnings().iter().any(|warning| warning.contains("did not converge")));
}
