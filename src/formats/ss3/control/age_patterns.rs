//! SS3's numbered patterns of selectivity at age, as the model's forms.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::Control;
use super::selectivity::keyed;
use crate::formats::admb::tokens::Read;
use crate::stock::{AgeEntries, CurveShape, Dimension, Entry, Origin, Parts, SelectivityForm, SexDifference, Varying};

/// At or below this, a parameter is a code: most often, to repeat the one before.
const CODE: f64 = -999.0;
/// Unselects the first ages of a random walk, and gives males the females' value.
const SECOND_CODE: f64 = -1000.0;
/// What SS3 leaves at the ages or lengths below a curve's start.
pub(super) const FLOOR: f64 = 1e-6;

/// A fleet's row of options.
#[derive(Clone)]
pub(super) struct Pattern {
    pub number: i32,
    /// The hundreds of the pattern as given.
    pub least_age: usize,
    /// SS3's column "Special", whose meaning depends on the pattern.
    pub special: i32,
    pub origin: Origin,
}

impl Pattern {
    pub fn count(&self) -> usize {
        self.special.unsigned_abs() as usize
    }

    /// The titles of the pattern's parameters, without their fleet; none if there is no such pattern.
    pub fn titles(&self, plus_age: usize, sexes: usize) -> Option<Vec<String>> {
        let listed =
            |prefix: &str, words: &[&str]| words.iter().map(|word| format!("{prefix}{word}")).collect::<Vec<_>>();
        let numbered =
            |prefix: &str, count: usize| (1..=count).map(|number| format!("{prefix}{number}")).collect::<Vec<_>>();
        let scale = |prefix, present: bool| listed(prefix, if present { &["ScaleAgeLo", "ScaleAgeHi"] } else { &[] });
        let plain = |count| numbered("AgeSel_P", count);
        let count = self.count();
        Some(match self.number {
            0 | 10 | 15 => Vec::new(),
            11 => listed("", &["minage@sel=1", "maxage@sel=1"]),
            12 => listed("Age_", &["inflection", "95%width"]),
            13 | 18 => plain(8),
            14 => plain(plus_age + 1),
            16 => plain(2),
            17 | 41 => {
                [scale("AgeSel_", self.number == 41), plain(if count == 0 { plus_age } else { count } + 1)].concat()
            }
            19 => plain(6),
            20 => listed("Age_DblN_", &["peak", "top_logit", "ascend_se", "descend_se", "start_logit", "end_logit"]),
            26 => plain(3),
            27 | 42 => [scale("AgeSpline_", self.number == 42), self.spline_titles("AgeSpline")].concat(),
            44 | 45 => {
                let ages =
                    listed("", &["first_selage", "first_age_mean", "last_age_mean", "Male_ln(ratio)"][..2 + sexes]);
                let word = if self.number == 45 && sexes == 2 { "sel_logit_" } else { "ln(selchange)_" };
                let by_sex = if sexes == 2 { &["female_", "male_"][..] } else { &[""] };
                ages.into_iter().chain(by_sex.iter().flat_map(|sex| numbered(&format!("{sex}{word}"), count))).collect()
            }
            _ => return None,
        })
    }
}

