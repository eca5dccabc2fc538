//! Parameters that vary in time.

use super::parameter::Reader;
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::period_scale;
use crate::stock::{
    Covariate, CovariateEffect, DeviationEffect, DeviationPenalty, Deviations, InputError, Period, PeriodEffect, Scale,
    Trend, TrendTerms, Varying, YEAR_LIMIT,
};

const KEYS: [&str; 5] = ["periods", "period_effect", "trend", "covariate", "deviations"];

impl Reader<'_> {
    /// `extra` names the keys of its table that the caller reads.
    pub(super) fn varying(&mut self, node: &Node, extra: &[&str]) -> Result<Varying, InputError> {
        let base = self.scalar_with(node, &[extra, &KEYS].concat(), Scale::Natural)?;
        let period_effect = node.or("period_effect", Node::word, PeriodEffect::Replace)?;
        let periods =
            self.periods(&node.section("periods"), period_scale(period_effect, self.parameters[base].scale))?;
        let idle = node.get("period_effect").filter(|_| periods.is_empty());
        self.sources.notes.extend(idle.map(|effect| effect.note("has no effect without periods")));
        Ok(Varying {
            base,
            period_effect,
            periods,
            trend: node.maybe("trend", |node| self.trend(node))?,
            covariate: node.maybe("covariate", |node| self.covariate(node))?,
            deviations: node.maybe("deviations", |node| self.deviations(node))?,
        })
    }

    fn periods(&mut self, node: &Node, scale: Scale) -> Result<Vec<Period>, InputError> {
        let entries = node.numbered("the first years of the periods", -YEAR_LIMIT..=YEAR_LIMIT)?;
        let mut periods = Vec::new();
        for (place, &(first, node)) in entries.iter().enumerate() {
            let parameter = self.scalar_with(node, &["last_year"], scale)?;
            let end = entries.get(place + 1).map_or(self.last_projected_year, |(next, _)| next - 1);
            let last = node.or("last_year", Node::year, end)?;
            if last < first {
                return Err(node.origin.error(format!("{} ends in {last}, before it starts", node.key)));
            }
            periods.push(Period { years: first..=last, parameter });
        }
        Ok(periods)
    }

    fn trend(&mut self, node: &Node) -> Result<Trend, InputError> {
        node.keys(&["terms", "end", "middle", "width"])?;
        Ok(Trend {
            terms: node.or("terms", Node::word, TrendTerms::Direct)?,
            end: self.scalar(node.required("end")?)?,
            middle: self.scalar(node.required("middle")?)?,
            width: self.scalar(node.required("width")?)?,
        })
    }

    fn covariate(&mut self, node: &Node) -> Result<Covariate, InputError> {
        node.keys(&["name", "effect", "slope", "centre", "missing_is_zero"])?;
        Ok(Covariate {
            name: node.required("name")?.text()?.to_owned(),
            effect: node.or("effect", Node::word, CovariateEffect::Add)?,
            slope: self.scalar(node.required("slope")?)?,
            centre: node.maybe("centre", |node| self.scalar(node))?,
            missing_is_zero: node.or("missing_is_zero", Node::flag, false)?,
        })
    }

    fn deviations(&mut self, node: &Node) -> Result<Deviations, InputError> {
        Ok(Deviations {
            values: self.series(node, &["effect", "sd", "autocorrelation", "penalty", "continues"])?,
            effect: node.or("effect", Node::word, DeviationEffect::Add)?,
            sd: self.scalar(node.required("sd")?)?,
            autocorrelation: node.maybe("autocorrelation", |node| self.scalar(node))?,
            penalty: node.or("penalty", Node::word, DeviationPenalty::Plain)?,
            continues: node.or("continues", Node::flag, false)?,
        })
    }
}
