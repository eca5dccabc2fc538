//! Checks programs against plain arithmetic, on every path that this processor has.

mod allocation;
mod functions;
mod judge;
mod kernels;
mod misuse;
mod operations;
mod optimiser;
mod random_graphs;
