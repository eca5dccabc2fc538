//! Checks that a run can store the names of the fleets and the parameters.

use std::collections::BTreeSet;

use super::{Definition, InputError, Origin, ParameterShape};

/// `NC_MAX_NAME` in the netCDF library.
const MAX_NAME_BYTES: usize = 256;
/// A message shows no more of a name than this.
const SHOWN_CHARACTERS: usize = 60;

impl Definition {
    /// A fleet's name may hold a slash, which netCDF keeps for its paths.
    pub fn stored_name(name: &str) -> String {
        name.replace('%', "%25").replace('/', "%2F")
    }

    /// Refuses a name that `posterior.nc` could not hold, which would otherwise show only after the sampling.
    pub fn check_names(&self) -> Result<(), InputError> {
        self.check_fleet_names()?;
        self.check_parameter_names()
    }

    fn check_fleet_names(&self) -> Result<(), InputError> {
        let mut stored = StoredNames::default();
        for fleet in &self.fleets {
            let name = &fleet.name;
            let origin = self.locate(&format!("fleets.{name}"));
            let mut add = |stored_as: String| stored.add(name, stored_as, &origin);
            add(format!("projected_catch.{name}.{}", self.calendar.seasons()))?;
            for (kind, is_observed) in
                [("index", fleet.index().is_some()), ("mean_age", fleet.compositions().is_some())]
            {
                if is_observed {
                    add(format!("{kind}.{name}"))?;
                    add(format!("{kind}.{name}_observation"))?;
                }
            }
            // The longest names that the checks of any other data can have.
            for sizes in fleet.size_frequencies() {
                add(format!("mean_size.{name}.{} discarded_observation", sizes.method.name))?;
            }
            if !self.dimensions.length_bins.is_empty() || fleet.retention.is_some() {
                add(format!("mean_age_at_length.{name}.discarded_observation"))?;
            }
        }
        Ok(())
    }

    fn check_parameter_names(&self) -> Result<(), InputError> {
        let mut stored = StoredNames::default();
        for (name, varying) in self.named() {
            for (ending, id) in varying.parameters() {
                let parameter = &self.parameters[id];
                let name = format!("{name}{ending}");
                let dimensions: &[&str] = match parameter.shape {
                    _ if !parameter.is_estimated() && parameter.prior.is_none() => continue,
                    ParameterShape::Scalar => &[""],
                    ParameterShape::Years(_) => &["", "_year"],
                    ParameterShape::YearsByAges(..) if name.starts_with("length_") => &["", "_year", "_length"],
                    ParameterShape::YearsByAges(..) => &["", "_year", "_age"],
                };
                for ending in dimensions {
                    stored.add(&name, format!("{name}{ending}"), &parameter.origin)?;
                }
            }
        }
        Ok(())
    }
}

/// The names of the variables and dimensions in one group of `posterior.nc`.
#[derive(Default)]
struct StoredNames(BTreeSet<String>);

impl StoredNames {
    /// `stored_as` is made from the user's `name`.
    fn add(&mut self, name: &str, stored_as: String, origin: &Origin) -> Result<(), InputError> {
        let excess = Definition::stored_name(&stored_as).len().saturating_sub(MAX_NAME_BYTES);
        let (fault, help) = if name.contains(char::is_control) {
            ("holds a line break, a tab or another control character".to_owned(), "remove that character")
        } else if excess > 0 {
            (format!("is too long for a netCDF file, by {excess} bytes or more"), "shorten it")
        } else if !self.0.insert(stored_as) {
            ("clashes with another name in a run's results".to_owned(), "rename one of the two")
        } else {
            return Ok(());
        };
        let mut shown: String = name.chars().take(SHOWN_CHARACTERS).collect();
        if shown.len() < name.len() {
            shown += "...";
        }
        // The key holds the name too.
        let origin = Origin { field: origin.field.as_deref().map(printable), ..origin.clone() };
        Err(origin.error(format!("the name \"{}\" {fault}", printable(&shown))).help(help))
    }
}

/// The text with its control characters written as escapes.
fn printable(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
