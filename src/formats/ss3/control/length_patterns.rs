//! SS3's numbered patterns of selectivity at length, as the model's forms.

use std::ops::RangeInclusive;

use super::Control;
use super::age_patterns::{FLOOR, Pattern};
use super::selectivity::keyed;
use crate::formats::admb::tokens::Read;
use crate::stock::{Dimension, Dimensions, LengthCurve, LengthForm, Varying};

impl Pattern {
    /// The titles of a length pattern's parameters, without their fleet; none if SS3 has no such pattern.
    pub fn length_titles(&self) -> Option<Vec<String>> {
        let listed =
            |prefix: &str, words: &[&str]| words.iter().map(|word| format!("{prefix}{word}")).collect::<Vec<_>>();
        let plain = |count: usize| (1..=count).map(|number| format!("SizeSel_P{number}")).collect::<Vec<_>>();
        let scale = |prefix| listed(prefix, &["ScaleBinLo", "ScaleBinHi"]);
        let count = self.count();
        Some(match self.number {
            0 | 15 => Vec::new(),
            1 => listed("Size_", &["inflection", "95%width"]),
            2 | 24 => {
                listed("Size_DblN_", &["peak", "top_logit", "ascend_se", "descend_se", "start_logit", "end_logit"])
            }
            5 => plain(2),
            6 => plain(2 + count),
            8 => plain(8),
            9 | 23 => plain(6),
            11 => listed("SizeSel=1_", &["BinLo", "BinHi"]),
            21 => plain(2 * count),
            22 => plain(4),
            25 => plain(3),
            27 => self.spline_titles("SizeSpline"),
            42 => [scale("SizeSpline_"), self.spline_titles("SizeSpline")].concat(),
            43 => [scale("SizeSel_"), plain(2 + count)].concat(),
            _ => return None,
        })
    }
}

