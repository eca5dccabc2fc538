//! Every key of a model file, declared once.
//!
//! A declaration gives a key's name, type, default and meaning. From it come the keys that a table allows, the reading
//! of the key, its writing, and its row in `docs/model-file.md`. [`declare`] shows how to write one.

#[macro_use]
mod declare;

mod advice;
mod biology;
mod data_files;
mod fisheries;
mod key;
mod length_selectivities;
mod life_history;
#[cfg(test)]
mod manual;
mod migration;
mod observations;
mod parameters;
mod recruits;
mod root;
mod selectivities;
mod setting;
mod settlements;
mod sizes;
mod tagging;

pub(super) use advice::*;
pub(super) use biology::*;
pub(super) use data_files::*;
pub(super) use fisheries::*;
pub(super) use length_selectivities::*;
pub(super) use life_history::*;
pub(super) use migration::*;
pub(super) use observations::*;
pub(super) use parameters::*;
pub(super) use recruits::*;
pub(super) use root::*;
pub(super) use selectivities::*;
pub(super) use setting::{Ages, Lengths, Setting};
pub(super) use settlements::*;
pub(super) use sizes::*;
pub(super) use tagging::*;
