//! The harvest rules. Each is one implementation of [`HarvestRule`](harvest_rule::HarvestRule), in a file of its own.
//!
//! The list below is all that names them: `--rule`, the keys of `[management]`, the decision tables and the report
//! follow from it. `docs/harvest-rules.md` has the formulas and their sources.

pub mod constant;
pub mod harvest_rule;
pub mod inputs;
pub mod limits;
mod list;
pub mod rule_settings;

mod anchovy;
mod coastal_pelagic;
mod forecast;
mod groundfish;
mod hake;
mod mackerel;
pub(super) mod sardine;
mod sardine_1998;
mod tier_1;
mod tier_3;
mod user_ramp;

list::rules! {
    forecast::Forecast,
    sardine::Sardine,
    sardine_1998::Sardine1998,
    mackerel::Mackerel,
    anchovy::Anchovy,
    groundfish::Groundfish,
    hake::Hake,
    tier_1::Tier1,
    tier_3::Tier3,
    user_ramp::UserRamp,
}
