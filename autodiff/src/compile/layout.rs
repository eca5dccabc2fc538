//! Where each value lives, and which nodes the gradient passes through.

use super::Assembler;
use super::lifetimes::lifetimes;
use crate::record::{Function, Node, Operation, Recording, View};
use crate::replay::Span;

pub(crate) struct Layout<'a> {
    pub(super) recording: &'a Recording,
    pub(super) optimise: bool,
    /// How often each node is read on the way to the objective; 0 if it does not depend on the inputs.
    pub(super) differentiated_uses: Vec<usize>,
    /// Whether the objective reads each node through selections alone. Where one discards an element, its adjoint is 0
    /// and its slope may be NaN, so the backward pass must take their product as 0.
    pub(super) is_guarded: Vec<bool>,
    /// For a node that is computed straight into a concatenation, its place there.
    pub(super) hosts: Vec<Option<View>>,
    /// What a node keeps for the backward pass: a function's slopes, or a kernel's scratch space.
    pub(super) saved: Vec<Option<Span>>,
    values: Vec<Span>,
}

impl<'a> Layout<'a> {
    pub fn new(recording: &'a Recording, optimise: bool, assembler: &mut Assembler) -> Self {
        let count = recording.nodes.len();
        let mut layout = Self {
            recording,
            optimise,
            differentiated_uses: differentiated_uses(recording),
            is_guarded: recording.behind_selections(),
            hosts: vec![None; count],
            saved: vec![None; count],
            values: vec![Span::default(); count],
        };
        if optimise {
            layout.find_hosts();
        }
        layout.allocate(assembler);
        layout
    }

    pub fn value(&self, view: View) -> Span {
        self.values[view.node].part(view.start, view.len)
    }

    pub fn whole(&self, node: usize) -> View {
        View { node, start: 0, len: self.recording.nodes[node].len }
    }

    pub(super) fn is_differentiated(&self, node: usize) -> bool {
        self.differentiated_uses[node] > 0
    }

    /// The parts of a concatenation, each with its place there.
    pub(super) fn parts(&self, node: usize) -> impl Iterator<Item = (View, View)> + use<'a> {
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

    /// Places the values that only the forward pass reads, in space that they take turns in. Says which those are.
    fn share_space(&mut self, assembler: &mut Assembler) -> Vec<bool> {
        let lifetimes = lifetimes(self);
        let mut events = Vec::new();
        for (node, lifetime) in lifetimes.iter().enumerate() {
            events.extend(
                lifetime.iter().flat_map(|lifetime| [(lifetime.first, false, node), (lifetime.last, true, node)]),
            );
        }
        // At one node, starts come before ends, so that a result is apart from its arguments.
        events.sort_unstable();
        for (_, is_end, node) in events {
            if is_end {
                assembler.release(self.values[node]);
            } else {
                self.values[node] = assembler.reuse(self.recording.nodes[node].len);
            }
        }
        lifetimes.iter().map(Option::is_some).collect()
    }

    fn allocate(&mut self, assembler: &mut Assembler) {
        let is_passing = if self.optimise { self.share_space(assembler) } else { vec![false; self.values.len()] };
        for (index, node) in self.recording.nodes.iter().enumerate() {
            if self.hosts[index].is_none() && !is_passing[index] {
                self.values[index] = assembler.allocate(node.len);
            }
            if let Operation::Constant(values) = &node.operation {
                assembler.preload(self.values[index], values);
            }
            self.saved[index] = saved_len(node, self.is_differentiated(index)).map(|len| assembler.allocate(len));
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

fn saved_len(node: &Node, is_differentiated: bool) -> Option<usize> {
    match &node.operation {
        Operation::Kernel(kernel) => Some(kernel.0.scratch_len()),
        // The slopes of these follow from their value or their argument in one step.
        Operation::Function(Function::Exp | Function::Decay | Function::Ln) => None,
        Operation::Function(_) if is_differentiated => Some(node.len),
        _ => None,
    }
}
