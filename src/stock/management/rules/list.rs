//! Turns the list of harvest rules into [`Rule`], by which a stock names one.

use std::ops::Deref;

use super::Rule;
use super::constant::Constant;
use super::harvest_rule::HarvestRule;

/// Each entry is a module, which has a constant `NAME`, and the unit struct in it that implements [`HarvestRule`].
macro_rules! rules {
    ($($module:ident::$rule:ident,)+) => {
        /// One of the harvest rules. It dereferences to that rule's formulas.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Rule {
            $($rule,)+
        }

        impl Rule {
            pub const NAMES: [(&'static str, Self); [$($module::NAME),+].len()] = [$(($module::NAME, Self::$rule)),+];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$rule => $module::NAME,)+
                }
            }

            fn formulas(self) -> &'static dyn harvest_rule::HarvestRule {
                match self {
                    $(Self::$rule => &$module::$rule,)+
                }
            }
        }
    };
}

pub(super) use rules;

impl Deref for Rule {
    type Target = dyn HarvestRule;

    fn deref(&self) -> &Self::Target {
        self.formulas()
    }
}

impl Rule {
    /// The rule of a model that names none.
    pub const DEFAULT: Self = Self::Forecast;

    pub fn default_of(self, constant: Constant) -> Option<f64> {
        self.constants().iter().find(|(listed, _)| *listed == constant).and_then(|&(_, default)| default)
    }

    /// Whether a constant has a part in the rule. Every rule takes a threshold, and every rule with a P* takes the
    /// constants of sigma.
    pub fn takes(self, constant: Constant) -> bool {
        self.constants().iter().any(|(listed, _)| *listed == constant)
            || Constant::THRESHOLDS.contains(&constant)
            || (self.uses_pstar() && [Constant::SIGMA_GROWTH, Constant::MAX_SIGMA].contains(&constant))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_rules_share_a_name() {
        let names: std::collections::BTreeSet<_> = Rule::NAMES.iter().map(|(name, _)| name).collect();
        assert_eq!(names.len(), Rule::NAMES.len());
    }

    #[test]
    fn a_key_has_one_range_in_all_rules_and_each_default_lies_in_it() {
        for (name, rule) in Rule::NAMES {
            for &(constant, default) in rule.constants() {
                let known = Constant::all().iter().find(|known| **known == constant).unwrap();
                assert_eq!(known.kind(), constant.kind(), "{name}: {}", constant.key());
                assert!(default.is_none_or(|value| constant.kind().holds(value)), "{name}: {}", constant.key());
            }
        }
    }

    #[test]
    fn every_rule_says_when_a_stock_is_overfished() {
        for (name, rule) in Rule::NAMES {
            assert!(Constant::THRESHOLDS.iter().any(|&threshold| rule.default_of(threshold).is_some()), "{name}");
        }
    }
}
