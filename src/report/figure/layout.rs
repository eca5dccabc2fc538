//! Lays a figure's legend, panels and labels out as SVG.

use plotters::prelude::*;

use super::axis::Scale;
use super::canvas::{Alignment, Canvas, Drawn, LINE, MARGIN, WIDTH, text, text_width};
use super::compact::compact;
use super::legend::Legend;
use super::plot::Plot;
use super::{Figure, Panel};

/// The font of an axis label that all panels share.
const LABEL_FONT: f64 = 34.0;

/// The sizes that suit a panel of some width.
struct PanelStyle {
    height: i32,
    mark_scale: f64,
    tick_font: f64,
}

/// The cells that hold the panels.
struct Grid {
    top: i32,
    left: i32,
    cell_width: i32,
    cell_height: i32,
    style: PanelStyle,
    /// The room within a cell for the title.
    above_plot: i32,
    /// The room within a cell for the numbers and the label of the x axis.
    below_plot: i32,
    /// The room within a cell for the numbers and the label of the y axis.
    beside_plot: i32,
}

/// The height of a line of text if there is any to write, or else 0.
fn room_for(label: Option<&str>) -> i32 {
    if label.is_some_and(|label| !label.is_empty()) { LINE } else { 0 }
}

impl Figure {
    pub fn svg(&self) -> String {
        let legend = Legend::new(&self.panels);
        let grid = self.grid(legend.height());
        let rows = self.panels.len().div_ceil(self.columns) as i32;
        let shared_numbers = if self.shared { LINE } else { 0 };
        let bottom = grid.top + rows * grid.cell_height + shared_numbers;
        let height = bottom + room_for(self.common_x_label()) + MARGIN;

        let mut svg = String::new();
        let canvas = SVGBackend::with_string(&mut svg, (WIDTH as u32, height as u32)).into_drawing_area();
        self.draw(&canvas, &legend, &grid, bottom).expect("drawing to a string cannot fail");
        drop(canvas);
        compact(&svg)
    }

    fn common_x_label(&self) -> Option<&str> {
        self.common_label(|panel| &panel.x)
    }

    fn common_y_label(&self) -> Option<&str> {
        self.common_label(|panel| &panel.y)
    }

    fn panel_style(&self) -> PanelStyle {
        match self.columns {
            1 if self.panels.len() == 1 => PanelStyle { height: 720, mark_scale: 1.0, tick_font: 31.0 },
            1 => PanelStyle { height: 480, mark_scale: 1.0, tick_font: 31.0 },
            2 => PanelStyle { height: 540, mark_scale: 0.9, tick_font: 29.0 },
            3 => PanelStyle { height: 430, mark_scale: 0.8, tick_font: 27.0 },
            4 => PanelStyle { height: 350, mark_scale: 0.7, tick_font: 24.0 },
            _ => PanelStyle { height: 215, mark_scale: 0.65, tick_font: 24.0 },
        }
    }

    fn grid(&self, legend_height: i32) -> Grid {
        let style = self.panel_style();
        let mut grid = Grid {
            top: legend_height + MARGIN,
            left: MARGIN + room_for(self.common_y_label()),
            cell_width: WIDTH / self.columns as i32,
            cell_height: self.height.map_or(style.height, |height| height as i32),
            style,
            above_plot: if self.panels.iter().any(|panel| !panel.title.is_empty()) { LINE } else { 0 },
            below_plot: if self.common_x_label().is_some() { LINE } else { 2 * LINE },
            beside_plot: 0,
        };
        let longest_tick = self.panels.iter().map(|panel| self.y_scale(panel, &grid).longest_text()).max().unwrap_or(0);
        let y_numbers = text_width(longest_tick, grid.style.tick_font).min(WIDTH / 3) + 24;
        let y_label = if self.common_y_label().is_some() { 0 } else { LINE };
        // Shared axes have their numbers outside the grid.
        if self.shared {
            grid.left += y_numbers + y_label;
            grid.below_plot = 0;
        } else {
            grid.beside_plot = y_numbers + y_label;
        }
        grid.cell_width = (WIDTH - grid.left - MARGIN) / self.columns as i32;
        grid
    }

