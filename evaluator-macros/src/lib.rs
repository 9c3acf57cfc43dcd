//! The `integrate!` macro of fpint.
