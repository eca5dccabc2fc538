//! The stock through time.

use crate::advice::{Quantities, Scalar, stored_name};
use crate::estimate::{Spread, withheld};
use crate::report::figure::{Axis, BLACK, BLUE, Figure, GREY, Layer, Mark, ORANGE, Panel, Point, RED};
use crate::report::section::Section;
use crate::report::shapes::{band, ceiling, fan, series_axis, series_name};
use crate::run::Results;
use crate::stock::{Dimension, Year, Years};

/// So many of the last years get a panel of their own, if they stay below this share of the highest value.
const RECENT_YEARS: Year = 9;
const DWARFED: f64 = 0.2;

pub(super) fn section(results: &Results) -> Section {
    let (mut section, stock) = (Section::new("The stock"), &results.stock);
    let (reference, level) = (&stock.reference, |name: &str, value: f64| Some(Layer::level(name, 14, GREY, value)));
    let basis = format!("Measured as {}.", Quantities::fishing_basis(stock));
    let all = [
        (
            "spawning_biomass",
            "At the time of spawning.",
            level("Unfished", results.spread("virgin_spawning_biomass", None).centre),
        ),
        ("summary_biomass", "At the start of the year.", None),
        ("depletion", "Spawning biomass over its unfished value.", level("Biomass target", reference.biomass_target)),
        ("recruitment", "By year of settlement.", None),
        ("fishing_mortality", &*basis, None),
    ];
    let ahead = "The projection is the model's own, where a rate fishes each draw by its own size. One catch for all \
        draws, as under Projections, spreads the stock wider.";
    for (name, words, level) in all {
        let words = &format!("{words} {ahead}");
        let figure = through_time(results, name, words, stock.calendar.first_year..=results.last_projected_year, level);
        add_unless_withheld(&mut section, results, name, figure);
    }
    if stock.biology.movement.is_given() {
        section.add(by_area(results));
    }
    add_unless_withheld(&mut section, results, "depletion", phase_plot(results));
    add_unless_withheld(&mut section, results, "dynamic_b0", dynamic_b0(results));
    let words = "The number of equally large ages that would be as diverse as the spawning biomass is: the \
        exponential of its Shannon entropy.";
    section.add(through_time(results, "age_diversity", words, stock.calendar.years(), None));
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

fn through_time(results: &Results, name: &str, words: &str, years: Years, level: Option<Layer>) -> Figure {
    let title = series_name(&results.stock, name);
    let axis = series_axis(&results.stock, name);
    let points = by_year(results, name, years.clone());
    let last = results.stock.calendar.last_year;
    let mut layers = fan(centre(results), &points);
    if let Some(mode) = results.mode.as_ref().filter(|_| results.draws.is_some()) {
        let values = years.clone().filter_map(|year| Some((year, mode.value(&Scalar::new(name, year))?)));
        layers.push(Layer::new("Mode", Mark::Dashed(12), RED, values));
    }
    layers.extend(level);
    layers.extend(
        (*years.end() > last).then(|| Layer::upright("Start of the projection", 4, BLACK, f64::from(last) + 0.5)),
    );
    let (most, cut) = ceiling(points.iter().map(|(_, own)| own));
    let most = most.max(
        layers
            .iter()
            .filter(|own| matches!(own.mark, Mark::Level(_)))
            .flat_map(|own| &own.points)
            .fold(0.0, |top, own| own.y.max(top)),
    );
    let (from, highest) = (f64::from(last - RECENT_YEARS), |from: f64| {
        points.iter().filter(|own| own.0 > from).fold(0.0, |top, own| own.1.centre.max(top))
    });
    let recent = (highest(from) < DWARFED * highest(f64::NEG_INFINITY)).then(|| {
        let is_shown = |point: &Point| if point.x.is_nan() { point.y < 2.0 * highest(from) } else { point.x > from };
        let layers = layers
            .iter()
            .map(|own| Layer { points: own.points.iter().copied().filter(is_shown).collect(), ..own.clone() });
        Panel::new(Axis::years(), axis.clone(), layers).titled("Recent years")
    });
    let all =
        Panel::new(Axis::years(), axis.up_to(most), layers).titled(if recent.is_some() { "All years" } else { "" });
    Figure::new(title, format!("{words}{cut}"), [all].into_iter().chain(recent)).of_height(720)
}

fn phase_plot(results: &Results) -> Figure {
    let (stock, calendar) = (&results.stock, &results.stock.calendar);
    let spreads = |year: Year| ["depletion", "fishing_intensity"].map(|name| results.spread(name, year));
    let point = |year: Year| {
        let [x, y] = spreads(year);
        Point::at(x.centre, y.centre).sized(year.into())
    };
    let (path, [across, upwards]) = (Vec::from_iter(calendar.years().map(point)), spreads(calendar.last_year));
    let last = format!("{}, with 95% intervals", calendar.last_year);
    let spacing = if path.len() > 40 { 10 } else { 5 };
    let is_named = |year: Year| [calendar.first_year, calendar.last_year].contains(&year) || year % spacing == 0;
    let labels =
        calendar.years().rev().map(|year| if is_named(year) { point(year) } else { point(year).sized(f64::NAN) });
    let x = series_axis(stock, "depletion").suited_to(path.iter().map(|own| own.x));
    let layers = [
        Layer::upright("Targets", 14, GREY, stock.reference.biomass_target),
        Layer::level("Targets", 14, GREY, 1.0),
        Layer::new("Years", Mark::Thin, BLUE, path.clone()).unlisted(),
        Layer::new("Years", Mark::Dots, BLUE, path),
        Layer::new(&last, Mark::Thin, RED, across.most.map(|x| (x, upwards.centre))).unlisted(),
        Layer::new(&last, Mark::Dots, RED, [point(calendar.last_year).within(upwards.most)]),
        Layer::new("Labels", Mark::Labels, BLACK, labels).unlisted(),
    ];
    let caption = format!(
        "{}s by year. Fishing intensity is 1 - SPR over its value at an SPR of {}, and the biomass target is {} of \
         unfished. \
         A stock in the upper left is below its target and fished too hard.",
        centre(results),
        stock.reference.spr_target,
        stock.reference.biomass_target
    );
    Figure::new("Phase plot", caption, [Panel::new(x, series_axis(stock, "fishing_intensity"), layers)]).of_height(900)
}

/// Two series, each with its 95% interval.
fn pair(solid: (&str, &[(f64, Spread)]), dashed: (&str, &[(f64, Spread)])) -> Vec<Layer> {
    let lines = [(dashed, ORANGE, Mark::Dashed(20)), (solid, BLUE, Mark::Line)];
    let layers = lines.into_iter().flat_map(|((name, points), colour, mark)| {
        let ends = band(&format!("{name}, 95% interval"), colour, 0.18, points.iter().map(|(x, own)| (*x, own.most)));
        [ends.unlisted(), Layer::new(name, mark, colour, points.iter().map(|(x, own)| (*x, own.centre)))]
    });
    layers.collect()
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
    let [unfished, fished] = ["dynamic_b0", "spawning_biomass"].map(|name| by_year(results, name, years.clone()));
    let layers = pair(("As fished", &fished), ("With no fishing", &unfished));
    let (most, cut) = ceiling(unfished.iter().chain(&fished).map(|(_, own)| own));
    let y =
        series_axis(&results.stock, "spawning_biomass").up_to(most).suited_to(fished.iter().map(|own| own.1.centre));
    let caption = format!(
        "Spawning biomass had there been no fishing, with the same deviations from the stock-recruit curve. Bands are \
         95% intervals.{cut}"
    );
    Figure::new("Dynamic B0", caption, [Panel::new(Axis::years(), y, layers)])
}
