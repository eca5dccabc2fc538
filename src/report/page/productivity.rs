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

/// Each curve is drawn in this many steps.
const STEPS: u8 = 40;
/// The yield curve runs to this multiple of the rate at MSY, or at the SPR target if that is higher.
const REACH: f64 = 2.5;
/// So many of the strongest year classes are labelled.
const LABELLED: usize = 3;
/// A task takes at least this many draws, since it first copies the programs.
const DRAWS_PER_TASK: usize = 32;

/// The spread of each curve at each x.
pub(super) struct ProductivityCurves {
    recruits: Vec<(f64, Spread)>,
    yields: Vec<(f64, Spread)>,
}

impl ProductivityCurves {
    pub fn new(results: &Results, positions: &[Vec<f64>]) -> Self {
        let stock = &results.stock;
        let unfished = results.spread("virgin_spawning_biomass", None).centre;
        let most_spawners = year_classes(results).iter().map(|year_class| year_class.x).fold(unfished, f64::max);
        let spawners = steps_up_to(1.05 * most_spawners);
        let [f_msy, f_spr] = marked_rates(results);
        let highest_f = match stock.fishing.equation {
            FishingEquation::Continuous => f64::INFINITY,
            FishingEquation::MidSeason => stock.fishing.max_rate,
        };
        let rates = steps_up_to((REACH * f_msy.max(f_spr)).min(highest_f.max(f_msy)));

        let curves = Curves::new(stock, &results.coordinates, results.run.purpose(), &spawners, &rates);
        let (recruits, yields): (Vec<Vec<f64>>, Vec<Vec<f64>>) = positions
            .par_iter()
            .with_min_len(DRAWS_PER_TASK)
            .map_with(curves, |curves, position| {
                let [recruits, yields] = curves.at(position);
                (recruits, yields)
            })
            .unzip();
        Self { recruits: spread_of_curves(&spawners, &recruits), yields: spread_of_curves(&rates, &yields) }
    }
}

pub(super) fn section(results: &Results, curves: &ProductivityCurves) -> Section {
    let [f_msy, f_spr] = marked_rates(results);
    let mut section = Section::new("Productivity");
    section.add(recruitment(results, &curves.recruits, year_classes(results)));
    section.add(yield_curve(results, &curves.yields, f_msy, f_spr));
    section.add(reference_points(results));
    section
}

/// The total F at MSY, and at the SPR target.
fn marked_rates(results: &Results) -> [f64; 2] {
    ["total_f_msy", "total_f_spr"].map(|name| results.spread(name, None).centre)
}

/// Each year class as a point of spawning biomass and recruits, whose size is its year of spawning.
fn year_classes(results: &Results) -> Vec<Point> {
    let calendar = &results.stock.calendar;
    let (name, delay) = Quantities::year_classes(&results.stock);
    let year_class = |year: Year| {
        let spawners = results.spread("spawning_biomass", year).centre;
        let recruits = results.spread(name, year + delay).centre;
        Point::at(spawners, recruits).sized(year.into())
    };
    (calendar.first_year..=calendar.last_year - delay).map(year_class).collect()
}

/// Evenly spaced values from 0.
fn steps_up_to(highest: f64) -> Vec<f64> {
    (0..=STEPS).map(|step| highest * f64::from(step) / f64::from(STEPS)).collect()
}

/// The spread over the draws of a curve at each x. A single curve is the mode's, and has no intervals.
fn spread_of_curves(xs: &[f64], curves: &[Vec<f64>]) -> Vec<(f64, Spread)> {
    let spread = |step: usize| match curves {
        [mode] => Spread { centre: mode[step], ..Spread::UNKNOWN },
        _ => Spread::of(&curves.iter().map(|curve| curve[step]).collect::<Vec<_>>()),
    };
    xs.iter().enumerate().map(|(step, &x)| (x, spread(step))).collect()
}

fn recruitment(results: &Results, curve: &[(f64, Spread)], mut year_classes: Vec<Point>) -> Figure {
    let mut layers = fan("Curve", curve);
    layers.push(Layer::new("Year classes", Mark::Dots, BLACK, year_classes.clone()));
    year_classes.sort_by(|first, second| second.y.total_cmp(&first.y));
    let strongest = year_classes.first().map_or(0.0, |year_class| year_class.y);
    for unlabelled in year_classes.iter_mut().skip(LABELLED) {
        unlabelled.size = f64::NAN;
    }
    layers.push(Layer::new("Labels", Mark::Labels, BLACK, year_classes).unlisted());

    let (top, _) = ceiling(curve.iter().map(|(_, spread)| spread));
    let x = series_axis(&results.stock, "spawning_biomass");
    // The strongest year class needs room above it for its label.
    let y =
        series_axis(&results.stock, "recruitment").including([0.0, 1.04 * strongest]).up_to(top.max(1.06 * strongest));
    let caption = format!(
        "{}s of each year class, the strongest labelled by year of spawning, and the curve of mean recruitment with \
         the base values of its parameters.",
        centre(results)
    );
    Figure::new("Stock and recruitment", caption, [Panel::new(x, y, layers)])
}

fn yield_curve(results: &Results, curve: &[(f64, Spread)], f_msy: f64, f_spr: f64) -> Figure {
    let stock = &results.stock;
    let mut layers = fan(centre(results), curve);
    layers.push(Layer::upright("F at MSY", 0, RED, f_msy));
    layers.push(Layer::upright(format!("F at an SPR of {}", stock.reference.spr_target), 14, ORANGE, f_spr));
    let (top, cut) = ceiling(curve.iter().map(|(_, spread)| spread));
    let x = Axis::amount("Total F on fully selected ages (per year)");
    let y = Axis::amount(format!("Equilibrium catch ({} a year)", stock.units.mass));
    let caption = format!("Under the biology, selectivity and shares of fishing of the reference points.{cut}");
    Figure::new("Yield curve", caption, [Panel::new(x, y.up_to(top), layers)])
}

fn reference_points(results: &Results) -> Table {
    let stock = &results.stock;
    let line = |point: &str, label: &str, quantity: &str| {
        let Spread { centre, most: [lower, upper], .. } = results.spread(quantity, None);
        row![point, label, centre, lower, upper]
    };
    let spawners = format!("{} ({})", stock.spawning_title(), stock.spawning_units());
    let yearly_yield = format!("Yield ({} a year)", stock.units.mass);
    let spr_target = format!("SPR of {}", stock.reference.spr_target);
    let biomass_target = format!("Biomass of {} of unfished", stock.reference.biomass_target);
    let mut rows = vec![line("Unfished", &spawners, "unfished_spawning_biomass")];
    for (point, ending) in [(&*spr_target, "spr"), (&*biomass_target, "target"), ("F0.1", "f01"), ("MSY", "msy")] {
        rows.push(line(point, &spawners, &format!("spawning_biomass_{ending}")));
        rows.push(line(point, &yearly_yield, &format!("yield_{ending}")));
        rows.push(line(point, "F (per year)", &format!("f_{ending}")));
    }
    let caption = format!("F is {}.", Quantities::fishing_measure(stock));
    Table::new("Reference points", caption, ["Point", "Quantity", centre(results), "2.5%", "97.5%"], rows)
}
