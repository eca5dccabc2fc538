//! Checks of tag releases and recaptures.

use std::collections::BTreeSet;

use super::suspect_value::{SuspectValue, date, figure};
use crate::stock::{Stock, Tags};

pub(super) fn check(stock: &Stock) -> Vec<SuspectValue> {
    let Some(tags) = &stock.tags else { return Vec::new() };
    more_than_released(tags).into_iter().chain(repeated_rows(stock, tags)).collect()
}

fn more_than_released(tags: &Tags) -> Vec<SuspectValue> {
    let mut totals = vec![0.0; tags.releases.len()];
    for recapture in &tags.recaptures {
        totals[recapture.release] += recapture.recaptured;
    }
    let mut suspects = Vec::new();
    for (release, total) in tags.releases.iter().zip(totals) {
        if release.used && total > release.released {
            let finding = format!(
                "the tag group \"{}\" has {} recaptures, but only {} tags were released",
                release.name,
                figure(total),
                figure(release.released)
            );
            suspects.push(SuspectValue::new(finding, "check both numbers", &release.origin));
        }
    }
    suspects
}

/// Only the first is named, since a file that lists each tag on a row of its own has many.
fn repeated_rows(stock: &Stock, tags: &Tags) -> Option<SuspectValue> {
    let mut seen = BTreeSet::new();
    let mut rows = tags.recaptures.iter().filter(|row| row.recaptured > 0.0);
    let repeat = rows.find(|row| !seen.insert((row.release, row.year, row.season, row.fleet)))?;
    let finding = format!(
        "the tag group \"{}\" has several rows of recaptures by \"{}\" in {}, and such rows are added up",
        tags.releases[repeat.release].name,
        stock.fleets[repeat.fleet].name,
        date(stock, repeat.year, repeat.season)
    );
    Some(SuspectValue::new(finding, "delete a row if it is a copy", &repeat.origin))
}
