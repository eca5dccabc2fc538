//! Each fleet's rows of options for selectivity, by length and by age.

use super::Control;
use super::age_patterns::Pattern;
use super::retention::DiscardOption;
use crate::formats::admb::tokens::Read;
use crate::formats::ss3::layouts::UNKNOWN_SIZE_PATTERN;
use crate::stock::{MAX_AGE, RetentionBasis, Sex};

/// SS3 has room for fewer parameters than this in one curve.
const MOST_VALUES: i32 = 199;
const DOGLEG_TITLES: [&str; 4] = ["MaleDogleg", "MaleatZero", "MaleatDogleg", "MaleatMaxage"];
const DOUBLE_NORMAL_OFFSETS: [&str; 5] = ["Peak", "Ascend", "Descend", "Final", "Scale"];

/// A fleet's options for selectivity by length or by age.
pub(super) struct Setup {
    pub pattern: Pattern,
    pub discards: DiscardOption,
    /// 1 and 2 are doglegs, and 3 and 4 offsets, for males and for females.
    pub male_option: usize,
    /// The titles of the pattern's parameters, of those of retention, and of the other sex's, in the file's order.
    pub titles: [Vec<String>; 3],
}

impl Setup {
    /// Divides the lines or the parameters as the titles are divided.
    pub fn split<'a, T>(&self, all: &'a [T]) -> [&'a [T]; 3] {
        let (of_pattern, rest) = all.split_at(self.titles[0].len());
        let (of_retention, of_other_sex) = rest.split_at(self.titles[1].len());
        [of_pattern, of_retention, of_other_sex]
    }

    /// The sex that departs from the pattern.
    pub fn other_sex(&self) -> Sex {
        if matches!(self.male_option, 2 | 4) { Sex::Female } else { Sex::Male }
    }
}

impl Control<'_> {
    pub fn length_setup(&mut self, fleet: usize) -> Read<Setup> {
        let given = self.tokens.length("size selectivity pattern")?;
        let origin = self.tokens.here();
        self.tokens.mark(format!("length_selectivity.{}", self.data.fleets[fleet].name));
        let mut number = (given % 100) as i32;
        if given >= 100 {
            self.tokens.read_as(number, "selectivity by size takes no least age");
        }
        if UNKNOWN_SIZE_PATTERN.applies(&mut self.tokens, matches!(number, 10 | 29..=34)) {
            number = 0;
            self.tokens.read_as(number, "SS3 had no such pattern and selected every length; it now stops here");
        }
        let discards = self.discard_option("size", fleet, RetentionBasis::Length)?;
        let male_option = self.male_option("size")?;
        let takes_offsets = matches!(number, 1 | 2 | 24);
        self.tokens.require(male_option < 3 || takes_offsets, "0, 1 or 2, unless the pattern is 1, 2 or 24")?;
        let special = match number {
            5 | 15 => self.tokens.within("fleet to mirror by size", 1..=fleet as i32)?,
            21 => self.tokens.within("number of size selectivity values", 1..=MOST_VALUES)?,
            6 | 27 | 42 | 43 => self.tokens.within("number of size selectivity values", 2..=MOST_VALUES)?,
            _ => self.tokens.integer("size selectivity special value")?,
        };
        let pattern = Pattern { number, least_age: 0, special, origin };
        let stems = pattern.length_titles().ok_or_else(|| {
            let error = pattern.origin.error(format!("SS3 3.30.24 has no size selectivity pattern {number}"));
            error.help("pattern 24 replaces 3, and 8 replaces 7; for 4 and 30 to 34, use pattern 0 with survey units")
        })?;
        let offsets = if number == 1 { &["Infl", "Slope", "Scale"][..] } else { &DOUBLE_NORMAL_OFFSETS };
        let others = other_sex_stems(male_option, offsets).into_iter().map(|stem| format!("SzSel_{stem}")).collect();
        let title = self.fleet_title(fleet);
        let titles = [stems, discards.titles(), others];
        let titles = titles.map(|stems| stems.iter().map(|stem| format!("{stem}_{title}")).collect());
        Ok(Setup { pattern, discards, male_option, titles })
    }

    pub fn age_setup(&mut self, fleet: usize) -> Read<Setup> {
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
        let discards = self.discard_option("age", fleet, RetentionBasis::Age)?;
        let male_option = self.male_option("age")?;
        self.tokens.require(male_option < 3 || number == 20, "0, 1 or 2, unless the pattern is 20")?;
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
        let others = other_sex_stems(male_option, &DOUBLE_NORMAL_OFFSETS);
        let titles = [
            stems.into_iter().map(title).collect(),
            discards.titles().into_iter().map(title).collect(),
            others.iter().map(|stem| format!("AgeSel_{}{stem}_{name}", fleet + 1)).collect(),
        ];
        Ok(Setup { pattern, discards, male_option, titles })
    }

    fn male_option(&mut self, kind: &str) -> Read<usize> {
        let option = self.tokens.count_or_none(&format!("{kind} selectivity male option"), 4)?;
        self.tokens.require(option == 0 || self.data.dimensions.sexes == 2, "0 in a model with one sex")?;
        Ok(option)
    }
}

/// The middles of the titles of the other sex's parameters.
fn other_sex_stems(male_option: usize, offsets: &[&str]) -> Vec<String> {
    match male_option {
        0 => Vec::new(),
        1 | 2 => DOGLEG_TITLES.map(String::from).into(),
        3 => offsets.iter().map(|word| format!("Male_{word}")).collect(),
        _ => offsets.iter().map(|word| format!("Fem_{word}")).collect(),
    }
}
