//! What the benchmark is asked to do. `main.rs` describes each argument.

use std::time::Duration;

use clap::Parser;
use clap::builder::PossibleValuesParser;

use crate::cases::Case;

#[derive(Clone, Copy)]
pub enum Part {
    Gradients,
    Fits,
    Samples,
    Tmb,
    Threads,
    Fleets,
}

const PART_NAMES: [&str; 6] = ["gradients", "fits", "samples", "tmb", "threads", "fleets"];

impl Part {
    pub fn name(self) -> &'static str {
        PART_NAMES[self as usize]
    }
}

#[derive(Parser)]
pub struct Arguments {
    #[arg(value_name = "PART | CASE", value_parser = one_of(PART_NAMES.into_iter().chain(Case::names())))]
    chosen: Vec<String>,
    #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration)]
    pub ss3_limit: Option<Duration>,
    #[arg(long, value_name = "TIME", value_parser = humantime::parse_duration, default_value = "5m")]
    pub sample_limit: Duration,
    #[arg(long)]
    pub overlay_at_once: bool,
    #[arg(long)]
    pub no_report: bool,
    #[arg(long, value_name = "CASE", value_parser = one_of(Case::names()), default_value = "big-skate-2019")]
    pub threads_case: String,
    #[arg(long, value_name = "N", default_value_t = 500)]
    pub threads_draws: usize,
    /// Cargo passes this to every benchmark.
    #[arg(long = "bench", hide = true)]
    _bench: bool,
}

fn one_of(words: impl Iterator<Item = &'static str>) -> PossibleValuesParser {
    PossibleValuesParser::new(words)
}

impl Arguments {
    pub fn has_part(&self, part: Part) -> bool {
        self.is_chosen(part.name(), PART_NAMES.into_iter())
    }

    pub fn has_case(&self, name: &str) -> bool {
        self.is_chosen(name, Case::names())
    }

    /// Naming none of a kind chooses them all.
    fn is_chosen(&self, name: &str, mut kind: impl Iterator<Item = &'static str>) -> bool {
        let is_named = |name: &str| self.chosen.iter().any(|word| word == name);
        is_named(name) || !kind.any(is_named)
    }
}
