//! The keys of natural mortality, initial numbers and modelled weight at age.

use super::key::*;
use super::setting::Ages;
use crate::formats::native::tree::Node;
use crate::stock::{Basis, WeightModel, Year};

keys! {
    mod mortality at "" {
        /// Parameter: the value at each break after the first, counted from 2. Each has its own `age`, and may have a
        /// `male`
        #[default = "none"]
        #[each = "NUMBER"]
        BREAKS: &str = "breaks";
        /// `[first, last]`. Mortality falls with length, and the parameter is its mean over these ages; needs
        /// `[growth]`
        LORENZEN_AGES: Optional<Ages> = optional("lorenzen_ages");
        /// `[first, last]`. Mortality follows the rows `natural_mortality` of the table `weights`, scaled so that the
        /// parameter is their mean over these ages in the last year. With no value, bounds or prior, they stand as
        /// given
        TABLE_AGES: Optional<Ages> = optional("table_ages");
        /// Parameter: the males' value
        #[default = "the females'"]
        MALE: &str = "male";
        /// Only with `breaks`: the age of the first break, counted from the settlement month
        AGE: Required<f64> = required("age");
        /// With `true`, the mean over `lorenzen_ages` is the first season's, and mortality goes on falling through the
        /// year
        FIRST_SEASON_ONLY: Defaulted<bool> = defaulted("first_season_only", || false);
        /// Parameter: the mortality of immature fish at `reference_length`. The main parameter is then that of mature
        /// fish; needs `[growth]`
        #[default = "none"]
        JUVENILE: &str = "juvenile";
        /// Parameter, only with `juvenile`: the power of length in the mortality of immature fish
        EXPONENT: &str = "exponent";
        /// Parameter, only with `juvenile`
        REFERENCE_LENGTH: &str = "reference_length";
        /// Parameter, only with `juvenile`: the length at which half the fish have the mature mortality
        #[default = "that of `[maturity]`"]
        LENGTH_50: &str = "length_50";
        /// Parameter, with `length_50`: the slope of that logistic curve, which is negative
        #[default = "that of `[maturity]`"]
        SLOPE: &str = "slope";
        /// Only with `juvenile`: whether the main parameter is the logarithm of its ratio to `reference_length`, as under
        /// SS3's offset method 3. For the others, `log_ratio_to = "younger"` takes the one before in the order `juvenile`,
        /// `exponent`, `reference_length`, the main parameter, `length_50`, `slope`
        RELATIVE_TO_REFERENCE_LENGTH: Defaulted<bool> = defaulted("relative_to_reference_length", || false);
        /// Only with `juvenile`: younger fish have the mortality of immature ones
        FIRST_MATURE_AGE: Defaulted<usize> = defaulted("first_mature_age", || 0).read_by(Node::age);
    }
}

/// The keys that say how natural mortality goes with age. At most one may be given.
pub const MORTALITY_BY_AGE: [&str; 4] =
    [mortality::BREAKS, mortality::LORENZEN_AGES.name, mortality::TABLE_AGES.name, mortality::JUVENILE];

/// The parameters of natural mortality that is linked to maturity.
pub const LINKED_TO_MATURITY: [&str; 5] =
    [mortality::JUVENILE, mortality::EXPONENT, mortality::REFERENCE_LENGTH, mortality::LENGTH_50, mortality::SLOPE];

keys! {
    mod related at "" {
        /// `"female"` or `"younger"`: `p` then gives the females' value times exp(`p`), or likewise
        /// that of the break before or of `young_spread`. In a later growth pattern, `"first_pattern"` takes the value of
        /// the first pattern's females
        LOG_RATIO_TO: Optional<Basis> = optional("log_ratio_to");
    }
}

keys! {
    mod initial_numbers at "" {
        /// Parameter: the first year's numbers, for each age from 2
        #[each = "AGE"]
        AGES: &str = "ages";
        /// A lognormal penalty on the numbers. With neither `medians` nor `common_median`, it is about an equilibrium
        #[default = "none"]
        PENALTY: &str = "penalty";
    }
}

keys! {
    mod initial_penalty at "penalty." {
        /// The SD of the log numbers
        LOG_SD: Required<f64> = required("log_sd");
        /// Multiplies the penalty
        WEIGHT: Defaulted<f64> = defaulted("weight", || 1.0);
        /// A median for each age from 1
        MEDIANS: Optional<Vec<f64>> = optional("medians");
        /// Parameter: the median of all ages from 2
        #[default = "none"]
        COMMON_MEDIAN: &str = "common_median";
    }
}

keys! {
    mod weight_model at "" {
        /// The fishery
        FLEET: &str = "fleet";
        /// The year whose weights are the curve's
        #[default = "the model's"]
        FIRST_YEAR: Dependent<Year> = dependent("first_year");
        /// `[first, last]`. Other ages keep their tabled weights
        AGES: Required<Ages> = required("ages");
        /// The age of `old_length`
        #[default = "the last of `ages`"]
        OLD_AGE: Dependent<usize> = dependent("old_age").read_by(Node::age);
        /// Multiplies a further fit of the curve alone to every sample
        CURVE_WEIGHT: Defaulted<f64> = defaulted("curve_weight", || 0.0);
        /// The year whose weights serve for all that lies ahead. Without it each year has its own, and the reference
        /// points the first's
        HELD_YEAR: Optional<Year> = optional("held_year");
        /// Parameter: the weights of the samples of that name over the fishery's
        #[default = "1"]
        #[each = "NAME.AGE"]
        SCALES: &str = "scales";
        /// Parameters: the lengths at the first age and at `old_age`, exp(-K), and weight over the cube of length
        CURVE: Listed = Listed(|| WeightModel::CURVE.to_vec());
        /// Series of standard normals
        EFFECTS: Listed = Listed(|| WeightModel::EFFECTS.to_vec());
    }
}

keys! {
    mod weight_effects at "EFFECTS." {
        /// Parameter, under each of those two series: it multiplies the series
        SD: &str = "sd";
    }
}
