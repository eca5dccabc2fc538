//! Values that stand apart from their neighbours in a series through time.

use super::suspect_value::median;

/// A value is compared with this many of the nearest in time.
const NEIGHBOURS: usize = 4;
/// A factor that is suspect however rough the series is. A change of units is 1,000.
const GROSS_FACTOR: f64 = 100.0;
/// A jump by less than this factor is never suspect. A lost decimal point is 10, less the series' own changes.
const LEAST_FACTOR: f64 = 4.0;
/// A spike is at least this many of the series' usual changes, on the log scale.
const USUAL_CHANGES: f64 = 4.0;
/// Real series dip more often than they peak, when a fishery closes or a survey misses the fish. A dip must therefore
/// also be this many times as deep as its neighbours' range is wide, on the log scale.
const DIP_OVER_RANGE: f64 = 3.0;
/// Closures of real fisheries have cut catches by a factor of over 100 for years on end.
const STEP_FACTOR: f64 = 200.0;
/// An update adds two or three years. They are suspect if each is this many times the largest of many before them.
const UPDATED_YEARS: [usize; 2] = [3, 2];
const RECORD_FACTOR: f64 = 5.0;
const FEWEST_EARLIER: usize = 10;

pub(super) struct Jump {
    /// The value's place in the series.
    pub place: usize,
    /// The ratio of the value to its neighbours.
    pub ratio: f64,
    /// Whether the jump would be suspect in any series.
    pub is_gross: bool,
}

/// The single values that lie far above or below those on both sides. `values` are positive, and in order of time.
pub(super) fn spikes(values: &[f64]) -> Vec<Jump> {
    (0..values.len()).filter_map(|place| spike(values, place)).collect()
}

fn spike(values: &[f64], place: usize) -> Option<Jump> {
    let first = place.saturating_sub(NEIGHBOURS / 2).min(values.len().saturating_sub(NEIGHBOURS + 1));
    let window = (first..values.len()).take(NEIGHBOURS + 1);
    let mut neighbours: Vec<f64> = window.filter(|&other| other != place).map(|other| values[other]).collect();
    neighbours.sort_by(f64::total_cmp);
    let [lowest, .., highest] = neighbours[..] else { return None };
    let value = values[place];

    // The highest neighbour may have the same mistake. Two such values side by side are left to `steps`.
    let next_highest = if neighbours.len() == NEIGHBOURS { neighbours[NEIGHBOURS - 2] } else { highest };
    let adjacent = [place.checked_sub(1), Some(place + 1)].into_iter().filter_map(|other| values.get(other?));
    let is_gross_peak = value >= GROSS_FACTOR * adjacent.copied().fold(next_highest, f64::max);
    let is_gross_dip = value * GROSS_FACTOR <= lowest && lowest / value >= (highest / lowest).powi(2);
    let is_gross = is_gross_peak || is_gross_dip;

    let is_peak = value >= LEAST_FACTOR * highest;
    let is_dip = lowest / value >= LEAST_FACTOR.max((highest / lowest).powf(DIP_OVER_RANGE));
    let distance = (value / highest).max(lowest / value).ln();
    let is_spike =
        (is_peak || is_dip) && usual_change(values, place).is_some_and(|change| distance >= USUAL_CHANGES * change);

    let ratio = value / median(neighbours)?;
    (is_gross || is_spike).then_some(Jump { place, ratio, is_gross })
}

/// The median change in the logarithm from one value to the next, without the value at `left_out`.
fn usual_change(values: &[f64], left_out: usize) -> Option<f64> {
    let others = [&values[..left_out], &values[left_out + 1..]].concat();
    median(others.windows(2).map(|pair| (pair[1] / pair[0]).ln().abs())).filter(|_| others.len() >= NEIGHBOURS)
}

/// The places from which two or more values lie at another level than the two before.
pub(super) fn steps(values: &[f64]) -> Vec<Jump> {
    let mut steps = Vec::new();
    for (first, window) in values.windows(4).enumerate() {
        let (before, after) = window.split_at(2);
        let rise = after[0].min(after[1]) / before[0].max(before[1]);
        let fall = before[0].min(before[1]) / after[0].max(after[1]);
        if rise.max(fall) >= STEP_FACTOR {
            steps.push(Jump { place: first + 2, ratio: after[0] / before[1], is_gross: true });
        }
    }
    if let Some(latest) = UPDATED_YEARS.into_iter().find_map(|count| final_rise(values, count))
        && steps.iter().all(|step| step.place != latest.place)
    {
        steps.push(latest);
    }
    steps
}

/// A leap of the last `count` values far above all the earlier ones.
fn final_rise(values: &[f64], count: usize) -> Option<Jump> {
    let place = values.len().checked_sub(count).filter(|&earlier| earlier >= FEWEST_EARLIER)?;
    let record = values[..place].iter().copied().fold(0.0, f64::max);
    let is_leap = values[place..].iter().all(|&value| value >= RECORD_FACTOR * record);
    is_leap.then(|| Jump { place, ratio: values[place] / values[place - 1], is_gross: false })
}