    /// The panels whose values a panel's axes must span.
    fn spanned<'a>(&'a self, panel: &'a Panel) -> &'a [Panel] {
        if self.shared { &self.panels } else { std::slice::from_ref(panel) }
    }

    fn x_scale<'a>(&self, panel: &'a Panel, grid: &Grid) -> Scale<'a> {
        let with_ticks = |ticks: usize| panel.x.scale(self.spanned(panel).iter().flat_map(Panel::xs), ticks);
        let tick_width = text_width(with_ticks(6).longest_text() + 2, grid.style.tick_font);
        let ticks = ((grid.cell_width - grid.beside_plot) / tick_width).clamp(3, 14);
        with_ticks(ticks as usize)
    }

    fn y_scale<'a>(&self, panel: &'a Panel, grid: &Grid) -> Scale<'a> {
        let ticks = ((grid.cell_height - grid.above_plot - grid.below_plot) / 55).clamp(3, 8);
        panel.y.scale(self.spanned(panel).iter().flat_map(Panel::ys), ticks as usize)
    }

    /// `bottom` is the lower edge of the panels, with their numbers.
    fn draw(&self, canvas: &Canvas<'_>, legend: &Legend<'_>, grid: &Grid, bottom: i32) -> Drawn {
        canvas.fill(&WHITE)?;
        legend.draw(canvas)?;
        if let Some(label) = self.common_x_label() {
            let at = ((grid.left + grid.beside_plot + WIDTH) / 2, bottom + LINE / 2);
            text(canvas, label, at, Alignment::Centred, LABEL_FONT, WIDTH - grid.left)?;
        }
        if let Some(label) = self.common_y_label() {
            let at = (MARGIN + LINE / 3, (grid.top + grid.above_plot + bottom - LINE) / 2);
            text(canvas, label, at, Alignment::Vertical, LABEL_FONT, bottom - grid.top)?;
        }
        for (place, panel) in self.panels.iter().enumerate() {
            if !panel.layers.is_empty() {
                self.draw_panel(canvas, panel, place, grid)?;
            }
        }
        canvas.present()
    }

    /// `place` counts the grid's cells row by row.
    fn draw_panel(&self, canvas: &Canvas<'_>, panel: &Panel, place: usize, grid: &Grid) -> Drawn {
        let row = (place / self.columns) as i32;
        let column = (place % self.columns) as i32;
        let is_lowest = place + self.columns >= self.panels.len();
        let gap = if self.shared && self.columns > 3 { MARGIN } else { 2 * MARGIN };
        let plot = Plot {
            left: grid.left + column * grid.cell_width + grid.beside_plot,
            top: grid.top + row * grid.cell_height + grid.above_plot,
            width: grid.cell_width - grid.beside_plot - gap,
            height: grid.cell_height - grid.above_plot - grid.below_plot - MARGIN / 2,
            x: self.x_scale(panel, grid),
            y: self.y_scale(panel, grid),
            has_x_numbers: !self.shared || is_lowest,
            has_y_numbers: !self.shared || column == 0,
        };
        let font = grid.style.tick_font + 2.0;
        let centre = plot.left + plot.width / 2;
        text(canvas, &panel.title, (centre, plot.top - LINE / 2 + 2), Alignment::Centred, font, plot.width + gap)?;
        if self.common_x_label().is_none() {
            let at = (centre, plot.top + plot.height + 3 * LINE / 2);
            text(canvas, &panel.x.label, at, Alignment::Centred, font, plot.width + gap)?;
        }
        if self.common_y_label().is_none() {
            let at = (plot.left - grid.beside_plot + LINE / 2, plot.top + plot.height / 2);
            text(canvas, &panel.y.label, at, Alignment::Vertical, font, plot.height + LINE)?;
        }
        plot.draw(canvas, &panel.layers, grid.style.tick_font, grid.style.mark_scale)
    }
}
