//! Records array arithmetic once, and replays its value and gradient.
//!
//! Arithmetic on an [`Array`] computes nothing: it adds a node to a [`Graph`]. Compiling the graph optimises it and
//! gives a [`Program`], which replays the value and the gradient (by reverse accumulation) over one buffer, with no
//! allocation, and with the widest SIMD that the processor has. A [`Kernel`] adds a fused operation with a
//! hand-written adjoint.
//!
//! ```
//! use autodiff::Graph;
//!
//! // Least squares for a straight line.
//! let graph = Graph::new();
//! let intercept = graph.input(1);
//! let slope = graph.input(1);
//! let fitted = intercept + slope * graph.constant(&[0.0, 1.0, 2.0]);
//! let residuals = fitted - graph.constant(&[1.0, 2.0, 6.0]);
//! let mut program = graph.compile(0.5 * residuals.square().sum(), &[fitted]);
//!
//! let mut gradient = [0.0; 2];
//! assert_eq!(program.value_and_gradient(&[1.0, 2.0], &mut gradient), 1.0);
//! assert_eq!(gradient, [0.0, -1.0]);
//! assert_eq!(program.output(0), [1.0, 3.0, 5.0]);
//! ```
//!
//! # NaN and infinity
//!
//! They pass through every operation, but for two cases. [`Array::select`] keeps out those of the branch that it does
//! not select. A product with a constant that is all zeros is optimised to zero, whatever the other factor is, and
//! [`Array::map_rows`] may skip the zeros of its matrices likewise. So may [`Array::matrix_product`], if its right
//! factor is a constant that is nearly all zeros.
//!
//! An infinite slope (`sqrt` or `ln` at 0) makes the gradient NaN even if a later slice or gather discards that
//! element, so discard it first, or by `select`.
//!
//! # Panics
//!
//! Lengths that do not match are the programmer's error, and panic when the operation is recorded.

mod compile;
mod instruction_set;
mod kernel;
mod lanes;
mod normal;
mod optimise;
mod program;
mod record;
mod replay;
mod series;
pub mod simd;
mod value;

pub use instruction_set::InstructionSet;
pub use kernel::{Adjoints, Inputs, Kernel};
pub use program::{Options, Program};
pub use record::{Array, Graph};
pub use value::Value;
