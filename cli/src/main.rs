//! The `fpint` command.

fn main() {}
