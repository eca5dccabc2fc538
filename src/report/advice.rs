//! The specification, in words.

use super::grid::{number, paragraph, percent};
use crate::advice::Specification;

pub fn text(advice: &Specification) -> String {
    let Specification { rule, year, category, pstar, .. } = advice;
    let emsy = advice.emsy.map_or(String::new(), |emsy| format!(", EMSY {emsy:.4}"));
    let mut text = format!("Specification for {year}: rule {rule}{emsy}, category {category}, P* {pstar}\n");
    let sampled = advice.sampled.as_ref().filter(|sampled| sampled.mcse_abc.is_finite());
    let [ofl, sigma, abc] = match sampled {
        Some(s) => {
            [number(s.mcse_ofl), format!("{:.3}", s.mcse_sigma), number(s.mcse_abc)].map(|e| format!(" +/- {e}"))
        }
        None => Default::default(),
    };
    text += &format!(
        "  OFL {}{ofl}   sigma {:.3}{sigma}   ABC {}{abc}\n",
        number(advice.ofl),
        advice.sigma,
        number(advice.abc)
    );
    if let (Some(guideline), Some(acl)) = (advice.harvest_guideline, advice.acl) {
        let [biomass, guideline, acl] = [advice.biomass, guideline, acl].map(number);
        text += &format!("  age-1+ biomass {biomass}   harvest guideline {guideline}   rebuilding ACL {acl}\n");
    }
    text + &paragraph(&remarks(advice).join(" "))
}

fn remarks(advice: &Specification) -> Vec<String> {
    let mut remarks = vec![format!(
        "Sigma is max(model {}, category {}) x (1 + 0.52 M), with M {}.",
        number(advice.model_sigma),
        advice.category_sigma,
        number(advice.natural_mortality)
    )];
    if let Some(sampled) = &advice.sampled {
        remarks.push(format!(
            "The ABC is from the median OFL and sigma, +/- Monte Carlo error, and exceeds {} of the OFL's draws; \
             their P* quantile is {}.",
            percent(sampled.probability_abc_exceeds_ofl),
            number(sampled.ofl_at_pstar)
        ));
        if sampled.share_zero_ofl > 0.0 {
            let share = percent(sampled.share_zero_ofl);
            remarks.push(format!("The OFL is 0 in {share} of draws, so the model's sigma is that of biomass."));
        }
    }
    if advice.harvest_guideline.is_some_and(|guideline| guideline > advice.abc) {
        remarks.push("The harvest guideline is above the ABC, so the ABC limits the catch.".into());
    }
    if advice.rule_is_default {
        remarks.push("This rule is only a default: name the stock's own with --rule.".into());
    }
    remarks
}
