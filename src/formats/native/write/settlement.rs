//! The times of settlement, and the distribution of recruits.

use super::parameter::varying;
use crate::formats::native::keys::{Setting, calendar, destination, recruit_distribution};
use crate::formats::native::tree::Node;
use crate::stock::{Destination, Stock};

/// Adds the times of settlement to `[calendar]`.
pub(super) fn with_times(stock: &Stock, section: Node) -> Node {
    let section = match &stock.calendar.settlements[..] {
        [only] => section.put(calendar::SETTLEMENT_MONTH, &only.month).put(calendar::SETTLEMENT_AGE, &only.age),
        times => section.with(calendar::SETTLEMENTS, Node::from_iter((1..).zip(times.iter().map(Setting::write)))),
    };
    section
        .put(calendar::LOSES_WAITING_RECRUITS, &stock.compatibility.loses_waiting_recruits)
        .put(calendar::FIRST_SPAWNING_COUNTS_SETTLERS, &stock.compatibility.first_spawning_counts_settlers)
}

pub(super) fn distribution(stock: &Stock) -> Node {
    let distribution = &stock.recruitment.distribution;
    let mut section = Node::table();
    for (key, effects) in distribution.main_effects() {
        let numbered = effects.iter().map(|(place, effect)| (place + 1, varying(stock, effect)));
        section = section.with_filled(key, Node::from_iter(numbered));
    }
    let destinations = distribution.destinations.iter().map(|listed| one_destination(stock, listed));
    section.with_filled(recruit_distribution::DESTINATIONS, Node::from_iter((1..).zip(destinations)))
}

fn one_destination(stock: &Stock, listed: &Destination) -> Node {
    Node::table()
        .put(destination::GROWTH_PATTERN.always_written(), &(listed.growth_pattern + 1))
        .put(destination::AREA.always_written(), &(listed.area + 1))
        .put(destination::SETTLEMENT.always_written(), &(listed.settlement + 1))
        .put(destination::WEIGHT, &listed.weight)
        .with_some(destination::EFFECT, listed.effect.as_ref().map(|effect| varying(stock, effect)))
}
