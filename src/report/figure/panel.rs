//! A figure, and the panels that it is made of.

use super::{Axis, Layer, Mark};

#[derive(Clone, Debug, Default)]
pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// The layers from the back to the front. With none, the panel is a gap in the grid.
    pub layers: Vec<Layer>,
}

impl Panel {
    pub fn new(x: Axis, y: Axis, layers: impl IntoIterator<Item = Layer>) -> Self {
        Self {
            title: String::new(),
            x,
            y,
            layers: layers.into_iter().filter(|layer| !layer.points.is_empty()).collect(),
        }
    }

    pub fn titled(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// The values that the x axis must show.
    pub(super) fn xs(&self) -> impl Iterator<Item = f64> {
        self.layers.iter().flat_map(|layer| {
            let reach = if let Mark::Bars(width) = layer.mark { 0.5 * width } else { 0.0 };
            layer.points.iter().flat_map(move |point| [point.x - reach, point.x + reach])
        })
    }

    /// The values that the y axis must show.
    pub(super) fn ys(&self) -> impl Iterator<Item = f64> {
        self.layers.iter().flat_map(Layer::drawn).flat_map(|point| [point.y, point.lower, point.upper])
    }
}

#[derive(Clone, Debug)]
pub struct Figure {
    /// The figure's files are named after its title.
    pub title: String,
    pub caption: String,
    pub panels: Vec<Panel>,
    pub(super) columns: usize,
    /// Whether all panels have the same spans.
    pub(super) shared: bool,
    /// The height of each panel, in place of the usual one for its width.
    pub(super) height: Option<u32>,
}

impl Figure {
    /// A figure with two or three panels to a row. Empty panels are left out.
    pub fn new(title: impl Into<String>, caption: impl Into<String>, panels: impl IntoIterator<Item = Panel>) -> Self {
        let panels: Vec<Panel> = panels.into_iter().filter(|panel| !panel.layers.is_empty()).collect();
        let columns = if panels.len() == 4 { 2 } else { panels.len().clamp(1, 3) };
        let mut caption: String = caption.into();
        if panels.iter().any(|panel| panel.x.logarithmic || panel.y.logarithmic) {
            caption += " An axis with uneven steps is logarithmic.";
        }
        Self { title: title.into(), caption, panels, columns, shared: false, height: None }
    }

    pub fn in_columns(self, columns: usize) -> Self {
        Self { columns: columns.min(self.panels.len()).max(1), ..self }
    }

    pub fn sharing_axes(self) -> Self {
        Self { shared: true, ..self }
    }

    pub fn of_height(self, height: u32) -> Self {
        Self { height: Some(height), ..self }
    }

    /// The label of one axis, if every panel has the same.
    pub(super) fn common_label(&self, axis: fn(&Panel) -> &Axis) -> Option<&str> {
        let mut labels = self.panels.iter().filter(|panel| !panel.layers.is_empty()).map(|panel| &*axis(panel).label);
        labels.next().filter(|&first| labels.all(|label| label == first))
    }
}
