//! SS3's numbered stock-recruit options, and the years in which it works a curve out afresh.

use std::collections::BTreeSet;

use super::Control;
use super::lines::Line;
use crate::formats::admb::tokens::Read;
use crate::formats::ss3::benchmarks::CURVE_YEARS;
use crate::stock::{
    BevertonHolt, BevertonHoltSlope, ConstantMean, CurveForm, FlatTop, HockeyStick, LateBasis, ParameterId,
    Recruitment, Ricker, RickerPower, Shepherd, StockRecruitCurve, Survivorship, Varying, Year,
};

/// Under the Ricker-power curve, SS3 keeps spawning biomass below the unfished from this share of it on.
const SPAWNER_MARGIN: f64 = 1e-7;

impl Control<'_> {
    /// The form of the curve, and the titles of its lines.
    pub fn curve(&mut self) -> Read<(CurveForm, Vec<String>)> {
        let option = self.tokens.within("stock-recruit option", 2..=10)?;
        let (form, titles): (CurveForm, &[&str]) = match option {
            2 => (&Ricker, &["Ricker_beta"]),
            3 => (&BevertonHolt, &["BH_steep"]),
            4 => (&ConstantMean, &["SCAA_null"]),
            5 => (&HockeyStick, &["hockey_infl", "hockey_min_R"]),
            6 => (&FlatTop, &["BH_flat_steep"]),
            7 => (&Survivorship, &["surv_zfrac", "surv_Beta"]),
            8 => (&Shepherd, &["steepness", "Shepherd_c"]),
            9 => (&RickerPower, &["RkrPower_steep", "RkrPower_gamma"]),
            _ => (&BevertonHoltSlope, &["BH_steep_derived", "BH_ln(alpha)", "BH_ln(beta)"]),
        };
        let ln_r0 = if form.implied_r0().is_some() { "LN(R0)_derived" } else { "LN(R0)" };
        Ok((form, [ln_r0].iter().chain(titles).map(|title| format!("SR_{title}")).collect()))
    }

    /// SS3 writes the value that the curve implies over such a line's own, and applies the line's prior to that.
    pub fn implied(&mut self, given: Varying) -> Option<ParameterId> {
        self.require_constant(&given, "with stock-recruit option 10, ");
        let parameter = &mut self.parameters[given.base];
        let was_estimated = parameter.phase.take().is_some();
        parameter.prior = parameter.prior.filter(|_| was_estimated || self.starter.priors_on_fixed);
        self.slots.mark_unused(parameter.label.as_deref().unwrap_or_default());
        if was_estimated {
            let message = format!("{} follows from alpha and beta, so it is not estimated", parameter.name);
            self.tokens.note(&parameter.origin, message);
        }
        parameter.prior.map(|_| given.base)
    }

    /// What SS3 does under one curve alone.
    pub fn curve_habits(&mut self, recruitment: &mut Recruitment, first_line: &Line) {
        let word = recruitment.curve.word();
        if word == RickerPower.word() {
            self.compatibility.spawner_margin = SPAWNER_MARGIN;
        }
        if word == BevertonHoltSlope.word() {
            self.compatibility.steady_r0 = !recruitment.renewal_years.is_empty();
        }
        if word != Survivorship.word() {
            return;
        }
        let origin = &first_line.origin;
        if recruitment.deviations_from_r0 {
            let what = "with the survivorship curve, deviation options 3 and 4, which SS3 applies only in part, are";
            self.tokens.findings.refuse(origin, what);
        }
        if recruitment.late_mean.take().is_some_and(|late| late.basis != LateBasis::Curve || late.multiplier != 1.0) {
            let message =
                "with the survivorship curve, SS3 passes over the forecast's recruitment option; so does Baranov";
            self.tokens.warn(origin, message);
        }
        if recruitment.regime.is_some() {
            self.compatibility.regime_only_expected = true;
            let message = "with the survivorship curve, SS3's regime acts only on the initial equilibrium and on the \
                           recruits that the forecast expects; so does Baranov's";
            self.tokens.warn(origin, message);
        }
    }

    /// SS3 works out unfished spawning biomass afresh in each year in which a parameter of the curve changes. From
    /// its first change on, a later parameter's years replace those of the ones before it, and R0 waits for them.
    pub fn renewal_years(&mut self, lines: &[Line], parts: &[Varying]) -> Vec<Year> {
        let first_year = self.data.calendar.first_year;
        let changes_of = |(line, part): (&Line, &Varying)| [self.block_ends(line), self.changes(part)].concat();
        let all_changes: Vec<Vec<Year>> = lines.iter().zip(parts).map(changes_of).collect();
        let mut years: BTreeSet<Year> = BTreeSet::new();
        for changes in &all_changes {
            years.retain(|&year| year <= first_year || changes.iter().all(|&change| year < change));
            years.extend(changes);
        }
        if !all_changes[0].iter().all(|year| years.contains(year)) {
            self.compatibility.r0_waits_for_renewal = true;
            let message = "once another parameter of the curve has begun to change, SS3 takes a new ln R0 only in the \
                           years in which that one changes; so does Baranov";
            self.tokens.warn(&lines[0].origin, message);
        }
        BTreeSet::from_iter(years.into_iter().map(|year| year.max(first_year))).into_iter().collect()
    }

    /// Says what a curve that changes in `years` does to SS3's benchmarks and forecast.
    pub fn remark_on_changes(&mut self, years: &[Year], ln_r0: &Varying) {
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
}
