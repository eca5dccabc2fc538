//! The specification, in words.

use super::grid::{number, paragraph, percent};
use crate::advice::{HarvestControlRule, OverfishedThreshold, Source, Specification, percentage};
use crate::stock::Stock;

pub fn text(advice: &Specification) -> String {
    let mut text = format!("Specification for {}: {}\n  {}\n", advice.year, advice.settings(), main_limits(advice));
    let others = other_limits(advice);
    if !others.is_empty() {
        text += &format!("  biomass {}   {}\n", number(advice.biomass), others.join("   "));
    }
    text + &paragraph(&remarks(advice).join(" "))
}

/// The OFL, sigma and the ABC on one line, each with any Monte Carlo error.
fn main_limits(advice: &Specification) -> String {
    let sampled = advice.sampled.as_ref().filter(|sampled| sampled.mcse_abc.is_finite());
    let plus_minus = |error: Option<String>| error.map_or(String::new(), |error| format!(" +/- {error}"));
    let ofl_error = plus_minus(sampled.map(|sampled| number(sampled.mcse_ofl)));
    let abc_error = plus_minus(sampled.map(|sampled| number(sampled.mcse_abc)));
    let sigma_error = plus_minus(sampled.and_then(|sampled| sampled.mcse_sigma).map(|error| format!("{error:.3}")));

    let mut cells = vec![format!("OFL {}{ofl_error}", number(advice.limits.ofl))];
    if let Some(sigma) = advice.sigma {
        cells.push(format!("sigma {sigma:.3}{sigma_error}"));
    }
    cells.push(format!("ABC {}{abc_error}", number(advice.limits.abc)));
    cells.join("   ")
}

/// Whichever other limits the rule gives. The allowed catch is listed only if it differs from them.
fn other_limits(advice: &Specification) -> Vec<String> {
    let limits = &advice.limits;
    let is_shown = [Some(limits.abc), limits.acl, limits.harvest_guideline].contains(&Some(limits.allowed_catch));
    let others = [
        ("harvest guideline", limits.harvest_guideline),
        ("north", limits.northern_guideline),
        ("ACL", limits.acl),
        ("ACT", limits.act),
        ("ramp", advice.ramp),
        ("allowed catch", (!is_shown).then_some(limits.allowed_catch)),
    ];
    others.into_iter().filter_map(|(label, value)| Some(format!("{label} {}", number(value?)))).collect()
}

/// Tier 1's advice at the mode, to stand beside the advice from the draws.
pub(super) fn lognormal_route(at_mode: Option<&Specification>) -> String {
    let result = match at_mode {
        Some(Specification { limits, .. }) => {
            format!("gives an OFL of {} and an ABC of {}", number(limits.ofl), number(limits.abc))
        }
        None => "is not known, since the fit did not converge".into(),
    };
    format!("That is straight from the draws. The published lognormal approximation at the mode {result}.")
}

/// The level below which the stock is overfished.
pub fn overfished_level(rule: &HarvestControlRule, stock: &Stock) -> String {
    match rule.overfished_below() {
        OverfishedThreshold::Depletion(share) => format!("{}% of virgin {}", percentage(share), stock.spawning_name()),
        OverfishedThreshold::ShareOfMsy(share) => format!("{}% of BMSY", percentage(share)),
        OverfishedThreshold::Biomass(biomass) => {
            format!("an age-1+ biomass of {} {}", number(biomass), stock.units.mass)
        }
    }
}

/// Says what sets sigma, and why.
fn sigma(advice: &Specification) -> Option<String> {
    let default = advice.category_sigma?;
    let model_sigma = number(advice.routed_sigma);
    let source = match advice.sigma_source? {
        Source::Category => format!("the category's {default}, as the model's ({model_sigma}) is no higher"),
        Source::Ofl => format!("the model's {model_sigma}, as that is above the category's {default}"),
        Source::Biomass => format!(
            "{}, scaled up from that of biomass ({})",
            number(advice.sigma_by_biomass),
            number(advice.biomass_sigma)
        ),
        Source::Given => format!("{}, as given", advice.base_sigma?),
    };
    let cap = if advice.sigma_is_capped() { " It is held at its cap, max_sigma." } else { "" };
    Some(format!(
        "Sigma starts at {source}, and grows by {} a year (M {}).{cap}",
        percent(advice.sigma_growth?),
        number(advice.natural_mortality)
    ))
}

/// The sentences that explain a specification.
pub(super) fn remarks(advice: &Specification) -> Vec<String> {
    let mut remarks = vec![
        sigma(advice)
            .unwrap_or_else(|| format!("The rule has no P*: its ABC is {} of its OFL.", percent(advice.buffer))),
    ];
    if let Some(sampled) = &advice.sampled {
        let quantile =
            sampled.ofl_at_pstar.map_or(String::new(), |ofl| format!("; their P* quantile is {}", number(ofl)));
        let exceeding = percent(sampled.probability_abc_exceeds_ofl);
        remarks.push(format!("+/- is Monte Carlo error. The ABC exceeds {exceeding} of the OFL's draws{quantile}."));
        if sampled.share_zero_ofl > 0.0 {
            let share = percent(sampled.share_zero_ofl);
            remarks.push(format!("The OFL is 0 in {share} of draws, so the model's sigma is that of biomass."));
        }
    }
    if let Some(levels) = advice.ramp_levels {
        let source = if levels.from_model { ", as in the model's control rule" } else { "" };
        remarks.push(format!("The ramp is {}{source}.", levels.words()));
    }
    if advice.ignores_control_rule {
        remarks.push("The ramp and buffer of the model's own control rule have no part in this rule.".into());
    }
    if let Some(cap) = advice.exceeded_total_cap {
        remarks.push(format!("The rule does not apply the model's total_cap of {}, and allows more.", number(cap)));
    }
    if advice.lacks_tier_1_buffer() {
        remarks.push("That is almost no buffer, since the model leaves the rate at MSY almost no uncertainty.".into());
    }
    if advice.limits.harvest_guideline.is_some_and(|guideline| guideline > advice.limits.abc) {
        remarks.push("The harvest guideline is above the ABC, so the ABC limits the catch.".into());
    }
    if advice.rule_is_default {
        remarks.push("This rule is only a default: name the stock's own with --rule.".into());
    }
    remarks
}
