//! Lays a figure's legend, panels and axes out as SVG.

use plotters::prelude::*;

use super::axis::Scale;
use super::drawing::{Canvas, Drawn, FONT, INK, Place, Placed, Setting, marks, text, text_width};
use super::{Figure, Layer, Mark, Panel, Point};

/// The canvas is about twice as wide as a page's text, since its coordinates are whole numbers.
const WIDTH: i32 = 1600;
const LABEL_FONT: f64 = 34.0;
const LEGEND_FONT: f64 = 30.0;
/// The height of a line of text.
const LINE: i32 = 44;
const KEY_WIDTH: i32 = 56;
const MARGIN: i32 = 14;

/// The room that each panel has.
struct Grid {
    top: i32,
    left: i32,
    cell: (i32, i32),
    /// Shrinks the marks, and `font` is that of the ticks.
    scale: f64,
    font: f64,
    /// Within a cell, around its plot.
    title: i32,
    below: i32,
    beside: i32,
}

impl Figure {
    pub fn svg(&self) -> String {
        let (legend, mut svg) = (self.legend(), String::new());
        let grid = self.grid(legend.last().map_or(0, |(_, at)| at.1 + LINE / 2));
        let rows = self.panels.len().div_ceil(self.columns) as i32;
        let height = grid.top + rows * grid.cell.1 + MARGIN + if self.shared { LINE } else { 0 } + self.x_room();
        let canvas = SVGBackend::with_string(&mut svg, (WIDTH as u32, height as u32)).into_drawing_area();
        self.draw(&canvas, &legend, &grid, height).expect("drawing to a string cannot fail");
        drop(canvas);
        svg
    }

    fn x_room(&self) -> i32 {
        if self.common_label(|panel| &panel.x).is_some_and(|label| !label.is_empty()) { LINE } else { 0 }
    }

    /// Each name once, with the place of its key.
    fn legend(&self) -> Vec<(&Layer, Place)> {
        let (mut entries, mut at) = (Vec::<(&Layer, Place)>::new(), (3 * LINE, LINE / 2 + MARGIN));
        for layer in self.panels.iter().flat_map(|panel| &panel.layers).filter(|layer| layer.listed) {
            if entries.iter().all(|(other, _)| other.name != layer.name) {
                let width = KEY_WIDTH + 10 + text_width(layer.name.chars().count(), LEGEND_FONT);
                if at.0 + width > WIDTH - MARGIN && at.0 > 3 * LINE {
                    at = (3 * LINE, at.1 + LINE);
                }
                entries.push((layer, at));
                at.0 += width + 34;
            }
        }
        entries
    }

    fn grid(&self, top: i32) -> Grid {
        let (height, scale, font) = match self.columns {
            1 if self.panels.len() == 1 => (720, 1.0, 31.0),
            1 => (480, 1.0, 31.0),
            2 => (540, 0.9, 29.0),
            3 => (430, 0.8, 27.0),
            4 => (350, 0.7, 24.0),
            _ => (215, 0.65, 24.0),
        };
        let common = self.common_label(|panel| &panel.y);
        let mut grid = Grid {
            top: top + MARGIN,
            left: MARGIN + if common.is_some_and(|label| !label.is_empty()) { LINE } else { 0 },
            cell: (WIDTH / self.columns as i32, self.height.map_or(height, |own| own as i32)),
            scale,
            font,
            title: if self.panels.iter().any(|panel| !panel.title.is_empty()) { LINE } else { 0 },
            below: if self.common_label(|panel| &panel.x).is_some() { LINE } else { 2 * LINE },
            beside: 0,
        };
        let longest = self.panels.iter().map(|panel| self.scales(panel, &grid).1.longest_text()).max().unwrap_or(0);
        grid.beside = text_width(longest, font).min(WIDTH / 3) + 24 + if common.is_some() { 0 } else { LINE };
        if self.shared {
            (grid.left, grid.beside, grid.below) = (grid.left + grid.beside, 0, 0);
        }
        grid.cell.0 = (WIDTH - grid.left - MARGIN) / self.columns as i32;
        grid
    }

