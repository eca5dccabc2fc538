//! Writes files outside a run, without replacing any that are the user's.

use std::path::{Path, PathBuf};

use crate::error::Error;
use crate::formats::Input;
use crate::report::page::Page;
use crate::run::{RUNS, check_inputs_are_spared, check_writable, numbered, write_bytes};
use crate::stock::{InputError, Origin};

/// Writes named files to a folder, and returns their paths. Writes none of them if one would replace an input or,
/// unless `force`, any other file.
pub fn write_all(
    folder: &Path,
    files: &[(impl AsRef<Path>, impl AsRef<[u8]>)],
    force: bool,
    inputs: &[Input],
) -> Result<Vec<PathBuf>, Error> {
    if folder.exists() && !folder.is_dir() {
        return Err(Origin::file(folder).error("this is a file, not a folder").into());
    }
    let paths: Vec<PathBuf> = files.iter().map(|(name, _)| folder.join(name)).collect();
    check_inputs_are_spared(paths.clone(), inputs)?;
    if let Some(taken) = paths.iter().find(|path| path.exists() && !force) {
        let problem = Origin::file(taken).error("the file already exists");
        return Err(problem.help("choose another folder, or give --force").into());
    }
    for (path, (_, contents)) in paths.iter().zip(files) {
        write_bytes(path, contents)?;
    }
    Ok(paths)
}

/// Writes a page to `out` and, given a folder for `figures`, each figure's SVG and each exhibit's CSV.
pub fn write_page(page: &Page, out: &Path, figures: Option<&Path>) -> Result<(), Error> {
    let exhibits = page.exhibits();
    write_bytes(out, page.html(&exhibits))?;
    let Some(folder) = figures else { return Ok(()) };
    for exhibit in &exhibits {
        write_bytes(&folder.join(format!("{}.csv", exhibit.stem)), &exhibit.csv)?;
        if let Some(svg) = &exhibit.svg {
            write_bytes(&folder.join(format!("{}.svg", exhibit.stem)), svg)?;
        }
    }
    Ok(())
}

/// Refuses the folder that `option` names, if it holds anything.
pub fn check_empty(folder: &Path, option: &str) -> Result<(), InputError> {
    if folder.exists() && !folder.read_dir().is_ok_and(|mut entries| entries.next().is_none()) {
        return Err(Origin::file(folder)
            .error(format!("{option} would write among other files"))
            .help("name a new or empty folder"));
    }
    Ok(())
}

/// Before any work is done for it, refuses an `--out` that holds anything or cannot be written to.
pub fn check_out(out: Option<&Path>) -> Result<(), Error> {
    if let Some(out) = out {
        check_empty(out, "--out")?;
    }
    check_writable(out.unwrap_or(Path::new(RUNS)))
}

/// The folder that was asked for, or else a new `runs/<name>-<n>`.
pub fn out_or_numbered(out: Option<&Path>, name: &str) -> Result<PathBuf, Error> {
    match out {
        Some(out) => Ok(out.to_owned()),
        None => numbered(Path::new(RUNS), name),
    }
}
