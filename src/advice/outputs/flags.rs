//! The ways in which a parameter vector can push the model against one of its limits.

/// A catch or a rate that comes to less than this share of what was asked has fallen short.
pub const MET: f64 = 0.99;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum DrawFlag {
    ShortOfCatch,
    ShortOfFixedCatch,
    LimitRateCapped,
    SprTargetUnreached,
    BiomassTargetUnreached,
    MsyUnreached,
    NoInitialStock,
    NoStockAtSprTarget,
}

impl DrawFlag {
    pub const ALL: [Self; 8] = [
        Self::ShortOfCatch,
        Self::ShortOfFixedCatch,
        Self::LimitRateCapped,
        Self::SprTargetUnreached,
        Self::BiomassTargetUnreached,
        Self::MsyUnreached,
        Self::NoInitialStock,
        Self::NoStockAtSprTarget,
    ];

    /// A warning, if the flag applies to any share of the draws.
    pub fn in_draws(self, share: f64) -> Option<String> {
        (share > 0.0).then(|| format!("in {:.2}% of draws {}", 100.0 * share, self.words()))
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::ShortOfCatch => "the stock cannot yield its recorded catch",
            Self::ShortOfFixedCatch => "the stock cannot yield a fixed projected catch",
            Self::LimitRateCapped => "fishing.max_rate lowers the projected limit catch",
            Self::SprTargetUnreached => "no fishing rate reaches the SPR target",
            Self::BiomassTargetUnreached => "no fishing rate reaches the biomass target",
            Self::MsyUnreached => "yield has no maximum below the search's ceiling on F, so MSY is not reached",
            Self::NoInitialStock => "no stock persists at the initial F, so the first year's numbers rest on a floor",
            Self::NoStockAtSprTarget => {
                "no stock persists at the SPR target, so fishing at that rate would collapse it"
            }
        }
    }
}
