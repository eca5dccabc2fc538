//! The catch limits that each rule sets from its basis.

use serde::Serialize;

use super::harvest_control_rule::HarvestControlRule;
use super::inputs::RuleInputs;
use crate::stock::Constant::*;
use crate::stock::Rule;

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Limits {
    pub ofl: f64,
    pub abc: f64,
    /// By its formula alone, so it may lie above the ABC.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub harvest_guideline: Option<f64>,
    /// The part of it that is allotted to the northern fishery.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub northern_guideline: Option<f64>,
    /// The annual catch limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub acl: Option<f64>,
    /// The annual catch target: what is left for directed fishing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub act: Option<f64>,
    /// The least of the ABC, the ACL, the harvest guideline and the catch under the model's control rule.
    pub allowed_catch: f64,
}

impl Limits {
    /// A guideline of 0 closes only the directed fishery: other catch goes on, up to the ACL.
    pub fn highest_target(&self) -> f64 {
        self.act.or(self.acl.filter(|_| self.harvest_guideline == Some(0.0))).unwrap_or(self.allowed_catch)
    }
}

impl HarvestControlRule {
    /// `buffer` is the ABC's share of the OFL, for a rule whose buffer comes from uncertainty.
    pub fn limits(&self, basis: &RuleInputs<f64>, buffer: f64) -> Limits {
        let (ofl, constant) = (basis.ofl, |key| self.constant(key));
        let mut limits = Limits { ofl, abc: ofl * buffer, ..Limits::default() };
        match self.rule {
            Rule::Forecast | Rule::Tier1 => {}
            Rule::Sardine => {
                let fraction = self
                    .unlimited_rate
                    .unwrap_or(basis.exploitation)
                    .clamp(constant(MinFraction), constant(MaxFraction));
                limits.harvest_guideline = Some(self.guideline(basis.biomass, fraction));
                limits.acl = Some(limits.abc.min(self.rebuilding_limit(basis.biomass)));
            }
            Rule::Sardine1998 => {
                limits.abc = self.guideline(basis.biomass, basis.exploitation);
                (limits.harvest_guideline, limits.northern_guideline) =
                    (Some(limits.abc), Some(limits.abc * constant(NorthernShare)));
            }
            Rule::Mackerel => {
                let guideline = self.guideline(basis.biomass, basis.exploitation);
                (limits.harvest_guideline, limits.acl) = (Some(guideline), Some(limits.abc));
                limits.act = Some((guideline.min(limits.abc) - constant(SetAside)).max(0.0));
            }
            Rule::Anchovy => {
                let surveyed = self.given(SurveyBiomass).map(|biomass| biomass / basis.biomass);
                limits.abc = ofl
                    * constant(AbcShare)
                    * surveyed.filter(|&share| share <= 1.0 - constant(SurveyTrigger)).unwrap_or(1.0);
                limits.acl = Some(limits.abc.min(constant(MaxCatch)));
            }
            Rule::Groundfish => limits.acl = Some(limits.abc * basis.cut),
            Rule::Hake | Rule::Tier3 => limits.abc = basis.target.min(ofl),
            Rule::Ramp => limits.acl = Some(limits.abc.min(basis.target)),
        }
        if self.closure.is_some() {
            limits.acl = Some(if basis.open > 0.0 { limits.acl.unwrap_or(limits.abc) } else { 0.0 });
        }
        let others = [limits.acl, limits.harvest_guideline, (self.rule == Rule::Forecast).then_some(basis.target)];
        limits.allowed_catch = others.into_iter().flatten().fold(limits.abc, f64::min);
        limits
    }

    fn guideline(&self, biomass: f64, fraction: f64) -> f64 {
        let guideline = (biomass - self.constant(Cutoff)).max(0.0) * fraction * self.constant(Distribution);
        guideline.min(self.given(MaxCatch).unwrap_or(f64::INFINITY))
    }

    /// Under Amendment 23 to the Coastal Pelagic Species Fishery Management Plan.
    fn rebuilding_limit(&self, biomass: f64) -> f64 {
        if biomass >= self.constant(RebuiltBiomass) {
            f64::INFINITY
        } else if biomass > self.constant(OverfishedBiomass) {
            self.constant(RebuildingRate) * biomass
        } else {
            self.constant(OverfishedAcl)
        }
    }
}
