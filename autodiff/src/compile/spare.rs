//! Space in the buffer whose contents are no longer needed. To use it again keeps a replay within the cache.

use std::collections::{BTreeMap, BTreeSet};

use crate::replay::Span;

/// Spans that do not touch one another.
#[derive(Default)]
pub(super) struct SpareSpace {
    /// The length of the span at each start.
    by_start: BTreeMap<usize, usize>,
    /// Each length, with its start.
    by_len: BTreeSet<(usize, usize)>,
}

impl SpareSpace {
    /// The start of the shortest span that has room for `len` elements. The rest of it stays spare.
    pub fn take(&mut self, len: usize) -> Option<usize> {
        let &(room, start) = self.by_len.range((len, 0)..).next()?;
        self.remove(start, room);
        if room > len {
            self.insert(start + len, room - len);
        }
        Some(start)
    }

    /// Adds a span, and joins it to its neighbours.
    pub fn give(&mut self, mut span: Span) {
        let before = self.by_start.range(..span.start).next_back();
        if let Some((&start, &len)) = before.filter(|&(start, len)| start + len == span.start) {
            self.remove(start, len);
            span = Span { start, len: len + span.len };
        }
        if let Some(&len) = self.by_start.get(&span.range().end) {
            self.remove(span.range().end, len);
            span.len += len;
        }
        self.insert(span.start, span.len);
    }

    fn insert(&mut self, start: usize, len: usize) {
        self.by_start.insert(start, len);
        self.by_len.insert((len, start));
    }

    fn remove(&mut self, start: usize, len: usize) {
        self.by_start.remove(&start);
        self.by_len.remove(&(len, start));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_are_joined_and_the_tightest_fit_is_taken() {
        let mut spare = SpareSpace::default();
        for (start, len) in [(0, 4), (8, 4), (4, 4), (20, 8)] {
            spare.give(Span { start, len });
        }
        assert_eq!([16, 4, 12, 4, 1].map(|len| spare.take(len)), [None, Some(20), Some(0), Some(24), None]);
    }
}
