//! Residuals over a grid, as circles whose areas are their sizes.

use crate::report::figure::{Axis, BLUE, Figure, LARGEST_BUBBLE, Layer, Mark, Panel, Point, RED};

/// The width of a panel, in the units of the canvas.
const PANEL_WIDTH: f64 = 1400.0;
/// The heights of a figure's panels add up to no more, so that it fits a printed page.
const MOST_HEIGHT: f64 = 1700.0;

/// A panel's title, and its points, whose sizes are the residuals.
pub(super) type Residuals = (String, Vec<Point>);

/// `caption` says what the residuals are, and `pattern` what to look for in them.
pub(super) struct Bubbles<'a> {
    pub title: String,
    pub caption: &'a str,
    pub pattern: &'a str,
    pub x: Axis,
    pub y: Axis,
}

impl Bubbles<'_> {
    pub fn figure(self, mut panels: Vec<Residuals>) -> Figure {
        panels.retain(|(_, points)| !points.is_empty());
        let points = || panels.iter().flat_map(|(_, points)| points);
        let columns = places_needed(points().map(|point| point.x));
        let rows = places_needed(points().map(|point| point.y));
        let height = (46.0 * rows).clamp(420.0, 800.0).min(MOST_HEIGHT / panels.len() as f64);
        // Bubbles for a residual of 2 all but touch.
        let mark = Mark::Bubbles((0.34 * (PANEL_WIDTH / columns).min(height / rows)).clamp(3.5, 14.0));

        let largest = points().map(|point| point.size.abs()).fold(0.0, f64::max);
        let mut caption = format!("{}, as areas. The largest is {largest:.1}", self.caption);
        if largest > LARGEST_BUBBLE {
            caption += &format!(", and none is drawn larger than {LARGEST_BUBBLE}");
        }
        caption += &format!(". A run of one sign along {} points to a misfit.", self.pattern);

        let panel = |(title, points): Residuals| {
            let (above, below): (Vec<_>, Vec<_>) = points.into_iter().partition(|point| point.size > 0.0);
            let layers = [
                Layer::new("Observed above predicted, by 2", mark, BLUE, above),
                Layer::new("Below, by 2", mark, RED, below),
            ];
            Panel::new(self.x.clone(), self.y.clone(), layers).titled(title)
        };
        let panels: Vec<Panel> = panels.into_iter().map(panel).collect();
        Figure::new(self.title, caption, panels).in_columns(1).sharing_axes().of_height(height as u32 + 30)
    }
}

/// How many places an axis needs for these values, at their median spacing.
fn places_needed(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let steps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    if steps.is_empty() { 1.0 } else { 1.0 + steps.iter().sum::<f64>() / chains::quantile(&steps, 0.5) }
}
