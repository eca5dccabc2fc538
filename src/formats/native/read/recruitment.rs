//! The stock-recruit curve and the deviations from it.

use super::parameter::Reader;
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::{DEFAULT_CURVE, curve_keys};
use crate::stock::{
    BiasAdjustment, BiasAdjustments, BiasRamp, CURVES, CurveForm, InputError, LateBasis, LateMean, MeanRecruitment,
    Recruitment, RecruitmentDeviations, YEAR_LIMIT,
};

impl Reader<'_> {
    pub(super) fn recruitment(&mut self, root: &Node) -> Result<Recruitment, InputError> {
        let (settings, series) = (root.section("recruitment"), root.section("recruitment_deviations"));
        let adjustments = root.get("bias_adjustment").cloned().unwrap_or_else(Node::table);
        let flags = [
            "initial_on_curve",
            "median_curve",
            "late_penalty_twice",
            "deviations_from_r0",
            "sum_penalty",
            "ln_expected_term",
        ];
        settings.keys(
            &[
                &flags[..],
                &[
                    "curve",
                    "renewal_years",
                    "biology_year",
                    "relative_sd",
                    "late_mean",
                    "spawner_offset",
                    "sigma_r_term",
                ],
            ]
            .concat(),
        )?;
        series.keys(&["early", "main", "late"])?;
        adjustments.keys(&["mode", "sampling"])?;
        let curve = settings.or("curve", curve_form, DEFAULT_CURVE)?;
        let has_r0 = curve.implied_r0().is_none();
        for (key, node) in root.entries().iter().filter(|(key, _)| root.optional(key).is_some()) {
            let is_of_other_curve = curve_keys().any(|known| known == key) && !curve.keys().contains(&key.as_str());
            if is_of_other_curve || (key == "ln_r0" && !has_r0) {
                self.sources.notes.push(node.note(&format!("has no effect on the curve \"{}\"", curve.word())));
            }
        }
        let relative = settings.section("relative_sd");
        let relative = relative.numbered("years", -YEAR_LIMIT..=YEAR_LIMIT)?.into_iter();
        let flag = |name| settings.or(name, Node::flag, false);
        Ok(Recruitment {
            ln_r0: has_r0.then(|| self.varying(root.required("ln_r0")?, &[])).transpose()?,
            about_mean: root.maybe("mean_recruitment", |node| self.mean_recruitment(node))?,
            curve,
            shape: curve.keys().iter().map(|key| self.varying(root.required(key)?, &[])).collect::<Result<_, _>>()?,
            renewal_years: settings.or("renewal_years", |years| years.list(Node::year), Vec::new())?,
            biology_year: settings.maybe("biology_year", Node::year)?,
            relative_sd: relative
                .map(|(year, share)| Ok((year, share.number()?)))
                .collect::<Result<_, InputError>>()?,
            median_curve: flag("median_curve")?,
            initial_on_curve: flag("initial_on_curve")?,
            autocorrelation: root.maybe("autocorrelation", |node| self.scalar(node))?,
            deviations_from_r0: flag("deviations_from_r0")?,
            late_mean: settings.maybe("late_mean", late_mean)?,
            sigma_r: self.scalar(root.required("sigma_r")?)?,
            regime: root.maybe("regime", |node| self.varying(node, &[]))?,
            deviations: RecruitmentDeviations {
                early: series.maybe("early", |node| self.series(node, &[]))?,
                main: series.maybe("main", |node| self.series(node, &[]))?,
                late: series.maybe("late", |node| self.series(node, &[]))?,
            },
            bias_adjustment: BiasAdjustments {
                mode: adjustments.or("mode", bias_adjustment, BiasAdjustment::Full)?,
                sampling: adjustments.or("sampling", bias_adjustment, BiasAdjustment::Full)?,
            },
        })
    }

    fn mean_recruitment(&mut self, node: &Node) -> Result<MeanRecruitment, InputError> {
        node.keys(&["ln_mean", "sd", "curve_years", "omitted_years", "curve_weight", "late_like_main"])?;
        Ok(MeanRecruitment {
            ln_mean: self.scalar(node.required("ln_mean")?)?,
            sd: node.required("sd")?.number()?,
            curve_years: node.required("curve_years")?.years()?,
            omitted_years: node.maybe("omitted_years", |years| years.list(Node::year))?.unwrap_or_default(),
            curve_weight: node.or("curve_weight", Node::number, 1.0)?,
            late_like_main: node.or("late_like_main", Node::flag, false)?,
        })
    }
}

fn curve_form(node: &Node) -> Result<CurveForm, InputError> {
    let words: Vec<&str> = CURVES.iter().map(|curve| curve.word()).collect();
    let given = node.one_of(&words)?;
    Ok(CURVES[words.iter().take_while(|&&word| word != given).count()])
}

fn late_mean(node: &Node) -> Result<LateMean, InputError> {
    let basis = node.keys(&["from", "basis", "multiplier"])?.required("basis")?;
    let basis = match basis.text().map(|_| basis.one_of(&["curve", "unfished"])) {
        Ok(word) => {
            if word? == "curve" {
                LateBasis::Curve
            } else {
                LateBasis::Unfished
            }
        }
        Err(_) => LateBasis::Years(basis.years()?),
    };
    Ok(LateMean { from: node.required("from")?.year()?, basis, multiplier: node.or("multiplier", Node::number, 1.0)? })
}

fn bias_adjustment(node: &Node) -> Result<BiasAdjustment, InputError> {
    if !node.is_table() {
        return node.word();
    }
    match node.keys(&["ramp", "by_year"])?.entries() {
        [(kind, ramp)] if kind == "ramp" => {
            ramp.keys(&["start", "full_from", "full_to", "end", "maximum"])?;
            let number = |name| ramp.required(name)?.number();
            Ok(BiasAdjustment::Ramp(BiasRamp {
                start: number("start")?,
                full_from: number("full_from")?,
                full_to: number("full_to")?,
                end: number("end")?,
                maximum: ramp.or("maximum", Node::number, 1.0)?,
            }))
        }
        [(_, shares)] => {
            let shares = shares.numbered("years", -YEAR_LIMIT..=YEAR_LIMIT)?.into_iter();
            shares
                .map(|(year, share)| Ok((year, share.number()?)))
                .collect::<Result<_, _>>()
                .map(BiasAdjustment::ByYear)
        }
        _ => Err(node.origin.error(format!("{} must have either ramp or by_year", node.key))),
    }
}
