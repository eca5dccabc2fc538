//! The keys of the population's length bins, growth, weight at length, maturity and fecundity.

use super::key::*;
use super::setting::Setting;
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::Word;
use crate::stock::{Compatibility, FecundityForm, Growth, InputError, MAX_LENGTH_BINS, MultiplierReach, SpreadForm};

keys! {
    mod lengths at "", fields of Compatibility {
        /// The lower edge of each bin: a list, or a table such as `{ first = 10, last = 80, step = 2 }`. The first bin
        /// also holds all shorter fish, and the last all longer ones
        POPULATION_BINS: Required<Vec<f64>> = required("population_bins").read_by(read_edges).written_by(write_edges);
        /// Whether each population bin is shared between at most two bins of the length compositions, as in SS3
        TWO_BIN_OVERLAP: Defaulted<bool> = defaulted("two_bin_overlap", || false) => two_bin_overlap;
        /// Whether `"log_lines"` move on by at most one knot from a bin to the next, as in SS3
        ONE_LINE_PER_BIN: Defaulted<bool> = defaulted("one_line_per_bin", || false) => one_line_per_bin;
        /// Whether a population bin counts in full in a size composition if it reaches the first size bin, as in SS3
        WHOLE_FIRST_SIZE_BIN: Defaulted<bool> = defaulted("whole_first_size_bin", || false) => whole_first_size_bin;
    }
}

/// The keys of evenly spaced edges.
const EVEN_EDGES: [&str; 3] = ["first", "last", "step"];
/// A count of steps may be this far from whole, through rounding.
const ROUNDING: f64 = 1e-6;

/// Each is rounded to 12 digits, so that steps of 0.1 give the numbers that a person would write.
fn even_edges(first: f64, step: f64, count: usize) -> Vec<f64> {
    let rounded = |edge: f64| format!("{edge:.11e}").parse().unwrap_or(edge);
    (0..count).map(|bin| rounded(first + step * bin as f64)).collect()
}

pub(super) fn read_edges(node: &Node) -> Result<Vec<f64>, InputError> {
    let too_many = || {
        let problem = node.origin.error(format!("{} has more than {MAX_LENGTH_BINS} bins", node.key));
        problem.help("docs/limits.md lists the limits")
    };
    if !node.is_table() {
        let edges = node.numbers()?;
        if edges.len() < 2 || !edges.is_sorted_by(|lower, upper| lower < upper) {
            return Err(node.origin.error(format!("{} needs two or more lower edges, in rising order", node.key)));
        }
        return if edges.len() > MAX_LENGTH_BINS { Err(too_many()) } else { Ok(edges) };
    }
    node.keys(&EVEN_EDGES)?;
    let [first, last, step] = EVEN_EDGES.map(|key| node.required(key).and_then(Node::number));
    let (first, last, step) = (first?, last?, step?);
    let steps = (last - first) / step;
    if !(step > 0.0 && steps.round() >= 1.0 && (steps - steps.round()).abs() < ROUNDING) {
        let problem = node.origin.error(format!("{} does not get from {first} to {last} in steps of {step}", node.key));
        return Err(problem.help("give the lower edges of the first and the last bin, and the width of a bin"));
    }
    if steps.round() >= MAX_LENGTH_BINS as f64 {
        return Err(too_many());
    }
    Ok(even_edges(first, step, steps.round() as usize + 1))
}

#[allow(clippy::ptr_arg, reason = "a key's writer takes a reference to the key's type")]
pub(super) fn write_edges(edges: &Vec<f64>) -> Node {
    match edges[..] {
        [first, second, .., last] if even_edges(first, second - first, edges.len()) == *edges => {
            EVEN_EDGES.into_iter().zip([first, last, second - first].map(|number| number.write())).collect()
        }
        _ => edges.write(),
    }
}

/// A [`PlusGroupLength`](crate::stock::PlusGroupLength) without its rate of decay, which has a key of its own.
#[derive(Clone, Copy, PartialEq)]
pub enum PlusGroupLengthKind {
    AtPlusAge,
    Curve,
    Linear,
}

