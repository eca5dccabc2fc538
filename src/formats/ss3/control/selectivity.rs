//! Selectivity at age, and the Dirichlet-multinomial parameters that SS3 keeps with it.

use std::collections::BTreeMap;

use super::Control;
use super::parameters::{Group, Line};
use super::variation::DEVIATION_BOUNDS;
use crate::formats::ss3::tokens::{Read, unsupported};
use crate::stock::{Scale, SelectivityDeviations, SelectivityForm, Shape};

/// As the first steps of a random walk, sets those ages to 0.
const UNSELECTED: f64 = -1000.0;
/// A step at or below this repeats the one before.
const REPEATED: f64 = -999.0;

#[derive(Clone, Copy)]
enum Pattern {
    /// 1 from this age on.
    From(usize),
    /// 1 between two ages that are given as parameters.
    Between,
    Logistic,
    RandomWalk {
        last_step: usize,
        last_age: usize,
    },
}

impl Pattern {
    fn parameter_names(self) -> Vec<String> {
        match self {
            Self::From(_) => Vec::new(),
            Self::Between => vec!["first age".into(), "last age".into()],
            Self::Logistic => vec!["age at 50%".into(), "width".into()],
            Self::RandomWalk { last_step, .. } => (0..=last_step).map(|age| format!("step {age}")).collect(),
        }
    }
}

