//! All the warnings of a run in one place: ranked by their effect on the advice, with repeats folded into one.

use std::collections::{HashMap, HashSet};

use crate::advice::{HarvestControlRule, advice_warnings};
use crate::diagnose::slips;
use crate::estimate::{HeldByBound, Mode, Posterior, Target, posterior_warnings, sd_term_warnings};
use crate::model::ObjectiveKind;
use crate::stock::Stock;

/// Warnings of one kind are folded once there are this many.
const FEWEST_FOLDED: usize = 3;
/// A folded warning names the places of this many of the others.
const PLACES_NAMED: usize = 4;

/// How far a warning bears on the advice. The gravest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// A value in the data is probably wrong, and all that follows from it.
    SlipInData,
    /// The objective is not the density that it is taken for.
    WrongDensity,
    /// Some results say more about a limit of the model than about the stock.
    LimitReached,
    /// The harvest rule or the projection assumes something that moves the advice.
    AssumedInAdvice,
    /// A prior or a bound shapes the posterior.
    AssumedInPosterior,
    /// How an input was read.
    Reading,
}

#[derive(Clone, Debug, Default)]
pub struct Warnings(Vec<(Effect, String)>);

impl Warnings {
    /// All that can be said before a model is fitted or sampled. `of_reading` are the warnings of its reader.
    pub fn of_model(stock: &Stock, policy: &HarvestControlRule, purpose: ObjectiveKind, of_reading: &[String]) -> Self {
        let mut warnings = Self::default();
        warnings.add(Effect::SlipInData, slips::in_data(stock));
        warnings.add(Effect::AssumedInAdvice, advice_warnings(stock, policy));
        if purpose != ObjectiveKind::Mode {
            warnings.add(Effect::AssumedInPosterior, posterior_warnings(stock, purpose));
        }
        warnings.add(Effect::WrongDensity, sd_term_warnings(stock, purpose));
        for warning in of_reading {
            let effect = if warning.starts_with("possible slip") { Effect::SlipInData } else { Effect::Reading };
            warnings.add(effect, [warning.clone()]);
        }
        warnings
    }

    /// Those of the model, and those of its fit.
    pub fn of_fit(stock: &Stock, policy: &HarvestControlRule, mode: &Mode, of_reading: &[String]) -> Self {
        let mut warnings = Self::of_model(stock, policy, ObjectiveKind::Mode, of_reading);
        let position = std::slice::from_ref(&mode.position);
        warnings.add(Effect::SlipInData, slips::at_estimate(stock, &mode.coordinates, ObjectiveKind::Mode, position));
        warnings.add(Effect::LimitReached, mode.doubts());
        warnings.add(Effect::LimitReached, mode.evaluation.warnings.iter().cloned());
        warnings
    }

    /// What only the draws can show.
    pub fn of_draws(stock: &Stock, target: &Target, posterior: &Posterior) -> Self {
        let mut warnings = Self::default();
        let positions = posterior.draws.some_positions();
        warnings.add(Effect::SlipInData, slips::at_estimate(stock, &target.coordinates, target.purpose, &positions));
        warnings.add(Effect::LimitReached, posterior.verdict.held_by_bounds.iter().map(HeldByBound::warning));
        warnings
    }

    /// These and `others`, ranked together.
    pub fn and(mut self, others: Self) -> Self {
        self.0.extend(others.0);
        self
    }

    pub fn add(&mut self, effect: Effect, warnings: impl IntoIterator<Item = String>) {
        self.0.extend(warnings.into_iter().map(|warning| (effect, warning)));
    }

    /// The gravest first, with repeats folded.
    pub fn ranked(mut self) -> Vec<String> {
        self.0.sort_by_key(|(effect, _)| *effect);
        let texts: Vec<String> = self.0.into_iter().map(|(_, text)| text).collect();
        folded(&texts)
    }
}

/// Drops exact repeats, and folds warnings that differ only in their numbers and their place into the first of them.
pub fn folded(warnings: &[String]) -> Vec<String> {
    let mut seen = HashSet::new();
    let mut places: HashMap<String, usize> = HashMap::new();
    let mut kinds: Vec<Vec<&String>> = Vec::new();
    for warning in warnings.iter().filter(|&warning| seen.insert(warning)) {
        let place = *places.entry(kind_of(warning)).or_insert(kinds.len());
        kinds.resize(kinds.len().max(place + 1), Vec::new());
        kinds[place].push(warning);
    }
    kinds.iter().flat_map(|members| fold(members)).collect()
}

fn fold(members: &[&String]) -> Vec<String> {
    if members.len() < FEWEST_FOLDED {
        return members.iter().map(ToString::to_string).collect();
    }
    let others = &members[1..];
    let mut lines: Vec<&str> = others.iter().filter_map(|warning| line_of(warning)).collect();
    lines.dedup();
    let mut names: Vec<&str> = others.iter().filter_map(|warning| first_difference(members[0], warning)).collect();
    names.dedup();
    let listed = |items: &[&str]| match items.split_at_checked(PLACES_NAMED) {
        Some((named, rest)) if !rest.is_empty() => format!("{} and others", named.join(", ")),
        _ => items.join(", "),
    };
    let places = match lines.len() {
        0 if names.is_empty() => String::new(),
        0 => format!(", of {}", listed(&names)),
        1 => format!(", at line {}", lines[0]),
        _ => format!(", at lines {}", listed(&lines)),
    };
    vec![format!("{}; and {} more like it{places}", members[0], others.len())]
}

/// The first word of `other` that differs from `first`, if it is a name and no mere number.
fn first_difference<'a>(first: &str, other: &'a str) -> Option<&'a str> {
    let (_, word) = first.split(' ').zip(other.split(' ')).find(|(a, b)| a != b)?;
    word.contains(char::is_alphabetic).then(|| word.trim_end_matches([',', ':', ';']))
}

/// A reader ends a warning with its place, as in `(data.ss, line 12, month)`.
fn split_place(warning: &str) -> (&str, &str) {
    let line = warning.rfind(", line ").filter(|_| warning.ends_with(')'));
    let start = line.and_then(|line| warning[..line].rfind(" ("));
    warning.split_at(start.unwrap_or(warning.len()))
}

fn line_of(warning: &str) -> Option<&str> {
    let (_, after) = split_place(warning).1.rsplit_once(", line ")?;
    after.split([',', ')']).next()
}

/// A warning's file, and its words without their numbers. A name in quotes keeps its digits.
fn kind_of(warning: &str) -> String {
    let (message, place) = split_place(warning);
    let file = place.split(", line ").next().unwrap_or_default();
    let mut kind = String::from(file);
    let mut is_quoted = false;
    for character in message.chars() {
        is_quoted ^= character == '"';
        if is_quoted || !(character.is_ascii_digit() || ".,-".contains(character)) {
            kind.push(character);
        }
    }
    kind
}
