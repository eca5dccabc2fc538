//! The order of the instructions.
//!
//! A node passes its adjoint on as soon as that is complete. Each term of an objective that is a sum thus goes forward
//! and back before the next one starts, while its values are in the cache, and the next term takes over its space.

use std::collections::BinaryHeap;

use super::backward::Backward;
use super::forward::{forward, save_slopes};
use super::placement::Placement;
use super::{Assembler, Layout};
use crate::Options;
use crate::record::{INPUTS, Recording};
use crate::replay::{Buffer, Script, Span};

/// The instructions of a program, and where it keeps its inputs and results.
pub(crate) struct Compiled {
    pub value_pass: Script,
    /// The instructions for the value and the gradient, and the gradient's place. `None` if the objective is constant.
    pub gradient_pass: Option<(Script, Span)>,
    pub inputs: Span,
    pub objective: Span,
    pub outputs: Vec<Span>,
}

/// Gives the buffer too, as it is before the first replay.
pub(crate) fn compile(recording: &Recording, options: Options) -> (Compiled, Buffer) {
    let mut assembler = Assembler::new(options.instructions.lanes());
    let layout = Layout::new(recording, options.optimise, &mut assembler);
    let mut backward = Backward::new(&layout, &mut assembler);
    let mut waiting = Waiting::new(&layout);
    let mut value_steps = Vec::new();
    for index in INPUTS + 1..recording.nodes.len() {
        let first = backward.assembler.steps.len();
        forward(&layout, backward.assembler, index);
        value_steps.extend_from_slice(&backward.assembler.steps[first..]);
        save_slopes(&layout, backward.assembler, index);
        backward.note_value(index);
        waiting.count_off(index);
        waiting.pass_back(&mut backward);
    }
    if layout.receives_adjoint(recording.objective) {
        backward.seed();
        waiting.count_off(recording.objective.node);
        waiting.pass_back(&mut backward);
    }
    let gradient = backward.gradient();

    let mut gradient_steps = if gradient.is_some() { std::mem::take(&mut assembler.steps) } else { Vec::new() };
    let placement = Placement::new(assembler.lasting_len(), &assembler.provisional, assembler.lanes);
    let end = placement.place(&mut value_steps).max(placement.place(&mut gradient_steps));
    let buffer = assembler.into_buffer(end);
    let script = |steps| Script::new(steps, &buffer, options.instructions);
    let compiled = Compiled {
        value_pass: script(value_steps),
        gradient_pass: gradient.map(|gradient| (script(gradient_steps), gradient)),
        inputs: layout.value(layout.whole(INPUTS)),
        objective: layout.value(recording.objective),
        outputs: recording.outputs.iter().map(|&view| layout.value(view)).collect(),
    };
    (compiled, buffer)
}

/// The nodes that have yet to pass their adjoints on.
struct Waiting<'a> {
    layout: &'a Layout<'a>,
    /// What each node waits for: its own value, and each contribution to its adjoint.
    counts: Vec<usize>,
    ready: BinaryHeap<usize>,
}

impl<'a> Waiting<'a> {
    fn new(layout: &'a Layout<'a>) -> Self {
        let nodes = layout.recording.nodes.iter().enumerate();
        let readings =
            nodes.filter(|&(index, _)| layout.is_differentiated(index)).flat_map(|(_, node)| &node.arguments);
        let mut counts = vec![1; layout.recording.nodes.len()];
        for view in readings.chain([&layout.recording.objective]) {
            counts[view.node] += usize::from(layout.receives_adjoint(*view));
        }
        Self { layout, counts, ready: BinaryHeap::new() }
    }

    fn count_off(&mut self, node: usize) {
        self.counts[node] -= 1;
        if self.counts[node] == 0 && self.layout.is_differentiated(node) {
            self.ready.push(node);
        }
    }

    /// Emits the backward step of each node that is ready or becomes so, the latest first.
    fn pass_back(&mut self, backward: &mut Backward<'_>) {
        let layout = self.layout;
        while let Some(index) = self.ready.pop() {
            backward.pass_on(index);
            for view in layout.recording.nodes[index].arguments.iter().filter(|&&view| layout.receives_adjoint(view)) {
                self.count_off(view.node);
            }
        }
    }
}
