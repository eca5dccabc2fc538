//! Work and space that the optimiser shares: stacked rows, transposes, teams of rows and passing values.

use autodiff::{Array, Graph, Options};

use crate::judge::{all_options, assert_close, check, numbers};

fn product(left: &[f64], right: &[f64], inner: usize) -> Vec<f64> {
    let columns = right.len() / inner;
    let element = |row: &[f64], column: usize| (0..inner).map(|k| row[k] * right[k * columns + column]).sum::<f64>();
    left.chunks(inner).flat_map(|row| (0..columns).map(move |column| element(row, column))).collect()
}

/// The inputs are a square matrix of 3 rows, and then rows. Each row's logarithm multiplies the matrix twice.
fn rows_times_square(x: Array<'_>) -> Array<'_> {
    let times_matrix = |row| Array::matrix_product(row, x.slice(0..9), 3);
    let rows = (9..x.len()).step_by(3).map(|start| times_matrix(times_matrix(x.slice(start..start + 3).ln())));
    x.graph().concat(&rows.collect::<Vec<_>>())
}

#[test]
fn rows_that_multiply_one_matrix_are_stacked_without_a_cycle() {
    let plain = |x: &[f64]| {
        let rows: Vec<_> = x[9..].iter().map(|value| value.ln()).collect();
        product(&product(&rows, &x[..9], 3), &x[..9], 3)
    };
    for rows in 1..=7 {
        check(9 + 3 * rows, rows_times_square, plain);
    }
    let graph = Graph::new();
    let result = rows_times_square(graph.input(9 + 3 * 7));
    // Seven logarithms and two products.
    assert_eq!(graph.compile(graph.scalar(0.0), &[result]).operations(), 9);
}

#[test]
fn a_nan_in_a_row_that_the_objective_discards_stays_out_of_the_gradient() {
    let graph = Graph::new();
    let matrix = graph.input(4);
    let times_matrix = |_| graph.input(2).matrix_product(matrix, 2).sum();
    let used = [(); 3].map(times_matrix);
    let [discarded, also_discarded, output] = [(); 3].map(times_matrix);
    let objective = graph.total(&used) + graph.input(1).select(discarded + also_discarded, graph.scalar(0.0));
    let inputs = [&[1.0; 10][..], &[f64::NAN; 6], &[-1.0]].concat();
    for options in all_options() {
        let mut gradient = [0.0; 17];
        graph.compile_with(objective, &[output], options).value_and_gradient(&inputs, &mut gradient);
        assert_close(&gradient[..4], &[3.0; 4], 0.0, "the slopes by the matrix");
    }
}

#[test]
fn a_matrix_and_its_transpose_serve_each_other() {
    for (rows, columns) in [(3, 5), (4, 4), (6, 4), (13, 21)] {
        let len = rows * columns;
        let places: Vec<_> = (0..columns).flat_map(|column| (column..len).step_by(columns)).collect();
        check(
            len,
            |x| {
                let matrix = x * 0.125;
                let transpose = matrix.gather(&places);
                let by_transpose = x.slice(0..2 * columns).matrix_product(transpose, columns);
                x.graph().concat(&[by_transpose, x.slice(0..2 * rows).matrix_product(matrix, rows)])
            },
            |x| {
                let matrix: Vec<_> = x.iter().map(|value| value * 0.125).collect();
                let transpose: Vec<_> = places.iter().map(|&place| matrix[place]).collect();
                [product(&x[..2 * columns], &transpose, columns), product(&x[..2 * rows], &matrix, rows)].concat()
            },
        );
    }
}

#[test]
fn a_transpose_and_a_long_permutation_are_undone_for_the_gradient() {
    let transpose = |rows: usize, columns| (0..columns).flat_map(move |first| (first..rows * columns).step_by(columns));
    let transposes = [(2, 7), (4, 4), (5, 11), (9, 4)].map(|(rows, columns)| transpose(rows, columns).collect());
    let permutation: Vec<usize> = (0..257).map(|place| place * 100 % 257).collect();
    for places in transposes.iter().chain([&permutation]) {
        check(places.len(), |x| x.gather(places), |x| places.iter().map(|&place| x[place]).collect());
    }
}

#[test]
fn any_count_of_rows_is_mapped_by_a_sparse_constant() {
    const INNER: usize = 19;
    const COLUMNS: usize = 10;
    let mut matrix = vec![0.0; INNER * COLUMNS];
    for (row, weight) in numbers(INNER).into_iter().enumerate().skip(2) {
        matrix[row * COLUMNS + row / 2] = weight;
    }
    for rows in 1..=17 {
        check(rows * INNER, |x| x.matrix_product(x.graph().constant(&matrix), INNER), |x| product(x, &matrix, INNER));
    }
}

#[test]
fn values_that_only_the_forward_pass_reads_take_turns_in_one_space() {
    const LEN: usize = 1000;
    let graph = Graph::new();
    let x = graph.input(LEN);
    let total = (0..50).fold(x, |total, _| total + x).sum();
    assert!(graph.compile_with(total, &[], Options::plain()).bytes() > 50 * LEN * size_of::<f64>());
    let mut program = graph.compile(total, &[]);
    assert!(program.bytes() < 6 * LEN * size_of::<f64>());
    let mut gradient = [0.0; LEN];
    assert_eq!(program.value_and_gradient(&[1.0; LEN], &mut gradient), 51.0 * LEN as f64);
    assert_eq!(gradient, [51.0; LEN]);
}

#[test]
fn the_terms_of_a_weighted_sum_take_turns_in_one_space() {
    const LEN: usize = 1000;
    let graph = Graph::new();
    let x = graph.input(LEN);
    // The slope of each term needs its own logarithms.
    let terms: Vec<_> = (1..=50).map(f64::from).map(|shift| (x + shift).ln().square().sum() * shift).collect();
    let mut program = graph.compile(graph.total(&terms), &[]);
    assert!(program.bytes() < 8 * LEN * size_of::<f64>());
    let mut gradient = [0.0; LEN];
    program.value_and_gradient(&[0.0; LEN], &mut gradient);
    let ln_factorial: f64 = (1..=50).map(f64::from).map(f64::ln).sum();
    assert_close(&gradient, &[2.0 * ln_factorial; LEN], 1e-14, "the sum of 2 ln(shift)");
}

#[test]
fn a_term_may_count_several_times_and_also_feed_another() {
    check(
        3,
        |x| {
            let term = x.at(0).exp();
            let total = term - 3.0 * (term - x.at(1) * x.at(2)) + x.at(1).ln() * 0.5;
            total + (term + x.at(2)).ln() - 2.0 * total
        },
        |x| vec![(x[0].exp() + x[2]).ln() + 2.0 * x[0].exp() - 3.0 * x[1] * x[2] - 0.5 * x[1].ln()],
    );
}

#[test]
fn overlapping_parts_add_to_an_adjoint_whose_gaps_are_zero() {
    const PARTS: [std::ops::Range<usize>; 6] = [0..14, 3..5, 4..9, 11..12, 18..23, 20..21];
    check(
        25,
        |x| x.graph().concat(&PARTS.map(|part| x.exp().slice(part).sqrt())),
        |x| PARTS.into_iter().flatten().map(|place| (0.5 * x[place]).exp()).collect(),
    );
}

#[test]
fn rows_are_mapped_by_any_mixture_of_shared_and_single_banded_matrices() {
    const INNER: usize = 13;
    for columns in [3, 8, 21] {
        let banded = |reach: usize| {
            let is_near = |place: usize| (place / columns * columns / INNER).abs_diff(place % columns) < reach;
            let weights = numbers(INNER * columns).into_iter().enumerate();
            weights.map(|(place, weight)| if is_near(place) { weight } else { 0.0 }).collect()
        };
        let matrices: Vec<Vec<f64>> = [0, 1, 2, 5, 30, 3].map(banded).into();
        let which = [3, 0, 1, 3, 2, 4, 3, 5, 1, 5, 3, 5, 3, 3, 3];
        let mapped = |(row, &matrix): (&[f64], &usize)| product(row, &matrices[matrix], INNER);
        check(
            which.len() * INNER,
            |x| x.map_rows(INNER, &matrices, &which),
            |x| x.chunks(INNER).zip(&which).flat_map(mapped).collect(),
        );
    }
}
