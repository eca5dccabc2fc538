//! The table of age compositions.

use super::cells::{RowKeys, timing, year};
use crate::formats::native::vocabulary::ROW_SEXES;
use crate::formats::table::{Row, Table};
use crate::stock::{AgeingError, CatchPart, Composition, Compositions, Fleet, InputError, Sexes};

/// The row of one sex in a joint composition.
struct Half {
    fleet: usize,
    is_male: bool,
    composition: Composition,
}

impl Half {
    /// Whether the rows are of different sexes, and otherwise agree in all but their amounts.
    fn completes(&self, other: &Self) -> bool {
        let amounts = other.composition.amounts.clone();
        let origin = other.composition.origin.clone();
        self.fleet == other.fleet
            && self.is_male != other.is_male
            && Composition { amounts, origin, ..self.composition.clone() } == other.composition
    }

    /// The whole composition, with the females first and this row's origin.
    fn joined(self, other: Self) -> Composition {
        let amounts = if self.is_male {
            [other.composition.amounts, self.composition.amounts]
        } else {
            [self.composition.amounts, other.composition.amounts]
        };
        Composition { amounts: amounts.concat(), ..self.composition }
    }
}

/// Gives the fleets their compositions, and returns the age bins.
pub(super) fn fill(
    table: &Table,
    keys: &RowKeys,
    fleets: &mut [Fleet],
    errors: &[AgeingError],
) -> Result<Vec<usize>, InputError> {
    let bins =
        table.expect_ages(&["year", "month", "fleet", "sample_size"], &["ageing_error", "used", "sex", "timing"])?;
    let names: Vec<&String> = errors.iter().map(|error| &error.name).collect();
    let mut unmatched: Vec<Half> = Vec::new();
    for row in table.rows() {
        let sex = if row.is_missing("sex") { 0 } else { row.choice("sex", &ROW_SEXES)? };
        let sexes = [Sexes::Combined, Sexes::Female, Sexes::Male, Sexes::Joint, Sexes::Joint][sex];
        let fleet = keys.fleet(&row)?;
        let mut composition = composition(&row, sexes, &bins, &names)?;
        if sexes == Sexes::Joint {
            let half = Half { fleet, is_male: ROW_SEXES[sex] == "joint_male", composition };
            let Some(place) = unmatched.iter().position(|other| half.completes(other)) else {
                unmatched.push(half);
                continue;
            };
            composition = half.joined(unmatched.remove(place));
        }
        fleets[fleet].add_composition(composition, Compositions::PLAIN);
    }
    let Some(half) = unmatched.first() else { return Ok(bins) };
    let problem = half.composition.origin.column("sex").error("this half of a joint composition has no other half");
    Err(problem.help(
        "give a joint_female and a joint_male row that agree in all but their ages, with the whole sample's size in \
         both",
    ))
}

fn composition(row: &Row, sexes: Sexes, bins: &[usize], errors: &[&String]) -> Result<Composition, InputError> {
    let ageing_error = match row.choice("ageing_error", errors) {
        Err(_) if row.is_missing("ageing_error") => None,
        named => Some(named?),
    };
    Ok(Composition {
        year: year(row)?,
        month: row.number("month")?,
        timing: timing(row)?,
        sexes,
        part: CatchPart::All,
        lengths: None,
        super_period: None,
        sample_size: row.number("sample_size")?,
        ageing_error,
        amounts: row.by_age(bins)?,
        used: row.flag("used", true)?,
        origin: row.origin.clone(),
    })
}
