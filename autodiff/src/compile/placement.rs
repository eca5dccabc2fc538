//! Moves provisional spans into the buffer. Those that a pass never needs at once share their space, which keeps a
//! replay within the cache.

use super::spare::SpareSpace;
use crate::lanes::MOST_LANES;
use crate::replay::{Span, Step};

/// Provisional spans start from here, which is beyond any buffer.
const FIRST_PROVISIONAL: usize = 1 << 31;

/// Space up to this length goes to the next array of its size, the last freed first, since that is still in the cache.
const SHORT: usize = 512;

/// Spans that have no place in the buffer yet.
#[derive(Default)]
pub(super) struct Provisional {
    spans: Vec<Span>,
    /// The span that holds each run of [`MOST_LANES`] elements.
    owners: Vec<u32>,
}

impl Provisional {
    pub fn allocate(&mut self, len: usize) -> Span {
        let span = Span { start: FIRST_PROVISIONAL + self.owners.len() * MOST_LANES, len };
        // Each span has a run of its own, and an instruction checks that its start fits in 32 bits.
        self.owners.resize(self.owners.len() + len.div_ceil(MOST_LANES), self.spans.len() as u32);
        self.spans.push(span);
        span
    }

    /// The provisional span that holds an element, if any does.
    fn owner(&self, element: usize) -> Option<usize> {
        Some(self.owners[element.checked_sub(FIRST_PROVISIONAL)? / MOST_LANES] as usize)
    }
}

pub(super) struct Placement<'a> {
    /// The first element of the buffer that is free for provisional spans.
    start: usize,
    provisional: &'a Provisional,
    lanes: usize,
}

impl<'a> Placement<'a> {
    pub fn new(start: usize, provisional: &'a Provisional, lanes: usize) -> Self {
        assert!(start < FIRST_PROVISIONAL, "a program holds fewer than 2^31 numbers");
        Self { start, provisional, lanes }
    }

    /// Gives each span a place from the first step that touches it to the last. Returns the end of the space used.
    pub fn place(&self, steps: &mut [Step]) -> usize {
        let spans = &self.provisional.spans;
        let mut last_steps = vec![0; spans.len()];
        for (index, step) in steps.iter_mut().enumerate() {
            step.relocate(|element| {
                if let Some(owner) = self.provisional.owner(element) {
                    last_steps[owner] = index;
                }
                element
            });
        }
        let mut arena = Arena { end: self.start, lanes: self.lanes, short: Vec::new(), long: SpareSpace::default() };
        let mut starts = vec![None; spans.len()];
        let mut ending = Vec::new();
        for (index, step) in steps.iter_mut().enumerate() {
            step.relocate(|element| {
                let Some(owner) = self.provisional.owner(element) else { return element };
                let start = *starts[owner].get_or_insert_with(|| arena.take(spans[owner].len));
                if last_steps[owner] == index {
                    last_steps[owner] = usize::MAX;
                    ending.push(Span { start, len: spans[owner].len });
                }
                start + (element - spans[owner].start)
            });
            // Only now, so that a result is apart from its arguments.
            for span in ending.drain(..) {
                arena.give(span);
            }
        }
        arena.end
    }
}

/// The space that the provisional spans of one pass take turns in.
struct Arena {
    end: usize,
    lanes: usize,
    /// The starts of the spare short spans, by their length with padding.
    short: Vec<Vec<usize>>,
    long: SpareSpace,
}

impl Arena {
    /// An array starts on a register, and is padded to a whole one.
    fn padded(&self, len: usize) -> usize {
        if len == 1 { 1 } else { len.next_multiple_of(self.lanes) }
    }

    fn take(&mut self, len: usize) -> usize {
        let len = self.padded(len);
        if let Some(start) = self.short.get_mut(len).and_then(Vec::pop) {
            return start;
        }
        // Scalars keep together. Inside an array's padding, a store to one would stall the array's next load.
        let room = if len == 1 { MOST_LANES } else { len };
        let start = self.long.take(room).unwrap_or_else(|| {
            self.end += room;
            self.end - room
        });
        for start in (start + len..start + room).rev() {
            self.give(Span { start, len: 1 });
        }
        start
    }

    fn give(&mut self, span: Span) {
        let len = self.padded(span.len);
        if len > SHORT {
            return self.long.give(Span { len, ..span });
        }
        if self.short.len() <= len {
            self.short.resize(len + 1, Vec::new());
        }
        self.short[len].push(span.start);
    }
}
