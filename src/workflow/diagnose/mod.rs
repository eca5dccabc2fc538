//! Runs diagnostics on a model, and adds them to a run of it.
//!
//! A `request` names a model and some steps. `subject` finds the model and its run, `plan` settles which steps apply,
//! `steps` runs them and stores each result, and `course` leads from one to the next.

mod course;
mod plan;
mod request;
mod sensitivities;
mod steps;
mod subject;

pub use course::run;
pub use request::{
    JitterRequest, PeelRequest, ProfileRequest, Request, RetroRequest, ReweightRequest, SensitivityRequest, Steps,
};
