//! `baranov fit` beside a standard L-BFGS-B, which goes through the same phases from the same start.
//!
//! `BARANOV_PYTHON` names a Python with SciPy. The models are the arguments, or else the reference cases in
//! `BARANOV_CASES`.

use std::collections::BTreeSet;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use autodiff::Program;
use baranov::internals::{
    Objective, ObjectiveKind, ParameterMap, ParameterValues, Sources, Space, Stock, adopt_solved_rates, load,
};
use priors::Bounds;

/// A start on a bound is moved inside by this much, since a prior may be infinite there.
const MARGIN: f64 = 1e-6;

struct Outcome {
    objective: f64,
    max_gradient: f64,
    gradients: u64,
}

fn main() {
    let Some(python) = std::env::var_os("BARANOV_PYTHON") else {
        return println!("BARANOV_PYTHON must name a Python with SciPy");
    };
    println!("{:<28} {:>34} {:>34}", "", "Baranov", "L-BFGS-B");
    println!("{:<28}{}", "model", "     objective  gradient gradients ".repeat(2));
    for model in models() {
        let Ok(stock) = load(&model, &[], &mut Sources::default()) else { continue };
        print!("{:<28.28}", stock.name);
        for outcome in [fit(&model), through_phases(Path::new(&python), &stock)] {
            print!(" {:>13.3} {:>9.0e} {:>9} ", outcome.objective, outcome.max_gradient, outcome.gradients);
        }
        println!();
    }
}

fn models() -> Vec<PathBuf> {
    let given: Vec<PathBuf> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).map(Into::into).collect();
    let Some(cases) = std::env::var_os("BARANOV_CASES").map(PathBuf::from).filter(|_| given.is_empty()) else {
        return given;
    };
    let within = |folder: PathBuf| folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let is_asap = |file: &PathBuf| file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("dat"));
    let ss3 = within(cases.join("ss3")).map(|case| case.join("model"));
    let asap = within(cases.join("asap")).flat_map(within).filter(is_asap);
    ss3.chain(asap).chain([cases.join("pollock-2024/run")]).collect::<BTreeSet<_>>().into_iter().collect()
}

fn fit(model: &Path) -> Outcome {
    let folder = tempfile::tempdir().expect("a folder is made");
    let mut command = Command::new(env!("CARGO_BIN_EXE_baranov"));
    command.arg("fit").arg(model).args(["--no-report", "--json", "--out"]).arg(folder.path().join("run"));
    let printed = command.output().expect("baranov runs").stdout;
    let result: serde_json::Value = serde_json::from_slice(&printed).unwrap_or_default();
    let number = |key: &str| result[key].as_f64().unwrap_or(f64::NAN);
    Outcome {
        objective: number("objective"),
        max_gradient: number("max_gradient"),
        gradients: number("gradients") as u64,
    }
}

fn through_phases(python: &Path, stock: &Stock) -> Outcome {
    let mut phases: BTreeSet<u32> = stock.estimated().filter_map(|(_, parameter)| parameter.phase).collect();
    phases.pop_last();
    let mut point = ParameterValues::start(stock);
    let mut outcome = Outcome { objective: f64::NAN, max_gradient: f64::NAN, gradients: 0 };
    for phase in phases.into_iter().chain([u32::MAX]) {
        let coordinates = ParameterMap::for_phase(stock, Space::Bounded, phase, point.clone());
        let mut objective = Objective::new(stock, &coordinates, ObjectiveKind::Mode);
        let bounds = coordinates.bounds();
        let inside = |(value, bounds): (f64, &Bounds)| value.max(bounds.lower + MARGIN).min(bounds.upper - MARGIN);
        let start: Vec<f64> = coordinates.locate(stock, &point).into_iter().zip(&bounds).map(inside).collect();
        let end = lbfgsb(python, objective.program(), &bounds, &start, &mut outcome.gradients);
        let mut gradient = end.clone();
        outcome.objective = objective.program().value_and_gradient(&end, &mut gradient);
        let free_slope = |place: usize| {
            let moved = (end[place] - gradient[place]).clamp(bounds[place].lower, bounds[place].upper);
            if moved == end[place] { 0.0 } else { gradient[place].abs() }
        };
        outcome.max_gradient = (0..end.len()).map(free_slope).fold(0.0, f64::max);
        point = coordinates.point(stock, &end);
        adopt_solved_rates(stock, phase, ObjectiveKind::Mode, &mut point);
    }
    outcome
}

/// Serves the program's gradients to `lbfgsb.py`, counts them, and returns where its search ended.
fn lbfgsb(python: &Path, program: &mut Program, bounds: &[Bounds], start: &[f64], gradients: &mut u64) -> Vec<f64> {
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/optimiser/lbfgsb.py");
    let mut command = Command::new(python);
    command.arg(script).env("OMP_NUM_THREADS", "1").stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("Python starts");
    let mut input = child.stdin.take().expect("its input is a pipe");
    let mut output = child.stdout.take().expect("its output is a pipe");
    let mut send = |numbers: &[f64]| input.write_all(bytemuck::cast_slice(numbers)).expect("Python listens");
    send(&[start.len() as f64]);
    send(start);
    send(&bounds.iter().map(|bounds| bounds.lower).collect::<Vec<_>>());
    send(&bounds.iter().map(|bounds| bounds.upper).collect::<Vec<_>>());
    let mut request = vec![0.0; start.len() + 1];
    let mut answer = request.clone();
    loop {
        output.read_exact(bytemuck::cast_slice_mut(&mut request)).expect("Python answers");
        if request[0] == 1.0 {
            break;
        }
        answer[0] = program.value_and_gradient(&request[1..], &mut answer[1..]);
        *gradients += 1;
        send(&answer);
    }
    child.wait().expect("Python ends");
    request.split_off(1)
}
