//! Symmetric band matrices, stored as each row's entries up to its diagonal.

use autodiff::Array;
use nalgebra::DMatrix;

/// Where the entries of a symmetric band matrix lie in a flat array.
#[derive(Clone, Copy)]
pub(super) struct Band {
    /// The number of rows, and of columns.
    pub size: usize,
    /// The entries that each row stores, of which the last is on the diagonal.
    pub width: usize,
}

impl Band {
    pub fn entries(self) -> usize {
        self.size * self.width
    }

    /// The place of an entry within the band, on or below the diagonal.
    pub fn place(self, row: usize, column: usize) -> usize {
        row * self.width + self.width - 1 - (row - column)
    }

    /// The entries of a diagonal matrix.
    pub fn diagonal(self, values: &[f64]) -> Vec<f64> {
        let mut entries = vec![0.0; self.entries()];
        for (row, &value) in values.iter().enumerate() {
            entries[self.place(row, row)] = value;
        }
        entries
    }

    pub fn dense(self, entries: &[f64]) -> DMatrix<f64> {
        DMatrix::from_fn(self.size, self.size, |row, column| {
            let is_within = row.abs_diff(column) < self.width;
            if is_within { entries[self.place(row.max(column), row.min(column))] } else { 0.0 }
        })
    }

    fn row(self, entries: Array<'_>, row: usize) -> Array<'_> {
        entries.slice(row * self.width..(row + 1) * self.width)
    }

    /// `ln |P| - b' P^-1 b`, for the matrix P with these entries and the vector b.
    ///
    /// Gaussian elimination works within a square window that slides down the band, bordered by a last row and column
    /// for b. The pivots multiply to the determinant, and the window's last corner gathers the quadratic form. The
    /// window starts and ends over the identity matrix, which adds nothing to either.
    pub fn ln_determinant_less_quadratic<'g>(self, entries: Array<'g>, vector: Array<'g>) -> Array<'g> {
        let graph = entries.graph();
        let width = self.width;
        let window_shape = Square { side: width + 1 };
        let after_pivot: Vec<usize> =
            Square { side: width }.cells().map(|(row, column)| window_shape.place(row + 1, column + 1)).collect();
        let slide = self.slide();
        let identity_row: Vec<f64> = (0..=width).map(|column| f64::from(column == width - 1)).collect();
        let identity_row = graph.constant(&identity_row);
        let identity: Vec<f64> =
            window_shape.cells().map(|(row, column)| f64::from(row == column && row < width)).collect();

        let mut window = graph.constant(&identity);
        let mut pivots = Vec::new();
        for row in 0..self.size + width {
            let pivot = window.at(0);
            let pivot_row = window.slice(1..width + 1);
            let remainder =
                window.gather(&after_pivot) - (pivot_row / pivot).repeat_each(width) * pivot_row.tile(width);
            let entering =
                if row < self.size { graph.concat(&[self.row(entries, row), vector.at(row)]) } else { identity_row };
            window = graph.concat(&[remainder, entering]).gather(&slide);
            pivots.push(pivot);
        }
        graph.concat(&pivots).ln().sum() + window.at(window.len() - 1)
    }

    /// The source of each cell of the next window, in an array of the block that an elimination leaves, followed by the
    /// entering row with its element of b. That row and its mirrored column go just before the border.
    fn slide(self) -> Vec<usize> {
        let remainder = Square { side: self.width };
        let entering = self.width - 1;
        let source = |(row, column): (usize, usize)| {
            if row == entering {
                remainder.count() + column
            } else if column == entering {
                remainder.count() + row
            } else {
                remainder.place(row.min(entering), column.min(entering))
            }
        };
        Square { side: self.width + 1 }.cells().map(source).collect()
    }
}

/// A square matrix that is stored row by row.
#[derive(Clone, Copy)]
pub(super) struct Square {
    pub side: usize,
}

impl Square {
    fn count(self) -> usize {
        self.side * self.side
    }

    pub fn place(self, row: usize, column: usize) -> usize {
        row * self.side + column
    }

    /// The row and column of each cell, in order.
    fn cells(self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.side).flat_map(move |row| (0..self.side).map(move |column| (row, column)))
    }
}
