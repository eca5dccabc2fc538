//! Replicates that another program simulated, as tables with a column `replicate`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::Sources;
use super::table::{Row, Table};
use crate::stock::{InputError, Origin, Stock, YEAR_LIMIT, Year};

pub(super) const TRUE_SERIES: [&str; 4] = ["spawning_biomass", "recruitment", "fishing_mortality", "ofl"];

/// Where the tables are, and what their columns hold.
#[derive(Debug)]
pub struct Layout {
    /// It holds a folder for each case.
    pub folder: PathBuf,
    /// Tables with a row for each replicate and year.
    pub by_year: Vec<String>,
    /// One with a row for each replicate, fleet and year.
    pub ages: Option<String>,
    /// The column of each fleet, or of each true series.
    pub catches: BTreeMap<String, String>,
    pub indices: BTreeMap<String, String>,
    pub truth: BTreeMap<String, String>,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Catch,
    Index,
    Ages,
    Truth,
}

/// With the name of a fleet or a series.
type Key = (Kind, String, Year);

/// By replicate.
pub struct Replicates {
    values: BTreeMap<usize, BTreeMap<Key, Vec<f64>>>,
    folder: Origin,
}

impl Replicates {
    /// Checks that the first `count` replicates have a value for every row of `stock`.
    pub fn read(
        layout: &Layout,
        case: &str,
        stock: &Stock,
        count: usize,
        sources: &mut Sources,
    ) -> Result<Self, InputError> {
        let folder = layout.folder.join(case);
        let mut own = Self { values: BTreeMap::new(), folder: Origin::file(&folder) };
        let named = [(Kind::Catch, &layout.catches), (Kind::Index, &layout.indices), (Kind::Truth, &layout.truth)];
        let mut unread: Vec<_> = named
            .into_iter()
            .flat_map(|(kind, all)| all.iter().map(move |(name, column)| (kind, name, column)))
            .collect();
        for file in &layout.by_year {
            let table = Table::read(&folder.join(file), &layout.origin, sources)?;
            for (kind, name, column) in unread.extract_if(.., |own| table.has(&own.2.to_lowercase())) {
                for row in table.rows() {
                    if let Some(value) = row.optional_number(&column.to_lowercase())? {
                        own.insert(&row, kind, name, vec![value])?;
                    }
                }
            }
        }
        let is_needed = |kind: Kind, name: &str| kind == Kind::Truth || stock.fleets.iter().any(|own| own.name == name);
        if let Some((_, _, column)) = unread.iter().find(|own| is_needed(own.0, own.1)) {
            return Err(layout.origin.error(format!("no table of {} has the column \"{column}\"", folder.display())));
        }
        if let Some(file) = &layout.ages {
            let table = Table::read(&folder.join(file), &layout.origin, sources)?;
            if table.expect_ages(&["replicate", "fleet", "year"], &[])? != stock.ageing.bins {
                return Err(table.origin().error("the age bins are not those of the true model"));
            }
            table
                .rows()
                .try_for_each(|row| own.insert(&row, Kind::Ages, row.text("fleet"), row.by_age(&stock.ageing.bins)?))?;
        }
        for number in 1..=count {
            let unspent = own.spend(number, stock.clone())?.1;
            if let Some((_, fleet, year)) = unspent.keys().find(|own| own.0 != Kind::Truth).filter(|_| number == 1) {
                let words = "has data that the true model has no row for, such as those of";
                sources.warnings.push(format!("{} {words} \"{fleet}\" in {year}", folder.display()));
            }
        }
        Ok(own)
    }

    fn insert(&mut self, row: &Row, kind: Kind, name: &str, values: Vec<f64>) -> Result<(), InputError> {
        let (number, year) =
            (row.whole("replicate", 1, i32::MAX)? as usize, row.whole("year", -YEAR_LIMIT, YEAR_LIMIT)?);
        let earlier = self.values.entry(number).or_default().insert((kind, name.to_owned(), year), values);
        earlier
            .map_or(Ok(()), |_| Err(row.locate("year").error(format!("replicate {number} has {name} twice in {year}"))))
    }

    /// The stock with the data of one replicate.
    pub fn apply(&self, number: usize, stock: Stock) -> Result<Stock, InputError> {
        Ok(self.spend(number, stock)?.0)
    }

    /// The same, and the values that it did not take.
    fn spend(&self, number: usize, stock: Stock) -> Result<(Stock, BTreeMap<Key, Vec<f64>>), InputError> {
        let (mut definition, mut unspent) =
            (stock.into_definition(), self.values.get(&number).cloned().unwrap_or_default());
        for fleet in &mut definition.fleets {
            let name = fleet.name.clone();
            let mut take = |kind: Kind, year: Year| {
                let what = ["catch", "index", "ages", ""][kind as usize];
                let problem = || self.folder.error(format!("replicate {number} has no {what} of \"{name}\" in {year}"));
                unspent.remove(&(kind, name.clone(), year)).ok_or_else(|| {
                    problem().help("each row of the true model needs a stored one, and a fleet may have one a year")
                })
            };
            for row in fleet.catches.iter_mut().flat_map(|own| &mut own.records) {
                row.amount = take(Kind::Catch, row.year)?[0];
            }
            for row in fleet.index_rows_mut() {
                row.value = take(Kind::Index, row.year)?[0];
            }
            for row in fleet.composition_rows_mut() {
                row.amounts = take(Kind::Ages, row.year)?;
            }
        }
        let of_replicate =
            |problem: InputError| self.folder.error(format!("in replicate {number}, {}", problem.message));
        Ok((Stock::new(definition).map_err(of_replicate)?, unspent))
    }

    pub fn truth(&self, number: usize) -> impl Iterator<Item = (&str, Year, f64)> {
        let all = self.values.get(&number).into_iter().flatten();
        all.filter(|(key, _)| key.0 == Kind::Truth).map(|((_, name, year), values)| (&**name, *year, values[0]))
    }
}
