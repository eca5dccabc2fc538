//! The sections that have an entry for each fleet.

use std::collections::BTreeMap;

use super::length_selectivity::{discard_mortality, length_selectivity, retention};
use super::observations::{catchability, compositions, index};
use super::parameter::{parameter, varying};
use super::selectivity::{form, selectivity};
use super::sizes;
use crate::formats::native::keys::{
    FleetType, bycatch, discards, f_mean, f_walk, fishery, fleet, initial_f, predation, size_at_age, top,
};
use crate::formats::native::tree::Node;
use crate::stock::{BycatchRate, Catches, Discards, FProcess, Fleet, ObservationKind, Predation, Stock};

/// A section with an entry for each fleet that has one.
fn by_fleet(stock: &Stock, entry: impl Fn(&Fleet) -> Option<Node>) -> Node {
    stock.fleets.iter().filter_map(|fleet| Some((&fleet.name, entry(fleet)?))).collect()
}

fn by_fishery(stock: &Stock, entry: impl Fn(&Catches) -> Option<Node>) -> Node {
    by_fleet(stock, |fleet| entry(fleet.catches.as_ref()?))
}

/// The section `[fleets]`.
pub(super) fn settings(stock: &Stock) -> Node {
    by_fleet(stock, |fleet| Some(fleet_settings(stock, fleet)))
}

fn fleet_settings(stock: &Stock, fleet: &Fleet) -> Node {
    let fleet_type = match &fleet.catches {
        Some(catches) if catches.bycatch.is_some() => FleetType::Bycatch,
        Some(_) => FleetType::Fishery,
        None if fleet.predation.is_some() => FleetType::Predator,
        None => FleetType::Survey,
    };
    let node = fleet::write_fields(&fleet.observation_filter)
        .put(fleet::TYPE, &fleet_type)
        .with_some(fleet::AREA, (stock.dimensions.areas > 1).then(|| super::areas::area(stock, fleet.area)))
        .put_unless(fleet::TIMING, &fleet.timing, &fleet_type.default_timing())
        .in_order(&fleet::names());
    let Some(catches) = &fleet.catches else { return node };
    let node = node
        .put(fishery::CATCH_UNITS, &catches.units)
        .put(fishery::CATCH_WEIGHT, &catches.weight)
        .put(fishery::EQUILIBRIUM_CATCH_WEIGHT, &catches.equilibrium_weight);
    let Some(settings) = &catches.bycatch else { return node };
    let node = node.put(bycatch::IN_YIELD, &settings.in_yield);
    match &settings.future_f {
        BycatchRate::Scaled => node,
        BycatchRate::Fixed(rate) => node.put(bycatch::FUTURE_F, &Some(*rate)),
        BycatchRate::Mean(years) => node.put(bycatch::FUTURE_F_YEARS, &Some(years.clone())),
    }
}

/// Adds to the root the sections of the fleets' fishing, observations and selectivity.
pub(super) fn sections(stock: &Stock, root: Node) -> Node {
    let blocks = stock.selectivity_blocks.iter().map(|block| (&block.name, form(stock, &block.form)));
    let multipliers = by_fishery(stock, |catches| Some(varying(stock, catches.multiplier.as_ref()?)));
    let root = root
        .with_filled(top::INITIAL_F, by_fishery(stock, |catches| initial_fishing(stock, catches)))
        .with_filled(top::F, by_fishery(stock, |catches| apical_f(stock, catches)))
        .with_filled(top::CATCH_MULTIPLIER, multipliers)
        .with_filled(top::PREDATION, by_fleet(stock, |fleet| Some(predation(stock, fleet.predation.as_ref()?))))
        .with_filled(top::F_WALK, by_fishery(stock, |catches| f_walk(stock, catches.f_process?)))
        .with_filled(top::F_MEAN, by_fishery(stock, |catches| f_mean(stock, catches.f_process?)))
        .with_filled(top::DISCARDS, by_fishery(stock, |catches| catches.discards.as_ref().map(discards)))
        .with_filled(top::CATCHABILITY, by_fleet(stock, |fleet| Some(catchability(stock, fleet.index()?))))
        .with_filled(top::INDEX, by_fleet(stock, |fleet| Some(index(stock, fleet.index()?))))
        .with_filled(top::SELECTIVITY_BLOCKS, blocks.collect())
        .with(top::SELECTIVITY, by_fleet(stock, |fleet| Some(selectivity(stock, &fleet.selectivity))))
        .with_filled(
            top::LENGTH_SELECTIVITY,
            by_fleet(stock, |fleet| Some(length_selectivity(stock, fleet.length_selectivity.as_ref()?))),
        )
        .with_filled(top::RETENTION, by_fleet(stock, |fleet| Some(retention(stock, fleet.retention.as_ref()?))))
        .with_filled(
            top::DISCARD_MORTALITY,
            by_fleet(stock, |fleet| discard_mortality(stock, &fleet.retention.as_ref()?.mortality)),
        );
    with_samples(stock, root)
}

