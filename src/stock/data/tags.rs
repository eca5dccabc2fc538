//! Releases of tagged fish, and their recaptures.

use std::collections::BTreeMap;

use crate::stock::{Calendar, LikelihoodWeight, Origin, Sex, TagParameters, Year};

/// A period is one season. That of a group's release is its period 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Tags {
    pub releases: Vec<TagRelease>,
    /// Rows of one group, season and fleet add up. Where there is no row, no tag was recaptured.
    pub recaptures: Vec<TagRecapture>,
    /// The recaptures of so many periods are not fitted, since the tagged fish have yet to mix with the others.
    pub mixing_periods: usize,
    /// This period also takes the recaptures of all later ones.
    pub max_periods: Option<usize>,
    /// A group with fewer recaptures after mixing is not fitted.
    pub min_recaptures: f64,
    /// The last year whose recaptures are fitted, if it is not the history's last. After the history only the added
    /// constant is expected.
    pub last_year: Option<Year>,
    /// Added to each fleet's expected recaptures in each period.
    pub added_constant: f64,
    /// For the groups and fleets that lack their own.
    pub common: TagParameters,
    /// By the fleet's place.
    pub by_fleet: BTreeMap<usize, TagParameters>,
}

/// Fish of one age that are tagged in one area at the start of one season.
#[derive(Clone, Debug, PartialEq)]
pub struct TagRelease {
    pub name: String,
    pub year: Year,
    pub season: usize,
    pub area: usize,
    /// If it is absent, the tags are shared between the sexes as the fish are.
    pub sex: Option<Sex>,
    pub age: usize,
    /// In single fish, whatever the unit of the population's numbers.
    pub released: f64,
    /// Whether its recaptures may be in the likelihood.
    pub used: bool,
    pub parameters: TagParameters,
    pub weights: TagWeights,
    pub origin: Origin,
}

/// The multipliers of the two parts of a group's likelihood.
#[derive(Clone, Debug, PartialEq)]
pub struct TagWeights {
    /// Of each period's total of recaptures.
    pub recaptures: LikelihoodWeight,
    /// Of that total's division among the fleets.
    pub composition: LikelihoodWeight,
}

impl TagWeights {
    pub const fn of(weight: f64) -> Self {
        Self { recaptures: LikelihoodWeight::of(weight), composition: LikelihoodWeight::of(weight) }
    }

    /// Whether the group has a part in the posterior.
    pub fn count(&self) -> bool {
        self.recaptures.last > 0.0 || self.composition.last > 0.0
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct TagRecapture {
    /// The place of its release group.
    pub release: usize,
    pub year: Year,
    pub season: usize,
    pub fleet: usize,
    pub recaptured: f64,
    pub origin: Origin,
}

impl TagRelease {
    /// How many seasons after the release a season starts. It is negative for an earlier one.
    pub fn seasons_until(&self, calendar: &Calendar, year: Year, season: usize) -> i64 {
        let years = i64::from(year) - i64::from(self.year);
        years * calendar.seasons() as i64 + season as i64 - self.season as i64
    }

    /// The year and the season that come so many seasons after the release.
    pub fn time_after(&self, calendar: &Calendar, seasons: usize) -> (Year, usize) {
        let since_new_year = self.season + seasons;
        (self.year + (since_new_year / calendar.seasons()) as Year, since_new_year % calendar.seasons())
    }
}

impl Tags {
    /// That of Stock Synthesis. It keeps the likelihood finite where a fleet that does not fish returns a tag.
    pub const ADDED_CONSTANT: f64 = 1e-6;

    /// With every recapture fitted, and no parameters.
    pub fn new(releases: Vec<TagRelease>, recaptures: Vec<TagRecapture>) -> Self {
        Self {
            releases,
            recaptures,
            mixing_periods: 0,
            max_periods: None,
            min_recaptures: 0.0,
            last_year: None,
            added_constant: Self::ADDED_CONSTANT,
            common: TagParameters::new(),
            by_fleet: BTreeMap::new(),
        }
    }

    pub fn last_fitted_year(&self, calendar: &Calendar) -> Year {
        self.last_year.unwrap_or(calendar.last_year)
    }

    /// The period that takes the recaptures of so many seasons after release.
    pub fn period_after(&self, seasons: usize) -> usize {
        self.max_periods.map_or(seasons, |last| seasons.min(last))
    }

    /// Takes every group out of the likelihood.
    pub fn silence(&mut self) {
        for release in &mut self.releases {
            release.weights = TagWeights::of(0.0);
        }
    }
}
