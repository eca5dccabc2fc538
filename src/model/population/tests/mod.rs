//! Properties of the yearly step that hold for every stock.

mod fixed_point;
mod generated_stock;
