//! `init`, `completions` and the library.

use std::fs;

use crate::workspace::{Desk, in_project};

#[test]
fn init_writes_every_example_whole_and_replaces_nothing_unasked() {
    let desk = Desk::new();
    for example in fs::read_dir(in_project("examples")).unwrap().map(Result::unwrap) {
        let name = example.file_name().into_string().unwrap();
        desk.json("init", &name, &format!("--example {name}"));
        assert_eq!(
            desk.read(&format!("{name}/model.toml")),
            fs::read_to_string(example.path().join("model.toml")).unwrap()
        );
    }
    assert!(!desk.path("simulated/simulate.py").exists());
    desk.json("check", "sardine-1998/variants/sam.toml", "");
    desk.write("simulated/weights.csv", "mine");
    fs::remove_file(desk.path("simulated/catches.csv")).unwrap();
    desk.refuses("init", "simulated", "", &["already exists", "--force"]);
    assert!(desk.read("simulated/weights.csv") == "mine" && !desk.path("simulated/catches.csv").exists());
    desk.refuses("init", "simulated/model.toml", "", &["not a folder"]);
    desk.refuses("init", "new", "--example cod", &["sardine-1998"]);
}

#[test]
fn completions_know_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Desk::new().run("completions", shell, "").stdout;
        assert!(script.contains("age-length-key") && script.contains("target-accept"), "{shell}");
    }
}

#[test]
fn the_library_warns_of_a_run_that_has_not_converged() {
    let desk = Desk::new();
    desk.json("init", "stock", "");
    assert_eq!(desk.run("sample", "stock", "--warmup 60 --draws 10 --no-report --out run").code, 3);
    let advised = baranov::advise(desk.path("run"), &[]).unwrap();
    assert!(advised.warnings().iter().any(|own| own.contains("did not converge")));
}
