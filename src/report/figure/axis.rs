//! An axis: its label, its span and its ticks.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint, Ranged};
use plotters::coord::types::RangedCoordf64;

use crate::report::grid::grouped;

/// The span reaches this share of itself past the data.
const PADDING: f64 = 0.04;
/// Values that differ by a greater factor would be flattened on a plain axis.
const WIDE: f64 = 15.0;
/// A logarithmic axis spans no greater factor.
const WIDEST: f64 = 1e6;

#[derive(Clone, Debug, Default)]
pub struct Axis {
    /// With the units.
    pub label: String,
    /// Whether ticks stand at whole numbers only, written plainly.
    whole: bool,
    pub(super) logarithmic: bool,
    /// The span takes these in, whatever the data.
    least: Vec<f64>,
    /// The span ends here, if the data go further.
    most: Option<f64>,
    /// What stands at 0, 1, 2 and so on, in place of numbers.
    names: Vec<String>,
}

fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values.filter(|value| value.is_finite()).map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

impl Axis {
    pub fn free(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    /// It includes 0.
    pub fn amount(label: impl Into<String>) -> Self {
        Self::free(label).including([0.0])
    }

    pub fn whole(label: impl Into<String>) -> Self {
        Self { whole: true, ..Self::free(label) }
    }

    pub fn years() -> Self {
        Self::whole("Year")
    }

    pub fn ages() -> Self {
        Self::whole("Age (years)")
    }

    pub fn named(names: Vec<String>) -> Self {
        Self { names, ..Self::whole("") }
    }

    pub fn including(self, values: impl Into<Vec<f64>>) -> Self {
        Self { least: values.into(), ..self }
    }

    pub fn up_to(self, most: f64) -> Self {
        Self { most: Some(most).filter(|most| most.is_finite() && *most > 0.0), ..self }
    }

    /// Logarithmic and uncut, if these values are all positive and lie far apart.
    pub fn suited_to(self, values: impl IntoIterator<Item = f64>) -> Self {
        match extent(values.into_iter()) {
            Some((low, high)) if low > 0.0 && high > WIDE * low => {
                Self { logarithmic: true, least: Vec::new(), most: None, ..self }
            }
            _ => self,
        }
    }

    /// For these values, with up to `ticks` ticks.
    pub(super) fn scale(&self, values: impl Iterator<Item = f64>, ticks: usize) -> Scale<'_> {
        let shown = values.chain(self.least.iter().copied()).filter(|&value| value > 0.0 || !self.logarithmic);
        let (low, high) = extent(shown).unwrap_or((f64::from(self.logarithmic), 1.0));
        let high = high.min(self.most.filter(|&most| most > low).unwrap_or(high));
        if self.logarithmic {
            let low = low.max(high / WIDEST);
            let padding = (high / low).max(2.0).powf(PADDING);
            let range = low / padding..high * padding;
            return Scale { axis: self, ticks: decades(&range, ticks), range };
        }
        let padding = match high - low {
            span if self.whole => (PADDING * span / 2.0).max(0.6),
            span if span > 1e-9 * high.abs() => PADDING * span,
            _ if high == 0.0 => 1.0,
            _ => 0.1 * high.abs(),
        };
        let range = if self.least.first() == Some(&0.0) && low == 0.0 { low } else { low - padding }..high + padding;
        let mut ticks: Vec<f64> = match self.names.len() {
            0 if self.whole && high - low < ticks as f64 => {
                (range.start.ceil() as i32..=range.end.floor() as i32).map(f64::from).collect()
            }
            0 => RangedCoordf64::from(range.clone()).key_points(ticks.max(2)),
            names => (0..names).map(|place| place as f64).collect(),
        };
        ticks.retain(|tick| !self.whole || (low - 0.5..=high + 0.5).contains(tick));
        Scale { axis: self, range, ticks }
    }
}

/// At 1, 2 and 5 times each power of ten, or at fewer of them if there is no room.
fn decades(range: &Range<f64>, most: usize) -> Vec<f64> {
    let powers = range.start.log10().floor() as i32..=range.end.log10().ceil() as i32;
    let at = |digits: &[f64]| {
        let all = powers.clone().flat_map(|power| digits.iter().map(move |digit| digit * 10_f64.powi(power)));
        all.filter(|tick| range.contains(tick)).collect::<Vec<_>>()
    };
    [at(&[1.0, 2.0, 5.0]), at(&[1.0, 3.0])].into_iter().find(|ticks| ticks.len() <= most).unwrap_or_else(|| at(&[1.0]))
}

#[derive(Clone)]
pub(super) struct Scale<'a> {
    axis: &'a Axis,
    pub range: Range<f64>,
    ticks: Vec<f64>,
}

impl Scale<'_> {
    pub fn text(&self, value: f64) -> String {
        let step = match self.ticks[..] {
            _ if self.axis.logarithmic => value,
            [first, second, ..] => second - first,
            _ => (self.range.end - self.range.start) / 2.0,
        };
        let (size, digit) = (self.range.start.abs().max(self.range.end.abs()), (step * 1.001).log10().floor());
        match self.axis {
            Axis { names, .. } if !names.is_empty() => names.get(value as usize).cloned().unwrap_or_default(),
            _ if value.abs() < 1e-6 * step => "0".into(),
            Axis { whole: true, .. } => format!("{value:.0}"),
            _ if !(1e-3..1e9).contains(&size) => {
                format!("{value:.*e}", (value.abs().log10().floor() - digit).max(0.0) as usize)
            }
            _ if digit >= 0.0 => grouped(value),
            _ => format!("{value:.*}", -digit as usize),
        }
    }

    /// In characters.
    pub fn longest_text(&self) -> usize {
        self.ticks.iter().map(|&tick| self.text(tick).chars().count()).max().unwrap_or(0)
    }
}

impl Ranged for Scale<'_> {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    /// A value beyond the span stands at its end.
    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let along = |value: f64| if self.axis.logarithmic { value.ln() } else { value };
        let [start, end] = [self.range.start, self.range.end];
        let share = (along(value.clamp(start, end)) - along(start)) / (along(end) - along(start));
        from + (share * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() { Vec::new() } else { self.ticks.clone() }
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}
