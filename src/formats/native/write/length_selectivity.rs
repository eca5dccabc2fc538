//! A fleet's selectivity at length, its retention and its discard mortality.

use std::ops::RangeInclusive;

use super::selectivity::{by_knot, deviations_by_length, form_table, spline_table, with_parts};
use crate::formats::native::keys::{
    DiscardMortalityKind, Lengths, RetentionKind, Setting, discard_mortality, form_word, length_form, length_form_word,
    length_selectivity, retention,
};
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::Word;
use crate::stock::{
    DiscardMortality, LengthForm, LengthSelectivity, LengthSexDifference, Retention, RetentionForm, Stock,
};

pub(super) fn length_selectivity(stock: &Stock, selectivity: &LengthSelectivity) -> Node {
    let mut node = form(stock, &selectivity.form).put(length_selectivity::CATCH_ONLY, &selectivity.catch_only);
    if let Some((sex, difference)) = &selectivity.other_sex {
        let (word, parts) = match difference {
            LengthSexDifference::Dogleg(parts) => (form_word::DOGLEG, parts),
            LengthSexDifference::Offsets(parts) => (form_word::OFFSETS, parts),
        };
        node.set(sex.name(), with_parts(stock, form_table(word), parts));
    }
    let deviations = selectivity.deviations.as_ref().map(|given| deviations_by_length(stock, given));
    node.with_some(length_selectivity::DEVIATIONS, deviations)
}

/// Each bin is written as its lower edge.
fn form(stock: &Stock, form: &LengthForm) -> Node {
    use length_form::{
        ANCHOR_LENGTHS, AT_KNOT, BY_MEAN, FIRST_LENGTH, FLEET, FLOOR, KNOT, KNOTS, LAST_LENGTH, LENGTHS, MEAN_LENGTHS,
        VALUES,
    };

    let edges = &stock.dimensions.length_bins;
    let lengths = |bins: &RangeInclusive<usize>| -> Lengths { edges[*bins.start()]..=edges[*bins.end()] };
    let all = lengths(&(0..=edges.len() - 1));
    match form {
        LengthForm::Fixed(values) => form_table(form_word::FIXED).put(VALUES, values),
        LengthForm::Mirror { fleet, bins } => form_table(form_word::MIRROR)
            .with(FLEET, stock.fleets[*fleet].name.write())
            .put(LENGTHS, &bins.as_ref().map(lengths)),
        LengthForm::Shaped { shape, parts, bins, floor } => {
            let node = form_table(shape.word())
                .put_unless(FIRST_LENGTH, lengths(bins).start(), all.start())
                .put_unless(LAST_LENGTH, lengths(bins).end(), all.end())
                .put(FLOOR, floor);
            with_parts(stock, node, parts)
        }
        LengthForm::Lines { knots, values } => {
            form_table(length_form_word::LINES).with(KNOT, by_knot(stock, knots)).with(AT_KNOT, by_knot(stock, values))
        }
        LengthForm::LogLines { knots, values, mean_bins } => form_table(length_form_word::LOG_LINES)
            .put(KNOTS, knots)
            .put(MEAN_LENGTHS, &mean_bins.as_ref().map(lengths))
            .with(AT_KNOT, by_knot(stock, values)),
        LengthForm::Spline(spline) => {
            let node = spline_table(stock, spline)
                .put_unless(FIRST_LENGTH, &edges[spline.first_age], all.start())
                .put(ANCHOR_LENGTHS, &lengths(&spline.anchor_ages))
                .put(BY_MEAN, &spline.by_mean);
            with_parts(stock, node, &spline.slopes).with(AT_KNOT, by_knot(stock, &spline.values))
        }
    }
}

pub(super) fn retention(stock: &Stock, given: &Retention) -> Node {
    let of_kind = |kind| Node::table().put(retention::FORM, &kind).put(retention::BY, &given.by);
    match &given.form {
        RetentionForm::Logistic(parts) => with_parts(stock, of_kind(RetentionKind::Logistic), parts),
        RetentionForm::Nothing => of_kind(RetentionKind::DiscardAll),
        RetentionForm::Mirror(other) => {
            of_kind(RetentionKind::Mirror).with(retention::FLEET, stock.fleets[*other].name.write())
        }
    }
}

/// Absent if every discarded fish dies.
pub(super) fn discard_mortality(stock: &Stock, mortality: &DiscardMortality) -> Option<Node> {
    let of_kind = |kind| Node::table().put(discard_mortality::FORM, &kind);
    match mortality {
        DiscardMortality::All => None,
        DiscardMortality::Logistic(parts) => Some(with_parts(stock, of_kind(DiscardMortalityKind::Logistic), parts)),
        DiscardMortality::Mirror(other) => Some(
            of_kind(DiscardMortalityKind::Mirror).with(discard_mortality::FLEET, stock.fleets[*other].name.write()),
        ),
    }
}
