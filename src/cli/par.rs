//! A model at the values of a parameter file.

use std::path::Path;

use super::options::ModelOptions;
use super::output::{tell, warn};
use crate::formats::Sources;
use crate::run::stock_at;
use crate::stock::{InputError, Stock};

impl ModelOptions {
    /// Without a file, at its starting values.
    pub fn load_at(&self, par: Option<&Path>) -> Result<Stock, InputError> {
        let (stock, read) = self.load()?;
        let Some(path) = par else { return Ok(stock) };
        let mut sources = Sources { ss3: read.ss3, par_lengths: read.par_lengths, ..Sources::default() };
        let stock = stock_at(stock, path, &mut sources)?;
        sources.notes.iter().for_each(|note| tell("note", note));
        warn(&sources.warnings);
        Ok(stock)
    }
}
