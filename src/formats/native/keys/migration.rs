//! The keys of areas, of movement between them, and of sex change.

use super::key::*;
use super::setting::Setting;
use crate::formats::native::tree::{Node, Value};
use crate::stock::{Compatibility, InputError, MAX_SEASONS, Sex, Years};

keys! {
    mod areas at "areas.", fields of Compatibility {
        /// A list of the areas' names. Elsewhere an area is given by its name, or by its number from 1
        NAMES: &str = "names";
        /// Whether, outside the equilibria, fish move at the rates of the age with which they open the next season, as in
        /// SS3
        MOVES_AT_NEW_AGE: Defaulted<bool> = defaulted("moves_at_new_age", || false) => moves_at_new_age;
        /// The range whose mean movement stays on in the projection, [as in SS3](#stock-synthesiss-habits)
        STALE_MOVEMENT_YEARS: Optional<Years> = optional("stale_movement_years") => stale_movement_years;
    }
}

keys! {
    mod route at "movement.ROUTE." {
        /// The area that the fish leave
        FROM: &str = "from";
        /// The area that they reach. If it is `from`, the route gives the weight of staying
        TO: &str = "to";
        /// The season at whose end they move
        #[default = "1, if there is only one"]
        SEASON: Dependent<usize> = dependent("season").read_by(season);
        /// The growth pattern that moves, counted from 1
        #[default = "1, if there is only one"]
        GROWTH_PATTERN: Dependent<usize> = dependent("growth_pattern").read_by(|number| number.count_within(1, i32::MAX));
        /// No younger fish leaves by this route
        FIRST_AGE: Defaulted<usize> = defaulted("first_age", || 0);
        /// `[young, old]`: the ages between which the log weight goes from `young` to `old`
        #[default = "0 and the plus age"]
        AGES: Dependent<Vec<f64>> = dependent("ages");
        /// Parameter: the logarithm of the route's weight for young fish
        YOUNG: &str = "young";
        /// Parameter: the logarithm of its weight for old fish
        #[default = "that of the young"]
        OLD: &str = "old";
        /// In place of `young`, the route whose `young` this one shares
        #[default = "none"]
        YOUNG_AS: &str = "young_as";
        /// In place of `old`, the route whose value for old fish this one shares
        #[default = "none"]
        OLD_AS: &str = "old_as";
    }
}

keys! {
    mod hermaphroditism at "hermaphroditism.", fields of Compatibility {
        /// The sex that fish leave: `"female"` or `"male"`
        FROM: Required<String> = required("from").read_by(sex_name);
        /// The one season at whose end fish change sex. Without it, they do so in every season
        SEASON: Optional<usize> = optional("season").read_by(season);
        /// No younger fish changes sex
        FIRST_AGE: Defaulted<usize> = defaulted("first_age", || 0);
        /// The share of the males' biomass that counts as spawning biomass
        MALE_SPAWNING_SHARE: Defaulted<f64> = defaulted("male_spawning_share", || 0.0).always_written();
        /// Parameter: the age at which the share that changes sex rises fastest
        INFLECTION_AGE: &str = "inflection_age";
        /// Parameter: the SD of that rise, in years
        SD: &str = "sd";
        /// Parameter: the share that changes sex at the plus age
        ASYMPTOTE: &str = "asymptote";
        /// Whether, outside the equilibria, the fish that open the next season change sex at the share of the age below,
        /// and the plus group not at all, as in SS3
        LAGGED_SEX_CHANGE: Defaulted<bool> = defaulted("lagged_sex_change", || false) => lagged_sex_change;
        /// Whether the reference points have the last year's sex change, and not that of their `biology_years`, as in SS3
        LAST_YEAR_SEX_CHANGE: Defaulted<bool> = defaulted("last_year_sex_change", || false) => last_year_sex_change;
        /// Whether the first year's sex change holds throughout, although its parameters vary, as SS3 may have it
        FIRST_YEAR_SEX_CHANGE: Defaulted<bool> = defaulted("first_year_sex_change", || false) => first_year_sex_change;
    }
}

fn season(node: &Node) -> Result<usize, InputError> {
    node.count_within(1, MAX_SEASONS as i32)
}

fn sex_name(node: &Node) -> Result<String, InputError> {
    Ok(node.one_of(&Sex::BOTH.map(Sex::name))?.to_owned())
}

/// A list of names.
impl Setting for Vec<String> {
    fn read(node: &Node) -> Result<Self, InputError> {
        node.list(String::read)
    }

    fn write(&self) -> Node {
        Node::new(Value::List(self.iter().map(String::write).collect()))
    }
}
