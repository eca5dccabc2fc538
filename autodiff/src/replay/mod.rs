//! The instructions that a program consists of, and the loops that run them.
//!
//! Values, constants and adjoints share one buffer, so the backward pass is a list of ordinary instructions.
//!
//! # Tails
//!
//! Masked stores are very slow on some processors, so every load and store is of a whole register. The last register
//! of an array reaches past its end: a load gets lanes that are then discarded, and a store writes back what those
//! lanes held. The buffer has a [`MARGIN`] at each end for this. The store blends bits, because the compiler turns a
//! selection back into a masked store.
//!
//! # Safety
//!
//! The loops check no bounds. [`Script::new`] checks each instruction against the buffer's length once, and
//! [`Script::run`] checks that it is given a buffer of that length.

mod batch;
mod blocks;
mod elementwise;
mod formulas;
mod instruction;
mod kernel_call;
mod matrix_product;
mod memory;
mod rows;
mod script;
mod step;
mod tile;
mod transpose;

pub(crate) use batch::{Batch, Pattern, Term};
pub(crate) use blocks::Blocks;
pub(crate) use instruction::{Code, Formula, Instruction};
pub(crate) use kernel_call::{KernelCall, PackedSpan};
pub(crate) use matrix_product::MatrixProduct;
pub(crate) use memory::{Address, Buffer, MARGIN, Span};
pub(crate) use rows::Rows;
pub(crate) use script::Script;
pub(crate) use step::Step;
