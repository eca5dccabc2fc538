//! The specification, in words.

use super::grid::{columns, number, percent};
use crate::advice::Specification;

pub fn text(advice: &Specification) -> String {
    let Specification { rule, year, category, pstar, .. } = advice;
    let emsy = advice.emsy.map_or(String::new(), |emsy| format!(", EMSY {emsy:.4}"));
    let mut text = format!("Specification for {year}: rule {rule}{emsy}, category {category}, P* {pstar}\n");
    let error = |value: Option<f64>| value.map_or(String::new(), |value| format!("+/- {}", number(value)));
    let sampled = advice.sampled.as_ref();
    let mut rows = vec![
        vec![if advice.emsy.is_some() { "age-1+ biomass" } else { "summary biomass" }.into(), number(advice.biomass)],
        vec!["OFL".into(), number(advice.ofl), error(sampled.map(|sampled| sampled.mcse_ofl))],
        vec!["sigma".into(), format!("{:.3}", advice.sigma), error(sampled.map(|sampled| sampled.mcse_sigma))],
        vec!["ABC".into(), number(advice.abc), error(sampled.map(|sampled| sampled.mcse_abc))],
    ];
    rows.extend(advice.harvest_guideline.map(|value| vec!["harvest guideline".into(), number(value)]));
    rows.extend(advice.acl.map(|value| vec!["ACL, rebuilding plan".into(), number(value)]));
    text += &columns(&rows);
    text += &format!(
        "  Sigma is the larger of the model's {} and the category's {}, times 1 + 0.52 M; the buffer is {:.3}.\n",
        number(advice.model_sigma),
        advice.category_sigma,
        advice.buffer
    );
    if let Some(sampled) = sampled {
        text += &format!(
            "  This ABC exceeds the OFL in {} of draws. The OFL's own P* quantile is {}. +/- is Monte Carlo error.\n",
            percent(sampled.probability_abc_exceeds_ofl),
            number(sampled.ofl_at_pstar)
        );
        if sampled.share_zero_ofl > 0.0 {
            text += &format!(
                "  The OFL is 0 in {} of draws, so the model's sigma is that of biomass.\n",
                percent(sampled.share_zero_ofl)
            );
        }
    }
    if advice.harvest_guideline.is_some_and(|guideline| guideline > advice.abc) {
        text += "  The harvest guideline is above the ABC, so the ABC limits the catch.\n";
    }
    if advice.rule_is_default {
        text += "  This rule is a default, and may not be how the stock is managed: name one with --rule or [management].\n";
    }
    text
}
