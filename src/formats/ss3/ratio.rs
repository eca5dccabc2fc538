//! What SS3 divides spawning biomass by, in the series that it labels `Bratio`.

/// A share of some spawning biomass.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BiomassRatio {
    Virgin(f64),
    Msy(f64),
    FirstYear(f64),
    LastYear(f64),
    /// With the biology of the reference points.
    Unfished(f64),
    /// The dynamic unfished biomass, a running mean of ratios, or their logarithm.
    Other,
}

impl BiomassRatio {
    /// From the depletion basis and fraction in `starter.ss`.
    pub(super) fn new(basis: f64, fraction: f64) -> Self {
        match basis {
            0.0 => Self::Virgin(1.0),
            1.0 => Self::Virgin(fraction),
            2.0 => Self::Msy(fraction),
            3.0 => Self::FirstYear(fraction),
            4.0 => Self::LastYear(fraction),
            6.0 => Self::Unfished(fraction),
            _ => Self::Other,
        }
    }
}
