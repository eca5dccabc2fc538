//! A programmer's errors are caught where they are made, with the lengths in the message.

use autodiff::Graph;

#[test]
#[should_panic(expected = "lengths 2 and 3")]
fn unequal_lengths_are_refused() {
    let graph = Graph::new();
    let _ = graph.input(2) + graph.input(3);
}

#[test]
#[should_panic(expected = "cannot take 1..4 of an array of length 3")]
fn a_slice_beyond_the_end_is_refused() {
    Graph::new().input(3).slice(1..4);
}

#[test]
#[should_panic(expected = "index 3 is beyond an array of length 3")]
fn an_index_beyond_the_end_is_refused() {
    Graph::new().input(3).gather(&[0, 3]);
}

#[test]
#[should_panic(expected = "length 7 is no matrix of 3 columns")]
fn a_ragged_matrix_is_refused() {
    Graph::new().input(7).row_sums(3);
}

#[test]
#[should_panic(expected = "5 elements cannot have 2 rows")]
fn a_map_of_the_wrong_shape_is_refused() {
    Graph::new().input(2).map_rows(2, &[vec![1.0; 5]], &[0]);
}

#[test]
#[should_panic(expected = "length 7 is no matrix of 3 rows")]
fn factors_of_the_wrong_shape_are_refused() {
    let graph = Graph::new();
    graph.input(6).matrix_product(graph.input(7), 3);
}

#[test]
#[should_panic(expected = "lengths [1, 2, 3]")]
fn branches_of_unequal_lengths_are_refused() {
    let graph = Graph::new();
    graph.input(1).select(graph.input(2), graph.input(3));
}

#[test]
#[should_panic(expected = "used on another")]
fn an_array_of_another_graph_is_refused() {
    let _ = Graph::new().input(1) * Graph::new().input(1);
}

#[test]
#[should_panic(expected = "the objective has length 2")]
fn an_objective_that_is_no_scalar_is_refused() {
    let graph = Graph::new();
    graph.compile(graph.input(2), &[]);
}

#[test]
#[should_panic(expected = "1 inputs were given to a program of 2")]
fn too_few_inputs_are_refused() {
    let graph = Graph::new();
    graph.compile(graph.input(2).sum(), &[]).value(&[1.0]);
}
