//! File systems that lack locks or syncs, hold files open, or fill up. A preloaded C function stands in for each.

use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::process::{Command, Output};

use super::runs::{SHORT, model, sample};
use crate::workspace::{Workspace, read_json};

const HEADERS: &str = "#define _GNU_SOURCE\n#include <dlfcn.h>\n#include <errno.h>\n#include <signal.h>\n\
    #include <string.h>\n#include <sys/stat.h>\n#include <sys/statvfs.h>\n#include <unistd.h>\n";

/// Compiles functions that take the place of the system's, and gives the shell's words that load them.
fn preloading(workspace: &Workspace, functions: &str) -> String {
    workspace.write("shim.c", &format!("{HEADERS}{functions}"));
    let mut compiler = Command::new("cc");
    compiler.args(["-shared", "-fPIC", "-o", "shim.so", "shim.c", "-ldl"]).current_dir(workspace.path(""));
    assert!(compiler.status().unwrap().success());
    "export LD_PRELOAD=\"$PWD/shim.so\"".into()
}

/// A `rename` that first does `action` when the new name ends in `ending`.
fn before_renaming(ending: &str, action: &str) -> String {
    format!(
        "int rename(const char *from, const char *to) {{
            static int calls;
            const char *found = strstr(to, \"{ending}\");
            if (found && !strcmp(found, \"{ending}\")) {{ calls++; {action} }}
            return ((int (*)(const char *, const char *)) dlsym(RTLD_NEXT, \"rename\"))(from, to);
        }}"
    )
}

/// Files cannot grow past so many blocks of 512 bytes.
fn limiting_files(blocks: usize) -> String {
    format!("trap '' XFSZ; ulimit -f {blocks}")
}

/// Runs the program after some lines of shell. `$1` is the example model.
fn run_after(workspace: &Workspace, setup: &str, arguments: &str) -> (Option<i32>, String) {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{setup}; exec \"$0\" {arguments}"), env!("CARGO_BIN_EXE_baranov"), &model()]);
    let Output { status, stderr, .. } = shell.current_dir(workspace.path("")).output().unwrap();
    (status.code(), String::from_utf8_lossy(&stderr).into_owned())
}

#[track_caller]
fn assert_ends(workspace: &Workspace, setup: &str, arguments: &str, code: Option<i32>, words: &str) {
    let (found, said) = run_after(workspace, setup, arguments);
    assert!(found == code && said.contains(words), "{arguments} ended with {found:?}: {said}");
}

fn results(workspace: &Workspace) -> [Vec<u8>; 4] {
    ["posterior.nc", "summary.csv", "report.html", "model/model.toml"]
        .map(|name| fs::read(workspace.path("run").join(name)).unwrap())
}

fn reported_sample() -> Workspace {
    let workspace = Workspace::new();
    sample(&workspace, "--out run");
    workspace.json("report", "run", "");
    workspace
}

#[test]
fn a_share_without_locks_or_syncs_takes_a_run() {
    let workspace = Workspace::new();
    let share = preloading(
        &workspace,
        "int flock(int file, int how) { errno = ENOLCK; return -1; }
         int fsync(int file) { errno = EOPNOTSUPP; return -1; }
         int fdatasync(int file) { errno = EINVAL; return -1; }",
    );
    assert_ends(&workspace, &share, "sample \"$1\" --chains 2 --draws 20 --warmup 40 --out run", Some(3), "");
    assert!(workspace.path("run/report.html").exists());
    assert_ends(&workspace, &share, "resume run --draws 25 --no-report", Some(3), "");
    assert_ends(&workspace, &share, "advise run", Some(0), "");
    assert_ends(&workspace, &share, "fit \"$1\" --out run --force --no-report", Some(0), "");
}

#[test]
fn a_folder_is_synced_after_a_rename_and_a_fault_of_the_disk_is_an_error() {
    let workspace = Workspace::new();
    let faulty = preloading(
        &workspace,
        "int fsync(int file) { struct stat about; fstat(file, &about); errno = EIO; return -S_ISDIR(about.st_mode); }",
    );
    assert_ends(&workspace, &faulty, "convert \"$1\" --out copy", Some(1), "cannot write copy:");
}

#[test]
fn a_result_that_another_program_holds_is_waited_for_and_then_named() {
    let workspace = Workspace::new();
    sample(&workspace, "--out run");
    let briefly =
        preloading(&workspace, &before_renaming("run/summary.csv", "if (calls < 3) { errno = EBUSY; return -1; }"));
    assert_ends(&workspace, &briefly, "resume run --draws 25 --no-report", Some(3), "");
    let for_good = preloading(&workspace, &before_renaming("run/summary.csv", "errno = EBUSY; return -1;"));
    assert_ends(&workspace, &for_good, "resume run --draws 30 --no-report", Some(1), "has it open");
    workspace.refuses("advise", "run", "", &["only some", "resume"]);
    workspace.run("resume", "run", "--budget 0s --no-report");
    assert_eq!(read_json(workspace.path("run/run.json"))["result"]["draws"], 60);
    workspace.json("advise", "run", "");
}

