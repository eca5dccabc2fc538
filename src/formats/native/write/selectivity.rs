//! A fleet's selectivity.

use super::parameter::{parameter, varying};
use crate::formats::native::keys::{
    Setting, entry_word, form, form_word, length_deviations, selectivity, selectivity_deviations, series_by_age,
    smoothing,
};
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::Word;
use crate::stock::{
    AgeEntries, Entry, Parts, Selectivity, SelectivityDeviations, SelectivityForm, SexDifference, Smoothing, Spline,
    Stock, Varying, YearlyWalk,
};

pub(super) fn selectivity(stock: &Stock, selectivity: &Selectivity) -> Node {
    let mut node = form(stock, &selectivity.form);
    if let Some((sex, difference)) = &selectivity.other_sex {
        node.set(sex.name(), sex_difference(stock, difference));
    }
    let penalties = selectivity.smoothing.iter().map(|penalty| (penalty.kind.key(), smoothing(penalty)));
    node.with_filled(selectivity::PENALTIES, penalties.collect())
        .with_some(selectivity::DEVIATIONS, selectivity.deviations.as_ref().map(|given| deviations(stock, given)))
}

fn sex_difference(stock: &Stock, difference: &SexDifference) -> Node {
    match difference {
        SexDifference::Dogleg(parts) => with_parts(stock, form_table(form_word::DOGLEG), parts),
        SexDifference::Offsets(parts) => with_parts(stock, form_table(form_word::OFFSETS), parts),
        SexDifference::Own { form: form_of_sex, ln_ratio } => {
            form(stock, form_of_sex).with_some(form::LN_RATIO, ln_ratio.as_ref().map(|ratio| varying(stock, ratio)))
        }
    }
}

fn smoothing(penalty: &Smoothing) -> Node {
    Node::table()
        .put(smoothing::AGES, &penalty.ages)
        .put(smoothing::YEARS, &penalty.years)
        .put(smoothing::WEIGHT, &penalty.weight)
        .put(smoothing::FROM_ONE, &penalty.from_one)
        .put(smoothing::BY_YEAR, &penalty.by_year)
}

pub(super) fn form_table(word: &str) -> Node {
    Node::table().with(form::FORM, word)
}

pub(super) fn with_parts(stock: &Stock, mut node: Node, parts: &Parts) -> Node {
    for (key, part) in parts {
        node.set(key, varying(stock, part));
    }
    node
}

pub(super) fn form(stock: &Stock, form: &SelectivityForm) -> Node {
    match form {
        SelectivityForm::Fixed(values) => form_table(form_word::FIXED).put(form::VALUES, values),
        SelectivityForm::Mirror(other) => {
            form_table(form_word::MIRROR).with(form::FLEET, stock.fleets[*other].name.write())
        }
        SelectivityForm::Blocks(blocks) => {
            let names = blocks.iter().map(|(year, &block)| (year, stock.selectivity_blocks[block].name.write()));
            form_table(form_word::BLOCKS).with(form::BLOCKS, Node::from_iter(names))
        }
        SelectivityForm::Shaped { shape, parts, ages, floor } => {
            let node = form_table(shape.word())
                .put(form::FIRST_AGE, ages.start())
                .put_unless(form::LAST_AGE, ages.end(), &stock.dimensions.plus_age)
                .put(form::FLOOR, floor);
            with_parts(stock, node, parts)
        }
        SelectivityForm::ByAge { kind, entries, ages, mean_ages } => {
            let word = match kind {
                AgeEntries::Steps => form_word::RANDOM_WALK,
                AgeEntries::Logits => form_word::BY_AGE,
                AgeEntries::Values => form_word::FREE,
            };
            form_table(word)
                .put(form::FIRST_AGE.always_written(), ages.start())
                .put(form::LAST_AGE, ages.end())
                .put(form::MEAN_AGES, mean_ages)
                .with_filled(kind.key(), entries.iter().map(|(age, given)| (age, entry(stock, given))).collect())
        }
        SelectivityForm::YearlyWalk(walk) => yearly_walk(stock, walk),
        SelectivityForm::Spline(curve) => spline(stock, curve),
    }
}

