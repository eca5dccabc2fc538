//! The parameters of blocks of years, and the years that each is left with.

use super::lines::Line;
use super::slots::Group;
use super::{Control, generated};
use crate::formats::admb::tokens::Read;
use crate::stock::{Period, PeriodEffect, Scale, Varying, Year, Years};

/// Takes periods from the order of the file, in which any steps add up, to that of time.
pub(super) fn put_in_order(varying: &mut Varying) {
    let first_years: Vec<Year> = varying.periods.iter().map(|period| *period.years.start()).collect();
    if varying.period_effect == PeriodEffect::Step && !first_years.is_sorted() {
        varying.step_order = first_years;
    }
    varying.periods.sort_by_key(|period| *period.years.start());
    varying.periods_overlap = varying.periods.windows(2).any(|pair| pair[1].years.start() <= pair[0].years.end());
}

impl Control<'_> {
    /// Adds a parameter for each block of a pattern, whose lines come next in the file.
    pub fn periods(&mut self, base: &Line, pattern: usize, effect: PeriodEffect, scale: Scale) -> Read<Vec<Period>> {
        let word = match effect {
            PeriodEffect::Multiply => "mult",
            PeriodEffect::Add => "add",
            PeriodEffect::Replace => "repl",
            PeriodEffect::Step => "delta",
        };
        let scale = if effect == PeriodEffect::Replace { scale } else { Scale::Natural };
        // Only recruitment has values of its own in the initial equilibrium. All else takes the first year's.
        let earliest = self.data.calendar.first_year - Year::from(base.group == Group::Recruitment);
        let blocks = self.patterns.blocks[pattern].clone();
        let mut periods = Vec::new();
        for (place, given) in blocks.iter().enumerate() {
            let ending = format!("BLK{}{word}_{}", pattern + 1, given.start());
            let line = self.line_under(base, &ending, generated::block(base, effect))?;
            let parameter = self.add_on(&line, scale)?;
            let years = self.years_left(&line, earliest.max(*given.start())..=*given.end(), &blocks[place + 1..]);
            if !years.is_empty() {
                self.warn_if_uninformed(&line, &years);
                periods.push(Period { years, parameter });
            } else if effect == PeriodEffect::Step {
                self.tokens.findings.refuse(&base.field("block pattern"), "a step in a block that has no years is");
            } else {
                self.set_aside(parameter.into());
            }
        }
        Ok(periods)
    }

    /// SS3 applies blocks in the order of the file, so a year that several hold belongs to the last of them. The
    /// years that are returned run from the first that is left to the last, so later blocks may lie between them.
    fn years_left(&mut self, block: &Line, years: Years, later: &[Years]) -> Years {
        let is_left = |year: &Year| !later.iter().any(|block| block.contains(year));
        let left: Vec<Year> = years.clone().filter(is_left).collect();
        if left.len() == years.clone().count() {
            return years;
        }
        let (Some(&first), Some(&last)) = (left.first(), left.last()) else {
            self.tokens.warn(&block.origin, "later blocks take all the years of this one, as in SS3");
            return years.end() + 1..=*years.end();
        };
        let part = if left.len() < (first..=last).count() { "part of " } else { "" };
        let message =
            format!("blocks overlap: as in SS3 the later one holds, which leaves this one {part}{first} to {last}");
        self.tokens.warn(&block.origin, message);
        first..=last
    }

    fn warn_if_uninformed(&mut self, block: &Line, years: &Years) {
        let last_fitted_year = self.data.last_fitted_year;
        if *years.start() > last_fitted_year && self.phase(block.phase).is_some() && block.prior_type <= 0 {
            let message = format!(
                "{} is estimated with no prior, but no index or composition is fitted after {last_fitted_year}; fix it",
                block.name
            );
            self.tokens.warn(&block.origin, message);
        }
    }
}
