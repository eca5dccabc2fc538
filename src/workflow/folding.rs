//! Folds warnings that repeat one another, so that a fault in many rows takes one line.

use std::collections::{HashMap, HashSet};

/// Warnings of one kind are folded once there are this many.
const FEWEST_FOLDED: usize = 3;
/// A folded warning names the places of this many of the others.
const PLACES_NAMED: usize = 4;

/// Drops exact repeats, and folds warnings that differ only in their numbers and their place into the first of them.
pub fn folded(warnings: &[String]) -> Vec<String> {
    let mut seen = HashSet::new();
    let mut group_of_kind: HashMap<String, usize> = HashMap::new();
    let mut groups: Vec<Vec<&String>> = Vec::new();
    for warning in warnings {
        if !seen.insert(warning) {
            continue;
        }
        let group = *group_of_kind.entry(kind_of(warning)).or_insert(groups.len());
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(warning);
    }
    groups.iter().flat_map(|members| fold(members)).collect()
}

fn fold(members: &[&String]) -> Vec<String> {
    if members.len() < FEWEST_FOLDED {
        return members.iter().map(ToString::to_string).collect();
    }
    let first = members[0];
    let others = &members[1..];
    let mut lines: Vec<&str> = others.iter().filter_map(|warning| line_of(warning)).collect();
    lines.dedup();
    let mut names: Vec<&str> = others.iter().filter_map(|warning| first_difference(first, warning)).collect();
    names.dedup();
    let places = match lines.len() {
        0 if names.is_empty() => String::new(),
        0 => format!(", of {}", listed(&names)),
        1 => format!(", at line {}", lines[0]),
        _ => format!(", at lines {}", listed(&lines)),
    };
    vec![format!("{first}; and {} more like it{places}", others.len())]
}

fn listed(places: &[&str]) -> String {
    if places.len() > PLACES_NAMED {
        format!("{} and others", places[..PLACES_NAMED].join(", "))
    } else {
        places.join(", ")
    }
}

/// The first word of `other` that differs from `first`, if it is a name and no mere number.
fn first_difference<'a>(first: &str, other: &'a str) -> Option<&'a str> {
    let (_, word) = first.split(' ').zip(other.split(' ')).find(|(in_first, in_other)| in_first != in_other)?;
    word.contains(char::is_alphabetic).then(|| word.trim_end_matches([',', ':', ';']))
}

/// A warning's message and its place. A reader ends a warning with the place, as in `(data.ss, line 12, month)`.
fn split_place(warning: &str) -> (&str, &str) {
    let line = warning.rfind(", line ").filter(|_| warning.ends_with(')'));
    let start = line.and_then(|line| warning[..line].rfind(" ("));
    warning.split_at(start.unwrap_or(warning.len()))
}

fn line_of(warning: &str) -> Option<&str> {
    let (_, place) = split_place(warning);
    let (_, after) = place.rsplit_once(", line ")?;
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
