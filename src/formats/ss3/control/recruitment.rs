//! The stock-recruit curve and its regime.

use super::lines::Line;
use super::slots::Group;
use super::{Control, DepletionPhase};
use crate::formats::admb::tokens::Read;
use crate::stock::{
    BiasAdjustment, BiasAdjustments, ConstantMean, CurveBiology, LateBasis, LateMean, Parameter, ParameterId, Period,
    Recruitment, RickerPower, Scale, StockRecruitCurve, Varying, Year,
};

const REGIME: &str = "SR_regime";

impl Control<'_> {
    /// The recruitment settings, and the weight of the late deviations.
    pub fn recruitment(&mut self) -> Read<(Recruitment, f64)> {
        let (curve, titles) = self.curve()?;
        let initial_on_curve = self.tokens.integer("steepness in the initial equilibrium")?;
        if !matches!(initial_on_curve, 0 | 1) {
            self.tokens.read_as(1, "any value but 0 turns this option on");
        }
        self.tokens.skip(1, "unused stock-recruit option")?;
        let mut lines = self.long_lines(Group::Recruitment, titles)?;
        if self.depletion != DepletionPhase::None {
            lines[0].phase = 0;
        }
        let sigma_r = self.constant_line(Group::Recruitment, "SR_sigmaR")?;
        if sigma_r.phase > 0 {
            self.estimated_sds.push(sigma_r.clone());
        }
        let regime = self.long_line(Group::Recruitment, REGIME)?;
        let asks_to_vary = regime.varies() || lines.iter().any(Line::varies);
        let correlation = self.constant_line(Group::Recruitment, "SR_autocorr")?;
        let mut shape = self.all_varying(&lines)?;
        let renewal_years = self.renewal_years(&lines, &shape);
        self.remark_on_changes(&renewal_years, &shape[0]);
        let first = shape.remove(0);
        let (ln_r0, implied_ln_r0, implied_steepness) = match curve.implied_r0() {
            Some(_) => (None, self.implied(first), self.implied(shape.remove(0))),
            None => (Some(first), None, None),
        };
        for idle in shape.split_off(curve.parameters().len()) {
            self.set_aside(idle);
        }
        let sigma_r = self.add(&sigma_r)?;
        let regime = self.regime(&regime)?;
        let autocorrelation = self.autocorrelation(&correlation)?;
        let read = self.recruitment_deviations()?;
        let unadjusted = BiasAdjustments { mode: BiasAdjustment::None, sampling: BiasAdjustment::None };
        // An unfished equilibrium has the same recruits on the curve as off it, but for a margin in the Ricker-power's.
        let mut equilibrium_catches = self.data.pending.iter().flat_map(|fleet| &fleet.equilibrium_catch).flatten();
        let fished = equilibrium_catches.any(|&(amount, _)| amount > 0.0);
        let may_leave_r0 = fished || !renewal_years.is_empty() || curve.word() == RickerPower.word();
        self.compatibility.late_penalty_twice = autocorrelation.is_some();
        self.compatibility.sum_penalty = read.option == 4;
        let mut recruitment = Recruitment {
            distribution: std::mem::take(&mut self.distribution),
            biology_year: None,
            relative_sd: Default::default(),
            ln_r0,
            implied_ln_r0,
            implied_steepness,
            cycle: read.cycle,
            about_mean: None,
            curve,
            shape,
            median_curve: false,
            initial_on_curve: initial_on_curve != 0 && may_leave_r0,
            renewal_years,
            autocorrelation,
            deviations_from_r0: read.option >= 3,
            late_mean: self.late_mean(read.last_main_year),
            sigma_r,
            regime,
            deviations: read.series,
            bias_adjustment: read.adjustments.filter(|_| curve.word() != ConstantMean.word()).unwrap_or(unadjusted),
        };
        // Even a regime that varies in time makes SS3's benchmarks move the curve to their own biology. A renewal in the
        // first year does that, and leaves the history as it is.
        let keeps_first_biology = self.starter.curve_biology == CurveBiology::FirstYear;
        if keeps_first_biology && asks_to_vary && recruitment.renewal_years.is_empty() {
            recruitment.renewal_years.push(self.data.calendar.first_year);
        }
        self.curve_habits(&mut recruitment, &lines[0]);
        Ok((recruitment, read.late_weight))
    }

    /// SS3 stops if the years of mean recruitment pass the main deviations. Where only the retrospective year has made
    /// them do so, they move back with it, as they do in each peel of a retrospective analysis.
    fn late_mean(&mut self, last_main_year: Year) -> Option<LateMean> {
        let (mut basis, multiplier) = self.forecast.late_mean.clone()?;
        let calendar = &self.data.calendar;
        let is_peeled = last_main_year == self.data.last_fitted_year && last_main_year < calendar.last_year;
        if let LateBasis::Years(years) = &mut basis
            && is_peeled
            && *years.end() > last_main_year
            && let Some(origin) = self.tokens.findings.origins.get("recruitment.late_mean").cloned()
        {
            let first = calendar.first_year.max(years.start() - (years.end() - last_main_year));
            let message = format!(
                "the forecast's recruitment years, {} to {}, pass the retrospective year, so they move back to {first} \
                 to {last_main_year}; SS3 stops here",
                years.start(),
                years.end()
            );
            self.tokens.warn(&origin, message);
            *years = first..=last_main_year;
        }
        Some(LateMean { from: last_main_year + 1, basis, multiplier })
    }

    fn autocorrelation(&mut self, line: &Line) -> Read<Option<ParameterId>> {
        if line.value == 0.0 && line.phase <= 0 {
            self.idle(line)?;
            return Ok(None);
        }
        self.add(line).map(Some)
    }

    fn regime(&mut self, line: &Line) -> Read<Option<Varying>> {
        if line.is_fixed_at_zero() && !line.varies() {
            self.idle(line)?;
            return Ok(None);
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
