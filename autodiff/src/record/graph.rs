//! The recorder.

use std::cell::RefCell;
use std::sync::Arc;

use super::{Array, INPUTS, KnownNodes, Node, Operation, Recording, SharedKernel, View};
use crate::optimise::optimise;
use crate::{Kernel, Options, Program};

/// Records arithmetic on [`Array`]s, to be compiled into a [`Program`].
pub struct Graph {
    /// Its results are those of the last compilation.
    recording: RefCell<Recording>,
    constants: RefCell<KnownNodes>,
}

impl Default for Graph {
    fn default() -> Self {
        Self::new()
    }
}

impl Graph {
    /// A graph with no inputs yet.
    pub fn new() -> Self {
        let nodes = vec![Node::new(Operation::Inputs, &[], 0)];
        let recording = Recording { nodes, objective: View { node: INPUTS, start: 0, len: 0 }, outputs: Vec::new() };
        Self { recording: RefCell::new(recording), constants: RefCell::default() }
    }

    /// The next `len` inputs. All inputs lie end to end in the slice that is given to the [`Program`].
    pub fn input(&self, len: usize) -> Array<'_> {
        let start = self.recording.borrow().nodes[INPUTS].len;
        self.recording.borrow_mut().nodes[INPUTS].len += len;
        Array { graph: self, view: View { node: INPUTS, start, len } }
    }

    /// A constant array.
    pub fn constant(&self, values: &[f64]) -> Array<'_> {
        let view = self.constants.borrow_mut().constant(&mut self.recording.borrow_mut().nodes, values);
        Array { graph: self, view }
    }

    /// A constant of length 1.
    pub fn scalar(&self, value: f64) -> Array<'_> {
        self.constant(&[value])
    }

    /// The parts, end to end.
    pub fn concat<'g>(&'g self, parts: &[Array<'g>]) -> Array<'g> {
        let parts: Vec<_> = parts.iter().copied().filter(|part| !part.is_empty()).collect();
        self.record(Operation::Concat, &parts, parts.iter().map(|part| part.len()).sum())
    }

    /// The sum of the parts, element by element; a scalar 0 if there are none.
    #[track_caller]
    pub fn total<'g>(&'g self, parts: &[Array<'g>]) -> Array<'g> {
        parts.iter().copied().reduce(|total, part| total + part).unwrap_or_else(|| self.scalar(0.0))
    }

    /// The output of `kernel` on `inputs`.
    pub fn kernel<'g>(&'g self, kernel: impl Kernel, inputs: &[Array<'g>]) -> Array<'g> {
        let len = kernel.output_len();
        self.record(Operation::Kernel(SharedKernel(Arc::new(kernel))), inputs, len)
    }

    /// An optimised program for `objective` (of length 1), its gradient and `outputs`, with the best SIMD at hand.
    #[track_caller]
    pub fn compile(&self, objective: Array<'_>, outputs: &[Array<'_>]) -> Program {
        self.compile_with(objective, outputs, Options::default())
    }

    /// As [`compile`](Self::compile), with a choice of optimisation and of SIMD.
    #[track_caller]
    pub fn compile_with(&self, objective: Array<'_>, outputs: &[Array<'_>], options: Options) -> Program {
        assert!(objective.len() == 1, "the objective has length {}, and must have length 1", objective.len());
        let mut recording = self.recording.borrow_mut();
        recording.objective = self.view_of(objective);
        recording.outputs = outputs.iter().map(|&output| self.view_of(output)).collect();
        if options.optimise { Program::new(&optimise(&recording), options) } else { Program::new(&recording, options) }
    }

    pub(super) fn record<'g>(&'g self, operation: Operation, arguments: &[Array<'g>], len: usize) -> Array<'g> {
        let arguments = arguments.iter().map(|&argument| self.view_of(argument)).collect();
        if len == 0 { self.constant(&[]) } else { self.push(Node { operation, arguments, len }) }
    }

    fn push(&self, node: Node) -> Array<'_> {
        let nodes = &mut self.recording.borrow_mut().nodes;
        let view = View { node: nodes.len(), start: 0, len: node.len };
        nodes.push(node);
        Array { graph: self, view }
    }

    fn view_of(&self, array: Array<'_>) -> View {
        assert!(std::ptr::eq(self, array.graph), "an array was recorded on one graph and used on another");
        array.view
    }
}
