//! The folder that keeps a run. `docs/run-folder.md` describes its files.

mod checkpoint;
mod evidence;
mod folder;
mod lock;
mod netcdf;
mod record;
mod scenarios;
mod stored;
mod values;

pub use checkpoint::Checkpoint;
pub use evidence::{PAGE_MARK, check_page};
pub use folder::{
    RunFolder, SS3_DERIVED_POSTERIORS, SS3_PAR, SS3_POSTERIORS, check_inputs_are_spared, numbered, write_whole,
};
pub use lock::Lock;
pub use netcdf::storable;
pub use record::{Kind, Record};
pub use scenarios::SCENARIO_RESULT;
pub use stored::{ModeValues, StoredRun, mode_values, named_values};
pub use values::stock_at;
