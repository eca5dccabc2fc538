//! The catchability of the indices.

use super::Control;
use super::lines::Line;
use super::slots::Group;
use crate::formats::admb::tokens::Read;
use crate::formats::ss3::data::{Pending, PendingIndex};
use crate::stock::{Definition, Index, IndexErrors, IndexUnits, Origin, Parameter, ParameterId, Scale, Varying};

/// Whether an index of depletion has a first phase to itself, in which only ln R0 is estimated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::formats::ss3) enum DepletionPhase {
    None,
    /// All other phases come one later.
    First,
    /// There are no other phases.
    Only,
}

/// A fleet's row of catchability options.
#[derive(Clone)]
struct Setup {
    link: i32,
    /// A fleet to mirror, the kind of a depletion index, or the number of a series of deviations.
    information: i32,
    has_extra_sd: bool,
    floats_to_mean: bool,
    floating: bool,
    origin: Origin,
}

/// A fleet's parameters.
struct Lines {
    base: Line,
    ratio: Option<Line>,
    offset: Option<Line>,
    power: Option<Line>,
    extra_sd: Option<Line>,
}

impl Control<'_> {
    pub fn catchability(&mut self) -> Read<()> {
        let setups = self.catchability_setups()?;
        let lines: Vec<_> =
            setups.iter().map(|(fleet, setup)| self.catchability_lines(*fleet, setup)).collect::<Read<_>>()?;
        for ((fleet, setup), lines) in setups.into_iter().zip(lines) {
            self.index(fleet, &setup, lines)?;
        }
        Ok(())
    }

    /// The options of each fleet with an index, in the order of the fleets.
    fn catchability_setups(&mut self) -> Read<Vec<(usize, Setup)>> {
        let tokens = &mut self.tokens;
        let pending = &self.data.pending;
        let mut setups = vec![None; pending.len()];
        let has_index =
            |number: i32| number > 0 && pending.get(number as usize - 1).is_some_and(|fleet| fleet.index.is_some());
        while let number @ 1.. = tokens.integer("catchability fleet")? {
            tokens.require(has_index(number), "a fleet that has an index")?;
            let link = tokens.integer("catchability link")?;
            let origin = tokens.here();
            if !(1..=6).contains(&link) {
                tokens.read_as(1, "SS3 takes any link but 2 to 6 as a simple catchability");
            }
            let information = tokens.integer("catchability link information")?;
            tokens.require(
                !matches!(link, 2 | 4) || (information < number && has_index(information)),
                "an earlier fleet that has an index",
            )?;
            let has_extra_sd = tokens.switch("extra SD")?;
            let floats_to_mean = tokens.integer("catchability bias adjustment")? != 0;
            let floating = tokens.switch("floating catchability")?;
            setups[number as usize - 1] =
                Some(Setup { link, information, has_extra_sd, floats_to_mean, floating, origin });
        }
        let missing = |fleet: usize, origin: &Origin| {
            origin.error(format!("\"{}\" has an index, but no catchability options", self.data.fleets[fleet].name))
        };
        let origin = tokens.here();
        tokens.skip(5, "closing row of the list")?;
        let indexed = (0..pending.len()).filter(|&fleet| pending[fleet].index.is_some());
        indexed.map(|fleet| Ok((fleet, setups[fleet].take().ok_or_else(|| missing(fleet, &origin))?))).collect()
    }

    fn catchability_lines(&mut self, fleet: usize, setup: &Setup) -> Read<Lines> {
        let title = self.fleet_title(fleet);
        let normal = self.data.pending[fleet].index.as_ref().is_some_and(|index| index.errors.are_additive());
        let base = self.long_line(Group::Catchability, &format!("{}Q_base_{title}", if normal { "" } else { "Ln" }))?;
        let mut line = |present: bool, word: &str| {
            present.then(|| self.constant_line(Group::Catchability, &format!("Q_{word}_{title}"))).transpose()
        };
        Ok(Lines {
            base,
            ratio: line(setup.link == 4, "mirror_scale")?,
            offset: line(matches!(setup.link, 5 | 6), "offset")?,
            power: line(matches!(setup.link, 3 | 6), "power")?,
            extra_sd: line(setup.has_extra_sd, "extraSD")?,
        })
    }

    fn index(&mut self, fleet: usize, setup: &Setup, mut lines: Lines) -> Read<()> {
        let Some(PendingIndex { units, errors, mut observations }) = self.data.pending[fleet].index.take() else {
            return Ok(());
        };
        let scale = errors.scale();
        if let Some(extra_sd) = lines.extra_sd.as_ref().filter(|line| line.phase > 0) {
            self.estimated_sds.push(extra_sd.clone());
        }
        self.check_link(setup, units, &errors)?;
        if units == IndexUnits::ParameterDeviation {
            let label = format!("parm_dev[{}]", setup.information);
            self.data.pending[fleet].observed_deviations = Some((label, setup.origin.clone()));
        }
        if units == IndexUnits::Depletion {
            self.depletion = match setup.information {
                ..=0 => DepletionPhase::First,
                1 => DepletionPhase::Only,
                _ => DepletionPhase::None,
            };
        }
        if (setup.floating || units == IndexUnits::Depletion) && lines.base.phase >= 0 {
            self.tokens
                .note(&lines.base.origin, format_args!("{} is not estimated, whatever its phase", lines.base.name));
            lines.base.phase = -1;
        }
        let floating = setup.floating && units != IndexUnits::Depletion && observations.iter().any(|row| row.used);
        if let Some(row) = observations.iter().find(|row| floating && row.super_period.is_some()) {
            self.tokens.warn(&row.origin, "as in SS3, an index whose catchability floats has no super-periods");
            observations.iter_mut().for_each(|row| row.super_period = None);
        }
        let mut index = Index {
            errors,
            floating,
            floats_to_mean: floating && setup.floats_to_mean,
            observations,
            ..Index::new(units, self.varying(&lines.base, scale)?)
        };
        if floating {
            self.float(&mut index.catchability, &lines)?;
        } else {
            self.mirror(&mut index, setup, &lines, scale)?;
            index.offset = self.optional(&lines.offset)?;
            index.power = self.optional(&lines.power)?;
        }
        index.extra_sd = self.optional(&lines.extra_sd)?;
        self.data.fleets[fleet].observed.set(index);
        Ok(())
    }

    /// The options at which SS3 stops. Those that have a meaning all the same are kept.
    fn check_link(&mut self, setup: &Setup, units: IndexUnits, errors: &IndexErrors) -> Read<()> {
        if units.may_be_negative() && matches!(setup.link, 3 | 6) {
            let problem = setup.origin.error("an index of deviations can be negative, so it cannot have a power");
            return Err(problem.help("give link 1 or 5; SS3 stops here too"));
        }
        if setup.floating && errors.are_additive() {
            self.tokens.warn(&setup.origin, "a catchability floats under normal errors; SS3 stops here");
        }
        let mirrored = (setup.link == 2).then(|| &self.data.fleets[setup.information as usize - 1]);
        if mirrored.and_then(|fleet| fleet.index()).is_some_and(|index| index.floating) {
            self.tokens.warn(&setup.origin, "a catchability mirrors one that floats; SS3 stops here");
        }
        Ok(())
    }

    fn optional(&mut self, line: &Option<Line>) -> Read<Option<ParameterId>> {
        line.as_ref().map(|line| self.add(line)).transpose()
    }

    /// SS3 floats catchability on plain abundance, whatever its link and its variation in time.
    fn float(&mut self, catchability: &mut Varying, lines: &Lines) -> Read<()> {
        let base = &mut self.parameters[catchability.base];
        base.prior = base.prior.filter(|_| self.starter.priors_on_fixed);
        let stand_in = Parameter { label: None, prior: None, ..base.clone() };
        let variation = Varying {
            base: self.parameters.add(stand_in),
            ..std::mem::replace(catchability, catchability.base.into())
        };
        let links: Vec<_> = [&lines.ratio, &lines.offset, &lines.power].into_iter().flatten().collect();
        if variation.varies() || !links.is_empty() {
            let message = format!("{} floats, so its link and its variation in time have no effect", lines.base.name);
            self.tokens.warn(&lines.base.origin, message);
        }
        self.set_aside(variation);
        for line in links {
            self.idle(line)?;
        }
        Ok(())
    }

    fn mirror(&mut self, index: &mut Index, setup: &Setup, lines: &Lines, scale: Scale) -> Read<()> {
        if !matches!(setup.link, 2 | 4) {
            return Ok(());
        }
        let base = &self.parameters[index.catchability.base];
        let has_prior = base.prior.is_some() && (base.is_estimated() || self.starter.priors_on_fixed);
        let without_prior = Parameter { label: None, prior: None, phase: None, ..base.clone() };
        index.mirror_adds = lines.ratio.is_some() && scale == Scale::Natural;
        let ratio = match &lines.ratio {
            Some(line) => self.add_on(line, scale)?,
            None => self.parameters.add(Parameter { scale, ..Parameter::fixed(1.0, setup.origin.clone()) }),
        };
        let mut replaced = std::mem::replace(&mut index.catchability, ratio.into());
        // SS3 applies the prior to the mirrored value.
        if has_prior {
            index.mirrored = Some(std::mem::replace(&mut replaced.base, self.parameters.add(without_prior)));
        }
        self.set_aside(replaced);
        index.mirror = Some(setup.information as usize - 1);
        Ok(())
    }
}

/// Gives each index of a parameter's deviations the name of that parameter, once every series has been read.
pub(super) fn name_observed_deviations(definition: &mut Definition, pending: &[Pending]) -> Read<()> {
    for (fleet, pending) in pending.iter().enumerate() {
        let Some((label, origin)) = &pending.observed_deviations else { continue };
        let has_label = |series: ParameterId| definition.parameters[series].label.as_ref() == Some(label);
        let Some((name, _)) = definition.deviating().into_iter().find(|&(_, series)| has_label(series)) else {
            let problem =
                origin.error(format!("the index observes {label}, which is no parameter's yearly deviations"));
            return Err(
                problem.help("as the link information, give the number of a series, counted from 1 in the file")
            );
        };
        if let Some(index) = definition.fleets[fleet].index_mut() {
            index.parameter = Some(name);
        }
    }
    Ok(())
}
