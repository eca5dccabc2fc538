//! One season's fishing from its catches, by the hybrid method of Methot and Wetzel (2013).
//!
//! `plain` states the method in ordinary operations, and the rest of this module is the same thing as one fused kernel.
//! The method refines each apical F a fixed number of times under a smooth ceiling, so it need not converge. Where it
//! would, and the targets are few, the kernel finds its limit by Newton's method, and the adjoint is implicit.
//! Elsewhere it runs each refinement that matters, and the adjoint runs back through them.
//!
//! | Symbol | Meaning |
//! |---|---|
//! | `N(a)`, `M(a)`, `Z(a)` | Numbers, mortality from other causes, and total mortality at age |
//! | `t` | The season's length in years |
//! | `l(Z)` | The years that a fish lives in the season: `(1 - exp(-Z t)) / Z` |
//! | `C(f)`, `F(f)` | A target's catch, and the apical F that is solved for |
//! | `S(f, a)`, `w(f, a)` | The target's selectivity, and what each fish adds to its catch |
//! | `V(f; Z)` | The catch per unit F: `sum over a of S w N l(Z)` |
//! | `D(f, g)` | Its decline as another F rises: `-dV(f)/dF(g)` |
//! | `r` | A refinement's scaling of the fishing mortality |

mod backward;
mod ceiling;
mod first_guess;
mod forward;
mod jacobian;
mod kernel;
mod layout;
mod newton;
mod plain;
mod refinement;
mod refinement_adjoint;
#[cfg(test)]
mod tests;
mod workspace;

pub use plain::smooth_ceiling;
pub use plain::{CatchEquation, Target};
