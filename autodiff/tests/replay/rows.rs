//! Arithmetic with repeated rows, columns and elements, which the optimiser does not write out.

use autodiff::{Array, Graph};

use crate::judge::{all_options, assert_close, check};

/// Rows and columns, with every kind of tail.
const SHAPES: [(usize, usize); 9] = [(1, 5), (4, 1), (2, 3), (3, 2), (5, 4), (3, 8), (4, 9), (3, 17), (7, 7)];

#[derive(Clone, Copy)]
enum Operand {
    Matrix,
    Row,
    Column,
    Scalar,
}

const OPERANDS: [Operand; 4] = [Operand::Matrix, Operand::Row, Operand::Column, Operand::Scalar];

impl Operand {
    /// From the first inputs of `x`.
    fn recorded(self, x: Array<'_>, (rows, columns): (usize, usize)) -> Array<'_> {
        match self {
            Self::Matrix => x.slice(0..rows * columns),
            Self::Row => x.slice(0..columns).tile(rows),
            Self::Column => x.slice(0..rows).repeat_each(columns),
            Self::Scalar => x.at(0),
        }
    }

    /// Its value at one place of a matrix of `columns` columns.
    fn plain(self, x: &[f64], place: usize, columns: usize) -> f64 {
        match self {
            Self::Matrix => x[place],
            Self::Row => x[place % columns],
            Self::Column => x[place / columns],
            Self::Scalar => x[0],
        }
    }
}

fn after(x: Array<'_>, skipped: usize) -> Array<'_> {
    x.slice(skipped..x.len())
}

#[test]
fn a_product_and_a_sum_take_any_repeated_operands() {
    for shape @ (rows, columns) in [(2, 3), (5, 4), (3, 9)] {
        for (a, b) in OPERANDS.into_iter().flat_map(|a| OPERANDS[..3].iter().map(move |&b| (a, b))) {
            for c in OPERANDS {
                let plain = |x: &[f64], place| {
                    c.plain(&x[2..], place, columns) - a.plain(x, place, columns) * b.plain(&x[1..], place, columns)
                };
                check(
                    rows * columns + 2,
                    |x| c.recorded(after(x, 2), shape) - a.recorded(x, shape) * b.recorded(after(x, 1), shape),
                    |x| (0..rows * columns).map(|place| plain(x, place)).collect(),
                );
            }
        }
    }
}

#[test]
fn a_difference_takes_a_repeated_row_and_a_repeated_column() {
    for shape @ (rows, columns) in SHAPES {
        check(
            rows + columns,
            |x| Operand::Row.recorded(x, shape) - Operand::Column.recorded(after(x, columns), shape),
            |x| (0..rows * columns).map(|place| x[place % columns] - x[columns + place / columns]).collect(),
        );
    }
}

#[test]
fn the_row_sums_of_a_product_take_any_repeated_factor() {
    for shape @ (rows, columns) in SHAPES {
        for factor in OPERANDS {
            let term = |x: &[f64], place: usize| x[place] * factor.plain(&x[1..], place, columns);
            let total = |x: &[f64], row: usize| (0..columns).map(|column| term(x, row * columns + column)).sum();
            check(
                rows * columns + 1,
                |x| (Operand::Matrix.recorded(x, shape) * factor.recorded(after(x, 1), shape)).row_sums(columns),
                |x| (0..rows).map(|row| total(x, row)).collect(),
            );
        }
    }
}

#[test]
fn functions_of_repeated_elements_match_those_of_the_copies() {
    for (rows, columns) in SHAPES {
        let places: Vec<_> = (0..rows * columns).map(|place| place / columns).collect();
        check(
            rows + 1,
            |x| (x.slice(0..rows).repeat_each(columns).exp() / x.at(rows) + 2.0).ln() * x.gather(&places).sqrt(),
            |x| places.iter().map(|&row| (x[row].exp() / x[rows] + 2.0).ln() * x[row].sqrt()).collect(),
        );
    }
}

#[test]
fn a_function_of_a_gather_never_sees_what_the_gather_leaves_out() {
    let graph = Graph::new();
    let objective = graph.input(3).gather(&[0, 2, 0, 2, 0, 2]).sqrt().sum();
    for options in all_options() {
        let mut gradient = [f64::NAN; 3];
        graph.compile_with(objective, &[], options).value_and_gradient(&[1.0, 0.0, 4.0], &mut gradient);
        assert_close(&gradient, &[1.5, 0.0, 0.75], 0.0, "three halves of one over the root");
    }
}

#[test]
fn repetitions_take_no_instruction_of_their_own() {
    let graph = Graph::new();
    let x = graph.input(60);
    let operations = |output| graph.compile(graph.scalar(0.0), &[output]).operations();
    assert_eq!(operations(x * x.slice(0..5).repeat_each(12) + x.slice(0..12).tile(5)), 1);
    assert_eq!(operations((x * x.slice(0..12).tile(5)).row_sums(12)), 1);
    // The exponential and the sum of one element, and then the product.
    assert_eq!(operations(x * (x.at(0).repeat_each(60).exp() + 1.0)), 3);
}
