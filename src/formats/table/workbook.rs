//! A sheet of an xlsx workbook, to records.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Cursor, Read};
use std::path::Path;

use calamine::{DataRef, Dimensions, Reader, SheetType, Xlsx};

use super::cell::{folded, number_text, trimmed};
use super::record::{Record, check_size};
use crate::formats::suggestion::unknown;
use crate::stock::{InputError, Origin};

/// Far above real use. It limits a workbook's parts, and again a sheet's text, since many cells can share one string.
const MAX_UNPACKED_BYTES: u64 = 256 << 20;
/// Far above real use.
const MAX_SHEETS: usize = 1000;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) struct Sheet {
    /// The file and the sheet, as a model file names them.
    pub origin: Origin,
    /// A record's line is its row in the sheet.
    pub records: Vec<Record>,
    pub merged: Vec<Dimensions>,
}

/// Reads the sheet of this name, or else the only one that holds anything.
pub(super) fn read(bytes: &[u8], path: &Path, name: Option<&str>, named_at: &Origin) -> Result<Sheet, InputError> {
    let file = Origin::file(path);
    check_unpacked_size(bytes, &file)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged(&file))?;
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
    if names.len() > MAX_SHEETS {
        return Err(file.error(format!("the workbook has more than {MAX_SHEETS} sheets")));
    }
    let name = match name {
        Some(given) => (names.iter().find(|name| *name == given))
            .or_else(|| names.iter().find(|name| folded(name) == folded(given)))
            .ok_or_else(|| unknown(named_at, "sheet", given, &names))?,
        None => only_sheet(&mut workbook, &names, path, named_at)?,
    };
    let origin = Origin::file(format!("{}#{name}", path.display()));
    let records = records(&mut workbook, name, &origin)?;
    Ok(Sheet { merged: workbook.merge_cells_by_sheet_name(name).map_err(damaged(&origin))?, origin, records })
}

/// A value that is merged down over rows of data may be meant for each of them, or for all together.
pub(super) fn check_unmerged(merged: &[Dimensions], header: &Origin) -> Result<(), InputError> {
    for cells in merged {
        let (first_row, _) = cells.start;
        let (last_row, _) = cells.end;
        if last_row > first_row && Some(first_row as usize) >= header.line {
            let problem =
                cell_origin(header, cells.start).error(format!("the cell is merged down to row {}", last_row + 1));
            return Err(problem.help("unmerge it, and give each row its own value"));
        }
    }
    Ok(())
}

fn damaged<E: Display>(origin: &Origin) -> impl Fn(E) -> InputError {
    move |error| origin.error(format!("cannot read the workbook: {error}")).help("save it again as .xlsx, or as CSV")
}

/// Unpacks every part and keeps none, since the sizes that an archive states need not be true.
fn check_unpacked_size(bytes: &[u8], file: &Origin) -> Result<(), InputError> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged(file))?;
    let mut room = MAX_UNPACKED_BYTES;
    for place in 0..archive.len() {
        let part = archive.by_index(place).map_err(damaged(file))?;
        let size = match part.size() {
            stated if stated > room => stated,
            _ => io::copy(&mut part.take(room + 1), &mut io::sink()).map_err(damaged(file))?,
        };
        room = room.checked_sub(size).ok_or_else(|| too_large(file))?;
    }
    Ok(())
}

fn too_large(origin: &Origin) -> InputError {
    let problem = origin.error(format!("the workbook unpacks to more than {} MB", MAX_UNPACKED_BYTES >> 20));
    problem.help("save the table in a workbook of its own, or as CSV")
}

fn only_sheet<'n>(
    workbook: &mut Workbook,
    names: &'n [String],
    path: &Path,
    named_at: &Origin,
) -> Result<&'n String, InputError> {
    let file = Origin::file(path);
    let mut filled = Vec::new();
    for name in names {
        let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged(&file))?;
        while let Some(cell) = cells.next_cell().map_err(damaged(&file))? {
            if *cell.get_value() != DataRef::Empty {
                filled.push(name);
                break;
            }
        }
    }
    match filled[..] {
        [only] => Ok(only),
        [] => Err(file.error("the workbook is empty")),
        _ => {
            let listed = filled.iter().map(|name| name.as_str()).collect::<Vec<_>>().join(", ");
            let example = format!("{}#SHEET", path.file_name().unwrap_or_default().display());
            let problem = named_at.error(format!("{} has several sheets: {listed}", path.display()));
            Err(problem.help(format!("name one, as in \"{example}\"")))
        }
    }
}

/// Goes cell by cell, because a sheet's stated extent can be vast and empty.
fn records(workbook: &mut Workbook, name: &str, sheet: &Origin) -> Result<Vec<Record>, InputError> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged(sheet))?;
    let mut rows = BTreeMap::<usize, Vec<String>>::new();
    let mut count = 0;
    let mut bytes = 0;
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged(sheet))? {
        if cell.formula.is_some() && cell.value == DataRef::Empty {
            let problem = cell_origin(sheet, cell.pos).error("the cell has a formula, but no stored result");
            return Err(problem.help("open the workbook in a spreadsheet program and save it"));
        }
        let text = text(&cell.value);
        let line = cell.pos.0 as usize + 1;
        let column = cell.pos.1 as usize;
        if text.is_empty() {
            continue;
        }
        let cells = rows.entry(line).or_default();
        let width = cells.len().max(column + 1);
        count += width - cells.len();
        bytes += text.len() as u64;
        check_size(width, count, sheet, line)?;
        if bytes > MAX_UNPACKED_BYTES {
            return Err(too_large(&sheet.line(line)));
        }
        cells.resize(width, String::new());
        if !std::mem::replace(&mut cells[column], text).is_empty() {
            return Err(damaged(&cell_origin(sheet, cell.pos))("it holds this cell twice"));
        }
    }
    Ok(rows.into_iter().map(|(line, cells)| Record::new(sheet.line(line), cells)).collect())
}

fn text(value: &DataRef) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(whole) => whole.to_string(),
        DataRef::Float(number) => number_text(*number),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => trimmed(text).to_owned(),
        DataRef::SharedString(text) => trimmed(text).to_owned(),
        // A date's stored count of days would pass for a number.
        DataRef::DateTime(_) => "a cell formatted as a date".into(),
        DataRef::Error(error) => error.to_string(),
    }
}

/// The place of the cell in a row and a column that are counted from 0.
fn cell_origin(sheet: &Origin, (row, column): (u32, u32)) -> Origin {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = places.map(|place| char::from(b'A' + (place % 26) as u8)).collect();
    sheet.line(row as usize + 1).column(&letters.iter().rev().collect::<String>())
}
