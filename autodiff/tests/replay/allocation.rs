//! Counts what a replay allocates.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use autodiff::Graph;

use crate::judge::{all_options, numbers};
use crate::random_graphs::{INPUTS, random_graph};

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: the system's allocator does the work, and the counter needs no allocation of its own.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's conditions are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's conditions are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_replay_allocates_nothing() {
    let point = numbers(INPUTS);
    let mut gradient = [0.0; INPUTS];
    for seed in 0..50 {
        let graph = Graph::new();
        let (objective, outputs) = random_graph(&graph, seed);
        for options in all_options() {
            let mut program = graph.compile_with(objective, &outputs, options);
            let before = ALLOCATIONS.get();
            assert!(before > 0, "the counter is not counting");
            program.value_and_gradient(&point, &mut gradient);
            program.value(&point);
            assert_eq!(ALLOCATIONS.get(), before);
        }
    }
}
