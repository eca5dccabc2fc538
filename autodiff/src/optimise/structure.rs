//! Identities of slices, concatenations and gathers.

use super::simplify::Simplifier;
use crate::record::{Node, Operation, View};

/// From this mean length, copying runs of consecutive or equal elements is faster than gathering them one by one.
const LONG_RUN: usize = 6;

impl Simplifier {
    /// The same elements, seen in the earliest node that holds them.
    pub(super) fn narrow(&mut self, view: View) -> View {
        let node = &self.nodes[view.node];
        if view.len == 0 {
            return self.constant(&[]);
        }
        if view.len == node.len {
            return view;
        }
        let source = match &node.operation {
            Operation::Constant(values) => return self.constant(&values.clone()[view.start..][..view.len]),
            Operation::Concat => part_that_holds(view, &node.arguments),
            Operation::Gather(indices) if view.len == 1 => Some(node.arguments[0].part(indices[view.start], 1)),
            Operation::RepeatEach => return self.part_of_repeats(view),
            _ => None,
        };
        source.map_or(view, |source| self.narrow(source))
    }

    /// A part that holds copies of one element is a repetition of that alone.
    fn part_of_repeats(&mut self, view: View) -> View {
        let node = &self.nodes[view.node];
        let source = node.arguments[0];
        let times = node.len / source.len;
        if view.start % times + view.len > times {
            return view;
        }
        let element = self.narrow(source.part(view.start / times, 1));
        self.add(Operation::RepeatEach, &[element], view.len)
    }

    /// Joins neighbouring parts that are both constant, or are neighbours in one node.
    pub(super) fn concat(&mut self, parts: &[View], len: usize) -> View {
        let groups: Vec<_> = parts
            .chunk_by(|&a, &b| {
                (a.node == b.node && a.start + a.len == b.start) || self.values(a).and(self.values(b)).is_some()
            })
            .collect();
        let joined: Vec<_> = groups.into_iter().map(|group| self.join(group)).collect();
        if let [only] = joined[..] { only } else { self.intern(Node::new(Operation::Concat, &joined, len)) }
    }

    fn join(&mut self, group: &[View]) -> View {
        match group.iter().map(|&part| self.values(part)).collect::<Option<Vec<_>>>() {
            Some(values) => self.constant(&values.concat()),
            None => View { len: group.iter().map(|part| part.len).sum(), ..group[0] },
        }
    }

    pub(super) fn gather(&mut self, source: View, indices: &[usize]) -> Option<View> {
        if indices.iter().all(|&index| index == indices[0]) {
            let element = self.narrow(source.part(indices[0], 1));
            return Some(self.add(Operation::RepeatEach, &[element], indices.len()));
        }
        let first = indices[0];
        let times = indices.iter().take_while(|&&index| index == first).count();
        let is_in_turn = |(place, &index): (usize, &usize)| index == first + place / times;
        if times >= LONG_RUN && indices.len().is_multiple_of(times) && indices.iter().enumerate().all(is_in_turn) {
            let distinct = self.narrow(source.part(first, indices.len() / times));
            return Some(self.add(Operation::RepeatEach, &[distinct], indices.len()));
        }
        let runs: Vec<_> = indices.chunk_by(|&a, &b| a + 1 == b).collect();
        (runs.len() == 1 || runs.len() * LONG_RUN <= indices.len()).then(|| {
            let parts: Vec<_> = runs.iter().map(|run| self.narrow(source.part(run[0], run.len()))).collect();
            self.add(Operation::Concat, &parts, indices.len())
        })
    }

    /// A matrix with a single 1 in each row is a gather.
    pub(super) fn linear(
        &mut self,
        source: View,
        places: &[(usize, usize)],
        weights: &[f64],
        len: usize,
    ) -> Option<View> {
        let selects = places.iter().map(|&(row, _)| row).eq(0..len) && weights.iter().all(|&weight| weight == 1.0);
        let columns = places.iter().map(|&(_, column)| column);
        selects.then(|| self.add(Operation::Gather(columns.collect()), &[source], len))
    }
}

fn part_that_holds(view: View, parts: &[View]) -> Option<View> {
    let mut start = view.start;
    for part in parts {
        if start < part.len {
            return (start + view.len <= part.len).then(|| part.part(start, view.len));
        }
        start -= part.len;
    }
    None
}
