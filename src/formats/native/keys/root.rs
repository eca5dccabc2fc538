//! The keys at the top of a model file, and those of its units, calendar and objective.

use std::collections::BTreeMap;

use priors::Form;

use super::key::*;
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::curve_keys;
use crate::stock::{Compatibility, InputError, LikelihoodWeight, MAX_SEASONS, PenaltyWeights, PlusGroup, Units, Year};

const MAX_SUBSEASONS: i32 = 1000;

keys! {
    mod top at "" {
        /// A newer version than the program knows is refused
        #[default = "1"]
        FORMAT_VERSION: &str = "format_version";
        /// The model's name in reports
        #[default = "the base's, else that of the file or its folder"]
        NAME: Dependent<String> = dependent("name");
        /// The model that this one changes
        #[default = "none"]
        BASE: &str = "base";
        /// The names of the model's units, below
        #[default = "none"]
        UNITS: &str = "units";
        /// [Years, seasons, sexes and ages](#calendar)
        CALENDAR: &str = "calendar";
        /// [The names of the areas](areas.md#keys)
        #[default = "one area"]
        AREAS: &str = "areas";
        /// [A way by which fish move between areas](areas.md#keys)
        #[default = "none"]
        #[each = "ROUTE"]
        MOVEMENT: &str = "movement";
        /// [Fish that change sex](areas.md#keys)
        #[default = "none"]
        HERMAPHRODITISM: &str = "hermaphroditism";
        /// [The files of data](#tables)
        TABLES: &str = "tables";
        /// [A fishery or a survey](#fleets)
        #[each = "FLEET"]
        FLEETS: &str = "fleets";
        /// Parameter: per year. [It may differ by sex and age](#natural-mortality-by-sex-and-age)
        NATURAL_MORTALITY: &str = "natural_mortality";
        /// [The population's length bins](model-file-lengths.md#lengths)
        #[default = "none"]
        LENGTHS: &str = "lengths";
        /// [Length at age](model-file-lengths.md#growth)
        #[default = "none"]
        GROWTH: &str = "growth";
        /// [The weight of a fish of each length](model-file-lengths.md#weight-maturity-and-fecundity)
        #[default = "none"]
        WEIGHT_AT_LENGTH: &str = "weight_at_length";
        /// [The share of females that is mature](model-file-lengths.md#weight-maturity-and-fecundity). With it, weights
        /// come from growth
        #[default = "none"]
        MATURITY: &str = "maturity";
        /// [What a mature female spawns](model-file-lengths.md#weight-maturity-and-fecundity)
        #[default = "her weight"]
        FECUNDITY: &str = "fecundity";
        /// Parameter: the share of the fish that spawning biomass counts, or of the recruits that is female
        #[default = "1 with one sex, 0.5 with two"]
        FEMALE_FRACTION: &str = "female_fraction";
        /// [What sets each further growth pattern apart](model-file-lengths.md#growth-patterns-and-platoons), counted
        /// from 2
        #[default = "none"]
        #[each = "NUMBER"]
        GROWTH_PATTERNS: &str = "growth_patterns";
        /// [Slow and fast growers](model-file-lengths.md#growth-patterns-and-platoons)
        #[default = "none"]
        PLATOONS: &str = "platoons";
        /// Parameter: the logarithm of unfished recruitment. The curves `"ricker_slope"` and `"beverton_holt_slope"`
        /// have none
        LN_R0: &str = "ln_r0";
        /// Parameters: those of the [curve](model.md#recruitment) in use
        CURVE_PARAMETERS: Listed = Listed(|| curve_keys().collect());
        /// [Recruits about a mean](#mean_recruitment)
        #[default = "none"]
        MEAN_RECRUITMENT: &str = "mean_recruitment";
        /// Parameter: the share of all recruits that settles [outside the fished area](model.md#fish-out-of-reach). It
        /// varies only by periods that replace it, or an added covariate
        #[default = "none"]
        OUTSIDE_RECRUITMENT: &str = "outside_recruitment";
        /// [A model of one fishery's weight at age](#weight_model)
        #[default = "none"]
        WEIGHT_MODEL: &str = "weight_model";
        /// Parameter: the SD of log recruitment about the curve
        SIGMA_R: &str = "sigma_r";
        /// Parameter: the correlation of each recruitment deviation with the one before
        #[default = "none"]
        AUTOCORRELATION: &str = "autocorrelation";
        /// Parameter: a shift in log recruitment. Its value in the year before the first scales the initial equilibrium
        #[default = "none"]
        REGIME: &str = "regime";
        /// [Shifts in log recruitment that repeat](#recruitment)
        #[default = "none"]
        RECRUITMENT_CYCLE: &str = "recruitment_cycle";
        /// Fixed parameter, under a curve that has no `ln_r0`: its prior is on the value that the curve implies
        #[default = "none"]
        IMPLIED_LN_R0: &str = "implied_ln_r0";
        /// Fixed parameter, under a curve that has no `steepness`: its prior is on the value that the curve implies
        #[default = "none"]
        IMPLIED_STEEPNESS: &str = "implied_steepness";
        /// [The stock-recruit curve and its likelihood](#recruitment)
        #[default = "none"]
        RECRUITMENT: &str = "recruitment";
        /// [Series of log deviations from the curve](#recruitment)
        #[default = "none"]
        RECRUITMENT_DEVIATIONS: &str = "recruitment_deviations";
        /// [How recruits are shared among growth patterns, areas and settlement times](settlement.md#keys)
        #[default = "equally"]
        RECRUIT_DISTRIBUTION: &str = "recruit_distribution";
        /// [The correction of log recruitment for its variance](#recruitment)
        #[default = "full"]
        BIAS_ADJUSTMENT: &str = "bias_adjustment";
        /// [The first year's numbers at age](#initial_numbers)
        #[default = "an equilibrium"]
        INITIAL_NUMBERS: &str = "initial_numbers";
        /// [Fishing mortality as a random walk](#walking-f-and-discards)
        #[default = "none"]
        #[each = "FLEET"]
        F_WALK: &str = "f_walk";
        /// [Fishing mortality about a median](#walking-f-and-discards)
        #[default = "none"]
        #[each = "FLEET"]
        F_MEAN: &str = "f_mean";
        /// [The fish that a fishery releases](#walking-f-and-discards)
        #[default = "none"]
        #[each = "FLEET"]
        DISCARDS: &str = "discards";
        /// [A selectivity curve that fleets take by name](#selectivity-in-blocks)
        #[default = "none"]
        #[each = "NAME"]
        SELECTIVITY_BLOCKS: &str = "selectivity_blocks";
        /// Parameter: fishing mortality per year in the initial equilibrium
        #[default = "none"]
        #[each = "FLEET.SEASON"]
        INITIAL_F: &str = "initial_f";
        /// Parameter: fishing mortality per year
        #[default = "solved from the catch"]
        #[each = "FLEET.SEASON.YEAR"]
        F: &str = "f";
        /// Parameter: the recorded catch over the real one
        #[default = "1"]
        #[each = "FLEET"]
        CATCH_MULTIPLIER: &str = "catch_multiplier";
        /// Parameter, for a [predator](bycatch-and-predators.md#predators): its mortality per year on a fully
        /// selected fish
        #[each = "FLEET"]
        PREDATION: &str = "predation";
        /// Parameter, for a fleet with an index
        #[each = "FLEET"]
        CATCHABILITY: &str = "catchability";
        /// [What an index measures, and its likelihood](#indices)
        #[default = "none"]
        #[each = "FLEET"]
        INDEX: &str = "index";
        /// [Selectivity at age](#selectivityfleet)
        #[each = "FLEET"]
        SELECTIVITY: &str = "selectivity";
        /// [Selectivity at length](model-file-lengths.md#length_selectivityfleet)
        #[default = "none"]
        #[each = "FLEET"]
        LENGTH_SELECTIVITY: &str = "length_selectivity";
        /// [The share of the selected fish that is kept](model-file-lengths.md#retention-and-discard-mortality)
        #[default = "all"]
        #[each = "FLEET"]
        RETENTION: &str = "retention";
        /// [The share of the discarded fish that dies](model-file-lengths.md#retention-and-discard-mortality)
        #[default = "all"]
        #[each = "FLEET"]
        DISCARD_MORTALITY: &str = "discard_mortality";
        /// [The likelihood of age compositions](#age-compositions)
        #[default = "none"]
        #[each = "FLEET"]
        COMPOSITION: &str = "composition";
        /// [The likelihood of length compositions](model-file-lengths.md#compositions)
        #[default = "none"]
        #[each = "FLEET"]
        LENGTH_COMPOSITION: &str = "length_composition";
        /// [The bins of size compositions](model-file-lengths.md#compositions)
        #[default = "none"]
        #[each = "METHOD"]
        SIZE_METHODS: &str = "size_methods";
        /// [The likelihood of size compositions](model-file-lengths.md#compositions)
        #[default = "none"]
        #[each = "FLEET.METHOD"]
        SIZE_COMPOSITION: &str = "size_composition";
        /// [The units and the likelihood of total discards](model-file-lengths.md#discards-and-mean-sizes)
        #[default = "none"]
        #[each = "FLEET"]
        TOTAL_DISCARDS: &str = "total_discards";
        /// [The likelihood of mean weights](model-file-lengths.md#discards-and-mean-sizes)
        #[default = "none"]
        #[each = "FLEET"]
        MEAN_WEIGHT: &str = "mean_weight";
        /// [The likelihood of mean sizes at age](model-file-lengths.md#discards-and-mean-sizes)
        #[default = "none"]
        #[each = "FLEET"]
        SIZE_AT_AGE: &str = "size_at_age";
        /// [Ageing error as curves of age](model-file-lengths.md#ageing_errorname)
        #[default = "none"]
        #[each = "NAME"]
        AGEING_ERROR: &str = "ageing_error";
        /// [The loss, the reporting and the likelihood of tags](tags.md#in-a-model-file)
        #[default = "none"]
        TAGS: &str = "tags";
        /// [The likelihood of morph compositions](tags.md#morph-compositions)
        #[default = "none"]
        MORPH_COMPOSITION: &str = "morph_composition";
        /// [How fishing mortality is found and reported](#fishing)
        #[default = "none"]
        FISHING: &str = "fishing";
        /// [Departures from the plain log posterior](#objective)
        #[default = "none"]
        OBJECTIVE: &str = "objective";
        /// [The targets and their conditions](#reference_points-and-projection)
        #[default = "none"]
        REFERENCE_POINTS: &str = "reference_points";
        /// [The years after the last](#reference_points-and-projection)
        #[default = "none"]
        PROJECTION: &str = "projection";
        /// [The harvest rule and its inputs](#management)
        #[default = "none"]
        MANAGEMENT: &str = "management";
        /// A parameter that the population does not depend on
        #[default = "none"]
        #[each = "NAME"]
        UNUSED: &str = "unused";
    }
}

