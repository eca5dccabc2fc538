//! Runs that are stopped, damaged, moved and taken up again.

use std::fs;
use std::process::Child;
use std::thread::sleep;
use std::time::Duration;

use chains::Draw;

use crate::workspace::{Workspace, assert_close, in_project, number, read_json};

const SHORT: &str = "--draws 60 --warmup 100 --no-report";
const ENDLESS: &str = "--draws 90000 --thin 10 --warmup 100 --no-report --out run";

fn model() -> String {
    in_project("examples/simulated")
}

/// Each chain's completed draws.
fn logs(workspace: &Workspace, run: &str) -> Vec<Vec<Draw>> {
    let log = |chain| {
        chains::salvage_log(workspace.path(&format!("{run}/chains/chain-{chain}.log")))
            .map_or(Vec::new(), |(draws, _)| draws)
    };
    (1..=4).map(log).collect()
}

#[track_caller]
fn assert_kept(before: &[Vec<Draw>], after: &[Vec<Draw>]) {
    assert!(before.iter().zip(after).all(|(before, after)| after.starts_with(before)), "an earlier draw has changed");
}

/// A run that will not end by itself, once every chain has logged some draws.
fn under_way(workspace: &Workspace) -> Child {
    let mut child = workspace.start("sample", &model(), ENDLESS);
    while logs(workspace, "run").iter().any(|log| log.len() < 20) {
        assert!(child.try_wait().unwrap().is_none(), "the run has ended");
        sleep(Duration::from_millis(20));
    }
    child
}

fn flip(workspace: &Workspace, file: &str, share: f64) -> Vec<u8> {
    let whole = fs::read(workspace.path(file)).unwrap();
    let mut damaged = whole.clone();
    damaged[(share * whole.len() as f64) as usize] ^= 1;
    fs::write(workspace.path(file), damaged).unwrap();
    whole
}

