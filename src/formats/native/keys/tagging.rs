//! The keys of tags and of morph compositions.

use super::key::*;
use crate::formats::native::tree::Node;
use crate::stock::{LikelihoodWeight, MorphCompositions, TagQuantity, Tags, Year};

keys! {
    mod tag_tables at "" {
        /// Columns `group`, `year`, `season`, `area`, [`sex`], `age`, `released`, [`used`]. Each row is a release
        /// group, under a name of its own. With one season or one area, that column may be absent. A row with no `sex`
        /// is of both. A group with `used` false is predicted but not fitted
        #[default = "none"]
        TAG_RELEASES: &str = "tag_releases";
        /// Columns `group`, `year`, `season`, `fleet`, `recaptured`. Rows of one group, season and fleet add up. Where
        /// there is no row, no tag was recaptured
        #[default = "none"]
        TAG_RECAPTURES: &str = "tag_recaptures";
        /// Columns `year`, `month`, `fleet`, `sample_size`, [`used`], [`timing`], [`sample`], and a count or proportion
        /// for each growth pattern, headed `1`, `2` and so on
        #[default = "none"]
        MORPH_COMPOSITIONS: &str = "morph_compositions";
    }
}

keys! {
    mod tags at "tags.", fields of Tags {
        /// The recaptures of so many periods, from that of release, are not fitted. A period is one season
        MIXING_PERIODS: Defaulted<usize> = defaulted("mixing_periods", || 0).read_by(Node::count) => mixing_periods;
        /// This period also takes the recaptures of all later ones. That of release is period 0
        MAX_PERIODS: Optional<usize> = optional("max_periods").read_by(Node::count) => max_periods;
        /// A group with fewer recaptures after mixing is not fitted
        MIN_RECAPTURES: Defaulted<f64> = defaulted("min_recaptures", || 0.0) => min_recaptures;
        /// The last year whose recaptures are fitted. After the history, only the added constant is expected
        #[default = "the calendar's"]
        LAST_YEAR: Optional<Year> = optional("last_year") => last_year;
        /// Added to each fleet's expected recaptures in each period
        ADDED_CONSTANT: Defaulted<f64> = defaulted("added_constant", || Tags::ADDED_CONSTANT) => added_constant;
        /// Whether the fish of a group of one sex lose their tags if they change sex, as in SS3
        SEX_CHANGE_LOSES_TAGS: Defaulted<bool> = defaulted("sex_change_loses_tags", || false);
        /// The keys of a release group, below, for this group alone
        #[default = "none"]
        #[each = "GROUP"]
        GROUPS: &str = "groups";
        /// The keys of a fishery, below, for this fishery alone
        #[default = "none"]
        #[each = "FLEET"]
        FLEETS: &str = "fleets";
    }
}

keys! {
    mod tag_group at "" {
        /// Parameter: the share of the tags that is lost at release, or its logit
        #[default = "no loss"]
        INITIAL_LOSS: Listed = Listed(|| TagQuantity::keys(&[TagQuantity::InitialLoss]));
        /// Parameter: the rate per year at which tags are lost afterwards, or its logit
        #[default = "no loss"]
        CHRONIC_LOSS: Listed = Listed(|| TagQuantity::keys(&[TagQuantity::ChronicLoss]));
        /// Parameter: the variance of a period's recaptures over their mean. At 1 they are Poisson
        #[default = "1"]
        OVERDISPERSION: &str = TagQuantity::Overdispersion.key();
        /// Multiplies the likelihood of each period's total
        #[default = "1"]
        WEIGHT: Dependent<LikelihoodWeight> = dependent("weight");
        /// Multiplies the likelihood of that total's division among the fleets
        #[default = "1"]
        COMPOSITION_WEIGHT: Dependent<LikelihoodWeight> = dependent("composition_weight");
    }
}

keys! {
    mod tag_fleet at "" {
        /// Parameter: the share of the recaptured tags that the fishery reports, or its logit
        #[default = "it reports none"]
        REPORTING: Listed = Listed(|| TagQuantity::keys(&[TagQuantity::Reporting]));
        /// Parameter: the change in the logarithm of that share with each period at liberty
        #[default = "0"]
        REPORTING_DECAY: &str = TagQuantity::ReportingDecay.key();
    }
}

keys! {
    mod morph_composition at "morph_composition.", fields of MorphCompositions {
        /// Added to each observed and each expected share
        ADDED_CONSTANT: Defaulted<f64> = defaulted("added_constant", || 0.0) => added_constant;
        /// Multiplies the likelihood
        WEIGHT: Defaulted<LikelihoodWeight> = defaulted("weight", || LikelihoodWeight::of(1.0)) => weight;
    }
}