fn entry(stock: &Stock, entry: &Entry) -> Node {
    match entry {
        Entry::Own(value) => varying(stock, value),
        Entry::Repeat => entry_word::REPEAT.into(),
        Entry::OtherSex => entry_word::OTHER_SEX.into(),
    }
}

fn yearly_walk(stock: &Stock, walk: &YearlyWalk) -> Node {
    let ln_at_age = walk.ln_at_age.iter().map(|(age, value)| (age, varying(stock, value)));
    let changes = walk.changes.iter().map(|(year, series)| (year, varying(stock, series)));
    form_table(form_word::YEARLY_WALK)
        .put(form::FIRST_AGE, &walk.first_age)
        .put(form::CHANGE_SD, &walk.change_sd)
        .put(form::LEVEL_WEIGHT, &walk.level_weight)
        .with(form::LN_AT_AGE, Node::from_iter(ln_at_age))
        .with_filled(form::CHANGES, changes.collect())
}

fn spline(stock: &Stock, spline: &Spline) -> Node {
    let node = spline_table(stock, spline)
        .put(form::FIRST_AGE, &spline.first_age)
        .put(form::ANCHOR_AGES, &spline.anchor_ages)
        .put(form::BY_MEAN, &spline.by_mean);
    with_parts(stock, node, &spline.slopes).with(form::AT_KNOT, by_knot(stock, &spline.values))
}

/// The form and the knots of a spline, by age or by length.
pub(super) fn spline_table(stock: &Stock, spline: &Spline) -> Node {
    let node = form_table(form_word::SPLINE);
    if spline.moving_knots.is_empty() {
        return node.put(form::KNOTS, &spline.knots);
    }
    node.put(form::FROM_FIRST_KNOT, &spline.from_first_knot).with(form::KNOT, by_knot(stock, &spline.moving_knots))
}

pub(super) fn by_knot(stock: &Stock, values: &[Varying]) -> Node {
    (1..).zip(values.iter().map(|value| varying(stock, value))).collect()
}

/// The keys of deviations by age, with the two that have other names for lengths.
pub(super) fn deviations_by_length(stock: &Stock, given: &SelectivityDeviations) -> Node {
    let mut node = deviations(stock, given);
    for (name, _) in node.entries_mut() {
        if name == series_by_age::AGES.name {
            length_deviations::BINS.clone_into(name);
        } else if name == selectivity_deviations::AGE_CORRELATION {
            length_deviations::LENGTH_CORRELATION.clone_into(name);
        }
    }
    node.put(length_deviations::IDLE, &stock.compatibility.idle_length_deviations.contains(&given.values))
}

fn deviations(stock: &Stock, given: &SelectivityDeviations) -> Node {
    use selectivity_deviations::{
        AFTER, AGE_CORRELATION, BEFORE, IDLE_CORRELATIONS, NORMALISED_YEARS, OLDER_SD, SD, YEAR_CORRELATION,
    };

    let compatibility = &stock.compatibility;
    parameter(stock, given.values)
        .with(SD, parameter(stock, given.sd))
        .with_filled(OLDER_SD, (2..).zip(given.older_sd.iter().map(|&id| parameter(stock, id))).collect())
        .with_some(YEAR_CORRELATION, given.correlations.map(|[between_years, _]| parameter(stock, between_years)))
        .with_some(AGE_CORRELATION, given.correlations.map(|[_, between_ages]| parameter(stock, between_ages)))
        .put(BEFORE, &given.before)
        .put(AFTER, &given.after)
        .put(IDLE_CORRELATIONS, &compatibility.idle_correlations.contains(&given.values))
        .put(NORMALISED_YEARS, &compatibility.normalised_years.get(&given.values).copied())
}
