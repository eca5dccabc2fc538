//! The released items of `baranov`. Its `internals` are not among them.

use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use baranov::{Advice, Assessment, Error, Estimate, Model, Sampling};

use super::pins::{AutoTraits, implements, signatures};
use crate::workspace::{assert_close, in_project, number, read_json};

fn pin<P: AsRef<Path>>() {
    implements!(Model: Debug + AutoTraits);
    implements!(Assessment: Debug + AutoTraits);
    implements!(Sampling: Clone + Debug + Default + AutoTraits);
    implements!(Advice: Clone + Debug + PartialEq + AutoTraits);
    implements!(Estimate: Copy + Debug + PartialEq + AutoTraits);
    implements!(Error: std::error::Error + AutoTraits + 'static);
    signatures! {
        baranov::main: fn() -> ExitCode;
        baranov::advise: fn(P, &[&str]) -> Result<Assessment, Error>;
        Model::load: fn(P, &[&str]) -> Result<Model, Error>;
        Model::name: fn(&Model) -> &str;
        Model::notes: fn(&Model) -> &[String];
        Model::fit: fn(&Model) -> Result<Assessment, Error>;
        Model::sample: fn(&Model, &Sampling) -> Result<Assessment, Error>;
        Assessment::converged: fn(&Assessment) -> bool;
        Assessment::warnings: fn(&Assessment) -> &[String];
        Assessment::advice: fn(&Assessment) -> &Advice;
        Assessment::estimate: fn(&Assessment, &str, Option<i32>) -> Option<Estimate>;
        Assessment::draws: fn(&Assessment, &str, Option<i32>) -> Option<Vec<Vec<f64>>>;
        Error::is_bad_input: fn(&Error) -> bool;
    }
}

#[test]
fn a_released_run_gives_its_stored_advice_through_the_library() {
    pin::<PathBuf>();
    let run = in_project("tests/data/format-1/sample");
    let stored = &read_json(format!("{run}/run.json"))["result"]["advice"];
    let assessment = baranov::advise(&run, &[]).unwrap();

    let &Advice { rule, year, biomass, ofl, abc, sigma, pstar, allowed_catch, .. } = assessment.advice();
    let _: (&'static str, i32, Option<f64>, Option<f64>) = (rule, year, sigma, pstar);
    assert_eq!(stored["rule"], rule);
    assert_eq!(stored["year"], year);
    assert_eq!(stored["pstar"].as_f64(), pstar);
    assert_close(sigma.unwrap() / number(&stored["sigma"]), 1.0, 1e-6);
    for (key, value) in [("biomass", biomass), ("ofl", ofl), ("abc", abc)] {
        assert_close(value / number(&stored[key]), 1.0, 1e-6);
    }
    assert!(0.0_f64 < allowed_catch && allowed_catch <= abc);

    let Estimate { value, lower, upper, .. } = assessment.estimate("ofl", Some(year)).unwrap();
    let draws = assessment.draws("ofl", Some(year)).unwrap().concat();
    for (quantile, probability) in [(lower, 0.025), (value, 0.5), (upper, 0.975)] {
        assert_close(quantile / chains::quantile(&draws, probability), 1.0, 1e-9);
    }
}

#[test]
fn sampling_keeps_its_defaults_and_refuses_no_chains() {
    let mut sampling = Sampling::default();
    let Sampling { chains, seed, draws, ess, .. } = sampling;
    assert_eq!((chains, seed, draws, ess), (4_usize, 1_u64, None::<usize>, None::<usize>));

    sampling.chains = 0;
    let model = Model::load(in_project("examples/simulated"), &[]).unwrap();
    assert!(model.sample(&sampling).unwrap_err().is_bad_input());
}
