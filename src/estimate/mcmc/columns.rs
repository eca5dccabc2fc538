//! One chain's values of many quantities, in memory while they are few and in a temporary file beyond that.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// Consecutive draws, quantity after quantity.
struct Block {
    draws: usize,
    values: Values,
}

enum Values {
    Held(Vec<f64>),
    /// At this offset in the file.
    Filed(u64),
}

pub(super) struct Columns {
    blocks: Vec<Block>,
    /// How many more numbers may be held.
    room: usize,
    /// Where to make the file, which has no name and goes when the process ends. Failing that, the system's place.
    folder: Option<PathBuf>,
    file: Mutex<Option<File>>,
}

impl Columns {
    pub fn new(room: usize, folder: Option<&Path>) -> Self {
        Self { blocks: Vec::new(), room, folder: folder.map(Path::to_owned), file: Mutex::default() }
    }

    /// `values` run through the draws of one quantity, then the next. What cannot be written stays in memory.
    pub fn push(&mut self, draws: usize, values: Vec<f64>) {
        let offset = if values.len() > self.room { self.write(&values).ok() } else { None };
        self.room = self.room.saturating_sub(values.len());
        self.blocks.push(Block { draws, values: offset.map_or(Values::Held(values), Values::Filed) });
    }

    /// Appends to the temporary file, and gives the offset.
    fn write(&mut self, values: &[f64]) -> io::Result<u64> {
        let file = match self.file.get_mut().unwrap_or_else(PoisonError::into_inner) {
            Some(file) => file,
            none => {
                let in_folder = self.folder.as_ref().and_then(|folder| tempfile::tempfile_in(folder).ok());
                none.insert(in_folder.map_or_else(tempfile::tempfile, Ok)?)
            }
        };
        let offset = file.seek(SeekFrom::End(0))?;
        file.write_all(bytemuck::cast_slice(values)).map(|()| offset)
    }

    /// One quantity's draws. Any that cannot be read back are NaN, which fails every test of convergence.
    pub fn column(&self, place: usize) -> Vec<f64> {
        let mut column = Vec::with_capacity(self.blocks.iter().map(|block| block.draws).sum());
        for &Block { draws, ref values } in &self.blocks {
            match values {
                Values::Held(values) => column.extend_from_slice(&values[place * draws..][..draws]),
                Values::Filed(offset) => column.extend(
                    self.read(offset + (place * draws * size_of::<f64>()) as u64, draws)
                        .unwrap_or(vec![f64::NAN; draws]),
                ),
            }
        }
        column
    }

    fn read(&self, offset: u64, count: usize) -> io::Result<Vec<f64>> {
        let mut guard = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut values = vec![0.0; count];
        let file = guard.as_mut().ok_or(io::ErrorKind::NotFound)?;
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(bytemuck::cast_slice_mut(&mut values)).map(|()| values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_runs_through_what_is_held_and_what_is_filed() {
        let mut columns = Columns::new(4, Some(Path::new("no such folder")));
        columns.push(2, vec![1.0, 2.0, 10.0, 20.0]);
        columns.push(1, vec![3.0, 30.0]);
        columns.push(2, vec![4.0, 5.0, 40.0, 50.0]);
        assert!(matches!(columns.blocks[2].values, Values::Filed(16)));
        assert_eq!(columns.column(1), [10.0, 20.0, 30.0, 40.0, 50.0]);
    }
}
