//! The end of a `.dat` file: the settings of the projection and of MCMC, and the test value.
//!
//! None of it is in the objective, and ASAP prints the test value without checking it. It serves here to show that no
//! value above is missing or extra.

use super::fields::truncates_to_one;
use super::file::File;
use crate::formats::admb::{Cell, Read, Reader};
use crate::stock::MAX_PROJECTED_YEARS;

/// Closes the numbers of the file. Only names follow.
pub(super) const TEST_VALUE: f64 = -23456.0;
const PROJECTION_COLUMNS: usize = 5;
/// The settings of MCMC, AgePro and the export to R, which stand between the projection and the test value.
const CLOSING_SETTINGS: usize = 9;
const OUT_OF_STEP: &str = "-23456 here, the test value that ends the file";

impl File {
    pub(super) fn ending(&self, reader: &mut Reader) -> Read<()> {
        let projects = reader.cell("do projections")?;
        let directed = reader.cells(self.fleets.len(), "fleet directed flag")?;
        let horizon = reader.cell("final year of the projection")?;
        let rest = up_to_test_value(reader)?;
        let test_place = self.place_of_test_value(reader, &projects, &directed, &horizon, &rest)?;
        if truncates_to_one(projects.value) {
            let message = "the file's projections are not run: the stock is projected one year at SPR 40%, unless a \
                           model file sets [projection]";
            reader.warn(&projects.origin, message);
        }
        for flag in directed.iter().filter(|flag| !truncates_to_one(flag.value)) {
            let message = "a fleet is not directed, but reference points and the projection scale its F with the rest";
            reader.warn(&flag.origin, message);
        }
        let runs_mcmc = &rest[test_place - CLOSING_SETTINGS];
        if truncates_to_one(runs_mcmc.value) {
            reader.note(&runs_mcmc.origin, "the MCMC and AgePro settings have no effect: `sample` has its own");
        }
        if reader.has_more() {
            reader.note(&rest[test_place].origin, "what follows the test value is not read");
        }
        Ok(())
    }

    /// The place of the test value among the `rest`. The switches and the final year of the projection vouch for all
    /// that lies above them, so a file in which they are sound may have the wrong number of projection rows, or the
    /// wrong test value.
    fn place_of_test_value(
        &self,
        reader: &mut Reader,
        projects: &Cell,
        directed: &[Cell],
        horizon: &Cell,
        rest: &[Cell],
    ) -> Read<usize> {
        let years_ahead = (horizon.value - f64::from(self.last_year())).trunc();
        let is_near = horizon.value > f64::from(self.first_year) && years_ahead <= MAX_PROJECTED_YEARS as f64;
        let odd_switch = [projects].into_iter().chain(directed).find(|flag| flag.value != 0.0 && flag.value != 1.0);
        if !is_near && let Some(flag) = odd_switch {
            return Err(flag.invalid("0 or 1"));
        }
        let rows = years_ahead.clamp(0.0, MAX_PROJECTED_YEARS as f64) as usize;
        let expected = PROJECTION_COLUMNS * rows + CLOSING_SETTINGS;
        let place = rest.len() - 1;
        let last = &rest[place];
        let is_closed = last.value == TEST_VALUE;
        if is_closed && place == expected {
            return Ok(place);
        }
        if let Some(flag) = odd_switch {
            return Err(flag.invalid("0 or 1"));
        }
        horizon.require(is_near, format_args!("a year near the last one, {}", self.last_year()))?;
        let projection_values = place.checked_sub(CLOSING_SETTINGS);
        if let Some(count) = projection_values.filter(|count| is_closed && count % PROJECTION_COLUMNS == 0) {
            let given = count / PROJECTION_COLUMNS;
            let message = format!("the projection has {given} rows, where its final year calls for {rows}");
            reader.warn(&horizon.origin, format_args!("{message}; the fit does not depend on them"));
        } else if place == expected && !reader.has_more() {
            let message = "where -23456 is usual; the file has the right number of values, and ASAP does not check it";
            reader.warn(&last.origin, format_args!("the test value is {}, {message}", last.shown()));
        } else if let Some(misplaced) = rest.get(expected) {
            return Err(misplaced.invalid(OUT_OF_STEP));
        } else {
            let message = if is_closed { "the test value, -23456, comes too soon" } else { "the file ends too soon" };
            return Err(last.origin.error(message).help("it may have been cut off, or lack a value above"));
        }
        Ok(place)
    }
}

/// At least one value. Without the test value, they run to the end of the file or of the longest projection.
fn up_to_test_value(reader: &mut Reader) -> Read<Vec<Cell>> {
    const MOST: usize = PROJECTION_COLUMNS * MAX_PROJECTED_YEARS + CLOSING_SETTINGS + 1;
    let mut cells = Vec::new();
    loop {
        let cell = reader.cell("projection, MCMC settings and test value")?;
        let is_closed = cell.value == TEST_VALUE;
        cells.push(cell);
        if is_closed || cells.len() == MOST || !reader.has_more() {
            return Ok(cells);
        }
    }
}
