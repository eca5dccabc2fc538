//! The adjoints, and which of their elements have been written.
//!
//! The first contribution to an element overwrites it. An element is zeroed only if it is read or added to before that.

use std::ops::Range;

use super::{Assembler, Layout};
use crate::record::{INPUTS, Operation, View};
use crate::replay::Span;

#[derive(Clone)]
struct Adjoint {
    span: Span,
    /// The runs of elements that nothing has written, in order.
    gaps: Vec<Range<usize>>,
}

impl Adjoint {
    /// The places among the gaps of those that overlap `range`.
    fn overlapping(&self, range: &Range<usize>) -> Range<usize> {
        self.gaps.partition_point(|gap| gap.end <= range.start)..self.gaps.partition_point(|gap| gap.start < range.end)
    }

    fn is_unwritten(&self, range: &Range<usize>) -> bool {
        self.gaps[self.overlapping(range)].first().is_some_and(|gap| gap.start <= range.start && range.end <= gap.end)
    }

    /// Takes `range` out of the gaps, and calls `fill` with each part of it that was one.
    fn close(&mut self, range: &Range<usize>, mut fill: impl FnMut(Span)) {
        let places = self.overlapping(range);
        let closed = &self.gaps[places.clone()];
        let (Some(first), Some(last)) = (closed.first(), closed.last()) else { return };
        for gap in closed {
            let start = gap.start.max(range.start);
            fill(self.span.part(start, gap.end.min(range.end) - start));
        }
        let rest = [first.start..range.start, range.end..last.end];
        self.gaps.splice(places, rest.into_iter().filter(|gap| !gap.is_empty()));
    }
}

pub(super) struct AdjointSpace<'a> {
    layout: &'a Layout<'a>,
    /// Each node's place in its outermost differentiated host, whose adjoint it shares.
    homes: Vec<View>,
    adjoints: Vec<Option<Adjoint>>,
}

impl<'a> AdjointSpace<'a> {
    pub fn new(layout: &'a Layout<'a>) -> Self {
        let count = layout.hosts.len();
        let mut homes: Vec<_> = (0..count).map(|node| layout.whole(node)).collect();
        for node in (0..count).rev() {
            if let Some(place) = layout.hosts[node].filter(|place| layout.is_differentiated(place.node)) {
                homes[node] = homes[place.node].part(place.start, place.len);
            }
        }
        Self { layout, homes, adjoints: vec![None; count] }
    }

    /// The adjoint of `view`, ready to be read, if anything has contributed to it.
    pub fn of(&mut self, assembler: &mut Assembler, view: View) -> Option<Span> {
        if let Some(seed) = self.layout.seeds[view.node] {
            return Some(assembler.constant(&[seed]));
        }
        let home = self.homes[view.node].part(view.start, view.len);
        let is_unwritten = self.adjoints[home.node].as_ref()?.is_unwritten(&(home.start..home.start + home.len));
        (!is_unwritten).then(|| self.running_total(assembler, view))
    }

    /// The adjoint of `view`, and whether a contribution must be added to it. If not, it must be overwritten.
    pub fn target(&mut self, assembler: &mut Assembler, view: View) -> (Span, bool) {
        let home = self.homes[view.node].part(view.start, view.len);
        let range = home.start..home.start + home.len;
        let len = self.layout.whole(home.node).len;
        let adjoint = self.adjoints[home.node].get_or_insert_with(|| {
            let span = if home.node == INPUTS { assembler.lasting(len) } else { assembler.passing(len) };
            Adjoint { span, gaps: std::iter::once(0..len).collect() }
        });
        let is_started = !adjoint.is_unwritten(&range);
        adjoint.close(&range, |gap| {
            if is_started {
                assembler.copy(gap, assembler.zero);
            }
        });
        (adjoint.span.part(home.start, home.len), is_started)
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
    pub fn adopt(&mut self, view: View, contribution: Span) -> bool {
        let layout = self.layout;
        let node = view.node;
        let is_alone = layout.differentiated_uses[node] == 1
            && self.homes[node] == view
            && layout.recording.is_whole(view)
            && !matches!(layout.recording.nodes[node].operation, Operation::Concat | Operation::Inputs);
        let adopts = layout.optimise && is_alone && view.len == contribution.len;
        if adopts {
            self.adjoints[node] = Some(Adjoint { span: contribution, gaps: Vec::new() });
        }
        adopts
    }
}
