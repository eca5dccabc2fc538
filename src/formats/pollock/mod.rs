//! Reads a run folder of the eastern Bering Sea pollock model. `docs/pollock.md` states what that program computes, and
//! how each part is set here.
//!
//! [`control`], [`data`] and [`weights`] take the numbers of their files. The other modules turn them into settings of
//! the one population model.

mod builder;
mod control;
mod data;
mod fleets;
mod folder;
mod model;
mod population;
mod selectivity;
mod weights;

pub(super) use folder::{STARTER, read};
