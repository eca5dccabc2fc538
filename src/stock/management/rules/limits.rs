//! The catch limits that a harvest rule sets for one year.

use serde::Serialize;

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Limits {
    /// The overfishing limit.
    pub ofl: f64,
    /// The acceptable biological catch.
    pub abc: f64,
    /// By its formula alone, so it may lie above the ABC.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub harvest_guideline: Option<f64>,
    /// The part of the harvest guideline that is allotted to the northern fishery.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub northern_guideline: Option<f64>,
    /// The annual catch limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub acl: Option<f64>,
    /// The annual catch target: what is left for directed fishing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub act: Option<f64>,
    /// The least of the ABC, the ACL, the harvest guideline and any other cap that the rule has. A rule need not set
    /// it.
    pub allowed_catch: f64,
}

impl Limits {
    pub fn new(ofl: f64, abc: f64) -> Self {
        Self { ofl, abc, ..Self::default() }
    }

    /// The most that a catch target can be. A guideline of 0 closes only the directed fishery, so other catch then goes
    /// on up to the ACL.
    pub fn highest_target(&self) -> f64 {
        let acl_if_closed = self.acl.filter(|_| self.harvest_guideline == Some(0.0));
        self.act.or(acl_if_closed).unwrap_or(self.allowed_catch)
    }
}
