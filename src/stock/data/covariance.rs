//! The covariance of an index's errors between years.

use nalgebra::DMatrix;

use crate::stock::{Origin, Year};

/// On the scale on which the errors add. The likelihood takes its correlations, and the observations' standard errors.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Covariance {
    pub rows: Vec<CovarianceRow>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct CovarianceRow {
    pub year: Year,
    /// The covariance of this year with the year of each row in turn.
    pub values: Vec<f64>,
    pub origin: Origin,
}

impl Covariance {
    fn place(&self, year: Year) -> Option<usize> {
        self.rows.iter().position(|row| row.year == year)
    }

    pub fn standard_error(&self, year: Year) -> Option<f64> {
        self.place(year).map(|place| self.rows[place].values[place].sqrt())
    }

    /// The lower Cholesky factor of some years' correlations. Absent if a year has no row, or the matrix is not positive definite.
    pub fn correlation_root(&self, years: &[Year]) -> Option<DMatrix<f64>> {
        let places: Vec<usize> = years.iter().map(|&year| self.place(year)).collect::<Option<_>>()?;
        let at = |row: usize, column: usize| self.rows[places[row]].values[places[column]];
        let correlation = |row, column| at(row, column) / (at(row, row) * at(column, column)).sqrt();
        DMatrix::from_fn(years.len(), years.len(), correlation).cholesky().map(|factor| factor.unpack())
    }
}
