//! Parameters that vary in time, by blocks of years, a trend, an environmental link or yearly deviations.

use std::collections::BTreeMap;

use priors::Bounds;

use super::lines::{Line, Numbers};
use super::slots::Group;
use super::{Control, blocks, generated};
use crate::formats::admb::tokens::Read;
use crate::formats::ss3::layouts::ONE_AUTOGENERATION;
use crate::formats::ss3::versions::DEVIATION_PENALTY;
use crate::stock::{
    CovariateEffect, DeviationEffect, DeviationPenalty, Deviations, ParameterId, ParameterShape, PeriodEffect, Scale,
    Trend, TrendTerms, Varying, Year, Years,
};

/// SS3 holds every series of parameter deviations within these.
pub(super) const DEVIATION_BOUNDS: Bounds = Bounds { lower: -10.0, upper: 10.0 };
/// As a lower bound, asks SS3 to write the line itself.
const GENERATED: f64 = -12345.0;

/// The settings at the head of the file that all variation shares.
#[derive(Default)]
pub(super) struct Patterns {
    pub blocks: Vec<Vec<Years>>,
    /// For each group: 0 if SS3 writes all its lines for variation itself, 1 if none, and 2 if those that ask for it.
    generation: BTreeMap<Group, i32>,
}

/// The last 7 values of a long parameter line.
#[derive(Clone, Default)]
pub(super) struct Variation {
    /// The place of the pattern, and its effect.
    blocks: Option<(usize, PeriodEffect)>,
    trend: Option<TrendTerms>,
    /// The effect of an environmental link, and the number of its variable. -1 to -4 are measures of the population.
    link: Option<(CovariateEffect, i32)>,
    deviations: Option<DeviationSettings>,
}

#[derive(Clone)]
struct DeviationSettings {
    /// SS3's deviation link. Its units give the effect. An odd ten counts `ln sd`, and 20 lets the last value continue.
    kind: usize,
    years: Years,
    phase: i32,
}

impl Line {
    pub fn deviates(&self) -> bool {
        self.variation.deviations.is_some()
    }

    pub fn varies(&self) -> bool {
        let Variation { blocks, trend, link, deviations } = &self.variation;
        blocks.is_some() || trend.is_some() || link.is_some() || deviations.is_some()
    }
}

