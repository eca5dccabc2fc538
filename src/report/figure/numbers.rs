//! A figure's numbers as CSV.

use super::{Figure, Point};
use crate::report::sheet::{Cell, Csv};

type Part = fn(&Point) -> f64;

impl Figure {
    /// A row for each point, to 7 significant digits.
    pub fn csv(&self) -> String {
        let named = |label: Option<&'_ str>, or: &str| label.filter(|label| !label.is_empty()).unwrap_or(or).to_owned();
        let (x, y) = (self.common_label(|panel| &panel.x), self.common_label(|panel| &panel.y));
        let parts: [(String, Part); 5] = [
            (named(x, "x"), |point| point.x),
            (named(y, "y"), |point| point.y),
            ("lower".into(), |point| point.lower),
            ("upper".into(), |point| point.upper),
            ("size".into(), |point| point.size),
        ];
        let points = || self.panels.iter().flat_map(|panel| &panel.layers).flat_map(|layer| &layer.points);
        let parts: Vec<_> =
            parts.into_iter().filter(|(_, part)| points().any(|point| part(point).is_finite())).collect();
        let mut csv = Csv::new(["panel", "series"].into_iter().chain(parts.iter().map(|(name, _)| name.as_str())));
        for panel in &self.panels {
            let own = [(&panel.title, true), (&panel.y.label, y.is_none()), (&panel.x.label, x.is_none())];
            let words: Vec<&str> =
                own.iter().filter(|(text, shown)| *shown && !text.is_empty()).map(|(text, _)| text.as_str()).collect();
            let name = words.join("; ");
            for (layer, point) in
                panel.layers.iter().flat_map(|layer| layer.points.iter().map(move |point| (layer, point)))
            {
                let numbers = parts
                    .iter()
                    .map(|(_, part)| Cell::Number(format!("{:.6e}", part(point)).parse().unwrap_or(f64::NAN)));
                csv.row([Cell::Text(&name), Cell::Text(&layer.name)].into_iter().chain(numbers));
            }
        }
        csv.finish()
    }
}
