//! What each fish of the population's length bins adds to each bin of a length composition or a size frequency.

use autodiff::{Array, Graph};

use crate::model::Tensor;
use crate::stock::Dimension::{Age, Length};
use crate::stock::{Compatibility, Dimensions, Sex, Shape, SizeMethod};

/// One operation on a short array takes about as long as so many terms of a matrix product.
const OPERATION: usize = 130;
/// Selecting or moving one value takes about as long as so many terms of a matrix product.
const VALUE: usize = 4;
/// Putting one value at length into bins takes about as long as so many terms of a matrix product.
const BINNING: usize = 6;

/// The bins in which some data count fish. `B(l, b)` is what a fish of a population bin adds to one of them.
pub enum SizeBins<'g> {
    /// The population's own, of which there are so many.
    Own(usize),
    /// A row of `B` for each population bin.
    Fixed(Vec<Vec<f64>>),
    /// `B` for each sex, where it may depend on parameters.
    Recorded { count: usize, by_sex: Vec<Array<'g>> },
}

impl<'g> SizeBins<'g> {
    /// Those of a method that measures lengths.
    pub fn of_lengths(compatibility: &Compatibility, method: &SizeMethod, dimensions: &Dimensions) -> Self {
        let graph = Graph::new();
        let sizes = PopulationSizes {
            lower_edges: graph.constant(&dimensions.length_bins),
            middles: graph.constant(&dimensions.length_midpoints()),
        };
        let mut program = graph.compile(graph.scalar(0.0), &[size_transition(compatibility, method, &sizes)]);
        program.value(&[]);
        Self::Fixed(program.output(0).chunks(method.bins.len()).map(<[f64]>::to_vec).collect())
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Own(count) | Self::Recorded { count, .. } => *count,
            Self::Fixed(rows) => rows[0].len(),
        }
    }

    /// From rows over the population's length bins to rows over these.
    pub fn fill(&self, at_length: Array<'g>, sex: Sex) -> Array<'g> {
        let transition = match self {
            Self::Own(_) => return at_length,
            Self::Fixed(rows) => at_length.graph().constant(&rows.concat()),
            Self::Recorded { by_sex, .. } => by_sex[sex as usize],
        };
        at_length.matrix_product(transition, transition.len() / self.count())
    }

    /// `sum over l of K(l, a) S(l) B(l, b)` for one group's key and selectivity, with a row of bins for each age.
    pub fn per_fish(&self, key: Tensor<'g>, selectivity: Array<'g>, sex: Sex) -> Array<'g> {
        let graph = key.graph();
        let ages = key.shape().size(Age);
        let Self::Fixed(rows) = self else {
            return self.fill(transposed(key) * selectivity.tile(ages), sex);
        };
        // Each bin reads only the few lengths that fall into it.
        let of_bin = |bin: usize| {
            let first = rows.iter().position(|row| row[bin] != 0.0).unwrap_or(0);
            let lengths = first..rows.iter().rposition(|row| row[bin] != 0.0).unwrap_or(0) + 1;
            let shares: Vec<f64> = rows[lengths.clone()].iter().map(|row| row[bin]).collect();
            let counted = selectivity.slice(lengths.clone()) * graph.constant(&shares);
            counted.matrix_product(key.range(Length, lengths).values(), shares.len())
        };
        let by_bin = graph.concat(&(0..self.count()).map(of_bin).collect::<Vec<_>>());
        transposed(Tensor::new(by_bin, Shape::along(Length, self.count()).with(Age, ages)))
    }

    /// About how long it takes to select one row of `lengths` and [fill](Self::fill) the bins from it.
    pub fn work_on_row(&self, lengths: usize) -> usize {
        lengths * if matches!(self, Self::Own(_)) { VALUE } else { VALUE + BINNING }
    }

    /// About how long [`per_fish`](Self::per_fish) takes.
    pub fn work_on_key(&self, lengths: usize, ages: usize) -> usize {
        let moving = self.count() * ages * VALUE;
        match self {
            Self::Fixed(_) => moving + self.count() * 3 * OPERATION + 3 * lengths * ages,
            _ => moving + ages * self.work_on_row(lengths),
        }
    }
}

/// Values by length and age, with a row of lengths for each age.
pub fn transposed(values: Tensor<'_>) -> Array<'_> {
    let shape = values.shape();
    let mut places = Vec::new();
    for age in 0..shape.size(Age) {
        places.extend((0..shape.size(Length)).map(|length| shape.place(&[(Length, length), (Age, age)])));
    }
    values.values().gather(&places)
}

/// The size of the fish of one sex in each of the population's length bins, in centimetres or in kilograms.
pub struct PopulationSizes<'g> {
    pub lower_edges: Array<'g>,
    pub middles: Array<'g>,
}

