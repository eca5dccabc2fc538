//! Takes typed values out of the tree, with the place of any that will not do.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use priors::Bounds;

use super::tree::{NONE, Node, Value, join};
use super::vocabulary::Word;
use crate::formats::suggestion::unknown;
use crate::formats::table::number_text;
use crate::stock::{
    InputError, LikelihoodWeight, MAX_AGE, MAX_LENGTH_BINS, MAX_PROJECTED_YEARS, MAX_YEARS, YEAR_LIMIT, Year, Years,
};

/// From the oldest cohort of the first year to the end of the projection.
const LONGEST_SPAN: usize = MAX_AGE + MAX_YEARS + MAX_PROJECTED_YEARS;
/// Far above real use.
const MAX_PHASE: i32 = 1000;

impl Node {
    pub(super) fn wrong(&self, wanted: &str) -> InputError {
        let found = match &self.value {
            Value::Number(number) => number_text(*number),
            Value::Flag(flag) => flag.to_string(),
            Value::Text(text) => format!("\"{text}\""),
            Value::List(items) => format!("a list of {}", items.len()),
            Value::Keys(_) | Value::File(_) | Value::Rows(_) => "a table".into(),
        };
        self.origin.error(format!("{} takes {wanted}, but is {found}", self.key))
    }

    pub(super) fn number(&self) -> Result<f64, InputError> {
        match self.value {
            Value::Number(number) if !number.is_nan() => Ok(number),
            _ => Err(self.wrong("a number")),
        }
    }

    pub(super) fn whole(&self, least: i32, most: i32) -> Result<i32, InputError> {
        let fits = |number: &f64| number.fract() == 0.0 && (f64::from(least)..=f64::from(most)).contains(number);
        let wrong = || self.wrong(&format!("a whole number from {least} to {most}"));
        self.number().ok().filter(fits).map(|number| number as i32).ok_or_else(wrong)
    }

    pub(super) fn year(&self) -> Result<Year, InputError> {
        self.whole(-YEAR_LIMIT, YEAR_LIMIT)
            .map_err(|_| self.wrong(&format!("a year from -{YEAR_LIMIT} to {YEAR_LIMIT}")))
    }

    pub(super) fn age(&self) -> Result<usize, InputError> {
        let wanted = || self.wrong(&format!("an age in whole years, up to the plus age, which is at most {MAX_AGE}"));
        self.whole(0, MAX_AGE as i32).map(|age| age as usize).map_err(|_| wanted())
    }

    pub(super) fn flag(&self) -> Result<bool, InputError> {
        if let Value::Flag(flag) = self.value { Ok(flag) } else { Err(self.wrong("true or false")) }
    }

    pub(super) fn text(&self) -> Result<&str, InputError> {
        if let Value::Text(text) = &self.value { Ok(text) } else { Err(self.wrong("text in quotes")) }
    }

    /// The place among `words` of the one that this node holds, in any letter case.
    pub(super) fn place_among(&self, words: &[&str]) -> Result<usize, InputError> {
        let given = self.text().map_err(|_| self.wrong(&format!("one of \"{}\"", words.join("\", \""))))?;
        words.iter().position(|word| self.is_word(word)).ok_or_else(|| unknown(&self.origin, "word", given, words))
    }

