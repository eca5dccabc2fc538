//! Where each value lives, and which nodes the gradient passes through.

use super::Assembler;
use super::rows::{Cover, Operand};
use super::seeds::seeds;
use crate::record::{Function, Node, Operation, Recording, Spread, View};
use crate::replay::Span;

pub(super) struct Layout<'a> {
    pub recording: &'a Recording,
    pub optimise: bool,
    /// How often each node is read on the way to the objective; 0 if it does not depend on the inputs.
    pub differentiated_uses: Vec<usize>,
    /// The adjoints that are constants. Nothing contributes to them in a replay.
    pub seeds: Vec<Option<f64>>,
    /// Whether the objective reads each node through selections alone. Where one discards an element, its adjoint is 0
    /// and its slope may be NaN, so the backward pass must take their product as 0.
    pub is_guarded: Vec<bool>,
    /// For a node that is computed straight into a concatenation, its place there.
    pub hosts: Vec<Option<View>>,
    /// What a node keeps for the backward pass: its slopes, or a kernel's scratch space.
    pub saved: Vec<Option<Span>>,
    values: Vec<Span>,
}

impl<'a> Layout<'a> {
    pub fn new(recording: &'a Recording, optimise: bool, assembler: &mut Assembler) -> Self {
        let count = recording.nodes.len();
        let mut layout = Self {
            recording,
            optimise,
            differentiated_uses: differentiated_uses(recording),
            seeds: vec![None; count],
            is_guarded: recording.behind_selections(),
            hosts: vec![None; count],
            saved: vec![None; count],
            values: vec![Span::default(); count],
        };
        if optimise {
            layout.seeds = seeds(recording, &layout.differentiated_uses);
            layout.find_hosts();
        }
        layout.allocate(assembler);
        layout
    }

    pub fn value(&self, view: View) -> Span {
        self.values[view.node].part(view.start, view.len)
    }

    /// The value of an operand that runs by rows, or the one element that stands for it if it is absent.
    pub fn cover(&self, operand: Operand, absent: Span) -> Cover {
        operand.map_or((absent, Spread::Single), |(view, spread)| (self.value(view), spread))
    }

    pub fn whole(&self, node: usize) -> View {
        View { node, start: 0, len: self.recording.nodes[node].len }
    }

    pub fn is_differentiated(&self, node: usize) -> bool {
        self.differentiated_uses[node] > 0
    }

    /// Whether the nodes that read a view contribute to its adjoint in a replay.
    pub fn receives_adjoint(&self, view: View) -> bool {
        view.len > 0 && self.is_differentiated(view.node) && self.seeds[view.node].is_none()
    }

    /// The parts of a concatenation, each with its place there.
    pub fn parts(&self, node: usize) -> impl Iterator<Item = (View, View)> + use<'a> {
        self.recording.nodes[node].arguments.iter().scan(0, move |end, &part| {
            *end += part.len;
            Some((part, View { node, start: *end - part.len, len: part.len }))
        })
    }

    /// Concatenations that are differentiated choose first, since a guest saves them a copy in each direction.
    fn find_hosts(&mut self) {
        let nodes = &self.recording.nodes;
        let mut concats: Vec<_> = (0..nodes.len()).filter(|&node| nodes[node].operation == Operation::Concat).collect();
        concats.sort_by_key(|&node| !self.is_differentiated(node));
        for concat in concats {
            for (part, place) in self.parts(concat) {
                if self.recording.is_whole(part) && !nodes[part.node].arguments.is_empty() {
                    self.hosts[part.node].get_or_insert(place);
                }
            }
        }
    }

    /// Whether each node keeps its space between replays: it is a result, is written before they start or, as a kernel
    /// may leave it, not at all, or is host to one of those.
    fn lasting_nodes(&self) -> Vec<bool> {
        let nodes = &self.recording.nodes;
        let is_constant = |view: &View| matches!(nodes[view.node].operation, Operation::Constant(_));
        let is_preloaded = |node: &Node| match node.operation {
            Operation::Inputs | Operation::Constant(_) | Operation::Kernel(_) => true,
            Operation::Concat => node.arguments.iter().any(is_constant),
            _ => false,
        };
        let mut is_lasting: Vec<_> = nodes.iter().map(|node| !self.optimise || is_preloaded(node)).collect();
        for view in self.recording.results() {
            is_lasting[view.node] = true;
        }
        for (guest, place) in self.hosts.iter().enumerate() {
            if let Some(place) = place {
                is_lasting[place.node] |= is_lasting[guest];
            }
        }
        is_lasting
    }

    fn allocate(&mut self, assembler: &mut Assembler) {
        let is_lasting = self.lasting_nodes();
        for (index, node) in self.recording.nodes.iter().enumerate() {
            if self.hosts[index].is_none() {
                let space = if is_lasting[index] { Assembler::lasting } else { Assembler::passing };
                self.values[index] = space(assembler, node.len);
            }
            if let Operation::Constant(values) = &node.operation {
                assembler.preload(self.values[index], values);
            }
            self.saved[index] = saved_space(node, self.is_differentiated(index), assembler);
        }
        // A host comes after its guests, and may be a guest itself.
        for index in (0..self.values.len()).rev() {
            if let Some(place) = self.hosts[index] {
                self.values[index] = self.value(place);
            }
        }
    }
}

fn differentiated_uses(recording: &Recording) -> Vec<usize> {
    let mut varies: Vec<bool> = Vec::new();
    for node in &recording.nodes {
        let has_varying_argument = node.arguments.iter().any(|view| view.len > 0 && varies[view.node]);
        varies.push(node.operation == Operation::Inputs || has_varying_argument);
    }
    recording
        .uses([recording.objective])
        .into_iter()
        .zip(varies)
        .map(|(uses, varies)| uses * usize::from(varies))
        .collect()
}

fn saved_space(node: &Node, is_differentiated: bool, assembler: &mut Assembler) -> Option<Span> {
    match &node.operation {
        Operation::Kernel(kernel) => Some(assembler.lasting(kernel.0.scratch_len())),
        // The slopes of these follow from their value or their argument in one step.
        Operation::Function(Function::Exp | Function::Decay | Function::Ln) => None,
        Operation::Function(_) if is_differentiated => Some(assembler.passing(node.len)),
        Operation::LnDot if is_differentiated => Some(assembler.passing(node.arguments[0].len)),
        _ => None,
    }
}
