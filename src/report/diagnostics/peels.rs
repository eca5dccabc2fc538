//! What the peels of a retrospective analysis or a hindcast did besides leaving out data.

use std::collections::BTreeSet;

use super::trials::some_of;
use crate::diagnose::{RampInPeels, WithoutData};
use crate::report::section::Section;
use crate::stock::Year;

pub(super) fn doubt(last_year: Year, doubt: &str) -> String {
    format!("The fit to the data up to {last_year} {doubt}.")
}

pub(super) fn add_notes<'a>(
    section: &mut Section,
    bias_ramp: Option<RampInPeels>,
    without_data: impl Iterator<Item = &'a WithoutData> + Clone,
) {
    match bias_ramp {
        Some(RampInPeels::Fixed) => section.add(
            "The bias ramp of recruitment stays in the same years in every peel. --move-bias-ramp moves its fall back \
             with the data.",
        ),
        Some(RampInPeels::Moved) => {
            section.add("The fall of the bias ramp of recruitment moves back by a year with each peel.");
        }
        None => {}
    }
    let ended = distinct(without_data.clone().flat_map(|peel| &peel.ended));
    if !ended.is_empty() {
        section.add(format!(
            "Some peels leave no data for the later years of {}. Those changes in time end with the data.",
            some_of(&ended)
        ));
    }
    let held = distinct(without_data.flat_map(|peel| &peel.held));
    if !held.is_empty() {
        section.add(format!(
            "Some peels leave no data at all for {}. These are then held at their estimates from all the data, which \
             flatters those peels.",
            some_of(&held)
        ));
    }
}

fn distinct<'a>(names: impl Iterator<Item = &'a String>) -> Vec<String> {
    names.cloned().collect::<BTreeSet<_>>().into_iter().collect()
}
