//! Settlement, natural mortality and growth. Weight and maturity come from `wtatage.ss`, so their parameters are idle.

use std::ops::RangeInclusive;

use super::Control;
use super::parameters::{Group, Line};
use crate::formats::ss3::tokens::{Read, unsupported};
use crate::stock::{AgeTable, Biology, Growth, Lorenzen, MAX_AGE, ParameterId, PlusGroup, PlusGroupLength, Scale};

/// As the age of the second length, makes that length the asymptote.
const ASYMPTOTE: f64 = 999.0;
/// The decay in the plus group that SS3 3.24 assumed, which -999 asks for.
const OLD_PLUS_GROUP_DECAY: f64 = 0.2;
const IDLE_PARAMETERS: [&str; 8] = [
    "young CV",
    "old CV",
    "weight-length scale",
    "weight-length power",
    "maturity inflection",
    "maturity slope",
    "fecundity intercept",
    "fecundity slope",
];

struct GrowthSettings {
    /// Whether the curve has a fourth parameter.
    has_shape: bool,
    young_age: f64,
    old_age: Option<f64>,
    plus_group_length: PlusGroupLength,
}

impl Control<'_> {
    pub fn biology(&mut self) -> Read<Biology> {
        let apportioning = self.structure()?;
        self.patterns()?;
        let lorenzen_ages = self.mortality_option()?;
        let settings = self.growth_settings(lorenzen_ages.is_some())?;
        self.maturity_settings()?;
        let mortality = self.long_line(Group::Biology, "natural mortality")?;
        let lorenzen = self.growth(lorenzen_ages, &settings)?;
        self.idle_parameters(apportioning)?;
        let female_fraction = self.female_fraction()?;
        let natural_mortality = self.varying(&mortality, Scale::Natural)?;
        for _ in 0..10 {
            self.tokens.off("seasonal effects on biology", "seasonal effects on biology are")?;
        }
        let (weight, fecundity) = (AgeTable::default(), AgeTable::default());
        Ok(Biology {
            natural_mortality,
            lorenzen,
            female_fraction,
            weight,
            fecundity,
            plus_group: PlusGroup::LastSeasonTail,
        })
    }

    /// Returns the number of parameters that apportion recruits.
    fn structure(&mut self) -> Read<usize> {
        let tokens = &mut self.tokens;
        let empirical = tokens.flag("read wtatage.ss")?;
        tokens.refuse_if(!empirical, "weight at age from a growth curve is")?;
        tokens.mark("tables.weights");
        for (name, what) in
            [("number of growth patterns", "several growth patterns are"), ("number of platoons", "platoons are")]
        {
            let count = tokens.integer(name)?;
            tokens.refuse_if(count != 1, what)?;
        }
        let apportioning = [3, 1, 0][tokens.count("recruitment distribution method", 2..=4)? - 2];
        tokens.skip(1, "stock-recruit area option")?;
        let settlements = tokens.integer("number of settlements")?;
        tokens.refuse_if(settlements != 1, "a number of settlements other than 1 is")?;
        tokens.skip(1, "unused settlement option")?;
        tokens.within("settlement growth pattern", 1..=1)?;
        self.data.calendar.settlement_month = tokens.number("settlement month")?;
        tokens.mark("calendar.settlement_month");
        tokens.within("settlement area", 1..=1)?;
        tokens.off("settlement age", "settlement at an age above 0 is")?;
        Ok(apportioning)
    }

    /// The ages of the Lorenzen mean, or none for constant mortality.
    fn mortality_option(&mut self) -> Read<Option<RangeInclusive<usize>>> {
        let tokens = &mut self.tokens;
        match tokens.within("natural mortality option", 0..=6)? {
            0 => return Ok(None),
            1 => return Err(tokens.refusal("natural mortality by breakpoints is")),
            2 => return Err(tokens.refusal("Lorenzen mortality at one reference age is")),
            3 | 4 => return Err(tokens.refusal("natural mortality by age is")),
            5 => return Err(tokens.refusal("natural mortality linked to maturity is")),
            _ => {}
        }
        let first = tokens.count("first Lorenzen age", 0..=MAX_AGE)?;
        let last = tokens.count("last Lorenzen age", first..=MAX_AGE)?;
        tokens.refuse_if(last > self.data.calendar.plus_age, "Lorenzen ages above the plus age are")?;
        Ok(Some(first..=last))
    }

    fn growth_settings(&mut self, needed: bool) -> Read<GrowthSettings> {
        let tokens = &mut self.tokens;
        let model = tokens.integer("growth model")?;
        tokens.refuse_if(!matches!(model, 1 | 2 | 8), &format!("growth model {model} is"))?;
        tokens.refuse_if(needed && model != 1, "Lorenzen mortality with growth other than von Bertalanffy's is")?;
        let young_age = tokens.number("age of the first length")?;
        tokens.mark("growth.young_age");
        let old_age = Some(tokens.number("age of the second length")?).filter(|&age| age != ASYMPTOTE);
        tokens.mark("growth.old_age");
        let plus_group_length = match tokens.number("plus group decay")? {
            -999.0 => PlusGroupLength::Linear { decay: OLD_PLUS_GROUP_DECAY },
            -998.0 => PlusGroupLength::AtPlusAge,
            decay => PlusGroupLength::Curve { decay },
        };
        tokens.mark("growth.plus_group_decay");
        for name in ["growth placeholder", "SD added to length at age", "growth CV pattern"] {
            tokens.skip(1, name)?;
        }
        Ok(GrowthSettings { has_shape: model != 1, young_age, old_age, plus_group_length })
    }

    fn maturity_settings(&mut self) -> Read<()> {
        let tokens = &mut self.tokens;
        let option = tokens.within("maturity option", 1..=6)?;
        tokens.note_if(option != 5, "the maturity option has no effect: fecundity at age comes from wtatage.ss");
        match option {
            3 | 4 => tokens.skip(self.data.calendar.ages(), "maturity at age")?,
            6 => tokens.skip(self.data.length_bins.population.len(), "maturity at length")?,
            _ => {}
        }
        tokens.skip(1, "first mature age")?;
        tokens.within("fecundity option", 1..=5)?;
        tokens.off("hermaphroditism", "hermaphroditism is")?;
        tokens.skip(1, "parameter offset method")
    }

    fn growth(&mut self, ages: Option<RangeInclusive<usize>>, settings: &GrowthSettings) -> Read<Option<Lorenzen>> {
        let names = ["young length", "old length", "growth rate", "growth shape"];
        let names = &names[..3 + usize::from(settings.has_shape)];
        let lines: Vec<Line> =
            names.iter().map(|name| self.constant_line(Group::Biology, name)).collect::<Read<_>>()?;
        let Some(ages) = ages else {
            return lines.iter().try_for_each(|line| self.set_aside(line)).map(|()| None);
        };
        let growth = Growth {
            settlement_length: self.data.length_bins.population[0],
            young_age: settings.young_age,
            old_age: settings.old_age,
            young_length: self.add(&lines[0])?,
            old_length: self.add(&lines[1])?,
            rate: self.add(&lines[2])?,
            plus_group_length: settings.plus_group_length,
        };
        Ok(Some(Lorenzen { ages, growth }))
    }

    fn idle_parameters(&mut self, apportioning: usize) -> Read<()> {
        for name in IDLE_PARAMETERS.into_iter().chain(std::iter::repeat_n("recruitment share", apportioning)) {
            let line = self.long_line(Group::Biology, name)?;
            self.set_aside(&line)?;
        }
        let cohort = self.constant_line(Group::Biology, "cohort growth")?;
        // SS3 replaces a line of placeholders with a fixed value that has no prior.
        let placeholder = cohort.value == 0.0 || cohort.bounds.lower == cohort.bounds.upper;
        if placeholder { Ok(()) } else { self.set_aside(&cohort) }
    }

    fn female_fraction(&mut self) -> Read<Option<ParameterId>> {
        let line = self.constant_line(Group::Biology, "female fraction")?;
        if !self.data.females_only {
            return self.set_aside(&line).map(|()| None);
        }
        if self.phase(line.phase).is_some() {
            // SS3 takes no derivative through it.
            return Err(unsupported(&line.field("phase"), "estimating the female fraction is"));
        }
        self.add(&line).map(Some)
    }
}
