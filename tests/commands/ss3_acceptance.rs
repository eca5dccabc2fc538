//! What Stock Synthesis accepts, and how it is read.
