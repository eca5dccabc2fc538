//! The order of the selectivity section, with the Dirichlet-multinomial parameters that SS3 keeps in it.

use super::Control;
use super::age_patterns::Pattern;
use super::lines::Line;
use super::slots::Group;

use crate::formats::admb::tokens::Read;
use crate::stock::{MAX_AGE, Parts, SelectivityForm, Sex, SexDifference, Varying};

/// A fleet's options for selectivity at age.
struct Setup {
    pattern: Pattern,
    /// 1 and 2 are doglegs, and 3 and 4 offsets, for males and for females.
    male_option: usize,
    /// The titles of the pattern's parameters. In the file, those of retention and then the other sex's follow them.
    pattern_titles: Vec<String>,
    retention_titles: Vec<String>,
    other_sex_titles: Vec<String>,
}

impl Control<'_> {
    pub fn selectivity(&mut self) -> Read<()> {
        let fleets = 0..self.data.fleets.len();
        let by_size: Vec<_> = fleets.clone().map(|fleet| self.size_titles(fleet)).collect::<Read<_>>()?;
        let setups: Vec<_> = fleets.map(|fleet| self.age_setup(fleet)).collect::<Read<_>>()?;
        let by_size = self.long_lines(Group::Selectivity, by_size.concat())?;
        let mut by_age = Vec::new();
        for setup in &setups {
            let titles = setup.pattern_titles.iter().chain(&setup.retention_titles).chain(&setup.other_sex_titles);
            by_age.push(self.long_lines(Group::Selectivity, titles.cloned())?);
        }
        let thetas = self.long_lines(Group::Selectivity, self.data.thetas.clone())?;
        self.all_varying(&by_size)?;
        for (fleet, (setup, lines)) in setups.iter().zip(by_age).enumerate() {
            self.age_selectivity(fleet, setup, lines)?;
        }
        self.thetas = self.all_varying(&thetas)?;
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
        let retention = self.retention("size")?;
        let males = self.male_option("size")?;
        self.tokens.refuse_if(males > 0, "selectivity by size is");
        let special = self.tokens.integer("size selectivity special value")?.clamp(0, MAX_AGE as i32) as usize;
        let of_pattern = match pattern {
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
        Ok((1..=of_pattern + retention + males)
            .map(|number| format!("SizeSel_P{number}_{}", self.fleet_title(fleet)))
            .collect())
    }

    fn age_setup(&mut self, fleet: usize) -> Read<Setup> {
        let plus_age = self.data.dimensions.plus_age;
        let sexes = self.data.dimensions.sexes;
        let name = self.data.fleets[fleet].name.clone();
        let given = self.tokens.length("age selectivity pattern")?;
        let origin = self.tokens.here();
        self.tokens.mark(format!("selectivity.{name}"));
        let number = given as i32 % 100;
        let least_age = given / 100;
        self.tokens.require(least_age <= plus_age, "a pattern, plus 100 times a least age up to the plus age")?;
        if least_age > 0 && matches!(number, 0 | 10 | 11 | 15 | 17 | 19 | 44 | 45) {
            self.tokens.read_as(number, "this pattern takes no least age");
        }
        let retention = self.retention("age")?;
        let male_option = self.male_option("age")?;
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
        let stems = pattern
            .titles(plus_age, sexes)
            .ok_or_else(|| pattern.origin.error(format!("there is no age selectivity pattern {number}")))?;
        let title = |stem: String| {
            if stem.starts_with("AgeSpline") && !stem.contains("Scale") {
                format!("{stem}_{name}_{}", fleet + 1)
            } else {
                format!("{stem}_{}", self.fleet_title(fleet))
            }
        };
        let others: Vec<String> = match male_option {
            0 => Vec::new(),
            1 | 2 => ["Dogleg", "atZero", "atDogleg", "atMaxage"].map(|part| format!("Male{part}")).into(),
            _ => ["Peak", "Ascend", "Descend", "Final", "Scale"]
                .map(|part| format!("{}_{part}", if male_option == 3 { "Male" } else { "Fem" }))
                .into(),
        };
        Ok(Setup {
            pattern,
            male_option,
            pattern_titles: stems.into_iter().map(title).collect(),
            retention_titles: vec![title("Retain_A".into()); retention],
            other_sex_titles: others.iter().map(|part| format!("AgeSel_{}{part}_{name}", fleet + 1)).collect(),
        })
    }

    fn age_selectivity(&mut self, fleet: usize, setup: &Setup, mut lines: Vec<Line>) -> Read<()> {
        let of_pattern = setup.pattern_titles.len();
        if setup.pattern.number == 11 {
            // SS3 never estimates these two, and drops their priors.
            for line in &mut lines[..of_pattern] {
                line.phase = -1;
                line.prior_type = 0;
            }
        }
        let given = self.all_varying(&lines)?;
        let (form, males) = self.form(&setup.pattern, &given[..of_pattern])?;
        let parts = |keys: &[&'static str]| -> Parts {
            keys.iter().copied().zip(given[of_pattern + setup.retention_titles.len()..].iter().cloned()).collect()
        };
        let difference = match setup.male_option {
            0 => males,
            1 | 2 => Some(SexDifference::Dogleg(parts(&SexDifference::DOGLEG))),
            _ => {
                let mut offsets = parts(&SexDifference::OFFSETS);
                let has_last_logit =
                    matches!(&form, SelectivityForm::Shaped { parts, .. } if parts.contains_key("last_logit"));
                if !has_last_logit && let Some(idle) = offsets.remove("last_logit") {
                    self.set_aside(idle);
                }
                Some(SexDifference::Offsets(offsets))
            }
        };
        let sex = if matches!(setup.male_option, 2 | 4) { Sex::Female } else { Sex::Male };
        let selectivity = &mut self.data.fleets[fleet].selectivity;
        selectivity.form = form;
        selectivity.other_sex = difference.map(|difference| (sex, difference));
        Ok(())
    }
}
