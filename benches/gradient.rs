//! One value and gradient of each model's posterior: the plain replay of the recorded graph, and then the optimised
//! one on each SIMD path that the processor has.
//!
//! The reference assessments are included when `BARANOV_CASES` names their folder.

use std::hint::black_box;
use std::path::{Path, PathBuf};

use autodiff::{InstructionSet, Options};
use baranov::internals::{Objective, ObjectiveKind, ParameterMap, Sources, load, through_phases};
use criterion::{Criterion, criterion_group, criterion_main};

fn models() -> Vec<(&'static str, PathBuf)> {
    let mut models = vec![("simulated", Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/simulated"))];
    if let Some(cases) = std::env::var_os("BARANOV_CASES") {
        let folder = |name| (name, Path::new(&cases).join("ss3").join(name).join("model"));
        models.extend(["hake-2025", "sardine-2024"].map(folder));
    }
    models
}

fn gradient(criterion: &mut Criterion) {
    for (name, path) in models() {
        let stock = load(&path, &[], &mut Sources::default()).expect("the model loads");
        // The work of the catch equation depends on the values, so it is timed where the sampler goes.
        let point = through_phases(&stock, ObjectiveKind::Posterior).expect("the model fits");
        let (coordinates, mode) = ParameterMap::for_sampling(&stock, &point, ObjectiveKind::Posterior);
        let mut gradient = vec![0.0; mode.len()];
        let optimised =
            InstructionSet::available().into_iter().map(|instructions| Options { optimise: true, instructions });
        let mut group = criterion.benchmark_group(name);
        for options in [Options::plain()].into_iter().chain(optimised) {
            let label = if options.optimise {
                format!("optimised, SIMD {}", options.instructions.name())
            } else {
                "plain".into()
            };
            let mut objective = Objective::with_options(&stock, &coordinates, ObjectiveKind::Posterior, options);
            let program = objective.program();
            if std::env::var_os("BARANOV_PROFILE").is_some() {
                println!("{name}, {label}: {} operations", program.operations());
                for (kind, count, time) in program.profile(&mode, 2000).into_iter().take(25) {
                    println!("{time:>12.1?} {count:>6} {kind}");
                }
            }
            group.bench_function(label, |bencher| {
                bencher.iter(|| program.value_and_gradient(black_box(&mode), &mut gradient))
            });
        }
        group.finish();
    }
}

criterion_group!(benches, gradient);
criterion_main!(benches);
