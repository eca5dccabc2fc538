//! Counts of instructions, which show each optimisation at work.

use autodiff::{Array, Graph, Options};

use crate::judge::numbers;

/// The instructions that compute an output from 12 inputs, plain and optimised.
fn forward(output: impl Fn(Array<'_>) -> Array<'_>) -> [usize; 2] {
    let graph = Graph::new();
    let output = output(graph.input(12));
    [Options::plain(), Options::default()]
        .map(|options| graph.compile_with(graph.scalar(0.0), &[output], options).operations())
}

#[test]
fn constants_are_folded() {
    assert_eq!(forward(|x| x * (x.graph().constant(&numbers(12)).exp() + 1.0).sum()), [4, 1]);
}

#[test]
fn identities_cost_nothing() {
    assert_eq!(forward(|x| (x * 1.0 + 0.0) / 1.0 - x.graph().constant(&[0.0; 12])), [4, 0]);
    assert_eq!(forward(|x| -(-x)), [2, 0]);
    assert_eq!(forward(|x| x.at(3).sum()), [1, 0]);
    assert_eq!(forward(|x| x.row_sums(1).row_max(1).row_cumsum(1).repeat_each(1).tile(1)), [5, 0]);
}

#[test]
fn a_product_with_zeros_removes_what_feeds_it() {
    assert_eq!(forward(|x| x + x.ln() * x.graph().constant(&[0.0; 12])), [3, 0]);
}

#[test]
fn a_constant_with_only_some_zeros_lets_nan_through() {
    let graph = Graph::new();
    let product = graph.input(2) * graph.constant(&[0.0, 1.0]);
    assert!(graph.compile(product.sum(), &[]).value(&[f64::NAN, 1.0]).is_nan());
}

#[test]
fn rearrangements_that_are_slices_cost_nothing() {
    assert_eq!(forward(|x| x.gather(&[3, 4, 5])), [1, 0]);
    assert_eq!(forward(|x| x.linear(&[vec![(3, 1.0)], vec![(4, 1.0)]])), [2, 0]);
    assert_eq!(forward(|x| x.graph().concat(&[x.slice(1..4), x.at(4), x.slice(5..9)])), [3, 0]);
    assert_eq!(forward(|x| x.graph().concat(&[x.exp(), x]).slice(13..20)), [3, 0]);
}

#[test]
fn parts_are_computed_straight_into_their_concatenation() {
    assert_eq!(forward(|x| x.graph().concat(&[x.exp(), x.graph().scalar(1.0), x.ln()])), [5, 2]);
}

#[test]
fn common_subexpressions_are_computed_once() {
    assert_eq!(forward(|x| (x + 2.0).exp() / (2.0 + x).exp()), [5, 3]);
}

#[test]
fn matrix_products_selections_and_normal_probabilities_are_shared() {
    assert_eq!(forward(|x| x.matrix_product(x, 3) + x.matrix_product(x, 3)), [3, 2]);
    assert_eq!(forward(|x| x.select(x, x.at(0)) + x.select(x, x.at(0))), [3, 2]);
    assert_eq!(forward(|x| x.normal_cdf() + x.normal_cdf()), [3, 2]);
}

#[test]
fn matrix_products_selections_and_normal_probabilities_of_constants_are_folded() {
    fn of_constants(x: Array<'_>) -> Array<'_> {
        let constant = x.graph().constant(&numbers(9));
        (constant - 1.0).select(constant.matrix_product(constant, 3), constant.normal_cdf())
    }
    assert_eq!(forward(of_constants), [4, 0]);
    assert_eq!(forward(|x| x.ln().matrix_product(x.graph().constant(&[0.0; 6]), 3)), [2, 0]);
}

#[test]
fn a_constant_condition_removes_the_branch_that_it_never_selects() {
    assert_eq!(forward(|x| x.graph().constant(&numbers(12)).select(x.exp(), x.ln())), [3, 1]);
    assert_eq!(forward(|x| x.graph().scalar(0.0).select(x.exp(), x)), [2, 0]);
}

#[test]
fn only_what_is_read_through_selections_alone_pays_for_a_guard() {
    let graph = Graph::new();
    let x = graph.input(12);
    let exp = x.exp();
    let selected = x.select(exp, graph.scalar(0.0));
    // Three forward; the sum, the selection, and the exponential with its guard.
    assert_eq!(graph.compile(selected.sum(), &[]).operations(), 7);
    // Three forward; two for the product, two for the selection, and the exponential with no guard.
    assert_eq!(graph.compile(selected.dot(exp), &[]).operations(), 8);
}

#[test]
fn dead_code_is_dropped() {
    assert_eq!(forward(|x| [x.exp(), x.ln()][0]), [2, 1]);
}

#[test]
fn products_fuse_with_what_uses_them() {
    assert_eq!(forward(|x| x * x + x), [2, 1]);
    assert_eq!(forward(|x| x - x * x), [2, 1]);
    assert_eq!(forward(|x| 3.0 * x / 7.0 - 1.0), [3, 1]);
    assert_eq!(forward(|x| (-x).exp()), [2, 1]);
    assert_eq!(forward(|x| x.square().sum()), [2, 1]);
    assert_eq!(forward(|x| x * x.at(0).tile(12)), [2, 1]);
}

#[test]
fn outputs_take_no_part_in_the_backward_pass() {
    let graph = Graph::new();
    let x = graph.input(12);
    let operations = |outputs| graph.compile(x.exp().sum(), outputs).operations();
    // Two forward; one for each going back.
    assert_eq!(operations(&[]), 4);
    assert_eq!(operations(&[x.ln().sqrt()]), 6);
}

#[test]
fn a_sum_hands_its_adjoint_on_with_no_instruction() {
    let graph = Graph::new();
    let x = graph.input(1);
    // Three functions and two additions forward; the three functions going back.
    assert_eq!(graph.compile(x.exp() + x.ln() + x.sqrt(), &[]).operations(), 8);
}

#[test]
fn a_shift_whose_first_element_follows_from_the_rest_is_made_once() {
    fn renewed(x: Array<'_>) -> Array<'_> {
        let graph = x.graph();
        let shifts = [x.slice(0..3), x.slice(3..6)].map(|row| row.shift_in(graph.scalar(0.0)));
        let shifts = graph.concat(&shifts);
        let first = shifts.dot(graph.constant(&[9.0, 1.0, 10.0, 9.0, 100.0, 1000.0]));
        graph.concat(&[first, shifts.slice(1..3), x.at(6), shifts.slice(4..6)])
    }
    assert_eq!(forward(renewed)[1], 3);

    let graph = Graph::new();
    let output = renewed(graph.input(7));
    let mut program = graph.compile(output.sum(), &[output]);
    let mut gradient = [0.0; 7];
    program.value_and_gradient(&[1.0, 2.0, 3.0, 4.0, 1.0, 2.0, 7.0], &mut gradient);
    assert_eq!(program.output(0), [3451.0, 1.0, 5.0, 7.0, 4.0, 3.0]);
    assert_eq!(gradient, [2.0, 11.0, 11.0, 101.0, 1001.0, 1001.0, 1.0]);
}
