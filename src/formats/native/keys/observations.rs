//! The keys of indices and compositions. Each distribution declares its own word and settings, in [`crate::stock`].

use super::key::*;
use crate::formats::native::vocabulary::Word;
use crate::stock::{
    CatchPart, CompositionErrors, Compositions, Distribution, Index, IndexErrors, IndexUnits, LikelihoodWeight, Year,
    distribution_keys,
};

/// The key that chooses the distribution of an index or of compositions.
pub const ERRORS_KEY: &str = "errors";

pub fn distribution_words<D: Distribution + ?Sized>(choices: &[&D]) -> Vec<&'static str> {
    choices.iter().map(|choice| choice.word()).collect()
}

keys! {
    mod catchability at "catchability.FLEET." {
        /// Takes the value that fits best, in place of a parameter
        FLOATING: Defaulted<bool> = defaulted("floating", || false);
    }
}

keys! {
    mod index at "index.FLEET.", fields of Index {
        /// Parameter: the index is catchability times (abundance + `offset`)^(`exponent` + `power`)
        #[default = "1"]
        EXPONENT: &str = "exponent";
        /// Parameter: added to `exponent`
        #[default = "0"]
        POWER: &str = "power";
        /// Parameter: added to abundance
        #[default = "0"]
        OFFSET: &str = "offset";
        /// Parameter: added to each standard error
        #[default = "none"]
        EXTRA_SD: &str = "extra_sd";
        /// Whether a floating catchability fits the observations' mean, and not their median
        FLOATS_TO_MEAN: Defaulted<bool> = defaulted("floats_to_mean", || false) => floats_to_mean;
        /// A list of years whose unused observations still count towards a floating catchability
        ALSO_FLOATS_ON: Defaulted<Vec<Year>> = defaulted("also_floats_on", Vec::new).or_none() => also_floats_on;
        /// Or `"numbers"`, `"spawning_biomass"`, `"depletion"`, `"recruits"`, the fleet's F (`"effort"`), the
        /// recruitment `"deviation"`, its exponential (`"deviation_factor"`), or that times spawning biomass
        /// (`"spawners_times_deviation"`), or a `"parameter_deviation"`
        UNITS: Defaulted<IndexUnits> = defaulted("units", || IndexUnits::Biomass).always_written();
        /// With `"parameter_deviation"`, the parameter whose yearly deviations are observed, such as
        /// `"natural_mortality"`
        PARAMETER: Optional<String> = optional("parameter") => parameter;
        /// Under `"normal"`, `log_se` is a plain standard error. The distributions are
        #[default = "`\"lognormal\"`"]
        #[words = distribution_words(IndexErrors::CHOICES)]
        ERRORS: &str = ERRORS_KEY;
        /// Only under the distribution that takes it. `"student_t"` needs `degrees_of_freedom`
        ERROR_SETTINGS: Listed = Listed(|| distribution_keys(IndexErrors::CHOICES));
        /// An earlier fleet, whose catchability at its earliest observation multiplies this one, which then defaults
        /// to 1
        #[default = "none"]
        MIRROR: &str = "mirror";
        /// Whether, under normal errors, the mirrored catchability is added to this one
        MIRROR_ADDS: Defaulted<bool> = defaulted("mirror_adds", || false) => mirror_adds;
        /// Parameter: its prior is on the catchability that results from the mirror. Its value has no effect
        #[default = "none"]
        MIRRORED: &str = "mirrored";
        /// A fixed number that is added to each standard error
        ADDED_SD: Defaulted<f64> = defaulted("added_sd", || 0.0) => added_sd;
        /// Multiplies each observation's CV, before anything is added
        CV_MULTIPLIER: Defaulted<f64> = defaulted("cv_multiplier", || 1.0) => cv_multiplier;
        /// Multiplies the likelihood
        WEIGHT: Defaulted<LikelihoodWeight> = defaulted("weight", || LikelihoodWeight::of(1.0)) => weight;
    }
}

keys! {
    mod composition at "composition.FLEET.", fields of Compositions {
        /// In a joint composition, so many of the first bins hold both sexes
        COMBINED_BINS: Defaulted<usize> = defaulted("combined_bins", || 0) => combined_bins;
        /// So many of the first bins are no part of the sample
        OMITTED_BINS: Defaulted<usize> = defaulted("omitted_bins", || 0) => omitted_bins;
        /// So many of the last bins are merged into the one below them
        MERGED_BINS: Defaulted<usize> = defaulted("merged_bins", || 0) => merged_bins;
        /// Bins at either end are merged inwards while their observed share is at most this
        TAIL_COMPRESSION: Optional<f64> = optional("tail_compression") => tail_compression;
        /// Added to each observed and predicted proportion
        ADDED_CONSTANT: Defaulted<f64> = defaulted("added_constant", || 0.0001).always_written() => added_constant;
        /// Added to proportions within the multinomial's logarithms
        PADDING: Defaulted<f64> = defaulted("padding", || 0.0) => padding;
        /// The distributions are
        #[default = "`\"multinomial\"`"]
        #[words = distribution_words(CompositionErrors::CHOICES)]
        ERRORS: &str = ERRORS_KEY;
        /// Each only under the distribution that takes it. `"robust"` holds from the phase `robust_from` (1) of a fit,
        /// and `"lognormal"` needs a `log_sd`
        ERROR_SETTINGS: Listed = Listed(|| distribution_keys(CompositionErrors::CHOICES));
        /// Whether predictions are shares of the fish before ageing error, and so need not sum to 1
        SHARES_BEFORE_AGEING_ERROR: Defaulted<bool> =
            defaulted("shares_before_ageing_error", || false) => shares_before_ageing_error;
        /// Parameter of the Dirichlet-multinomial
        #[default = "multinomial"]
        LN_THETA: &str = "ln_theta";
        /// The fleet whose `ln_theta` this one shares, or the key of any table that has one, such as
        /// `"length_composition.trawl"`
        #[default = "none"]
        THETA_FROM: &str = "theta_from";
        /// Whether theta is the concentration itself, and not its ratio to the sample size
        SATURATING: Defaulted<bool> = defaulted("saturating", || false) => saturating;
        /// Multiplies each sample size
        SAMPLE_SIZE_MULTIPLIER: Defaulted<f64> = defaulted("sample_size_multiplier", || 1.0) => sample_size_multiplier;
        /// The least sample size, after the multiplier
        MINIMUM_SAMPLE_SIZE: Defaulted<f64> = defaulted("minimum_sample_size", || 0.0) => minimum_sample_size;
        /// Multiplies the likelihood
        WEIGHT: Defaulted<LikelihoodWeight> = defaulted("weight", || LikelihoodWeight::of(1.0)) => weight;
        /// A table of the keys above, but for the last three, which replaces them for that part of the catch
        #[default = "none"]
        PARTS: Listed = Listed(|| vec![CatchPart::Discarded.word(), CatchPart::Retained.word()]);
    }
}
