//! What the fused kernels of a season share: arithmetic on blocks of ages, each of which fills one SIMD register.
//!
//! Every function and closure that takes a block is `#[inline(always)]`. It is otherwise compiled without the
//! processor's wider instructions, and each operation becomes a call.

mod block;
mod memory;
mod rows;
mod shape;
mod years_lived;

pub use block::{Block, weighted_sum};
pub use memory::{Memory, Numeric};
pub use rows::{Ages, WIDEST};
pub use shape::{Pass, Shape, each_target};
pub use years_lived::YearsLived;
