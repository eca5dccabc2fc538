//! One answer from one set of draws, whatever the sampler's coordinates, the command, or the way a stock is written.
//!
//! `generate` makes stocks from seeds, so a failure names a stock that can be made again. `coordinates`, `commands` and
//! `writings` each test one of the three agreements over them. A new option of the model belongs in `generate`, and a
//! new way to write a stock in `rewritings`.

mod commands;
mod coordinates;
mod examples;
mod files;
mod generate;
mod outputs;
mod rewritings;
mod writings;
