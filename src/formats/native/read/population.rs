//! Natural mortality, growth and recruitment.

use super::parameter::Reader;
use crate::formats::native::tree::Node;
use crate::stock::{
    AgeTable, BiasAdjustment, BiasAdjustments, BiasRamp, Biology, Growth, Lorenzen, PlusGroup, PlusGroupLength,
    Problem, Recruitment, RecruitmentDeviations, SigmaRTerm, YEAR_LIMIT,
};

impl Reader<'_> {
    /// With its tables of weights still empty.
    pub(super) fn biology(&mut self, root: &Node) -> Result<Biology, Problem> {
        let mortality = root.required("natural_mortality")?;
        let natural_mortality = self.varying(mortality, &["lorenzen_ages"])?;
        let lorenzen = mortality.maybe("lorenzen_ages", |ages| {
            Ok(Lorenzen { ages: ages.ages()?, growth: self.growth(root.required("growth")?)? })
        })?;
        if let Some(growth) = root.optional("growth").filter(|_| lorenzen.is_none()) {
            // It is still read for its faults, but its parameters stay out of the model.
            let parameters = self.parameters.clone();
            self.growth(growth)?;
            self.parameters = parameters;
            self.sources.notes.push(growth.note("has no effect without natural_mortality.lorenzen_ages"));
        }
        Ok(Biology {
            natural_mortality,
            lorenzen,
            female_fraction: root.maybe("female_fraction", |node| self.scalar(node))?,
            weight: AgeTable::default(),
            fecundity: AgeTable::default(),
            plus_group: root.required("calendar")?.or("plus_group", Node::word, PlusGroup::Exact)?,
        })
    }

    fn growth(&mut self, node: &Node) -> Result<Growth, Problem> {
        let curve = ["settlement_length", "young_age", "old_age", "young_length", "old_length", "rate"];
        node.keys(&[&curve[..], &["plus_group_length", "plus_group_decay"]].concat())?;
        let decay = || node.required("plus_group_decay")?.number();
        let rule =
            node.or("plus_group_length", |rule| rule.one_of(&["at_plus_age", "curve", "linear"]), "at_plus_age")?;
        let plus_group_length = match rule {
            "curve" => PlusGroupLength::Curve { decay: decay()? },
            "linear" => PlusGroupLength::Linear { decay: decay()? },
            _ => {
                let remark = "has no effect while plus_group_length is \"at_plus_age\"";
                self.sources.notes.extend(node.get("plus_group_decay").map(|decay| decay.note(remark)));
                PlusGroupLength::AtPlusAge
            }
        };
        Ok(Growth {
            settlement_length: node.required("settlement_length")?.number()?,
            young_age: node.required("young_age")?.number()?,
            old_age: node.maybe("old_age", Node::number)?,
            young_length: self.scalar(node.required("young_length")?)?,
            old_length: self.scalar(node.required("old_length")?)?,
            rate: self.scalar(node.required("rate")?)?,
            plus_group_length,
        })
    }

    pub(super) fn recruitment(&mut self, root: &Node) -> Result<Recruitment, Problem> {
        let (settings, series) = (root.section("recruitment"), root.section("recruitment_deviations"));
        let adjustments = root.get("bias_adjustment").cloned().unwrap_or_else(Node::table);
        settings.keys(&["spawner_offset", "sigma_r_term"])?;
        series.keys(&["early", "main", "late"])?;
        adjustments.keys(&["mode", "sampling"])?;
        Ok(Recruitment {
            ln_r0: self.scalar(root.required("ln_r0")?)?,
            steepness: self.scalar(root.required("steepness")?)?,
            sigma_r: self.scalar(root.required("sigma_r")?)?,
            regime: root.maybe("regime", |node| self.varying(node, &[]))?,
            spawner_offset: settings.or("spawner_offset", Node::number, 0.0)?,
            deviations: RecruitmentDeviations {
                early: series.maybe("early", |node| self.series(node, &[]))?,
                main: series.maybe("main", |node| self.series(node, &[]))?,
                late: series.maybe("late", |node| self.series(node, &[]))?,
            },
            bias_adjustment: BiasAdjustments {
                mode: adjustments.or("mode", bias_adjustment, BiasAdjustment::Full)?,
                sampling: adjustments.or("sampling", bias_adjustment, BiasAdjustment::Full)?,
            },
            sigma_r_term: settings.or("sigma_r_term", Node::word, SigmaRTerm::PerDeviation)?,
        })
    }
}

fn bias_adjustment(node: &Node) -> Result<BiasAdjustment, Problem> {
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
        _ => Err(node.origin.problem(format!("{} must have either ramp or by_year", node.key))),
    }
}
