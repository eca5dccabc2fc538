//! Figures as plain data, from which both the picture and its table of numbers are made.

mod axis;
mod canvas;
mod compact;
mod layer;
mod layout;
mod legend;
mod marks;
mod numbers;
mod panel;
mod plot;

pub use axis::Axis;
pub use layer::{BLACK, BLUE, Colour, GREEN, GREY, LARGEST_BUBBLE, Layer, Mark, ORANGE, PURPLE, Point, RED, SKY};
pub use panel::{Figure, Panel};
