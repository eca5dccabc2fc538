//! Cubic splines of selectivity by age or by length, and the knots that SS3 places from the compositions.

use priors::Bounds;

use super::Control;
use super::age_patterns::Pattern;
use super::lines::{Line, Numbers};
use crate::formats::admb::tokens::Read;
use crate::stock::{Composition, Compositions, Dimension, Parts, Sexes, Spline, Varying};

/// A slope above this leaves its end without curvature.
const FREE_SLOPE: f64 = 0.99e30;
/// From this on, a spline's code unselects the fish below its first knot.
const UNSELECTS: f64 = 10.0;
/// The share of the sampled fish below the first knot that SS3 places, and above the last.
const TAIL_SHARE: f64 = 0.025;
/// The lines of a spline that come before its knots: the code, and the slope at each end.
const LEADING_LINES: usize = 3;
/// The phase of a line that SS3 writes and fixes.
const FIXED: f64 = -99.0;
/// The lines that SS3 writes for the slopes at the two ends.
const SLOPE_LINES: [Numbers; 2] =
    [[-0.001, 1.0, 0.1, 0.0, 0.001, 1.0, 3.0], [-1.0, 0.001, -0.001, 0.0, 0.001, 1.0, 3.0]];

impl Pattern {
    pub fn spline_titles(&self, prefix: &str) -> Vec<String> {
        let mut titles: Vec<String> = ["Code", "GradLo", "GradHi"].map(|word| format!("{prefix}_{word}")).into();
        for word in ["Knot", "Val"] {
            titles.extend((1..=self.count()).map(|number| format!("{prefix}_{word}_{number}")));
        }
        titles
    }
}