keys! {
    mod units at "units." {
        /// What the report calls masses. Data are not converted, but
        /// [a harvest rule's masses are](harvest-rules.md#units)
        MASS: Defaulted<String> = defaulted("mass", || Units::default().mass).or_none();
        /// What the report calls numbers of fish
        NUMBERS: Defaulted<String> = defaulted("numbers", || Units::default().numbers).or_none();
        /// What the report calls spawning biomass
        #[default = "the mass's"]
        SPAWNING: Optional<String> = optional("spawning");
    }
}

keys! {
    mod calendar at "" {
        /// The first year with recorded catch
        FIRST_YEAR: Required<Year> = required("first_year");
        /// The last year with recorded catch
        LAST_YEAR: Required<Year> = required("last_year");
        /// The length of each season; they sum to 12. One shorter season [stands for a year](settlement.md#seasons-as-years)
        SEASON_MONTHS: Defaulted<Vec<f64>> = defaulted("season_months", || vec![12.0]).read_by(season_months);
        /// When the fish spawn
        SPAWNING_MONTH: Defaulted<f64> = defaulted("spawning_month", || 1.0).always_written();
        /// When recruits enter; in the next year if it is before spawning
        SETTLEMENT_MONTH: Defaulted<f64> = defaulted("settlement_month", || 1.0).always_written();
        /// The age at which recruits enter, that many years after their spawning
        SETTLEMENT_AGE: Defaulted<usize> = defaulted("settlement_age", || 0).read_by(Node::age);
        /// [One of several times of settlement](settlement.md#keys), numbered from 1, in place of the two keys above
        #[default = "none"]
        #[each = "N"]
        SETTLEMENTS: &str = "settlements";
        /// Whether recruits that were spawned before the first year, and would settle after it, are lost, as in SS3
        LOSES_WAITING_RECRUITS: Defaulted<bool> = defaulted("loses_waiting_recruits", || false);
        /// Whether the first year's spawners include the initial equilibrium's recruits of the spawning season, as in SS3
        FIRST_SPAWNING_COUNTS_SETTLERS: Defaulted<bool> = defaulted("first_spawning_counts_settlers", || false);
        /// An observation sees new recruits only if they settled by the start of its own such part of the season
        SUBSEASONS: Optional<usize> = optional("subseasons").read_by(|count| count.count_within(1, MAX_SUBSEASONS));
        /// Or 2
        SEXES: Defaulted<usize> = defaulted("sexes", || 1).read_by(|count| count.count_within(1, 2));
        /// Ages run from 0 to this one, which holds all older fish
        PLUS_AGE: Required<usize> = required("plus_age").read_by(Node::age);
        /// Summary biomass counts this age and older
        SUMMARY_AGE: Defaulted<usize> = defaulted("summary_age", || 1).read_by(Node::age).always_written();
        /// The plus group's sum at equilibrium. `"last_season_tail"`: past three times the plus age, the last season's
        /// mortality stands for the year's
        PLUS_GROUP: Defaulted<PlusGroup> = defaulted("plus_group", || PlusGroup::Exact);
    }
}

