//! Maturity and fecundity.

use super::Control;
use crate::formats::admb::tokens::Read;
use crate::stock::{Fecundity, FecundityForm, Maturity, Reproduction, Varying};

/// The form of each fecundity option, with how the titles of its parameters begin.
const FECUNDITY: [(FecundityForm, [&str; 2]); 5] = [
    (FecundityForm::PerWeight, ["Eggs/kg_inter_", "Eggs/kg_slope_wt_"]),
    (FecundityForm::PowerOfLength, ["Eggs_scalar_", "Eggs_exp_len_"]),
    (FecundityForm::PowerOfWeight, ["Eggs_scalar_", "Eggs_exp_wt_"]),
    (FecundityForm::LinearInLength, ["Eggs_intercept_", "Eggs_slope_len_"]),
    (FecundityForm::LinearInWeight, ["Eggs_intercept_", "Eggs_slope_Wt_"]),
];

/// A list has the values of each growth pattern in turn.
enum MaturityOption {
    LogisticInLength,
    LogisticInAge,
    AtAge(Vec<f64>),
    AtLength(Vec<f64>),
    /// Maturity times fecundity.
    FecundityAtAge(Vec<f64>),
    /// Maturity times fecundity comes from `wtatage.ss`.
    Empirical,
}

pub(super) struct ReproductionSettings {
    maturity: MaturityOption,
    patterns: usize,
    pub first_mature_age: usize,
    fecundity: FecundityForm,
    /// How the titles of the fecundity parameters begin.
    pub fecundity_titles: [&'static str; 2],
}

impl ReproductionSettings {
    /// Whether spawning output depends on the two parameters of maturity.
    pub fn is_logistic(&self) -> bool {
        matches!(self.maturity, MaturityOption::LogisticInLength | MaturityOption::LogisticInAge)
    }

    /// Whether spawning output depends on the two parameters of fecundity.
    pub fn has_fecundity_curve(&self) -> bool {
        !matches!(self.maturity, MaturityOption::FecundityAtAge(_) | MaturityOption::Empirical)
    }
}

impl Control<'_> {
    /// `empirical` says whether the model reads `wtatage.ss`.
    pub fn reproduction_settings(&mut self, patterns: usize, empirical: bool) -> Read<ReproductionSettings> {
        let tokens = &mut self.tokens;
        let option = tokens.integer("maturity option")?;
        tokens.mark("maturity");
        tokens.mark("fecundity");
        let remark = "the maturity option has no effect: fecundity at age comes from wtatage.ss";
        tokens.note_if(empirical && option != 5, remark);
        tokens.require(empirical || matches!(option, 1..=4 | 6), "1, 2, 3, 4 or 6, since wtatage.ss is not read")?;
        let ages = patterns * self.data.dimensions.ages();
        let lengths = patterns * self.data.length_bins.population.len();
        let maturity = match option {
            1 => MaturityOption::LogisticInLength,
            2 => MaturityOption::LogisticInAge,
            3 => MaturityOption::AtAge(tokens.numbers(ages, "maturity at age")?),
            4 => MaturityOption::FecundityAtAge(tokens.numbers(ages, "maturity at age")?),
            6 => MaturityOption::AtLength(tokens.numbers(lengths, "maturity at length")?),
            _ => MaturityOption::Empirical,
        };
        let settles_at_spawning = self.data.calendar.settles_at_spawning();
        if !empirical
            && settles_at_spawning
            && matches!(&maturity, MaturityOption::FecundityAtAge(eggs) if eggs[0] > 0.0)
        {
            let message = "age 0 has fecundity; recruits settle as the stock spawns, so it counts only in equilibria and \
                           in the first year; SS3's forecast counts it too, and will differ";
            tokens.warn(&tokens.this_line(), message);
        }
        let first_mature_age = tokens.integer("first mature age")?.max(0) as usize;
        tokens.mark("maturity.first_mature_age");
        tokens.mark("natural_mortality.first_mature_age");
        let (fecundity, fecundity_titles) = FECUNDITY[tokens.count("fecundity option", 1..=5)? - 1];
        let maturity = if empirical { MaturityOption::Empirical } else { maturity };
        Ok(ReproductionSettings { maturity, patterns, first_mature_age, fecundity, fecundity_titles })
    }
}

impl ReproductionSettings {
    /// `None` if fecundity at age comes from `wtatage.ss`. Each list has its two parameters if they are used.
    pub fn with_parameters(&self, pattern: usize, maturity: &[Varying], fecundity: &[Varying]) -> Option<Reproduction> {
        let own = |all: &[f64]| all.chunks(all.len() / self.patterns).nth(pattern).unwrap_or_default().to_vec();
        let maturity = match &self.maturity {
            MaturityOption::Empirical => return None,
            MaturityOption::FecundityAtAge(eggs) => {
                // SS3 takes these values as they stand, below the first mature age too.
                let fecundity = Fecundity::AtAge(own(eggs));
                return Some(Reproduction { maturity: Maturity::KnifeEdge, first_mature_age: 0, fecundity });
            }
            MaturityOption::LogisticInLength => {
                Maturity::LogisticInLength { length_50: maturity[0].clone(), slope: maturity[1].clone() }
            }
            MaturityOption::LogisticInAge => {
                Maturity::LogisticInAge { age_50: maturity[0].clone(), slope: maturity[1].clone() }
            }
            MaturityOption::AtAge(shares) => Maturity::AtAge(own(shares)),
            MaturityOption::AtLength(shares) => Maturity::AtLength(own(shares)),
        };
        let parameters = Box::new([fecundity[0].clone(), fecundity[1].clone()]);
        let fecundity = Fecundity::Curve { form: self.fecundity, parameters };
        Some(Reproduction { maturity, first_mature_age: self.first_mature_age, fecundity })
    }
}
