//! The part of a fleet's catch that an observation is taken from.

/// Stock Synthesis calls this the partition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum CatchPart {
    /// All the fish that the fleet selects, before any is discarded.
    All,
    /// The fish that it discards, dead or alive.
    Discarded,
    /// The fish that it lands.
    Retained,
}

impl CatchPart {
    pub fn name(self) -> &'static str {
        match self {
            Self::All => "all",
            Self::Discarded => "discarded",
            Self::Retained => "retained",
        }
    }
}
