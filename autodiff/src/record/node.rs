//! The recorded form of a computation.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::Kernel;

/// The index of the node that holds all the inputs, end to end.
pub(crate) const INPUTS: usize = 0;

/// A hash table for nodes and their parts. The standard hasher would take a third of the time to compile a graph.
pub(crate) type Map<Key, Value> = HashMap<Key, Value, foldhash::fast::RandomState>;

/// Consecutive elements of one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct View {
    pub node: usize,
    pub start: usize,
    pub len: usize,
}

impl View {
    pub fn part(self, start: usize, len: usize) -> Self {
        Self { node: self.node, start: self.start + start, len }
    }
}

/// Most operations have three or fewer, which then need no allocation.
pub(crate) type Arguments = SmallVec<[View; 3]>;

/// An operation and its arguments, which are views of earlier nodes. Only inputs and constants may be empty.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub operation: Operation,
    pub arguments: Arguments,
    pub len: usize,
}

impl Node {
    pub fn new(operation: Operation, arguments: &[View], len: usize) -> Self {
        Self { operation, arguments: Arguments::from_slice(arguments), len }
    }

    pub fn constant(values: &[f64]) -> Self {
        Self::new(Operation::Constant(Numbers(values.into())), &[], values.len())
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Inputs,
    Constant(Numbers),
    Function(Function),
    Binary(Binary),
    /// `c + a b`, or `c - a b` if negated.
    MulAdd {
        negate: bool,
    },
    ByRows(RowForm),
    /// `b` where `a > 0`, and `c` elsewhere.
    Select,
    /// Of two row-major matrices. The first has `inner` columns, and the second as many rows.
    MatrixProduct {
        inner: usize,
    },
    Sum,
    Dot,
    /// The sum of `b ln(a)`, where `b` is constant.
    LnDot,
    Concat,
    Gather(Arc<[usize]>),
    /// A sparse matrix, as the row and column of each weight.
    Linear {
        places: Arc<[(usize, usize)]>,
        weights: Numbers,
    },
    RowSums,
    RowMax,
    RowCumsum {
        columns: usize,
    },
    RepeatEach,
    MapRows {
        matrices: Arc<[Numbers]>,
        which: Arc<[usize]>,
    },
    ShiftIn,
    Kernel(SharedKernel),
}

/// `c + a b`, or `c - a b` if negated, over the elements of a matrix. An operand may be repeated across it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RowForm {
    pub rows: usize,
    pub columns: usize,
    /// Of `a`, `b` and `c`. An absent `b` is 1 and an absent `c` is 0, and neither has a place among the arguments.
    pub operands: [Option<Spread>; 3],
    /// The whole matrix, or a column with the sum of each row. Only a product of two rows is summed.
    pub result: Spread,
    pub negate: bool,
}

/// How an array covers a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Spread {
    Whole,
    /// One row serves for all.
    Row,
    /// One element for each row.
    Column,
    /// One element for all.
    Single,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Exp,
    /// `exp(-x)`.
    Decay,
    Ln,
    Sqrt,
    Abs,
    Logistic,
    Softplus,
    LnGamma,
    Exprel,
    Tan,
    NormalCdf,
    AbramowitzStegunCdf,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Min,
    Max,
}

/// Numbers that compare by their bits, so that equal constants can be found by hashing.
#[derive(Clone)]
pub(crate) struct Numbers(pub Arc<[f64]>);

impl Deref for Numbers {
    type Target = [f64];
    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl PartialEq for Numbers {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || have_same_bits(self, other)
    }
}

impl Eq for Numbers {}

impl Hash for Numbers {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Bits(self).hash(state);
    }
}

/// With no early exit, the comparison can use SIMD.
pub(super) fn have_same_bits(first: &[f64], second: &[f64]) -> bool {
    let differences = first.iter().zip(second).fold(0, |bits, (a, b)| bits | (a.to_bits() ^ b.to_bits()));
    first.len() == second.len() && differences == 0
}

/// Borrowed numbers that hash by their bits.
pub(super) struct Bits<'a>(pub &'a [f64]);

impl Hash for Bits<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.0.len());
        state.write(pulp::bytemuck::cast_slice(self.0));
    }
}

/// A kernel that is equal only to itself.
#[derive(Clone)]
pub(crate) struct SharedKernel(pub Arc<dyn Kernel>);

impl PartialEq for SharedKernel {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for SharedKernel {}

impl Hash for SharedKernel {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).cast::<()>().hash(state);
    }
}

/// Nodes in the order of computation, and the results that are wanted of them.
pub(crate) struct Recording {
    pub nodes: Vec<Node>,
    pub objective: View,
    pub outputs: Vec<View>,
}

impl Recording {
    /// How often each node is read on the way to `results`, which count as one reading each.
    pub fn uses(&self, results: impl IntoIterator<Item = View>) -> Vec<usize> {
        let mut uses = vec![0; self.nodes.len()];
        for view in results {
            uses[view.node] += 1;
        }
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if uses[index] > 0 {
                for view in &node.arguments {
                    uses[view.node] += 1;
                }
            }
        }
        uses
    }

    /// Whether the objective reads each node through selections alone, or not at all.
    pub fn behind_selections(&self) -> Vec<bool> {
        let mut is_behind = vec![true; self.nodes.len()];
        is_behind[self.objective.node] = false;
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if !is_behind[index] && node.operation != Operation::Select {
                for argument in &node.arguments {
                    is_behind[argument.node] = false;
                }
            }
        }
        is_behind
    }

    /// The objective and the outputs.
    pub fn results(&self) -> impl Iterator<Item = View> {
        self.outputs.iter().copied().chain([self.objective])
    }

    pub fn is_whole(&self, view: View) -> bool {
        view.len == self.nodes[view.node].len
    }
}
