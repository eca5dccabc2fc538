//! The size of the units that a model names, for the harvest rules whose constants are in tonnes.

use crate::stock::Units;

pub const KILOGRAMS_IN_A_TONNE: f64 = 1000.0;
/// The international pound, by definition.
const KILOGRAMS_IN_A_POUND: f64 = 0.453_592_37;

/// Each unit's size in kilograms, and its names in the singular. "Ton" is absent, since it has three sizes.
const MASSES: [(f64, &[&str]); 9] = [
    (0.001, &["g", "gram", "gramme"]),
    (1.0, &["kg", "kilo", "kilogram", "kilogramme"]),
    (KILOGRAMS_IN_A_TONNE, &["t", "mt", "tonne", "metric ton", "metric tonne"]),
    (1e3 * KILOGRAMS_IN_A_TONNE, &["kt", "kmt", "kiloton", "kilotonne"]),
    (1e6 * KILOGRAMS_IN_A_TONNE, &["mmt", "megatonne"]),
    (KILOGRAMS_IN_A_POUND, &["lb", "pound"]),
    (1e3 * KILOGRAMS_IN_A_POUND, &["klb"]),
    (2000.0 * KILOGRAMS_IN_A_POUND, &["st", "short ton"]),
    (2240.0 * KILOGRAMS_IN_A_POUND, &["long ton"]),
];

/// The words that may stand before a unit, as in "1000 t" or "millions of pounds".
const MULTIPLES: [(f64, &[&str]); 2] = [
    (1e3, &["thousand", "1000", "1,000", "000", "'000", "1e3", "10^3"]),
    (1e6, &["million", "1000000", "1,000,000", "1e6", "10^6"]),
];

impl Units {
    /// The size of the unit of mass, if its name is known.
    pub fn mass_in_kilograms(&self) -> Option<f64> {
        // "Mt" is a million tonnes in the SI, and a metric ton in many assessments.
        if self.mass.split_whitespace().any(|word| word == "Mt") {
            return None;
        }
        let (multiple, unit) = split_multiple(&self.mass);
        Some(multiple * size_of(&unit, &MASSES)?)
    }

    pub fn counts_fish_in_thousands(&self) -> bool {
        split_multiple(&self.numbers).0 == 1e3
    }
}

/// The multiple that a label starts with, or 1, and the rest of the label in lower case.
fn split_multiple(label: &str) -> (f64, String) {
    let label = label.to_lowercase();
    let words: Vec<&str> = label.split([' ', '_', '-']).filter(|word| !["", "of"].contains(word)).collect();
    match words.first().and_then(|word| size_of(word, &MULTIPLES)) {
        Some(multiple) => (multiple, words[1..].join(" ")),
        None => (1.0, words.join(" ")),
    }
}

fn size_of(name: &str, sizes: &[(f64, &[&str])]) -> Option<f64> {
    let singular = name.trim_end_matches('.').trim_end_matches('s');
    sizes.iter().find(|(_, names)| names.contains(&singular)).map(|&(size, _)| size)
}
