//! Rebuilds a recording node by node, folding constants and sharing common subexpressions.

use crate::record::{Arguments, INPUTS, KnownNodes, Map, Node, Operation, Recording, View};
use crate::{Options, Program};

pub(super) fn simplify(recording: &Recording) -> Recording {
    let uses = recording.uses(recording.results());
    let mut simplifier = Simplifier::default();
    let inputs = simplifier.intern(recording.nodes[INPUTS].clone());
    let mut replacements = vec![inputs; uses.len()];
    for (index, node) in recording.nodes.iter().enumerate().filter(|&(index, _)| uses[index] > 0) {
        let arguments: Arguments = node.arguments.iter().map(|&view| simplifier.replace(view, &replacements)).collect();
        replacements[index] = simplifier.add(node.operation.clone(), &arguments, node.len);
    }
    let objective = simplifier.replace(recording.objective, &replacements);
    let outputs = recording.outputs.iter().map(|&view| simplifier.replace(view, &replacements)).collect();
    Recording { nodes: simplifier.nodes, objective, outputs }
}

/// The new nodes. Each constant among their arguments is a whole node.
#[derive(Default)]
pub(super) struct Simplifier {
    pub nodes: Vec<Node>,
    known: KnownNodes,
    /// The constant that each operation on constants has given.
    folded: Map<Node, View>,
}

impl Simplifier {
    /// The simplest view that equals this operation.
    pub fn add(&mut self, operation: Operation, arguments: &[View], len: usize) -> View {
        let node = Node::new(operation, arguments, len);
        let is_leaf = matches!(node.operation, Operation::Inputs | Operation::Constant(_));
        if !is_leaf && arguments.iter().all(|&view| self.values(view).is_some()) {
            if let Some(&constant) = self.folded.get(&node) {
                return constant;
            }
            let constant = self.fold(node.clone());
            self.folded.insert(node, constant);
            return constant;
        }
        let simpler = match (&node.operation, arguments) {
            (&Operation::Binary(binary), &[a, b]) => self.binary(binary, a, b, len),
            (&Operation::Function(function), &[a]) => self.function_of_repeats(function, a),
            (Operation::Dot, &[a, b]) => self.dot_before_shifts(a, b).or_else(|| self.dot(a, b)),
            (&Operation::MatrixProduct { inner }, &[left, right]) => self.matrix_product(left, right, inner, len),
            (Operation::Select, &[condition, first, second]) => self.select(condition, first, second, len),
            (Operation::Sum | Operation::RowSums | Operation::RowMax | Operation::RepeatEach, &[a]) if a.len == len => {
                Some(a)
            }
            (Operation::RowCumsum { columns: 1 }, &[a]) => Some(a),
            (Operation::RowSums, &[a]) if len == 1 => Some(self.add(Operation::Sum, &[a], 1)),
            (Operation::Concat, parts) => {
                let parts = self.with_shifts_joined(parts);
                Some(self.concat(&parts, len))
            }
            (Operation::Gather(indices), &[a]) => self.gather(a, indices),
            (Operation::Linear { places, weights }, &[a]) => self.linear(a, places, weights, len),
            _ => None,
        };
        simpler.unwrap_or_else(|| self.intern(node))
    }

    pub fn intern(&mut self, node: Node) -> View {
        self.known.intern(&mut self.nodes, node)
    }

    pub fn constant(&mut self, values: &[f64]) -> View {
        self.known.constant(&mut self.nodes, values)
    }

    /// The values of a view, if it is constant.
    pub fn values(&self, view: View) -> Option<&[f64]> {
        match &self.nodes[view.node].operation {
            Operation::Constant(values) => Some(&values[view.start..][..view.len]),
            _ => None,
        }
    }

    /// The arguments of a view that is the whole result of `operation`.
    pub fn arguments_of(&self, view: View, operation: &Operation) -> Option<&[View]> {
        let node = &self.nodes[view.node];
        (node.len == view.len && node.operation == *operation).then_some(&node.arguments)
    }

    fn replace(&mut self, view: View, replacements: &[View]) -> View {
        self.narrow(replacements[view.node].part(view.start, view.len))
    }

    /// Computes a node of constants by replaying it alone, so that each operation is defined in one place.
    fn fold(&mut self, mut node: Node) -> View {
        let mut nodes = vec![Node::new(Operation::Inputs, &[], 0)];
        for view in &mut node.arguments {
            nodes.push(self.nodes[view.node].clone());
            view.node = nodes.len() - 1;
        }
        let result = View { node: nodes.len(), start: 0, len: node.len };
        nodes.push(node);
        let recording = Recording { nodes, objective: result.part(0, 1), outputs: vec![result] };
        let mut program = Program::new(&recording, Options::plain());
        program.value(&[]);
        self.constant(program.output(0))
    }
}
