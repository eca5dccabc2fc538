//! One answer from one set of draws.
