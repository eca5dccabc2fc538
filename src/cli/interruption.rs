//! The signals that end sampling early.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

/// The flag that a first Ctrl-C or SIGTERM sets from now on, if they can be caught. A second Ctrl-C ends the process.
pub fn catch() -> Option<&'static AtomicBool> {
    let asked: &'static Arc<AtomicBool> = Box::leak(Box::default());
    flag::register_conditional_default(SIGINT, asked.clone()).ok()?;
    flag::register(SIGINT, asked.clone()).ok()?;
    flag::register(SIGTERM, asked.clone()).ok()?;
    // On Windows, this is how another program, such as R, interrupts this one.
    #[cfg(windows)]
    flag::register(signal_hook::consts::SIGBREAK, asked.clone()).ok()?;
    Some(asked)
}
