//! The options that a run was made with, as `run.json` holds them. The order of the fields is that of the file, and
//! enters the run's checksum.

use std::time::Duration;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged, try_from = "Value")]
pub enum Settings {
    Fit(FitSettings),
    Sample(Box<SampleSettings>),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct FitSettings {
    /// Each is a `key=value` of the model file. The stored model already has them in place.
    #[serde(rename = "set")]
    pub overrides: Vec<String>,
    /// Whether the run also has its results in the layouts of the model's source program.
    #[serde(rename = "ss3_output")]
    pub source_output: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SampleSettings {
    /// Each is a `key=value` of the model file. The stored model already has them in place.
    #[serde(rename = "set", default)]
    pub overrides: Vec<String>,
    pub seed: u64,
    pub chains: usize,
    /// Iterations for each chain.
    pub warmup: usize,
    /// Transitions for each draw that is kept.
    pub thin: usize,
    /// The earlier run that the sampler started from.
    pub from: Option<String>,
    /// Absent if the sampler was left to raise it.
    pub target_accept: Option<f64>,
    /// The most doublings of a trajectory. Runs of release 0.1.0 do not record it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_depth: Option<u32>,
    /// Whether the density is the one that the model's source program samples.
    #[serde(rename = "ss3_density", default)]
    pub source_density: bool,
    /// Whether the run also has its results in the layouts of the model's source program.
    #[serde(rename = "ss3_output", default)]
    pub source_output: bool,
    #[serde(flatten)]
    pub goals: StoppingGoals,
    /// How many times the run has been resumed, if it has been.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub resumed: Option<u64>,
    /// Whether the last `resume` asked only for the results so far, which leaves the goals to be reached.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paused: Option<bool>,
    /// The keys of a later release, which `resume` writes back as they are.
    #[serde(flatten)]
    pub unknown: Map<String, Value>,
}

/// The first goal that is reached ends sampling. With none, convergence does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StoppingGoals {
    /// Kept draws for each chain, in all.
    #[serde(deserialize_with = "count_above_zero")]
    pub draws: Option<usize>,
    /// The least bulk and tail effective sample size, beyond convergence.
    #[serde(deserialize_with = "count_above_zero")]
    pub ess: Option<usize>,
    /// The Monte Carlo error of the median OFL as a share of it, beyond convergence.
    pub precision: Option<f64>,
    /// Wall time from the start of the command.
    #[serde(rename = "budget_seconds", serialize_with = "as_seconds", deserialize_with = "from_seconds")]
    pub budget: Option<Duration>,
}

impl Settings {
    pub fn of_sample(&self) -> Option<&SampleSettings> {
        match self {
            Self::Fit(_) => None,
            Self::Sample(settings) => Some(settings),
        }
    }

    /// Whether the run also has its results in the layouts of the model's source program.
    pub fn source_output(&self) -> bool {
        match self {
            Self::Fit(settings) => settings.source_output,
            Self::Sample(settings) => settings.source_output,
        }
    }
}

/// Only a sample has chains. Choosing by that key lets an error name the fault, where trying each kind would hide it.
impl TryFrom<Value> for Settings {
    type Error = serde_json::Error;

    fn try_from(stored: Value) -> Result<Self, Self::Error> {
        if stored.get("chains").is_some() {
            serde_json::from_value(stored).map(Self::Sample)
        } else {
            serde_json::from_value(stored).map(Self::Fit)
        }
    }
}

impl StoppingGoals {
    /// Whether only the results of the draws so far are wanted.
    pub fn is_immediate(&self) -> bool {
        self.budget == Some(Duration::ZERO)
    }
}

fn count_above_zero<'de, D: Deserializer<'de>>(stored: D) -> Result<Option<usize>, D::Error> {
    Ok(Option::<usize>::deserialize(stored)?.filter(|&count| count > 0))
}

fn as_seconds<S: Serializer>(budget: &Option<Duration>, serializer: S) -> Result<S::Ok, S::Error> {
    budget.map(|budget| budget.as_secs_f64()).serialize(serializer)
}

fn from_seconds<'de, D: Deserializer<'de>>(stored: D) -> Result<Option<Duration>, D::Error> {
    Ok(Option::<f64>::deserialize(stored)?.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIT: &str = r#"{"set":["sigma_r=0.6"],"ss3_output":true}"#;
    const SAMPLE_OF_FIRST_RELEASE: &str = concat!(
        r#"{"set":[],"seed":1,"chains":2,"warmup":300,"thin":1,"from":null,"target_accept":null,"#,
        r#""ss3_density":false,"ss3_output":false,"draws":12,"ess":null,"precision":null,"budget_seconds":null}"#
    );
    const RESUMED_SAMPLE: &str = concat!(
        r#"{"set":[],"seed":18446744073709551615,"chains":4,"warmup":120,"thin":5,"from":"runs/old","#,
        r#""target_accept":0.9,"max_depth":12,"ss3_density":true,"ss3_output":false,"draws":null,"ess":4000,"#,
        r#""precision":0.005,"budget_seconds":90.5,"resumed":2,"paused":false,"of_a_later_release":[1]}"#
    );

    #[test]
    fn stored_settings_are_written_back_byte_for_byte() {
        for stored in [FIT, SAMPLE_OF_FIRST_RELEASE, RESUMED_SAMPLE] {
            let settings: Settings = serde_json::from_str(stored).unwrap();
            assert_eq!(serde_json::json!(settings).to_string(), stored);
        }
    }

    #[test]
    fn a_damaged_sample_is_not_taken_for_a_fit() {
        let damaged = SAMPLE_OF_FIRST_RELEASE.replace("\"thin\":1", "\"thin\":\"one\"");
        let error = serde_json::from_str::<Settings>(&damaged).unwrap_err();
        assert!(error.to_string().contains("\"one\""), "{error}");
    }
}
