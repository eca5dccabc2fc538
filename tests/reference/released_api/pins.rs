//! Statements that compile only while an item keeps its signature or its traits.

use std::panic::{RefUnwindSafe, UnwindSafe};

/// Each function must coerce to a pointer of the stated type. Within a generic function, this pins its bounds too.
macro_rules! signatures {
    ($($function:path: fn($($argument:ty),*) $(-> $result:ty)?;)*) => {
        $(let _: fn($($argument),*) $(-> $result)? = $function;)*
    };
}

/// The type must have the stated bounds.
macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn require<T: $($bounds)+>() {}
        require::<$type>();
    }};
}

pub(super) use {implements, signatures};

/// The traits that the compiler gives a type of its own accord, and that a private field can take away.
pub trait AutoTraits: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> AutoTraits for T {}
