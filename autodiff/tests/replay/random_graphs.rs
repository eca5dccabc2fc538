//! Seeded random graphs, which mix the optimiser's rewrites and the sharing of space in ways that no one listed.

use autodiff::{Array, Graph, Options};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::judge::{all_options, assert_close, numbers};
use crate::kernels::growth;

pub const INPUTS: usize = 23;

struct Grower<'g> {
    graph: &'g Graph,
    random: StdRng,
    arrays: Vec<Array<'g>>,
}

/// An objective and some outputs.
pub fn random_graph(graph: &Graph, seed: u64) -> (Array<'_>, Vec<Array<'_>>) {
    let arrays = vec![graph.input(1), graph.input(9), graph.input(INPUTS - 10)];
    let mut grower = Grower { graph, random: StdRng::seed_from_u64(seed), arrays };
    for _ in 0..grower.below(50) {
        let array = if grower.below(2) == 0 { grower.arithmetic() } else { grower.rearrangement() };
        grower.arrays.push(array.slice(0..array.len().min(60)));
    }
    let terms = [(); 3].map(|()| grower.any()).map(|array| array.dot(graph.constant(&numbers(array.len()))));
    (graph.total(&terms), vec![grower.any(), grower.any()])
}

impl<'g> Grower<'g> {
    fn below(&mut self, end: usize) -> usize {
        self.random.random_range(0..end)
    }

    /// An earlier array, most often a recent one.
    fn any(&mut self) -> Array<'g> {
        let reach = [1, 4, usize::MAX][self.below(3)].min(self.arrays.len());
        let back = self.below(reach);
        self.arrays[self.arrays.len() - 1 - back]
    }

    fn of_len(&mut self, len: usize) -> Array<'g> {
        let array = self.any();
        match self.below(8) {
            0 => self.graph.constant(&vec![[0.0, 1.0, -1.0, 0.7][self.below(4)]; len]),
            1 => self.graph.constant(&numbers(len)),
            _ if array.len() < len => array.tile(len.div_ceil(array.len())).slice(0..len),
            _ => {
                let start = self.below(array.len() - len + 1);
                array.slice(start..start + len)
            }
        }
    }

    fn arithmetic(&mut self) -> Array<'g> {
        let first = self.any();
        let len = [1, first.len()][self.below(2)];
        let second = self.of_len(len);
        let third = self.of_len(first.len());
        let (a, b) = if self.below(2) == 0 { (first, second) } else { (second, first) };
        match self.below(20) {
            0 | 1 => a + b,
            2 => a - b,
            3 => a * b.logistic(),
            4 => a / (b.square() + 1.0),
            5 => (third + a * b).logistic(),
            6 => (third - a * b).logistic(),
            7 => (-a.softplus()).exp(),
            8 => (a.square() + 0.5).ln(),
            9 => a.min(b + 0.123),
            10 => (a.softplus() + 0.1).powf(b.logistic()),
            11 => (a * b).sum().logistic(),
            12 => a.normal_cdf() + b.normal_cdf_abramowitz_stegun(),
            13 => a.logistic().tan(),
            14 => (third - 0.321).select(a, b),
            // Each branch is NaN wherever the other is selected.
            15 => (a - 0.321).select((a - 0.321).sqrt() * (a - 0.321), (0.321 - a).powf(b.logistic() + 2.0)).logistic(),
            16 => self.matrix_product(first),
            17 => (first * self.repeated(first.len()) - self.repeated(first.len())).logistic(),
            18 => (first * self.repeated(first.len())).row_sums(self.divisor_of(first.len())).logistic(),
            _ => growth(first, third.logistic()),
        }
    }

    fn matrix_product(&mut self, factor: Array<'g>) -> Array<'g> {
        let inner = self.divisor_of(factor.len());
        let other_len = inner * (self.below(10) + 1);
        let other = self.of_len(other_len).logistic() / inner as f64;
        if self.below(2) == 0 { factor.matrix_product(other, inner) } else { other.matrix_product(factor, inner) }
    }

    /// Copies of a row or of a column.
    fn repeated(&mut self, len: usize) -> Array<'g> {
        let copies = self.divisor_of(len);
        let source = self.of_len(len / copies);
        if self.below(2) == 0 { source.tile(copies) } else { source.repeat_each(copies) }
    }

    fn divisor_of(&mut self, len: usize) -> usize {
        (1..=self.below(len) + 1).rfind(|&divisor| len.is_multiple_of(divisor)).unwrap()
    }

    fn rearrangement(&mut self) -> Array<'g> {
        let array = self.any();
        let len = array.len();
        let columns = self.divisor_of(len);
        let start = self.below(len);
        match self.below(12) {
            0..=2 => self.graph.concat(&[self.any(), array, self.of_len(columns)]),
            3 => self.graph.concat(&[array.slice(0..start), array.slice(start..len)]),
            4 => array.slice(start..len),
            5 => array.gather(&(0..len).map(|index| (start + index * columns) % len).collect::<Vec<_>>()),
            6 => array.linear(&(0..len).map(|row| vec![(row, 0.5), (start, -0.3)]).collect::<Vec<_>>()),
            7 => array.row_sums(columns) / columns as f64,
            8 => array.row_cumsum(columns) / columns as f64,
            9 => array.repeat_each(self.below(5) + 1),
            10 if len > 1 => array.shift_in(self.of_len(1)),
            _ => array.map_rows(columns, &[numbers(columns * 3)], &vec![0; len / columns]) / columns as f64,
        }
    }
}

#[test]
fn every_path_agrees_with_the_plain_replay() {
    for seed in 0..1500 {
        let graph = Graph::new();
        let (objective, outputs) = random_graph(&graph, seed);
        let results = |options| {
            let mut program = graph.compile_with(objective, &outputs, options);
            let mut gradient = [0.0; INPUTS];
            program.value_and_gradient(&[f64::NAN; INPUTS], &mut gradient);
            let value = program.value_and_gradient(&numbers(INPUTS), &mut gradient);
            [&[value], &gradient[..], program.output(0), program.output(1)].concat()
        };
        let expected = results(Options::plain());
        assert!(expected.iter().all(|value| value.is_finite()), "seed {seed}");
        for options in all_options() {
            assert_close(&results(options), &expected, 1e-10, &format!("seed {seed}, {options:?}"));
        }
    }
}

#[test]
fn gradients_match_central_differences_along_a_direction() {
    const STEP: f64 = 1e-6;
    // Evenly spread numbers have equal differences, which can put `min` exactly on its kink.
    let point: Vec<_> = numbers(INPUTS).into_iter().map(f64::exp).collect();
    let direction = numbers(INPUTS);
    let moved = |step: f64| point.iter().zip(&direction).map(|(x, along)| x + step * along).collect::<Vec<_>>();
    for seed in 0..1500 {
        let graph = Graph::new();
        let mut program = graph.compile(random_graph(&graph, seed).0, &[]);
        let mut gradient = [0.0; INPUTS];
        program.value_and_gradient(&point, &mut gradient);
        let slope = gradient.iter().zip(&direction).map(|(slope, along)| slope * along).sum();
        let difference = (program.value(&moved(STEP)) - program.value(&moved(-STEP))) / (2.0 * STEP);
        assert_close(&[slope], &[difference], 1e-5, &format!("seed {seed}"));
    }
}