fn season_months(node: &Node) -> Result<Vec<f64>, InputError> {
    let months = node.numbers()?;
    if months.len() > MAX_SEASONS { Err(node.wrong(&format!("at most {MAX_SEASONS} seasons"))) } else { Ok(months) }
}

keys! {
    mod objective at "", fields of Compatibility {
        /// `"kernel"` is Stock Synthesis's form of lognormal priors
        LOGNORMAL_FORM: Defaulted<Form> = defaulted("lognormal_form", || Form::Density) => lognormal_form;
        /// `"kernel"` is Stock Synthesis's form of all other priors
        PRIOR_FORM: Defaulted<Form> = defaulted("prior_form", || Form::Density) => prior_form;
        /// Whether `--ss3-density` gives bounded deviations
        /// [SS3's fatter tails](stock-synthesis.md#ss3s-sampled-density)
        SERIES_TILT: Defaulted<bool> = defaulted("series_tilt", || false) => series_tilt;
        /// Added to that component by `evaluate` and `fit`
        #[default = "0"]
        #[each = "COMPONENT"]
        CONSTANTS: Defaulted<BTreeMap<String, f64>> = defaulted("constants", BTreeMap::new).or_none() => constants;
        /// Whether parameters that ask for soft bounds get them
        SOFT_BOUNDS: Defaulted<bool> = defaulted("soft_bounds", || false) => soft_bounds;
        /// Whether the priors of fixed parameters count
        PRIORS_ON_FIXED: Defaulted<bool> = defaulted("priors_on_fixed", || false) => priors_on_fixed;
        /// Whether the logarithms of index standard errors and of `sigma_r` count
        LOG_SD_TERMS: Defaulted<bool> = defaulted("log_sd_terms", || true) => log_sd_terms;
        /// Multiplies those logarithms, as SS3's `sd_offset` does
        LOG_SD_WEIGHT: Defaulted<f64> = defaulted("log_sd_weight", || 1.0) => log_sd_weight;
        /// Added to abundance before an index takes its logarithm
        INDEX_OFFSET: Defaulted<f64> = defaulted("index_offset", || 0.0) => index_offset;
        /// Whether total discards are predicted as -1 for a survey or a season without landings, and as 0 in a row that
        /// repeats another's time, as in SS3
        UNPREDICTED_DISCARDS: Defaulted<bool> = defaulted("unpredicted_discards", || false) => unpredicted_discards;
        /// Whether the truncated normal's constant is subtracted from the negative log likelihood, and not added, as in SS3
        TRUNCATION_MULTIPLIES: Defaulted<bool> = defaulted("truncation_multiplies", || false) => truncation_multiplies;
        /// Whether a size composition that is not joint adds its constant to a second sex's bins too, as in SS3
        CONSTANT_IN_UNSEEN_SEX: Defaulted<bool> =
            defaulted("constant_in_unseen_sex", || false) => constant_in_unseen_sex;
        /// Whether observations give all fish the first growth pattern's weights, as in SS3
        FIRST_PATTERN_WEIGHTS: Defaulted<bool> = defaulted("first_pattern_weights", || false) => first_pattern_weights;
        /// The multipliers of penalties
        #[default = "none"]
        WEIGHTS: &str = "weights";
    }
}