impl Word for PlusGroupLengthKind {
    const WORDS: &[(&str, Self)] =
        &[("at_plus_age", Self::AtPlusAge), ("curve", Self::Curve), ("linear", Self::Linear)];
}

keys! {
    mod growth at "", fields of Compatibility {
        /// The length at settlement. Growth is linear from here to `young_age`
        #[default = "the middle of the first bin"]
        SETTLEMENT_LENGTH: Dependent<f64> = dependent("settlement_length");
        /// The age of `young_length`
        YOUNG_AGE: Required<f64> = required("young_age");
        /// The age of `old_length`. Without it, `old_length` is the asymptote
        OLD_AGE: Optional<f64> = optional("old_age");
        /// Parameter: the length at `young_age`
        YOUNG_LENGTH: &str = "young_length";
        /// Parameter: the length at `old_age`
        OLD_LENGTH: &str = "old_length";
        /// Parameter: K per year or, with `cessation`, the fastest growth in length per year
        RATE: &str = "rate";
        /// Parameter: makes the curve Richards', with this power of length
        #[default = "none"]
        SHAPE: &str = "shape";
        /// Parameter: makes the curve one of growth cessation, with this steepness
        #[default = "none"]
        CESSATION: &str = "cessation";
        /// Parameter: multiplies K at that age
        #[default = "none"]
        #[each = "AGE"]
        RATE_MULTIPLIERS: &str = "rate_multipliers";
        /// With `"older"` or `"younger"`, each of those multipliers also acts on all such ages
        MULTIPLIERS_REACH: Defaulted<MultiplierReach> =
            defaulted("multipliers_reach", || MultiplierReach::OwnAge).always_written();
        /// Parameter for both sexes: the logarithm of what multiplies K in that season. Give every season or none
        #[default = "none"]
        #[each = "SEASON"]
        SEASONAL_RATE: &str = "seasonal_rate";
        /// Parameter for both sexes: its value in the year of a cohort's age 0 multiplies that cohort's increments
        #[default = "1"]
        COHORT_MULTIPLIER: &str = "cohort_multiplier";
        /// Parameter, in a model with length bins: the spread of length at and below `young_age`
        YOUNG_SPREAD: &str = "young_spread";
        /// Parameter, in a model with length bins: the spread of length from `old_age`, or at the plus age
        OLD_SPREAD: &str = "old_spread";
        /// What the spread is, and along what it runs from young to old. Or `"cv_by_age"`, `"sd_by_length"`,
        /// `"sd_by_age"`, or `"log_sd_by_age"` for lognormal lengths
        SPREAD: Defaulted<SpreadForm> = defaulted("spread", || SpreadForm::CvByLength).always_written();
        /// Added to each SD of length at age
        ADDED_SD: Defaulted<f64> = defaulted("added_sd", || 0.0);
        /// Or a mean over older ages, along the `"curve"` or a `"linear"` approach to the asymptote
        PLUS_GROUP_LENGTH: Defaulted<PlusGroupLengthKind> =
            defaulted("plus_group_length", || PlusGroupLengthKind::AtPlusAge).always_written();
        /// Only for `"curve"` and `"linear"`: the yearly rate at which numbers fall with age
        PLUS_GROUP_DECAY: Required<f64> = required("plus_group_decay");
        /// An observation sees the lengths at the start of its own such part of the season
        SUBSEASONS: Defaulted<usize> = defaulted("subseasons", || Growth::USUAL_SUBSEASONS);
        /// Whether age-length keys and ageing errors use SS3's approximation of the normal distribution
        APPROXIMATE_NORMAL: Defaulted<bool> = defaulted("approximate_normal", || false) => approximate_normal;
        /// Whether the fish that enter the plus group count as much in its mean length as those in it, as in SS3 with
        /// several seasons
        EVEN_PLUS_GROUP_LENGTH: Defaulted<bool> =
            defaulted("even_plus_group_length", || false) => even_plus_group_length;
        /// Whether, where growth varies, fish that have just passed `young_age` show no growth in the last of several
        /// seasons, as in SS3
        LAST_SEASON_RESTARTS_GROWTH: Defaulted<bool> =
            defaulted("last_season_restarts_growth", || false) => last_season_restarts_growth;
        /// Whether, with [seasons as years](settlement.md#seasons-as-years), the time within one is multiplied by its
        /// length twice, as in SS3
        SLOW_GROWTH_WITHIN_SHORT_YEARS: Defaulted<bool> =
            defaulted("slow_growth_within_short_years", || false) => slow_growth_within_short_years;
        /// Whether, in the projection, the last year's cohort has the young length and cohort multiplier of the last
        /// projected year, as in SS3
        LAST_COHORT_GROWS_AS_PROJECTED: Defaulted<bool> =
            defaulted("last_cohort_grows_as_projected", || false) => last_cohort_grows_as_projected;
        /// Whether natural mortality follows growth only in years in which its own parameters change, as in SS3
        MORTALITY_KEEPS_LENGTHS: Defaulted<bool> =
            defaulted("mortality_keeps_lengths", || false) => mortality_keeps_lengths;
        /// Whether the catch in the reference points has the last year's weights, as in SS3
        LAST_YEAR_CATCH_WEIGHTS: Defaulted<bool> =
            defaulted("last_year_catch_weights", || false) => last_year_catch_weights;
        /// Whether only the first area's middle platoon weights the plus group's mean length, as in SS3
        PLUS_GROUP_LENGTH_OF_FIRST_AREA: Defaulted<bool> =
            defaulted("plus_group_length_of_first_area", || false) => plus_group_length_of_first_area;
        /// Whether, once growth varies and after the history, each settlement has the last one's spread at age, as in SS3
        SPREAD_OF_LAST_SETTLEMENT: Defaulted<bool> =
            defaulted("spread_of_last_settlement", || false) => spread_of_last_settlement;
        /// Whether, from the second year on, the age-length key at the start of the year has that spread even though
        /// growth has not changed
        RENEWS_FIRST_KEY: Defaulted<bool> = defaulted("renews_first_key", || false) => renews_first_key;
        /// Whether it does so in the results of `evaluate` and `check --against` alone, [as in SS3's
        /// report](settlement.md#ss3s-report-and-its-objective)
        REPORT_RENEWS_FIRST_KEY: Defaulted<bool> =
            defaulted("report_renews_first_key", || false) => report_renews_first_key;
        /// Whether the reference points keep the virgin spawning biomass as the unfished one, although a renewed key
        /// changes fecundity, as in SS3 if no biology varies in time
        RENEWAL_KEEPS_VIRGIN_STOCK: Defaulted<bool> =
            defaulted("renewal_keeps_virgin_stock", || false) => renewal_keeps_virgin_stock;
        /// Whether platoons with lognormal lengths lie only the SD of log length apart, in units of length, as in SS3
        PLATOONS_ADD_LOG_SD: Defaulted<bool> = defaulted("platoons_add_log_sd", || false) => platoons_add_log_sd;
        /// Whether, once growth cessation varies, recruits start at a length of 0, as in SS3
        CESSATION_STARTS_AT_ZERO: Defaulted<bool> =
            defaulted("cessation_starts_at_zero", || false) => cessation_starts_at_zero;
        /// Whether growth cessation takes `seasonal_rate`, through its mean over the year, as in SS3
        CESSATION_TAKES_MEAN_MULTIPLIER: Defaulted<bool> =
            defaulted("cessation_takes_mean_multiplier", || false) => cessation_takes_mean_multiplier;
    }
}

