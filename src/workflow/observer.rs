//! How a workflow talks to its caller while it runs.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use crate::estimate::Event;

/// Receives a workflow's messages and progress, from any thread. By default it ignores them.
pub trait Observer: Sync {
    /// Information that calls for no action.
    fn note(&self, _message: &str) {}

    /// Warnings about the model or the results. Several steps may meet the same warning, which need be shown only once.
    fn warn(&self, _warnings: &[String]) {}

    /// A warning about something that has just happened, to be shown each time that it happens.
    fn warn_of_event(&self, _warning: &str) {}

    fn progress(&self, _progress: Progress<'_>) {}

    /// Asked for once, before sampling begins. Setting the flag ends sampling, and the draws so far are kept.
    fn cancellation(&self) -> Option<&'static AtomicBool> {
        None
    }
}

pub enum Progress<'a> {
    /// A task of unknown length begins.
    Task(&'static str),
    /// A task of `total` steps begins, of which `done` are already done.
    CountedTask {
        name: &'static str,
        done: usize,
        total: usize,
    },
    /// One more step of the counted task is done.
    Step,
    /// This many steps of the counted task are done.
    Reached(usize),
    /// Sampling will end at this time, whatever steps remain.
    Deadline(Instant),
    Sampler(Event<'a>),
}

/// The observer of a caller that wants only the result.
pub struct Silent;

impl Observer for Silent {}
