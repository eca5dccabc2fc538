//! Parameters that vary in time.

use super::parameter::Reader;
use crate::formats::native::keys::{covariate, density, deviations, period, trend, variation};
use crate::formats::native::tree::Node;
use crate::formats::native::vocabulary::period_scale;
use crate::stock::{Covariate, DensityLink, Deviations, InputError, Period, Scale, Trend, Varying, YEAR_LIMIT};

impl Reader<'_> {
    /// `extra` names the keys of the parameter's table that the caller reads.
    pub(super) fn varying(&mut self, node: &Node, extra: &[&str]) -> Result<Varying, InputError> {
        let base = self.scalar_with(node, &[extra, &variation::names()].concat(), Scale::Natural)?;
        let period_effect = node.read(variation::PERIOD_EFFECT)?;
        let scale = period_scale(period_effect, self.parameters[base].scale);
        let periods = self.periods(&node.section(variation::PERIODS), scale)?;
        if periods.is_empty() {
            self.note_if_given(node, variation::PERIOD_EFFECT.name, "has no effect without periods");
        }
        Ok(Varying {
            base,
            period_effect,
            periods,
            periods_overlap: node.read(variation::PERIODS_OVERLAP)?,
            step_order: node.read(variation::STEP_ORDER)?,
            trend: node.maybe(variation::TREND, |node| self.trend(node))?,
            covariate: node.maybe(variation::COVARIATE, |node| self.covariate(node))?,
            deviations: node.maybe(variation::DEVIATIONS, |node| self.deviations(node))?,
            density: node.maybe(variation::DENSITY, |node| self.density_link(node))?,
        })
    }

    fn periods(&mut self, node: &Node, scale: Scale) -> Result<Vec<Period>, InputError> {
        let entries = node.numbered("the first years of the periods", -YEAR_LIMIT..=YEAR_LIMIT)?;
        let mut periods = Vec::new();
        for (place, &(first, node)) in entries.iter().enumerate() {
            let parameter = self.scalar_with(node, &period::names(), scale)?;
            let end = entries.get(place + 1).map_or(self.last_projected_year, |(next, _)| next - 1);
            let last = node.read_or(period::LAST_YEAR, end)?;
            if last < first {
                return Err(node.origin.error(format!("{} ends in {last}, before it starts", node.key)));
            }
            periods.push(Period { years: first..=last, parameter });
        }
        Ok(periods)
    }

    fn trend(&mut self, node: &Node) -> Result<Trend, InputError> {
        node.keys(&trend::names())?;
        Ok(Trend {
            terms: node.read(trend::TERMS)?,
            end: self.scalar(node.required(trend::END)?)?,
            middle: self.scalar(node.required(trend::MIDDLE)?)?,
            width: self.scalar(node.required(trend::WIDTH)?)?,
        })
    }

    fn covariate(&mut self, node: &Node) -> Result<Covariate, InputError> {
        node.keys(&covariate::names())?;
        Ok(Covariate {
            name: node.read(covariate::NAME)?,
            effect: node.read(covariate::EFFECT)?,
            slope: self.scalar(node.required(covariate::SLOPE)?)?,
            centre: node.maybe(covariate::CENTRE, |node| self.scalar(node))?,
            missing_is_zero: node.read(covariate::MISSING_IS_ZERO)?,
        })
    }

    fn density_link(&mut self, node: &Node) -> Result<DensityLink, InputError> {
        node.keys(&density::names())?;
        Ok(DensityLink {
            measure: node.read(density::MEASURE)?,
            effect: node.read(density::EFFECT)?,
            slope: self.scalar(node.required(density::SLOPE)?)?,
            centre: node.maybe(density::CENTRE, |node| self.scalar(node))?,
            idle: node.read(density::IDLE)?,
        })
    }

    fn deviations(&mut self, node: &Node) -> Result<Deviations, InputError> {
        Ok(Deviations {
            values: self.series(node, &deviations::names())?,
            effect: node.read(deviations::EFFECT)?,
            sd: self.scalar(node.required(deviations::SD)?)?,
            autocorrelation: node.maybe(deviations::AUTOCORRELATION, |node| self.scalar(node))?,
            penalty: node.read(deviations::PENALTY)?,
            continues: node.read(deviations::CONTINUES)?,
        })
    }
}
