//! Stock Synthesis 3.30 folders.
