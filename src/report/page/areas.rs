//! The stock in each of its areas, and the movement between them.

use super::population::{by_year, centre};
use crate::advice::Quantities;
use crate::estimate::Spread;
use crate::model::Predictions;
use crate::report::figure::{Axis, BLACK, Figure, Layer, Panel};
use crate::report::section::{Entry, Section, Table, row};
use crate::report::shapes::{band, ceiling, fan, series_axis, series_name};
use crate::run::Results;
use crate::stock::{Dimension, Route, Stock, Year};

const BAND_OPACITY: f64 = 0.18;

/// `quantiles` holds the 2.5%, 50% and 97.5% quantiles of the predictions. A stock with one area has no such section.
pub(super) fn section(results: &Results, quantiles: &[Predictions; 3]) -> Section {
    let mut section = Section::new("Areas");
    if results.stock.dimensions.areas == 1 {
        return section;
    }
    if let Some(held) = results.held_by_bounds().iter().find(|held| !held.withheld.is_empty()) {
        let parameter = &held.parameter;
        section.add_warning(format!(
            "Some results rest on the limits of {parameter}, and what only they hold is left out."
        ));
    }
    section.add(status(results));
    section.add(each_area(results, "spawning_biomass", "At the time of spawning."));
    section.add(each_area(results, "summary_biomass", "At the start of the year."));
    section.add(each_area(results, "depletion", "Over the area's own unfished value."));
    section.add(each_area(results, "recruitment", "By year of settlement."));
    section.add(recruit_shares(results));
    section.add(movement(&results.stock, quantiles));
    section
}

fn area_title(stock: &Stock, area: usize) -> String {
    format!("Area {}", stock.dimensions.area_name(area))
}

/// A series of one area, through the projection.
fn series(results: &Results, name: &str, area: usize) -> Vec<(f64, Spread)> {
    let stock = &results.stock;
    by_year(results, &Quantities::in_area(stock, name, area), stock.calendar.first_year..=results.last_projected_year)
}

fn start_of_projection(stock: &Stock) -> Layer {
    Layer::upright("Start of the projection", 4, BLACK, f64::from(stock.calendar.last_year) + 0.5)
}

fn status(results: &Results) -> Table {
    let stock = &results.stock;
    let last = stock.calendar.last_year;
    let next = last + 1;
    let line = |title: String, stored: &dyn Fn(&str) -> String| {
        let value = |name: &str, year: Year| results.spread(&stored(name), year).centre;
        let depletion = Entry::Share(value("depletion", last));
        let catches = [value("catch", last), value("limit_catch", next), value("projected_catch", next)];
        let mut line = row![title, value("spawning_biomass", last), depletion];
        line.extend(catches.map(Entry::Number));
        line
    };
    let areas = 0..stock.dimensions.areas;
    let of_areas = areas.map(|area| line(area_title(stock, area), &|name| Quantities::in_area(stock, name, area)));
    let rows = of_areas.chain([line("Whole stock".into(), &|name| name.to_owned())]);
    let header = [
        "Area".to_owned(),
        format!("{} {last}", stock.spawning_title()),
        format!("Depletion {last}"),
        format!("Catch {last}"),
        format!("Catch at the limit {next}"),
        format!("Projected catch {next}"),
    ];
    let caption = format!(
        "{}s, in the model's own projection. Catches are in {}. The limit rate is that of the whole stock, shared among \
         the fleets, so an area's part of its catch is not a limit for that area alone.",
        centre(results),
        stock.units.mass
    );
    Table::new("Status and catch by area", caption, header, rows)
}

/// A panel for each area, with the fan of a series.
fn each_area(results: &Results, name: &str, caption: &str) -> Figure {
    let stock = &results.stock;
    let mut remark = "";
    let mut panels = Vec::new();
    for area in 0..stock.dimensions.areas {
        let points = series(results, name, area);
        let (top, cut) = ceiling(points.iter().map(|(_, spread)| spread));
        remark = remark.max(cut);
        let mut layers = fan(centre(results), &points);
        layers.push(start_of_projection(stock));
        let axis = series_axis(stock, name);
        let axis = if top > 0.0 { axis.up_to(top) } else { axis };
        panels.push(Panel::new(Axis::years(), axis, layers).titled(area_title(stock, area)));
    }
    let caption = format!("{caption} Each panel has its own scale.{remark}");
    Figure::new(format!("{} by area", series_name(stock, name)), caption, panels)
}

fn recruit_shares(results: &Results) -> Figure {
    let stock = &results.stock;
    let mut layers = Vec::new();
    for area in 0..stock.dimensions.areas {
        let title = area_title(stock, area);
        let points = series(results, "recruit_share", area);
        let intervals = points.iter().map(|(year, spread)| (*year, spread.most));
        layers.push(band(&format!("{title}, 95% interval"), Layer::colour(area), BAND_OPACITY, intervals).unlisted());
        layers.push(Layer::nth(area, title, points.iter().map(|(year, spread)| (*year, spread.centre))));
    }
    layers.push(start_of_projection(stock));
    let panel = Panel::new(Axis::years(), Axis::amount("Share of the recruits").including([0.0, 1.0]), layers);
    Figure::new("Share of recruits by area", "By year of settlement. Bands are 95% intervals.", [panel]).of_height(680)
}

/// A panel for each area, season and growth pattern from which fish leave, with a line for each area that they go to.
fn movement(stock: &Stock, [lower, median, upper]: &[Predictions; 3]) -> Figure {
    let year = stock.calendar.last_year;
    let mut routes: Vec<&Route> =
        stock.biology.migration.routes.iter().filter(|route| route.to != route.from).collect();
    let source = |route: &Route| (route.from, route.season, route.growth_pattern);
    routes.sort_by_key(|route| (source(route), route.to));
    let mut panels = Vec::new();
    for routes in routes.chunk_by(|route, next| source(route) == source(next)) {
        let mut layers = Vec::new();
        for route in routes {
            let place = [
                (Dimension::Season, route.season),
                (Dimension::Area, route.to),
                (Dimension::GrowthPattern, route.growth_pattern),
            ];
            let [lower, median, upper] = [lower, median, upper].map(|fit| fit.movement[route.from].at(year, &place));
            let name = format!("To area {}", stock.dimensions.area_name(route.to));
            let ages = 0..stock.dimensions.ages();
            if lower != upper {
                let ends = ages.clone().map(|age| (age as f64, [lower[age], upper[age]]));
                let colour = Layer::colour(route.to);
                layers.push(band(&format!("{name}, 95% interval"), colour, BAND_OPACITY, ends).unlisted());
            }
            layers.push(Layer::nth(route.to, name, ages.map(|age| (age as f64, median[age]))));
        }
        panels.push(
            Panel::new(Axis::ages(), Axis::amount("Share that moves"), layers).titled(source_title(stock, routes[0])),
        );
    }
    let caption = format!(
        "The share of an area's fish that moves at the end of a season, in {year}. Any bands are 95% intervals."
    );
    Figure::new("Movement", caption, panels).sharing_axes()
}

fn source_title(stock: &Stock, route: &Route) -> String {
    let mut title = format!("From {}", stock.dimensions.area_name(route.from));
    if stock.calendar.seasons() > 1 {
        title += &format!(", season {}", route.season + 1);
    }
    if stock.dimensions.growth_patterns > 1 {
        title += &format!(", pattern {}", route.growth_pattern + 1);
    }
    title
}
