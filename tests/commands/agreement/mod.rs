//! One answer from one set of draws, whatever the sampler's coordinates, the command, or the way a stock is written.

mod examples;
