//! What the Pacific council's rules for coastal pelagic species have in common.

use autodiff::Array;

use super::constant::Constant;
use super::inputs::OverfishingLimit;
use super::rule_settings::RuleSettings;

/// `OFL = B EMSY distribution`.
pub fn share_of_biomass<'g>(settings: &RuleSettings, biomass: Array<'g>, emsy: Array<'g>) -> OverfishingLimit<'g> {
    OverfishingLimit { biomass, catch: biomass * emsy * settings.get(Constant::DISTRIBUTION) }
}

/// `HG = min(max_catch, max(0, B - cutoff) fraction distribution)` (Hill et al. 1999).
pub fn harvest_guideline(settings: &RuleSettings, biomass: f64, fraction: f64) -> f64 {
    let above_cutoff = (biomass - settings.get(Constant::CUTOFF)).max(0.0);
    let guideline = above_cutoff * fraction * settings.get(Constant::DISTRIBUTION);
    guideline.min(settings.given(Constant::MAX_CATCH).unwrap_or(f64::INFINITY))
}
