//! The results that rest on SS3's search for MSY.
//!
//! That search takes a fixed number of damped steps, and under continuous F never passes three times the rate at the
//! biomass target. It can thus end short of the peak. Baranov keeps the peak, and is checked at the rate where SS3 ended.

use super::pair::Pair;
use super::results;
use crate::advice::{HarvestControlRule, RateSearch};
use crate::estimate::Evaluation;
use crate::formats::ss3::report::Report;
use crate::model::{ObjectiveKind, ParameterMap};
use crate::stock::Stock;

/// The share by which a report's 6 digits can be off.
const ROUNDING: f64 = 5e-6;
const REMARK: &str = "SS3 stops short";

/// The stock at the parameters that are compared.
pub(super) struct Compared<'a> {
    pub stock: &'a Stock,
    pub coordinates: &'a ParameterMap,
    pub position: &'a [f64],
}

impl Compared<'_> {
    /// If Baranov's yield is at least SS3's, marks the values that differ only because SS3's search ended early, and
    /// explains the mark.
    pub fn mark_short_search(&self, report: &Report, points: &mut [Pair], forecast: &mut [Pair]) -> Option<String> {
        let reference = &self.stock.reference;
        let is_searched = reference.msy_proxy.is_none() && reference.msy_rate.is_none();
        let peak = points.iter().find(|pair| pair.name == "Dead_Catch_MSY")?.clone();
        let is_as_high = peak.relative_difference() > -ROUNDING;
        let differs = points.iter().chain(&*forecast).any(Pair::is_unexplained);
        if !is_searched || !is_as_high || !differs {
            return None;
        }
        let (stock, evaluation) = self.at_reported_rate(report)?;
        let mut at_same_rate = results::reference_points(&stock, &evaluation, report);
        at_same_rate.extend(results::forecast(&stock, &evaluation, report));
        let mut is_marked = false;
        for pair in points.iter_mut().chain(forecast).filter(|pair| pair.is_unexplained()) {
            if at_same_rate.iter().any(|other| other.name == pair.name && other.year == pair.year && other.agrees) {
                pair.excuse(REMARK);
                is_marked = true;
            }
        }
        is_marked.then(|| {
            format!(
                "SS3's search for MSY stops short of the peak, and Baranov finds a yield that is {:.3}% higher. The marked \
                 values rest on that rate. They do not count as differences, since they agree when Baranov takes the rate \
                 at which SS3 stopped. Baranov's own results are at the peak; for SS3's at these parameters, add --set \
                 reference_points.msy_rate={:.6}.",
                100.0 * peak.relative_difference().max(0.0),
                stock.reference.msy_rate.unwrap_or_default()
            )
        })
    }

    /// The stock whose rate at MSY is given: the one that leaves the report's spawning potential ratio at MSY.
    fn at_reported_rate(&self, report: &Report) -> Option<(Stock, Evaluation)> {
        let mut definition = self.stock.clone().into_definition();
        definition.reference.spr_target = *report.derived.get("SPR_MSY")?;
        let with_target = Stock::new(definition).ok()?;
        let rule = HarvestControlRule::forecast(&with_target);
        let mut search = RateSearch::new(&with_target, self.coordinates, ObjectiveKind::Mode, &rule);

        let mut definition = self.stock.clone().into_definition();
        definition.reference.msy_rate = Some(search.rates(self.position).spr);
        let stock = Stock::new(definition).ok()?;
        let evaluation = Evaluation::at(&stock, self.coordinates, self.position).ok()?;
        Some((stock, evaluation))
    }
}
