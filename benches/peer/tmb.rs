//! A model in TMB, in an R process that `tmb/serve.R` runs.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::command::{baranov, run};

pub struct Tmb {
    process: Child,
    replies: BufReader<ChildStdout>,
    /// The ways to get a gradient: each framework, through each kind of call.
    pub routes: Vec<String>,
}

impl Tmb {
    /// `name` is that of TMB's version of the `model`, and `keys` names the parameter of each coordinate.
    pub fn start(name: &str, model: &Path, keys: &[String]) -> Self {
        let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/peer/tmb");
        let build = Path::new(env!("CARGO_TARGET_TMPDIR")).join("peer");
        std::fs::create_dir_all(&build).expect("the build folder is made");
        let script = |file| {
            let mut command = Command::new("Rscript");
            command.args([&sources.join(file), &sources, &build]);
            command
        };
        eprintln!("Installing TMB and compiling its models, which takes some minutes the first time");
        run(Command::new("bash").arg(sources.with_file_name("install.sh")));
        run(&mut script("build.R"));

        let folder = tempfile::tempdir().expect("a temporary folder is made");
        let tables = folder.path().join("model");
        run(baranov().arg("convert").arg(model).arg("--out").arg(&tables));
        let mut process = script("serve.R")
            .arg(name)
            .arg(&tables)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("R starts");
        let replies = BufReader::new(process.stdout.take().expect("the output is piped"));
        let mut tmb = Self { process, replies, routes: Vec::new() };
        tmb.routes = tmb.ask(keys);
        tmb
    }

    pub fn value_and_gradient(&mut self, route: &str, position: &[f64]) -> (f64, Vec<f64>) {
        let mut numbers = self.compute("evaluate", route, position);
        (numbers.remove(0), numbers)
    }

    /// The mean of `count` gradients, at each of the positions in turn.
    pub fn seconds_per_gradient(&mut self, route: &str, positions: &[Vec<f64>; 2], count: usize) -> f64 {
        self.compute("time", route, &[&[count as f64], &positions[0][..], &positions[1][..]].concat())[0]
    }

    fn compute(&mut self, action: &str, route: &str, numbers: &[f64]) -> Vec<f64> {
        let fields: Vec<String> =
            [action.into(), route.into()].into_iter().chain(numbers.iter().map(f64::to_string)).collect();
        let number = |field: &String| field.parse().unwrap_or_else(|_| panic!("R replied {field:?}"));
        self.ask(&fields).iter().map(number).collect()
    }

    fn ask(&mut self, fields: &[String]) -> Vec<String> {
        let input = self.process.stdin.as_mut().expect("the input is piped");
        writeln!(input, "{}", fields.join("\t")).expect("R is listening");
        let reply = (&mut self.replies).lines().next().and_then(Result::ok).expect("R replies");
        reply.split('\t').map(String::from).collect()
    }
}

impl Drop for Tmb {
    fn drop(&mut self) {
        // Waiting closes R's input, which ends it.
        let _ = self.process.wait();
    }
}
