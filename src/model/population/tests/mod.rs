//! Properties of the yearly step that hold for every stock.

mod exchanges;
mod fixed_point;
mod generated_areas;
mod generated_stock;
