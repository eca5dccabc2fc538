//! The keys of `[tables]`, each with the columns of its file.

use super::key::*;

keys! {
    mod tables at "" {
        /// Columns `year`, `season`, `fleet`, `catch`, [`log_se`]. `log_se` defaults to 0.05. A season with no row has
        /// no catch; write 0 to say that this is meant
        CATCHES: &str = "catches";
        /// Columns `year`, `month`, `fleet`, `value`, `log_se`, [`used`], [`timing`]. `timing` replaces the fleet's. A
        /// row with `used` false is predicted but not fitted. One whose `value` is empty or `NA` is left out, with a
        /// note. Rows may form [super-periods](model-file-lengths.md#super-periods)
        #[default = "none"]
        INDICES: &str = "indices";
        /// Columns `year`, `month`, `fleet`, `sample_size`, [`ageing_error`], [`used`], [`timing`], [`sex`],
        /// [`sample`], and age bins of counts or proportions. `sample` tells apart rows of one fleet and month. `sex`
        /// is `combined`, `female` or `male`; a joint sample is a `joint_female` and a `joint_male` row, each with the
        /// whole sample size. A bin is headed by its lowest age; the first and last also take younger and older fish.
        /// Further columns give [age at length and parts of the catch](model-file-lengths.md#tables)
        #[default = "none"]
        COMPOSITIONS: &str = "compositions";
        /// Columns `quantity`, [`fleet`], [`year`], `season`, [`growth_pattern`], [`settlement`], [`sex`], and every
        /// age. A row with no `sex` is for both, and likewise for the two columns before it.
        /// `quantity` is `natural_mortality`, `emigration` (a yearly rate), `availability` (a share from 0 to 1),
        /// `population` (at the start of the season), `fecundity` (maturity times weight or eggs, in the spawning
        /// season) or `fleet`. With `[maturity]`, weights come from growth, and the table may be absent
        WEIGHTS: &str = "weights";
        /// Columns `name`, `quantity`, and every age. They give the age read for each true age: a row of `sd`, and one
        /// of `mean` unless that is the age plus 0.5. Or a matrix, with rows `read_1`, `read_2`, ...: the chance that
        /// each true age is read as that one, which must sum to within 0.05 of 1, unless a fleet has
        /// `shares_before_ageing_error`
        #[default = "none"]
        AGEING_ERROR: &str = "ageing_error";
        /// Columns `year`, `season`, `fleet`, and in each row one of `catch` (all that is killed), `retained_catch`
        /// and `fishing_mortality`
        #[default = "none"]
        PROJECTED_CATCHES: &str = "projected_catches";
        /// Columns `year`, `name`, `value`
        #[default = "none"]
        COVARIATES: &str = "covariates";
        /// Columns `fleet`, `year`, and one for each year: the covariance of an index's errors, on the scale on which
        /// they add. It sets the `log_se` of those years, which may then be empty
        #[default = "none"]
        COVARIANCES: &str = "covariances";
        /// Columns `name`, `year`, `quantity`, and the weight model's ages. Each name and year has a row of `mean` and
        /// a row of `se`
        #[default = "none"]
        WEIGHT_SAMPLES: &str = "weight_samples";
        /// Columns `year`, `fleet`, `discards` (dead, in weight), [`season`], [`log_se`], `sample_size` and every age.
        /// The last two may be empty. A row has both sexes and, with no season, the whole year
        #[default = "none"]
        DISCARDS: &str = "discards";
    }
}

keys! {
    mod length_tables at "" {
        /// Columns `year`, `month`, `fleet`, `sample_size`, [`sex`], [`part`], [`used`], [`timing`], [`sample`], and
        /// length bins of counts or proportions. A bin is headed by its lower edge; the first and last also take
        /// shorter and longer fish. `sex` is as for age compositions
        #[default = "none"]
        LENGTH_COMPOSITIONS: &str = "length_compositions";
        /// As for lengths, and a column `method`. A row has values in its own method's bins, and empty cells in the
        /// others
        #[default = "none"]
        SIZE_COMPOSITIONS: &str = "size_compositions";
        /// Columns `year`, `month`, `fleet`, `value`, one of `standard_error` and `cv`, [`used`], [`sample`]. A row
        /// counts the dead and the live discards of its month's season. With one season, `month` may be absent
        #[default = "none"]
        TOTAL_DISCARDS: &str = "total_discards";
        /// Columns `year`, `month`, `fleet`, `value`, one of `standard_error` and `cv`, [`part`], [`measure`],
        /// [`used`], [`timing`], [`sample`]. `measure` is `weight`, or `length` for a mean length
        #[default = "none"]
        MEAN_WEIGHTS: &str = "mean_weights";
        /// Columns `year`, `month`, `fleet`, `quantity`, [`sex`], [`measure`], [`part`], [`ageing_error`], [`used`],
        /// [`timing`], [`sample`], and the age bins. Each sampled sex has a row of `mean` and a row of `sample_size`,
        /// which are empty or 0 at an age with no fish. `measure` is `length`, or `weight`
        #[default = "none"]
        SIZES_AT_AGE: &str = "sizes_at_age";
    }
}
