//! One panel's axes and layers, within a rectangle of the canvas.

use plotters::prelude::*;

use super::axis::Scale;
use super::canvas::{Canvas, Drawn, FONT, INK, LINE, Place, WIDTH, printable};
use super::marks::{Placed, draw_marks};
use super::{Layer, Mark, Point};

/// The room for the tick marks of an axis that has no numbers.
const BARE_AXIS: i32 = 8;
const GRID_LINES: RGBColor = RGBColor(232, 232, 232);

/// The rectangle that the axes enclose, and what they span.
pub(super) struct Plot<'a> {
    pub left: i32,
    pub top: i32,
    pub width: i32,
    pub height: i32,
    pub x: Scale<'a>,
    pub y: Scale<'a>,
    pub has_x_numbers: bool,
    pub has_y_numbers: bool,
}

impl Plot<'_> {
    /// `mark_scale` shrinks the marks of small panels.
    pub fn draw(&self, canvas: &Canvas<'_>, layers: &[Layer], tick_font: f64, mark_scale: f64) -> Drawn {
        let beside = if self.has_y_numbers { self.left.min(WIDTH / 2) } else { BARE_AXIS };
        let below = if self.has_x_numbers { LINE } else { BARE_AXIS };
        let area = canvas.clone().shrink((self.left - beside, self.top), (self.width + beside, self.height + below));
        let mut chart = ChartBuilder::on(&area)
            .x_label_area_size(below)
            .y_label_area_size(beside)
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        let tick_text = |scale: &Scale<'_>, is_shown: bool, value: f64| {
            if is_shown { printable(&scale.text(value)) } else { String::new() }
        };
        chart
            .configure_mesh()
            .disable_x_mesh()
            .x_label_formatter(&|&value| tick_text(&self.x, self.has_x_numbers, value))
            .y_label_formatter(&|&value| tick_text(&self.y, self.has_y_numbers, value))
            .bold_line_style(GRID_LINES.stroke_width(2))
            .axis_style(INK.stroke_width(2))
            .set_all_tick_mark_size(7)
            .label_style((FONT, tick_font).into_font().color(&INK))
            .draw()?;
        let place = |x: f64, y: f64| chart.backend_coord(&(x, y));
        for layer in layers {
            let points: Vec<Placed> = layer.drawn().map(|point| self.placed(point, layer.mark, place)).collect();
            draw_marks(canvas, layer, &points, mark_scale)?;
        }
        Ok(())
    }

    /// A point on the canvas. `place` turns the axes' values into the canvas's units.
    fn placed(&self, point: Point, mark: Mark, place: impl Fn(f64, f64) -> Place) -> Placed {
        let Point { x, y, lower, upper, size } = point;
        let ends = match mark {
            Mark::Upright(_) => Some([place(x, self.y.range.start), place(x, self.y.range.end)]),
            Mark::Level(_) => Some([place(self.x.range.start, y), place(self.x.range.end, y)]),
            Mark::Area => Some([place(x, 0.0), place(x, y)]),
            Mark::Bars(width) => {
                let base = if lower.is_nan() { 0.0 } else { lower };
                let tip = if upper.is_nan() { y } else { upper };
                Some([place(x - width / 2.0, base), place(x + width / 2.0, tip)])
            }
            _ => (lower <= upper).then(|| [place(x, lower), place(x, upper)]),
        };
        let at = if x.is_nan() || y.is_nan() { (self.left, self.top) } else { place(x, y) };
        Placed { at, ends, size }
    }
}
