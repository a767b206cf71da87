//! Tests across the kfm crates.
