//! The stock through time.

use crate::advice::{Quantities, Scalar, stored_name};
use crate::estimate::{Spread, withheld};
use crate::report::figure::{Axis, BLACK, BLUE, Colour, Figure, GREY, Layer, Mark, ORANGE, Panel, Point, RED};
use crate::report::section::Section;
use crate::report::shapes::{band, ceiling, fan, series_axis, series_name};
use crate::run::Results;
use crate::stock::{Dimension, Year, Years};

/// The number of last years that may get a panel of their own.
const RECENT_YEARS: Year = 9;
/// The recent years get a panel if they stay below this share of the highest value.
const DWARFED: f64 = 0.2;
const PROJECTION_REMARK: &str = "The projection is the model's own, where a rate fishes each draw by its own size. One \
    catch for all draws, as under Projections, spreads the stock wider.";

pub(super) fn section(results: &Results) -> Section {
    let stock = &results.stock;
    let mut section = Section::new("The stock");
    let mut add_series = |quantity: &str, caption: &str, level: Option<Layer>| {
        let years = stock.calendar.first_year..=results.last_projected_year;
        let figure = through_time(results, quantity, &format!("{caption} {PROJECTION_REMARK}"), years, level);
        add_unless_withheld(&mut section, results, quantity, figure);
    };
    let unfished = Layer::level("Unfished", 14, GREY, results.spread("virgin_spawning_biomass", None).centre);
    let target = Layer::level("Biomass target", 14, GREY, stock.reference.biomass_target);
    add_series("spawning_biomass", "At the time of spawning.", Some(unfished));
    add_series("summary_biomass", "At the start of the year.", None);
    add_series("depletion", &format!("{} over its unfished value.", stock.spawning_title()), Some(target));
    add_series("recruitment", "By year of settlement.", None);
    add_series("fishing_mortality", &format!("Measured as {}.", Quantities::fishing_basis(stock)), None);
    if stock.biology.movement.is_given() {
        section.add(by_area(results));
    }
    add_unless_withheld(&mut section, results, "depletion", phase_plot(results));
    add_unless_withheld(&mut section, results, "dynamic_b0", dynamic_b0(results));
    let words = format!(
        "The number of equally large ages that would be as diverse as the {} is: the exponential of its Shannon \
         entropy.",
        stock.spawning_name()
    );
    section.add(through_time(results, "age_diversity", &words, stock.calendar.years(), None));
    section
}

/// A figure says so if a bound holds part of its quantity, and gives way to a sentence if it holds every year's median.
fn add_unless_withheld(section: &mut Section, results: &Results, quantity: &str, mut figure: Figure) {
    let scalars = || results.stock.calendar.years().map(|year| Scalar::new(quantity, year));
    let all = results.held_by_bounds();
    match all.iter().find(|held| scalars().any(|scalar| held.bears_on(&scalar))) {
        None => section.add(figure),
        Some(held) if scalars().all(|scalar| withheld(all, &scalar).median) => {
            section.add(format!("{} is withheld: it rests on the limits of {}.", figure.title, held.parameter));
        }
        Some(held) => {
            figure.caption +=
                &format!(" It rests on the limits of {}, and what only they hold is left out.", held.parameter);
            section.add(figure);
        }
    }
}

pub(super) fn by_year(results: &Results, name: &str, years: Years) -> Vec<(f64, Spread)> {
    years.map(|year| (year.into(), results.spread(name, year))).collect()
}

/// What the middle line of a fan is.
pub(super) fn centre(results: &Results) -> &'static str {
    if results.draws.is_some() { "Median" } else { "Estimate" }
}

/// A quantity's fan over some years, with any horizontal reference `level`.
fn through_time(results: &Results, quantity: &str, caption: &str, years: Years, level: Option<Layer>) -> Figure {
    let stock = &results.stock;
    let last_year = stock.calendar.last_year;
    let points = by_year(results, quantity, years.clone());
    let (mut top, cut) = ceiling(points.iter().map(|(_, spread)| spread));
    let mut layers = fan(centre(results), &points);
    if let Some(mode) = results.mode.as_ref().filter(|_| results.draws.is_some()) {
        let values = years.clone().filter_map(|year| Some((year, mode.value(&Scalar::new(quantity, year))?)));
        layers.push(Layer::new("Mode", Mark::Dashed(12), RED, values));
    }
    if let Some(level) = level {
        top = level.points.iter().map(|point| point.y).fold(top, f64::max);
        layers.push(level);
    }
    if *years.end() > last_year {
        layers.push(Layer::upright("Start of the projection", 4, BLACK, f64::from(last_year) + 0.5));
    }

    let axis = series_axis(stock, quantity);
    let recent = recent_panel(&points, &layers, &axis, f64::from(last_year - RECENT_YEARS));
    let whole = Panel::new(Axis::years(), axis.up_to(top), layers);
    let panels = match recent {
        Some(recent) => vec![whole.titled("All years"), recent],
        None => vec![whole],
    };
    Figure::new(series_name(stock, quantity), format!("{caption}{cut}"), panels).of_height(720)
}

