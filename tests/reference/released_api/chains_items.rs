//! The released items at the root of `chains`.

use std::fmt::Debug;
use std::path::{Path, PathBuf};

use chains::{
    Density, Draw, Error, Importance, LeftOut, LogError, LogWriter, Mixing, Observer, Sampler, Settings, Summary,
    Whitening,
};
use nalgebra::DMatrix;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::pins::{AutoTraits, implements, signatures};
use crate::workspace::{Workspace, assert_close};

#[derive(Clone)]
struct NormalAroundThree;

impl Density for NormalAroundThree {
    fn dimension(&self) -> usize {
        1
    }

    fn log_density(&mut self, position: &[f64], gradient: &mut [f64]) -> f64 {
        gradient[0] = 3.0 - position[0];
        -0.5 * gradient[0] * gradient[0]
    }
}

struct Silent;

impl Observer for Silent {}

fn pin_sampler<D: Density, O: Observer + ?Sized>() {
    implements!(D: Clone + Send + Sync);
    implements!(&O: Sync);
    implements!((): Observer);
    implements!(Sampler<D>: Send + Sync);
    implements!(Sampler<NormalAroundThree>: AutoTraits);
    implements!(Settings: Clone + Debug + Default + PartialEq + AutoTraits);
    implements!(Draw: Clone + Debug + PartialEq + AutoTraits);
    implements!(Error: std::error::Error + AutoTraits + 'static);
    implements!(Whitening: Clone + Debug + Serialize + DeserializeOwned + AutoTraits);
    signatures! {
        Density::dimension: fn(&D) -> usize;
        Density::log_density: fn(&mut D, &[f64], &mut [f64]) -> f64;
        Density::allows: fn(&mut D, &[f64]) -> bool;
        Observer::warmup_step: fn(&O, usize);
        Observer::draw: fn(&O, usize, &Draw);
        Observer::should_stop: fn(&O) -> bool;
        Sampler::warm_up: fn(D, Whitening, &Settings, &O) -> Result<Sampler<D>, Error>;
        Sampler::extend: fn(&mut Sampler<D>, usize, &O) -> Result<Vec<Vec<Draw>>, Error>;
        Sampler::extend_each: fn(&mut Sampler<D>, &[usize], &O) -> Result<Vec<Vec<Draw>>, Error>;
        Sampler::resume: fn(D, (Whitening, f64), &[Vec<f64>], &Settings, u64) -> Result<Sampler<D>, Error>;
        Sampler::stop_thinning: fn(&mut Sampler<D>);
        Sampler::tuning: fn(&Sampler<D>) -> (&Whitening, f64);
        Sampler::positions: fn(&Sampler<D>) -> Vec<Vec<f64>>;
        Sampler::retune: fn(&mut Sampler<D>, f64, &O) -> Result<(), Error>;
        Sampler::gradients: fn(&Sampler<D>) -> u64;
        Whitening::identity: fn(usize) -> Whitening;
        Whitening::from_hessian: fn(&[f64], &DMatrix<f64>) -> Result<Whitening, Error>;
        Whitening::from_hessian_in_order: fn(&[f64], &DMatrix<f64>, &[usize]) -> Result<Whitening, Error>;
        Whitening::is_dense: fn(&Whitening) -> bool;
        Whitening::entries: fn(&Whitening) -> usize;
        Whitening::guided_by: fn(&Whitening, &Whitening, &Whitening, &[(usize, usize)]) -> Whitening;
        Whitening::dimension: fn(&Whitening) -> usize;
        Whitening::sd: fn(&Whitening, usize) -> f64;
    }
}

fn pin_diagnostics() {
    implements!(Mixing: Copy + Debug + PartialEq + AutoTraits);
    implements!(Summary: Copy + Debug + PartialEq + AutoTraits);
    implements!(LeftOut: Copy + Debug + PartialEq + AutoTraits);
    implements!(Importance: Clone + Debug + AutoTraits);
    signatures! {
        chains::summarise: fn(&[&[f64]]) -> Summary;
        chains::mixing: fn(&[&[f64]]) -> Mixing;
        chains::mcse_quantile: fn(&[&[f64]], f64) -> f64;
        chains::mcse_sd: fn(&[&[f64]]) -> f64;
        chains::ebfmi: fn(&[f64]) -> f64;
        chains::quantile: fn(&[f64], f64) -> f64;
        chains::leave_out: fn(&[&[f64]]) -> LeftOut;
        Importance::new: fn(&[&[f64]]) -> Importance;
        Importance::median: fn(&Importance, &[f64]) -> f64;
    }
}

fn pin_logs<P: AsRef<Path>>() {
    implements!(LogWriter: Debug + AutoTraits);
    implements!(LogError: std::error::Error + Send + Sync + Unpin + 'static);
    signatures! {
        LogWriter::create: fn(P, usize) -> Result<LogWriter, LogError>;
        LogWriter::reopen: fn(P, usize, &[Draw]) -> Result<LogWriter, LogError>;
        LogWriter::append: fn(&mut LogWriter, &Draw) -> Result<(), LogError>;
        LogWriter::sync: fn(&mut LogWriter) -> Result<(), LogError>;
        LogWriter::finish: fn(LogWriter) -> Result<(), LogError>;
        chains::read_log: fn(P) -> Result<Vec<Draw>, LogError>;
        chains::salvage_log: fn(P) -> Result<(Vec<Draw>, bool), LogError>;
    }
}

#[test]
fn a_callers_density_is_sampled_and_summarised() {
    pin_sampler::<NormalAroundThree, dyn Observer>();
    pin_diagnostics();
    let settings = Settings {
        chains: 4_usize,
        warmup: 300_usize,
        seed: 1_u64,
        target_accept: 0.8_f64,
        max_depth: 10_u32,
        thin: 1_usize,
    };
    assert_eq!(settings, Settings::default());
    let mut sampler = Sampler::warm_up(NormalAroundThree, Whitening::identity(1), &settings, &Silent).unwrap();
    let draws = sampler.extend(1000, &Silent).unwrap();
    let values: Vec<Vec<f64>> = draws.iter().map(|chain| chain.iter().map(|draw| draw.position[0]).collect()).collect();
    let values: Vec<&[f64]> = values.iter().map(Vec::as_slice).collect();

    let Summary { mean, sd, q2_5, q50, q97_5, mcse_mean, mcse_q50, ess_bulk, ess_tail, rhat } =
        chains::summarise(&values);
    assert_close(mean, 3.0, 4.0 * mcse_mean);
    assert_close(q50, 3.0, 4.0 * mcse_q50);
    assert_close(sd, 1.0, 0.1);
    assert_close(q2_5, 3.0 - 1.96, 0.3);
    assert_close(q97_5, 3.0 + 1.96, 0.3);
    assert_close(rhat, 1.0, 0.02);
    assert_close(ess_bulk, chains::mixing(&values).ess_bulk, 0.0);
    assert_close(ess_tail, chains::mixing(&values).ess_tail, 0.0);
    assert_eq!(chains::mixing(&values), Mixing { rhat, ess_bulk, ess_tail });
}

#[test]
fn two_draws_give_the_harmonic_mean_of_a_left_out_density() {
    let LeftOut { elpd, parameters, pareto_k } = chains::leave_out(&[&[0.2_f64.ln(), 0.6_f64.ln()]]);
    assert_close(elpd, 0.3_f64.ln(), 1e-14);
    assert_close(parameters, (0.4_f64 / 0.3).ln(), 1e-14);
    // No shape can be fitted to so short a tail.
    assert_eq!(pareto_k, f64::INFINITY);
    let importance = Importance::new(&[&[0.0, 0.0]]);
    assert_eq!(importance.pareto_k, f64::INFINITY);
    assert_close(importance.median(&[1.0, 3.0]), 2.0, 1e-14);
}

#[test]
fn a_draw_comes_back_from_its_log() {
    pin_logs::<PathBuf>();
    let draw = Draw {
        position: vec![1.0_f64, 2.0],
        lp: -3.0_f64,
        energy: 4.0_f64,
        diverging: true,
        tree_depth: 2_u32,
        n_steps: 3_u32,
        step_size: 0.5_f64,
        divergence_start: Some(vec![5.0_f64, 6.0]),
    };
    let workspace = Workspace::new();
    let mut log = LogWriter::create(workspace.path("chain"), 2).unwrap();
    log.append(&draw).unwrap();
    log.finish().unwrap();
    assert_eq!(chains::read_log(workspace.path("chain")).unwrap(), [draw]);
}

#[test]
fn a_stored_whitening_of_either_form_is_read() {
    let dense = r#"{"centre": [0, 0], "factor": {"dense": [[2], [3, 4]]}}"#;
    assert_close(serde_json::from_str::<Whitening>(dense).unwrap().sd(1), 5.0, 1e-12);
    let sparse = r#"{"centre": [0], "factor": {"sparse": {
        "order": [0], "band": {"diagonal": [4], "rows": [[]]}, "scales": [2], "stretches": [[[1], 3]]
    }}}"#;
    assert_close(serde_json::from_str::<Whitening>(sparse).unwrap().sd(0), 1.5, 1e-12);
}

#[test]
fn each_error_names_its_subject() {
    let sampler_errors = [
        (Error::Setting { name: "the thinning", value: 0.0_f64, allowed: "at least 1" }, "the thinning is 0"),
        (Error::NoParameters, "no parameters"),
        (Error::Dimension { density: 2_usize, whitening: 3_usize }, "has 2 parameters"),
        (Error::HessianShape { rows: 2_usize, columns: 3_usize, centre: 4_usize }, "2 by 3"),
        (Error::HessianValues, "not finite"),
        (Error::NoStart { chain: 7_usize }, "chain 7"),
        (Error::Transition(String::from("its cause")), "its cause"),
    ];
    for (error, subject) in sampler_errors {
        assert!(error.to_string().contains(subject), "{error}");
    }
    let path = || PathBuf::from("chain-1");
    for error in [
        LogError::Io { path: path(), source: std::io::Error::other("full") },
        LogError::Header { path: path() },
        LogError::Newer { path: path(), version: 2_u32 },
        LogError::Damaged { path: path(), draw: 5_usize },
        LogError::Dimension { path: path(), expected: 2_usize, found: 3_usize },
    ] {
        assert!(error.to_string().contains("chain-1"), "{error}");
    }
}
