//! Short runs of the simulated example, and ways to tamper with them.

use std::fs;

use crate::workspace::{Workspace, in_project, read_json};

pub const SHORT: &str = "--chains 2 --draws 20 --warmup 40 --no-report";

pub fn model() -> String {
    in_project("examples/simulated")
}

#[track_caller]
pub fn sample(workspace: &Workspace, options: &str) {
    let ran = workspace.run("sample", &model(), &format!("{SHORT} {options}"));
    assert_eq!(ran.code, 3, "{}", ran.stderr);
}

/// Takes from a run what release 0.1.0 did not record.
pub fn drop_checksums(workspace: &Workspace, run: &str) {
    let name = format!("{run}/run.json");
    let mut record = read_json(workspace.path(&name));
    record.as_object_mut().unwrap().remove("checksums").unwrap();
    workspace.write(&name, &record.to_string());
}

/// Does `work` while a file has other contents, and then restores it.
pub fn while_changed(workspace: &Workspace, file: &str, contents: impl AsRef<[u8]>, work: impl FnOnce()) {
    let original = fs::read(workspace.path(file)).unwrap();
    assert!(original != contents.as_ref(), "{file} would be unchanged");
    fs::write(workspace.path(file), contents).unwrap();
    work();
    fs::write(workspace.path(file), original).unwrap();
}

/// A table of catches with a digit put before the last one.
pub fn larger_last_catch(workspace: &Workspace, file: &str) -> String {
    workspace.read(file).replace("2024,1,trawl,", "2024,1,trawl,1")
}
