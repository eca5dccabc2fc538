//! Stock and recruitment, the yield curve, and the reference points.

use rayon::prelude::*;

use super::population::centre;
use crate::advice::{Curves, Quantities};
use crate::estimate::Spread;
use crate::report::figure::{Axis, BLACK, Figure, Layer, Mark, ORANGE, Panel, Point, RED};
use crate::report::section::{Section, Table, row};
use crate::report::shapes::{ceiling, fan, series_axis};
use crate::run::Results;
use crate::stock::{FishingEquation, Year};

const STEPS: u8 = 40;
/// The yield curve runs to this multiple of the rate at MSY, or at the SPR target if that is higher.
const REACH: f64 = 2.5;
/// So many of the strongest year classes are labelled.
const LABELLED: usize = 3;

pub(super) fn section(results: &Results, positions: &[Vec<f64>]) -> Section {
    let (mut section, stock) = (Section::new("Productivity"), &results.stock);
    let (delay, calendar) = (Year::from(stock.calendar.settles_next_year()), &stock.calendar);
    let pair = |year: Year| {
        Point::at(results.spread("spawning_biomass", year).centre, results.spread("recruitment", year + delay).centre)
            .sized(year.into())
    };
    let pairs: Vec<Point> = (calendar.first_year..=calendar.last_year - delay).map(pair).collect();
    let up_to = |most: f64| (0..=STEPS).map(|step| most * f64::from(step) / f64::from(STEPS)).collect::<Vec<_>>();
    let spawners = up_to(
        1.05 * pairs.iter().fold(results.spread("virgin_spawning_biomass", None).centre, |top, own| top.max(own.x)),
    );
    let highest = match stock.fishing.equation {
        FishingEquation::Continuous => f64::INFINITY,
        FishingEquation::MidSeason => stock.fishing.max_rate,
    };
    let [at_msy, at_spr] = ["total_f_msy", "total_f_spr"].map(|name| results.spread(name, None).centre);
    let rates = up_to((REACH * at_msy.max(at_spr)).min(highest.max(at_msy)));
    let curves = Curves::new(stock, &results.coordinates, results.run.purpose(), &spawners, &rates);
    let each: Vec<[Vec<f64>; 2]> =
        positions.par_iter().map_with(curves, |curves, position| curves.at(position)).collect();
    let spreads = |curve: usize, grid: &[f64]| {
        let spread = |place: usize| match &each[..] {
            [mode] => Spread { centre: mode[curve][place], ..Spread::UNKNOWN },
            _ => Spread::of(&each.iter().map(|draw| draw[curve][place]).collect::<Vec<_>>()),
        };
        grid.iter().enumerate().map(|(place, &x)| (x, spread(place))).collect::<Vec<_>>()
    };
    section.add(recruitment(results, &spreads(0, &spawners), pairs));
    section.add(yield_curve(results, &spreads(1, &rates), [at_msy, at_spr]));
    section.add(reference_points(results));
    section
}

fn recruitment(results: &Results, curve: &[(f64, Spread)], mut pairs: Vec<Point>) -> Figure {
    let mut layers = fan("Curve", curve);
    layers.push(Layer::new("Year classes", Mark::Dots, BLACK, pairs.clone()));
    pairs.sort_by(|a, b| b.y.total_cmp(&a.y));
    let labels = pairs.iter().enumerate().map(|(rank, &own)| if rank < LABELLED { own } else { own.sized(f64::NAN) });
    let most = ceiling(curve.iter().map(|(_, own)| own)).0.max(pairs.first().map_or(0.0, |top| 1.06 * top.y));
    let headroom = [0.0, pairs.first().map_or(0.0, |top| 1.04 * top.y)];
    layers.push(Layer::new("Labels", Mark::Labels, BLACK, labels).unlisted());
    let caption = format!(
        "{}s of each year class, the strongest labelled by year of spawning, and the curve of mean recruitment with \
         the base values of its parameters.",
        centre(results)
    );
    let [x, y] = ["spawning_biomass", "recruitment"].map(|name| series_axis(&results.stock, name));
    Figure::new("Stock and recruitment", caption, [Panel::new(x, y.including(headroom).up_to(most), layers)])
}

fn yield_curve(results: &Results, curve: &[(f64, Spread)], [at_msy, at_spr]: [f64; 2]) -> Figure {
    let (stock, mut layers) = (&results.stock, fan(centre(results), curve));
    layers.push(Layer::upright("F at MSY", 0, RED, at_msy));
    layers.push(Layer::upright(format!("F at an SPR of {}", stock.reference.spr_target), 14, ORANGE, at_spr));
    let (most, cut) = ceiling(curve.iter().map(|(_, own)| own));
    let (x, y) = (
        Axis::amount("Total F on fully selected ages (per year)"),
        Axis::amount(format!("Equilibrium catch ({} a year)", stock.units.mass)),
    );
    let caption = format!("Under the biology, selectivity and shares of fishing of the reference points.{cut}");
    Figure::new("Yield curve", caption, [Panel::new(x, y.up_to(most), layers)])
}

fn reference_points(results: &Results) -> Table {
    let (stock, units) = (&results.stock, &results.stock.units);
    let line = |point: &str, label: String, name: &str| {
        let own = results.spread(name, None);
        row![point, label, own.centre, own.most[0], own.most[1]]
    };
    let spawners = format!("Spawning biomass ({})", units.spawning);
    let mut rows = vec![line("Unfished", spawners.clone(), "unfished_spawning_biomass")];
    let (spr, target) = (
        format!("SPR of {}", stock.reference.spr_target),
        format!("Biomass of {} of unfished", stock.reference.biomass_target),
    );
    for (point, ending) in [(&*spr, "spr"), (&*target, "target"), ("F0.1", "f01"), ("MSY", "msy")] {
        let parts = [
            (spawners.clone(), "spawning_biomass"),
            (format!("Yield ({} a year)", units.mass), "yield"),
            ("F (per year)".into(), "f"),
        ];
        rows.extend(parts.map(|(label, name)| line(point, label, &format!("{name}_{ending}"))));
    }
    let caption = format!("F is {}.", Quantities::fishing_measure(stock));
    Table::new("Reference points", caption, ["Point", "Quantity", centre(results), "2.5%", "97.5%"], rows)
}