keys! {
    mod platoons at "platoons." {
        /// The relative share of the recruits in each of 3 or 5 platoons, from the smallest fish to the largest
        SHARES: Required<Vec<f64>> = required("shares");
        /// Parameter: the SD of length at age within a platoon, over that between platoons
        SD_RATIO: &str = "sd_ratio";
    }
}

/// The keys that make growth other than von Bertalanffy's. At most one may be given.
pub const GROWTH_FORMS: [&str; 3] = [growth::SHAPE, growth::CESSATION, growth::RATE_MULTIPLIERS];

keys! {
    mod weight_at_length at "weight_at_length." {
        /// Parameter: `a` in `W = a L^b`
        COEFFICIENT: &str = "coefficient";
        /// Parameter: `b`
        EXPONENT: &str = "exponent";
        /// Parameters by season, as in `seasonal_exponent.2`: the logarithm of what multiplies that of the females or
        /// of the males. Give every season or none
        #[default = "none"]
        SEASONAL: Listed = Listed(|| SEASONAL_WEIGHTS.to_vec());
    }
}

/// In the order of [`WeightAtLength::seasonal_parts`](crate::stock::WeightAtLength::seasonal_parts).
pub const SEASONAL_WEIGHTS: [&str; 4] =
    ["seasonal_coefficient", "male_seasonal_coefficient", "seasonal_exponent", "male_seasonal_exponent"];