impl Control<'_> {
    /// The form of a pattern, with the males' separate form if the pattern has one.
    pub fn form(&mut self, pattern: &Pattern, given: &[Varying]) -> Read<(SelectivityForm, Option<SexDifference>)> {
        let plus_age = self.data.dimensions.plus_age;
        let between = |ages: RangeInclusive<f64>| {
            SelectivityForm::Fixed((0..=plus_age).map(|age| f64::from(ages.contains(&(age as f64)))).collect())
        };
        let shaped = |shape: CurveShape| {
            let parts = keyed(shape.required(), given);
            SelectivityForm::Shaped { shape, parts, ages: pattern.least_age..=plus_age, floor: 0.0 }
        };
        let form = match pattern.number {
            0 => between(0.0..=f64::INFINITY),
            10 => between(1.0..=f64::INFINITY),
            11 => between(self.fixed_limit(&given[0])..=self.fixed_limit(&given[1])),
            12 => shaped(CurveShape::Logistic),
            13 => shaped(CurveShape::SteppedPlateau),
            14 => self.logits(pattern, given)?,
            15 => SelectivityForm::Mirror(pattern.count() - 1),
            16 => shaped(CurveShape::HalfNormal),
            17 | 41 => self.random_walk(pattern, given)?,
            18 => shaped(CurveShape::Plateau),
            19 => self.logistic_product(given),
            20 => self.double_normal(pattern, given),
            26 => shaped(CurveShape::ExponentialLogistic),
            27 | 42 => SelectivityForm::Spline(self.spline(pattern, given, Dimension::Age)),
            _ => return self.by_sex(pattern, given),
        };
        Ok((form, None))
    }

    pub fn age(&mut self, given: &Varying) -> usize {
        (self.setting(given) as usize).min(self.data.dimensions.plus_age)
    }

    /// An end of a range of selected ages or bins. SS3 takes it from the control file, whatever the par file has.
    pub fn fixed_limit(&mut self, given: &Varying) -> f64 {
        if given.varies() {
            let origin = &self.parameters[given.base].origin;
            self.tokens.warn(origin, "SS3 keeps the selected range the same in all years, whatever varies it in time");
        }
        self.set_aside(given.clone());
        self.start_of(given).trunc()
    }

    /// The parameter, unless it is a code in every year.
    fn unless_code(&mut self, given: &Varying) -> Result<Varying, f64> {
        let start = self.start_of(given);
        if start > CODE || given.varies() { Ok(given.clone()) } else { Err(self.setting(given)) }
    }

    /// Whether a parameter is -1000 in all its blocks and outside them, and whether it is in any.
    fn second_codes(&self, given: &Varying) -> (bool, bool) {
        let codes: Vec<bool> = given.levels().iter().map(|&id| self.parameters[id].values[0] == SECOND_CODE).collect();
        (!codes.contains(&false), codes.contains(&true))
    }

    /// The ages over which a curve has a mean of 1, which SS3 gets right only `within` those that have parameters.
    fn mean_ages(&mut self, given: &[Varying], within: RangeInclusive<usize>) -> RangeInclusive<usize> {
        let first = self.age(&given[0]);
        let last = self.age(&given[1]);
        if !(within.contains(&first) && within.contains(&last.max(first))) {
            let what = "scaling selectivity over ages that have no parameter is";
            self.tokens.findings.refuse(&self.parameters[given[1].base].origin, what);
        }
        first..=last.max(first)
    }

    fn logits(&mut self, pattern: &Pattern, given: &[Varying]) -> Read<SelectivityForm> {
        let mut entries = BTreeMap::new();
        for (age, given) in given.iter().enumerate() {
            if let Ok(logit) = self.unless_code(given) {
                entries.insert(age, Entry::Own(logit));
            }
        }
        let first = entries.range(pattern.least_age..).next().map(|(&age, _)| age);
        let first = first.ok_or_else(|| pattern.origin.error("the fleet selects no age"))?;
        Ok(SelectivityForm::ByAge {
            kind: AgeEntries::Logits,
            entries,
            ages: first..=self.data.dimensions.plus_age,
            mean_ages: None,
        })
    }

    fn random_walk(&mut self, pattern: &Pattern, given: &[Varying]) -> Read<SelectivityForm> {
        let (scale, steps) = given.split_at(if pattern.number == 41 { 2 } else { 0 });
        let last_step = steps.len() - 1;
        let first = steps.iter().take_while(|step| self.second_codes(step).0).count();
        if first > last_step {
            return Err(self.parameters[steps[last_step].base]
                .origin
                .error("every step is -1000, so the fleet selects no age"));
        }
        let mean_ages = (!scale.is_empty()).then(|| self.mean_ages(scale, 0..=last_step));
        if self.second_codes(&steps[0]) == (false, true) {
            let what = "a code of -1000 at age 0 in only some years is";
            self.tokens.findings.refuse(&self.parameters[steps[0].base].origin, what);
        }
        self.set_aside(steps[0].clone());
        let entries = self.entries(1, &steps[1..], None);
        let last = if pattern.special < 0 { last_step } else { self.data.dimensions.plus_age };
        Ok(SelectivityForm::ByAge { kind: AgeEntries::Steps, entries, ages: first..=last, mean_ages })
    }

    /// An entry for each age from `first_age` on. A code that has nothing to repeat leaves its age out.
    fn entries(
        &mut self,
        first_age: usize,
        given: &[Varying],
        females: Option<&BTreeMap<usize, Entry>>,
    ) -> BTreeMap<usize, Entry> {
        let mut entries = BTreeMap::new();
        for (age, given) in (first_age..).zip(given) {
            if females.is_some() && given.varies() && self.second_codes(given).1 {
                let what = "a male value of -1000 that varies in time is";
                self.tokens.findings.refuse(&self.parameters[given.base].origin, what);
            }
            let entry = match (self.unless_code(given), females.map(|females| females.get(&age))) {
                (Ok(parameter), _) => Some(Entry::Own(parameter)),
                (Err(SECOND_CODE), Some(Some(Entry::Own(_)))) => Some(Entry::OtherSex),
                (Err(SECOND_CODE), Some(_)) => {
                    self.tokens
                        .findings
                        .refuse(&self.parameters[given.base].origin, "a male value of -1000 beside a female code is");
                    None
                }
                (Err(_), _) => (!entries.is_empty()).then_some(Entry::Repeat),
            };
            if let Some(entry) = entry {
                entries.insert(age, entry);
            }
        }
        entries
    }

    fn by_sex(&mut self, pattern: &Pattern, given: &[Varying]) -> Read<(SelectivityForm, Option<SexDifference>)> {
        let kind = if pattern.number == 44 { AgeEntries::Steps } else { AgeEntries::Logits };
        let plus_age = self.data.dimensions.plus_age;
        let first = self.age(&given[0]);
        let count = pattern.count();
        let first_entry = first + usize::from(kind == AgeEntries::Steps);
        if count == 0 || first_entry + count - 1 > plus_age {
            return Err(pattern
                .origin
                .error("the ages of the fleet's selectivity parameters must lie within the model's"));
        }
        let lowest = if kind == AgeEntries::Steps { 0 } else { first };
        let mean_ages = Some(self.mean_ages(&given[1..], lowest..=first_entry + count - 1));
        let form =
            |entries| SelectivityForm::ByAge { kind, entries, ages: first..=plus_age, mean_ages: mean_ages.clone() };
        let (females, males) = given[2 + self.data.dimensions.sexes..].split_at(count);
        let females = self.entries(first_entry, females, None);
        let males = (!males.is_empty()).then(|| SexDifference::Own {
            form: form(self.entries(first_entry, males, Some(&females))),
            ln_ratio: Some(given[3].clone().into()),
        });
        Ok((form(females), males))
    }

    fn logistic_product(&mut self, given: &[Varying]) -> SelectivityForm {
        let shape = CurveShape::LogisticProduct;
        let mut parts = keyed(shape.required(), given);
        parts.insert("coupling", given[5].clone());
        SelectivityForm::Shaped {
            shape,
            parts,
            ages: self.age(&given[4])..=self.data.dimensions.plus_age,
            floor: FLOOR,
        }
    }

    /// Adds the parameter at one end of a double normal to its `parts`. A code in its place leaves that end free, in all
    /// years or in some. One below -1000 gives the age or the number of the bin at which the curve ends, which is
    /// returned unless blocks replace it.
    pub fn limb_end(&mut self, parts: &mut Parts, key: &'static str, given: &Varying) -> Option<usize> {
        let start = self.start_of(given);
        let has_own_levels = given.levels().len() > 1;
        if start < SECOND_CODE && !has_own_levels {
            return Some((SECOND_CODE - self.setting(given)) as usize);
        }
        for level in given.levels().into_iter().map(|id| &self.parameters[id]) {
            if level.values[0] < SECOND_CODE {
                self.slots.mark_setting(level.label.as_deref().unwrap_or_default());
            }
        }
        let base = &self.parameters[given.base];
        // A fit moves such a value inside its bounds, so a par file does not hold the code.
        let is_moved = base.is_estimated() && !base.bounds.contains(start);
        if start > CODE || given.varies() || is_moved {
            parts.insert(key, given.clone());
        } else {
            self.setting(given);
        }
        None
    }

    fn double_normal(&mut self, pattern: &Pattern, given: &[Varying]) -> SelectivityForm {
        let shape = CurveShape::DoubleNormal;
        let mut parts = keyed(shape.required(), given);
        let first = self.limb_end(&mut parts, "first_logit", &given[4]);
        let last = self.limb_end(&mut parts, "last_logit", &given[5]);
        let ages = first.unwrap_or(pattern.least_age)..=last.unwrap_or(self.data.dimensions.plus_age);
        SelectivityForm::Shaped { shape, parts, ages, floor: if first.is_some() { FLOOR } else { 0.0 } }
    }
}