    /// The one of `words` that this node holds, in any letter case.
    pub(super) fn one_of(&self, words: &[&'static str]) -> Result<&'static str, InputError> {
        Ok(words[self.place_among(words)?])
    }

    pub(super) fn word<W: Word>(&self) -> Result<W, InputError> {
        let words: Vec<&str> = W::WORDS.iter().map(|(word, _)| *word).collect();
        let (_, choice) = &W::WORDS[self.place_among(&words)?];
        Ok(choice.clone())
    }

    /// The number that this node holds, or nothing if it holds `word`. An error calls the number `what`.
    pub(super) fn number_or_word(&self, what: &str, word: &str) -> Result<Option<f64>, InputError> {
        if self.is_word(word) {
            return Ok(None);
        }
        self.number().map(Some).map_err(|_| self.wrong(&format!("{what} or \"{word}\"")))
    }

    /// The place among `names` of the `kind` of thing that this node names, in the same letter case.
    pub(super) fn reference_to(&self, kind: &str, names: &[String]) -> Result<usize, InputError> {
        let given = self.text()?;
        names.iter().position(|name| name == given).ok_or_else(|| unknown(&self.origin, kind, given, names))
    }

    pub(super) fn numbers(&self) -> Result<Vec<f64>, InputError> {
        let Value::List(items) = &self.value else { return Err(self.wrong("a list of numbers")) };
        items.iter().map(Self::number).collect()
    }

    /// For a count whose limit depends on the model. The stock's checks state that limit.
    pub(super) fn count(&self) -> Result<usize, InputError> {
        self.whole(0, i32::MAX)
            .map(|count| count as usize)
            .map_err(|_| self.wrong("a count, which is whole and not negative"))
    }

    pub(super) fn count_within(&self, least: i32, most: i32) -> Result<usize, InputError> {
        Ok(self.whole(least, most)? as usize)
    }

    pub(super) fn phase(&self) -> Result<u32, InputError> {
        let help = "to hold a parameter at its value, give fixed = true";
        self.whole(1, MAX_PHASE).map(|phase| phase as u32).map_err(|problem| problem.help(help))
    }

    pub(super) fn weight(&self) -> Result<LikelihoodWeight, InputError> {
        let by_phase = self.number().map(|number| vec![number]).or_else(|_| self.numbers());
        by_phase
            .ok()
            .and_then(LikelihoodWeight::by_phase)
            .ok_or_else(|| self.wrong("a number, or a list of one for each phase"))
    }

    pub(super) fn list<T>(&self, read: fn(&Node) -> Result<T, InputError>) -> Result<Vec<T>, InputError> {
        let Value::List(items) = &self.value else { return Err(self.wrong("a list")) };
        items.iter().map(read).collect()
    }

    /// The entries of a table whose keys count up from `first`.
    pub(super) fn sequence(&self, first: i32) -> Result<Vec<&Node>, InputError> {
        let entries = self.numbered(&format!("counted from {first}"), first..=MAX_AGE.max(MAX_LENGTH_BINS) as i32)?;
        match entries.iter().zip(first..).find(|((given, _), expected)| given != expected) {
            Some(((_, node), expected)) => Err(node.origin.error(format!("{}.{expected} is missing", self.key))),
            None => Ok(entries.into_iter().map(|(_, node)| node).collect()),
        }
    }

    fn pair(&self, wanted: &str) -> Result<(&Node, &Node), InputError> {
        match &self.value {
            Value::List(items) if items.len() == 2 => Ok((&items[0], &items[1])),
            _ => Err(self.wrong(wanted)),
        }
    }

    pub(super) fn bounds(&self) -> Result<Bounds, InputError> {
        let (lower, upper) = self.pair("two numbers, [lower, upper]")?;
        Ok(Bounds { lower: lower.number()?, upper: upper.number()? })
    }

    pub(super) fn years(&self) -> Result<Years, InputError> {
        let (first, last) = self.pair("two years, [first, last]")?;
        let first = first.year()?;
        let last = last.year()?;
        if !(0..LONGEST_SPAN as Year).contains(&(last - first)) {
            let problem = self.origin.error(format!("{} run from {first} to {last}", self.key));
            return Err(problem.help(format!(
                "give two of the model's years, the earlier one first; a history has at most {MAX_YEARS}"
            )));
        }
        Ok(first..=last)
    }

    pub(super) fn ages(&self) -> Result<RangeInclusive<usize>, InputError> {
        let (first, last) = self.pair("two ages, [first, last]")?;
        let first = first.age()?;
        let last = last.age()?;
        if last < first {
            let problem = self.origin.error(format!("{} run from {first} to {last}", self.key));
            return Err(problem.help("give the younger age first"));
        }
        Ok(first..=last)
    }

    pub(super) fn lengths(&self) -> Result<RangeInclusive<f64>, InputError> {
        let (first, last) = self.pair("two lengths, [first, last]")?;
        let first = first.number()?;
        let last = last.number()?;
        if last < first {
            let problem = self.origin.error(format!("{} run from {first} to {last}", self.key));
            return Err(problem.help("give the shorter length first"));
        }
        Ok(first..=last)
    }

    /// A span of the population's length bins, counted from 1.
    pub(super) fn length_bins(&self) -> Result<RangeInclusive<usize>, InputError> {
        let (first, last) = self.pair("two length bins, [first, last]")?;
        let first = first.count_within(1, MAX_LENGTH_BINS as i32)?;
        Ok(first..=last.count_within(first as i32, MAX_LENGTH_BINS as i32)?)
    }

    /// Checks that this table has no more than one of some rival keys. An error calls the table `what`.
    pub(super) fn at_most_one_of(&self, what: &str, rivals: &[&str]) -> Result<(), InputError> {
        let Some(second) = rivals.iter().filter_map(|key| self.optional(key)).nth(1) else { return Ok(()) };
        Err(second.origin.error(format!("{what} takes only one of {}", rivals.join(", "))))
    }

    /// Checks that this is a table whose every key is a `kind` among `known`.
    pub(super) fn only(&self, kind: &str, known: &[impl AsRef<str>]) -> Result<&Self, InputError> {
        match self.named()?.iter().find(|(name, _)| !known.iter().any(|key| key.as_ref() == name)) {
            Some((name, node)) => Err(unknown(&node.origin, kind, name, known)),
            None => Ok(self),
        }
    }

    /// Checks that this is a table with no keys but these.
    pub(super) fn keys(&self, known: &[&str]) -> Result<&Self, InputError> {
        self.only("key", known)
    }

    /// The entries of a table whose keys the user chooses.
    pub(super) fn named(&self) -> Result<&[(String, Node)], InputError> {
        if self.is_table() { Ok(self.entries()) } else { Err(self.wrong("a table of keys")) }
    }

    /// The entries of a table keyed by years, ages or seasons, in rising order, without those set to "none".
    pub(super) fn numbered(&self, what: &str, allowed: RangeInclusive<i32>) -> Result<Vec<(i32, &Node)>, InputError> {
        let mut entries = Vec::new();
        for (name, node) in self.named()? {
            let number =
                name.parse().ok().filter(|number: &i32| allowed.contains(number) && number.to_string() == *name);
            let number = number.ok_or_else(|| {
                node.origin.error(format!("the keys of {} are {what}, and \"{name}\" is not one", self.key))
            })?;
            if !node.is_word(NONE) {
                entries.push((number, node));
            }
        }
        entries.sort_by_key(|&(number, _)| number);
        Ok(entries)
    }

    pub(super) fn by_year(&self) -> Result<Vec<(Year, &Node)>, InputError> {
        self.numbered("years", -YEAR_LIMIT..=YEAR_LIMIT)
    }

    pub(super) fn by_age(&self) -> Result<Vec<(usize, &Node)>, InputError> {
        let entries = self.numbered("ages", 0..=MAX_AGE as i32)?;
        Ok(entries.into_iter().map(|(age, node)| (age as usize, node)).collect())
    }

    /// The value of a key, or an empty table if it is absent.
    pub(super) fn section(&self, name: &str) -> Cow<'_, Node> {
        let empty = || Cow::Owned(Node { key: join(&self.key, name), ..self.holding(Value::Keys(Vec::new())) });
        self.optional(name).map_or_else(empty, Cow::Borrowed)
    }

    pub(super) fn required(&self, name: &str) -> Result<&Node, InputError> {
        let key = join(&self.key, name);
        self.get(name).ok_or_else(|| self.origin.key(&key).error(format!("{key} is missing")))
    }

    /// Reads a key that may be absent or "none".
    pub(super) fn maybe<T>(
        &self,
        name: &str,
        read: impl FnOnce(&Node) -> Result<T, InputError>,
    ) -> Result<Option<T>, InputError> {
        self.optional(name).map(read).transpose()
    }
}