/// Kills a run once its chains have logged so many draws in all, unless it ends first.
fn kill_after(workspace: &Workspace, run: &str, mut child: Child, draws: usize) {
    let has_got_there = || workspace.path(&format!("{run}/chains")).exists() && logged_draws(workspace, run) >= draws;
    while !has_got_there() && child.try_wait().unwrap().is_none() {
        sleep(Duration::from_millis(2));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
}

fn logged_draws(workspace: &Workspace, run: &str) -> usize {
    logs(workspace, run).iter().map(Vec::len).sum()
}

#[test]
fn runs_killed_at_any_moment_keep_their_draws_and_reach_the_same_posterior() {
    const DRAWS: usize = 3200;
    // From the warm-up, through the first draw and the last, to the writing of the results.
    const KILLED_AFTER: [usize; 12] = [0, 0, 1, 50, 400, 900, 1400, 1900, 2400, 2900, DRAWS - 1, DRAWS];
    let workspace = Workspace::new();
    let options = "--draws 800 --threads 2";
    workspace.json("sample", &model(), &format!("{options} --seed 100 --out whole"));
    let whole = workspace.summary("whole");
    for (seed, draws) in KILLED_AFTER.into_iter().enumerate() {
        let run = format!("run-{seed}");
        let started = workspace.start("sample", &model(), &format!("{options} --seed {seed} --out {run}"));
        kill_after(&workspace, &run, started, draws);
        let after_first_kill = logs(&workspace, &run);

        let later = DRAWS.min(logged_draws(&workspace, &run) + 100 * (seed % 4));
        kill_after(&workspace, &run, workspace.start("resume", &run, "--draws 800"), later);
        let after_second_kill = logs(&workspace, &run);

        let ran = workspace.run("resume", &run, "--draws 800");
        assert!(matches!(ran.code, 0 | 3), "{}", ran.stderr);
        assert_eq!(read_json(workspace.path(&format!("{run}/run.json")))["result"]["draws"], DRAWS);
        assert!(workspace.path(&format!("{run}/report.html")).exists());
        assert_kept(&after_first_kill, &logs(&workspace, &run));
        assert_kept(&after_second_kill, &logs(&workspace, &run));
        let resumed = workspace.summary(&run);
        for (quantity, year) in [("natural_mortality", ""), ("steepness", ""), ("ofl", "2025")] {
            let error = resumed.get(quantity, year, "mcse_q50").hypot(whole.get(quantity, year, "mcse_q50"));
            assert_close(resumed.get(quantity, year, "q50"), whole.get(quantity, year, "q50"), 5.0 * error);
        }
    }
}

#[test]
fn a_finished_run_is_extended_after_it_has_moved_and_its_inputs_are_gone() {
    let workspace = Workspace::new();
    workspace.copy(model(), "inputs");
    workspace.run("sample", "inputs", &format!("{SHORT} --out here"));
    fs::remove_dir_all(workspace.path("inputs"))
        .and_then(|()| fs::rename(workspace.path("here"), workspace.path("there")))
        .unwrap();
    let before = logs(&workspace, "there");
    let summary = workspace.read("there/summary.csv");
    assert_eq!(workspace.run("resume", "there", "--budget 0s --no-report").code, 3);
    assert_eq!(workspace.read("there/summary.csv"), summary);
    let extended = workspace.json("resume", "there", "--ess 700");
    assert!(number(&extended["min_ess_bulk"]) >= 700.0 && extended["ended_by"] == "ess");
    assert_kept(&before, &logs(&workspace, "there"));
    assert_eq!(workspace.json("advise", "there", "")["converged"], true);
}

#[test]
fn a_torn_last_record_is_dropped_and_a_killed_run_keeps_its_goal() {
    let workspace = Workspace::new();
    workspace.run("sample", &model(), &format!("{SHORT} --out run"));
    let mut record = read_json(workspace.path("run/run.json"));
    record["finished"] = false.into();
    record["result"] = ().into();
    workspace.write("run/run.json", &record.to_string());
    workspace.refuses("advise", "run", "", &["has not finished", "resume"]);
    let log = fs::File::options().write(true).open(workspace.path("run/chains/chain-2.log")).unwrap();
    log.set_len(log.metadata().unwrap().len() - 7).unwrap();
    let before = logs(&workspace, "run");
    assert_eq!(before[1].len(), 59);
    workspace.run("resume", "run", "--no-report");
    assert_eq!(logs(&workspace, "run").iter().map(Vec::len).collect::<Vec<_>>(), [60; 4]);
    assert_kept(&before, &logs(&workspace, "run"));
}

#[test]
fn damage_is_named_and_never_read_as_draws() {
    let workspace = Workspace::new();
    workspace.run("sample", &model(), "--draws 200 --warmup 100 --no-report --out run");
    for (file, words) in [("chains/sampler.json", "damaged"), ("model/catches.csv", "changed or damaged")] {
        let whole = flip(&workspace, &format!("run/{file}"), 0.5);
        workspace.refuses("resume", "run", "", &[file.rsplit('/').next().unwrap(), words]);
        fs::write(workspace.path(&format!("run/{file}")), whole).unwrap();
    }
    let mut bytes = fs::read(workspace.path("run/posterior.nc")).unwrap();
    for byte in bytes.iter_mut().skip(20_000).step_by(997) {
        *byte ^= 1;
    }
    fs::write(workspace.path("run/posterior.nc"), bytes).unwrap();
    workspace.refuses("advise", "run", "", &["posterior.nc"]);

    let before = logs(&workspace, "run");
    flip(&workspace, "run/chains/chain-3.log", 0.5025);
    workspace.refuses("resume", "run", "", &["chain-3.log", "damaged at draw 101", "--salvage"]);
    assert!(
        workspace.run("resume", "run", "--salvage --draws 200 --no-report").stderr.contains("goes on from 100 draws")
    );
    let after = logs(&workspace, "run");
    assert!(after[0] == before[0] && after[2][..100] == before[2][..100] && after[2].len() == 200);
    assert!(workspace.path("run/chains/chain-3.damaged-1").exists());
    workspace.json("advise", "run", "");
}

#[test]
fn fits_and_runs_of_a_newer_format_are_not_resumed() {
    let workspace = Workspace::new();
    workspace.json("fit", &model(), "--out fit --no-report");
    workspace.refuses("resume", "fit", "", &["no draws", "--from"]);
    workspace.replace("fit/run.json", "\"format_version\": 1", "\"format_version\": 2");
    workspace.refuses("resume", "fit", "", &["format 2", "newer"]);
    workspace.refuses("sample", &model(), "--from fit", &["format 2", "newer"]);
    workspace.refuses("fit", &model(), "--out fit --force", &["format 2", "newer"]);
    workspace.refuses("resume", "nowhere", "", &["not a run"]);
}

#[test]
fn two_processes_cannot_write_to_one_run() {
    let workspace = Workspace::new();
    let mut child = under_way(&workspace);
    workspace.refuses("resume", "run", "", &["another process"]);
    workspace.refuses("fit", &model(), "--out run --force", &["another process"]);
    child.kill().and_then(|()| child.wait()).unwrap();
    let before = logs(&workspace, "run");
    assert!(!workspace.run("resume", "run", "--budget 0s --no-report").stderr.contains("error"));
    assert_kept(&before, &logs(&workspace, "run"));
    assert!(workspace.path("run/posterior.nc").exists());
}

#[cfg(unix)]
#[test]
fn a_signal_ends_the_run_with_its_results_so_far() {
    for signal in ["INT", "TERM"] {
        let workspace = Workspace::new();
        let mut child = under_way(&workspace);
        std::process::Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
        assert!(matches!(child.wait().unwrap().code(), Some(0 | 3)));
        let record = read_json(workspace.path("run/run.json"));
        let level = logs(&workspace, "run").iter().map(Vec::len).min().unwrap();
        assert_eq!(
            (&record["result"]["ended_by"], &record["result"]["draws"]),
            (&"interrupted".into(), &(4 * level).into())
        );
        assert!(workspace.summary("run").get("ofl", "2025", "q50") > 0.0);
    }
}

/// A limit on the size of files stands in for a full disk. The three fail in the sampler's state, in the logs and in
/// `posterior.nc`.
#[cfg(unix)]
#[test]
fn a_write_that_fails_part_way_loses_no_draw() {
    for (blocks, file) in [(30, "sampler.json"), (120, "chain-"), (600, "posterior.nc")] {
        let workspace = Workspace::new();
        let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" sample \"$1\" --draws 400 --out run");
        let mut command = std::process::Command::new("sh");
        let failed = command
            .args(["-c", &script, env!("CARGO_BIN_EXE_baranov"), &model()])
            .current_dir(workspace.path(""))
            .output()
            .unwrap();
        let message = String::from_utf8_lossy(&failed.stderr);
        assert!(failed.status.code() == Some(1) && message.contains(file) && message.contains("resume"), "{message}");
        let before = logs(&workspace, "run");
        assert!(file == "sampler.json" || before.iter().any(|log| log.len() > 150));
        workspace.run("resume", "run", "--no-report");
        assert_eq!(read_json(workspace.path("run/run.json"))["result"]["draws"], 1600);
        assert_kept(&before, &logs(&workspace, "run"));
    }
}

