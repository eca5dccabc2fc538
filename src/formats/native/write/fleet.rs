//! The sections that have an entry for each fleet.

use std::collections::BTreeMap;

use super::parameter::{parameter, varying};
use super::selectivity::{form, selectivity};
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::default_timing;
use crate::stock::{
    Catches, CompositionErrors, Compositions, Discards, Distribution, Errors, Fleet, Index, IndexErrors, Stock,
};

fn by_fleet(stock: &Stock, part: impl Fn(&Fleet) -> Option<Node>) -> Node {
    stock.fleets.iter().filter_map(|fleet| Some((&fleet.name, part(fleet)?))).collect()
}

/// The section `[fleets]`.
pub(super) fn kinds(stock: &Stock) -> Node {
    by_fleet(stock, |fleet| {
        let kind = Node::table().with("type", if fleet.catches.is_some() { "fishery" } else { "survey" });
        let node = kind
            .unless("timing", fleet.timing, default_timing(fleet.catches.is_some()))
            .with_some("ages", fleet.observation_filter.ages.as_ref())
            .unless("month_shift", fleet.observation_filter.month_shift, 0.0)
            .unless("compositions_in_weight", fleet.observation_filter.compositions_in_weight, false);
        let Some(catches) = &fleet.catches else { return Some(node) };
        let node = node.with("catch_units", catches.units).with_weight("catch_weight", &catches.weight);
        Some(node.with_weight("equilibrium_catch_weight", &catches.equilibrium_weight))
    })
}

/// Adds the others to the root.
pub(super) fn sections(stock: &Stock, root: Node) -> Node {
    let blocks = stock.selectivity_blocks.iter().map(|block| (&block.name, form(stock, &block.form)));
    root.with_filled("initial_f", by_fleet(stock, |fleet| initial_fishing(stock, fleet.catches.as_ref()?)))
        .with_filled("f", by_fleet(stock, |fleet| rates(stock, fleet.catches.as_ref()?)))
        .with_filled(
            "catch_multiplier",
            by_fleet(stock, |fleet| Some(varying(stock, fleet.catches.as_ref()?.multiplier.as_ref()?))),
        )
        .with_filled("f_walk", walks(stock, "f_walk"))
        .with_filled("f_mean", walks(stock, "f_mean"))
        .with_filled("discards", by_fleet(stock, |fleet| Some(discards(fleet.catches.as_ref()?.discards.as_ref()?))))
        .with_filled("catchability", by_fleet(stock, |fleet| Some(catchability(stock, fleet.index()?))))
        .with_filled("index", by_fleet(stock, |fleet| Some(index(stock, fleet.index()?))))
        .with_filled("selectivity_blocks", blocks.collect())
        .with("selectivity", by_fleet(stock, |fleet| Some(selectivity(stock, &fleet.selectivity))))
        .with_filled("composition", by_fleet(stock, |fleet| Some(compositions(stock, fleet.compositions()?))))
}

fn walks(stock: &Stock, section: &str) -> Node {
    by_fleet(stock, |fleet| {
        let walk = fleet.catches.as_ref()?.f_process.filter(|walk| walk.keys()[0] == section)?;
        let [_, level, series] = walk.keys();
        let node = Node::table().with(level, parameter(stock, walk.first)).with_some("sd", walk.about_mean);
        Some(node.with(series, parameter(stock, walk.steps)))
    })
}

fn discards(discards: &Discards) -> Node {
    Node::table().with("mortality", discards.mortality).with_weight("weight", &discards.weight)
}

fn rates(stock: &Stock, catches: &Catches) -> Option<Node> {
    let mut seasons = BTreeMap::new();
    for (&(season, year), &rate) in &catches.apical_f {
        seasons.entry(season + 1).or_insert_with(Node::table).set(&year.to_string(), parameter(stock, rate));
    }
    (!seasons.is_empty()).then(|| seasons.into_iter().collect())
}

fn initial_fishing(stock: &Stock, catches: &Catches) -> Option<Node> {
    let seasons = catches.initial.iter().map(|initial| {
        let (amount, log_se) = initial.catch.unzip();
        (
            initial.season + 1,
            parameter(stock, initial.apical_f).with_some("equilibrium_catch", amount).with_some("log_se", log_se),
        )
    });
    (!catches.initial.is_empty()).then(|| seasons.collect())
}

fn catchability(stock: &Stock, index: &Index) -> Node {
    let mut node = varying(stock, &index.catchability).unless("floating", index.floating, false);
    // A floating value reads as fixed without saying so, unless it has a prior.
    if index.floating
        && stock.parameters[index.catchability.base].prior.is_none()
        && let Some(value) = node.remove("fixed")
    {
        node.set("value", value);
    }
    node
}

/// Adds the distribution's word, unless it is the first of `choices`, and the keys that it declares.
fn with_errors<D: Distribution + ?Sized>(node: Node, errors: &Errors<D>, choices: &[&D]) -> Node {
    let node = node.unless("errors", errors.distribution.word(), choices[0].word());
    errors.settings().fold(node, |node, (key, value)| node.with(key.name, value))
}

fn index(stock: &Stock, index: &Index) -> Node {
    let node = with_errors(Node::table().with("units", index.units), &index.errors, IndexErrors::CHOICES);
    let node = node
        .with_some("mirror", index.mirror.map(|other| stock.fleets[other].name.as_str()))
        .unless("floats_to_mean", index.floats_to_mean, false)
        .unless("added_sd", index.added_sd, 0.0)
        .unless("cv_multiplier", index.cv_multiplier, 1.0)
        .with_years("also_floats_on", &index.also_floats_on)
        .with_weight("weight", &index.weight);
    index.parts().into_iter().fold(node, |node, (key, id)| node.with_some(key, id.map(|id| parameter(stock, id))))
}

fn compositions(stock: &Stock, compositions: &Compositions) -> Node {
    let node = with_errors(Node::table(), &compositions.errors, CompositionErrors::CHOICES);
    node.unless("omitted_bins", compositions.omitted_bins, 0)
        .unless("padding", compositions.padding, 0.0)
        .unless("shares_before_ageing_error", compositions.shares_before_ageing_error, false)
        .unless("combined_bins", compositions.combined_bins, 0)
        .unless("merged_bins", compositions.merged_bins, 0)
        .with_some("tail_compression", compositions.tail_compression)
        .with("added_constant", compositions.added_constant)
        .unless("sample_size_multiplier", compositions.sample_size_multiplier, 1.0)
        .unless("minimum_sample_size", compositions.minimum_sample_size, 0.0)
        .with_weight("weight", &compositions.weight)
        .unless("saturating", compositions.saturating, false)
        .with_some("theta_from", compositions.theta_from.map(|other| stock.fleets[other].name.as_str()))
        .with_some("ln_theta", compositions.ln_theta.map(|id| parameter(stock, id)))
}
