//! A figure's numbers as CSV.

use super::{Figure, Panel, Point};
use crate::report::sheet::{Cell, Csv};

/// A column of numbers: one coordinate of each point.
struct Column<'a> {
    heading: &'a str,
    value: fn(&Point) -> f64,
}

impl Figure {
    /// A row for each point, to 7 significant digits.
    pub fn csv(&self) -> String {
        let columns = self.number_columns();
        let mut csv = Csv::new(["panel", "series"].into_iter().chain(columns.iter().map(|column| column.heading)));
        for panel in &self.panels {
            let panel_name = self.panel_name(panel);
            for layer in &panel.layers {
                for point in &layer.points {
                    let numbers = columns.iter().map(|column| Cell::Number(seven_digits((column.value)(point))));
                    csv.row([Cell::Text(&panel_name), Cell::Text(&layer.name)].into_iter().chain(numbers));
                }
            }
        }
        csv.finish()
    }

    /// The coordinates that any point has.
    fn number_columns(&self) -> Vec<Column<'_>> {
        let x_label = self.common_label(|panel| &panel.x).filter(|label| !label.is_empty());
        let y_label = self.common_label(|panel| &panel.y).filter(|label| !label.is_empty());
        let mut columns = vec![
            Column { heading: x_label.unwrap_or("x"), value: |point| point.x },
            Column { heading: y_label.unwrap_or("y"), value: |point| point.y },
            Column { heading: "lower", value: |point| point.lower },
            Column { heading: "upper", value: |point| point.upper },
            Column { heading: "size", value: |point| point.size },
        ];
        let points = || self.panels.iter().flat_map(|panel| &panel.layers).flat_map(|layer| &layer.points);
        columns.retain(|column| points().any(|point| (column.value)(point).is_finite()));
        columns
    }

    /// A panel's title, with the labels of any axes in which the panels differ.
    fn panel_name(&self, panel: &Panel) -> String {
        let mut parts = vec![panel.title.as_str()];
        if self.common_label(|panel| &panel.y).is_none() {
            parts.push(&panel.y.label);
        }
        if self.common_label(|panel| &panel.x).is_none() {
            parts.push(&panel.x.label);
        }
        parts.retain(|part| !part.is_empty());
        parts.join("; ")
    }
}

fn seven_digits(value: f64) -> f64 {
    format!("{value:.6e}").parse().unwrap_or(f64::NAN)
}