impl Control<'_> {
    /// Patterns 27 and 42, `along` age or length.
    pub fn spline(&mut self, pattern: &Pattern, given: &[Varying], along: Dimension) -> Spline {
        let (scale, given) = given.split_at(if pattern.number == 42 { 2 } else { 0 });
        let code = self.setting(&given[0]);
        // The knots are placed before a par file is read, so a code that has drifted in SS3's search does no harm.
        self.slots.mark_threshold(self.parameters[given[0].base].label.as_deref().unwrap_or_default(), UNSELECTS);
        let mut slopes = Parts::new();
        for (key, slope) in Spline::SLOPES.into_iter().zip(&given[1..]) {
            if self.start_of(slope) > FREE_SLOPE {
                self.setting(slope);
            } else {
                slopes.insert(key, slope.clone());
            }
        }
        let (knots, values) = given[LEADING_LINES..].split_at(pattern.count());
        let moving_knots = self.moving_knots(knots);
        let knots: Vec<f64> = knots
            .iter()
            .map(|knot| if moving_knots.is_empty() { self.setting(knot) } else { self.start_of(knot) })
            .collect();
        let from_first_knot = code >= UNSELECTS && !moving_knots.is_empty();
        let positions = match along {
            Dimension::Length => self.length_midpoints(),
            _ => (0..=self.data.dimensions.plus_age).map(|age| age as f64).collect(),
        };
        let selected = if code >= UNSELECTS && !from_first_knot {
            positions.partition_point(|&position| position < knots[0])
        } else {
            0
        };
        let anchor_ages = if scale.is_empty() && !moving_knots.is_empty() {
            0..=positions.len() - 1
        } else if scale.is_empty() {
            let past_last_knot = positions.partition_point(|&position| position <= knots[knots.len() - 1]);
            selected.saturating_sub(1)..=past_last_knot.min(positions.len() - 1)
        } else {
            let mut class = |given| if along == Dimension::Length { self.bin(given) } else { self.age(given) };
            let first = class(&scale[0]).max(pattern.least_age);
            first..=class(&scale[1]).max(first)
        };
        let first_age = selected.max(pattern.least_age);
        let by_mean = !scale.is_empty();
        Spline {
            knots,
            moving_knots,
            from_first_knot,
            values: values.to_vec(),
            slopes,
            first_age,
            anchor_ages,
            by_mean,
        }
    }

    /// All the knots, if any of them is estimated or varies in time.
    fn moving_knots(&mut self, knots: &[Varying]) -> Vec<Varying> {
        if !knots.iter().any(|knot| knot.varies() || self.parameters[knot.base].is_estimated()) {
            return Vec::new();
        }
        let parts = knots.iter().flat_map(Varying::parameters).map(|(_, id)| &self.parameters[id]);
        if let Some(estimated) = parts.into_iter().find(|parameter| parameter.is_estimated()) {
            let message = "SS3 takes no derivative through a spline's knots, so its data cannot move this parameter; \
                           Baranov's can";
            self.tokens.warn(&estimated.origin, message);
        }
        knots.to_vec()
    }

    /// Under the codes 1 and 11, SS3 replaces the knots by evenly spaced quantiles of the fleet's compositions. Under 2
    /// and 12 it writes the other lines too. It takes the first line for the code, even where that is a scaling bin.
    pub fn place_knots(&mut self, fleet: usize, pattern: &Pattern, along: Dimension, lines: &mut [Line]) -> Read<()> {
        if !matches!(pattern.number, 27 | 42) || !matches!(lines[0].value as i32, 1 | 2 | 11 | 12) {
            return Ok(());
        }
        let origin = lines[0].origin.clone();
        let count = pattern.count();
        if count < 3 {
            return Err(origin.error("SS3 places knots only for a spline that has 3 or more"));
        }
        if pattern.number == 42 {
            let message = "SS3 takes this start of the scaling range for a request to place the knots, and writes them \
                           two lines too early; so does Baranov";
            self.tokens.warn(&origin, message);
        }
        let sampled = &self.data.fleets[fleet];
        let (edges, compositions) = match along {
            Dimension::Length => (self.data.length_bins.data.clone(), sampled.length_compositions()),
            _ => (self.data.ageing.bins.clone(), sampled.compositions()),
        };
        let shares = compositions.and_then(|compositions| self.pooled_shares(compositions, edges.len(), along));
        let Some(shares) = shares else {
            let error = origin.error("SS3 places knots from the fleet's compositions, and there are too few");
            return Err(error.help("give the knots, and set this code to 0"));
        };

        let mut written: Vec<Numbers> = lines.iter().map(Line::numbers).collect();
        let writes_all = matches!(lines[0].value as i32, 2 | 12);
        let first_edge = edges[0];
        let last_edge = edges[edges.len() - 1];
        for knot in 0..count {
            let share = TAIL_SHARE + (1.0 - 2.0 * TAIL_SHARE) * knot as f64 / (count - 1) as f64;
            let line = &mut written[LEADING_LINES + knot];
            line[2] = quantile(&edges, &shares, share);
            if writes_all {
                *line = [first_edge, last_edge, line[2], (0.5 * (first_edge + last_edge)).trunc(), 1.0, 0.0, FIXED];
                written[LEADING_LINES + count + knot] = value_line(knot, count);
            }
        }
        if writes_all {
            written[0] = [0.0, 2.0, lines[0].value, 0.0, 1.0, 0.0, FIXED];
            written[1..LEADING_LINES].copy_from_slice(&SLOPE_LINES);
        }
        for (line, numbers) in lines.iter_mut().zip(written) {
            self.rewrite(line, numbers);
        }
        Ok(())
    }

    /// Replaces the numbers of a line, as SS3 does after it has read them.
    pub fn rewrite(&mut self, line: &mut Line, numbers: Numbers) {
        let [lower, upper, value, prior_mean, prior_sd, prior_type, phase] = numbers;
        let (prior_type, phase) = (prior_type as i32, phase as i32);
        *line =
            Line { bounds: Bounds { lower, upper }, value, prior_mean, prior_sd, prior_type, phase, ..line.clone() };
        self.slots.restate(&line.label, value, phase < 0);
    }

    /// The mean over seasons of each bin's mean share of the samples, fitted or not. A season without lengths counts as
    /// an even spread, and one without ages leaves no result.
    fn pooled_shares(&self, compositions: &Compositions, bins: usize, along: Dimension) -> Option<Vec<f64>> {
        let calendar = &self.data.calendar;
        let mut pooled = vec![0.0; bins];
        for season in 0..calendar.seasons() {
            let mut totals = vec![0.0; bins];
            let is_in_season = |sample: &&Composition| calendar.moment(sample.month).season == season;
            for sample in compositions.observations.iter().filter(is_in_season) {
                for (total, share) in totals.iter_mut().zip(fitted_shares(compositions.of_part(sample.part), sample)) {
                    *total += share;
                }
            }
            let sum: f64 = totals.iter().sum();
            if sum == 0.0 && along == Dimension::Age {
                return None;
            }
            for (pooled, total) in pooled.iter_mut().zip(totals) {
                *pooled += if sum > 0.0 { total / sum } else { 1.0 / bins as f64 } / calendar.seasons() as f64;
            }
        }
        Some(pooled)
    }
}

