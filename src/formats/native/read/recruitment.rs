//! The stock-recruit curve and the deviations from it.

use super::parameter::Reader;
use crate::formats::native::keys::{
    Setting, mean_recruitment, recruitment, recruitment_cycle, recruitment_deviations, top,
};
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::curve_keys;
use crate::stock::{
    BiasAdjustments, CurveForm, InputError, MeanRecruitment, Recruitment, RecruitmentCycle, RecruitmentDeviations,
};

impl Reader<'_> {
    pub(super) fn recruitment(&mut self, root: &Node) -> Result<Recruitment, InputError> {
        let section = root.section(top::RECRUITMENT);
        section.keys(&recruitment::names())?;
        let series = root.section(top::RECRUITMENT_DEVIATIONS);
        series.keys(&recruitment_deviations::names())?;
        let bias_adjustment = BiasAdjustments::read(root.get(top::BIAS_ADJUSTMENT).unwrap_or(&Node::table()))?;
        let curve = section.read(recruitment::CURVE)?;
        self.note_parameters_of_other_curves(root, curve);

        let ln_r0 = if has_r0(curve) { Some(self.varying(root.required(top::LN_R0)?, &[])?) } else { None };
        let about_mean = root.maybe(top::MEAN_RECRUITMENT, |node| self.mean_recruitment(node))?;
        let mut shape = Vec::new();
        for key in curve.keys() {
            shape.push(self.varying(root.required(key)?, &[])?);
        }
        let autocorrelation = root.maybe(top::AUTOCORRELATION, |node| self.scalar(node))?;
        let sigma_r = self.scalar(root.required(top::SIGMA_R)?)?;
        let regime = root.maybe(top::REGIME, |node| self.varying(node, &[]))?;
        let deviations = RecruitmentDeviations {
            early: series.maybe(recruitment_deviations::EARLY, |node| self.series(node, &[]))?,
            main: series.maybe(recruitment_deviations::MAIN, |node| self.series(node, &[]))?,
            late: series.maybe(recruitment_deviations::LATE, |node| self.series(node, &[]))?,
        };
        let mut settings = Recruitment {
            ln_r0,
            about_mean,
            curve,
            shape,
            autocorrelation,
            regime,
            cycle: root.maybe(top::RECRUITMENT_CYCLE, |node| self.cycle(node))?,
            implied_ln_r0: root.maybe(top::IMPLIED_LN_R0, |node| self.scalar(node))?,
            implied_steepness: root.maybe(top::IMPLIED_STEEPNESS, |node| self.scalar(node))?,
            deviations,
            bias_adjustment,
            distribution: self.recruit_distribution(&root.section(top::RECRUIT_DISTRIBUTION))?,
            ..Recruitment::plain(sigma_r)
        };
        recruitment::read_fields(&section, &mut settings)?;
        Ok(settings)
    }

    fn cycle(&mut self, node: &Node) -> Result<RecruitmentCycle, InputError> {
        node.keys(&recruitment_cycle::names())?;
        let shifts = node.required(recruitment_cycle::SHIFTS)?.sequence(1)?;
        Ok(RecruitmentCycle {
            balanced: node.read_or(recruitment_cycle::BALANCED, (1..=shifts.len()).collect())?,
            shifts: shifts.into_iter().map(|shift| self.scalar(shift)).collect::<Result<_, _>>()?,
        })
    }

    fn note_parameters_of_other_curves(&mut self, root: &Node, curve: CurveForm) {
        for (key, node) in root.entries().iter().filter(|(key, _)| root.optional(key).is_some()) {
            let is_of_other_curve = curve_keys().any(|known| known == key) && !curve.keys().contains(&key.as_str());
            if is_of_other_curve || (key == top::LN_R0 && !has_r0(curve)) {
                self.sources.notes.push(node.note(&format!("has no effect on the curve \"{}\"", curve.word())));
            }
        }
    }

    fn mean_recruitment(&mut self, node: &Node) -> Result<MeanRecruitment, InputError> {
        node.keys(&mean_recruitment::names())?;
        Ok(MeanRecruitment {
            ln_mean: self.scalar(node.required(mean_recruitment::LN_MEAN)?)?,
            sd: node.read(mean_recruitment::SD)?,
            curve_years: node.read(mean_recruitment::CURVE_YEARS)?,
            omitted_years: node.read(mean_recruitment::OMITTED_YEARS)?,
            curve_weight: node.read(mean_recruitment::CURVE_WEIGHT)?,
            late_like_main: node.read(mean_recruitment::LATE_LIKE_MAIN)?,
        })
    }
}

/// Whether unfished recruitment is a parameter under this curve.
fn has_r0(curve: CurveForm) -> bool {
    curve.implied_r0().is_none()
}
