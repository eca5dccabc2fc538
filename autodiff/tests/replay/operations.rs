//! Each operation's value and gradient.

use autodiff::{Array, Graph};
use statrs::function::gamma::ln_gamma;

use crate::judge::{all_options, assert_close, check, lengths, numbers};

type Unary = (fn(Array<'_>) -> Array<'_>, fn(f64) -> f64);
type Binary = (for<'g> fn(Array<'g>, Array<'g>) -> Array<'g>, fn(f64, f64) -> f64);

const UNARY: [Unary; 23] = [
    (|x| x.exp(), f64::exp),
    (|x| (-x).exp(), |x| (-x).exp()),
    (|x| x.ln(), f64::ln),
    (|x| x.sqrt(), f64::sqrt),
    (|x| x.square(), |x| x * x),
    (|x| (x - 1.2).abs(), |x| (x - 1.2).abs()),
    (|x| (x - 1.2).logistic(), |x| 1.0 / (1.0 + (1.2 - x).exp())),
    (|x| (x - 1.2).softplus(), |x| (x - 1.2).exp().ln_1p()),
    (|x| (x * 6.0).ln_gamma(), |x| ln_gamma(x * 6.0)),
    (|x| (x - 1.2).exprel(), |x| (x - 1.2).exp_m1() / (x - 1.2)),
    (|x| (x - 1.2).tan(), |x| (x - 1.2).tan()),
    (|x| -x, |x| -x),
    (|x| 0.0 - x, |x| -x),
    (|x| 3.0 - x, |x| 3.0 - x),
    (|x| 3.0 / x, |x| 3.0 / x),
    (|x| 2.0 * x / 3.0 + 1.0, |x| 2.0 * x / 3.0 + 1.0),
    (|x| 1.0 * (0.0 + x) / 1.0 - 0.0, |x| x),
    (|x| x * 0.0, |_| 0.0),
    (|x| x.powf(x.graph().scalar(1.0)), |x| x),
    (|x| (x - 1.2).powf(x.graph().scalar(2.0)), |x| (x - 1.2) * (x - 1.2)),
    (|x| (x - 1.2).powf(x.graph().scalar(3.0)), |x| (x - 1.2).powi(3)),
    (|x| x.graph().scalar(3.0).powf(x), |x| 3.0_f64.powf(x)),
    (|x| x.graph().total(&[x, x.graph().total(&[]), x.exp(), x]), |x| 2.0 * x + x.exp()),
];

const BINARY: [Binary; 10] = [
    (|a, b| a + b, |a, b| a + b),
    (|a, b| a - b, |a, b| a - b),
    (|a, b| a * b, |a, b| a * b),
    (|a, b| a / b, |a, b| a / b),
    (|a, b| a.powf(b), f64::powf),
    (|a, b| a.min(b), f64::min),
    (|a, b| a.max(b), f64::max),
    (|a, b| a * b + a, |a, b| a * b + a),
    (|a, b| b - a * b, |a, b| b - a * b),
    (|a, b| a.exp() + b.ln(), |a, b| a.exp() + b.ln()),
];

fn broadcast(a: &[f64], b: &[f64], plain: fn(f64, f64) -> f64) -> Vec<f64> {
    (0..a.len().max(b.len())).map(|index| plain(a[index % a.len()], b[index % b.len()])).collect()
}

fn shapes() -> impl Iterator<Item = (usize, usize)> {
    lengths().flat_map(|columns| [(1, columns), (3, columns)]).chain([(11, 2), (10, 21)])
}

#[test]
fn functions_of_one_array_match_plain_arithmetic() {
    for (recorded, plain) in UNARY {
        for len in lengths() {
            check(len, recorded, |x| x.iter().copied().map(plain).collect());
        }
    }
}

#[test]
fn operands_may_be_apart_overlapping_the_same_or_broadcast() {
    for (recorded, plain) in BINARY {
        for n in lengths() {
            for (a, b) in [(0..n, n..2 * n), (0..n, 1..n + 1), (0..n, 0..n), (0..n, n..n + 1), (0..1, 0..n)] {
                check(
                    a.end.max(b.end),
                    |x| recorded(x.slice(a.clone()), x.slice(b.clone())),
                    |x| broadcast(&x[a.clone()], &x[b.clone()], plain),
                );
            }
        }
    }
}

#[test]
fn either_operand_may_be_constant() {
    for (recorded, plain) in BINARY {
        for values in [numbers(20)[11..].to_vec(), vec![0.9; 9], vec![1.0; 9], vec![0.9]] {
            for len in [1, 9] {
                check(len, |x| recorded(x, x.graph().constant(&values)), |x| broadcast(x, &values, plain));
                check(len, |x| recorded(x.graph().constant(&values), x), |x| broadcast(&values, x, plain));
            }
        }
    }
}

#[test]
fn sums_and_dot_products_match_plain_arithmetic() {
    for n in lengths() {
        check(n, |x| x.sum(), |x| vec![x.iter().sum()]);
        check(n, |x| x.square().sum(), |x| vec![x.iter().map(|x| x * x).sum()]);
        check(n, |x| x.dot(x.at(0)), |x| vec![x[0] * x.iter().sum::<f64>()]);
        check(n, |x| x.dot(x.graph().constant(&vec![3.0; n])), |x| vec![3.0 * x.iter().sum::<f64>()]);
        check(n + 1, |x| x.slice(0..n).dot(x.slice(1..n + 1)), |x| vec![x.windows(2).map(|x| x[0] * x[1]).sum()]);
    }
}

#[test]
fn concatenations_may_repeat_nest_and_hold_constants() {
    for n in lengths() {
        check(
            n,
            |x| {
                let graph = x.graph();
                let exp = x.exp();
                let inner = graph.concat(&[exp, graph.scalar(7.0), graph.scalar(8.0), x.sum(), graph.constant(&[])]);
                graph.concat(&[x, inner, exp, exp * x, inner.slice(n - 1..n + 1), inner.at(n + 2)])
            },
            |x| {
                let exp: Vec<_> = x.iter().map(|x| x.exp()).collect();
                let sum = x.iter().sum();
                [x, &exp, &[7.0, 8.0, sum], &exp, &broadcast(&exp, x, |a, b| a * b), &[exp[n - 1], 7.0, sum]].concat()
            },
        );
    }
}

#[test]
fn gathers_take_any_indices() {
    for n in lengths() {
        let scattered = (0..2 * n).map(|index| index * index % n).collect();
        let runs = (n / 2..n).chain(0..n).chain([0]).collect();
        for indices in [scattered, runs, (n / 3..n).collect(), (0..n).rev().collect(), vec![n - 1; 5], vec![]] {
            check(n, |x| x.gather(&indices), |x| indices.iter().map(|&index| x[index]).collect());
        }
    }
}

#[test]
fn sparse_matrices_match_plain_arithmetic() {
    for n in lengths() {
        let banded = (0..n).map(|row| vec![(row, 0.5 + row as f64), ((row + 1) % n, -2.0), (row, 0.25)]).collect();
        let ragged = (0..n + 2).map(|row| (0..row % 4).map(|term| (row * term % n, 1.5)).collect()).collect();
        let selecting = (0..n).map(|row| vec![(row * 3 % n, 1.0)]).collect();
        for rows in [banded, ragged, selecting, vec![vec![]; 3]] {
            let product = |x: &[f64], row: &[(usize, f64)]| row.iter().map(|&(index, weight)| weight * x[index]).sum();
            check(n, |x| x.linear(&rows), |x| rows.iter().map(|row| product(x, row)).collect());
        }
    }
}

#[test]
fn row_operations_match_plain_arithmetic() {
    for (rows, columns) in shapes() {
        let len = rows * columns;
        let max = |row: &[f64]| row.iter().copied().fold(f64::MIN, f64::max);
        let cumsum = |row: &[f64]| (0..columns).map(|end| row[..=end].iter().sum()).collect::<Vec<f64>>();
        let shares = |row: &[f64]| broadcast(row, &[row.iter().sum()], |a, b| a / b);
        check(len, |x| x.row_sums(columns), |x| x.chunks(columns).map(|row| row.iter().sum()).collect());
        check(len, |x| x.row_max(columns), |x| x.chunks(columns).map(max).collect());
        check(len, |x| x.row_cumsum(columns), |x| x.chunks(columns).flat_map(cumsum).collect());
        check(len, |x| x / x.row_sums(columns).repeat_each(columns), |x| x.chunks(columns).flat_map(shares).collect());
        check(rows, |x| x.repeat_each(columns), |x| x.iter().flat_map(|&x| vec![x; columns]).collect());
        check(columns, |x| x.tile(rows), |x| x.repeat(rows));
    }
}

#[test]
fn each_row_is_mapped_by_its_own_matrix() {
    for (rows, columns) in shapes() {
        for width in [1, 4, 15] {
            let dense = numbers(columns * width);
            let in_band = |index: usize| (index / width).abs_diff(index % width) <= 2;
            let banded = dense.iter().enumerate().map(|(index, x)| if in_band(index) { -x } else { 0.0 }).collect();
            let matrices = [banded, dense, vec![0.0; columns * width]];
            let which: Vec<_> = (0..rows).map(|row| row * 2 % 3).collect();
            let element = |x: &[f64], row: usize, column: usize| {
                (0..columns).map(|k| x[row * columns + k] * matrices[which[row]][k * width + column]).sum()
            };
            check(
                rows * columns,
                |x| x.map_rows(columns, &matrices, &which),
                |x| (0..rows * width).map(|index| element(x, index / width, index % width)).collect(),
            );
        }
    }
}

#[test]
fn a_shift_accumulates_in_the_last_element() {
    for n in lengths().skip(1) {
        let shifted = |x: &[f64], first| [&[first], &x[..n - 2], &[x[n - 2] + x[n - 1]]].concat();
        check(n, |x| x.shift_in(x.graph().scalar(3.0)), |x| shifted(x, 3.0));
        check(n, |x| x.shift_in(x.at(1)).shift_in(x.sum()), |x| shifted(&shifted(x, x[1]), x.iter().sum()));
        check(1, |x| x.graph().constant(&numbers(n)).shift_in(x.exp()), |x| shifted(&numbers(n), x[0].exp()));
    }
}

#[test]
fn empty_arrays_pass_through_every_operation() {
    fn emptied(x: Array<'_>) -> Array<'_> {
        let none = x.slice(1..1);
        let rows = [none.row_sums(3), none.row_max(3), none.row_cumsum(3), none.map_rows(3, &[], &[])];
        let others = [none.exp() * x.at(0), none.gather(&[]), none.linear(&[]), none.tile(2), x.repeat_each(0)];
        let products = [none.matrix_product(x, 3), x.matrix_product(none, 3), none.select(x.at(0), none)];
        x.graph().concat(&[rows.as_slice(), &others, &products, &[x.graph().input(0), x.tile(0)]].concat())
    }
    check(3, emptied, |_| vec![]);
    check(3, |x| emptied(x).sum() + emptied(x).dot(emptied(x)), |_| vec![0.0]);
}

#[test]
fn inputs_lie_end_to_end_and_outputs_may_be_anything() {
    let graph = Graph::new();
    let a = graph.input(2);
    let constant = graph.constant(&[7.0, 8.0]);
    let b = graph.input(3);
    for options in all_options() {
        let mut program = graph.compile_with(b.at(1), &[a, constant.at(1), b.slice(1..3), b.slice(0..0)], options);
        let mut gradient = [9.0; 5];
        assert_eq!(program.inputs(), 5);
        assert_eq!(program.value_and_gradient(&[1.0, 2.0, 3.0, 4.0, 5.0], &mut gradient), 4.0);
        assert_eq!(gradient, [0.0, 0.0, 0.0, 1.0, 0.0]);
        assert_eq!([0, 1, 2, 3].map(|index| program.output(index)), [&[1.0, 2.0][..], &[8.0], &[4.0, 5.0], &[]]);

        let mut program = graph.compile_with(constant.sum(), &[], options);
        assert_eq!(program.value_and_gradient(&[1.0; 5], &mut gradient), 15.0);
        assert_eq!(gradient, [0.0; 5]);
    }
}

#[test]
fn a_clone_replays_on_another_thread_in_its_own_buffer() {
    let graph = Graph::new();
    let square = graph.input(1).square();
    let mut program = graph.compile(square, &[square]);
    program.value(&[2.0]);
    let shared = &program;
    assert_eq!(std::thread::scope(|scope| scope.spawn(|| shared.clone().value(&[3.0])).join().unwrap()), 9.0);
    assert_eq!(program.output(0), [4.0]);
}

#[test]
fn a_weighted_sum_of_logarithms_is_one_operation_at_any_weight() {
    for len in lengths() {
        let weights = numbers(len + 1).split_off(1);
        let plain = |x: &[f64]| x.iter().zip(&weights).map(|(x, weight)| weight * x.ln()).sum::<f64>();
        check(len, |x| x.ln().dot(x.graph().constant(&weights)).square(), |x| vec![plain(x).powi(2)]);
        for factor in [1.0, -1.0, 2.5] {
            let graph = Graph::new();
            let mut program =
                graph.compile(7.0 + factor * (2.0 * graph.input(len)).ln().dot(graph.constant(&weights)), &[]);
            let mut gradient = vec![0.0; len];
            let value = program.value_and_gradient(&vec![4.0; len], &mut gradient);
            assert_close(&[value], &[7.0 + factor * plain(&vec![8.0; len])], 1e-14, "the value");
            let slopes: Vec<_> = weights.iter().map(|weight| factor * weight / 4.0).collect();
            assert_close(&gradient, &slopes, 1e-15, "the weights over the inputs");
        }
    }
    let graph = Graph::new();
    let sum = graph.input(12).ln().dot(graph.constant(&numbers(12)));
    // The sum with its slopes, and their copy into the gradient.
    assert_eq!(graph.compile(sum, &[]).operations(), 2);
}
