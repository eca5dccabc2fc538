//! The macro that declares the keys of one TOML table.
//!
//! ```text
//! keys! {
//!     mod composition at "composition.FLEET.", fields of Compositions {
//!         /// The key's meaning, as the manual gives it
//!         PADDING: Defaulted<f64> = defaulted("padding", || 0.0) => padding;
//!         /// A key whose type is `&str` holds a parameter or a table, which `read/` and `write/` handle
//!         #[default = "none"]
//!         LN_THETA: &str = "ln_theta";
//!     }
//! }
//! ```
//!
//! This makes a module with a constant for each key, and `names()`, which lists them in the order declared. The manual
//! puts the text after `at` before each name. `#[default]` words a default for the manual where the key holds no value
//! for it. `#[each = "YEAR"]` says that the key holds a table with an entry for each year. `#[words]` adds to the
//! meaning a list of words that comes from elsewhere.
//!
//! With `fields of`, the module also has `read_fields` and `write_fields`, which handle every key that ends in
//! `=> field`. Such a key needs no other code. With `all of`, every field has its key, and the struct becomes a
//! [`Setting`](super::Setting) that a key of another table can hold.

macro_rules! keys {
    (mod $table:ident at $prefix:literal { $($keys:tt)+ }) => {
        pub mod $table {
            use super::*;
            constants!($prefix; $($keys)+);
        }
    };
    (mod $table:ident at $prefix:literal, fields of $target:ident { $($keys:tt)+ }) => {
        pub mod $table {
            use super::*;
            constants!($prefix; $($keys)+);
            some_fields!($target; $($keys)+);
        }
    };
    (mod $table:ident at $prefix:literal, all of $target:ident { $($keys:tt)+ }) => {
        pub mod $table {
            use super::*;
            constants!($prefix; $($keys)+);
            all_fields!($target; $($keys)+);
        }
    };
}

macro_rules! constants {
    ($prefix:literal; $(
        $(#[doc = $meaning:literal])*
        $(#[default = $default:literal])?
        $(#[each = $entry:literal])?
        $(#[words = $words:expr])?
        $name:ident: $kind:ty = $key:expr $(=> $($field:ident).+)?;
    )+) => {
        $(pub const $name: $kind = $key;)+

        #[allow(dead_code, reason = "some tables allow only those of their keys that suit a form or a family")]
        pub fn names() -> Vec<&'static str> {
            [$(Declared::names(&$name)),+].concat()
        }

        #[cfg(test)]
        pub fn manual() -> Vec<$crate::formats::native::keys::manual::Row> {
            vec![$(
                $crate::formats::native::keys::manual::Row::new($prefix, &$name, concat!($($meaning),*))
                    $(.with_default($default))?
                    $(.with_entry($entry))?
                    $(.with_words($words))?
            ),+]
        }
    };
}

macro_rules! some_fields {
    ($target:ident; $($(#[$($attribute:tt)+])* $name:ident: $kind:ty = $key:expr $(=> $($field:ident).+)?;)+) => {
        /// Sets each field that has a key of its own.
        pub fn read_fields(
            table: &$crate::formats::native::tree::Node,
            target: &mut $target,
        ) -> Result<(), $crate::stock::InputError> {
            $($(target.$($field).+ = table.read($name)?;)?)+
            Ok(())
        }

        /// A table of the fields that have keys of their own.
        pub fn write_fields(source: &$target) -> $crate::formats::native::tree::Node {
            $crate::formats::native::tree::Node::table()$($(.put($name, &source.$($field).+))?)+
        }
    };
}

macro_rules! all_fields {
    ($target:ident; $($(#[$($attribute:tt)+])* $name:ident: $kind:ty = $key:expr => $field:ident;)+) => {
        impl $crate::formats::native::keys::Setting for $target {
            fn read(table: &$crate::formats::native::tree::Node) -> Result<Self, $crate::stock::InputError> {
                table.keys(&names())?;
                Ok(Self { $($field: table.read($name)?),+ })
            }

            fn write(&self) -> $crate::formats::native::tree::Node {
                $crate::formats::native::tree::Node::table()$(.put($name, &self.$field))+
            }
        }
    };
}