    fn scales<'a>(&self, panel: &'a Panel, grid: &Grid) -> (Scale<'a>, Scale<'a>) {
        let all = if self.shared { &self.panels[..] } else { std::slice::from_ref(panel) };
        let across = |ticks: usize| panel.x.scale(all.iter().flat_map(Panel::xs), ticks);
        let fitting = (grid.cell.0 - grid.beside) / text_width(across(6).longest_text() + 2, grid.font);
        let upwards = ((grid.cell.1 - grid.title - grid.below) / 55).clamp(3, 8);
        (across(fitting.clamp(3, 14) as usize), panel.y.scale(all.iter().flat_map(Panel::ys), upwards as usize))
    }

    fn draw(&self, canvas: &Canvas<'_>, legend: &[(&Layer, Place)], grid: &Grid, height: i32) -> Drawn {
        canvas.fill(&WHITE)?;
        legend.iter().try_for_each(|&(layer, at)| key(canvas, layer, at))?;
        let bottom = height - MARGIN - self.x_room();
        let (x, y) = (self.common_label(|panel| &panel.x), self.common_label(|panel| &panel.y));
        let middle = ((grid.left + grid.beside + WIDTH) / 2, (grid.top + grid.title + bottom - LINE) / 2);
        text(canvas, x.unwrap_or(""), (middle.0, bottom + LINE / 2), Setting::Centred, LABEL_FONT, WIDTH - grid.left)?;
        text(canvas, y.unwrap_or(""), (MARGIN + LINE / 3, middle.1), Setting::Turned, LABEL_FONT, bottom - grid.top)?;
        for (place, panel) in self.panels.iter().enumerate().filter(|(_, panel)| !panel.layers.is_empty()) {
            let (row, column) = ((place / self.columns) as i32, (place % self.columns) as i32);
            let corner = (grid.left + column * grid.cell.0 + grid.beside, grid.top + row * grid.cell.1 + grid.title);
            let gap = if self.shared { MARGIN } else { 2 * MARGIN };
            let size = (grid.cell.0 - grid.beside - gap, grid.cell.1 - grid.title - grid.below - MARGIN / 2);
            let (font, centre) = (grid.font + 2.0, (corner.0 + size.0 / 2, corner.1 + size.1 / 2));
            text(canvas, &panel.title, (centre.0, corner.1 - LINE / 2 + 2), Setting::Centred, font, size.0 + gap)?;
            if x.is_none() {
                text(
                    canvas,
                    &panel.x.label,
                    (centre.0, corner.1 + size.1 + 3 * LINE / 2),
                    Setting::Centred,
                    font,
                    size.0 + gap,
                )?;
            }
            if y.is_none() {
                text(
                    canvas,
                    &panel.y.label,
                    (corner.0 - grid.beside + LINE / 2, centre.1),
                    Setting::Turned,
                    font,
                    size.1 + LINE,
                )?;
            }
            let ticked = (!self.shared || place + self.columns >= self.panels.len(), !self.shared || column == 0);
            plot(canvas, panel, self.scales(panel, grid), (corner, size), ticked, grid)?;
        }
        canvas.present()
    }
}

/// Within a corner and a size. `ticked` says which axes have their numbers written.
fn plot(
    canvas: &Canvas<'_>,
    panel: &Panel,
    (x, y): (Scale<'_>, Scale<'_>),
    (corner, size): (Place, Place),
    ticked: (bool, bool),
    grid: &Grid,
) -> Drawn {
    let (beside, below) = (if ticked.1 { corner.0.min(WIDTH / 2) } else { 8 }, if ticked.0 { LINE } else { 8 });
    let area = canvas.clone().shrink((corner.0 - beside, corner.1), (size.0 + beside, size.1 + below));
    let mut chart = ChartBuilder::on(&area)
        .x_label_area_size(below)
        .y_label_area_size(beside)
        .build_cartesian_2d(x.clone(), y.clone())?;
    let written = |scale: &Scale<'_>, shown: bool, value: f64| {
        if shown { scale.text(value).replace(char::is_control, " ") } else { String::new() }
    };
    chart
        .configure_mesh()
        .disable_x_mesh()
        .x_label_formatter(&|&value| written(&x, ticked.0, value))
        .y_label_formatter(&|&value| written(&y, ticked.1, value))
        .bold_line_style(RGBColor(232, 232, 232).stroke_width(2))
        .axis_style(INK.stroke_width(2))
        .set_all_tick_mark_size(7)
        .label_style((FONT, grid.font).into_font().color(&INK))
        .draw()?;
    let (across, upwards) = (&x.range, &y.range);
    let place = |x: f64, y: f64| chart.backend_coord(&(x, y));
    for layer in &panel.layers {
        let placed = |&Point { x, y, lower, upper, size }: &Point| {
            let ends = match layer.mark {
                Mark::Upright(_) => Some([place(x, upwards.start), place(x, upwards.end)]),
                Mark::Level(_) => Some([place(across.start, y), place(across.end, y)]),
                Mark::Bars(width) => Some([
                    place(x - width / 2.0, if lower.is_nan() { 0.0 } else { lower }),
                    place(x + width / 2.0, if upper.is_nan() { y } else { upper }),
                ]),
                _ => (lower <= upper).then(|| [place(x, lower), place(x, upper)]),
            };
            Placed { at: if x.is_nan() || y.is_nan() { corner } else { place(x, y) }, ends, size }
        };
        marks(canvas, layer.mark, layer.colour, &layer.points.iter().map(placed).collect::<Vec<_>>(), grid.scale)?;
    }
    Ok(())
}

/// A sample of a layer's mark, and its name. A bubble has a size of 2.
fn key(canvas: &Canvas<'_>, layer: &Layer, (x, y): Place) -> Drawn {
    let (right, size) = (x + KEY_WIDTH, 2_f64.copysign(layer.points[0].size));
    let point = |x: i32, ends: Option<[Place; 2]>| Placed { at: (x, y), ends, size };
    let points = match layer.mark {
        Mark::Line | Mark::Thin | Mark::Dashed(_) | Mark::Band(_) => {
            [x, right].map(|x| point(x, Some([(x, y + 11), (x, y - 11)]))).to_vec()
        }
        Mark::Upright(_) | Mark::Level(_) => vec![point(x, Some([(x, y), (right, y)]))],
        Mark::Bars(_) => vec![point(x, Some([(x + 14, y + 11), (right, y - 11)]))],
        _ => vec![point(right - 18, None)],
    };
    marks(canvas, layer.mark, layer.colour, &points, 1.0)?;
    text(canvas, &layer.name, (right + 10, y), Setting::Left, LEGEND_FONT, WIDTH - right - 10)
}
