//! The pages and the output of `bridge` and `bootstrap`.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use super::output::{Output, page_text, written_to};
use crate::diagnose::Bridge;
use crate::estimate::{Estimate, Spread};
use crate::report::page::Page;
use crate::report::{diagnostics, json, study};
use crate::simulate::Bootstrap;
use crate::stock::{SimulatedError, Stock};

pub struct BridgeReport {
    bridge: Bridge,
    pub page: Page,
    pub folder: PathBuf,
}

impl BridgeReport {
    /// `stock` is the later model. `old` and `new` are the two models' paths, as the user gave them.
    pub fn new(bridge: Bridge, stock: &Stock, old: &Path, new: &Path, folder: PathBuf) -> Self {
        let subtitle = format!("From {} to {}", old.display(), new.display());
        let page = Page { title: "Bridge".into(), subtitle, sections: diagnostics::bridge(&bridge, stock) };
        Self { bridge, page, folder }
    }

    fn converged(&self) -> bool {
        self.bridge.steps.iter().all(|step| step.trial.fit.is_some())
    }

    /// The contents of `bridge.json`.
    pub fn json(&self) -> Value {
        json::extended(json!(self.bridge), json!({ "converged": self.converged() }))
    }

    pub fn output(&self) -> Output {
        Output {
            text: page_text(&self.page) + &written_to(&self.folder),
            json: json::extended(self.json(), json!({ "out": self.folder.display().to_string() })),
            converged: self.converged(),
        }
    }
}

pub struct BootstrapReport {
    pub bootstrap: Bootstrap,
    /// The medians and intervals of a sampled run, for comparison.
    posterior: Option<Vec<Estimate>>,
    pub page: Page,
    pub folder: PathBuf,
}

impl BootstrapReport {
    pub fn new(
        bootstrap: Bootstrap,
        stock: &Stock,
        errors: SimulatedError,
        posterior: Option<Vec<Estimate>>,
        folder: PathBuf,
    ) -> Self {
        let kind = if errors == SimulatedError::Residuals { "Residual" } else { "Parametric" };
        let sections = vec![study::bootstrap(&bootstrap, stock, posterior.as_deref())];
        let page = Page { title: format!("{kind} bootstrap"), subtitle: stock.name.clone(), sections };
        Self { bootstrap, posterior, page, folder }
    }

    pub fn output(&self) -> Output {
        let replicates = self.bootstrap.replicates.len();
        let fitted = self.bootstrap.replicates.iter().flatten().count();
        let mut json = json!({
            "replicates": replicates,
            "fitted": fitted,
            "intervals": bootstrap_intervals(&self.bootstrap),
            "out": self.folder.display().to_string(),
        });
        if let Some(posterior) = &self.posterior {
            json["posterior_intervals"] = posterior_intervals(posterior);
        }
        Output { text: page_text(&self.page) + &written_to(&self.folder), json, converged: fitted == replicates }
    }
}

/// Each quantity's 2.5%, 50% and 97.5% points over the replicates.
fn bootstrap_intervals(bootstrap: &Bootstrap) -> Value {
    let mut intervals = Map::new();
    for Estimate { scalar, .. } in &bootstrap.estimates {
        let Spread { centre: median, most: [lower, upper], .. } = Spread::of(&bootstrap.values(scalar));
        intervals.insert(scalar.to_string(), json!([lower, median, upper]));
    }
    intervals.into()
}

/// Each quantity's 2.5%, 50% and 97.5% points over the draws.
fn posterior_intervals(estimates: &[Estimate]) -> Value {
    let mut intervals = Map::new();
    for estimate in estimates {
        if let Some([lower, upper]) = estimate.interval {
            intervals.insert(estimate.scalar.to_string(), json!([lower, estimate.value, upper]));
        }
    }
    intervals.into()
}
