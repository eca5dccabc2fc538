//! The stock-recruit curve and its regime.

use super::Control;
use super::parameters::{Group, Line};
use crate::formats::ss3::tokens::Read;
use crate::stock::{Parameter, Period, Recruitment, Scale, SigmaRTerm, Varying};

/// SS3 adds this to spawning biomass in the curve.
const SPAWNER_OFFSET: f64 = 0.1;

impl Control<'_> {
    /// With the weight of the late deviations.
    pub fn recruitment(&mut self) -> Read<(Recruitment, f64)> {
        self.curve_settings()?;
        let mut constant = |name| self.constant_line(Group::Recruitment, name).and_then(|line| self.add(&line));
        let (ln_r0, steepness, sigma_r) = (constant("ln R0")?, constant("steepness")?, constant("sigmaR")?);
        let regime = self.long_line(Group::Recruitment, "regime")?;
        let correlation = self.long_line(Group::Recruitment, "recruitment autocorrelation")?;
        self.uncorrelated(&correlation, "autocorrelated recruitment is")?;
        let regime = self.regime(&regime)?;
        let (deviations, bias_adjustment, late_weight) = self.recruitment_deviations()?;
        let recruitment = Recruitment {
            ln_r0,
            steepness,
            sigma_r,
            regime,
            spawner_offset: SPAWNER_OFFSET,
            deviations,
            bias_adjustment,
            sigma_r_term: SigmaRTerm::ByBiasAdjustment,
        };
        Ok((recruitment, late_weight))
    }

    fn curve_settings(&mut self) -> Read<()> {
        let tokens = &mut self.tokens;
        let curve = tokens.within("stock-recruit option", 2..=10)?;
        tokens.refuse_if(curve == 2, "Ricker recruitment is")?;
        tokens.refuse_if(curve != 3, &format!("stock-recruit option {curve} is"))?;
        // An unfished equilibrium has the same recruits either way.
        let fished = self.data.pending.iter().any(|fleet| fleet.equilibrium_catch.iter().any(Option::is_some));
        let on_curve = tokens.flag("steepness in the initial equilibrium")?;
        tokens.refuse_if(on_curve && fished, "steepness in the initial equilibrium is")?;
        tokens.skip(1, "unused stock-recruit option")
    }

    fn regime(&mut self, line: &Line) -> Read<Option<Varying>> {
        if line.is_fixed_at_zero() && !line.varies() {
            return self.set_aside(line).map(|()| None);
        }
        let mut regime = self.varying(line, Scale::Natural)?;
        if !line.varies() {
            // SS3 leaves a constant regime out of the initial equilibrium.
            let year = self.data.calendar.first_year - 1;
            let parameter = self.parameters.add(Parameter::fixed(0.0, line.origin.clone()));
            regime.periods.push(Period { years: year..=year, parameter });
        }
        Ok(Some(regime))
    }
}
