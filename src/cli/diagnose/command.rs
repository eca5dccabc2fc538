//! Turns the options of a step into a request, and runs it.

use clap::Args;

use super::options::{
    AllOptions, Arguments, CaseOptions, JitterOptions, PeelOptions, ProfileOptions, RetroOptions, ReweightOptions,
    Step, With,
};
use crate::diagnose::RampInPeels;
use crate::error::Error;
use crate::report::command::Output;
use crate::workflow::diagnose::{
    self, JitterRequest, PeelRequest, ProfileRequest, RetroRequest, ReweightRequest, SensitivityRequest, Steps,
};
use crate::workflow::{Observer, on_threads};

pub fn run(arguments: &Arguments, observer: &dyn Observer) -> Result<Output, Error> {
    let none = Steps::default();
    match &arguments.step {
        Step::Jitter(with) => with.run(Steps { jitter: Some(jitter(&with.step_options)), ..none }, observer),
        Step::Profile(with) => with.run(Steps { profile: Some(profile(&with.step_options)), ..none }, observer),
        Step::Retro(with) => with.run(Steps { retro: Some(retro(&with.step_options)), ..none }, observer),
        Step::Aspm(with) => with.run(Steps { aspm: true, ..none }, observer),
        Step::Hindcast(with) => with.run(Steps { hindcast: Some(peels(&with.step_options)), ..none }, observer),
        Step::Residuals(with) => with.run(Steps { residuals: true, ..none }, observer),
        Step::Reweight(with) => with.run(Steps { reweight: Some(reweight(&with.step_options)), ..none }, observer),
        Step::Sensitivity(with) => {
            with.run(Steps { sensitivity: Some(sensitivity(&with.step_options)), ..none }, observer)
        }
        Step::Checks(with) => with.run(Steps { checks: true, ..none }, observer),
        Step::All(with) => with.run(all(&with.step_options), observer),
    }
}

impl<T: Args> With<T> {
    fn run(&self, steps: Steps, observer: &dyn Observer) -> Result<Output, Error> {
        let request = diagnose::Request {
            model: self.shared.model.request(),
            management: self.advice.request(),
            out: self.shared.out.clone(),
            seed: self.shared.seed,
            with_report: !self.shared.no_report,
            steps,
        };
        on_threads(self.shared.threads, || Ok(diagnose::run(&request, observer)?.output()))
    }
}

fn all(options: &AllOptions) -> Steps {
    Steps {
        jitter: Some(jitter(&options.jitter)),
        profile: Some(profile(&options.profile)),
        retro: Some(retro(&options.retro)),
        aspm: true,
        hindcast: Some(peels(&options.retro.peels)),
        residuals: true,
        reweight: Some(reweight(&options.reweight)),
        sensitivity: Some(sensitivity(&options.cases)),
        checks: true,
        all: true,
    }
}

fn jitter(options: &JitterOptions) -> JitterRequest {
    JitterRequest { runs: options.runs, fraction: options.fraction }
}

fn profile(options: &ProfileOptions) -> ProfileRequest {
    ProfileRequest { over: options.over.clone(), values: options.values.clone() }
}

fn peels(options: &PeelOptions) -> PeelRequest {
    let ramp = if options.move_bias_ramp { RampInPeels::Moved } else { RampInPeels::Fixed };
    PeelRequest { peels: options.peels, ramp }
}

fn retro(options: &RetroOptions) -> RetroRequest {
    RetroRequest { peels: peels(&options.peels), posterior: options.posterior }
}

fn reweight(options: &ReweightOptions) -> ReweightRequest {
    ReweightRequest { method: options.method, rounds: options.rounds, max_weight: options.max_weight }
}

fn sensitivity(options: &CaseOptions) -> SensitivityRequest {
    SensitivityRequest { cases: options.case.clone(), models: options.with.clone() }
}
