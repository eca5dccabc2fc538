//! Writes a folder of files for the user to keep and edit.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::output::Output;
use crate::error::Error;
use crate::formats::Input;
use crate::run::{check_inputs_are_spared, write_whole};
use crate::stock::Origin;

/// Writes none of them if one would replace an input or, unless `force`, any other file.
pub fn write_all(
    folder: &Path,
    files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<[u8]>)>,
    force: bool,
    inputs: &[Input],
) -> Result<Output, Error> {
    if folder.exists() && !folder.is_dir() {
        return Err(Origin::file(folder).error("this is a file, not a folder").into());
    }
    let (paths, contents): (Vec<PathBuf>, Vec<_>) =
        files.into_iter().map(|(name, own)| (folder.join(name), own)).unzip();
    check_inputs_are_spared(paths.clone(), inputs)?;
    if let Some(taken) = paths.iter().find(|path| path.exists() && !force) {
        let problem = Origin::file(taken).error("the file already exists");
        return Err(problem.help("choose another folder, or give --force").into());
    }
    for (path, content) in paths.iter().zip(contents) {
        write_whole(path, |temporary| std::fs::write(temporary, content))?;
    }
    let files: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
    Ok(Output::new(files.iter().map(|file| format!("Written to {file}\n")).collect(), json!({ "files": files })))
}
