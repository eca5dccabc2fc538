//! Checks programs against plain arithmetic, on every path that this processor has.

mod allocation;
mod functions;
mod judge;
mod kernels;
mod matrix_products;
mod misuse;
mod normal;
mod operations;
mod optimiser;
mod random_graphs;
mod rows;
mod select;
mod sharing;