#[test]
fn resumed_draws_are_the_same_at_any_number_of_threads() {
    let workspace = Workspace::new();
    let all = [1, 2, 8].map(|threads| {
        let run = format!("run-{threads}");
        workspace.run("sample", &model(), &format!("{SHORT} --threads {threads} --out {run}"));
        workspace.run("resume", &run, &format!("--draws 120 --threads {threads} --no-report"));
        logs(&workspace, &run)
    });
    assert!(all[0] == all[1] && all[0] == all[2] && all[0][3].len() == 120);
}

#[test]
fn a_thinned_run_keeps_every_third_draw_and_says_so() {
    let workspace = Workspace::new();
    workspace.run("sample", &model(), &format!("{SHORT} --out all"));
    let thinned = workspace.run("sample", &model(), "--draws 20 --thin 3 --warmup 100 --no-report --out third");
    assert!(thinned.stdout.replace("\n  ", " ").contains("One draw in 3 is kept"), "{}", thinned.stdout);
    let all = &logs(&workspace, "all")[0];
    let third = &logs(&workspace, "third")[0];
    assert!(all.iter().skip(2).step_by(3).map(|draw| &draw.position).eq(third.iter().map(|draw| &draw.position)));
    assert!(workspace.run("resume", "third", "--draws 25 --no-report --json").stdout.contains("\"thin\": 3"));
}

#[test]
fn a_run_keeps_its_goals_past_a_spent_budget_and_past_a_look_at_its_results() {
    let workspace = Workspace::new();
    assert_eq!(workspace.run("sample", &model(), "--draws 70 --thin 2 --budget 0s --no-report --out run").code, 3);
    workspace.run("resume", "run", "--budget 0s --no-report");
    workspace.json("advise", "run", "");
    assert!(workspace.run("resume", "run", "--no-report").stderr.contains("going on to 70 draws a chain\n"));
    assert_eq!(logs(&workspace, "run")[0].len(), 70);
    assert!(workspace.run("resume", "run", "--draws 50 --no-report").stderr.contains("already have 70"));
    assert_eq!(workspace.run("sample", &model(), "--thin 100000 --budget 1s --no-report").code, 3);
}

#[test]
fn a_log_of_another_model_or_chain_is_refused() {
    let workspace = Workspace::new();
    workspace.run("sample", &model(), &format!("{SHORT} --out run"));
    workspace.run("sample", &model(), &format!("{SHORT} --out other --set sigma_r=0.6"));
    for (log, words) in [("other/chains/chain-2.log", "another model"), ("run/chains/chain-1.log", "another chain")] {
        fs::copy(workspace.path(log), workspace.path("run/chains/chain-2.log")).unwrap();
        workspace.refuses("resume", "run", "", &["chain-2.log", words]);
    }
    workspace.refuses("sample", &model(), "--from other --out other --force", &["--from"]);
}

#[test]
fn a_resumed_run_keeps_the_columns_of_its_files_for_stock_synthesis() {
    let workspace = Workspace::new();
    workspace.run("sample", &in_project("tests/data/ss3-small"), &format!("{SHORT} --ss3-output --out run"));
    let files = || ["posteriors", "derived_posteriors"].map(|name| workspace.read(&format!("run/{name}.sso")));
    let before = files();
    workspace.run("resume", "run", "--budget 0s --no-report");
    assert!(files() == before && before[1].contains("SPRratio"));
}
