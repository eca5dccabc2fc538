//! SS3's usual labels, for parameters that did not come from an SS3 folder.

use crate::stock::{
    BevertonHolt, GrowthForm, MortalityByAge, Parameter, Retention, Scale, SpreadForm, Stock, StockRecruitCurve, Year,
};

/// Each value's label, and the scale that it implies. Where SS3 has none, this is the parameter's own name.
pub(super) fn labels(stock: &Stock, parameter: &Parameter) -> Vec<(String, Scale)> {
    let mut labels = Vec::new();
    for (name, (year, _)) in parameter.value_names().into_iter().zip(parameter.shape.cells()) {
        let label = population_label(stock, &parameter.name, year)
            .or_else(|| growth_label(stock, &parameter.name))
            .or_else(|| fleet_label(stock, &parameter.name));
        labels.push(label.unwrap_or((name, Scale::Natural)));
    }
    labels
}

fn population_label(stock: &Stock, name: &str, year: Option<Year>) -> Option<(String, Scale)> {
    let first = stock.calendar.first_year;
    let last = stock.calendar.last_year;
    let deviation = |series: &str, year: Year| {
        if year < first { format!("{series}_InitAge_{}", first - year) } else { format!("{series}_RecrDev_{year}") }
    };
    let is_uniform = stock.biology.mortality_by_age == MortalityByAge::Constant;
    let label = match (name, year) {
        ("natural_mortality", _) if is_uniform => "NatM_uniform_Fem_GP_1".into(),
        ("ln_r0", _) => "SR_LN(R0)".into(),
        ("steepness", _) if stock.recruitment.curve.word() == BevertonHolt.word() => "SR_BH_steep".into(),
        ("sigma_r", _) => "SR_sigmaR".into(),
        ("regime", _) => "SR_regime".into(),
        ("autocorrelation", _) => "SR_autocorr".into(),
        ("recruitment_deviations.early", Some(year)) => deviation("Early", year),
        ("recruitment_deviations.main", Some(year)) => deviation("Main", year),
        ("recruitment_deviations.late", Some(year)) if year > last => format!("ForeRecr_{year}"),
        ("recruitment_deviations.late", Some(year)) => format!("Late_RecrDev_{year}"),
        _ => return None,
    };
    Some((label, Scale::Natural))
}

fn growth_label(stock: &Stock, name: &str) -> Option<(String, Scale)> {
    let of_other_pattern = name.strip_prefix("growth_patterns.").and_then(|rest| rest.split_once('.'));
    let (pattern, name) = of_other_pattern.unwrap_or(("1", name));
    let (key, sex) = name.strip_suffix(".male").map_or((name, "Fem"), |key| (key, "Mal"));
    let growth = stock.biology.growth.as_ref()?;
    let has_one_rate = !matches!(growth.form, GrowthForm::RateByAge { .. });
    let spread = match growth.spread.as_ref().map(|spread| spread.form) {
        Some(SpreadForm::SdByLength | SpreadForm::SdByAge) => "SD",
        Some(SpreadForm::LogSdByAge) => "LnSD",
        _ => "CV",
    };
    let stem = match key {
        "growth.young_length" => "L_at_Amin",
        "growth.old_length" => "L_at_Amax",
        "growth.rate" if has_one_rate => "VonBert_K",
        "growth.shape" => "Richards",
        "growth.cessation" => "Cessation",
        "growth.young_spread" => &format!("{spread}_young"),
        "growth.old_spread" => &format!("{spread}_old"),
        "weight_at_length.coefficient" => "Wtlen_1",
        "weight_at_length.exponent" => "Wtlen_2",
        "maturity.length_50" | "maturity.age_50" => "Mat50%",
        "maturity.slope" => "Mat_slope",
        _ => return None,
    };
    Some((format!("{stem}_{sex}_GP_{pattern}"), Scale::Natural))
}

fn fleet_label(stock: &Stock, name: &str) -> Option<(String, Scale)> {
    let (section, rest) = name.split_once('.')?;
    stock.fleets.iter().zip(1..).find_map(|(fleet, number)| {
        let basis = if fleet.retention.as_ref().is_some_and(Retention::is_by_length) { "L" } else { "A" };
        let fleet = &fleet.name;
        let key = rest.strip_prefix(fleet)?;
        let label = match (section, key) {
            ("catchability", "") => return Some((format!("LnQ_base_{fleet}({number})"), Scale::Log)),
            ("index", ".extra_sd") => format!("Q_extraSD_{fleet}({number})"),
            ("selectivity", ".age_50") => format!("Age_inflection_{fleet}({number})"),
            ("selectivity", ".width") => format!("Age_95%width_{fleet}({number})"),
            ("length_selectivity", ".length_50") => format!("Size_inflection_{fleet}({number})"),
            ("length_selectivity", ".width") => format!("Size_95%width_{fleet}({number})"),
            ("retention", ".inflection") => format!("Retain_{basis}_infl_{fleet}({number})"),
            ("retention", ".width") => format!("Retain_{basis}_width_{fleet}({number})"),
            ("retention", ".asymptote_logit") => format!("Retain_{basis}_asymptote_logit_{fleet}({number})"),
            ("discard_mortality", ".inflection") => format!("DiscMort_{basis}_infl_{fleet}({number})"),
            ("discard_mortality", ".width") => format!("DiscMort_{basis}_width_{fleet}({number})"),
            ("discard_mortality", ".asymptote") => format!("DiscMort_{basis}_level_old_{fleet}({number})"),
            ("initial_f", _) => format!("InitF_seas_{}_flt_{number}{fleet}", numbers(key)?.first()?),
            ("f", _) => format!("F_fleet_{number}_YR_{}_s_{}", numbers(key)?.get(1)?, numbers(key)?.first()?),
            _ => return None,
        };
        Some((label, Scale::Natural))
    })
}

/// The numbers in the end of a key, such as `.1.2015`.
fn numbers(key: &str) -> Option<Vec<i32>> {
    key.strip_prefix('.')?.split('.').map(|part| part.parse().ok()).collect()
}
