//! The keys of the times of settlement, and of the distribution of recruits.

use super::key::*;
use crate::formats::native::tree::Node;
use crate::stock::{InputError, SettlementTime};

keys! {
    mod settlement at "calendar.settlements.N.", all of SettlementTime {
        /// When these recruits enter; no sooner than the next year if it is before spawning
        MONTH: Required<f64> = required("month") => month;
        /// The age at which they enter, that many years after their spawning
        AGE: Defaulted<usize> = defaulted("age", || 0).read_by(Node::age) => age;
    }
}

keys! {
    mod recruit_distribution at "recruit_distribution." {
        /// Parameter: the effect of growth pattern N on the logarithm of its share
        #[default = "0"]
        #[each = "N"]
        GROWTH_PATTERNS: &str = "growth_patterns";
        /// Parameter: the effect of area N
        #[default = "0"]
        #[each = "N"]
        AREAS: &str = "areas";
        /// Parameter: the effect of settlement time N
        #[default = "0"]
        #[each = "N"]
        SETTLEMENTS: &str = "settlements";
        /// A combination that gets recruits, numbered from 1
        #[default = "every combination"]
        #[each = "N"]
        DESTINATIONS: &str = "destinations";
    }
}

keys! {
    mod destination at "recruit_distribution.destinations.N." {
        /// Its growth pattern's number
        GROWTH_PATTERN: Defaulted<usize> = defaulted("growth_pattern", || 1).read_by(number);
        /// Its area's name or number
        AREA: Defaulted<usize> = defaulted("area", || 1).read_by(number);
        /// Its settlement time's number
        SETTLEMENT: Defaulted<usize> = defaulted("settlement", || 1).read_by(number);
        /// Multiplies its share, before the shares are scaled to sum to 1
        WEIGHT: Defaulted<f64> = defaulted("weight", || 1.0);
        /// Parameter: its own effect on the logarithm of its share
        #[default = "0"]
        EFFECT: &str = "effect";
    }
}

/// Far above any count of growth patterns, areas or settlement times. The stock's checks know the true counts.
pub const HIGHEST_GROUP_NUMBER: i32 = 1000;

fn number(node: &Node) -> Result<usize, InputError> {
    node.count_within(1, HIGHEST_GROUP_NUMBER)
}
