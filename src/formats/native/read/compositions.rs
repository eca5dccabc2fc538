//! The tables of compositions by age, by length and by size.

use super::cells::{RowKeys, ageing_error, part, super_period, timing, year};
use crate::formats::native::observations::{SAMPLE, check_distinct};
use crate::formats::native::vocabulary::{ROW_SEXES, SUPER_PERIOD, SUPER_PERIOD_WEIGHT};
use crate::formats::table::{Axis, Row, Table};
use crate::stock::{
    AgeingError, Composition, Compositions, Fleet, InputError, LengthRange, Sexes, SizeFrequencies, SizeMethod,
};

const REQUIRED: [&str; 4] = ["year", "month", "fleet", "sample_size"];
const OPTIONAL: [&str; 7] = ["used", "sex", "timing", "part", SAMPLE, SUPER_PERIOD, SUPER_PERIOD_WEIGHT];

/// One row of a table, or the two rows of a joint composition.
struct Sample {
    fleet: usize,
    /// The place of its method, in the table of sizes.
    method: usize,
    /// Whether it is the males' row of a joint composition.
    is_male: bool,
    composition: Composition,
}

impl Sample {
    fn new(row: &Row, keys: &RowKeys, bins: &[f64]) -> Result<Self, InputError> {
        let sex = if row.is_missing("sex") { 0 } else { row.choice("sex", &ROW_SEXES)? };
        let fleet = keys.fleet(row)?;
        let composition = Composition {
            year: year(row)?,
            month: row.number("month")?,
            timing: timing(row)?,
            sexes: [Sexes::Combined, Sexes::Female, Sexes::Male, Sexes::Joint, Sexes::Joint][sex],
            part: part(row)?,
            lengths: None,
            super_period: super_period(row)?,
            sample_size: row.number("sample_size")?,
            ageing_error: None,
            amounts: row.by_bin(bins)?,
            used: row.flag("used", true)?,
            origin: row.origin.clone(),
        };
        Ok(Self { fleet, method: 0, is_male: ROW_SEXES[sex] == "joint_male", composition })
    }

    /// Whether the rows are of different sexes, and otherwise agree in all but their amounts.
    fn completes(&self, other: &Self) -> bool {
        let whose = |half: &Self| (half.fleet, half.method, half.composition.year, half.composition.lengths);
        if self.is_male == other.is_male || whose(self) != whose(other) {
            return false;
        }
        let amounts = other.composition.amounts.clone();
        let origin = other.composition.origin.clone();
        Composition { amounts, origin, ..self.composition.clone() } == other.composition
    }

    /// The whole composition, with the females first and this row's origin.
    fn joined(self, other: Self) -> Self {
        let amounts = if self.is_male {
            [other.composition.amounts, self.composition.amounts]
        } else {
            [self.composition.amounts, other.composition.amounts]
        };
        Self { composition: Composition { amounts: amounts.concat(), ..self.composition }, ..self }
    }
}

/// Reads each row, and joins the halves of joint compositions.
fn samples(table: &Table, read: impl Fn(&Row) -> Result<Sample, InputError>) -> Result<Vec<Sample>, InputError> {
    check_distinct(table, "composition")?;
    let mut whole = Vec::new();
    let mut unmatched: Vec<Sample> = Vec::new();
    for row in table.rows() {
        let sample = read(&row)?;
        if sample.composition.sexes != Sexes::Joint {
            whole.push(sample);
        } else if let Some(place) = unmatched.iter().position(|other| sample.completes(other)) {
            whole.push(sample.joined(unmatched.remove(place)));
        } else {
            unmatched.push(sample);
        }
    }
    let Some(half) = unmatched.first() else { return Ok(whole) };
    let problem = half.composition.origin.column("sex").error("this half of a joint composition has no other half");
    Err(problem.help(
        "give a joint_female and a joint_male row that agree in all but their bins, with the whole sample's size in \
         both",
    ))
}

/// Gives the fleets their age compositions, and returns the age bins.
pub(super) fn fill_ages(
    table: &Table,
    keys: &RowKeys,
    fleets: &mut [Fleet],
    errors: &[AgeingError],
) -> Result<Vec<f64>, InputError> {
    let bins =
        table.expect_bins(&REQUIRED, &[&["ageing_error"], &OPTIONAL[..], &["min_length", "max_length"]].concat())?;
    let read = |row: &Row| {
        let mut sample = Sample::new(row, keys, &bins)?;
        sample.composition.ageing_error = ageing_error(row, errors)?;
        sample.composition.lengths = length_range(row)?;
        Ok(sample)
    };
    for sample in samples(table, read)? {
        fleets[sample.fleet].add_composition(sample.composition, Compositions::PLAIN);
    }
    Ok(bins)
}

/// Absent if the aged fish are of any length.
fn length_range(row: &Row) -> Result<Option<LengthRange>, InputError> {
    if row.is_missing("min_length") && row.is_missing("max_length") {
        return Ok(None);
    }
    let min_length = row.number("min_length")?;
    Ok(Some(LengthRange { min_length, max_length: row.optional_number("max_length")?.unwrap_or(min_length) }))
}

/// Gives the fleets their length compositions, and returns the length bins.
pub(super) fn fill_lengths(table: &Table, keys: &RowKeys, fleets: &mut [Fleet]) -> Result<Vec<f64>, InputError> {
    let bins = table.expect_bins(&REQUIRED, &OPTIONAL)?;
    if bins.is_empty() {
        let problem = table.origin().column("length").error("the table has no length bins");
        return Err(problem.help("head a column with each bin's lower edge, or give the columns length and count"));
    }
    for sample in samples(table, |row| Sample::new(row, keys, &bins))? {
        fleets[sample.fleet].add_length_composition(sample.composition, Compositions::PLAIN);
    }
    Ok(bins)
}

/// Gives the fleets their size compositions. A row has values in its own method's bins only.
pub(super) fn fill_sizes(
    table: &Table,
    keys: &RowKeys,
    fleets: &mut [Fleet],
    methods: &[SizeMethod],
) -> Result<(), InputError> {
    let all_bins = table.expect_bins(&[&REQUIRED[..], &["method"]].concat(), &OPTIONAL)?;
    let names: Vec<&String> = methods.iter().map(|method| &method.name).collect();
    let read = |row: &Row| {
        let method = row.choice("method", &names)?;
        let SizeMethod { name, bins, .. } = &methods[method];
        for heading in all_bins.iter().filter(|bin| !bins.contains(bin)).copied().map(Axis::heading) {
            if !row.is_missing(&heading) {
                let problem = row.locate(&heading).error(format!("the method \"{name}\" has no bin at {heading}"));
                return Err(problem.help(format!("leave the cell empty, or add the bin to size_methods.{name}.bins")));
            }
        }
        Ok(Sample { method, ..Sample::new(row, keys, bins)? })
    };
    for sample in samples(table, read)? {
        let fleet = &mut fleets[sample.fleet];
        let method = &methods[sample.method];
        if fleet.size_frequencies().all(|sizes| sizes.method.name != method.name) {
            fleet.observed.set(SizeFrequencies { method: method.clone(), compositions: Compositions::PLAIN });
        }
        if let Some(sizes) = fleet.size_frequencies_mut().find(|sizes| sizes.method.name == method.name) {
            sizes.compositions.observations.push(sample.composition);
        }
    }
    Ok(())
}
