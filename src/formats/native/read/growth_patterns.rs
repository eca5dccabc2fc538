//! The growth patterns after the first, and platoons.

use super::parameter::Reader;
use crate::formats::native::keys::{fecundity, maturity, platoons, top};
use crate::formats::native::tree::{Node, join};
use crate::stock::{Biology, Dimensions, Fecundity, GrowthPattern, InputError, Maturity, Platoons};

/// Sets the numbers of growth patterns and of platoons.
pub(super) fn count(root: &Node, dimensions: &mut Dimensions) -> Result<(), InputError> {
    let section = root.section(top::GROWTH_PATTERNS);
    dimensions.growth_patterns = 1 + section.sequence(2)?.len();
    if dimensions.growth_patterns > GrowthPattern::MAX {
        return Err(section.origin.error(format!("there are more than {} growth patterns", GrowthPattern::MAX)));
    }
    if let Some(node) = root.optional(top::PLATOONS) {
        dimensions.platoons = node.keys(&platoons::names())?.read(platoons::SHARES)?.len();
        if !Platoons::COUNTS.contains(&dimensions.platoons) {
            return Err(node.required(platoons::SHARES.name)?.wrong("a list of 3 or 5 shares"));
        }
    }
    Ok(())
}

impl Reader<'_> {
    /// Adds them to a biology that has the first growth pattern.
    pub(super) fn with_patterns_and_platoons(
        &mut self,
        root: &Node,
        mut biology: Biology,
    ) -> Result<Biology, InputError> {
        for node in root.section(top::GROWTH_PATTERNS).sequence(2)? {
            let pattern = self.growth_pattern(node, &biology)?;
            biology.other_patterns.push(pattern);
        }
        if let Some(node) = root.optional(top::PLATOONS) {
            let sd_ratio = self.scalar(node.required(platoons::SD_RATIO)?)?;
            biology.platoons = Some(Platoons { shares: node.read(platoons::SHARES)?, sd_ratio });
        }
        Ok(biology)
    }

    /// It takes the keys of the first pattern's parameters and lists, and no others.
    fn growth_pattern(&mut self, node: &Node, first: &Biology) -> Result<GrowthPattern, InputError> {
        let parts = first.pattern_parts();
        let reproduction = first.reproduction.as_ref();
        let maturity_key = reproduction.and_then(|given| match given.maturity {
            Maturity::AtAge(_) => Some(join(top::MATURITY, maturity::AT_AGE.name)),
            Maturity::AtLength(_) => Some(join(top::MATURITY, maturity::AT_LENGTH.name)),
            _ => None,
        });
        let has_eggs_at_age = reproduction.is_some_and(|given| matches!(given.fecundity, Fecundity::AtAge(_)));
        let fecundity_key = has_eggs_at_age.then(|| join(top::FECUNDITY, fecundity::VALUES.name));
        let keys: Vec<&str> =
            parts.iter().map(|part| &part.key).chain(&maturity_key).chain(&fecundity_key).map(String::as_str).collect();
        check_keys(node, "", &keys)?;

        let list = |key: &Option<String>| key.as_ref().and_then(|key| find(node, key)).map(Node::numbers).transpose();
        let mut pattern =
            GrowthPattern { maturity: list(&maturity_key)?, fecundity: list(&fecundity_key)?, ..Default::default() };
        for part in &parts {
            let Some(given) = find(node, &part.key) else { continue };
            // The keys of natural mortality's other parameters stand beside those of its own value.
            let others = names_below(&part.key, &keys);
            if given.is_table()
                && !others.is_empty()
                && given.entries().iter().all(|(name, _)| others.contains(&&**name))
            {
                continue;
            }
            let own = if part.is_by_sex { self.sexed(given, &others)? } else { self.varying(given, &[])?.into() };
            pattern.parameters.insert(part.first.female.parameter.base, own);
        }
        Ok(pattern)
    }
}

/// The value of a dotted key below a table.
fn find<'a>(table: &'a Node, key: &str) -> Option<&'a Node> {
    key.split('.').try_fold(table, |node, name| node.optional(name))
}

/// The next name of each of `keys` that lies below the key `table`, which is empty for the pattern itself.
fn names_below<'a>(table: &str, keys: &[&'a str]) -> Vec<&'a str> {
    let prefix = if table.is_empty() { String::new() } else { format!("{table}.") };
    keys.iter().filter_map(|key| key.strip_prefix(&prefix)?.split('.').next()).collect()
}

/// Checks that the tables at and below the key `table` hold nothing but `keys`. A parameter's own reader checks its keys.
fn check_keys(node: &Node, table: &str, keys: &[&str]) -> Result<(), InputError> {
    let names = names_below(table, keys);
    if !keys.contains(&table) {
        let help = "a later growth pattern takes only the parameters and lists that the first has, and shares the rest";
        node.keys(&names).map_err(|problem| problem.help(help))?;
    }
    for name in names {
        if let Some(below) = node.optional(name) {
            check_keys(below, &join(table, name), keys)?;
        }
    }
    Ok(())
}
