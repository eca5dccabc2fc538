//! What is random in simulated data.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SimulatedError {
    /// New deviations, and observations from the likelihoods.
    All,
    /// The deviations stay, and observations are drawn from the likelihoods.
    Observation,
    /// The deviations stay, and the observations' own residuals are drawn again.
    Residuals,
    /// The deviations stay, and each observation is its prediction.
    None,
}

impl SimulatedError {
    pub const WORDS: [(&'static str, Self); 4] =
        [("all", Self::All), ("observation", Self::Observation), ("residuals", Self::Residuals), ("none", Self::None)];

    /// One of the [`WORDS`](Self::WORDS).
    pub fn named(word: &str) -> Self {
        Self::WORDS.into_iter().find(|&(known, _)| known == word).map_or(Self::All, |(_, errors)| errors)
    }
}
