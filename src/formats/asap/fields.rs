//! The kinds of value that a `.dat` file repeats.

use crate::formats::admb::{Cell, Values};
use crate::formats::ss3::tokens::{Read, Tokens};

/// ASAP puts this in place of a CV of 0 or less.
const FILLED_CV: f64 = 100.0;

/// `lambda` times a normal term in a logarithm.
#[derive(Clone, Copy, Default)]
pub(super) struct Penalty {
    pub lambda: f64,
    pub log_sd: f64,
}

/// A selectivity parameter.
pub(super) struct Guess {
    pub cell: Cell,
    pub phase: Option<u32>,
    pub penalty: Penalty,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Form {
    #[default]
    ByAge,
    Logistic,
    DoubleLogistic,
}

/// A selectivity, with the parameters of its own form only.
#[derive(Default)]
pub(super) struct Shape {
    pub form: Form,
    pub guesses: Vec<Guess>,
}

/// The standard deviation of the logarithm of a lognormal with this CV.
pub(super) fn log_sd(cv: f64) -> f64 {
    let cv = if cv > 0.0 { cv } else { FILLED_CV };
    (cv * cv).ln_1p().sqrt()
}

pub(super) trait Fields {
    fn lambda(&mut self, name: &str) -> Read<f64>;
    /// From a CV.
    fn log_sd(&mut self, name: &str) -> Read<f64>;
    /// All the lambdas, and then all the CVs.
    fn penalties<'p>(&mut self, name: &str, penalties: impl IntoIterator<Item = &'p mut Penalty>) -> Read<()>;
    /// The file has rows for all three forms, whichever `option` picks.
    fn shape(&mut self, option: i32, ages: usize) -> Read<Shape>;
}

impl Fields for Tokens<'_> {
    fn lambda(&mut self, name: &str) -> Read<f64> {
        Ok(self.cell_within(name, 0.0..=f64::MAX)?.value)
    }

    fn log_sd(&mut self, name: &str) -> Read<f64> {
        let sd = log_sd(self.number(name)?);
        self.require(sd > 0.0 && sd.is_finite(), "a CV of ordinary size")?;
        Ok(sd)
    }

    fn penalties<'p>(&mut self, name: &str, penalties: impl IntoIterator<Item = &'p mut Penalty>) -> Read<()> {
        let mut penalties: Vec<&mut Penalty> = penalties.into_iter().collect();
        for penalty in &mut penalties {
            penalty.lambda = self.lambda(&format!("lambda of {name}"))?;
        }
        for penalty in &mut penalties {
            penalty.log_sd = self.log_sd(&format!("CV of {name}"))?;
        }
        Ok(())
    }

    fn shape(&mut self, option: i32, ages: usize) -> Read<Shape> {
        let (form, own) = match option {
            1 => (Form::ByAge, 0..ages),
            2 => (Form::Logistic, ages..ages + 2),
            _ => (Form::DoubleLogistic, ages + 2..ages + 6),
        };
        let mut guesses = Vec::new();
        for row in 0..ages + 6 {
            if !own.contains(&row) {
                self.skip(4, "selectivity of another form")?;
                continue;
            }
            let (cell, phase) = (self.cell("selectivity guess")?, self.phase("selectivity phase")?);
            let penalty =
                Penalty { lambda: self.lambda("selectivity lambda")?, log_sd: self.log_sd("selectivity CV")? };
            guesses.push(Guess { cell, phase, penalty });
        }
        Ok(Shape { form, guesses })
    }
}
