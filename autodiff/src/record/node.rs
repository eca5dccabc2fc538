//! The recorded form of a computation.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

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

/// An operation and its arguments, which are views of earlier nodes. Only inputs and constants may be empty.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub operation: Operation,
    pub arguments: Vec<View>,
    pub len: usize,
}

impl Node {
    pub fn new(operation: Operation, arguments: &[View], len: usize) -> Self {
        Self { operation, arguments: arguments.to_vec(), len }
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
    /// `b` where `a > 0`, and `c` elsewhere.
    Select,
    /// Of two row-major matrices. The first has `inner` columns, and the second as many rows.
    MatrixProduct {
        inner: usize,
    },
    Sum,
    Dot,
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
        // With no early exit, the comparison can use SIMD.
        let differences = || self.iter().zip(other.iter()).fold(0, |bits, (a, b)| bits | (a.to_bits() ^ b.to_bits()));
        Arc::ptr_eq(&self.0, &other.0) || (self.len() == other.len() && differences() == 0)
    }
}

impl Eq for Numbers {}

impl Hash for Numbers {
    fn hash<H: Hasher>(&self, state: &mut H) {
        for number in self.iter() {
            number.to_bits().hash(state);
        }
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
