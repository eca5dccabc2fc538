//! A slip in the data is warned of, with its place, and sound data are not.

mod after_fit;
mod false_alarms;
mod in_data;
mod raw_tables;
mod replaced_tables;

use crate::workspace::{Workspace, in_project};

/// The warnings of a command that name a possible slip. A fit need not converge.
fn slips(workspace: &Workspace, command: &str, target: &str, options: &str) -> Vec<String> {
    let ran = workspace.run(command, target, options);
    assert!([0, 3].contains(&ran.code), "{target}: {}", ran.stderr);
    ran.stderr.lines().filter(|line| line.starts_with("warning: possible slip")).map(String::from).collect()
}

#[track_caller]
fn assert_said(warnings: &[String], words: &[&str]) {
    let has_all = |warning: &String| words.iter().all(|word| warning.contains(word));
    assert!(warnings.iter().any(has_all), "none has {words:?}: {warnings:#?}");
}

/// A copy of a model of the project, in the folder `m`.
struct Model(Workspace);

impl Model {
    fn simulated() -> Self {
        Self::copy_of("examples/simulated")
    }

    fn copy_of(folder: &str) -> Self {
        let workspace = Workspace::new();
        workspace.copy(in_project(folder), "m");
        Self(workspace)
    }

    /// Changes the cells of each line of a table that starts with `start`. A line left with no cells is deleted.
    fn edit(self, table: &str, start: &str, change: impl Fn(&mut Vec<String>)) -> Self {
        let path = format!("m/{table}.csv");
        let before = self.0.read(&path);
        let mut after = String::new();
        for line in before.lines() {
            let mut cells: Vec<String> = line.split(',').map(String::from).collect();
            if line.starts_with(start) {
                change(&mut cells);
            }
            if !cells.is_empty() {
                after += &(cells.join(",") + "\n");
            }
        }
        assert_ne!(before, after);
        self.0.write(&path, &after);
        self
    }

    fn scale(self, table: &str, start: &str, columns: impl Iterator<Item = usize> + Clone, factor: f64) -> Self {
        self.edit(table, start, |cells| {
            for column in columns.clone() {
                cells[column] = (cells[column].parse::<f64>().unwrap() * factor).to_string();
            }
        })
    }

    fn check(&self) -> Vec<String> {
        slips(&self.0, "check", "m", "")
    }

    fn fit(&self, options: &str) -> Vec<String> {
        slips(&self.0, "fit", "m", &format!("--no-report {options}"))
    }
}