keys! {
    mod penalty_weights at "weights.", all of PenaltyWeights {
        /// Multiplies the penalty on recruitment deviations
        RECRUITMENT: Defaulted<LikelihoodWeight> =
            defaulted("recruitment", || LikelihoodWeight::of(1.0)) => recruitment;
        /// Multiplies the penalty on late recruitment deviations
        LATE_RECRUITMENT: Defaulted<LikelihoodWeight> =
            defaulted("late_recruitment", || LikelihoodWeight::of(1.0)) => late_recruitment;
        /// Multiplies the penalty on the initial regime
        INITIAL_REGIME: Defaulted<LikelihoodWeight> =
            defaulted("initial_regime", || LikelihoodWeight::of(0.0)) => initial_regime;
        /// Multiplies the priors
        PRIORS: Defaulted<LikelihoodWeight> = defaulted("priors", || LikelihoodWeight::of(1.0)) => priors;
        /// Multiplies the penalty on the deviations of parameters
        DEVIATIONS: Defaulted<LikelihoodWeight> = defaulted("deviations", || LikelihoodWeight::of(1.0)) => deviations;
        /// Multiplies the pull of `fishing.ballpark`
        BALLPARK: Defaulted<LikelihoodWeight> = defaulted("ballpark", || LikelihoodWeight::of(1.0)) => ballpark;
        /// Multiplies the crash penalty
        CRASH: Defaulted<LikelihoodWeight> = defaulted("crash", || LikelihoodWeight::of(1.0)) => crash;
    }
}
