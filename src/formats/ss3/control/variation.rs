//! Parameters that vary in time, by blocks of years or by yearly deviations.

use priors::Bounds;

use super::Control;
use super::parameters::{Group, Line};
use crate::formats::ss3::tokens::{Read, unsupported};
use crate::stock::{
    DeviationEffect, Deviations, Origin, ParameterId, Period, PeriodEffect, Scale, Shape, Varying, Year, Years,
};

/// SS3 holds every series of parameter deviations within these.
pub(super) const DEVIATION_BOUNDS: Bounds = Bounds { lower: -10.0, upper: 10.0 };
/// As a lower bound, asks SS3 to write the line itself.
const GENERATED: f64 = -12345.0;

/// The settings at the head of the file that all variation shares.
#[derive(Default)]
pub(super) struct Patterns {
    blocks: Vec<Vec<Years>>,
    /// The groups whose lines for blocks and deviations SS3 is asked to write itself.
    generated: Vec<(Group, Origin)>,
}

/// The last 7 values of a long parameter line.
#[derive(Clone, Default)]
pub(super) struct Variation {
    /// The place of the pattern, and its effect.
    blocks: Option<(usize, PeriodEffect)>,
    /// With their years and their phase.
    deviations: Option<(DeviationEffect, Years, i32)>,
}

impl Line {
    pub fn varies(&self) -> bool {
        self.variation.blocks.is_some() || self.variation.deviations.is_some()
    }

    pub fn require_constant(&self) -> Read<()> {
        let part = if self.variation.blocks.is_some() { "block pattern" } else { "deviation link" };
        if self.varies() {
            Err(unsupported(&self.field(part), &format!("time-varying {} is", self.name)))
        } else {
            Ok(())
        }
    }
}

