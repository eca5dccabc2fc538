//! Replicates that another program simulated, as tables with a column `replicate`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::Sources;
use super::table::{Row, Table};
use crate::stock::{InputError, ObservationKind, Origin, Stock, YEAR_LIMIT, Year};

pub(super) const TRUE_SERIES: [&str; 4] = ["spawning_biomass", "recruitment", "fishing_mortality", "ofl"];

/// Where the tables are, and what their columns hold.
#[derive(Debug)]
pub struct Layout {
    /// The folder that holds a folder for each case.
    pub folder: PathBuf,
    /// Tables with a row for each replicate and year.
    pub by_year: Vec<String>,
    /// A table with a row for each replicate, fleet and year.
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

/// What a stored value is of.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    kind: Kind,
    /// The fleet, or the true series.
    name: String,
    year: Year,
}

/// The values of one replicate. Only a composition has more than one number.
type Values = BTreeMap<Key, Vec<f64>>;

/// A column of the tables by year, and what it holds.
struct Column<'a> {
    kind: Kind,
    name: &'a str,
    heading: &'a str,
}

impl Layout {
    fn columns(&self) -> Vec<Column<'_>> {
        let mut columns = Vec::new();
        for (kind, headings) in [(Kind::Catch, &self.catches), (Kind::Index, &self.indices), (Kind::Truth, &self.truth)]
        {
            columns.extend(headings.iter().map(|(name, heading)| Column { kind, name, heading }));
        }
        columns
    }
}

pub struct Replicates {
    /// By the number of the replicate.
    values: BTreeMap<usize, Values>,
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
        let mut replicates = Self { values: BTreeMap::new(), folder: Origin::file(&folder) };
        replicates.read_by_year(layout, &folder, stock, sources)?;
        if let Some(file) = &layout.ages {
            replicates.read_ages(&Table::read(&folder.join(file), &layout.origin, sources)?, &stock.ageing.bins)?;
        }
        for number in 1..=count {
            let (_, unused) = replicates.substitute(number, stock.clone())?;
            if number == 1
                && let Some(Key { name, year, .. }) = unused.keys().find(|key| key.kind != Kind::Truth)
            {
                let words = "has data that the true model has no row for, such as those of";
                sources.warnings.push(format!("{} {words} \"{name}\" in {year}", folder.display()));
            }
        }
        Ok(replicates)
    }

    /// Takes each column from the first table that has it.
    fn read_by_year(
        &mut self,
        layout: &Layout,
        folder: &Path,
        stock: &Stock,
        sources: &mut Sources,
    ) -> Result<(), InputError> {
        let mut unread = layout.columns();
        for file in &layout.by_year {
            let table = Table::read(&folder.join(file), &layout.origin, sources)?;
            for column in unread.extract_if(.., |column| table.has(&column.heading.to_lowercase())) {
                for row in table.rows() {
                    if let Some(value) = row.optional_number(&column.heading.to_lowercase())? {
                        self.insert(&row, column.kind, column.name, vec![value])?;
                    }
                }
            }
        }
        for Column { kind, name, heading } in unread {
            if kind == Kind::Truth || stock.fleets.iter().any(|fleet| fleet.name == name) {
                return Err(layout
                    .origin
                    .error(format!("no table of {} has the column \"{heading}\"", folder.display())));
            }
        }
        Ok(())
    }

    fn read_ages(&mut self, table: &Table, bins: &[f64]) -> Result<(), InputError> {
        let ages = table.expect_ages(&["replicate", "fleet", "year"], &[])?;
        if !ages.iter().map(|&age| age as f64).eq(bins.iter().copied()) {
            return Err(table.origin().error("the age bins are not those of the true model"));
        }
        for row in table.rows() {
            self.insert(&row, Kind::Ages, row.text("fleet"), row.by_age(&ages)?)?;
        }
        Ok(())
    }

    fn insert(&mut self, row: &Row, kind: Kind, name: &str, values: Vec<f64>) -> Result<(), InputError> {
        let number = row.whole("replicate", 1, i32::MAX)? as usize;
        let year = row.whole("year", -YEAR_LIMIT, YEAR_LIMIT)?;
        if self.values.entry(number).or_default().insert(Key { kind, name: name.to_owned(), year }, values).is_some() {
            return Err(row.locate("year").error(format!("replicate {number} has {name} twice in {year}")));
        }
        Ok(())
    }

    /// The stock with the data of one replicate.
    pub fn apply(&self, number: usize, stock: Stock) -> Result<Stock, InputError> {
        let (stock, _) = self.substitute(number, stock)?;
        Ok(stock)
    }

    /// The stock with the data of one replicate, and the replicate's values that it has no row for.
    fn substitute(&self, number: usize, stock: Stock) -> Result<(Stock, Values), InputError> {
        let mut definition = stock.into_definition();
        let mut unused = self.values.get(&number).cloned().unwrap_or_default();
        if definition.tags.is_some() || definition.morph_compositions.is_some() {
            let problem = self.folder.error("the true model has tags or morph compositions");
            return Err(problem.help("stored replicates hold none; simulate them instead"));
        }
        for fleet in &mut definition.fleets {
            let name = fleet.name.clone();
            let is_stored = |kind| matches!(kind, ObservationKind::Index | ObservationKind::Ages);
            if fleet.observed.iter().any(|observed| !observed.is_empty() && !is_stored(observed.kind())) {
                let problem = format!("the true model's \"{name}\" has other data than catches, an index and ages");
                return Err(self.folder.error(problem).help("stored replicates hold no others; simulate them instead"));
            }
            let mut take = |kind: Kind, what: &str, year: Year| {
                unused.remove(&Key { kind, name: name.clone(), year }).ok_or_else(|| {
                    let problem =
                        self.folder.error(format!("replicate {number} has no {what} of \"{name}\" in {year}"));
                    problem.help("each row of the true model needs a stored one, and a fleet may have one a year")
                })
            };
            for row in fleet.catches.iter_mut().flat_map(|catches| &mut catches.records) {
                row.amount = take(Kind::Catch, "catch", row.year)?[0];
            }
            for row in fleet.index_rows_mut() {
                row.value = take(Kind::Index, "index", row.year)?[0];
            }
            for row in fleet.composition_rows_mut() {
                row.amounts = take(Kind::Ages, "ages", row.year)?;
            }
        }
        let of_replicate =
            |problem: InputError| self.folder.error(format!("in replicate {number}, {}", problem.message));
        Ok((Stock::new(definition).map_err(of_replicate)?, unused))
    }

    /// The name, year and value of each true figure of one replicate.
    pub fn truth(&self, number: usize) -> impl Iterator<Item = (&str, Year, f64)> {
        let all = self.values.get(&number).into_iter().flatten();
        all.filter(|(key, _)| key.kind == Kind::Truth).map(|(key, values)| (key.name.as_str(), key.year, values[0]))
    }
}
