//! What is random in simulated data.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SimulatedError {
    /// New deviations, and observations from the likelihoods.
    All,
    /// The deviations stay.
    Observation,
    /// They stay, and the observations' own residuals are drawn again.
    Residuals,
    /// They stay, and each observation is its prediction.
    None,
}

impl SimulatedError {
    pub const WORDS: [(&'static str, Self); 4] =
        [("all", Self::All), ("observation", Self::Observation), ("residuals", Self::Residuals), ("none", Self::None)];

    /// One of the [`WORDS`](Self::WORDS).
    pub fn named(word: &str) -> Self {
        Self::WORDS.into_iter().find(|own| own.0 == word).map_or(Self::All, |own| own.1)
    }
}
