//! Parameter lines as the control file gives them: bounds, value, prior and phase.

use priors::Bounds;

use super::Control;
use super::slots::Group;
use super::variation::Variation;
use crate::formats::admb::tokens::Read;
use crate::stock::Origin;

/// The phase that asks for a value from `profilevalues.ss`.
const PROFILED: i32 = -9999;

/// Bounds, starting value, prior mean, SD and type, and phase.
pub(super) type Numbers = [f64; 7];

/// A parameter as the file gives it.
#[derive(Clone)]
pub(super) struct Line {
    /// The parameter's title in SS3's reports.
    pub name: String,
    pub group: Group,
    pub label: String,
    pub bounds: Bounds,
    pub value: f64,
    pub prior_mean: f64,
    pub prior_sd: f64,
    pub prior_type: i32,
    pub phase: i32,
    pub variation: Variation,
    /// The place of the starting value.
    pub origin: Origin,
}

impl Line {
    /// The place of another of its fields.
    pub fn field(&self, part: &str) -> Origin {
        self.origin.field(&format!("{part} of {}", self.name))
    }

    pub fn numbers(&self) -> Numbers {
        let Bounds { lower, upper } = self.bounds;
        [lower, upper, self.value, self.prior_mean, self.prior_sd, self.prior_type.into(), self.phase.into()]
    }

    pub fn is_fixed_at_zero(&self) -> bool {
        self.value == 0.0 && self.phase < 0
    }
}

impl Control<'_> {
    /// The first 7 values of a line, and the place of its starting value.
    pub fn numbers(&mut self, name: &str) -> Read<(Numbers, Origin)> {
        let tokens = &mut self.tokens;
        let field = |part: &str| format!("{part} of {name}");
        let lower = tokens.number(&field("lower bound"))?;
        let upper = tokens.number(&field("upper bound"))?;
        let value = tokens.number(&field("starting value"))?;
        let origin = tokens.here();
        let mean = tokens.number(&field("prior mean"))?;
        let sd = tokens.number(&field("prior SD"))?;
        let prior_type = tokens.truncated(&field("prior type"))?;
        let phase = tokens.truncated(&field("phase"))?;
        tokens.refuse_if(phase == PROFILED, "values from profilevalues.ss are");
        Ok(([lower, upper, value, mean, sd, prior_type.into(), phase.into()], origin))
    }

    /// Gives a parameter its place among SS3's.
    pub fn line(&mut self, group: Group, name: &str, numbers: Numbers, origin: Origin) -> Line {
        let [lower, upper, value, prior_mean, prior_sd, prior_type, phase] = numbers;
        let label = self.slots.add(group, vec![name.to_owned()], vec![value]);
        if phase <= -1.0 {
            self.slots.mark_fixed(group);
        }
        Line {
            name: name.to_owned(),
            group,
            label,
            bounds: Bounds { lower, upper },
            value,
            prior_mean,
            prior_sd,
            prior_type: prior_type as i32,
            phase: phase as i32,
            variation: Variation::default(),
            origin,
        }
    }

    /// A line of 7 values.
    pub fn short_line(&mut self, group: Group, name: &str) -> Read<Line> {
        let (numbers, origin) = self.numbers(name)?;
        Ok(self.line(group, name, numbers, origin))
    }

    /// A line of 14 values, whose parameter may vary in time.
    pub fn long_line(&mut self, group: Group, name: &str) -> Read<Line> {
        let line = self.short_line(group, name)?;
        Ok(Line { variation: self.variation(name)?, ..line })
    }

    pub fn long_lines(&mut self, group: Group, names: impl IntoIterator<Item = String>) -> Read<Vec<Line>> {
        names.into_iter().map(|name| self.long_line(group, &name)).collect()
    }

    /// A line of 14 values, whose request to vary in time SS3 passes over.
    pub fn constant_line(&mut self, group: Group, name: &str) -> Read<Line> {
        let line = self.long_line(group, name)?;
        if line.varies() {
            self.tokens.warn(&line.origin, format_args!("SS3 does not let {name} vary in time, so it is constant"));
        }
        Ok(Line { variation: Variation::default(), ..line })
    }
}