#[test]
fn a_run_that_stopped_before_any_draw_can_be_started_again() {
    // These fail in the first table, in model.toml, and in the sampler's state.
    for blocks in [1, 6, 30] {
        let workspace = Workspace::new();
        assert_ends(
            &workspace,
            &limiting_files(blocks),
            &format!("sample \"$1\" {SHORT} --out run"),
            Some(1),
            "cannot write",
        );
        sample(&workspace, "--out run");
    }
}

#[test]
fn a_run_stays_whole_until_the_new_one_can_replace_it() {
    let workspace = reported_sample();
    let before = results(&workspace);
    let ofl = workspace.json("advise", "run", "")["ofl"].clone();
    let forced = format!("sample \"$1\" {SHORT} --set sigma_r=0.6 --out run --force");
    // These fail in the model, in mode.json, and in posterior.nc.
    for (blocks, command) in [(1, &*forced), (30, "fit \"$1\" --out run --force"), (200, &forced)] {
        assert_ends(&workspace, &limiting_files(blocks), command, Some(1), "cannot write");
        assert!(results(&workspace) == before && workspace.json("advise", "run", "")["ofl"] == ofl);
    }
    assert!(workspace.run("advise", "run", "").stderr.contains("has not yet replaced"));
    assert_eq!(workspace.run("resume", "run", "--no-report").code, 3);
    assert!(workspace.read("run/run.json").contains("sigma_r=0.6"));
    assert!(["report.html", "advice", ".replacement"].iter().all(|name| !workspace.path("run").join(name).exists()));
    assert!(workspace.json("advise", "run", "")["ofl"] != ofl);
}

#[test]
fn a_replacement_that_is_killed_half_way_is_refused_and_then_finished() {
    let workspace = Workspace::new();
    workspace.json("fit", &model(), "--out run --no-report");
    let killing = preloading(&workspace, &before_renaming("run/posterior.nc", "raise(SIGKILL);"));
    assert_ends(&workspace, &killing, &format!("sample \"$1\" {SHORT} --out run --force"), None, "");
    workspace.refuses("report", "run", "", &["only some"]);
    assert_eq!(workspace.run("resume", "run", "--budget 0s --no-report").code, 3);
    assert!(workspace.json("advise", "run", "")["mcse_ofl"].is_number() && !workspace.path("run/mode.json").exists());
}

#[test]
fn earlier_results_stay_when_a_resumed_run_dies_while_it_writes() {
    let workspace = reported_sample();
    let before = results(&workspace);
    for file in ["posterior.nc", "report.html"] {
        let killing = preloading(&workspace, &before_renaming(file, "raise(SIGKILL);"));
        assert_ends(&workspace, &killing, "resume run --draws 30", None, "");
        assert!(results(&workspace) == before);
        workspace.json("advise", "run", "");
    }
}

#[test]
fn what_is_known_to_fail_is_refused_before_any_draw() {
    let workspace = Workspace::new();
    let nearly_full = preloading(
        &workspace,
        "int statvfs64(const char *path, struct statvfs64 *disk) {
            memset(disk, 0, sizeof *disk); disk->f_frsize = 1000; disk->f_blocks = 9000; disk->f_bavail = 2000; return 0;
        }
        int statvfs(const char *path, struct statvfs *disk) { return statvfs64(path, (struct statvfs64 *) disk); }",
    );
    assert_ends(&workspace, &nearly_full, "sample \"$1\" --draws 5000 --out run", Some(1), "has 2.0 MB free");
    assert!(!workspace.path("run/chains/chain-1.log").exists());

    sample(&workspace, "--out run");
    fs::remove_file(workspace.path("run/summary.csv"))
        .and_then(|()| fs::create_dir(workspace.path("run/summary.csv")))
        .unwrap();
    assert_ends(&workspace, "true", "resume run --draws 30", Some(1), "summary.csv: a folder has that name");
    assert_eq!(chains::read_log(workspace.path("run/chains/chain-1.log")).unwrap().len(), 20);

    // A file stands where the default folder would be made.
    workspace.write("runs", "");
    for command in ["sample \"$1\"", "fit \"$1\"", "diagnose jitter \"$1\"", "bootstrap \"$1\"", "bridge \"$1\" \"$1\""]
    {
        assert_ends(&workspace, "true", command, Some(1), "use a folder that you can write to");
    }

    assert_ends(&workspace, "true", "sample \"$1\" --out \"$(printf 'a\\361o')\"", Some(1), "netCDF");
    assert!(!workspace.path("").join(std::ffi::OsStr::from_bytes(b"a\xF1o/chains/chain-1.log")).exists());
}
