//! The population's length bins, growth, weight at length, maturity and fecundity.

use super::parameter::{parameter, varying};
use super::population::sexed;
use crate::formats::native::keys::{FecundityKind, PlusGroupLengthKind, fecundity, growth, lengths, maturity, top};
use crate::formats::native::tree::Node;
use crate::stock::{
    Fecundity, Growth, GrowthForm, Maturity, ParameterId, PlusGroupLength, Reproduction, Stock, Varying, WeightAtLength,
};

/// Adds to the root those of these sections that the stock has.
pub(super) fn sections(stock: &Stock, root: Node) -> Node {
    let biology = &stock.biology;
    let reproduction = biology.reproduction.as_ref();
    root.with_some(top::LENGTHS, lengths(stock))
        .with_some(top::GROWTH, biology.growth.as_ref().map(|curve| growth(stock, curve)))
        .with_some(
            top::WEIGHT_AT_LENGTH,
            biology.weight_at_length.as_ref().map(|weight| weight_at_length(stock, weight)),
        )
        .with_some(top::MATURITY, reproduction.map(|reproduction| maturity(stock, reproduction)))
        .with_some(top::FECUNDITY, reproduction.and_then(|reproduction| fecundity(stock, &reproduction.fecundity)))
}

fn lengths(stock: &Stock) -> Option<Node> {
    let edges = &stock.dimensions.length_bins;
    let bins = (!edges.is_empty()).then(|| Node::table().put(lengths::POPULATION_BINS, edges))?;
    Some(bins.followed_by(lengths::write_fields(&stock.compatibility)))
}

fn growth(stock: &Stock, curve: &Growth) -> Node {
    let (plus_group_length, decay) = match &curve.plus_group_length {
        PlusGroupLength::AtPlusAge => (PlusGroupLengthKind::AtPlusAge, None),
        PlusGroupLength::Curve { decay } => (PlusGroupLengthKind::Curve, Some(decay)),
        PlusGroupLength::Linear { decay } => (PlusGroupLengthKind::Linear, Some(decay)),
    };
    let settings = Node::table()
        .put(growth::SETTLEMENT_LENGTH, &curve.settlement_length)
        .put(growth::YOUNG_AGE, &curve.young_age)
        .put(growth::OLD_AGE, &curve.old_age)
        .put(growth::PLUS_GROUP_LENGTH, &plus_group_length)
        .put_some(growth::PLUS_GROUP_DECAY, decay)
        .put(growth::SUBSEASONS, &curve.subseasons)
        .followed_by(growth::write_fields(&stock.compatibility));
    let node = settings
        .with(growth::YOUNG_LENGTH, sexed(stock, &curve.young_length))
        .with(growth::OLD_LENGTH, sexed(stock, &curve.old_length))
        .with(growth::RATE, sexed(stock, &curve.rate))
        .followed_by(growth_form(stock, &curve.form))
        .with_filled(growth::SEASONAL_RATE, by_season(stock, &curve.seasonal_rate))
        .with_some(growth::COHORT_MULTIPLIER, curve.cohort_multiplier.as_ref().map(|given| varying(stock, given)));
    let Some(spread) = &curve.spread else { return node };
    node.put(growth::SPREAD, &spread.form)
        .put(growth::ADDED_SD, &spread.added_sd)
        .with(growth::YOUNG_SPREAD, sexed(stock, &spread.young))
        .with(growth::OLD_SPREAD, sexed(stock, &spread.old))
}

fn growth_form(stock: &Stock, form: &GrowthForm) -> Node {
    let node = Node::table();
    match form {
        GrowthForm::VonBertalanffy => node,
        GrowthForm::Richards { shape } => node.with(growth::SHAPE, sexed(stock, shape)),
        GrowthForm::Cessation { cessation } => node.with(growth::CESSATION, sexed(stock, cessation)),
        GrowthForm::RateByAge { reach, multipliers } => {
            let by_age = multipliers.iter().map(|(age, multiplier)| (age, sexed(stock, multiplier)));
            node.put(growth::MULTIPLIERS_REACH, reach).with(growth::RATE_MULTIPLIERS, Node::from_iter(by_age))
        }
    }
}

fn by_season(stock: &Stock, effects: &[ParameterId]) -> Node {
    (1..).zip(effects.iter().map(|&effect| parameter(stock, effect))).collect()
}

fn weight_at_length(stock: &Stock, weight: &WeightAtLength) -> Node {
    let mut node: Node = weight.parts().into_iter().map(|(key, part)| (key, sexed(stock, part))).collect();
    for (key, effects) in weight.seasonal_parts() {
        node = node.with_filled(key, by_season(stock, effects));
    }
    node
}

fn parameters(stock: &Stock, parts: Vec<(&str, &Varying)>) -> Node {
    parts.into_iter().map(|(key, part)| (key, varying(stock, part))).collect()
}

fn maturity(stock: &Stock, reproduction: &Reproduction) -> Node {
    let node = Node::table().put(maturity::FIRST_MATURE_AGE, &reproduction.first_mature_age);
    match &reproduction.maturity {
        Maturity::AtAge(shares) => node.put(maturity::AT_AGE, &Some(shares.clone())),
        Maturity::AtLength(shares) => node.put(maturity::AT_LENGTH, &Some(shares.clone())),
        curve => node.followed_by(parameters(stock, curve.parts())),
    }
}

/// Absent if fecundity is weight.
fn fecundity(stock: &Stock, given: &Fecundity) -> Option<Node> {
    let of_kind = |kind| Node::table().put(fecundity::FORM, &kind);
    match given {
        Fecundity::Weight => None,
        Fecundity::AtAge(eggs) => Some(of_kind(FecundityKind::AtAge).put(fecundity::VALUES, eggs)),
        Fecundity::Curve { form, .. } => {
            Some(of_kind(FecundityKind::Curve(*form)).followed_by(parameters(stock, given.parts())))
        }
    }
}
