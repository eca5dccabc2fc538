//! The message for a name that is not one of those allowed.

use crate::stock::{InputError, Origin};

/// Below this Jaro-Winkler similarity, the nearest name is no likely reading of a misspelling.
const LEAST_SIMILARITY: f64 = 0.75;

/// Says that `given` is an unknown `kind` (a key, a fleet, a column), and offers the nearest of `known`, or all.
pub fn unknown(origin: &Origin, kind: &str, given: &str, known: &[impl AsRef<str>]) -> InputError {
    let known: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    let similarity = |name: &str| strsim::jaro_winkler(&given.to_lowercase(), &name.to_lowercase());
    let nearest =
        known.iter().map(|name| (similarity(name), name)).max_by(|(left, _), (right, _)| left.total_cmp(right));
    let help = match nearest {
        Some((score, name)) if score >= LEAST_SIMILARITY => format!("did you mean \"{name}\"?"),
        Some(_) => format!("the choices here are: {}", known.join(", ")),
        None => "the model defines none".into(),
    };
    origin.error(format!("unknown {kind} \"{given}\"")).help(help)
}
