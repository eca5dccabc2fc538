//! Fishing mortality, and the catchability of the indices.

use super::Control;
use super::parameters::{Group, Line};
use crate::formats::ss3::tokens::{END_OF_LIST, Read, unsupported};
use crate::stock::{Fishing, Index, InitialFishing, Origin, ParameterId, Scale};

/// Under F method 4, the phase that keeps a fleet's F solved from its catch.
const ALWAYS_HYBRID: i32 = 99;

/// A fleet's row of catchability options.
#[derive(Clone, Copy)]
struct Setup {
    has_extra_sd: bool,
    floating: bool,
}

impl Control<'_> {
    /// Where the penalty on one year's F is switched on, if it is.
    pub fn ballpark(&mut self) -> Read<Option<Origin>> {
        self.tokens.skip(1, "F ballpark")?;
        Ok((self.tokens.year("F ballpark year")? >= self.data.calendar.first_year).then(|| self.tokens.here()))
    }

    pub fn fishing(&mut self) -> Read<Fishing> {
        let method = self.tokens.within("F method", 1..=4)?;
        self.tokens.refuse_if(method == 1, "Pope's approximation (F method 1) is")?;
        self.tokens.refuse_if(method == 2, "F as parameters (F method 2) is")?;
        let max_rate = self.tokens.number("maximum F")?;
        self.tokens.mark("fishing.max_rate");
        if method == 4 {
            self.hybrid_fleets()?;
        }
        let iterations = self.tokens.length("F tuning iterations")?;
        self.tokens.require(iterations > 0, "1 or more")?;
        self.tokens.mark("fishing.refinements");
        self.initial_fishing()?;
        let (measure, relative_to) = (self.starter.measure, self.starter.relative_to);
        Ok(Fishing { max_rate, refinements: iterations - 1, measure, relative_to })
    }

    fn hybrid_fleets(&mut self) -> Read<()> {
        let tokens = &mut self.tokens;
        while let Some(fleet) = tokens.row("fleet of the F method", 3)? {
            tokens.refuse_if(fleet == END_OF_LIST + 1, "detailed F inputs are")?;
            tokens.require(fleet > 0, "a fleet, or the closing -9999")?;
            tokens.skip(1, "starting F")?;
            let phase = tokens.integer("phase of F")?;
            tokens.refuse_if(phase != ALWAYS_HYBRID, "F as parameters (a phase other than 99) is")?;
        }
        Ok(())
    }

    fn initial_fishing(&mut self) -> Read<()> {
        for season in 0..self.data.calendar.seasons() {
            for fleet in 0..self.data.fleets.len() {
                let Some(catch) = self.data.pending[fleet].equilibrium_catch[season] else { continue };
                let name = format!("{} initial F in season {}", self.data.fleets[fleet].name, season + 1);
                let rate = self.short_line(Group::InitialFishing, &name).and_then(|line| self.add(&line))?;
                if let Some(catches) = &mut self.data.fleets[fleet].catches {
                    catches.initial.push(InitialFishing { season, rate, catch: Some(catch) });
                }
            }
        }
        Ok(())
    }

    pub fn catchability(&mut self) -> Read<()> {
        let mut lines = Vec::new();
        for (fleet, setup) in self.catchability_setups()? {
            lines.push((fleet, setup.floating, self.catchability_lines(fleet, setup)?));
        }
        for (fleet, floating, (line, extra_sd)) in lines {
            let catchability = self.varying(&line, Scale::Log)?;
            self.data.fleets[fleet].index = self.data.pending[fleet].index.take().map(|(units, observations)| Index {
                units,
                catchability,
                floating,
                exponent: None,
                extra_sd,
                added_sd: 0.0,
                observations,
                weight: 1.0,
            });
        }
        Ok(())
    }

    /// For each fleet with an index, in the order of the fleets.
    fn catchability_setups(&mut self) -> Read<Vec<(usize, Setup)>> {
        let (tokens, pending) = (&mut self.tokens, &self.data.pending);
        let mut setups = vec![None; pending.len()];
        while let fleet @ 1.. = tokens.integer("catchability fleet")? {
            let fleet = fleet as usize - 1;
            tokens
                .require(pending.get(fleet).is_some_and(|fleet| fleet.index.is_some()), "a fleet that has an index")?;
            let link = tokens.within("catchability link", 1..=6)?;
            tokens.refuse_if(matches!(link, 2 | 4), "mirrored catchability is")?;
            tokens.refuse_if(link != 1, "catchability with a power or an offset is")?;
            tokens.skip(1, "catchability link information")?;
            let has_extra_sd = tokens.flag("extra SD")?;
            let bias_adjusted = tokens.integer("catchability bias adjustment")? != 0;
            let floating = tokens.flag("floating catchability")?;
            tokens.refuse_if(floating && bias_adjusted, "a floating catchability with bias adjustment is")?;
            setups[fleet] = Some(Setup { has_extra_sd, floating });
        }
        let missing = |fleet: usize, origin: &Origin| {
            origin.problem(format!("\"{}\" has an index, but no catchability options", self.data.fleets[fleet].name))
        };
        let origin = tokens.here();
        tokens.skip(5, "closing row of the list")?;
        let indexed = (0..pending.len()).filter(|&fleet| pending[fleet].index.is_some());
        indexed.map(|fleet| Ok((fleet, setups[fleet].ok_or_else(|| missing(fleet, &origin))?))).collect()
    }

    /// The line of ln q, and the extra SD.
    fn catchability_lines(&mut self, fleet: usize, setup: Setup) -> Read<(Line, Option<ParameterId>)> {
        let name = self.data.fleets[fleet].name.clone();
        let mut line = self.long_line(Group::Catchability, &format!("{name} ln q"))?;
        if setup.floating {
            if (1..=6).contains(&line.prior_type) && self.starter.priors_on_fixed {
                return Err(unsupported(&line.field("prior type"), "a prior on a floating catchability is"));
            }
            if line.phase >= 0 || line.prior_type > 0 {
                self.tokens.note(&line.origin, format_args!("{name} q floats, so its phase and prior have no effect"));
            }
            (line.phase, line.prior_type) = (-1, 0);
        }
        if !setup.has_extra_sd {
            return Ok((line, None));
        }
        let extra_sd = self.constant_line(Group::Catchability, &format!("{name} extra SD"))?;
        Ok((line, Some(self.add(&extra_sd)?)))
    }
}
