//! The section `[tags]`, and the tables of tags and of morph compositions.

use super::parameter::parameter;
use super::sparse::SparseTable;
use super::tables::timing_cell;
use crate::formats::native::keys::{tag_group, tags};
use crate::formats::native::observations::number_repeats;
use crate::formats::native::tree::Node;
use crate::formats::table::{Table, number_text, text_cell};
use crate::stock::{Stock, TagParameters, TagWeights, Tags};

/// The first group's weights stand as those for all.
pub(super) fn section(stock: &Stock, given: &Tags) -> Node {
    let usual = &given.releases[0].weights;
    let mut groups = Node::table();
    for release in &given.releases {
        let table = parameters(stock, &release.parameters).followed_by(weights(&release.weights, usual));
        groups = groups.with_filled(&release.name, table);
    }
    let fleets = given.by_fleet.iter().map(|(&fleet, own)| (&stock.fleets[fleet].name, parameters(stock, own)));
    tags::write_fields(given)
        .put(tags::SEX_CHANGE_LOSES_TAGS, &stock.compatibility.sex_change_loses_tags)
        .followed_by(weights(usual, &TagWeights::of(1.0)))
        .followed_by(parameters(stock, &given.common))
        .with_filled(tags::GROUPS, groups)
        .with_filled(tags::FLEETS, fleets.collect())
}

fn parameters(stock: &Stock, parameters: &TagParameters) -> Node {
    let mut table = Node::table();
    for (&quantity, given) in parameters {
        let name = stock.parameters[given.id].name.as_str();
        table.set(given.key(quantity), if given.is_mirror { name.into() } else { parameter(stock, given.id) });
    }
    table
}

fn weights(own: &TagWeights, usual: &TagWeights) -> Node {
    let table = Node::table().put_unless(tag_group::WEIGHT, &own.recaptures, &usual.recaptures);
    table.put_unless(tag_group::COMPOSITION_WEIGHT, &own.composition, &usual.composition)
}

pub(super) fn releases(stock: &Stock) -> Option<Table> {
    let mut table = SparseTable::new(&["group", "year", "season", "age", "released", "used"], &["area", "sex"]);
    for release in &stock.tags.as_ref()?.releases {
        let cells = [
            text_cell(&release.name),
            release.year.to_string(),
            (release.season + 1).to_string(),
            release.age.to_string(),
            number_text(release.released),
            release.used.to_string(),
            if stock.dimensions.areas > 1 {
                text_cell(&stock.dimensions.area_name(release.area))
            } else {
                String::new()
            },
            release.sex.map_or("", |sex| sex.name()).to_owned(),
        ];
        table.push(&release.origin, cells, &[]);
    }
    Some(table.finish([]))
}

pub(super) fn recaptures(stock: &Stock) -> Option<Table> {
    let tags = stock.tags.as_ref().filter(|tags| !tags.recaptures.is_empty())?;
    let mut table = Table::new(&["group", "year", "season", "fleet", "recaptured"], []);
    for row in &tags.recaptures {
        let cells = [
            text_cell(&tags.releases[row.release].name),
            row.year.to_string(),
            (row.season + 1).to_string(),
            text_cell(&stock.fleets[row.fleet].name),
        ];
        table.push(&row.origin, cells, &[row.recaptured]);
    }
    Some(table)
}

pub(super) fn morph_compositions(stock: &Stock) -> Option<Table> {
    let mut table = SparseTable::new(&["year", "month", "fleet", "sample_size", "used"], &["timing"]);
    for sample in &stock.morph_compositions.as_ref()?.observations {
        let cells = [
            sample.year.to_string(),
            number_text(sample.month),
            text_cell(&stock.fleets[sample.fleet].name),
            number_text(sample.sample_size),
            sample.used.to_string(),
            timing_cell(sample.timing),
        ];
        table.push(&sample.origin, cells, &sample.amounts);
    }
    Some(number_repeats(table.finish(1..=stock.dimensions.growth_patterns)))
}
