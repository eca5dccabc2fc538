//! The layouts of early releases of SS3 3.30, which lack values that later ones added.
//!
//! Many files name no release, so a layout is told by the width of a row, or by whether the file reads to its end. A
//! file that names a later release is never read in an earlier layout: a value that it lacks is a fault.

use super::release::Release;
use crate::formats::admb::tokens::Tokens;

pub(super) struct OldLayout {
    /// The last release of 3.30 that had it.
    last_release: u32,
    /// How it differs from the present one.
    difference: &'static str,
}

pub(super) const ONE_AUTOGENERATION: OldLayout =
    OldLayout { last_release: 0, difference: "one option for autogeneration serves all parameters" };

pub(super) const SHORT_INDEX_SETTINGS: OldLayout =
    OldLayout { last_release: 2, difference: "the settings of the indices have 3 columns" };

pub(super) const NO_2D_DEVIATIONS: OldLayout =
    OldLayout { last_release: 3, difference: "there is no switch for 2D deviations of selectivity" };

pub(super) const RECRUITMENT_BY_SEASON: OldLayout =
    OldLayout { last_release: 4, difference: "recruitment distribution method 1 has a parameter for each season" };

pub(super) const RECRUITMENT_INTERACTIONS: OldLayout =
    OldLayout { last_release: 4, difference: "the recruitment distribution has parameters for interactions" };

pub(super) const NO_MINIMUM_SAMPLE_SIZE: OldLayout =
    OldLayout { last_release: 4, difference: "the settings of the compositions have no minimum sample size" };

pub(super) const NO_FORECAST_SELECTIVITY: OldLayout =
    OldLayout { last_release: 4, difference: "there is no option for the forecast's selectivity" };

pub(super) const RELATIVE_F_TABLE: OldLayout =
    OldLayout { last_release: 7, difference: "relative F is a table of seasons by fleets" };

pub(super) const SHORT_2D_DEVIATIONS: OldLayout =
    OldLayout { last_release: 8, difference: "the settings of the 2D deviations have 9 columns" };

pub(super) const UNKNOWN_SIZE_PATTERN: OldLayout =
    OldLayout { last_release: 18, difference: "a size selectivity pattern with no meaning selects every length" };

impl OldLayout {
    /// Whether the file can be in this layout, going by the release that it names.
    pub fn is_possible(&self, tokens: &Tokens) -> bool {
        Release::named_in(tokens.text()).is_none_or(|release| release.number <= self.last_release)
    }

    /// Whether the file names a release that had this layout.
    pub fn is_named(&self, tokens: &Tokens) -> bool {
        Release::named_in(tokens.text()).is_some() && self.is_possible(tokens)
    }

    /// Whether the file is in this layout, of which it shows a `sign`. If so, a note says so once.
    pub fn applies(&self, tokens: &mut Tokens, sign: bool) -> bool {
        let applies = sign && self.is_possible(tokens);
        let message = format!("{}, as up to SS3 3.30.{:02}", self.difference, self.last_release);
        if applies && !tokens.sources.notes.iter().any(|note| note.starts_with(&message)) {
            tokens.note(&tokens.here(), message);
        }
        applies
    }

    /// Whether the file is in this layout, in which the next row has `width` values.
    pub fn applies_at_width(&self, tokens: &mut Tokens, width: usize) -> bool {
        let sign = tokens.next_row_width() == width;
        self.applies(tokens, sign)
    }
}

/// The minimum sample size for a file that gives none. Up to 3.30.01 it was 1, and then there was none.
pub(super) fn minimum_sample_size(tokens: &Tokens) -> f64 {
    if Release::named_in(tokens.text()).is_some_and(|release| release.number <= 1) { 1.0 } else { 0.0 }
}
