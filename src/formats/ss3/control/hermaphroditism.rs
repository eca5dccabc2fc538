//! The settings of sex change.

use super::Control;
use crate::formats::admb::tokens::Read;
use crate::stock::{Hermaphroditism, Sex, Varying};

pub(super) const SEX_CHANGE_TITLES: [&str; 3] = ["Herm_Infl_age", "Herm_stdev", "Herm_asymptote"];
/// In place of a season, every season.
const EVERY_SEASON: f64 = -1.0;
/// Keeps a decimal from being rounded down to the one below.
const TOLERANCE: f64 = 1e-6;

/// What the control file says before the parameters.
pub(super) struct SexChangeSettings {
    from: Sex,
    season: Option<usize>,
    first_age: usize,
    male_spawning_share: f64,
}

impl Control<'_> {
    /// One number gives the season, and in its first decimal the first age.
    pub(super) fn sex_change_settings(&mut self) -> Read<Option<SexChangeSettings>> {
        let tokens = &mut self.tokens;
        let from = match tokens.within("hermaphroditism", -1..=1)? {
            0 => return Ok(None),
            1 => Sex::Female,
            _ => Sex::Male,
        };
        tokens.mark("hermaphroditism");
        tokens.require(self.data.dimensions.sexes == 2, "0 in a model with one sex")?;
        let timing = tokens.number("hermaphroditism season")?;
        let given_season = timing.trunc();
        let is_a_season = (1.0..=self.data.calendar.seasons() as f64).contains(&given_season);
        let mut first_age = (timing.abs().fract() * 10.0 + TOLERANCE) as usize;
        if !is_a_season && given_season != EVERY_SEASON {
            tokens.warn(&tokens.here(), format_args!("the model has no season {given_season}, so no fish changes sex"));
            first_age = self.data.dimensions.ages();
        }
        let male_share = tokens.number("males' share in spawning biomass")?;
        if male_share < 0.0 {
            tokens.read_as(0, "SS3 counts males only at a share above 0");
        }
        let season = is_a_season.then(|| given_season as usize - 1);
        Ok(Some(SexChangeSettings { from, season, first_age, male_spawning_share: male_share.max(0.0) }))
    }

    /// `lines` are those of [`SEX_CHANGE_TITLES`].
    pub(super) fn hermaphroditism(
        &mut self,
        settings: Option<SexChangeSettings>,
        lines: Vec<Varying>,
    ) -> Option<Hermaphroditism> {
        let SexChangeSettings { from, season, first_age, male_spawning_share } = settings?;
        self.compatibility.lagged_sex_change = true;
        self.compatibility.last_year_sex_change = lines.iter().any(Varying::varies);
        let [inflection_age, sd, asymptote] = <[Varying; 3]>::try_from(lines).ok()?;
        Some(Hermaphroditism { from, season, first_age, male_spawning_share, inflection_age, sd, asymptote })
    }
}
