//! The user's own sensitivities.

use std::path::PathBuf;

use super::subject::Subject;
use crate::advice::HarvestControlRule;
use crate::cli::options::model_or_run;
use crate::cli::output::warn;
use crate::formats::{self, Sources};
use crate::stock::{InputError, Management, Origin, Stock};

#[derive(clap::Args)]
pub(super) struct CaseOptions {
    /// A change of your own, as in 'low M:natural_mortality.fixed=0.4'; repeat a name to give it more keys
    #[arg(long, value_name = "NAME:KEY=VALUE", value_parser = case)]
    case: Vec<(String, String)>,
    /// Another model or a run, usually a file whose base is this one; may be repeated
    #[arg(long, value_name = "MODEL")]
    with: Vec<PathBuf>,
}

/// With no name, the setting is its own.
fn case(text: &str) -> Result<(String, String), &'static str> {
    let key = text.split_once('=').ok_or("give NAME:KEY=VALUE")?.0;
    let (name, setting) = key.find(':').map_or((text, text), |colon| (&text[..colon], &text[colon + 1..]));
    if name.trim().is_empty() { Err("give NAME:KEY=VALUE") } else { Ok((name.trim().into(), setting.trim().into())) }
}

impl CaseOptions {
    /// Each one's name and stock. All get the subject's harvest rule, so that only the model differs.
    pub fn read(&self, subject: &Subject) -> Result<Vec<(String, Stock)>, InputError> {
        let mut all: Vec<(String, PathBuf, Vec<String>)> = Vec::new();
        for (name, setting) in &self.case {
            match all.iter_mut().find(|own| own.0 == *name) {
                Some(own) => own.2.push(setting.clone()),
                None => all.push((
                    name.clone(),
                    subject.model.model.clone(),
                    [&subject.model.set[..], std::slice::from_ref(setting)].concat(),
                )),
            }
        }
        for path in &self.with {
            all.push((path.display().to_string(), model_or_run(path)?.0, Vec::new()));
        }
        let read = |(name, path, settings): (String, PathBuf, Vec<String>)| {
            let named = |problem: InputError| InputError {
                message: format!("in the sensitivity \"{name}\", {}", problem.message),
                ..problem
            };
            let mut sources = Sources::default();
            let mut definition = formats::load(&path, &settings, &mut sources).map_err(named)?.into_definition();
            warn(
                &sources
                    .warnings
                    .iter()
                    .filter(|own| !subject.sources.warnings.contains(own))
                    .cloned()
                    .collect::<Vec<_>>(),
            );
            let own = std::mem::replace(&mut definition.management, subject.stock.management.clone());
            if ![&subject.own_management, &subject.stock.management, &Management::default()].contains(&&own) {
                if !settings.is_empty() {
                    let problem = Origin::file("--case").error("a setting changes the harvest rule");
                    return Err(named(problem.help("`baranov advise` gives the advice under other rules")));
                }
                warn(&[format!("the sensitivity \"{name}\" takes the base's [management] in place of its own")]);
            }
            let stock = Stock::new(definition)
                .and_then(|stock| HarvestControlRule::new(&stock).map(|_| stock))
                .map_err(named)?;
            Ok((name, stock))
        };
        all.into_iter().map(read).collect()
    }
}
