//! The distribution of a fleet's observations: the key `errors`, and the keys that each distribution declares.

use crate::formats::native::keys::{ERRORS_KEY, distribution_words};
use crate::formats::native::tree::Node;
use crate::stock::{Distribution, Errors, InputError, KeyValue, distribution_keys};

/// The one of `choices` that a fleet's section names, or the first. A key of any other gets a note.
pub(super) fn read<D: Distribution + ?Sized>(
    section: &Node,
    choices: &[&'static D],
    notes: &mut Vec<String>,
) -> Result<Errors<D>, InputError> {
    let chosen = match section.get(ERRORS_KEY) {
        Some(word) => choices[word.place_among(&distribution_words(choices))?],
        None => choices[0],
    };

    for name in distribution_keys(choices) {
        let declares = |choice: &D| choice.keys().iter().any(|key| key.name == name);
        if let Some(idle) = section.get(name).filter(|_| !declares(chosen)) {
            let needed: Vec<&str> =
                choices.iter().filter(|choice| declares(choice)).map(|choice| choice.word()).collect();
            notes.push(idle.note(&format!("has no effect unless the errors are \"{}\"", needed.join("\" or \""))));
        }
    }

    let mut values = Vec::new();
    for key in chosen.keys() {
        values.push(match (key.default, key.value) {
            (Some(default), _) if !section.has(key.name) => default,
            (_, KeyValue::Number(_)) => section.required(key.name)?.number()?,
            (_, KeyValue::Phase) => section.required(key.name)?.phase()?.into(),
        });
    }
    Ok(Errors::new(chosen, values))
}
