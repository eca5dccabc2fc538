//! The tables of tag releases and recaptures, and the section `[tags]`.

use std::collections::BTreeMap;

use super::cells::{RowKeys, year};
use super::data::Tables;
use super::parameter::Reader;
use crate::formats::native::keys::{tag_fleet, tag_group, tags, top};
use crate::formats::native::tree::{Node, Value};
use crate::formats::table::{Row, Table};
use crate::stock::{
    Dimensions, Fleet, InputError, MAX_AGE, ParameterId, Sex, TagParameter, TagParameters, TagQuantity, TagRecapture,
    TagRelease, TagWeights, Tags,
};

impl Reader<'_> {
    pub(super) fn tags(&mut self, root: &Node, tables: &Tables, fleets: &[Fleet]) -> Result<Option<Tags>, InputError> {
        let Some(table) = &tables.tag_releases else {
            if let Some(recaptures) = &tables.tag_recaptures {
                let problem = recaptures.origin().error("the recaptures have no releases");
                return Err(
                    problem.help("name a table in tables.tag_releases, or set tables.tag_recaptures to \"none\"")
                );
            }
            self.note_if_given(root, top::TAGS, "has no effect without tables.tag_releases");
            return Ok(None);
        };
        let keys = RowKeys::new(fleets, self.calendar);
        let releases = releases(table, &keys, self.dimensions)?;
        let recaptures = tables.tag_recaptures.as_ref().map(|table| recaptures(table, &keys, &releases)).transpose()?;
        let mut read = Tags::new(releases, recaptures.unwrap_or_default());
        self.tag_settings(&root.section(top::TAGS), &mut read)?;
        self.remark_on_recaptures(&read, table, fleets);
        Ok(Some(read))
    }

    fn tag_settings(&mut self, section: &Node, read: &mut Tags) -> Result<(), InputError> {
        section.keys(&[tags::names(), tag_group::names(), tag_fleet::names()].concat())?;
        tags::read_fields(section, read)?;
        self.compatibility.sex_change_loses_tags = section.read(tags::SEX_CHANGE_LOSES_TAGS)?;
        let groups = section.section(tags::GROUPS);
        groups.only("release group", &Vec::from_iter(read.releases.iter().map(|release| &release.name)))?;
        let fleets = section.section(tags::FLEETS);
        fleets.only("fleet", &self.fleets)?;

        // A mirror may name a parameter that comes after it, so those are read first.
        let mut known = BTreeMap::new();
        self.own_tag_parameters(section, &mut known)?;
        for (tables, allowed) in [(&groups, tag_group::names()), (&fleets, tag_fleet::names())] {
            for (name, _) in tables.entries() {
                self.own_tag_parameters(tables.section(name).keys(&allowed)?, &mut known)?;
            }
        }

        read.common = tag_parameters(section, &known)?;
        let common_weights = weights(section, &TagWeights::of(1.0))?;
        for release in &mut read.releases {
            let table = groups.section(&release.name);
            release.parameters = tag_parameters(&table, &known)?;
            release.weights = weights(&table, &common_weights)?;
        }
        for (place, name) in self.fleets.iter().enumerate() {
            let parameters = tag_parameters(&fleets.section(name), &known)?;
            if !parameters.is_empty() {
                read.by_fleet.insert(place, parameters);
            }
        }
        Ok(())
    }

    /// Adds a table's parameters, but not its mirrors, to those that are `known` by their keys.
    fn own_tag_parameters(
        &mut self,
        table: &Node,
        known: &mut BTreeMap<String, ParameterId>,
    ) -> Result<(), InputError> {
        for key in TagQuantity::keys(&TagQuantity::ALL) {
            if let Some(node) = table.optional(key).filter(|node| !is_mirror(node)) {
                known.insert(node.key.clone(), self.scalar(node)?);
            }
        }
        Ok(())
    }

    fn remark_on_recaptures(&mut self, read: &Tags, releases: &Table, fleets: &[Fleet]) {
        let last_year = read.last_fitted_year(self.calendar);
        if read.recaptures.is_empty() {
            let remark = "no tag has been recaptured; name the table of recaptures in tables.tag_recaptures";
            self.sources.warnings.push(format!("{remark} ({})", releases.origin()));
        }
        if let Some(row) = read.recaptures.iter().find(|row| row.year > last_year) {
            self.sources.notes.push(format!("the recaptures after {last_year} are not fitted ({})", row.origin));
        }
        for (place, fleet) in fleets.iter().enumerate() {
            let reports = fleet.catches.is_some() && read.of_fleet(place, TagQuantity::Reporting).is_some();
            if let Some(row) = read.recaptures.iter().find(|row| !reports && row.fleet == place && row.recaptured > 0.0)
            {
                let remark = "has recaptures, but none are expected, since it is not a fishery with a reporting rate";
                self.sources.warnings.push(format!("\"{}\" {remark} ({})", fleet.name, row.origin));
            }
        }
    }
}

