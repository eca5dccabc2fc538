//! Pairs the components of the objective, the series, the reference points and the forecast.

use super::pair::{Pair, Tolerance};
use crate::advice::{Quantities, Scalar};
use crate::estimate::Evaluation;
use crate::formats::ss3::report::{Report, label_in_area, reference_labels};
use crate::model::FleetTerm;
use crate::stock::{Stock, Year, Years};

/// SS3's search for F0.1 ends while it still swings about the answer.
const AT_F01: Tolerance = Tolerance { relative: 0.01, ..Tolerance::QUANTITY };
/// SS3 divides these by unfished spawning biomass.
const IN_OTHER_UNITS: [&str; 2] = ["SSB_F01", "SPR_F01"];
/// `ss_summary.sso` leaves this component out.
const NOT_IN_SUMMARY: &str = "equilibrium_catch";
const LOST_STOCK: &str = "The stock cannot replace itself at one of the reference rates. SS3 then reports a negative \
    biomass and catch, where Baranov reports 0.";

/// The components that either program gives a value other than 0.
pub(super) fn components(evaluation: &Evaluation, report: &Report) -> Vec<Pair> {
    let mut pairs = Vec::new();
    let listed = |name: &str| report.components.iter().find(|(other, _)| other == name).map(|&(_, value)| value);
    let mut components = evaluation.components.clone();
    // Releases before 3.30.12 count the initial regime with recruitment.
    let regime = components.extract_if(.., |(name, _)| *name == "initial_regime" && listed(name).is_none());
    let regime: f64 = regime.map(|(_, value)| value).sum();
    for (name, value) in components {
        if listed(name).is_none() && name == NOT_IN_SUMMARY {
            continue;
        }
        let baranov = if name == "recruitment" { value + regime } else { value };
        let ss3 = listed(name).unwrap_or(0.0);
        if baranov != 0.0 || ss3 != 0.0 {
            pairs.push(Pair::new(name, baranov, ss3, Tolerance::LIKELIHOOD));
        }
    }
    pairs
}

pub(super) fn by_fleet(stock: &Stock, terms: &[FleetTerm], report: &Report) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for part in &report.fleet_components {
        let Some(fleet) = stock.fleets.get(part.fleet_index) else { continue };
        let same = terms.iter().filter(|term| term.component == part.component && term.fleet_index == part.fleet_index);
        let baranov: f64 = same.map(|term| term.value).sum();
        if baranov != 0.0 || part.value != 0.0 {
            let pair = Pair::new(part.component, baranov, part.value, Tolerance::LIKELIHOOD);
            pairs.push(pair.of_fleet(Some(&fleet.name)));
        }
    }
    pairs
}

/// One series, in the years for which both programs have it. Baranov's year is `delay` years after SS3's.
fn series(
    evaluation: &Evaluation,
    report: &Report,
    (label, name): (&str, &str),
    years: Years,
    delay: Year,
) -> Vec<Pair> {
    let pair = |year: Year| {
        let &baranov = evaluation.values.get(&Scalar::new(name, year + delay))?;
        let &ss3 = report.derived.get(&format!("{label}_{year}"))?;
        Some(Pair::new(name, baranov, ss3, Tolerance::QUANTITY).in_year(year + delay))
    };
    years.filter_map(pair).collect()
}

pub(super) fn history(stock: &Stock, evaluation: &Evaluation, report: &Report) -> Vec<Pair> {
    let calendar = &stock.calendar;
    // SS3 counts recruits in the year of their spawning.
    let (recruits, delay) = Quantities::year_classes(stock);
    let mut pairs = series(evaluation, report, ("SSB", "spawning_biomass"), calendar.years(), 0);
    pairs.extend(series(evaluation, report, ("SmryBio", "summary_biomass"), calendar.years(), 0));
    let spawning_years = calendar.first_year..=calendar.last_year - delay;
    pairs.extend(series(evaluation, report, ("Recr", recruits), spawning_years, delay));
    for area in (0..stock.dimensions.areas).filter(|_| stock.dimensions.areas > 1) {
        pairs.extend(in_area(stock, evaluation, report, area));
    }
    // F as a share of a reference rate belongs with the reference points.
    if stock.fishing.relative_to.is_none() {
        pairs.extend(series(evaluation, report, ("F", "fishing_mortality"), calendar.years(), 0));
    }
    pairs
}

/// The series of one area. SS3 has no recruits in the first years that were spawned before the history.
fn in_area(stock: &Stock, evaluation: &Evaluation, report: &Report, area: usize) -> Vec<Pair> {
    let calendar = &stock.calendar;
    let settled_years = calendar.first_year + calendar.longest_delay() as Year..=calendar.last_year;
    let quantities = [
        ("SSB", "spawning_biomass", calendar.years()),
        ("SmryBio", "summary_biomass", calendar.years()),
        ("Recr", "recruitment", settled_years),
    ];
    let pairs = |(label, name, years): (&str, &str, Years)| {
        series(evaluation, report, (&label_in_area(label, area), &Quantities::in_area(stock, name, area)), years, 0)
    };
    quantities.into_iter().flat_map(pairs).collect()
}

/// SS3 gives 0 for a reference point that it has not computed.
pub(super) fn reference_points(stock: &Stock, evaluation: &Evaluation, report: &Report) -> Vec<Pair> {
    let mut pairs = Vec::new();
    let labels = reference_labels(stock, Quantities::maximised(stock));
    for (label, name) in labels.into_iter().chain([("Ret_Catch_MSY", "retained_yield_msy")]) {
        if let Some(&baranov) = evaluation.values.get(&Scalar::new(name, None))
            && let Some(&ss3) = report.derived.get(label)
            && ss3 != 0.0
            && !IN_OTHER_UNITS.contains(&label)
        {
            let tolerance = if label.ends_with("F01") { AT_F01 } else { Tolerance::QUANTITY };
            pairs.push(Pair::new(label, baranov, ss3, tolerance));
        }
    }
    pairs
}

/// Marks the equilibria that are 0 in Baranov and negative in SS3, and explains the mark.
pub(super) fn mark_lost_stock(reference_points: &mut [Pair]) -> Option<String> {
    let is_lost = |pair: &Pair| pair.is_unexplained() && pair.baranov == Some(0.0) && pair.ss3 < 0.0;
    let mut explanation = None;
    for pair in reference_points.iter_mut().filter(|pair| is_lost(pair)) {
        pair.excuse("the stock is lost");
        explanation = Some(LOST_STOCK.into());
    }
    explanation
}

/// It is empty if SS3 ran no forecast.
pub(super) fn forecast(stock: &Stock, evaluation: &Evaluation, report: &Report) -> Vec<Pair> {
    let years = stock.calendar.last_year + 1..=stock.last_projected_year();
    let quantities = [
        ("OFLCatch", Quantities::uncontrolled_catch(stock)),
        ("ForeCatch", "projected_catch"),
        ("ForeCatchret", "projected_retained_catch"),
        ("SSB", "spawning_biomass"),
    ];
    let mut pairs = Vec::new();
    for (label, name) in quantities {
        let of_quantity = series(evaluation, report, (label, name), years.clone(), 0);
        if of_quantity.iter().any(|pair| pair.ss3 != 0.0) {
            pairs.extend(of_quantity.into_iter().map(|pair| Pair { name: label.into(), ..pair }));
        }
    }
    pairs
}
