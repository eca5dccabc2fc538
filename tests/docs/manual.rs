//! The commands and the output that the manual shows, and its links.

use std::fs;
use std::path::{Path, PathBuf};

use super::shown_output::{Numbers, assert_printed};
use crate::workspace::{Workspace, assert_close, case, in_project};

/// What would take minutes, and what stands for it. A run that is cut short need not converge.
const SHORTENED: [(&str, &str); 9] = [
    ("--ess 10000", "--draws 600"),
    ("--ess 2000", "--draws 200"),
    ("--replicates 500", "--replicates 4"),
    ("sample   run", "sample run --warmup 10 --draws 10 --no-report"),
    ("sample   haddock.dat", "sample haddock.dat --warmup 50 --draws 50"),
    ("--out li-2021", "--out li-2021 --replicates 1"),
    ("--out calibration", "--out calibration --replicates 4"),
    ("--out growth", "--out growth --replicates 1"),
    (" --slurm", " --replicates 2"),
];

/// The pages whose output is checked, each by a test of its own.
const TESTED_ALONE: [&str; 3] = ["tutorial.md", "prepare.md", "sardine.md"];

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(in_project("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.is_file())
        .chain(["README.md", "CONTRIBUTING.md"].map(|name| in_project(name).into()))
        .collect()
}

/// Runs a page's commands in order, and returns all that they print.
fn follow(workspace: &Workspace, page: &str, places: &[(&str, String)]) -> String {
    let run = |shown: &str| {
        let shortened = SHORTENED.iter().fold(shown.to_owned(), |line, (long, short)| line.replace(long, short));
        let line = places.iter().fold(shortened.clone(), |line, (name, place)| line.replace(name, place));
        let ran = workspace.run_line(&line);
        assert!(ran.code == 0 || (ran.code == 3 && shortened != shown), "{line}: {}{}", ran.stdout, ran.stderr);
        ran.stdout
    };
    page.lines().filter_map(|line| line.strip_prefix("    baranov ")).map(run).collect()
}

fn quoted(path: String) -> String {
    shlex::try_quote(&path).unwrap().into_owned()
}

fn page(name: &str) -> String {
    fs::read_to_string(in_project(&format!("docs/{name}"))).unwrap()
}

#[test]
fn the_first_command_of_the_readme_prints_what_it_shows() {
    let readme = fs::read_to_string(in_project("README.md")).unwrap();
    assert!(readme.contains("sample examples/sardine-1998"));
    let shown = readme.split("\n\n").find(|paragraph| paragraph.contains("    Converged: ")).unwrap();
    let ran = Workspace::new().run("sample", &in_project("examples/sardine-1998"), "");
    assert_eq!(ran.code, 0, "{}", ran.stderr);
    assert_printed(shown, &ran.stdout, Numbers::Sampled);
}

#[test]
fn the_tutorial_prints_what_it_shows() {
    let workspace = Workspace::new();
    let page = page("tutorial.md");
    let printed = follow(&workspace, &page, &[]);
    let (to_the_mode, sampled) = page.split_once("## 3.").unwrap();
    assert_printed(to_the_mode, &printed, Numbers::Deterministic);
    assert_printed(sampled, &printed, Numbers::Sampled);
    assert_close(workspace.summary("run").get("abc", "2025", "q50"), 10_226.0, 200.0);
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn the_sardine_example_prints_what_it_shows() {
    let page = page("sardine.md");
    let printed = follow(&Workspace::new(), &page, &[("sardine-2024", quoted(case("sardine-2024/model")))]);
    let (at_the_mode, sampled) = page.split_once("## 2.").unwrap();
    for (name, amount) in [("biomass", "58,614"), ("OFL", "8,312"), ("ABC", "6,004")] {
        assert!(at_the_mode.contains(&format!("{name} of {amount}")), "the page has no {name} of {amount}");
        assert!(printed.contains(&format!("{name} {amount}")), "{name} {amount} is not in: {printed}");
    }
    assert_printed(sampled, &printed, Numbers::Sampled);
}

#[test]
fn raw_tables_become_a_sampled_model() {
    let workspace = Workspace::new();
    let page = page("prepare.md");
    let printed = follow(&workspace, &page, &[]);
    let shown = page.split("\n\n").find(|paragraph| paragraph.contains("    OFL 2025")).unwrap();
    assert_printed(shown, &printed, Numbers::Sampled);
    // The truth is 0.5.
    let mortality = |column| workspace.summary("run").get("natural_mortality", "", column);
    assert!(mortality("q2.5") < 0.5 && 0.5 < mortality("q97.5"));
}

/// With a simulated stock for each model and run that the page supposes its reader to have.
fn furnished(page: &str) -> Workspace {
    let workspace = Workspace::new();
    for name in ["MODEL", "hake-2025"] {
        workspace.json("init", name, "");
    }
    workspace.replace("hake-2025/model.toml", "fixed = 0.5", "fixed = 0.6");
    workspace.write("new-survey.toml", "base = 'hake-2025'");
    let shown = |name: &str| page.lines().any(|line| line.starts_with("    baranov") && line.contains(name));
    for name in ["RUN", "runs/hake-1", "runs/hake-2024"].into_iter().filter(|name| shown(name)) {
        workspace.json("sample", "MODEL", &format!("--out {name} --no-report"));
    }
    for name in ["A", "B", "C", "runs/mode"] {
        workspace.json("fit", "MODEL", &format!("--out {name} --no-report"));
    }
    workspace
}

#[test]
#[ignore = "needs BARANOV_CASES"]
fn every_other_command_in_the_manual_runs() {
    let places = [
        ("[--residuals] [--posterior RUN]", "--residuals --posterior RUN".to_owned()),
        (" study.toml", " examples/calibration/study.toml".into()),
        ("examples/", quoted(in_project("examples/"))),
        ("FOLDER", quoted(case("../li-2021"))),
        ("sardine-2024", quoted(case("sardine-2024/model"))),
        ("haddock.dat", quoted(case("../asap/gb-haddock/BASE_3.DAT"))),
        ("haddock.par", quoted(case("../asap/gb-haddock/BASE_3.PAR"))),
    ];
    let mut followed = 0;
    for path in pages().into_iter().filter(|path| !TESTED_ALONE.iter().any(|name| path.ends_with(name))) {
        let page = fs::read_to_string(&path).unwrap();
        if !page.contains("\n    baranov ") {
            continue;
        }
        let workspace = furnished(&page);
        if path.ends_with("pollock.md") {
            workspace.copy(case("../pollock-2024/run"), "run");
            workspace.copy(case("../pollock-2024/data"), "data");
            fs::rename(workspace.path("run/pm_or.parxx"), workspace.path("run/pm.par")).unwrap();
        }
        followed += usize::from(!follow(&workspace, &page, &places).is_empty());
    }
    assert!(followed >= 10);
}

fn has_heading(page: &Path, anchor: &str) -> bool {
    let slug = |heading: &str| {
        let kept = heading
            .trim_start_matches('#')
            .trim()
            .chars()
            .filter(|&letter| letter.is_alphanumeric() || " -_".contains(letter));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    fs::read_to_string(page).unwrap().lines().any(|line| line.starts_with('#') && slug(line) == anchor)
}

#[test]
fn every_link_leads_to_a_page_and_its_heading() {
    for page in pages() {
        for link in fs::read_to_string(&page).unwrap().split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let leads = target.exists() && (anchor.is_empty() || has_heading(&target, anchor));
            assert!(leads || link.starts_with("https:"), "{}: {link}", page.display());
        }
    }
}
