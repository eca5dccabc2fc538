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
    /// That of the same year, had there been no fishing.
    Dynamic(f64),
    /// The logarithm of a ratio, or a running mean of ratios or of their logarithms.
    Transformed {
        basis: u8,
        share: f64,
        is_logarithm: bool,
        years: u16,
    },
    /// One that SS3 does not have, or that an earlier release of Baranov stored for any of the last two.
    Other,
}

impl BiomassRatio {
    /// From the depletion basis and fraction in `starter.ss`.
    pub fn new(basis: f64, fraction: f64) -> Self {
        match basis {
            0.0 => Self::Virgin(1.0),
            1.0 => Self::Virgin(fraction),
            2.0 => Self::Msy(fraction),
            3.0 => Self::FirstYear(fraction),
            4.0 => Self::LastYear(fraction),
            5.0 => Self::Dynamic(fraction),
            6.0 => Self::Unfished(fraction),
            // The tens give the years of the mean, and any decimals ask for the logarithm.
            _ if basis > 0.0 && basis % 10.0 < 7.0 => Self::Transformed {
                basis: (basis % 10.0) as u8,
                share: fraction,
                is_logarithm: basis.fract() > 0.0,
                years: (basis / 10.0) as u16,
            },
            _ => Self::Other,
        }
    }
}
