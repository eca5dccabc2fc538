//! The product of two recorded matrices.

use autodiff::Graph;

use crate::judge::{all_options, assert_close, check, numbers};

fn plain_product(left: &[f64], right: &[f64], inner: usize) -> Vec<f64> {
    let columns = right.len() / inner;
    let mut product = Vec::new();
    for left_row in left.chunks(inner) {
        for column in 0..columns {
            product.push(left_row.iter().zip(right.chunks(columns)).map(|(left, row)| left * row[column]).sum());
        }
    }
    product
}

#[test]
fn a_small_product_and_its_gradient_match_worked_numbers() {
    let graph = Graph::new();
    let product = graph.input(6).matrix_product(graph.input(6), 3);
    let trace = product.at(0) + product.at(3);
    let inputs: Vec<_> = (1..=12).map(f64::from).collect();
    for options in all_options() {
        let mut program = graph.compile_with(trace, &[product], options);
        let mut gradient = [0.0; 12];
        assert_eq!(program.value_and_gradient(&inputs, &mut gradient), 212.0);
        assert_eq!(program.output(0), [58.0, 64.0, 139.0, 154.0]);
        // The slope of the trace of A B by each factor is the transpose of the other.
        assert_eq!(gradient, [7.0, 9.0, 11.0, 8.0, 10.0, 12.0, 1.0, 4.0, 2.0, 5.0, 3.0, 6.0]);
    }
}

#[test]
fn every_shape_of_tile_and_of_tail_matches_plain_arithmetic() {
    for rows in [1, 2, 3, 4, 7, 9, 11] {
        for inner in [1, 2, 5, 11, 26] {
            for columns in [1, 2, 3, 4, 7, 8, 9, 16, 20, 25, 35] {
                let split = rows * inner;
                let len = split + inner * columns;
                check(
                    len,
                    |x| x.slice(0..split).matrix_product(x.slice(split..len), inner),
                    |x| plain_product(&x[..split], &x[split..], inner),
                );
            }
        }
    }
}

#[test]
fn factors_may_be_constant_overlapping_or_the_same() {
    for size in [1, 2, 5, 9] {
        let len = size * size;
        let constant = numbers(3 * size);
        check(len, |x| x.matrix_product(x, size), |x| plain_product(x, x, size));
        check(len, |x| x.matrix_product(x.slice(0..size), size), |x| plain_product(x, &x[..size], size));
        check(len, |x| x.matrix_product(x.graph().constant(&constant), size), |x| plain_product(x, &constant, size));
        check(len, |x| x.graph().constant(&constant).matrix_product(x, size), |x| plain_product(&constant, x, size));
    }
}

#[test]
fn a_product_may_be_computed_into_a_concatenation_beside_its_factor() {
    let plain = |x: &[f64]| {
        let factor: Vec<_> = x.iter().map(|x| x.sqrt()).collect();
        [plain_product(&factor, &factor, 3), factor].concat()
    };
    check(
        9,
        |x| {
            let factor = x.sqrt();
            x.graph().concat(&[factor.matrix_product(factor, 3), factor])
        },
        plain,
    );
}

#[test]
fn a_product_the_size_of_an_age_length_key_matches_plain_arithmetic() {
    let graph = Graph::new();
    let product = graph.input(82 * 65).matrix_product(graph.input(65 * 20), 65);
    let inputs = numbers(82 * 65 + 65 * 20);
    let (left, right) = inputs.split_at(82 * 65);
    // The slopes of the sum of A B are the row sums of B and the column sums of A, repeated.
    let left_slopes = plain_product(right, &[1.0; 20], 20).repeat(82);
    let right_slopes = plain_product(&plain_product(&[1.0; 82], left, 82), &[1.0; 20], 1);
    let slopes = [left_slopes, right_slopes].concat();
    for options in all_options() {
        let mut program = graph.compile_with(product.sum(), &[product], options);
        let mut gradient = vec![0.0; inputs.len()];
        program.value_and_gradient(&inputs, &mut gradient);
        assert_close(program.output(0), &plain_product(left, right, 65), 1e-14, "the product");
        assert_close(&gradient, &slopes, 1e-14, "the gradient");
    }
}

#[test]
fn a_nan_stays_in_its_row_and_column() {
    let graph = Graph::new();
    let product = graph.input(4).matrix_product(graph.input(6), 2);
    let nan = f64::NAN;
    for options in all_options() {
        let mut program = graph.compile_with(product.at(0), &[product], options);
        program.value(&[1.0, 2.0, nan, 4.0, 5.0, 6.0, 7.0, nan, 9.0, 10.0]);
        assert_close(program.output(0), &[nan, 24.0, 27.0, nan, nan, nan], 0.0, "the product");
    }
}
