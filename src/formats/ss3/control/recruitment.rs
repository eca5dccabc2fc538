//! The stock-recruit curve and its regime.

use std::collections::BTreeSet;

use super::lines::Line;
use super::slots::Group;
use super::{Control, DepletionPhase};
use crate::formats::admb::tokens::Read;
use crate::formats::ss3::benchmarks::CURVE_YEARS;
use crate::stock::{
    BevertonHolt, BiasAdjustment, BiasAdjustments, ConstantMean, CurveForm, FlatTop, HockeyStick, LateBasis, LateMean,
    Parameter, ParameterId, Period, Recruitment, Ricker, Scale, StockRecruitCurve, Varying, Year,
};

pub(super) const REGIME: &str = "SR_regime";

impl Control<'_> {
    /// The recruitment settings, and the weight of the late deviations.
    pub fn recruitment(&mut self) -> Read<(Recruitment, f64)> {
        let (curve, titles) = self.curve()?;
        let initial_on_curve = self.tokens.integer("steepness in the initial equilibrium")?;
        if !matches!(initial_on_curve, 0 | 1) {
            self.tokens.read_as(1, "any value but 0 turns this option on");
        }
        self.tokens.skip(1, "unused stock-recruit option")?;
        let mut lines =
            self.long_lines(Group::Recruitment, ["SR_LN(R0)"].iter().chain(titles).map(|&title| title.into()))?;
        if self.depletion != DepletionPhase::None {
            lines[0].phase = 0;
        }
        let sigma_r = self.constant_line(Group::Recruitment, "SR_sigmaR")?;
        if sigma_r.phase > 0 {
            self.estimated_sds.push(sigma_r.clone());
        }
        let regime = self.long_line(Group::Recruitment, REGIME)?;
        let correlation = self.constant_line(Group::Recruitment, "SR_autocorr")?;
        let mut shape = self.all_varying(&lines)?;
        let renewal_years = self.renewal_years(&shape);
        self.remark_on_changes(&renewal_years, &shape[0]);
        for idle in shape.split_off(1 + curve.parameters().len()) {
            self.set_aside(idle);
        }
        let sigma_r = self.add(&sigma_r)?;
        let regime = self.regime(&regime)?;
        let autocorrelation = self.autocorrelation(&correlation)?;
        let read = self.recruitment_deviations()?;
        let unadjusted = BiasAdjustments { mode: BiasAdjustment::None, sampling: BiasAdjustment::None };
        // An unfished equilibrium has the same recruits on the curve as off it.
        let mut equilibrium_catches = self.data.pending.iter().flat_map(|fleet| &fleet.equilibrium_catch).flatten();
        let fished = equilibrium_catches.any(|&(amount, _)| amount > 0.0);
        self.compatibility.late_penalty_twice = autocorrelation.is_some();
        self.compatibility.sum_penalty = read.option == 4;
        let recruitment = Recruitment {
            distribution: std::mem::take(&mut self.distribution),
            biology_year: None,
            relative_sd: Default::default(),
            ln_r0: Some(shape.remove(0)),
            about_mean: None,
            curve,
            shape,
            median_curve: false,
            initial_on_curve: initial_on_curve != 0 && (fished || !renewal_years.is_empty()),
            renewal_years,
            autocorrelation,
            deviations_from_r0: read.option >= 3,
            late_mean: self.late_mean(read.last_main_year),
            sigma_r,
            regime,
            deviations: read.series,
            bias_adjustment: read.adjustments.filter(|_| curve.word() != ConstantMean.word()).unwrap_or(unadjusted),
        };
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

    /// The form of the curve, and the titles of its parameters after ln R0.
    fn curve(&mut self) -> Read<(CurveForm, &'static [&'static str])> {
        let option = self.tokens.within("stock-recruit option", 2..=10)?;
        self.tokens.refuse_if(option > 6, &format!("stock-recruit option {option} is"));
        Ok(match option {
            2 => (&Ricker, &["SR_Ricker_beta"]),
            3 => (&BevertonHolt, &["SR_BH_steep"]),
            4 => (&ConstantMean, &["SR_SCAA_null"]),
            5 => (&HockeyStick, &["SR_hockey_infl", "SR_hockey_min_R"]),
            6 => (&FlatTop, &["SR_BH_flat_steep"]),
            10 => (&ConstantMean, &["SR_BH_steep_derived", "SR_BH_ln(alpha)", "SR_BH_ln(beta)"]),
            _ => (&ConstantMean, &["SR_steepness", "SR_shape"]),
        })
    }

    /// SS3 works out unfished spawning biomass afresh in each year in which a parameter of the curve changes. From
    /// its first change on, a later parameter's years replace those of the ones before it.
    fn renewal_years(&mut self, parts: &[Varying]) -> Vec<Year> {
        let first_year = self.data.calendar.first_year;
        let mut years = BTreeSet::new();
        for changes in parts.iter().map(|part| self.changes(part)) {
            years.retain(|&year| year <= first_year || changes.iter().all(|&change| year < change));
            years.extend(changes);
        }
        if !self.changes(&parts[0]).iter().all(|year| years.contains(year)) {
            let what = "a change in ln R0 that SS3 passes over, after steepness has begun to change in other years, is";
            self.tokens.findings.refuse(&self.parameters[parts[0].base].origin, what);
        }
        BTreeSet::from_iter(years.into_iter().map(|year| year.max(first_year))).into_iter().collect()
    }

    /// Says what a curve that changes in `years` does to SS3's benchmarks and forecast.
    fn remark_on_changes(&mut self, years: &[Year], ln_r0: &Varying) {
        let first_projected = self.data.calendar.last_year + 1;
        let (past, coming) = years.split_at(years.partition_point(|&year| year < first_projected));
        if past.is_empty() {
            return;
        }
        if let Some(origin) = self.tokens.findings.origins.get(CURVE_YEARS).cloned() {
            self.tokens.note(&origin, "as in SS3, benchmarks take the last year's stock-recruit curve, not a mean");
        }
        let repeated = self.forecast.secant_passes > 0;
        if let Some(year) = coming.first().filter(|&&year| repeated && year > first_projected) {
            self.tokens.warn(
                &self.parameters[ln_r0.base].origin,
                format_args!(
                    "the stock-recruit curve changes in {year}; SS3 gives the forecast years before that the R0 of \
                     its last year, so its forecast may differ"
                ),
            );
        }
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
