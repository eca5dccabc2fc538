//! A fleet's selectivity.

use super::parameter::{parameter, varying};
use crate::formats::native::tree::Node;
use crate::stock::{
    AgeEntries, Entry, Extension, Parts, Selectivity, SelectivityDeviations, SelectivityForm, SexDifference, Smoothing,
    Stock,
};

pub(super) fn selectivity(stock: &Stock, selectivity: &Selectivity) -> Node {
    let mut node = form(stock, &selectivity.form);
    if let Some((sex, difference)) = &selectivity.other_sex {
        let own = match difference {
            SexDifference::Dogleg(parts) => with_parts(stock, formed("dogleg"), parts),
            SexDifference::Offsets(parts) => with_parts(stock, formed("offsets"), parts),
            SexDifference::Own { form: own, ln_ratio } => {
                form(stock, own).with_some("ln_ratio", ln_ratio.as_ref().map(|ratio| varying(stock, ratio)))
            }
        };
        node.set(sex.name(), own);
    }
    node.with_filled("penalties", selectivity.smoothing.iter().map(|own| (own.kind.key(), smoothing(own))).collect())
        .with_some("deviations", selectivity.deviations.as_ref().map(|given| deviations(stock, given)))
}

fn smoothing(own: &Smoothing) -> Node {
    Node::table()
        .with("ages", &own.ages)
        .with("years", &own.years)
        .with("weight", own.weight)
        .unless("from_one", own.from_one, false)
        .with_filled("by_year", own.by_year.iter().map(|(year, &weight)| (year, weight.into())).collect())
}

fn formed(word: impl Into<Node>) -> Node {
    Node::table().with("form", word)
}

fn with_parts(stock: &Stock, node: Node, parts: &Parts) -> Node {
    parts.iter().fold(node, |node, (key, part)| node.with(key, varying(stock, part)))
}

pub(super) fn form(stock: &Stock, form: &SelectivityForm) -> Node {
    match form {
        SelectivityForm::Fixed(values) => formed("fixed").with("values", &values[..]),
        SelectivityForm::Mirror(other) => formed("mirror").with("fleet", stock.fleets[*other].name.as_str()),
        SelectivityForm::Blocks(blocks) => {
            let names =
                blocks.iter().map(|(year, &block)| (year, stock.selectivity_blocks[block].name.as_str().into()));
            formed("blocks").with("blocks", names.collect::<Node>())
        }
        SelectivityForm::Shaped { shape, parts, ages, floor } => {
            let node = formed(*shape).unless("first_age", *ages.start(), 0).unless(
                "last_age",
                *ages.end(),
                stock.dimensions.plus_age,
            );
            with_parts(stock, node.unless("floor", *floor, 0.0), parts)
        }
        SelectivityForm::ByAge { kind, entries, ages, mean_ages } => {
            let entry = |entry: &Entry| match entry {
                Entry::Own(own) => varying(stock, own),
                Entry::Repeat => "repeat".into(),
                Entry::OtherSex => "other_sex".into(),
            };
            let word = match kind {
                AgeEntries::Steps => "random_walk",
                AgeEntries::Logits => "by_age",
                AgeEntries::Values => "free",
            };
            formed(word)
                .with("first_age", *ages.start())
                .with("last_age", *ages.end())
                .with_some("mean_ages", mean_ages.as_ref())
                .with_filled(kind.key(), entries.iter().map(|(age, given)| (age, entry(given))).collect())
        }
        SelectivityForm::YearlyWalk(walk) => formed("yearly_walk")
            .unless("first_age", walk.first_age, 0)
            .with_some("change_sd", walk.change_sd)
            .with("level_weight", walk.level_weight)
            .with("ln_at_age", Node::from_iter(walk.ln_at_age.iter().map(|(age, own)| (age, varying(stock, own)))))
            .with_filled("changes", walk.changes.iter().map(|(year, own)| (year, varying(stock, own))).collect()),
        SelectivityForm::Spline(spline) => {
            let node = formed("spline")
                .with("knots", &spline.knots[..])
                .unless("first_age", spline.first_age, 0)
                .with("anchor_ages", &spline.anchor_ages)
                .unless("by_mean", spline.by_mean, false);
            let values = (1..).zip(spline.values.iter().map(|value| varying(stock, value)));
            with_parts(stock, node, &spline.slopes).with("at_knot", values.collect::<Node>())
        }
    }
}

fn deviations(stock: &Stock, given: &SelectivityDeviations) -> Node {
    let correlation = |place: usize| given.correlations.map(|ids| parameter(stock, ids[place]));
    parameter(stock, given.values)
        .with("sd", parameter(stock, given.sd))
        .with_filled("older_sd", (2..).zip(given.older_sd.iter().map(|&id| parameter(stock, id))).collect())
        .with_some("year_correlation", correlation(0))
        .with_some("age_correlation", correlation(1))
        .unless("before", given.before, Extension::Zero)
        .unless("after", given.after, Extension::Zero)
        .unless("idle_correlations", stock.compatibility.idle_correlations.contains(&given.values), false)
        .with_some("normalised_years", stock.compatibility.normalised_years.get(&given.values).copied())
}
