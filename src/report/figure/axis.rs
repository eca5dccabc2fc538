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
    /// The name of the quantity, with its units.
    pub label: String,
    /// Whether ticks stand at whole numbers only, written plainly.
    whole: bool,
    pub(super) logarithmic: bool,
    /// Whether ticks below 0 are written without their sign, for layers that are drawn downwards.
    unsigned: bool,
    /// The span includes these values, whatever the data.
    included: Vec<f64>,
    /// The span ends here, if the data go further.
    ceiling: Option<f64>,
    /// The span starts here, if the data go further.
    floor: Option<f64>,
    /// What stands at 0, 1, 2 and so on, in place of numbers.
    names: Vec<String>,
}

/// The lowest and the highest of the finite values.
fn extent(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    let mut finite = values.filter(|value| value.is_finite());
    let first = finite.next()?;
    Some(finite.fold((first, first), |(low, high), value| (low.min(value), high.max(value))))
}

impl Axis {
    pub fn free(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    /// An axis that includes 0.
    pub fn amount(label: impl Into<String>) -> Self {
        Self::free(label).including([0.0])
    }

    /// An axis of amounts, which grow both upwards and downwards from 0.
    pub fn mirrored(label: impl Into<String>) -> Self {
        Self { unsigned: true, ..Self::amount(label) }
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

    pub fn lengths() -> Self {
        Self::free("Length (cm)")
    }

    pub fn named(names: Vec<String>) -> Self {
        Self { names, ..Self::whole("") }
    }

    pub fn including(self, values: impl Into<Vec<f64>>) -> Self {
        Self { included: values.into(), ..self }
    }

    pub fn up_to(self, ceiling: f64) -> Self {
        Self { ceiling: (ceiling.is_finite() && ceiling > 0.0).then_some(ceiling), ..self }
    }

    /// Keeps long whiskers from flattening these values: the span passes them by no more than half their range, or
    /// than a share of the highest.
    pub fn close_to(self, values: impl IntoIterator<Item = f64>) -> Self {
        const LEAST_REACH: f64 = 0.15;
        let Some((low, high)) = extent(values.into_iter()) else { return self };
        let reach = (0.5 * (high - low)).max(LEAST_REACH * high);
        Self { floor: Some(low - reach), ..self.up_to(high + reach) }
    }

    /// Makes the axis logarithmic, with no ceiling, if these values are all positive and lie far apart.
    pub fn suited_to(self, values: impl IntoIterator<Item = f64>) -> Self {
        match extent(values.into_iter()) {
            Some((low, high)) if low > 0.0 && high > WIDE * low => {
                Self { logarithmic: true, included: Vec::new(), ceiling: None, ..self }
            }
            _ => self,
        }
    }

    /// The span that shows these values, with up to `most_ticks` ticks.
    pub(super) fn scale(&self, values: impl Iterator<Item = f64>, most_ticks: usize) -> Scale<'_> {
        let shown = values.chain(self.included.iter().copied()).filter(|&value| value > 0.0 || !self.logarithmic);
        let (mut low, mut high) = extent(shown).unwrap_or((f64::from(self.logarithmic), 1.0));
        if let Some(floor) = self.floor {
            low = low.max(floor);
        }
        if let Some(ceiling) = self.ceiling.filter(|&ceiling| ceiling > low) {
            high = high.min(ceiling);
        }
        if self.logarithmic {
            self.logarithmic_scale(low, high, most_ticks)
        } else {
            self.linear_scale(low, high, most_ticks)
        }
    }

    fn logarithmic_scale(&self, low: f64, high: f64, most_ticks: usize) -> Scale<'_> {
        let low = low.max(high / WIDEST);
        let padding = (high / low).max(2.0).powf(PADDING);
        let range = low / padding..high * padding;
        Scale { axis: self, ticks: logarithmic_ticks(&range, most_ticks), range }
    }

    fn linear_scale(&self, low: f64, high: f64, most_ticks: usize) -> Scale<'_> {
        let span = high - low;
        let padding = if self.whole {
            (PADDING * span / 2.0).max(0.6)
        } else if span > 1e-9 * high.abs() {
            PADDING * span
        } else if high == 0.0 {
            1.0
        } else {
            0.1 * high.abs()
        };
        let starts_at_zero = self.included.first() == Some(&0.0) && low == 0.0;
        let start = if starts_at_zero { low } else { low - padding };
        let range = start..high + padding;
        let mut ticks: Vec<f64> = if !self.names.is_empty() {
            (0..self.names.len()).map(|place| place as f64).collect()
        } else if self.whole && span < most_ticks as f64 {
            (range.start.ceil() as i32..=range.end.floor() as i32).map(f64::from).collect()
        } else {
            RangedCoordf64::from(range.clone()).key_points(most_ticks.max(2))
        };
        if self.whole {
            ticks.retain(|tick| (low - 0.5..=high + 0.5).contains(tick));
        }
        Scale { axis: self, range, ticks }
    }
}

/// Ticks at 1, 2 and 5 times each power of ten, or at fewer multiples if there is no room.
fn logarithmic_ticks(range: &Range<f64>, most_ticks: usize) -> Vec<f64> {
    let ticks_at = |multiples: &[f64]| {
        let mut ticks = Vec::new();
        for power in range.start.log10().floor() as i32..=range.end.log10().ceil() as i32 {
            ticks.extend(multiples.iter().map(|multiple| multiple * 10_f64.powi(power)));
        }
        ticks.retain(|tick| range.contains(tick));
        ticks
    };
    let denser = [ticks_at(&[1.0, 2.0, 5.0]), ticks_at(&[1.0, 3.0])];
    denser.into_iter().find(|ticks| ticks.len() <= most_ticks).unwrap_or_else(|| ticks_at(&[1.0]))
}

/// An axis with its span and its ticks settled.
#[derive(Clone)]
pub(super) struct Scale<'a> {
    axis: &'a Axis,
    pub range: Range<f64>,
    ticks: Vec<f64>,
}

impl Scale<'_> {
    /// The text of a tick, with the digits that tell it from its neighbours.
    pub fn text(&self, value: f64) -> String {
        let value = if self.axis.unsigned { value.abs() } else { value };
        let step = match self.ticks[..] {
            _ if self.axis.logarithmic => value,
            [first, second, ..] => second - first,
            _ => (self.range.end - self.range.start) / 2.0,
        };
        let largest = self.range.start.abs().max(self.range.end.abs());
        let step_exponent = (step * 1.001).log10().floor();
        if !self.axis.names.is_empty() {
            self.axis.names.get(value as usize).cloned().unwrap_or_default()
        } else if value.abs() < 1e-6 * step {
            "0".into()
        } else if self.axis.whole {
            format!("{value:.0}")
        } else if !(1e-3..1e9).contains(&largest) {
            let decimals = (value.abs().log10().floor() - step_exponent).max(0.0) as usize;
            format!("{value:.decimals$e}")
        } else if step_exponent >= 0.0 {
            grouped(value)
        } else {
            format!("{value:.*}", -step_exponent as usize)
        }
    }

    /// The number of characters in the longest tick's text.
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
        let Range { start, end } = self.range;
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