impl Control<'_> {
    pub fn patterns(&mut self) -> Read<()> {
        let patterns = self.tokens.length_or_none("number of block patterns")?;
        let sizes: Vec<_> = (0..patterns).map(|_| self.tokens.length("blocks in the pattern")).collect::<Read<_>>()?;
        for size in sizes {
            let blocks = (0..size).map(|_| self.block()).collect::<Read<_>>()?;
            self.patterns.blocks.push(blocks);
        }
        // This decides only whether SS3 warns when a varying value leaves its base's bounds.
        self.tokens.within("time-varying adjustment method", 1..=3)?;
        let is_shared =
            ONE_AUTOGENERATION.is_named(&self.tokens) && ONE_AUTOGENERATION.applies_at_width(&mut self.tokens, 1);
        let shared = is_shared.then(|| self.tokens.integer("autogeneration")).transpose()?;
        for group in
            [Some(Group::Biology), Some(Group::Recruitment), Some(Group::Catchability), None, Some(Group::Selectivity)]
        {
            let generation = shared.map_or_else(|| self.tokens.integer("autogeneration"), Ok)?;
            let Some(group) = group else { continue };
            self.tokens.require(generation >= 0, "0, 1 or 2")?;
            if generation > 2 {
                self.tokens.read_as(1, "SS3 reads every line under any option but 0 and 2");
            }
            self.patterns.generation.insert(group, generation);
        }
        Ok(())
    }

    fn block(&mut self) -> Read<Years> {
        let calendar = &self.data.calendar;
        let mut first = self.tokens.integer("first year of the block")?;
        if first < calendar.first_year - 1 {
            first = calendar.first_year;
            self.tokens.read_as(first, "a block that starts before the initial equilibrium starts with the first year");
        }
        let last = match self.tokens.integer("last year of the block")? {
            -1 => calendar.last_year,
            -2 => self.last_projected_year,
            year => year.min(self.last_projected_year),
        };
        self.tokens.require(first <= last, "a block that runs forwards, and starts by the last forecast year")?;
        Ok(first..=last)
    }

    pub fn variation(&mut self, name: &str) -> Read<Variation> {
        use PeriodEffect::{Add, Multiply, Replace, Step};
        let field = |part: &str| format!("{part} of {name}");
        let link = self.link(&field("environmental link"))?;
        let tokens = &mut self.tokens;
        let kind = tokens.length_or_none(&field("deviation link"))?;
        tokens.require(kind == 0 || (kind < 40 && (1..=6).contains(&(kind % 10))), "0, or 1 to 6, plus 10 or 20")?;
        let first = tokens.number(&field("first deviation year"))?.max(self.data.calendar.first_year.into());
        let last = tokens.number(&field("last deviation year"))?.min(self.last_projected_year.into());
        tokens.require(kind == 0 || first <= last, "years in order, within the history and the forecast")?;
        // Converted files leave a standard deviation here on lines that have no deviations.
        let phase = tokens.number(&field("deviation phase"))?.clamp(-1.0, i16::MAX.into()) as i32;
        let pattern = tokens.integer(&field("block pattern"))?;
        tokens.stop_if(pattern < -3, "seasonal cycles in a parameter are")?;
        let patterns = self.patterns.blocks.len() as i32;
        tokens.require(
            pattern <= patterns,
            format_args!("a block pattern from 0 to {patterns}, or a trend from -1 to -3"),
        )?;
        let blocks = if pattern > 0 {
            Some((pattern as usize - 1, [Multiply, Add, Replace, Step][tokens.count(&field("block effect"), 0..=3)?]))
        } else {
            tokens.skip(1, &field("block effect"))?;
            None
        };
        let trend = (pattern < 0)
            .then(|| [TrendTerms::Offsets, TrendTerms::Direct, TrendTerms::Shares][(-1 - pattern) as usize]);
        Ok(Variation {
            blocks,
            trend,
            link,
            deviations: (kind > 0).then_some(DeviationSettings { kind, years: first as Year..=last as Year, phase }),
        })
    }

    /// Adds a parameter with its variation, whose lines come next in the file.
    pub fn varying(&mut self, line: &Line, scale: Scale) -> Read<Varying> {
        let mut varying = Varying::from(self.add_on(line, scale)?);
        let Variation { blocks, trend, link, deviations } = line.variation.clone();
        if let Some((pattern, effect)) = blocks {
            varying.period_effect = effect;
            varying.periods = self.periods(line, pattern, effect, scale)?;
            blocks::put_in_order(&mut varying);
        }
        varying.trend = trend.map(|terms| self.trend(line, terms)).transpose()?;
        match link {
            Some((effect, variable @ ..0)) => varying.density = Some(self.density_link(line, effect, variable)?),
            Some((effect, variable)) => varying.covariate = Some(self.covariate(line, effect, variable)?),
            None => {}
        }
        varying.deviations = deviations.map(|settings| self.deviations(line, settings)).transpose()?;
        Ok(varying)
    }

    pub fn all_varying(&mut self, lines: &[Line]) -> Read<Vec<Varying>> {
        lines.iter().map(|line| self.varying(line, Scale::Natural)).collect()
    }

    fn trend(&mut self, base: &Line, terms: TrendTerms) -> Read<Trend> {
        let endings = match terms {
            TrendTerms::Offsets => ["TrendFinal_LogstOffset", "TrendInfl_LogstOffset", "TrendWidth_yrs_"],
            TrendTerms::Direct => ["TrendFinal_direct_", "TrendInfl_yr_", "TrendWidth_yr_"],
            TrendTerms::Shares => ["TrendFinal_frac_", "TrendInfl_frac_", "TrendWidth_yr_"],
        };
        let lines = generated::trend(base, terms, &self.data.calendar);
        let mut part = |place: usize| self.parameter_under(base, endings[place], lines[place]);
        Ok(Trend { terms, end: part(0)?, middle: part(1)?, width: part(2)? })
    }

    fn deviations(&mut self, base: &Line, settings: DeviationSettings) -> Read<Deviations> {
        use DeviationEffect::{Add, Bounded, Multiply, RandomWalk, Reverting};
        let DeviationSettings { kind, years, phase } = settings;
        let link = kind % 10;
        let continues = kind > 20;
        let penalty = match (link, kind % 20 > 10) {
            (6, _) => DeviationPenalty::UnitVariance,
            (_, true) => DeviationPenalty::LnSd,
            (_, false) => DeviationPenalty::Plain,
        };
        if penalty == DeviationPenalty::Plain {
            DEVIATION_PENALTY.warn(&mut self.tokens, &base.field("deviation link"));
        }
        let sd = self.parameter_under(base, "dev_se", generated::DEVIATION_SD)?;
        let correlation = self.parameter_under(base, "dev_autocorr", generated::DEVIATION_CORRELATION)?;
        let autocorrelation = (link > 3 || penalty == DeviationPenalty::LnSd).then_some(correlation);
        if autocorrelation.is_none() {
            self.set_aside(correlation.into());
        }
        self.parameters.check_room(&ParameterShape::Years(years.clone()), &base.field("deviations"))?;
        let word = ["mult", "add", "rwalk", "_MR_rwalk", "_MR_rwalk_bnd", "_MR_rwalk_pen"][link - 1];
        let titles: Vec<_> = years.clone().map(|year| format!("{}_DEV{word}_{year}", base.name)).collect();
        let label = self.slots.add(Group::Deviations, titles, vec![0.0; years.clone().count()]);
        let values =
            self.series(label, ParameterShape::Years(years), DEVIATION_BOUNDS, phase, base.field("deviations"));
        let effect = [Multiply, Add, RandomWalk, Reverting, Bounded, Reverting][link - 1];
        Ok(Deviations { effect, sd, autocorrelation, penalty, continues, values: self.parameters.add(values) })
    }

    /// The first year of each of a line's blocks and the year after its last, even where another block holds them.
    pub fn block_ends(&self, line: &Line) -> Vec<Year> {
        let blocks = line.variation.blocks.iter().flat_map(|&(pattern, _)| &self.patterns.blocks[pattern]);
        let ends = blocks.flat_map(|years| [*years.start(), years.end() + 1]);
        ends.filter(|&year| year <= self.last_projected_year).collect()
    }

    /// The years in which SS3 takes a parameter to have changed.
    pub fn changes(&self, varying: &Varying) -> Vec<Year> {
        let mut years = Vec::new();
        for period in &varying.periods {
            years.extend([*period.years.start(), period.years.end() + 1]);
        }
        if varying.trend.is_some() {
            years.extend(self.data.calendar.first_year..=self.last_projected_year);
        }
        if let Some(covariate) = &varying.covariate {
            let series = &self.covariates[&covariate.name];
            if let (Some(&first), Some(&last)) = (series.keys().next(), series.keys().last()) {
                years.extend(first..=last + 1);
            }
        }
        if let Some(deviations) = &varying.deviations
            && let Some(deviating) = self.parameters[deviations.values].shape.years()
        {
            years.extend(*deviating.start()..=deviating.end() + 1);
        }
        years.retain(|&year| year <= self.last_projected_year);
        years
    }

    fn parameter_under(&mut self, base: &Line, ending: &str, generated: Numbers) -> Read<ParameterId> {
        let line = self.line_under(base, ending, generated)?;
        self.add(&line)
    }

    pub fn line_under(&mut self, base: &Line, ending: &str, generated: Numbers) -> Read<Line> {
        let name = format!("{}_{ending}", base.name);
        let generation = self.patterns.generation.get(&base.group).copied();
        let (numbers, origin) =
            if generation == Some(0) { (generated, base.origin.clone()) } else { self.numbers(&name)? };
        let numbers = if generation == Some(2) && numbers[0] == GENERATED { generated } else { numbers };
        if !numbers.iter().all(|number| number.is_finite()) {
            return Err(
                origin.error(format!("no line can be generated for {name} from the bounds and the value of its base"))
            );
        }
        Ok(self.line(base.group, &name, numbers, origin))
    }
}