impl Control<'_> {
    pub fn patterns(&mut self) -> Read<()> {
        let patterns = self.tokens.length("number of block patterns")?;
        let sizes: Vec<_> = (0..patterns).map(|_| self.tokens.length("blocks in the pattern")).collect::<Read<_>>()?;
        for size in sizes {
            let blocks = (0..size).map(|_| self.block()).collect::<Read<_>>()?;
            self.patterns.blocks.push(blocks);
        }
        // This decides only whether SS3 warns when a varying value leaves its base's bounds.
        self.tokens.within("time-varying adjustment method", 1..=3)?;
        for group in
            [Some(Group::Biology), Some(Group::Recruitment), Some(Group::Catchability), None, Some(Group::Selectivity)]
        {
            if self.tokens.within("autogeneration", 0..=2)? == 0 {
                self.patterns.generated.extend(group.map(|group| (group, self.tokens.here())));
            }
        }
        Ok(())
    }

    fn block(&mut self) -> Read<Years> {
        let calendar = &self.data.calendar;
        let first = self.tokens.year("first year of the block")?;
        let first = if first < calendar.first_year - 1 { calendar.first_year } else { first };
        let last = match self.tokens.year("last year of the block")? {
            -1 => calendar.last_year,
            -2 => self.last_projected_year,
            year => year.min(self.last_projected_year),
        };
        self.tokens.require(first <= last, "a block that runs forwards, and starts by the last forecast year")?;
        Ok(first..=last)
    }

    pub fn variation(&mut self, name: &str) -> Read<Variation> {
        use DeviationEffect as Link;
        use PeriodEffect::{Add, Multiply, Replace, Step};
        let tokens = &mut self.tokens;
        let field = |part: &str| format!("{part} of {name}");
        tokens.off(&field("environmental link"), "environmental and density-dependent links are")?;
        let link = match tokens.length(&field("deviation link"))? {
            0 => None,
            link @ 1..=3 => Some([Link::Multiply, Link::Add, Link::RandomWalk][link - 1]),
            link => return Err(tokens.refusal(&format!("deviation link {link} is"))),
        };
        let first = tokens.number(&field("first deviation year"))?.max(self.data.calendar.first_year.into());
        let last = tokens.number(&field("last deviation year"))?.min(self.last_projected_year.into());
        tokens.require(link.is_none() || first <= last, "years in order, within the history and the forecast")?;
        // Converted files leave a standard deviation here on lines that have no deviations.
        let phase = tokens.number(&field("deviation phase"))? as i32;
        let pattern = tokens.integer(&field("block pattern"))?;
        tokens.refuse_if(pattern < 0, "trends and cycles in a parameter are")?;
        let patterns = self.patterns.blocks.len();
        tokens.require(pattern as usize <= patterns, format_args!("a block pattern from 0 to {patterns}"))?;
        let blocks = if pattern > 0 {
            Some((pattern as usize - 1, [Multiply, Add, Replace, Step][tokens.count(&field("block effect"), 0..=3)?]))
        } else {
            tokens.skip(1, &field("block effect")).map(|()| None)?
        };
        Ok(Variation { blocks, deviations: link.map(|link| (link, first as Year..=last as Year, phase)) })
    }

    /// Adds a parameter with its blocks and deviations, whose lines come next in the file.
    pub fn varying(&mut self, line: &Line, scale: Scale) -> Read<Varying> {
        let mut varying = Varying::from(self.add_on(line, scale)?);
        if let Some((pattern, effect)) = line.variation.blocks {
            varying.period_effect = effect;
            let scale = if effect == PeriodEffect::Replace { scale } else { Scale::Natural };
            for years in self.patterns.blocks[pattern].clone() {
                varying.periods.push(self.period(line, years, scale)?);
            }
            if effect != PeriodEffect::Step {
                varying.periods.sort_by_key(|period| *period.years.start());
            }
        }
        if let Some((effect, years, phase)) = line.variation.deviations.clone() {
            let sd = self.deviation_sd(line)?;
            let (label, origin) = (self.labels.next(Group::Deviations), line.field("deviations"));
            let values = self.series(label, Shape::Years(years), DEVIATION_BOUNDS, phase, origin);
            varying.deviations = Some(Deviations { effect, sd, values: self.parameters.add(values) });
        }
        Ok(varying)
    }

    fn period(&mut self, base: &Line, years: Years, scale: Scale) -> Read<Period> {
        let line = self.line_under(base, &format!("{} block {}", base.name, years.start()))?;
        // Only the regime has a value of its own in the initial equilibrium. All else takes the first year's.
        let earliest = self.data.calendar.first_year - Year::from(base.group == Group::Recruitment);
        let years = earliest.max(*years.start())..=*years.end();
        if years.is_empty() {
            let what = "a block before the first year, on anything but the regime, is";
            return Err(unsupported(&base.field("block pattern"), what));
        }
        Ok(Period { years, parameter: self.add_on(&line, scale)? })
    }

    fn deviation_sd(&mut self, base: &Line) -> Read<ParameterId> {
        let sd = self.line_under(base, &format!("{} deviation SD", base.name))?;
        let correlation = self.line_under(base, &format!("{} deviation autocorrelation", base.name))?;
        self.uncorrelated(&correlation, "autocorrelated parameter deviations are")?;
        self.add(&sd)
    }

    /// Refuses a correlation unless it is fixed at 0.
    pub fn uncorrelated(&mut self, correlation: &Line, what: &str) -> Read<()> {
        if !correlation.is_fixed_at_zero() {
            return Err(unsupported(&correlation.origin, what));
        }
        self.set_aside(correlation)
    }

    fn line_under(&mut self, base: &Line, name: &str) -> Read<Line> {
        let what = "autogenerated lines for time-varying parameters are";
        let refusal = |origin: &Origin| unsupported(origin, what).help("use the control.ss_new that SS3 writes");
        if let Some((_, origin)) = self.patterns.generated.iter().find(|(group, _)| *group == base.group) {
            return Err(refusal(origin));
        }
        let line = self.short_line(base.group, name)?;
        if line.bounds.lower == GENERATED { Err(refusal(&line.field("lower bound"))) } else { Ok(line) }
    }
}
