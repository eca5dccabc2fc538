//! What each command prints: text for a person, and one JSON object for a script.

mod buffer;
mod calculators;
mod diagnose;
mod model;
mod output;
mod refits;
mod sample;
mod stored_run;
mod study;

pub use buffer::{Buffer, Buffers};
pub use calculators::{prior, restated};
pub use diagnose::Diagnosed;
pub use model::{Simulated, check, compared, evaluation, example, files, prepared};
pub use output::Output;
pub use refits::{BootstrapReport, BridgeReport};
pub use sample::{PosteriorSummary, SampleOutcome, Sampled, goals_in_words};
pub use stored_run::{advice, draws, fit, report};
pub use study::StudyReport;
