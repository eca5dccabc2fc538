//! Slips in the data.
