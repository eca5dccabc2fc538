//! The series into which the diagnostics sort a fleet's observations.

use serde::{Deserialize, Serialize};

use crate::stock::CatchPart;

/// The one number that stands for an observation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Index,
    MeanAge,
    /// The mean age of all the fish that were aged, given their lengths, at one date.
    MeanAgeAtLength,
    MeanLength,
    /// The mean of a size frequency.
    MeanSize,
    Discards,
    MeanBodyWeight,
    MeanBodyLength,
    /// The mean, over the fish of all ages, of a row of lengths at age.
    LengthAtAge,
    WeightAtAge,
    /// The recaptures of one release group of tags, over all its fitted periods.
    Recaptures,
    /// The share of the first growth pattern in a morph composition.
    MorphShare,
}

impl Kind {
    pub fn words(self) -> &'static str {
        match self {
            Self::Index => "index",
            Self::MeanAge => "mean age",
            Self::MeanAgeAtLength => "mean age at length",
            Self::MeanLength => "mean length",
            Self::MeanSize => "mean size",
            Self::Discards => "discards",
            Self::MeanBodyWeight => "mean body weight",
            Self::MeanBodyLength => "mean body length",
            Self::LengthAtAge => "length at age",
            Self::WeightAtAge => "weight at age",
            Self::Recaptures => "recaptures",
            Self::MorphShare => "morph share",
        }
    }

    /// The name of the whole observations, where `words` names only their means.
    pub fn data_words(self) -> &'static str {
        match self {
            Self::MeanAge => "ages",
            Self::MeanAgeAtLength => "ages at length",
            Self::MeanLength => "lengths",
            Self::MeanSize => "size frequencies",
            Self::MorphShare => "morph compositions",
            _ => self.words(),
        }
    }
}

/// What tells a fleet's series of one kind apart: the name of any size method, and any part of the catch.
pub fn subset(part: CatchPart, method: &str) -> String {
    let part = if part == CatchPart::All { "" } else { part.name() };
    format!("{method} {part}").trim().to_owned()
}

/// The name of a kind of data, followed by any [`subset`] in brackets.
pub fn with_subset(words: &str, subset: &str) -> String {
    if subset.is_empty() { words.to_owned() } else { format!("{words} ({subset})") }
}
