//! The settings and the data of the indices in a `.dat` file.

use std::ops::RangeInclusive;

use super::fields::{Fields, Form, truncates_to_one};
use super::file::{AgeSpan, File, Index};
use crate::formats::admb::{ANY, Cell, Read, Reader};

/// In place of a month, it asks for the mean over the year.
const MEAN_OVER_YEAR: f64 = -1.0;
/// ASAP takes any month, and applies the year's mortality for so long. More than a year outside has no meaning.
const MONTHS: RangeInclusive<f64> = -11.0..=24.0;
/// The codes of an index's units.
const BIOMASS: f64 = 1.0;
const NUMBERS: f64 = 2.0;

/// The lists that come before the switches of use, with a value for each index. ASAP never looks at the values of an
/// index that is switched off, so they are judged only afterwards.
struct Settings {
    units: Vec<Cell>,
    age_units: Vec<Cell>,
    months: Vec<Cell>,
    links: Vec<Cell>,
    selectivity_options: Vec<Cell>,
    start_ages: Vec<Cell>,
    end_ages: Vec<Cell>,
    has_ages: Vec<Cell>,
}

impl File {
    pub(super) fn surveys(&mut self, reader: &mut Reader) -> Read<()> {
        let count = self.indices.len();
        let units = reader.cells(count, "index units")?;
        let age_units = reader.cells(count, "index age units")?;
        for index in &mut self.indices {
            index.weights = reader.place("weight matrix of an index", self.weights.len())?;
        }
        let settings = Settings {
            units,
            age_units,
            months: reader.cells(count, "index month")?,
            links: reader.cells(count, "index link to a fleet")?,
            selectivity_options: reader.cells(count, "index selectivity option")?,
            start_ages: reader.cells(count, "index start age")?,
            end_ages: reader.cells(count, "index end age")?,
            has_ages: reader.cells(count, "estimate proportions")?,
        };
        let mut forms = vec![None; count];
        for (place, index) in self.indices.iter_mut().enumerate() {
            // ASAP counts its indices by the sum of these, so no other value works.
            index.used = reader.within("use index", 0..=1)? == 1;
            index.origin = reader.here();
            if index.used {
                forms[place] = settings.apply(reader, index, place, self.ages, self.fleets.len())?;
            }
        }
        for (index, form) in self.indices.iter_mut().zip(forms) {
            index.shape = reader.shape(form, self.ages)?;
        }
        for index in &mut self.indices {
            index.rows = reader.rows(self.year_count, self.ages + 4, "index data", ANY)?;
        }
        Ok(())
    }
}

impl Settings {
    /// Gives an index in use the settings at its `place`, and returns the form of its selectivity.
    fn apply(
        &self,
        reader: &mut Reader,
        index: &mut Index,
        place: usize,
        ages: usize,
        fleets: usize,
    ) -> Read<Option<Form>> {
        index.has_ages = reader.switch_of(&self.has_ages[place], truncates_to_one);
        index.in_weight = is_biomass(reader, &self.units[place]);
        index.ages_in_weight = index.has_ages && is_biomass(reader, &self.age_units[place]);
        let month = &self.months[place];
        month.require(MONTHS.contains(&month.value), "a month, or -1 for the year's mean")?;
        index.month = (month.value != MEAN_OVER_YEAR).then_some(month.value);
        index.month_origin = month.origin.clone();
        index.fleet = linked_fleet(reader, &self.links[place], fleets)?;
        let first = reader.whole_count(&self.start_ages[place], 1..=ages)?;
        let last = reader.whole_count(&self.end_ages[place], first..=ages)?;
        index.ages = AgeSpan { first, last };
        reader.form(&self.selectivity_options[place], index.fleet.is_none())
    }
}

fn is_biomass(reader: &mut Reader, units: &Cell) -> bool {
    if units.value != BIOMASS && units.value != NUMBERS {
        let message = "should be 1 for biomass or 2 for numbers, and is read as numbers, as in ASAP";
        reader.warn(&units.origin, format_args!("{} {message}", units.shown()));
    }
    units.value == BIOMASS
}

/// ASAP links an index to a fleet only by a value above 0. Its editor writes -1 for no link.
fn linked_fleet(reader: &mut Reader, link: &Cell, fleets: usize) -> Read<Option<usize>> {
    if link.value >= 1.0 {
        return Ok(Some(reader.whole_count(link, 1..=fleets)? - 1));
    }
    if link.value != -1.0 && link.value != 0.0 {
        let message = "names no fleet, so the index has its own selectivity, as in ASAP";
        reader.warn(&link.origin, format_args!("the link {} {message}", link.shown()));
    }
    Ok(None)
}