/// In place of a parameter, a key may hold the name of another parameter of tags.
fn is_mirror(node: &Node) -> bool {
    matches!(node.value, Value::Text(_))
}

fn tag_parameters(table: &Node, known: &BTreeMap<String, ParameterId>) -> Result<TagParameters, InputError> {
    let mut parameters = TagParameters::new();
    for quantity in TagQuantity::ALL {
        let keys = TagQuantity::keys(&[quantity]);
        table.at_most_one_of(&table.key, &keys)?;
        for key in keys {
            let Some(node) = table.optional(key) else { continue };
            let name = if is_mirror(node) { node.text()? } else { &node.key };
            let &id = known.get(name).ok_or_else(|| {
                let problem = node.origin.error(format!("\"{name}\" is not a parameter of tags"));
                problem.help("give a parameter, or the whole key of one, such as \"tags.fleets.trawl.reporting\"")
            })?;
            parameters
                .insert(quantity, TagParameter { id, is_logit: key != quantity.key(), is_mirror: is_mirror(node) });
        }
    }
    Ok(parameters)
}

fn weights(table: &Node, usual: &TagWeights) -> Result<TagWeights, InputError> {
    Ok(TagWeights {
        recaptures: table.read_or(tag_group::WEIGHT, usual.recaptures.clone())?,
        composition: table.read_or(tag_group::COMPOSITION_WEIGHT, usual.composition.clone())?,
    })
}

fn releases(table: &Table, keys: &RowKeys, dimensions: &Dimensions) -> Result<Vec<TagRelease>, InputError> {
    table.expect(&["group", "year", "age", "released"], &["season", "area", "sex", "used"])?;
    let release = |row: Row| {
        Ok(TagRelease {
            name: row.text("group").to_owned(),
            year: year(&row)?,
            season: keys.season(&row)?,
            area: area(&row, dimensions)?,
            sex: sex(&row)?,
            age: row.whole("age", 0, MAX_AGE as i32)? as usize,
            released: row.number("released")?,
            used: row.flag("used", true)?,
            parameters: TagParameters::new(),
            weights: TagWeights::of(1.0),
            origin: row.origin.clone(),
        })
    };
    table.rows().map(release).collect()
}

/// Only a model with one area may leave it out.
fn area(row: &Row, dimensions: &Dimensions) -> Result<usize, InputError> {
    let names: Vec<String> = (0..dimensions.areas).map(|area| dimensions.area_name(area)).collect();
    if dimensions.areas == 1 && row.is_missing("area") { Ok(0) } else { row.choice("area", &names) }
}

fn sex(row: &Row) -> Result<Option<Sex>, InputError> {
    if row.is_missing("sex") {
        return Ok(None);
    }
    Ok(Sex::BOTH.get(row.choice("sex", &["female", "male", "combined"])?).copied())
}

fn recaptures(table: &Table, keys: &RowKeys, releases: &[TagRelease]) -> Result<Vec<TagRecapture>, InputError> {
    table.expect(&["group", "year", "fleet", "recaptured"], &["season"])?;
    let names: Vec<&String> = releases.iter().map(|release| &release.name).collect();
    let recapture = |row: Row| {
        Ok(TagRecapture {
            release: row.choice("group", &names)?,
            year: year(&row)?,
            season: keys.season(&row)?,
            fleet: keys.fleet(&row)?,
            recaptured: row.number("recaptured")?,
            origin: row.origin.clone(),
        })
    };
    table.rows().map(recapture).collect()
}
