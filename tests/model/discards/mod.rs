//! Discards as in ASAP, in a stock with two sexes and two seasons.

mod against_worked_numbers;
mod commands;
mod files;
mod refusals;
mod worked;
