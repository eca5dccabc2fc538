//! The settings of sex change.

use super::Control;
use crate::formats::admb::tokens::Read;
use crate::stock::{Hermaphroditism, Sex, Varying};

pub(super) const SEX_CHANGE_TITLES: [&str; 3] = ["Herm_Infl_age", "Herm_stdev", "Herm_asymptote"];
/// The titles of the parameters of weight, maturity and fecundity start with these.
const WEIGHT_TITLES: [&str; 3] = ["Wtlen", "Mat", "Eggs"];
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

    /// For a model with lines for the distribution of recruits. SS3 then takes the parameters of sex change for more of those,
    /// and renews their curve only in a year in which weight, maturity or fecundity changes. `lines` are all of the biology.
    pub(super) fn hold_sex_change(&mut self, lines: &[Varying]) {
        let varying_among = |titles: [&str; 3]| {
            let mut varying = lines.iter().filter(|line| line.varies()).map(|line| &self.parameters[line.base]);
            varying.find(|line| titles.iter().any(|title| line.name.starts_with(title))).map(|line| line.origin.clone())
        };
        let Some(origin) = varying_among(SEX_CHANGE_TITLES) else { return };
        if varying_among(WEIGHT_TITLES).is_some() {
            let what = "with parameters for the distribution of recruits, sex change that varies in time beside weight, \
                        maturity or fecundity is";
            self.tokens.findings.refuse(&origin, what);
        }
        let message = "as in SS3 with parameters for the distribution of recruits, sex change keeps its first year's \
                       values; to let it vary, add --set hermaphroditism.first_year_sex_change=false";
        self.tokens.warn(&origin, message);
        self.compatibility.first_year_sex_change = true;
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
