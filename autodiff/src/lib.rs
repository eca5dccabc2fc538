//! Records array arithmetic once, and replays its value and gradient.

mod value;

pub use value::Value;
