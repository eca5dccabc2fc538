//! From a file, as text or as a workbook, to a table.

use std::path::{Path, PathBuf};

use super::axis::Axis;
use super::contents::Table;
use super::header::Headed;
use super::marks::Marks;
use super::{delimited, long, workbook};
use crate::formats::Sources;
use crate::stock::{InputError, Origin};

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// Starts a `.xls` file, and any workbook that has a password.
const COMPOUND_SIGNATURE: &[u8] = b"\xD0\xCF\x11\xE0";

impl Table {
    /// A workbook's `path` may end in `#` and the name of a sheet. The contents tell the format, not the extension.
    pub fn read(path: &Path, named_at: &Origin, sources: &mut Sources) -> Result<Self, InputError> {
        Self::read_along(Axis::Age, path, named_at, sources)
    }

    /// Like [`read`](Self::read), for a table whose numbered columns need not be ages.
    pub fn read_along(axis: Axis, path: &Path, named_at: &Origin, sources: &mut Sources) -> Result<Self, InputError> {
        Self::open(axis, path, named_at, sources).and_then(long::widen)
    }

    /// Reads a table with its rows as they stand, even if they have an age and a value.
    pub fn read_records(path: &Path, named_at: &Origin, sources: &mut Sources) -> Result<Self, InputError> {
        Self::open(Axis::Age, path, named_at, sources)
    }

    fn open(axis: Axis, path: &Path, named_at: &Origin, sources: &mut Sources) -> Result<Self, InputError> {
        let (path, sheet) = split_sheet(path);
        let bytes = sources.read_bytes(&path, named_at)?;
        let file = Origin::file(&path);
        if bytes.starts_with(ZIP_SIGNATURE) {
            let sheet = workbook::read(&bytes, &path, sheet.as_deref(), named_at)?;
            let table = Headed::new(sheet.records, true, axis, &sheet.origin, &mut sources.notes)?;
            workbook::check_unmerged(&sheet.merged, &table.origin)?;
            Self::from_headed(table, axis, None, sources)
        } else if bytes.starts_with(COMPOUND_SIGNATURE) {
            let problem = file.error("the file is an Excel 97-2003 workbook, or has a password");
            Err(problem.help("save it as .xlsx with no password, or as CSV"))
        } else if sheet.is_some() {
            Err(named_at.error(format!("{} is not an xlsx workbook, so it has no sheets", path.display())))
        } else {
            Self::parse(&sources.text(&bytes, &path)?, axis, &file, sources)
        }
    }

    pub(super) fn parse(text: &str, axis: Axis, file: &Origin, sources: &mut Sources) -> Result<Self, InputError> {
        let separator = delimited::separator(text);
        let table = Headed::new(delimited::records(text, separator, file)?, false, axis, file, &mut sources.notes)?;
        Self::from_headed(table, axis, Some(separator), sources)
    }

    fn from_headed(
        table: Headed,
        axis: Axis,
        separator: Option<u8>,
        sources: &mut Sources,
    ) -> Result<Self, InputError> {
        let Headed { origin, columns, rows } = table;
        if rows.is_empty() {
            sources.warnings.push(format!("the table has a header, but no rows ({origin})"));
        }
        let marks = Marks::infer(rows.iter().flat_map(|row| &row.cells), separator);
        let presumed = rows.iter().find_map(|row| Some((row, row.cells.iter().find(|cell| marks.presumes(cell))?)));
        if let Some((row, cell)) = presumed {
            sources.warnings.push(format!(
                "every mark in the table's numbers could separate thousands, but is read as decimal, as in {cell} ({})",
                row.origin
            ));
        }
        Ok(Self { origin, axis, columns, rows, marks, value_column: None, headers: Vec::new() })
    }
}

/// `data.xlsx#Catches` is a file and a sheet, unless a file has that very name.
fn split_sheet(path: &Path) -> (PathBuf, Option<String>) {
    let name = path.file_name().and_then(|name| name.to_str()).filter(|_| !path.exists()).unwrap_or_default();
    let end = |marker: &str| Some(name.to_ascii_lowercase().find(marker)? + marker.len());
    match end(".xlsx#").or_else(|| end(".xlsm#")) {
        Some(end) => (path.with_file_name(&name[..end - 1]), Some(name[end..].to_owned())),
        None => (path.to_owned(), None),
    }
}