/// A row for each of the population's bins, with a value for each of the method's.
///
/// Sizes are spread evenly within a population bin, and the fish of the last one are all at its lower edge. Under a
/// method in biomass, the fish of a bin that is split weigh what the middle of their piece of it does.
pub fn size_transition<'g>(
    compatibility: &Compatibility,
    method: &SizeMethod,
    sizes: &PopulationSizes<'g>,
) -> Array<'g> {
    let graph = sizes.lower_edges.graph();
    let zero = graph.scalar(0.0);
    let one = graph.scalar(1.0);
    let edges = graph.constant(&method.bins.iter().map(|&edge| method.unit.to_metric(edge)).collect::<Vec<_>>());
    let edges_reached = |size: Array<'g>| (edges - size).select(zero, one);
    let last = sizes.lower_edges.len() - 1;
    let mut rows = Vec::new();
    for place in 0..=last {
        let lower = sizes.lower_edges.at(place);
        let upper = sizes.lower_edges.at(last.min(place + 1));
        let width = upper - lower;
        // The share of the bin's fish that lies above each edge.
        let above = if place == last { edges_reached(lower) } else { ((upper - edges) / width).max(zero).min(one) };
        let above_first = if method.includes_smaller {
            one
        } else if compatibility.whole_first_size_bin {
            edges_reached(upper).at(0)
        } else {
            above.at(0)
        };
        let above_inner = above.slice(1..edges.len());
        let above_lower_edge = graph.concat(&[above_first, above_inner]);
        let above_upper_edge = graph.concat(&[above_inner, zero]);
        let shares = above_lower_edge - above_upper_edge;
        if method.in_biomass {
            let middle_of_piece = lower + width * (1.0 - 0.5 * (above_lower_edge + above_upper_edge));
            rows.push(shares * (1.0 - shares).select(middle_of_piece, sizes.middles.at(place)));
        } else {
            rows.push(shares);
        }
    }
    graph.concat(&rows)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stock::SizeUnit;

    /// For population bins that start at 0, 4 and 8 kg, and a method's that start at 1, 2 and 3 kg.
    fn transition(includes_smaller: bool, in_biomass: bool) -> Vec<f64> {
        let graph = Graph::new();
        let bins = vec![1.0, 2.0, 3.0];
        let method = SizeMethod { name: String::new(), unit: SizeUnit::Kilograms, bins, includes_smaller, in_biomass };
        let lower_edges = graph.constant(&[0.0, 4.0, 8.0]);
        let sizes = PopulationSizes { lower_edges, middles: graph.constant(&[1.5, 5.5, 9.5]) };
        let mut program = graph.compile(graph.scalar(0.0), &[size_transition(&Compatibility::NONE, &method, &sizes)]);
        program.value(&[]);
        program.output(0).to_vec()
    }

    #[test]
    fn a_fish_of_each_age_adds_its_selected_lengths_to_each_bin() {
        let graph = Graph::new();
        let key = graph.constant(&[0.5, 0.0, 0.25, 0.5, 0.25, 0.5]);
        let key = Tensor::new(key, Shape::along(Length, 3).with(Age, 2));
        let selectivity = graph.constant(&[0.5, 1.0, 0.25]);
        // The middle length is split between the first two bins, and none falls into the last.
        let rows = vec![vec![1.0, 0.0, 0.0], vec![0.5, 0.5, 0.0], vec![0.0, 1.0, 0.0]];
        let recorded = SizeBins::Recorded { count: 3, by_sex: vec![graph.constant(&rows.concat())] };
        let per_fish = [SizeBins::Fixed(rows), recorded, SizeBins::Own(3)]
            .map(|bins| bins.per_fish(key, selectivity, Sex::Female));
        let mut program = graph.compile(graph.scalar(0.0), &per_fish);
        program.value(&[]);
        assert_eq!(program.output(0), [0.375, 0.1875, 0.0, 0.25, 0.375, 0.0]);
        assert_eq!(program.output(1), [0.375, 0.1875, 0.0, 0.25, 0.375, 0.0]);
        assert_eq!(program.output(2), [0.25, 0.25, 0.0625, 0.0, 0.5, 0.125]);
    }

    #[test]
    fn a_population_bin_is_shared_among_narrower_bins_by_overlap() {
        assert_eq!(transition(false, false), [0.25, 0.25, 0.25, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0]);
        assert_eq!(transition(true, false)[..3], [0.5, 0.25, 0.25]);
    }

    #[test]
    fn in_biomass_a_piece_of_a_bin_has_its_own_middle_weight() {
        assert_eq!(transition(true, true), [0.5, 0.625, 0.875, 0.0, 0.0, 5.5, 0.0, 0.0, 9.5]);
    }
}
