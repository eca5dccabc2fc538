//! `baranov convert`

use std::path::PathBuf;

use serde_json::json;

use super::options::ModelOptions;
use super::output::Output;
use crate::error::Error;
use crate::estimate::run::{check_inputs_are_spared, write_whole};
use crate::formats::native;
use crate::stock::Origin;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  baranov convert my-assessment --out my-native-model")]
pub struct Arguments {
    #[command(flatten)]
    model: ModelOptions,
    /// The folder for model.toml and its tables
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Replace files of the same names
    #[arg(long)]
    force: bool,
}

pub fn run(arguments: &Arguments) -> Result<Output, Error> {
    let (stock, sources) = arguments.model.load()?;
    let out = &arguments.out;
    if out.exists() && !out.is_dir() {
        return Err(Origin::file(out).problem("--out names a file, not a folder").into());
    }
    let (paths, texts): (Vec<PathBuf>, Vec<String>) =
        native::files(&stock).into_iter().map(|(name, text)| (out.join(name), text)).unzip();
    check_inputs_are_spared(paths.clone(), &sources.inputs)?;
    if let Some(taken) = paths.iter().find(|path| path.exists() && !arguments.force) {
        return Err(Origin::file(taken)
            .problem("the file already exists")
            .help("choose another --out, or give --force")
            .into());
    }
    for (path, text) in paths.iter().zip(texts) {
        write_whole(path, |temporary| std::fs::write(temporary, text))?;
    }
    let files: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
    Ok(Output::new(files.iter().map(|file| format!("Written to {file}\n")).collect(), json!({ "files": files })))
}