keys! {
    mod maturity at "maturity." {
        /// Parameter: maturity at the length `L` is `1 / (1 + exp(slope (L - length_50)))`
        #[default = "none"]
        LENGTH_50: &str = "length_50";
        /// Parameter: likewise by age
        #[default = "none"]
        AGE_50: &str = "age_50";
        /// Parameter of either curve. It is negative where maturity rises
        SLOPE: &str = "slope";
        /// The share that is mature at each age from 0
        AT_AGE: Optional<Vec<f64>> = optional("at_age");
        /// The share that is mature in each of the population's length bins
        AT_LENGTH: Optional<Vec<f64>> = optional("at_length");
        /// No younger fish spawns. With no other key, all others do
        FIRST_MATURE_AGE: Defaulted<usize> = defaulted("first_mature_age", || 1).read_by(Node::age).always_written();
    }
}

/// The keys that say what maturity depends on. At most one may be given.
pub const MATURITY_FORMS: [&str; 4] =
    [maturity::LENGTH_50, maturity::AGE_50, maturity::AT_AGE.name, maturity::AT_LENGTH.name];

/// A [`Fecundity`](crate::stock::Fecundity) without its parameters or values.
#[derive(Clone, Copy, PartialEq)]
pub enum FecundityKind {
    Weight,
    Curve(FecundityForm),
    AtAge,
}

impl Word for FecundityKind {
    const WORDS: &[(&str, Self)] = &[
        ("weight", Self::Weight),
        ("power_of_length", Self::Curve(FecundityForm::PowerOfLength)),
        ("power_of_weight", Self::Curve(FecundityForm::PowerOfWeight)),
        ("linear_in_length", Self::Curve(FecundityForm::LinearInLength)),
        ("linear_in_weight", Self::Curve(FecundityForm::LinearInWeight)),
        ("per_weight", Self::Curve(FecundityForm::PerWeight)),
        ("at_age", Self::AtAge),
    ];
}

keys! {
    mod fecundity at "fecundity." {
        /// What a mature female adds to the spawning output: her weight, or eggs in one of the forms below
        FORM: Defaulted<FecundityKind> = defaulted("form", || FecundityKind::Weight);
        /// Parameters of `"power_of_length"` and `"power_of_weight"`
        OF_POWERS: Listed = Listed(|| FecundityForm::PowerOfLength.keys().to_vec());
        /// Parameters of `"linear_in_length"`, `"linear_in_weight"` and `"per_weight"`, which is
        /// `W (intercept + slope W)`
        OF_LINES: Listed = Listed(|| FecundityForm::PerWeight.keys().to_vec());
        /// Under `"at_age"`: the eggs at each age from 0
        VALUES: Required<Vec<f64>> = required("values");
    }
}
