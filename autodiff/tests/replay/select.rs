//! The choice between two arrays, and what it keeps out of the value and the gradient.

use autodiff::{Array, Graph};

use crate::functions::replay;
use crate::judge::{all_options, assert_close, check, lengths, numbers};
use crate::kernels::growth;

const NAN: f64 = f64::NAN;

/// `branch` where `x` is positive, and `3 x` elsewhere.
fn where_positive<'g>(x: Array<'g>, branch: Array<'g>) -> Array<'g> {
    x.select(branch, 3.0 * x)
}

#[test]
fn each_operand_may_be_broadcast_or_constant() {
    let plain = |condition: &[f64], first: &[f64], second: &[f64]| {
        let len = condition.len().max(first.len()).max(second.len());
        let at = |values: &[f64], index: usize| values[index % values.len()];
        (0..len).map(|index| at(if at(condition, index) > 1.2 { first } else { second }, index)).collect()
    };
    for len in lengths() {
        for broadcast in 0..8 {
            let part = |operand: usize| {
                let start = operand * len;
                start..start + if broadcast >> operand & 1 == 1 { 1 } else { len }
            };
            check(
                3 * len,
                |x| (x.slice(part(0)) - 1.2).select(x.slice(part(1)), x.slice(part(2))),
                |x| plain(&x[part(0)], &x[part(1)], &x[part(2)]),
            );
        }
        for condition in [numbers(len), vec![2.0; len], vec![0.0; len], vec![2.0], vec![0.0]] {
            check(
                len + 1,
                |x| (x.graph().constant(&condition) - 1.2).select(x.slice(0..len), x.at(len)),
                |x| plain(&condition, &x[..len], &x[len..]),
            );
        }
        check(len, |x| (x - 1.2).select(x.graph().scalar(7.0), x), |x| plain(x, &[7.0], x));
    }
}

#[test]
fn a_piecewise_function_has_the_slope_of_each_piece() {
    let plain = |x: f64| if x > 1.2 { (x - 1.2).sqrt() / x } else { (1.2 - x).ln() * x };
    for len in lengths() {
        check(
            len,
            |x| (x - 1.2).select((x - 1.2).sqrt() / x, (1.2 - x).ln() * x),
            |x| x.iter().copied().map(plain).collect(),
        );
    }
}

#[test]
fn zero_selects_the_second_branch_and_a_nan_condition_gives_nan() {
    let points = [0.0, -0.0, 5e-324, f64::INFINITY, f64::NEG_INFINITY, NAN];
    for (values, _) in replay(|x| x.select(x.graph().scalar(1.0), x.graph().scalar(2.0)), &points) {
        assert_close(&values, &[2.0, 2.0, 1.0, 1.0, 2.0, NAN], 0.0, "the values");
    }
    for (values, _) in replay(|x| x.graph().scalar(NAN).select(x, x), &[1.0]) {
        assert!(values[0].is_nan());
    }
}

#[test]
fn no_operation_in_the_unselected_branch_passes_on_a_nan() {
    struct Case {
        function: fn(Array<'_>) -> Array<'_>,
        value_at_4: f64,
        slope_at_4: f64,
    }
    let case = |function, value_at_4, slope_at_4| Case { function, value_at_4, slope_at_4 };
    let ln_4 = 4.0_f64.ln();
    let cases = [
        case(|x| where_positive(x, x.sqrt()), 2.0, 0.25),
        case(|x| where_positive(x, x.ln() * x), 4.0 * ln_4, ln_4 + 1.0),
        case(|x| where_positive(x, x.sqrt().ln() * x.sqrt() + x), ln_4 + 4.0, ln_4 / 8.0 + 1.25),
        case(|x| where_positive(x, 1.0 / x), 0.25, -0.0625),
        case(|x| where_positive(x, x / x.sqrt()), 2.0, 0.25),
        case(|x| where_positive(x, (-x.ln()).exp()), 0.25, -0.0625),
        case(|x| where_positive(x, (4000.0 - 1000.0 * x).exp()), 1.0, -1000.0),
        case(|x| where_positive(x, x.powf(x / 8.0)), 2.0, ln_4 / 4.0 + 0.25),
        case(|x| where_positive(x, x.sqrt().min(x).max(x.ln())), 2.0, 0.25),
        case(|x| where_positive(x, x.ln().select(x.sqrt(), x.ln())), 2.0, 0.25),
        case(|x| (-x).select(3.0 * x, x.select(x.sqrt(), 3.0 * x)), 2.0, 0.25),
    ];
    for (index, Case { function, value_at_4, slope_at_4 }) in cases.into_iter().enumerate() {
        let context = format!("case {index}");
        for (values, slopes) in replay(function, &[4.0, -1.0, 0.0].repeat(5)) {
            assert_close(&values, &[value_at_4, -3.0, 0.0].repeat(5), 1e-14, &context);
            assert_close(&slopes, &[slope_at_4, 3.0, 3.0].repeat(5), 1e-14, &context);
        }
        for (values, slopes) in replay(function, &[-1.0]) {
            assert_eq!((values[0], slopes[0]), (-3.0, 3.0), "{context}");
        }
    }
}

#[test]
fn a_parameter_that_is_broadcast_over_both_branches_takes_only_the_selected_slopes() {
    fn scaled_roots(x: Array<'_>) -> Array<'_> {
        let values = x.slice(1..4);
        where_positive(values, x.at(0) * values.sqrt())
    }
    for (values, slopes) in replay(scaled_roots, &[8.0, 4.0, -1.0, 16.0]) {
        assert_eq!(values, [16.0, -3.0, 32.0]);
        assert_eq!(slopes, [6.0, 2.0, 3.0, 1.0]);
    }
}

#[test]
fn an_unselected_sum_or_kernel_passes_on_no_nan() {
    let dot = replay(|x| where_positive(x.at(0), x.ln().dot(x)), &[-1.0, 2.0]);
    let kernel = replay(|x| where_positive(x.at(0), growth(x.ln(), x.ln()).sum()), &[-1.0, 2.0]);
    for (values, slopes) in dot.into_iter().chain(kernel) {
        assert_eq!(values, [-3.0]);
        assert_eq!(slopes, [3.0, 0.0]);
    }
}

#[test]
fn an_unselected_row_of_a_matrix_product_passes_on_no_nan() {
    let graph = Graph::new();
    let product = graph.input(4).sqrt().matrix_product(graph.input(4), 2);
    let first_row = graph.constant(&[1.0, 1.0, 0.0, 0.0]).select(product, graph.scalar(0.0));
    for options in all_options() {
        let mut program = graph.compile_with(first_row.sum(), &[], options);
        let mut gradient = [NAN; 8];
        assert_eq!(program.value_and_gradient(&[1.0, 4.0, -1.0, 9.0, 5.0, 6.0, 7.0, 8.0], &mut gradient), 41.0);
        assert_eq!(gradient, [5.5, 3.75, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0]);
    }
}

#[test]
fn a_nan_in_the_selected_branch_reaches_the_value_and_the_gradient() {
    for (values, slopes) in replay(|x| x.select((x - 2.0).sqrt(), x), &[1.0, 6.0, -1.0]) {
        assert_close(&values, &[NAN, 2.0, -1.0], 0.0, "the values");
        assert_close(&slopes, &[NAN, 0.25, 1.0], 0.0, "the slopes");
    }
}
