//! The retrospective analysis.

use super::peels;
use super::trials::outcome;
use crate::diagnose::{Peel, Retro, SERIES};
use crate::report::figure::{Axis, BLACK, Figure, GREY, Layer, Mark, Panel};
use crate::report::section::{Block, Entry, Section, Table, known, row};
use crate::report::shapes::{band, series};
use crate::stock::Stock;

/// The figure shows so many years before the earliest peel's last.
const YEARS_BEFORE: i32 = 10;
/// Mohn's rho of spawning biomass within these limits gives no concern, for long-lived and for short-lived stocks
/// (Hurtado-Ferro et al. 2015).
const LIMITS: [[f64; 2]; 2] = [[-0.15, 0.20], [-0.22, 0.30]];

pub(super) fn doubts(retro: &Retro) -> impl Iterator<Item = String> {
    let doubt = |peel: &Peel| Some(peels::doubt(peel.last_year, peel.doubt.as_ref()?));
    [&retro.base].into_iter().chain(&retro.peels).filter_map(doubt)
}

pub(super) fn section(retro: &Retro, stock: &Stock) -> Section {
    let mut section = Section::new("Retrospective analysis");
    let rho = |name: &str| known(retro.mohns_rho.get(name).copied().flatten());
    let (spawners, fitted) = (
        rho("spawning_biomass"),
        retro.peels.iter().filter(|peel| retro.difference(peel, "spawning_biomass").is_some()).count(),
    );
    let within = LIMITS.map(|[lower, upper]| (lower..=upper).contains(&spawners));
    let judgement = match within {
        [true, _] => "That is within the usual limits for any stock (-0.15 to 0.20).",
        [_, true] => {
            "That is within the usual limits for a short-lived stock (-0.22 to 0.30), but not for a long-lived one \
             (-0.15 to 0.20)."
        }
        _ if spawners > 0.0 => "That is beyond the usual limits: estimates have tended to fall as data were added.",
        _ => "That is beyond the usual limits: estimates have tended to rise as data were added.",
    };
    section.add(Block::Verdict(
        match spawners.is_finite() {
            true => format!(
                "Mohn's rho of spawning biomass is {spawners:.3}, from {fitted} of {} peels. {judgement}",
                retro.peels.len()
            ),
            false => "There is no Mohn's rho: no peel both leaves out data and has a fit to compare.".into(),
        },
        within[1] && retro.base.failure.is_none(),
    ));
    if retro.base.failure.is_some() {
        section
            .add(Block::Verdict("The fit to all the data has NOT converged, so rho cannot be trusted.".into(), false));
    }
    doubts(retro).for_each(|doubt| section.add(Block::Verdict(doubt, false)));
    peels::add_notes(&mut section, retro.bias_ramp, retro.peels.iter().map(|peel| &peel.without_data));
    let first = retro.peels.last().map_or(stock.calendar.first_year, |peel| peel.last_year - YEARS_BEFORE);
    let whole = if retro.base.failure.is_some() { "All data (not converged)" } else { "All data" };
    let panel = |name: &str| {
        let line = |peel: &Peel| {
            peel.series
                .get(name)
                .map_or(Vec::new(), |own| own.range(first..).map(|(&year, &value)| (year, value)).collect())
        };
        let ends = retro
            .base
            .intervals
            .get(name)
            .into_iter()
            .flat_map(|own| own.range(first..))
            .map(|(&year, &ends)| (year.into(), ends));
        let mut layers = vec![
            band("95% interval with all data", GREY, 0.2, ends),
            Layer::new(whole, Mark::Line, BLACK, line(&retro.base)),
        ];
        for (place, peel) in retro.peels.iter().enumerate() {
            let (label, points) = (format!("To {}", peel.last_year), line(peel));
            layers.push(Layer::nth(place, &label, points.clone()));
            layers.push(Layer::new(label, Mark::Dots, Layer::colour(place), points.last().copied()));
        }
        let most = 1.5 * layers.iter().flat_map(|layer| &layer.points).fold(0.0, |most, point| point.y.max(most));
        Panel::new(
            Axis::years(),
            series(stock, name).1.up_to(most).suited_to(line(&retro.base).into_iter().map(|own| own.1)),
            layers,
        )
        .titled(format!("Mohn's rho {}", Entry::Fixed(rho(name), 3).text()))
    };
    let basis = if retro.posterior { "Posterior medians" } else { "Estimates at the mode" };
    let caption = format!(
        "{basis}, with the indices and compositions after each year left out. Catches stay, unless F is penalised."
    );
    section.add(
        Figure::new(
            "Retrospective patterns",
            caption,
            ["spawning_biomass", "depletion", "recruitment", "fishing_mortality"].map(panel),
        )
        .of_height(600),
    );
    let line = |peel: &Peel| {
        let is_idle = peel.left_out == 0 && peel.failure.is_none();
        let ending =
            if is_idle { "leaves out no data, so it does not count".into() } else { outcome(peel.failure.as_ref()) };
        let differences = SERIES.map(|name| Entry::Fixed(known(retro.difference(peel, name)), 3));
        [&row![peel.last_year.to_string()][..], &differences, &[ending.into()]].concat()
    };
    let mean = [&row!["Mohn's rho"][..], &SERIES.map(|name| Entry::Fixed(rho(name), 3))].concat();
    let header =
        ["Data up to".into()].into_iter().chain(SERIES.map(|name| series(stock, name).0)).chain(["Outcome".into()]);
    let caption = "Each peel's value in its last year over that with all data, less 1. Mohn's rho is their mean.";
    section.add(Table::new(
        "Peels",
        caption,
        header,
        retro.peels.iter().chain(retro.base.failure.as_ref().map(|_| &retro.base)).map(line).chain([mean]),
    ));
    section
}