/// Adds to the root the settings of what is measured on samples of fish.
fn with_samples(stock: &Stock, root: Node) -> Node {
    let of_kind = |kind| by_fleet(stock, |fleet| Some(compositions(stock, fleet.compositions_of(kind)?, kind)));
    root.with_filled(top::COMPOSITION, of_kind(ObservationKind::Ages))
        .with_filled(top::LENGTH_COMPOSITION, of_kind(ObservationKind::Lengths))
        .with_filled(top::SIZE_METHODS, sizes::size_methods(stock))
        .with_filled(top::SIZE_COMPOSITION, by_fleet(stock, |fleet| sizes::size_compositions(stock, fleet)))
        .with_filled(top::TOTAL_DISCARDS, by_fleet(stock, |fleet| fleet.total_discards().map(sizes::total_discards)))
        .with_filled(top::MEAN_WEIGHT, by_fleet(stock, |fleet| fleet.mean_weights().map(sizes::mean_weights)))
        .with_filled(top::SIZE_AT_AGE, by_fleet(stock, |fleet| fleet.sizes_at_age().map(size_at_age::write_fields)))
        .with_filled(top::AGEING_ERROR, sizes::modelled_ageing_errors(stock))
}

/// Absent if the process is about a mean.
fn f_walk(stock: &Stock, process: FProcess) -> Option<Node> {
    if process.about_mean.is_some() {
        return None;
    }
    let node = Node::table().with(f_walk::FIRST, parameter(stock, process.first));
    Some(node.with(f_walk::STEPS, parameter(stock, process.steps)))
}

/// Absent if the process is a random walk.
fn f_mean(stock: &Stock, process: FProcess) -> Option<Node> {
    let sd = process.about_mean?;
    let node = Node::table().with(f_mean::MEDIAN, parameter(stock, process.first)).put(f_mean::SD, &sd);
    Some(node.with(f_mean::DEVIATIONS, parameter(stock, process.steps)))
}

fn predation(stock: &Stock, given: &Predation) -> Node {
    let seasons = (1..).zip(given.seasons.iter().map(|multiplier| varying(stock, multiplier)));
    varying(stock, &given.mortality).with_filled(predation::SEASONS, Node::from_iter(seasons))
}

fn discards(discards: &Discards) -> Node {
    Node::table().put(discards::MORTALITY, &discards.mortality).put(discards::WEIGHT, &discards.weight)
}

fn apical_f(stock: &Stock, catches: &Catches) -> Option<Node> {
    let mut seasons = BTreeMap::new();
    for (&(season, year), &id) in &catches.apical_f {
        seasons.entry(season + 1).or_insert_with(Node::table).set(&year.to_string(), parameter(stock, id));
    }
    (!seasons.is_empty()).then(|| Node::from_iter(seasons))
}

fn initial_fishing(stock: &Stock, catches: &Catches) -> Option<Node> {
    let mut seasons = Vec::new();
    for initial in &catches.initial {
        let (amount, log_se) = initial.catch.unzip();
        let node = parameter(stock, initial.apical_f)
            .put(initial_f::EQUILIBRIUM_CATCH, &amount)
            .put_some(initial_f::LOG_SE, log_se.as_ref());
        seasons.push((initial.season + 1, node));
    }
    (!seasons.is_empty()).then(|| Node::from_iter(seasons))
}
