//! The kinds of value that a `.dat` file repeats.

use crate::formats::admb::{Cell, NOT_NEGATIVE, Read, Reader};

/// ASAP puts this in place of a CV of 0 or less.
const FILLED_CV: f64 = 100.0;
/// Each selectivity parameter has a guess, a phase, a lambda and a CV.
const SELECTIVITY_COLUMNS: usize = 4;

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
pub(super) struct SelectivityGuesses {
    pub form: Form,
    pub guesses: Vec<Guess>,
}

/// The standard deviation of the logarithm of a lognormal with this CV: `sqrt(ln(1 + CV^2))`.
pub(super) fn log_sd(cv: f64) -> f64 {
    let cv = if cv > 0.0 { cv } else { FILLED_CV };
    (cv * cv).ln_1p().sqrt()
}

/// How ASAP tests most of its switches: any other value is "no".
pub(super) fn is_one(value: f64) -> bool {
    value == 1.0
}

/// How ASAP tests a switch that it reads as a whole number.
pub(super) fn truncates_to_one(value: f64) -> bool {
    value.trunc() == 1.0
}

pub(super) trait Fields {
    /// `counts` says whether the lambda's term is in the objective. ASAP never looks at one that is not.
    fn lambda(&mut self, name: &str, counts: bool) -> Read<f64>;
    /// Reads a CV, and gives the standard deviation of the logarithm.
    fn log_sd(&mut self, name: &str) -> Read<f64>;
    fn penalty(&mut self, name: &str, counts: bool) -> Read<Penalty>;
    /// All the lambdas, and then all the CVs. `counts` has an entry for each penalty.
    fn penalties(&mut self, name: &str, counts: &[bool]) -> Read<Vec<Penalty>>;
    /// The form that a selectivity option picks. A selectivity that is not needed may have any option, and then has no
    /// parameters.
    fn form(&mut self, option: &Cell, is_needed: bool) -> Read<Option<Form>>;
    /// The file has rows for all three forms, whichever is picked.
    fn shape(&mut self, form: Option<Form>, ages: usize) -> Read<SelectivityGuesses>;
}

impl Fields for Reader<'_> {
    fn lambda(&mut self, name: &str, counts: bool) -> Read<f64> {
        if counts {
            return Ok(self.cell_within(name, NOT_NEGATIVE)?.value);
        }
        let lambda = self.number(name)?;
        self.note_if(lambda < 0.0, "a negative lambda has no effect, since its term is not in the objective");
        Ok(lambda.max(0.0))
    }

    fn log_sd(&mut self, name: &str) -> Read<f64> {
        let sd = log_sd(self.number(name)?);
        self.require(sd > 0.0 && sd.is_finite(), "a CV of ordinary size")?;
        Ok(sd)
    }

    fn penalty(&mut self, name: &str, counts: bool) -> Read<Penalty> {
        Ok(self.penalties(name, &[counts])?[0])
    }

    fn penalties(&mut self, name: &str, counts: &[bool]) -> Read<Vec<Penalty>> {
        let lambdas = counts.iter().map(|&counts| self.lambda(&format!("lambda of {name}"), counts));
        let lambdas: Vec<f64> = lambdas.collect::<Read<_>>()?;
        let penalty = |lambda| Ok(Penalty { lambda, log_sd: self.log_sd(&format!("CV of {name}"))? });
        lambdas.into_iter().map(penalty).collect()
    }

    fn form(&mut self, option: &Cell, is_needed: bool) -> Read<Option<Form>> {
        if !is_needed && !(1.0..4.0).contains(&option.value) {
            let message = "is none of ASAP's three, and belongs to a selectivity that nothing uses";
            self.note(&option.origin, format_args!("the option {} {message}", option.shown()));
            return Ok(None);
        }
        Ok(Some(match self.whole(option, 1..=3)? {
            1 => Form::ByAge,
            2 => Form::Logistic,
            _ => Form::DoubleLogistic,
        }))
    }

    fn shape(&mut self, form: Option<Form>, ages: usize) -> Read<SelectivityGuesses> {
        let picked_rows = match form {
            Some(Form::ByAge) => 0..ages,
            Some(Form::Logistic) => ages..ages + 2,
            Some(Form::DoubleLogistic) => ages + 2..ages + 6,
            None => 0..0,
        };
        let mut guesses = Vec::new();
        for row in 0..ages + 6 {
            if !picked_rows.contains(&row) {
                self.skip(SELECTIVITY_COLUMNS, "selectivity of another form")?;
                continue;
            }
            let cell = self.cell("selectivity guess")?;
            let phase = self.phase("selectivity phase")?;
            let lambda = self.lambda("selectivity lambda", phase.is_some())?;
            guesses.push(Guess { cell, phase, penalty: Penalty { lambda, log_sd: self.log_sd("selectivity CV")? } });
        }
        Ok(SelectivityGuesses { form: form.unwrap_or_default(), guesses })
    }
}
