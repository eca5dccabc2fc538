//! The order of the selectivity section, with the Dirichlet-multinomial parameters that SS3 keeps in it.

use super::Control;
use super::age_patterns::Pattern;
use super::parameters::{Group, Line};
use super::variation::DEVIATION_BOUNDS;
use crate::formats::admb::tokens::Read;
use crate::stock::{
    Extension, MAX_AGE, ParameterId, ParameterShape, Parts, SelectivityDeviations, SelectivityForm, Sex, SexDifference,
    Varying,
};

/// A fleet's options for selectivity at age.
struct Setup {
    pattern: Pattern,
    /// 1 and 2 are doglegs, and 3 and 4 offsets, for males and for females.
    male_option: usize,
    /// The titles of its parameters: the pattern's, any of retention, and the other sex's.
    titles: [Vec<String>; 3],
}

impl Control<'_> {
    pub fn selectivity(&mut self) -> Read<()> {
        let fleets = 0..self.data.fleets.len();
        let by_size: Vec<_> = fleets.clone().map(|fleet| self.size_titles(fleet)).collect::<Read<_>>()?;
        let setups: Vec<_> = fleets.map(|fleet| self.age_setup(fleet)).collect::<Read<_>>()?;
        let by_size = self.long_lines(Group::Selectivity, by_size.concat())?;
        let by_age: Vec<_> = setups
            .iter()
            .map(|setup| self.long_lines(Group::Selectivity, setup.titles.concat()))
            .collect::<Read<_>>()?;
        let thetas = self.long_lines(Group::Selectivity, self.data.thetas.clone())?;
        self.all_varying(&by_size)?;
        for (fleet, (setup, lines)) in setups.iter().zip(by_age).enumerate() {
            self.age_selectivity(fleet, setup, lines)?;
        }
        for (place, theta) in self.all_varying(&thetas)?.into_iter().enumerate() {
            self.share_theta(place, theta);
        }
        if self.tokens.switch("2D selectivity deviations")? {
            while let Some(fleet) = self.tokens.row_until_negative("fleet of the 2D deviations", 11)? {
                self.deviations_by_age(fleet)?;
            }
        }
        Ok(())
    }

    /// Refuses retention, and returns the number of its parameters.
    fn retention(&mut self, kind: &str) -> Read<usize> {
        let option = self.tokens.integer(&format!("{kind} selectivity discard option"))?;
        self.tokens.require(option <= 4, "a value up to 4")?;
        self.tokens.refuse_if(option != 0, "retention and discards are");
        Ok([0, 4, 8, 0, 11][option.max(0) as usize])
    }

    fn male_option(&mut self, kind: &str) -> Read<usize> {
        let option = self.tokens.count_or_none(&format!("{kind} selectivity male option"), 4)?;
        self.tokens.require(option == 0 || self.data.dimensions.sexes == 2, "0 in a model with one sex")?;
        Ok(option)
    }

    /// Selectivity by size is refused, but its lines are counted so that the rest of the file can be read.
    fn size_titles(&mut self, fleet: usize) -> Read<Vec<String>> {
        let given = self.tokens.length("size selectivity pattern")?;
        let pattern = given % 100;
        self.tokens.require(pattern <= 45, "a value from 0 to 45")?;
        if pattern != given {
            self.tokens.read_as(pattern, "selectivity by size takes no least age");
        }
        // A mirror of a fleet that has none has none itself.
        self.tokens.refuse_if(!matches!(pattern, 0 | 15), "selectivity by size is");
        let (retention, males) = (self.retention("size")?, self.male_option("size")?);
        self.tokens.refuse_if(males > 0, "selectivity by size is");
        let special = self.tokens.integer("size selectivity special value")?.clamp(0, MAX_AGE as i32) as usize;
        let own = match pattern {
            1 | 5 | 11 => 2,
            25 => 3,
            22 => 4,
            2 | 3 | 9 | 23 | 24 => 6,
            7 | 8 => 8,
            6 => 2 + special,
            43 => 4 + special,
            21 => 2 * special,
            27 => 3 + 2 * special,
            42 => 5 + 2 * special,
            _ => 0,
        };
        let males = [0, 4, 4, 5, 5][males] - 2 * usize::from(males > 2 && pattern == 1);
        Ok((1..=own + retention + males)
            .map(|number| format!("SizeSel_P{number}_{}", self.fleet_title(fleet)))
            .collect())
    }

    fn age_setup(&mut self, fleet: usize) -> Read<Setup> {
        let (plus_age, sexes, name) =
            (self.data.dimensions.plus_age, self.data.dimensions.sexes, self.data.fleets[fleet].name.clone());
        let (given, origin) = (self.tokens.length("age selectivity pattern")?, self.tokens.here());
        self.tokens.mark(format!("selectivity.{name}"));
        let (number, least_age) = (given as i32 % 100, given / 100);
        self.tokens.require(least_age <= plus_age, "a pattern, plus 100 times a least age up to the plus age")?;
        if least_age > 0 && matches!(number, 0 | 10 | 11 | 15 | 17 | 19 | 44 | 45) {
            self.tokens.read_as(number, "this pattern takes no least age");
        }
        let (retention, male_option) = (self.retention("age")?, self.male_option("age")?);
        self.tokens.require(male_option < 3 || number == 20, "0, 1 or 2, unless the pattern is 20")?;
        self.tokens
            .refuse_if(male_option > 0 && number >= 44, "a dogleg on a pattern that has the males' own curve is");
        let special = match number {
            15 => self.tokens.within("fleet to mirror", 1..=fleet as i32)?,
            17 | 41 => self.tokens.within("last age with a step", -(plus_age as i32)..=plus_age as i32)?,
            27 | 42 | 44 | 45 => self.tokens.within("number of selectivity values", 1..=MAX_AGE as i32)?,
            _ => self.tokens.integer("age selectivity special value")?,
        };
        let pattern = Pattern { number, least_age, special, origin };
        let own = pattern
            .titles(plus_age, sexes)
            .ok_or_else(|| pattern.origin.error(format!("there is no age selectivity pattern {number}")))?;
        let title = |own: String| {
            if own.starts_with("AgeSpline") && !own.contains("Scale") {
                format!("{own}_{name}_{}", fleet + 1)
            } else {
                format!("{own}_{}", self.fleet_title(fleet))
            }
        };
        let others: Vec<String> = match male_option {
            0 => Vec::new(),
            1 | 2 => ["Dogleg", "atZero", "atDogleg", "atMaxage"].map(|part| format!("Male{part}")).into(),
            _ => ["Peak", "Ascend", "Descend", "Final", "Scale"]
                .map(|part| format!("{}_{part}", if male_option == 3 { "Male" } else { "Fem" }))
                .into(),
        };
        let others = others.iter().map(|part| format!("AgeSel_{}{part}_{name}", fleet + 1)).collect();
        Ok(Setup {
            pattern,
            male_option,
            titles: [own.into_iter().map(title).collect(), vec![title("Retain_A".into()); retention], others],
        })
    }

    fn age_selectivity(&mut self, fleet: usize, setup: &Setup, mut lines: Vec<Line>) -> Read<()> {
        let own = setup.titles[0].len();
        if setup.pattern.number == 11 {
            // SS3 never estimates these two, and drops their priors.
            lines[..own].iter_mut().for_each(|line| (line.phase, line.prior_type) = (-1, 0));
        }
        let given = self.all_varying(&lines)?;
        let (form, males) = self.form(&setup.pattern, &given[..own])?;
        let parts = |keys: &[&'static str]| -> Parts {
            keys.iter().copied().zip(given[own + setup.titles[1].len()..].iter().cloned()).collect()
        };
        let difference = match setup.male_option {
            0 => males,
            1 | 2 => Some(SexDifference::Dogleg(parts(&SexDifference::DOGLEG))),
            _ => {
                let mut offsets = parts(&SexDifference::OFFSETS);
                if !matches!(&form, SelectivityForm::Shaped { parts, .. } if parts.contains_key("last_logit")) {
                    offsets.remove("last_logit").into_iter().for_each(|idle| self.set_aside(idle));
                }
                Some(SexDifference::Offsets(offsets))
            }
        };
        let sex = if matches!(setup.male_option, 2 | 4) { Sex::Female } else { Sex::Male };
        let selectivity = &mut self.data.fleets[fleet].selectivity;
        (selectivity.form, selectivity.other_sex) = (form, difference.map(|difference| (sex, difference)));
        Ok(())
    }

    /// The first fleet that uses a parameter holds it for the rest.
    fn share_theta(&mut self, place: usize, theta: Varying) {
        self.require_constant(&theta, "");
        let mut holder = None;
        for (number, (fleet, pending)) in self.data.fleets.iter_mut().zip(&self.data.pending).enumerate() {
            if let Some(compositions) = fleet.compositions_mut().filter(|_| pending.theta == Some(place)) {
                (compositions.theta_from, compositions.ln_theta) = (holder, holder.is_none().then_some(theta.base));
                holder.get_or_insert(number);
            }
        }
        if holder.is_none() {
            self.set_aside(theta);
        }
    }

    fn deviations_by_age(&mut self, number: i32) -> Read<()> {
        let (tokens, calendar) = (&mut self.tokens, &self.data.calendar);
        let fleet = usize::try_from(number - 1).unwrap_or(usize::MAX);
        let free = self.data.fleets.get(fleet).is_some_and(|fleet| fleet.selectivity.deviations.is_none());
        tokens.require(free, "a fleet that is not listed above")?;
        let origin = tokens.here();
        let first_year = tokens.within("first year of the 2D deviations", calendar.years())?;
        let years =
            first_year..=tokens.within("last year of the 2D deviations", first_year..=self.last_projected_year)?;
        let first_age = tokens.count("first age of the 2D deviations", 0..=MAX_AGE)?;
        let last_age = tokens.count("last age of the 2D deviations", first_age..=MAX_AGE)?;
        let last_sigma =
            tokens.integer("last age with its own sigma")?.clamp(first_age as i32, last_age as i32) as usize;
        let correlated = tokens.flag("use 2D correlations")?;
        let by_length = tokens.within("2D deviations by length or age", 1..=2)? == 1;
        tokens.refuse_if(by_length, "selectivity deviations by length are");
        let phase = tokens.integer("phase of the 2D deviations")?;
        let (before, after) =
            (self.extension("2D deviations before their years")?, self.extension("2D deviations after their years")?);
        let title = self.fleet_title(fleet);
        let sigma = |age: usize| {
            self.short_line(Group::Selectivity, &format!("sigmasel_{title}_AGE({})", age.max(1)))
                .and_then(|line| self.add(&line))
        };
        let mut older_sd: Vec<_> = (first_age..=last_sigma).map(sigma).collect::<Read<_>>()?;
        let correlations = if correlated { self.correlations(&title)? } else { None };
        let idle_correlations = correlations.is_some() && older_sd.len() > 1;
        if idle_correlations {
            self.tokens.warn(&origin, "with a sigma for each age, SS3 leaves the 2D deviations uncorrelated");
        }
        let (shape, name) =
            (ParameterShape::YearsByAges(years.clone(), first_age..=last_age), &self.data.fleets[fleet].name);
        self.parameters.check_room(&shape, &origin)?;
        let titles: Vec<_> = years
            .clone()
            .flat_map(|year| (first_age..=last_age).map(move |age| format!("{name}_ARDEV_y{year}_A{age}")))
            .collect();
        let label = self.slots.add(Group::Deviations, titles, vec![0.0; shape.cells().len()]);
        let values = self.parameters.add(self.series(label, shape, DEVIATION_BOUNDS, phase, origin));
        let observed = self.data.observed_years.range(years.clone()).count();
        let normalised_years = (observed < years.count()).then_some(observed);
        self.data.fleets[fleet].selectivity.deviations = Some(SelectivityDeviations {
            idle_correlations,
            sd: older_sd.remove(0),
            older_sd,
            correlations,
            before,
            after,
            values,
            normalised_years,
        });
        Ok(())
    }

    fn extension(&mut self, name: &str) -> Read<Extension> {
        match self.tokens.integer(name)? {
            0 => Ok(Extension::Zero),
            1 => Ok(Extension::Nearest),
            3 => Ok(Extension::Mean),
            _ => Err(self.tokens.invalid("0, 1 or 3")),
        }
    }

    /// SS3 fixes these whatever their phase. None if both are 0.
    fn correlations(&mut self, title: &str) -> Read<Option<[ParameterId; 2]>> {
        let mut read = |title: String| {
            self.short_line(Group::Selectivity, &title).and_then(|line| self.add(&Line { phase: -1, ..line }))
        };
        let ids = [read(format!("rho_yr_{title}_AGE"))?, read(format!("rho_{title}AGE"))?];
        if ids.iter().any(|&id| self.parameters[id].values[0] != 0.0) {
            return Ok(Some(ids));
        }
        ids.into_iter().for_each(|id| self.set_aside(id.into()));
        Ok(None)
    }
}
