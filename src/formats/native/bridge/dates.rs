//! The keys that change only because the model's years have.

use super::groups::Pair;
use crate::stock::Year;

/// Beside those that end in `year` or `years`, keys under these hold years.
const HOLD_YEARS: [&str; 4] = ["ramp", "late_mean", "fill", "limits_from"];
/// Keys under these are years of the history, or of the projection.
const BY_YEAR: [&str; 6] = ["periods", "blocks", "changes", "by_year", "relative_sd", "f"];
const BY_PROJECTED_YEAR: [&str; 2] = ["allocation", "buffers"];

impl Pair<'_> {
    pub(super) fn follows_calendar(&self, path: &[String]) -> bool {
        let is_under = |names: &[&str]| path.iter().any(|name| names.contains(&&**name));
        let (last, parent) = (path[path.len() - 1].as_str(), &path[..path.len() - 1]);
        let span = [parent, &["years".into()]].concat();
        let keyed = path.iter().rev().find_map(|name| name.parse().ok()).filter(|_| is_under(&BY_YEAR));
        match (path[0].as_str(), last) {
            _ if self.stocks[0].calendar.years() == self.stocks[1].calendar.years() => false,
            ("calendar", _) => last.ends_with("_year"),
            ("projection", "years") if parent.len() == 1 => self.needs_own_projection(),
            _ if self.in_one_history(keyed) || is_under(&BY_PROJECTED_YEAR) => true,
            (_, "values") => self.years(0, &span) != self.years(1, &span) && self.follows_calendar(&span),
            // The series may not overlap, so they move together.
            ("recruitment_deviations", "years") => ["early", "main", "late"]
                .iter()
                .all(|series| self.has_moved(&[path[0].clone(), series.to_string(), last.into()])),
            _ => {
                (last.ends_with("year")
                    || last.ends_with("years")
                    || (is_under(&HOLD_YEARS) && !matches!(last, "maximum" | "multiplier" | "ramp")))
                    && self.has_moved(path)
            }
        }
    }

    /// Whether a series of the new model runs past what the old length of projection would reach.
    fn needs_own_projection(&self) -> bool {
        let [old, new] = self.stocks;
        let end = new.calendar.last_year + old.projection.years as Year;
        new.ordered().filter_map(|(_, own)| own.shape.years()).any(|years| *years.end() > end)
    }

    /// Those of a key in the old model, or the new.
    fn years(&self, side: usize, path: &[String]) -> Vec<f64> {
        let parts = self.drafts[side].value(path).into_iter().flat_map(|text| text.split(['[', ',', ']']));
        parts.filter_map(|part| part.trim().parse().ok()).collect()
    }

    /// Whether a key's years have moved no further than the calendar's, give or take one, or had to move.
    fn has_moved(&self, path: &[String]) -> bool {
        let [old, new] =
            self.stocks.map(|own| [own.calendar.first_year, own.calendar.last_year].map(|year: Year| f64::from(year)));
        let (before, after, shifts) = (self.years(0, path), self.years(1, path), [new[0] - old[0], new[1] - old[1]]);
        let reach = shifts.into_iter().fold(0.0, f64::min) - 1.0..=shifts.into_iter().fold(0.0, f64::max) + 1.0;
        let is_cut = |year: &f64| (new[1] < old[1] && *year > new[1]) || (old[0]..new[0]).contains(year);
        match (&before[..], &after[..]) {
            _ if before.iter().any(is_cut) => true,
            // A period that ended with the history.
            ([end], []) => *end == old[1] && path[path.len() - 1] == "last_year",
            _ => {
                before.len() == after.len() && before.iter().zip(&after).all(|(old, new)| reach.contains(&(new - old)))
            }
        }
    }
}
