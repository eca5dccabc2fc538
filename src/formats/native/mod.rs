//! The native format: a TOML model with CSV tables.
