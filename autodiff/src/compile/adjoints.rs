//! Space for the adjoints.
//!
//! An adjoint gets space at its first contribution and gives it back once it has been passed on, so the backward pass
//! works in a few slots that stay in the cache. A first contribution to a whole slot overwrites it; only one to a part
//! needs it zeroed.

use super::{Assembler, Layout};
use crate::record::{Operation, View};
use crate::replay::Span;

/// An adjoint, or an intermediate result, and the slot that holds it.
#[derive(Clone, Copy)]
pub(super) struct Held {
    pub span: Span,
    slot: usize,
}

impl Held {
    pub fn part(self, start: usize, len: usize) -> Self {
        Self { span: self.span.part(start, len), ..self }
    }
}

struct Slot {
    span: Span,
    /// The earliest node that needs it.
    until: usize,
}

pub(super) struct AdjointSpace<'a> {
    layout: &'a Layout<'a>,
    /// Each node's place in its outermost differentiated host, whose adjoint it shares.
    homes: Vec<View>,
    /// The earliest node that is at home in each node.
    earliest_guests: Vec<usize>,
    held: Vec<Option<Held>>,
    slots: Vec<Slot>,
    /// For each node, the slots that may be free after it.
    expiring: Vec<Vec<usize>>,
}

impl<'a> AdjointSpace<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        let count = layout.hosts.len();
        let mut homes: Vec<_> = (0..count).map(|node| layout.whole(node)).collect();
        let mut earliest_guests = vec![0; count];
        for node in (0..count).rev() {
            if let Some(place) = layout.hosts[node].filter(|place| layout.is_differentiated(place.node)) {
                homes[node] = homes[place.node].part(place.start, place.len);
            }
            earliest_guests[homes[node].node] = node;
        }
        let held = vec![None; count];
        let expiring = vec![Vec::new(); count];
        Self { layout, homes, earliest_guests, held, slots: Vec::new(), expiring }
    }

    /// The adjoint of a node, if anything has contributed to it.
    pub fn of(&self, node: usize) -> Option<Held> {
        let home = self.homes[node];
        self.held[home.node].map(|held| held.part(home.start, home.len))
    }

    /// The adjoint of `view`, and whether a contribution must be added to it. If not, it must be overwritten.
    pub fn target(&mut self, assembler: &mut Assembler, view: View) -> (Span, bool) {
        let view = self.homes[view.node].part(view.start, view.len);
        if let Some(held) = self.held[view.node] {
            return (held.span.part(view.start, view.len), true);
        }
        let held = self.borrow(assembler, self.layout.whole(view.node).len, self.earliest_guests[view.node]);
        self.held[view.node] = Some(held);
        let is_part = view.len < held.span.len;
        if is_part {
            assembler.copy(held.span, assembler.zero);
        }
        (held.span.part(view.start, view.len), is_part)
    }

    /// The adjoint of `view`, ready to be added to.
    pub fn running_total(&mut self, assembler: &mut Assembler, view: View) -> Span {
        let (span, is_started) = self.target(assembler, view);
        if !is_started {
            assembler.copy(span, assembler.zero);
        }
        span
    }

    /// Lets `contribution` itself be the adjoint of `view`, if it is the only one. Says whether it did.
    pub fn adopt(&mut self, view: View, contribution: Held) -> bool {
        let layout = self.layout;
        let node = view.node;
        let is_alone = layout.differentiated_uses[node] == 1
            && self.homes[node] == view
            && layout.recording.is_whole(view)
            && layout.recording.nodes[node].operation != Operation::Concat;
        let adopts = layout.optimise && is_alone && view.len == contribution.span.len;
        if adopts {
            self.held[node] = Some(contribution);
            if node < self.slots[contribution.slot].until {
                self.slots[contribution.slot].until = node;
                self.expiring[node].push(contribution.slot);
            }
        }
        adopts
    }

    /// Space of arbitrary contents, which lasts until the backward pass has left node `until`.
    pub fn borrow(&mut self, assembler: &mut Assembler, len: usize, until: usize) -> Held {
        let span = assembler.reuse(len);
        let slot = self.slots.len();
        self.slots.push(Slot { span, until });
        self.expiring[until].push(slot);
        Held { span, slot }
    }

    /// Takes back the slots that no node before this one needs.
    pub fn leave(&mut self, assembler: &mut Assembler, node: usize) {
        for slot in self.expiring[node].iter().map(|&slot| &self.slots[slot]).filter(|slot| slot.until == node) {
            assembler.release(slot.span);
        }
    }
}
