//! The merged tree to a definition. [`Stock::new`](crate::stock::Stock::new) then checks what the values mean.

mod data;
mod fleet;
mod model;
mod parameter;
mod population;
mod prior;
mod settings;
mod weights;

pub(super) use model::definition;
