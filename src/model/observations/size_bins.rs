//! What each fish of the population's length bins adds to each bin of a size frequency.

use autodiff::Array;

use crate::stock::{Compatibility, SizeMethod};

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
    use autodiff::Graph;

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
    fn a_population_bin_is_shared_among_narrower_bins_by_overlap() {
        assert_eq!(transition(false, false), [0.25, 0.25, 0.25, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0]);
        assert_eq!(transition(true, false)[..3], [0.5, 0.25, 0.25]);
    }

    #[test]
    fn in_biomass_a_piece_of_a_bin_has_its_own_middle_weight() {
        assert_eq!(transition(true, true), [0.5, 0.625, 0.875, 0.0, 0.0, 5.5, 0.0, 0.0, 9.5]);
    }
}
