//! The keys that change only because the model's years have.

use super::draft::Draft;
use super::groups::Pair;
use crate::stock::Year;

/// Beside those that end in `year` or `years`, keys under these hold years.
const HOLD_YEARS: [&str; 4] = ["ramp", "late_mean", "fill", "limits_from"];
/// Keys under these are years of the history.
const BY_YEAR: [&str; 6] = ["periods", "blocks", "changes", "by_year", "relative_sd", "f"];
/// Keys under these are years of the projection.
const BY_PROJECTED_YEAR: [&str; 2] = ["allocation", "buffers"];

impl Pair<'_> {
    pub(super) fn follows_calendar(&self, path: &[String]) -> bool {
        if self.has_same_years() {
            return false;
        }
        let Some((last, parent)) = path.split_last() else { return false };
        let span = [parent, &["years".into()]].concat();
        let keyed_year =
            if is_under(path, &BY_YEAR) { path.iter().rev().find_map(|name| name.parse().ok()) } else { None };
        match (path[0].as_str(), last.as_str()) {
            ("calendar", _) => last.ends_with("_year"),
            ("projection", "years") if parent.len() == 1 => self.needs_longer_projection(),
            _ if self.in_one_history(keyed_year) || is_under(path, &BY_PROJECTED_YEAR) => true,
            (_, "values") => {
                years(&self.old.draft, &span) != years(&self.new.draft, &span) && self.follows_calendar(&span)
            }
            // The series may not overlap, so they move together.
            ("recruitment_deviations", "years") => ["early", "main", "late"]
                .iter()
                .all(|series| self.has_moved(&[path[0].clone(), series.to_string(), last.clone()])),
            _ => holds_years(path, last) && self.has_moved(path),
        }
    }

    /// Whether a series of the new model runs past what the old length of projection would reach.
    fn needs_longer_projection(&self) -> bool {
        let end = self.new.stock.calendar.last_year + self.old.stock.projection.years as Year;
        self.new.stock.ordered().filter_map(|(_, parameter)| parameter.shape.years()).any(|years| *years.end() > end)
    }

    /// Whether a key's years have moved no further than the calendar's, give or take one, or had to move.
    fn has_moved(&self, path: &[String]) -> bool {
        let old_first = f64::from(self.old.stock.calendar.first_year);
        let old_last = f64::from(self.old.stock.calendar.last_year);
        let new_first = f64::from(self.new.stock.calendar.first_year);
        let new_last = f64::from(self.new.stock.calendar.last_year);
        let before = years(&self.old.draft, path);
        let after = years(&self.new.draft, path);

        let is_cut = |year: &f64| (new_last < old_last && *year > new_last) || (old_first..new_first).contains(year);
        if before.iter().any(is_cut) {
            return true;
        }
        // A period that ended with the history.
        if before.len() == 1 && after.is_empty() {
            return before[0] == old_last && path[path.len() - 1] == "last_year";
        }
        let first_shift = new_first - old_first;
        let last_shift = new_last - old_last;
        let reach = first_shift.min(last_shift).min(0.0) - 1.0..=first_shift.max(last_shift).max(0.0) + 1.0;
        before.len() == after.len() && before.iter().zip(&after).all(|(old, new)| reach.contains(&(new - old)))
    }
}

fn is_under(path: &[String], names: &[&str]) -> bool {
    path.iter().any(|name| names.contains(&name.as_str()))
}

/// Whether the key with this path and last name holds a year, or a range or list of years.
fn holds_years(path: &[String], last: &str) -> bool {
    last.ends_with("year")
        || last.ends_with("years")
        || (is_under(path, &HOLD_YEARS) && !matches!(last, "maximum" | "multiplier" | "ramp"))
}

/// The years that a key holds. A bias ramp's need not be whole.
fn years(draft: &Draft, path: &[String]) -> Vec<f64> {
    let parts = draft.value(path).into_iter().flat_map(|text| text.split(['[', ',', ']']));
    parts.filter_map(|part| part.trim().parse().ok()).collect()
}
