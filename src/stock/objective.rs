//! The components of the objective, and the weights of its penalties.

use super::LikelihoodWeight;

/// The names of the objective's terms.
pub const COMPONENTS: [&str; 26] = [
    "catch",
    "equilibrium_catch",
    "index",
    "age_composition",
    "length_composition",
    "recruitment",
    "initial_regime",
    "forecast_recruitment",
    "priors",
    "soft_bounds",
    "deviations",
    "f_ballpark",
    "crash_penalty",
    "discards",
    "discard_composition",
    "initial_numbers",
    "max_rate",
    "f_deviations",
    "selectivity",
    "weight_at_age",
    "mean_weight",
    "size_at_age",
    "size_composition",
    "tag_recaptures",
    "tag_composition",
    "morph_composition",
];

/// The settings of the objective that belong to no fleet.
#[derive(Clone, Debug, PartialEq)]
pub struct ObjectiveSettings {
    pub weights: PenaltyWeights,
}

impl ObjectiveSettings {
    /// The weights of the plain log posterior.
    pub const PLAIN: Self = Self {
        weights: PenaltyWeights {
            recruitment: LikelihoodWeight::of(1.0),
            late_recruitment: LikelihoodWeight::of(1.0),
            initial_regime: LikelihoodWeight::of(0.0),
            priors: LikelihoodWeight::of(1.0),
            deviations: LikelihoodWeight::of(1.0),
            ballpark: LikelihoodWeight::of(1.0),
            crash: LikelihoodWeight::of(1.0),
        },
    };
}

#[derive(Clone, Debug, PartialEq)]
pub struct PenaltyWeights {
    /// Multiplies the penalty on the early and main recruitment deviations.
    pub recruitment: LikelihoodWeight,
    /// Multiplies the penalty on the late recruitment deviations that fall within the history.
    pub late_recruitment: LikelihoodWeight,
    pub initial_regime: LikelihoodWeight,
    pub priors: LikelihoodWeight,
    /// Multiplies the penalty on the deviations of all other parameters.
    pub deviations: LikelihoodWeight,
    pub ballpark: LikelihoodWeight,
    /// Multiplies the penalty on mid-season catches that pass the ceiling.
    pub crash: LikelihoodWeight,
}

impl PenaltyWeights {
    pub fn by_key(&self) -> [(&'static str, &LikelihoodWeight); 7] {
        [
            ("recruitment", &self.recruitment),
            ("late_recruitment", &self.late_recruitment),
            ("initial_regime", &self.initial_regime),
            ("priors", &self.priors),
            ("deviations", &self.deviations),
            ("ballpark", &self.ballpark),
            ("crash", &self.crash),
        ]
    }
}
