//! Sampler coordinates for the falling limb of a random walk in selectivity.
//!
//! Data fix the level at an age, which is a sum of steps. Where an age is barely selected, a low step into it and a
//! high step out of it trade off along a line, which the transforms that keep their bounds would bend into a thin arc.
//! Each coordinate here is nearly the level itself, and still keeps its step within bounds: it is the logit of the
//! level's quantile under a wide logistic distribution, cut to the range that the level before allows.

use autodiff::Array;
use priors::Bounds;

use crate::model::ParameterValues;
use crate::stock::{AgeEntries, Entry, Fleet, ParameterId, Scale, SelectivityForm, Stock};

/// The scale of that distribution, in log selectivity.
const SPREAD: f64 = 2.0;
/// A step with a wider range is left out: its bounds are too far to bend anything, and their exponentials overflow.
const WIDEST: f64 = 100.0;
/// A step on its bound is moved inside by this share of its range.
const MARGIN: f64 = 1e-4;

/// Each step in turn, and the centre of the level that it reaches, from the peak.
#[derive(Clone, Debug)]
pub struct SelectivityLevels(pub Vec<(ParameterId, f64)>);

impl SelectivityLevels {
    /// The steps after the peak at `point`, if there are several that suit.
    pub fn of_fleet(stock: &Stock, fleet: &Fleet, point: &ParameterValues) -> Option<Self> {
        let SelectivityForm::ByAge { kind: AgeEntries::Steps, entries, .. } = &fleet.selectivity.form else {
            return None;
        };
        let steps: Vec<_> =
            entries.values().filter_map(|entry| if let Entry::Own(step) = entry { Some(step) } else { None }).collect();
        let levels =
            steps.iter().scan(0.0, |level, step| Some(std::mem::replace(level, *level + point.values(step.base)[0])));
        let (peak, _) = levels.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
        let (mut rungs, mut level) = (Vec::new(), 0.0);
        for step in steps[peak..].iter().filter(|step| !step.varies()) {
            let own = &stock.parameters[step.base];
            if own.is_estimated() && own.scale == Scale::Natural && own.range().upper - own.range().lower <= WIDEST {
                let (Bounds { lower, upper }, margin) = (own.range(), MARGIN * (own.range().upper - own.range().lower));
                level += point.values(step.base)[0].clamp(lower + margin, upper - margin);
                rungs.push((step.base, level));
            }
        }
        (rungs.len() > 1).then_some(Self(rungs))
    }

    /// Each step's coordinate where every level is at its centre.
    pub fn locate(&self, stock: &Stock) -> Vec<(ParameterId, f64)> {
        let mut before = 0.0;
        let rung = |&(id, centre): &(ParameterId, f64)| {
            let (range, step) = (stock.parameters[id].range(), centre - std::mem::replace(&mut before, centre));
            let [low, high] = [range.lower, range.upper].map(|bound| (0.5 * (bound - step) / SPREAD).tanh());
            (id, (-low / high).ln())
        };
        self.0.iter().map(rung).collect()
    }

    /// Turns each step's coordinate in `scaled` into its value, and returns the log Jacobian up to a constant.
    pub fn record<'g>(&self, stock: &Stock, scaled: &mut [Array<'g>]) -> Array<'g> {
        let graph = scaled[0].graph();
        let coordinates = graph.concat(&self.0.iter().map(|(id, _)| scaled[id.index()]).collect::<Vec<_>>());
        let (odds, mut slopes) = (coordinates.exp(), Vec::new());
        // The level before, as the exponential of its distance from its centre, in units of the spread.
        let (mut last, mut last_centre) = (graph.scalar(1.0), 0.0);
        let mut ratios = Vec::new();
        for (place, &(id, centre)) in self.0.iter().enumerate() {
            let range = stock.parameters[id].range();
            let [low, high] = [range.lower, range.upper].map(|bound| ((last_centre + bound - centre) / SPREAD).exp());
            let (below, above) = (1.0 + last * high, (1.0 + last * low) * odds.at(place));
            let (whole, weighted) = (below + above, below * low + above * high);
            slopes.push(below * above / (whole * weighted));
            ratios.push(weighted / whole);
            (last, last_centre) = (last * weighted / whole, centre);
        }
        let changes: Vec<f64> =
            self.0.iter().scan(0.0, |before, &(_, centre)| Some(centre - std::mem::replace(before, centre))).collect();
        let steps = graph.concat(&ratios).ln() * SPREAD + graph.constant(&changes);
        self.0.iter().enumerate().for_each(|(place, (id, _))| scaled[id.index()] = steps.at(place));
        graph.concat(&slopes).ln().sum()
    }
}

#[cfg(test)]
mod tests {
    use autodiff::Graph;
    use nalgebra::DMatrix;

    use super::*;
    use crate::formats::{Sources, load};

    #[test]
    fn steps_keep_their_bounds_and_the_jacobian_is_that_of_differences() {
        let step = |age: usize, value: f64| format!("selectivity.trawl.steps.{age}={{value={value},bounds=[-4,6]}}");
        let keys =
            ["selectivity.trawl.form=random_walk".into(), step(1, 2.0), step(2, -1.0), step(3, -3.0), step(4, 0.5)];
        let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/simulated");
        let stock = load(&path, &keys, &mut Sources::default()).unwrap();
        let (ladder, graph) = (
            SelectivityLevels::of_fleet(&stock, &stock.fleets[0], &ParameterValues::start(&stock)).unwrap(),
            Graph::new(),
        );
        let mut scaled = vec![graph.scalar(0.0); stock.parameters.ids().count()];
        ladder.0.iter().for_each(|(id, _)| scaled[id.index()] = graph.input(1));
        let jacobian = ladder.record(&stock, &mut scaled);
        let mut program = graph
            .compile(jacobian, &[graph.concat(&ladder.0.iter().map(|(id, _)| scaled[id.index()]).collect::<Vec<_>>())]);
        let mut at = |position: &[f64]| (program.value(position), program.output(0).to_vec());
        let centre: Vec<f64> = ladder.locate(&stock).into_iter().map(|rung| rung.1).collect();
        assert!(at(&centre).1.iter().zip([-1.0, -3.0, 0.5]).all(|(found, step)| (found - step).abs() < 1e-12));
        assert!(
            at(&[40.0, -40.0, 40.0]).1.iter().zip([6.0, -4.0, 6.0]).all(|(found, bound)| (found - bound).abs() < 1e-9)
        );
        let [one, other] = [[0.3, -1.0, 2.0], [-3.0, 4.0, -0.5]].map(|position| {
            let slopes = DMatrix::from_fn(3, 3, |row, column| {
                let moved = |step: f64| {
                    (0..3).map(|place| position[place] + step * f64::from(place == column)).collect::<Vec<_>>()
                };
                (at(&moved(1e-5)).1[row] - at(&moved(-1e-5)).1[row]) / 2e-5
            });
            at(&position).0 - slopes.determinant().ln()
        });
        assert!((one - other).abs() < 1e-7, "{one} against {other}");
    }
}
