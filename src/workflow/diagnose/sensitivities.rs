//! Reads the user's own sensitivities.

use super::SensitivityRequest;
use super::subject::Subject;
use crate::advice::HarvestControlRule;
use crate::stock::{InputError, Management, Origin, Stock};
use crate::workflow::model::model_or_run;
use crate::workflow::{ModelRequest, Observer};

/// The name and the stock of each sensitivity. All get the subject's harvest rule, so that only the model differs.
pub(super) fn read(
    request: &SensitivityRequest,
    subject: &Subject,
    observer: &dyn Observer,
) -> Result<Vec<(String, Stock)>, InputError> {
    let mut models: Vec<(String, ModelRequest)> = Vec::new();
    for (name, setting) in &request.cases {
        if let Some((_, model)) = models.iter_mut().find(|(earlier, _)| earlier == name) {
            model.overrides.push(setting.clone());
        } else {
            let mut model = subject.model.clone();
            model.overrides.push(setting.clone());
            models.push((name.clone(), model));
        }
    }
    for given in &request.models {
        let (path, _) = model_or_run(given, observer)?;
        models.push((given.display().to_string(), ModelRequest { path, overrides: Vec::new() }));
    }

    let mut stocks = Vec::new();
    for (name, model) in models {
        let stock = read_one(&name, &model, subject, observer).map_err(|problem| InputError {
            message: format!("in the sensitivity \"{name}\", {}", problem.message),
            ..problem
        })?;
        stocks.push((name, stock));
    }
    Ok(stocks)
}

fn read_one(name: &str, model: &ModelRequest, subject: &Subject, observer: &dyn Observer) -> Result<Stock, InputError> {
    let (stock, mut sources) = model.read()?;
    sources.warnings.retain(|warning| !subject.sources.warnings.contains(warning));
    observer.warn(&sources.warnings);

    let mut definition = stock.into_definition();
    let replaced = std::mem::replace(&mut definition.management, subject.stock.management.clone());
    let changes_rule = replaced != subject.management_in_files
        && replaced != subject.stock.management
        && replaced != Management::default();
    if changes_rule {
        if !model.overrides.is_empty() {
            let problem = Origin::file("--case").error("a setting changes the harvest rule");
            return Err(problem.help("`baranov advise` gives the advice under other rules"));
        }
        observer.warn(&[format!("the sensitivity \"{name}\" takes the base's [management] in place of its own")]);
    }
    let stock = Stock::new(definition)?;
    HarvestControlRule::new(&stock)?;
    Ok(stock)
}