/// The layers after some year alone, if the earlier years dwarf them.
fn recent_panel(points: &[(f64, Spread)], layers: &[Layer], axis: &Axis, after: f64) -> Option<Panel> {
    let highest = points.iter().map(|(_, spread)| spread.centre).fold(0.0, f64::max);
    let recent = points.iter().filter(|&&(year, _)| year > after);
    let highest_recent = recent.map(|(_, spread)| spread.centre).fold(0.0, f64::max);
    let is_dwarfed = highest_recent < DWARFED * highest;
    if !is_dwarfed {
        return None;
    }
    let mut layers = layers.to_vec();
    for layer in &mut layers {
        // A level has no year, and stays if it is near the recent values.
        layer.points.retain(|point| if point.x.is_nan() { point.y < 2.0 * highest_recent } else { point.x > after });
    }
    Some(Panel::new(Axis::years(), axis.clone(), layers).titled("Recent years"))
}

/// Fishing intensity against depletion, year by year.
fn phase_plot(results: &Results) -> Figure {
    let stock = &results.stock;
    let calendar = &stock.calendar;
    let depletion = |year: Year| results.spread("depletion", year);
    let intensity = |year: Year| results.spread("fishing_intensity", year);
    let point = |year: Year| Point::at(depletion(year).centre, intensity(year).centre).sized(year.into());
    let path: Vec<Point> = calendar.years().map(point).collect();
    let label_spacing = if path.len() > 40 { 10 } else { 5 };
    let is_labelled =
        |year: Year| year == calendar.first_year || year == calendar.last_year || year % label_spacing == 0;
    let labels =
        calendar.years().rev().map(|year| if is_labelled(year) { point(year) } else { point(year).sized(f64::NAN) });

    let last_name = format!("{}, with 95% intervals", calendar.last_year);
    let last_point = point(calendar.last_year).within(intensity(calendar.last_year).most);
    let depletion_interval = depletion(calendar.last_year).most.map(|end| (end, last_point.y));
    let x = series_axis(stock, "depletion").suited_to(path.iter().map(|point| point.x));
    let layers = [
        Layer::upright("Targets", 14, GREY, stock.reference.biomass_target),
        Layer::level("Targets", 14, GREY, 1.0),
        Layer::new("Years", Mark::Thin, BLUE, path.clone()).unlisted(),
        Layer::new("Years", Mark::Dots, BLUE, path),
        Layer::new(&last_name, Mark::Thin, RED, depletion_interval).unlisted(),
        Layer::new(&last_name, Mark::Dots, RED, [last_point]),
        Layer::new("Labels", Mark::Labels, BLACK, labels).unlisted(),
    ];
    let caption = format!(
        "{}s by year. Fishing intensity is 1 - SPR over its value at an SPR of {}, and the biomass target is {} of \
         unfished. A stock in the upper left is below its target and fished too hard.",
        centre(results),
        stock.reference.spr_target,
        stock.reference.biomass_target
    );
    Figure::new("Phase plot", caption, [Panel::new(x, series_axis(stock, "fishing_intensity"), layers)]).of_height(900)
}

/// A series as a line within its 95% interval.
fn banded_line(name: &str, mark: Mark, colour: Colour, points: &[(f64, Spread)]) -> [Layer; 2] {
    let intervals = points.iter().map(|(year, spread)| (*year, spread.most));
    [
        band(&format!("{name}, 95% interval"), colour, 0.18, intervals).unlisted(),
        Layer::new(name, mark, colour, points.iter().map(|(year, spread)| (*year, spread.centre))),
    ]
}

/// Two series, each with its name. The solid one is drawn in front.
fn pair((solid_name, solid): (&str, &[(f64, Spread)]), (dashed_name, dashed): (&str, &[(f64, Spread)])) -> Vec<Layer> {
    [banded_line(dashed_name, Mark::Dashed(20), ORANGE, dashed), banded_line(solid_name, Mark::Line, BLUE, solid)]
        .concat()
}

fn by_area(results: &Results) -> Figure {
    let calendar = &results.stock.calendar;
    let panel = |season: usize| {
        let biomass = |area: &str| {
            let labels = [(Dimension::Area, area.to_owned()), (Dimension::Season, season.to_string())];
            by_year(results, &stored_name("biomass", &labels), calendar.years())
        };
        let inside = biomass("inside");
        let outside = biomass("outside");
        let panel = Panel::new(
            Axis::years(),
            series_axis(&results.stock, "summary_biomass"),
            pair(("Inside", &inside), ("Outside", &outside)),
        );
        if calendar.seasons() > 1 { panel.titled(format!("Season {season}")) } else { panel }
    };
    let caption =
        "At the start of each season, within and beyond the reach of fisheries and surveys. Bands are 95% intervals.";
    Figure::new("Biomass inside and outside", caption, (1..=calendar.seasons()).map(panel))
}

fn dynamic_b0(results: &Results) -> Figure {
    let years = results.stock.calendar.years();
    let unfished = by_year(results, "dynamic_b0", years.clone());
    let fished = by_year(results, "spawning_biomass", years);
    let layers = pair(("As fished", &fished), ("With no fishing", &unfished));
    let (top, cut) = ceiling(unfished.iter().chain(&fished).map(|(_, spread)| spread));
    let fished_centres = fished.iter().map(|(_, spread)| spread.centre);
    let y = series_axis(&results.stock, "spawning_biomass").up_to(top).suited_to(fished_centres);
    let caption = format!(
        "{} had there been no fishing, with the same deviations from the stock-recruit curve. Bands are 95% \
         intervals.{cut}",
        results.stock.spawning_title()
    );
    Figure::new("Dynamic B0", caption, [Panel::new(Axis::years(), y, layers)])
}
