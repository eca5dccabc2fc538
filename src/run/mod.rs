//! The folder that keeps a run. `docs/run-folder.md` describes its files.
//!
//! A [`RunFolder`] writes a run, and a [`StoredRun`] reads one. [`Scenario`] and [`Results`] work a stored run through
//! to advice again.

mod checkpoint;
mod checksums;
mod destination;
mod diagnostics;
mod disk;
mod folder;
mod integrity;
mod kept_scenarios;
mod lock;
mod netcdf;
mod opening;
mod overlay;
mod readiness;
mod record;
mod released;
mod results;
mod scenario;
mod settings;
mod staging;
mod stored;
mod values;
mod warm_start;

pub use destination::{Destination, RUNS, check_inputs_are_spared, numbered};
pub use diagnostics::{PAGE_MARK, check_page};
pub use disk::{check_writable, write_bytes};
pub use folder::{ResultFiles, RunFolder, SS3_DERIVED_POSTERIORS, SS3_PAR, SS3_POSTERIORS};
pub use kept_scenarios::SCENARIO_RESULT;
pub use lock::Lock;
pub use netcdf::{storable, write_draws};
pub use opening::ModelOrRun;
pub use overlay::OverlayFile;
pub use readiness::Planned;
pub use record::{Kind, Record};
pub use results::{Results, TABLE_YEARS};
pub use scenario::Scenario;
pub use settings::{FitSettings, SampleSettings, Settings, StoppingGoals};
pub use stored::{StoredRun, mode_values, read_json};
pub use values::{is_fixed_by_user, stock_at};
