//! The whole of `baranov advise` for 10 streams of catch over 10 years, from 8,000 draws. The baseline is the sampling
//! that a new scenario would otherwise repeat.
//!
//! The model is the 2025 hake assessment when `BARANOV_CASES` names the reference assessments.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};

const STREAMS: [&str; 10] =
    ["0", "last", "f=0.1", "f=0.3", "rule*0.5", "rule*0.8", "rule", "rule*1.2", "intensity=100%", "stable"];

fn run(command: &mut Command) {
    let output = command.output().expect("the program starts");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

fn decision_table(criterion: &mut Criterion) {
    let model = match std::env::var_os("BARANOV_CASES") {
        Some(cases) => Path::new(&cases).join("ss3/hake-2025/model"),
        None => Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/simulated"),
    };
    let folder = tempfile::tempdir().expect("a folder is made");
    let baranov = || Command::new(env!("CARGO_BIN_EXE_baranov"));
    let start = Instant::now();
    run(baranov().arg("sample").arg(&model).args(["--chains", "4", "--draws", "2000", "--out"]).arg(folder.path()));
    println!("sampling {}: {:.1?}", model.display(), start.elapsed());
    let mut advise = baranov();
    advise.arg("advise").arg(folder.path()).args(["--rule", "hake", "--years", "10", "--name", "table", "--force"]);
    advise.args(STREAMS.iter().flat_map(|stream| ["--stream", stream]));
    let mut group = criterion.benchmark_group("advise");
    group.sampling_mode(SamplingMode::Flat).sample_size(10).warm_up_time(Duration::from_millis(1));
    group.bench_function("10 streams, 10 years", |bencher| bencher.iter(|| run(&mut advise)));
    group.finish();
}

criterion_group!(benches, decision_table);
criterion_main!(benches);