impl Control<'_> {
    /// The middle of each of the population's length bins.
    pub fn length_midpoints(&self) -> Vec<f64> {
        let length_bins = self.data.length_bins.population.clone();
        Dimensions { length_bins, ..self.data.dimensions.clone() }.length_midpoints()
    }

    fn last_bin(&self) -> usize {
        self.data.length_bins.population.len() - 1
    }

    /// The form of a pattern, or `None` if it selects all lengths alike.
    pub fn length_form(&mut self, pattern: &Pattern, given: &[Varying]) -> Read<Option<LengthForm>> {
        let last_bin = self.last_bin();
        let shaped = |shape: LengthCurve| LengthForm::Shaped {
            shape,
            parts: keyed(shape.required(), given),
            bins: 0..=last_bin,
            floor: None,
        };
        Ok(Some(match pattern.number {
            0 => return Ok(None),
            1 => shaped(LengthCurve::Logistic),
            5 | 15 => return self.length_mirror(pattern, given),
            6 | 43 => self.log_lines(pattern, given)?,
            8 if pattern.special == 0 => shaped(LengthCurve::Plateau),
            8 => shaped(LengthCurve::PlateauToOldest),
            9 => {
                let shape = LengthCurve::LogisticProduct;
                let mut parts = keyed(shape.required(), given);
                parts.insert("coupling", given[5].clone());
                LengthForm::Shaped { shape, parts, bins: self.bin(&given[4])..=last_bin, floor: None }
            }
            11 => {
                let bins = self.selected_bins(given)?;
                self.only_within(&bins)
            }
            21 => {
                let (knots, values) = given.split_at(pattern.count());
                LengthForm::Lines { knots: knots.to_vec(), values: values.to_vec() }
            }
            22 => shaped(LengthCurve::PlainDoubleNormal),
            25 => shaped(LengthCurve::ExponentialLogistic),
            27 | 42 => LengthForm::Spline(self.spline(pattern, given, Dimension::Length)),
            _ => self.length_double_normal(pattern, given),
        }))
    }

    /// A bin from its number, which SS3 counts from 1.
    pub fn bin(&mut self, number: &Varying) -> usize {
        (self.setting(number) as usize).saturating_sub(1).min(self.last_bin())
    }

    /// The first and last bins of patterns 5 and 11. A number below 1 is the furthest bin.
    fn selected_bins(&mut self, given: &[Varying]) -> Read<RangeInclusive<usize>> {
        let first = (self.fixed_limit(&given[0]) as usize).saturating_sub(1);
        let last = (self.fixed_limit(&given[1]) as usize).checked_sub(1).unwrap_or(usize::MAX).min(self.last_bin());
        if first > last {
            return Err(self.parameters[given[0].base].origin.error("the first selected bin comes after the last"));
        }
        Ok(first..=last)
    }

    fn only_within(&self, bins: &RangeInclusive<usize>) -> LengthForm {
        let selectivity = |bin: usize| if bins.contains(&bin) { 1.0 } else { LengthForm::UNSELECTED };
        LengthForm::Fixed((0..=self.last_bin()).map(selectivity).collect())
    }

    fn length_mirror(&mut self, pattern: &Pattern, given: &[Varying]) -> Read<Option<LengthForm>> {
        let fleet = pattern.count() - 1;
        let bins = if given.is_empty() { None } else { Some(self.selected_bins(given)?) };
        let bins = bins.filter(|bins| *bins != (0..=self.last_bin()));
        if self.data.fleets[fleet].length_selectivity.is_none() {
            return Ok(bins.map(|bins| self.only_within(&bins)));
        }
        Ok(Some(LengthForm::Mirror { fleet, bins }))
    }

    /// Patterns 2, 23 and 24. Unless a code gives its first bin, the curve starts with the data's bins.
    fn length_double_normal(&mut self, pattern: &Pattern, given: &[Varying]) -> LengthForm {
        let shape = LengthCurve::DoubleNormal;
        let mut parts = keyed(shape.required(), given);
        let first_number = self.limb_end(&mut parts, "first_logit", &given[4]);
        let last_number =
            self.limb_end(&mut parts, if pattern.number == 23 { "last" } else { "last_logit" }, &given[5]);
        let edges = &self.data.length_bins;
        let first_of_data = edges.data.first().map_or(0, |first| edges.population.partition_point(|edge| edge < first));
        let first = first_number.map_or(first_of_data, |number| number.saturating_sub(1));
        let last = last_number.map_or(self.last_bin(), |number| number.saturating_sub(1));
        LengthForm::Shaped { shape, parts, bins: first..=last, floor: first_number.map(|_| FLOOR) }
    }

    /// Patterns 6 and 43, whose knots are evenly spaced between two lengths.
    fn log_lines(&mut self, pattern: &Pattern, given: &[Varying]) -> Read<LengthForm> {
        let (scale, given) = given.split_at(if pattern.number == 43 { 2 } else { 0 });
        let first = self.setting(&given[0]);
        let last = self.setting(&given[1]);
        let origin = self.parameters[given[1].base].origin.clone();
        if first >= last {
            return Err(origin.error("the last length of the line segments must lie above the first"));
        }
        let (knots, lags) = reached_knots(first, last, pattern.count(), &self.length_midpoints());
        if lags {
            self.compatibility.one_line_per_bin = true;
            let message = "no length bin falls in one of these line segments; SS3 moves on by one segment for each bin, \
                           and extends that segment to the bin; so does Baranov";
            self.tokens.warn(&origin, message);
        }
        let (values, unreached) = given[2..].split_at(knots.len());
        for value in unreached {
            let origin = &self.parameters[value.base].origin;
            self.tokens.warn(origin, "SS3's line segments end before they reach this value, so it has no effect");
            self.set_aside(value.clone());
        }
        let mean_bins = (!scale.is_empty()).then(|| {
            let first = self.bin(&scale[0]);
            first..=self.bin(&scale[1]).max(first)
        });
        Ok(LengthForm::LogLines { knots, values: values.to_vec(), mean_bins })
    }
}

/// Those of `count` evenly spaced knots that SS3 uses, and whether a bin lies past the end of its line.
///
/// It adds up the spacing, and loses the last knot if rounding carries the sum past `last`. It also loses the knots
/// that no bin has passed by the time that the bins pass `last`.
fn reached_knots(first: f64, last: f64, count: usize, midpoints: &[f64]) -> (Vec<f64>, bool) {
    // ADMB divides by multiplying with the reciprocal, which rounds differently.
    let spacing = (last - first) * (count as f64 - 1.0).recip();
    let mut knots = vec![first];
    let mut end = first;
    let mut lags = false;
    for &midpoint in midpoints.iter().take_while(|&&midpoint| midpoint <= last) {
        if midpoint < end {
            continue;
        }
        end += spacing;
        if end > last || knots.len() == count {
            break;
        }
        lags |= midpoint > end;
        knots.push(end);
    }
    (knots, lags)
}
