//! Figures as plain data, from which both the picture and its table of numbers are made.

mod axis;
mod drawing;
mod layer;
mod layout;
mod numbers;
mod panel;

pub use axis::Axis;
pub use layer::{BLACK, BLUE, Colour, GREEN, GREY, LARGEST_BUBBLE, Layer, Mark, ORANGE, Point, RED, SKY};
pub use panel::{Figure, Panel};