impl Control<'_> {
    pub fn selectivity(&mut self) -> Read<()> {
        let fleets = 0..self.data.fleets.len();
        for _ in fleets.clone() {
            self.tokens.off("size selectivity pattern", "selectivity by size is")?;
            self.pattern_options("size")?;
        }
        let patterns: Vec<_> = fleets.clone().map(|fleet| self.age_pattern(fleet)).collect::<Read<_>>()?;
        let mut lines: Vec<Vec<Line>> = Vec::new();
        for (fleet, pattern) in patterns.iter().enumerate() {
            let name = self.data.fleets[fleet].name.clone();
            let names = pattern.parameter_names().into_iter().map(|part| format!("{name} {part}"));
            lines.push(names.map(|name| self.long_line(Group::Selectivity, &name)).collect::<Read<_>>()?);
        }
        fleets.clone().try_for_each(|fleet| self.dirichlet_parameter(fleet))?;
        for fleet in fleets {
            self.data.fleets[fleet].selectivity.form = self.form(patterns[fleet], &lines[fleet])?;
        }
        if self.tokens.flag("2D selectivity deviations")? {
            while let Some(fleet) = self.tokens.row("fleet of the 2D deviations", 11)? {
                self.deviations_by_age(fleet)?;
            }
        }
        Ok(())
    }

    /// Returns the value whose meaning depends on the pattern.
    fn pattern_options(&mut self, kind: &str) -> Read<i32> {
        self.tokens.off(&format!("{kind} selectivity discard option"), "retention and discards are")?;
        self.tokens.off(&format!("{kind} selectivity male option"), "male selectivity is")?;
        self.tokens.integer(&format!("{kind} selectivity special value"))
    }

    fn age_pattern(&mut self, fleet: usize) -> Read<Pattern> {
        let number = self.tokens.integer("age selectivity pattern")?;
        self.tokens.mark(format!("selectivity.{}", self.data.fleets[fleet].name));
        self.tokens.refuse_if(number == 15, "mirrored selectivity is")?;
        self.tokens.refuse_if(!matches!(number, 0 | 10..=12 | 17), &format!("age selectivity pattern {number} is"))?;
        let special = self.pattern_options("age")?;
        let plus_age = self.data.calendar.plus_age;
        Ok(match number {
            0 => Pattern::From(0),
            10 => Pattern::From(1),
            11 => Pattern::Between,
            12 => Pattern::Logistic,
            _ => {
                let last_step = if special == 0 { plus_age } else { special.unsigned_abs() as usize };
                self.tokens.require(last_step <= plus_age, "an age no higher than the plus age")?;
                Pattern::RandomWalk { last_step, last_age: if special < 0 { last_step } else { plus_age } }
            }
        })
    }

    fn dirichlet_parameter(&mut self, fleet: usize) -> Read<()> {
        if !self.data.pending[fleet].has_theta {
            return Ok(());
        }
        let line = self.constant_line(Group::Selectivity, &format!("{} ln theta", self.data.fleets[fleet].name))?;
        if !self.data.pending[fleet].uses_theta || self.data.fleets[fleet].compositions.is_none() {
            return self.set_aside(&line);
        }
        let ln_theta = Some(self.add(&line)?);
        self.data.fleets[fleet].compositions.iter_mut().for_each(|compositions| compositions.ln_theta = ln_theta);
        Ok(())
    }

    fn form(&mut self, pattern: Pattern, lines: &[Line]) -> Read<SelectivityForm> {
        let ages = 0..self.data.calendar.ages();
        Ok(match pattern {
            Pattern::From(first) => SelectivityForm::Fixed(ages.map(|age| f64::from(age >= first)).collect()),
            Pattern::Between => {
                // SS3 never estimates these two, and drops their priors.
                lines.iter().try_for_each(Line::require_constant)?;
                let selected = lines[0].value.trunc()..=lines[1].value.trunc();
                SelectivityForm::Fixed(ages.map(|age| f64::from(selected.contains(&(age as f64)))).collect())
            }
            Pattern::Logistic => SelectivityForm::Logistic {
                age_50: self.varying(&lines[0], Scale::Natural)?,
                width: self.varying(&lines[1], Scale::Natural)?,
            },
            Pattern::RandomWalk { last_age, .. } => self.random_walk(lines, last_age)?,
        })
    }

    fn random_walk(&mut self, lines: &[Line], last_age: usize) -> Read<SelectivityForm> {
        let first_age = lines.iter().take_while(|line| line.value == UNSELECTED && line.phase < 0).count();
        let mut steps = BTreeMap::new();
        for (age, line) in lines.iter().enumerate() {
            if age >= first_age && line.value <= REPEATED && (age > 0 || line.value == UNSELECTED) {
                return Err(unsupported(&line.origin, "a step of -999, or of -1000 other than fixed at the start, is"));
            } else if age == 0 || age < first_age {
                self.set_aside(line)?;
            } else {
                steps.insert(age, self.varying(line, Scale::Natural)?);
            }
        }
        if first_age == lines.len() {
            return Err(lines[first_age - 1].origin.problem("every step is -1000, so the fleet selects no age"));
        }
        Ok(SelectivityForm::RandomWalk { first_age, last_age, steps })
    }

    fn deviations_by_age(&mut self, number: i32) -> Read<()> {
        let (tokens, calendar) = (&mut self.tokens, &self.data.calendar);
        let fleet = usize::try_from(number - 1).unwrap_or(usize::MAX);
        let free = self.data.fleets.get(fleet).is_some_and(|fleet| fleet.selectivity.deviations.is_none());
        tokens.require(free, "a fleet that is not listed above")?;
        let origin = tokens.here();
        let first_year = tokens.within("first year of the 2D deviations", calendar.years())?;
        let last_year = tokens.within("last year of the 2D deviations", first_year..=self.last_projected_year)?;
        tokens.refuse_if(last_year > calendar.last_year, "2D deviations in the forecast are")?;
        let first_age = tokens.count("first age of the 2D deviations", 0..=calendar.plus_age)?;
        let last_age = tokens.count("last age of the 2D deviations", first_age..=calendar.plus_age)?;
        let last_sigma = tokens.integer("last age with its own sigma")?.min(last_age as i32);
        tokens.refuse_if(last_sigma > first_age as i32, "a selectivity sigma that differs by age is")?;
        let correlated = tokens.flag("use 2D correlations")?;
        let by_length = tokens.within("2D deviations by length or age", 1..=2)? == 1;
        tokens.refuse_if(by_length, "selectivity deviations by length are")?;
        let phase = tokens.integer("phase of the 2D deviations")?;
        for name in ["2D deviations before their years", "2D deviations after their years"] {
            tokens.off(name, "extending 2D deviations beyond their years is")?;
        }
        let sd = self.sigma_line(fleet, correlated).and_then(|line| self.add(&line))?;
        let (label, shape) =
            (self.labels.next(Group::Deviations), Shape::YearsByAges(first_year..=last_year, first_age..=last_age));
        let values = self.series(label, shape, DEVIATION_BOUNDS, phase, origin);
        let observed = self.data.observed_years.range(first_year..=last_year).count();
        let normalised_years = (observed < (first_year..=last_year).count()).then_some(observed);
        self.data.fleets[fleet].selectivity.deviations =
            Some(SelectivityDeviations { sd, values: self.parameters.add(values), normalised_years });
        Ok(())
    }

    fn sigma_line(&mut self, fleet: usize, correlated: bool) -> Read<Line> {
        let name = self.data.fleets[fleet].name.clone();
        let sigma = self.short_line(Group::Selectivity, &format!("{name} selectivity sigma"))?;
        if self.phase(sigma.phase).is_some() {
            return Err(unsupported(&sigma.field("phase"), "estimating the sigma of 2D deviations is"));
        }
        for direction in ["year", "age"].into_iter().filter(|_| correlated) {
            let line = self.short_line(Group::Selectivity, &format!("{name} correlation by {direction}"))?;
            // SS3 fixes these whatever their phase.
            self.uncorrelated(&Line { phase: -1, ..line }, "correlated 2D selectivity deviations are")?;
        }
        Ok(sigma)
    }
}
