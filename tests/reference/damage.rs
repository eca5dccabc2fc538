//! Generated damage to other programs' files gives a model or a located error, and never a panic.

use std::cell::Cell;
use std::path::Path;

use assert_cmd::Command;
use baranov::internals::{Evaluation, Sources, load};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestRunner};

use crate::reference::{asap, pollock, pollock_files, ss3_options};
use crate::workspace::Workspace;

/// Option codes, special values, extremes and things that are not numbers.
const STRAY_WORDS: &str = "0 1 2 3 4 5 6 7 -1 -2 -3 0.5 -0.5 12 17 20 27 44 99 101 999 -999 -1000 -1005 -9999 -12345 \
                           1e-300 1e9 -1e9 1e300 99999999 2003 2010 2030 NaN inf x #";

/// A value of a file, picked by line and then by word. Options, which stand alone, are then hit as often as the rows of
/// tables.
#[derive(Clone, Copy, Debug)]
struct Place {
    line: Index,
    word: Index,
}

impl Place {
    /// The line, and the word within it.
    fn within(self, lines: &[Vec<&str>]) -> (usize, usize) {
        let values = |line: usize| lines[line].iter().take_while(|word| !word.starts_with('#')).count();
        let filled: Vec<usize> = (0..lines.len()).filter(|&line| values(line) > 0).collect();
        let line = *self.line.get(&filled);
        (line, self.word.index(values(line)))
    }
}

#[derive(Clone, Copy, Debug)]
enum Change {
    CutOff,
    SwapWith(Place),
    /// An empty word removes the value.
    ReplaceWith(&'static str),
}

#[derive(Clone, Copy, Debug)]
struct Damage {
    place: Place,
    change: Change,
}

fn place() -> impl Strategy<Value = Place> {
    any::<(Index, Index)>().prop_map(|(line, word)| Place { line, word })
}

fn damage() -> impl Strategy<Value = Damage> {
    let change = prop_oneof![
        1 => Just(Change::CutOff),
        1 => Just(Change::ReplaceWith("")),
        2 => place().prop_map(Change::SwapWith),
        6 => select(STRAY_WORDS.split_whitespace().collect::<Vec<_>>()).prop_map(Change::ReplaceWith),
    ];
    (place(), change).prop_map(|(place, change)| Damage { place, change })
}

impl Damage {
    /// Rewrites a file, and says what has become of the damaged line.
    fn apply(self, workspace: &Workspace, file: &str) -> String {
        let text = workspace.read(file);
        let mut lines: Vec<Vec<&str>> = text.lines().map(|line| line.split_whitespace().collect()).collect();
        let (line, word) = self.place.within(&lines);
        match self.change {
            Change::CutOff => {
                lines.truncate(line + 1);
                lines[line].truncate(word);
            }
            Change::SwapWith(other) => {
                let (other_line, other_word) = other.within(&lines);
                let moved = lines[line][word];
                lines[line][word] = lines[other_line][other_word];
                lines[other_line][other_word] = moved;
            }
            Change::ReplaceWith(stray) => lines[line][word] = stray,
        }
        let lines: Vec<String> = lines.iter().map(|words| words.join(" ")).collect();
        workspace.write(file, &lines.join("\n"));
        format!("{file} with line {} as {:?}", line + 1, lines[line])
    }
}

/// `is_read` says whether a case gave a model. Some cases must, and some must not, or the damage tests nothing.
#[track_caller]
fn check<S: Strategy>(cases: u32, strategy: S, is_read: impl Fn(S::Value) -> Result<bool, TestCaseError>) {
    let config =
        ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() };
    let models = Cell::new(0);
    let result = TestRunner::new(config).run(&strategy, |case| {
        let is_read = is_read(case)?;
        models.set(models.get() + u32::from(is_read));
        Ok(())
    });
    if let Err(failure) = result {
        panic!("{failure}");
    }
    assert!(cases / 15 < models.get() && models.get() < cases, "{} of {cases} were read", models.get());
}

/// Reads a model through the library, and evaluates it if asked. An objective that is not finite is no fault.
fn is_loaded(model: &Path, damaged: &str, evaluates: bool, needs_line: bool) -> Result<bool, TestCaseError> {
    match load(model, &[], &mut Sources::default()) {
        Ok(stock) => {
            if evaluates {
                drop(Evaluation::new(&stock));
            }
            Ok(true)
        }
        Err(problem) => {
            let is_located = problem.origin.file.is_some() && (problem.origin.line.is_some() || !needs_line);
            prop_assert!(is_located, "{}: {}", damaged, problem);
            Ok(false)
        }
    }
}

#[test]
fn a_damaged_asap_file_gives_a_model_or_a_located_error() {
    check(1500, (damage(), prop::bool::weighted(0.1)), |(damage, evaluates)| {
        let workspace = asap::small([]);
        let damaged = damage.apply(&workspace, "small.dat");
        is_loaded(&workspace.path("small.dat"), &damaged, evaluates, true)
    });
}

#[test]
fn a_damaged_pollock_run_gives_a_model_or_a_located_error() {
    let files = vec!["control", "control", "control", "data", "data", "changes", "cov", "weights", "more", "pm"];
    let options = select(vec![&[][..], &pollock::OTHER_OPTIONS[..]]);
    check(1500, (options, select(files), damage(), prop::bool::weighted(0.2)), |(options, file, damage, evaluates)| {
        let workspace = Workspace::new();
        pollock_files::write(&workspace, options);
        let damaged = damage.apply(&workspace, &format!("run/{file}.dat"));
        is_loaded(&workspace.path("run"), &damaged, evaluates, false)
    });
}

#[test]
fn a_damaged_stock_synthesis_variant_gives_a_model_or_a_located_error() {
    let files = ["control", "control", "control", "data", "data", "starter", "forecast", "wtatage"];
    let mut targets = Vec::new();
    for name in ss3_options::names() {
        targets.extend(files.map(|file| (name.clone(), format!("ss3/{file}.ss"))));
        if ss3_options::variant(&name).path("ss3/ss3.par").exists() {
            targets.push((name, "ss3/ss3.par".to_owned()));
        }
    }
    check(700, (select(targets), damage()), |((name, file), damage)| {
        let workspace = ss3_options::variant(&name);
        let damaged = damage.apply(&workspace, &file);
        let mut command = Command::new(env!("CARGO_BIN_EXE_baranov"));
        let output = command.current_dir(workspace.path("")).args(["evaluate", "ss3"]).output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr);
        let is_located_error = output.status.code() == Some(2) && stderr.contains("--> ");
        prop_assert!(output.status.success() || is_located_error, "{}: {}, {}", damaged, output.status, stderr);
        Ok(output.status.success())
    });
}
