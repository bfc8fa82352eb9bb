//! The hot path of ipsld. Everything outside `python` is plain Rust.

pub mod decode;
pub mod order;
pub mod parallel;
pub mod plan;
pub mod shop;
pub mod timetable;

#[cfg(feature = "python")]
mod python;
