//! The folder that keeps a run. `docs/run-folder.md` describes its files.

mod evidence;
mod folder;
mod netcdf;
mod record;
mod scenarios;
mod stored;

pub use evidence::{PAGE_MARK, check_page};
pub use folder::{RunFolder, SS3_DERIVED_POSTERIORS, SS3_PAR, SS3_POSTERIORS, check_inputs_are_spared, write_whole};
pub use netcdf::storable;
pub use record::{Kind, Record};
pub use scenarios::SCENARIO_RESULT;
pub use stored::{StoredRun, apply_mode_values, mode_values};
