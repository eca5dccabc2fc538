//! Deviations of selectivity by year, and by age or length, which SS3 calls 2D deviations.

use super::Control;
use super::lines::Line;
use super::selectivity_setup::Setup;
use super::slots::Group;
use super::variation::DEVIATION_BOUNDS;
use crate::formats::admb::tokens::Read;
use crate::formats::ss3::layouts::{NO_2D_DEVIATIONS, SHORT_2D_DEVIATIONS};
use crate::stock::{Extension, LengthSelectivity, MAX_AGE, Origin, ParameterId, ParameterShape, SelectivityDeviations};

/// The values in a row of settings.
const ROW: usize = 11;
/// Early releases had no settings for the years before and after those of the deviations.
const SHORT_ROW: usize = 9;

impl Control<'_> {
    /// `setups` are the fleets' options by length.
    pub fn all_selectivity_deviations(&mut self, setups: &[Setup]) -> Read<()> {
        let tokens = &mut self.tokens;
        // Without this switch, that of the tags is next, and then a row of variance adjustments or a parameter line.
        let lacks_switch = tokens.next_row_width() == 1 && matches!(tokens.row_width_after(1), 3 | 14);
        if NO_2D_DEVIATIONS.applies(tokens, lacks_switch) || !tokens.switch("2D selectivity deviations")? {
            return Ok(());
        }
        let is_short = SHORT_2D_DEVIATIONS.applies_at_width(tokens, SHORT_ROW);
        let width = if is_short { SHORT_ROW } else { ROW };
        while let Some(fleet) = self.tokens.row_until_negative("fleet of the 2D deviations", width)? {
            self.selectivity_deviations(fleet, is_short, setups)?;
        }
        Ok(())
    }

    fn selectivity_deviations(&mut self, number: i32, is_short: bool, setups: &[Setup]) -> Read<()> {
        let tokens = &mut self.tokens;
        let calendar = &self.data.calendar;
        let fleet = usize::try_from(number - 1).unwrap_or(usize::MAX);
        tokens.require(fleet < self.data.fleets.len(), "one of the fleets")?;
        let origin = tokens.here();
        let first_year = tokens.within("first year of the 2D deviations", calendar.years())?;
        let years =
            first_year..=tokens.within("last year of the 2D deviations", first_year..=self.last_projected_year)?;
        let most = MAX_AGE.max(self.data.length_bins.population.len());
        let first_age = tokens.count("first age of the 2D deviations", 0..=most)?;
        let last_age = tokens.count("last age of the 2D deviations", first_age..=most)?;
        let last_sigma =
            tokens.integer("last age with its own sigma")?.clamp(first_age as i32, last_age as i32) as usize;
        let correlated = tokens.flag("use 2D correlations")?;
        let by_length = tokens.within("2D deviations by length or age", 1..=2)? == 1;
        let across = if by_length { "LEN" } else { "AGE" };
        let phase = tokens.integer("phase of the 2D deviations")?;
        let before = if is_short { Extension::Zero } else { self.extension("2D deviations before their years")? };
        let after = if is_short { Extension::Zero } else { self.extension("2D deviations after their years")? };
        let title = self.fleet_title(fleet);
        let mut older_sd = Vec::new();
        for age in first_age..=last_sigma {
            let line = self.short_line(Group::Selectivity, &format!("sigmasel_{title}_{across}({})", age.max(1)))?;
            older_sd.push(self.add(&line)?);
        }
        let correlations = if correlated { self.correlations(&title, across)? } else { None };
        let idle_correlations = correlations.is_some() && older_sd.len() > 1;
        if idle_correlations {
            self.tokens.warn(&origin, "with a sigma for each age, SS3 leaves the 2D deviations uncorrelated");
        }
        let shape = ParameterShape::YearsByAges(years.clone(), first_age..=last_age);
        let name = &self.data.fleets[fleet].name;
        self.parameters.check_room(&shape, &origin)?;
        let class = if by_length { "Lbin" } else { "A" };
        let titles: Vec<_> = years
            .clone()
            .flat_map(|year| (first_age..=last_age).map(move |age| format!("{name}_ARDEV_y{year}_{class}{age}")))
            .collect();
        let label = self.slots.add(Group::Deviations, titles, vec![0.0; shape.cells().len()]);
        let values = self.parameters.add(self.series(label, shape, DEVIATION_BOUNDS, phase, origin.clone()));
        let observed = self.data.observed_years.range(years.clone()).count();
        if observed < years.count() {
            self.compatibility.normalised_years.insert(values, observed);
        }
        if idle_correlations {
            self.compatibility.idle_correlations.insert(values);
        }
        if by_length {
            self.give_curve_to_deviate(fleet, values, setups, &origin);
        }
        let fleet = &mut self.data.fleets[fleet];
        let held = match &mut fleet.length_selectivity {
            Some(selectivity) if by_length => &mut selectivity.deviations,
            _ => &mut fleet.selectivity.deviations,
        };
        let deviations =
            SelectivityDeviations { sd: older_sd.remove(0), older_sd, correlations, before, after, values };
        if held.replace(deviations).is_some() {
            return Err(origin.error("the fleet already has these 2D deviations"));
        }
        Ok(())
    }

    /// Under size pattern 0, SS3 applies deviations by length only to the catch, and only beside retention by size.
    fn give_curve_to_deviate(&mut self, fleet: usize, values: ParameterId, setups: &[Setup], origin: &Origin) {
        if self.data.fleets[fleet].length_selectivity.is_some() {
            return;
        }
        let mirrors = |other: &Setup| matches!(other.pattern.number, 5 | 15) && other.pattern.count() == fleet + 1;
        if setups.iter().any(mirrors) {
            self.tokens.findings.refuse(origin, "2D deviations on a mirrored fleet that selects all lengths are");
        }
        let catch_only = setups[fleet].pattern.number == 0;
        if catch_only && setups[fleet].discards.number == 0 {
            self.compatibility.idle_length_deviations.insert(values);
            self.tokens
                .warn(origin, "under size pattern 0 these deviations have no effect but their density, as in SS3");
        } else if catch_only {
            self.tokens
                .warn(origin, "under size pattern 0 these deviations act on the catch and not on samples, as in SS3");
        }
        self.data.fleets[fleet].length_selectivity =
            Some(LengthSelectivity { catch_only, ..self.all_lengths().into() });
    }

    fn extension(&mut self, name: &str) -> Read<Extension> {
        match self.tokens.integer(name)? {
            0 => Ok(Extension::Zero),
            1 => Ok(Extension::Nearest),
            3 => Ok(Extension::Mean),
            _ => Err(self.tokens.invalid("0, 1 or 3")),
        }
    }

    /// The correlations over years and `across` ages or lengths, or none if both are 0. SS3 fixes them whatever their phase.
    fn correlations(&mut self, title: &str, across: &str) -> Read<Option<[ParameterId; 2]>> {
        let mut read = |title: String| {
            self.short_line(Group::Selectivity, &title).and_then(|line| self.add(&Line { phase: -1, ..line }))
        };
        let ids = [read(format!("rho_yr_{title}_{across}"))?, read(format!("rho_{title}{across}"))?];
        if ids.iter().any(|&id| self.parameters[id].values[0] != 0.0) {
            return Ok(Some(ids));
        }
        for id in ids {
            self.set_aside(id.into());
        }
        Ok(None)
    }
}
