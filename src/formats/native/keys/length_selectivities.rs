//! The keys of selectivity at length, retention and discard mortality.
//!
//! [`LengthCurve`](crate::stock::LengthCurve) names the parameters of each shaped curve.

use super::key::*;
use super::setting::Lengths;
use crate::formats::native::vocabulary::Word;
use crate::stock::{DiscardMortality, RetentionBasis, RetentionForm, Sex};

/// The values of `form` besides the shaped curves.
pub mod length_form_word {
    use super::super::form_word::{FIXED, MIRROR, SPLINE};

    pub const LINES: &str = "lines";
    pub const LOG_LINES: &str = "log_lines";
    pub const ALL: [&str; 5] = [FIXED, MIRROR, LINES, LOG_LINES, SPLINE];
}

keys! {
    mod length_form at "" {
        /// One of the forms above
        FORM: &str = "form";
        /// A length in the first bin of the curve
        #[default = "the first bin"]
        FIRST_LENGTH: Dependent<f64> = dependent("first_length");
        /// A length in the last bin of the curve. Longer fish get that bin's value
        #[default = "the last bin"]
        LAST_LENGTH: Dependent<f64> = dependent("last_length");
        /// The selectivity below `first_length`. Without it, selectivity there falls with the square of length
        FLOOR: Optional<f64> = optional("floor");
        /// Under `"fixed"`: the selectivity of each of the population's bins
        VALUES: Required<Vec<f64>> = required("values");
        /// Under `"mirror"`: an earlier fleet
        FLEET: &str = "fleet";
        /// Under `"mirror"`: `[first, last]`. Fish outside the bins of these lengths are not selected
        #[default = "all"]
        LENGTHS: Optional<Lengths> = optional("lengths");
        /// Under `"log_lines"` and `"spline"`: the lengths of the knots
        KNOTS: Required<Vec<f64>> = required("knots");
        /// Parameter of `"lines"`, and of `"spline"` in place of `knots` if they move: the length of each knot, counted from 1
        #[each = "NUMBER"]
        KNOT: &str = "knot";
        /// Under `"spline"` with `knot`: whether fish below each year's first knot are unselected
        FROM_FIRST_KNOT: Defaulted<bool> = defaulted("from_first_knot", || false);
        /// Parameter: the value at each knot, counted from 1
        #[each = "NUMBER"]
        AT_KNOT: &str = "at_knot";
        /// Under `"log_lines"`: `[first, last]`. The curve is scaled by its mean over these lengths, and not by its
        /// peak
        MEAN_LENGTHS: Optional<Lengths> = optional("mean_lengths");
        /// Under `"spline"`: the `[first, last]` lengths by which the curve is scaled
        #[default = "from `first_length` up"]
        ANCHOR_LENGTHS: Dependent<Lengths> = dependent("anchor_lengths");
        /// Under `"spline"`: whether the curve is scaled by its mean over `anchor_lengths`, and not by its peak
        BY_MEAN: Defaulted<bool> = defaulted("by_mean", || false);
    }
}

keys! {
    mod length_selectivity at "" {
        /// Makes one sex depart from the form
        #[default = "none"]
        SEXES: Listed = Listed(|| vec![Sex::Male.name(), Sex::Female.name()]);
        /// A series by year and length bin. It has the keys of [deviations by age](model-file.md#selectivityfleet), but
        /// for the two below
        #[default = "none"]
        DEVIATIONS: &str = "deviations";
        /// Whether the curve acts only on the catch, so that indices and samples see all lengths alike, as in SS3 under
        /// size pattern 0 and under survey units of 30 or more
        CATCH_ONLY: Defaulted<bool> = defaulted("catch_only", || false);
    }
}

keys! {
    mod length_deviations at "deviations." {
        /// `[first, last]` of the population's bins, counted from 1, in place of `ages`
        BINS: &str = "bins";
        /// Parameter, in place of `age_correlation`
        #[default = "none"]
        LENGTH_CORRELATION: &str = "length_correlation";
        /// Whether the deviations have their density and no other effect, as in SS3 under size pattern 0
        IDLE: Defaulted<bool> = defaulted("idle", || false);
    }
}

/// A [`RetentionForm`] without its parameters or its fleet.
#[derive(Clone, Copy, PartialEq)]
pub enum RetentionKind {
    Logistic,
    DiscardAll,
    Mirror,
}

impl Word for RetentionKind {
    const WORDS: &[(&str, Self)] =
        &[("logistic", Self::Logistic), ("discard_all", Self::DiscardAll), ("mirror", Self::Mirror)];
}

keys! {
    mod retention at "retention.FLEET." {
        /// Or `"discard_all"`, or `"mirror"`
        FORM: Defaulted<RetentionKind> = defaulted("form", || RetentionKind::Logistic).always_written();
        /// Or `"age"`: what retention and discard mortality are curves of
        BY: Defaulted<RetentionBasis> = defaulted("by", || RetentionBasis::Length);
        /// Under `"mirror"`: the fleet whose retention this one shares
        FLEET: &str = "fleet";
        /// Parameters: the length or age at which retention is half of its asymptote, and the scale of the logistic
        REQUIRED: Listed = Listed(|| RetentionForm::REQUIRED.to_vec());
        /// Parameters: the logit of the greatest share retained, which is otherwise 1; what is added to the males'
        /// inflection; and the three of a falling limb, which makes a dome
        #[default = "none"]
        OPTIONAL: Listed = Listed(|| RetentionForm::OPTIONAL.to_vec());
    }
}

/// A [`DiscardMortality`] that has a table, without its parameters or its fleet.
#[derive(Clone, Copy, PartialEq)]
pub enum DiscardMortalityKind {
    Logistic,
    Mirror,
}

impl Word for DiscardMortalityKind {
    const WORDS: &[(&str, Self)] = &[("logistic", Self::Logistic), ("mirror", Self::Mirror)];
}

keys! {
    mod discard_mortality at "discard_mortality.FLEET." {
        /// Or `"mirror"`
        FORM: Defaulted<DiscardMortalityKind> = defaulted("form", || DiscardMortalityKind::Logistic).always_written();
        /// Under `"mirror"`: the fleet whose discard mortality this one shares
        FLEET: &str = "fleet";
        /// Parameter: the share of the largest discarded fish that dies, or of all if there is no `inflection`
        REQUIRED: Listed = Listed(|| DiscardMortality::REQUIRED.to_vec());
        /// Parameters of a logistic fall from 1 to the asymptote: its middle, its scale, and what is added to the
        /// males' middle
        #[default = "none"]
        OPTIONAL: Listed = Listed(|| DiscardMortality::OPTIONAL.to_vec());
    }
}
