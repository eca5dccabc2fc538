//! Harvest rules beside a model's own settings and units.