/// The line that SS3 writes for the value at a knot. The values rise from -5 to a middle knot that is fixed at -1, and
/// are 0 from there.
fn value_line(knot: usize, count: usize) -> Numbers {
    let middle = count / 2;
    if knot == middle {
        return [-9.0, 7.0, -1.0, 0.0, 1.0, 0.0, FIXED];
    }
    let value = if knot < middle { -5.0 + 4.0 * knot as f64 / middle as f64 } else { 0.0 };
    [-9.0, 7.0, value, 0.0, 0.001, 1.0, 2.0]
}

/// Where the running sum of the shares reaches `share`. SS3 puts each bin's whole share at or below its lower edge.
fn quantile(edges: &[f64], shares: &[f64], share: f64) -> f64 {
    let mut below = 0.0;
    for (bin, &in_bin) in shares.iter().enumerate() {
        if below + in_bin >= share {
            let previous_edge = edges[bin.saturating_sub(1)];
            return previous_edge + (edges[bin] - previous_edge) * (share - below) / in_bin;
        }
        below += in_bin;
    }
    edges[edges.len() - 1]
}

/// A sample's share in each bin, with the sexes together, after its tails are merged and the constant is added.
fn fitted_shares(settings: &Compositions, sample: &Composition) -> Vec<f64> {
    let bins = sample.bins();
    let sum: f64 = sample.amounts.iter().sum();
    if sum <= 0.0 {
        return Vec::new();
    }
    let of_sex = |amounts: &[f64]| amounts.iter().map(|amount| amount / sum).collect::<Vec<f64>>();
    let mut sexes: Vec<Vec<f64>> = sample.amounts.chunks(bins).map(of_sex).collect();
    let combined_bins = if sample.sexes == Sexes::Joint { settings.combined_bins.min(bins) } else { 0 };
    if let [females, males] = &mut sexes[..] {
        for (female, male) in females.iter_mut().zip(males).take(combined_bins) {
            *female += std::mem::take(male);
        }
    }
    let mut shares = vec![0.0; bins];
    for (of_sex, first_bin) in sexes.iter_mut().zip([0, combined_bins]) {
        for bin in merge_tails(settings, of_sex, first_bin) {
            shares[bin] += of_sex[bin] + settings.added_constant;
        }
    }
    let sum: f64 = shares.iter().sum();
    shares.iter().map(|share| share / sum).collect()
}

/// Merges one sex's tails inwards, and returns the bins that are left.
fn merge_tails(settings: &Compositions, shares: &mut [f64], mut first: usize) -> std::ops::RangeInclusive<usize> {
    let mut last = shares.len() - 1;
    if shares.iter().filter(|&&share| share > 0.0).count() > 1 {
        let is_small = |share: f64| settings.tail_compression.is_some_and(|limit| share <= limit);
        while first < last && is_small(shares[first]) {
            shares[first + 1] += shares[first];
            first += 1;
        }
        let last_kept = last.saturating_sub(settings.merged_bins);
        while first < last && (last > last_kept || is_small(shares[last])) {
            shares[last - 1] += shares[last];
            last -= 1;
        }
    }
    first..=last
}
