//! Runs the binary in a folder of its own, and reads what it wrote.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub fn in_project(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

fn cases() -> String {
    std::env::var("BARANOV_CASES").expect("BARANOV_CASES names the reference cases")
}

pub fn case(path: &str) -> String {
    format!("{}/ss3/{path}", cases())
}

pub fn length_case(path: &str) -> String {
    format!("{}/ss3-lengths/{path}", cases())
}

pub fn structure_case(path: &str) -> String {
    format!("{}/ss3-structure/{path}", cases())
}

pub fn read_json(path: impl AsRef<Path>) -> Value {
    serde_json::from_str(&fs::read_to_string(path).unwrap()).unwrap()
}

/// The rows of a CSV file, keyed by its header.
pub fn read_csv(path: impl AsRef<Path>) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

/// A working directory.
pub struct Workspace(TempDir);

impl Workspace {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With each of these files. A space in one stands for the end of a line.
    pub fn with_tables(tables: &[(&str, &str)]) -> Self {
        let workspace = Self::new();
        for (name, rows) in tables.iter() {
            workspace.write(name, &rows.split_whitespace().collect::<Vec<_>>().join("\n"));
        }
        workspace
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn replace(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} has no {old}");
        self.write(name, &text.replacen(old, new, 1));
    }

    /// Copies the files of a folder into `name`, over any that are there.
    pub fn copy(&self, from: impl AsRef<Path>, name: &str) {
        fs::create_dir_all(self.path(name)).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap).filter(|entry| entry.path().is_file()) {
            fs::write(self.path(name).join(entry.file_name()), fs::read(entry.path()).unwrap()).unwrap();
        }
    }

    fn program(&self) -> Command {
        let mut program = Command::new(env!("CARGO_BIN_EXE_baranov"));
        program.current_dir(&self.0);
        program
    }

    /// `baranov COMMAND TARGET OPTIONS`, with the options split at spaces.
    fn command(&self, command: &str, target: &str, options: &str) -> Command {
        let mut program = self.program();
        program.args([command, target].into_iter().chain(options.split(' ')).filter(|word| !word.is_empty()));
        program
    }

    /// Starts a command, and drops what it prints.
    pub fn start(&self, command: &str, target: &str, options: &str) -> Child {
        self.command(command, target, options).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    }

    pub fn run(&self, command: &str, target: &str, options: &str) -> Ran {
        Ran::of(&mut self.command(command, target, options))
    }

    /// With its arguments quoted as for a shell, and less any comment or redirection.
    pub fn run_line(&self, line: &str) -> Ran {
        Ran::of(self.program().args(shlex::split(line).unwrap().into_iter().take_while(|word| word != ">")))
    }

    /// The JSON of a command that must exit with 0.
    #[track_caller]
    pub fn json(&self, command: &str, target: &str, options: &str) -> Value {
        let ran = self.run(command, target, &format!("{options} --json"));
        assert_eq!(ran.code, 0, "{}{}", ran.stderr, ran.stdout);
        serde_json::from_str(&ran.stdout).unwrap()
    }

    /// Checks that a command exits with 2, prints no result, and says all of `words`.
    #[track_caller]
    pub fn refuses(&self, command: &str, target: &str, options: &str, words: &[&str]) {
        let ran = self.run(command, target, options);
        assert_eq!((ran.code, ran.stdout.as_str()), (2, ""), "{}", ran.stderr);
        assert!(words.iter().all(|word| ran.stderr.contains(word)), "{words:?} are not all in: {}", ran.stderr);
    }

    pub fn summary(&self, run: &str) -> Summary {
        Summary(read_csv(self.path(run).join("summary.csv")))
    }
}

pub struct Summary(Vec<HashMap<String, String>>);

impl Summary {
    /// `year` is empty for a quantity without one.
    pub fn get(&self, quantity: &str, year: &str, column: &str) -> f64 {
        let row = self.0.iter().find(|row| row["quantity"] == quantity && row["year"] == year);
        row.unwrap_or_else(|| panic!("the summary has no {quantity} {year}"))[column].parse().unwrap()
    }
}

#[track_caller]
pub fn assert_all_close(found: &Value, expected: &[f64], tolerance: f64) {
    assert_eq!(found.as_array().map(Vec::len), Some(expected.len()), "{found}");
    for (place, &value) in expected.iter().enumerate() {
        assert_close(number(&found[place]), value, tolerance);
    }
}
