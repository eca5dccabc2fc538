//! The keys of total discards, mean weights, sizes at age, size compositions and modelled ageing error.

use super::key::*;
use super::life_history::{read_edges, write_edges};
use super::observations::ERRORS_KEY;
use crate::stock::{
    AgeingCurves, DiscardUnits, IndexErrors, LikelihoodWeight, MeanWeights, SizeUnit, SizesAtAge, TotalDiscards,
    distribution_keys,
};

keys! {
    mod total_discards at "total_discards.FLEET.", fields of TotalDiscards {
        /// The units of the fleet's catch. Or `"numbers"`, or the `"fraction"` of all that it catches
        UNITS: Defaulted<DiscardUnits> = defaulted("units", || DiscardUnits::Catch).always_written() => units;
        /// The distributions are
        #[default = "`\"normal\"`"]
        #[words = crate::formats::native::keys::distribution_words(IndexErrors::FOR_MEASUREMENTS)]
        ERRORS: &str = ERRORS_KEY;
        /// Only under `"student_t"`, which needs it
        ERROR_SETTINGS: Listed = Listed(|| distribution_keys(IndexErrors::FOR_MEASUREMENTS));
        /// A fixed number that is added to each standard error
        ADDED_SD: Defaulted<f64> = defaulted("added_sd", || 0.0) => added_sd;
        /// Multiplies the likelihood
        WEIGHT: Defaulted<LikelihoodWeight> = defaulted("weight", || LikelihoodWeight::of(1.0)) => weight;
    }
}

keys! {
    mod mean_weight at "mean_weight.FLEET.", fields of MeanWeights {
        /// As for total discards
        #[default = "`\"normal\"`"]
        ERRORS: &str = ERRORS_KEY;
        /// Only under `"student_t"`, which needs it
        ERROR_SETTINGS: Listed = Listed(|| distribution_keys(IndexErrors::FOR_MEASUREMENTS));
        /// A fixed number that is added to each coefficient of variation
        ADDED_CV: Defaulted<f64> = defaulted("added_cv", || 0.0) => added_cv;
        /// Multiplies the likelihood
        WEIGHT: Defaulted<LikelihoodWeight> = defaulted("weight", || LikelihoodWeight::of(1.0)) => weight;
    }
}

keys! {
    mod size_at_age at "size_at_age.FLEET.", fields of SizesAtAge {
        /// Multiplies each count of fish
        SAMPLE_SIZE_MULTIPLIER: Defaulted<f64> = defaulted("sample_size_multiplier", || 1.0) => sample_size_multiplier;
        /// Multiplies the likelihood
        WEIGHT: Defaulted<LikelihoodWeight> = defaulted("weight", || LikelihoodWeight::of(1.0)) => weight;
    }
}

keys! {
    mod size_method at "size_methods.METHOD." {
        /// `"cm"`, `"in"`, `"kg"` or `"lb"`. The model's own lengths must then be in cm, and its weights in kg
        UNIT: Required<SizeUnit> = required("unit");
        /// The lower edge of each bin, as a list or as `{ first, last, step }`. The last takes all larger fish
        BINS: Required<Vec<f64>> = required("bins").read_by(read_edges).written_by(write_edges);
        /// Whether the first bin takes the smaller fish too. If not, they are no part of the sample
        INCLUDES_SMALLER: Defaulted<bool> = defaulted("includes_smaller", || true).always_written();
        /// Whether a bin holds the weight of its fish, and not their number
        IN_BIOMASS: Defaulted<bool> = defaulted("in_biomass", || false);
    }
}

keys! {
    mod ageing_curves at "ageing_error.NAME." {
        /// Parameters: the age from which the curves run, and for the bias and for the SD of the age read, the value at
        /// that age, the value at the plus age, and how fast it levels off. A power of 0 gives a straight line
        #[default = "0 for a bias or a power"]
        PARAMETERS: Listed = Listed(|| AgeingCurves::KEYS.to_vec());
    }
}
