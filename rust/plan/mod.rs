//! The timed genome: a start and a caster for each cast, and a few exceptions to a greedy timing of all else.

mod allowance;
mod bank;
mod bird;
mod casting;
mod decoded;
mod descent;
mod dispatch;
mod encoding;
mod fleet;
mod flight;
mod framing;
mod genes;
mod hatching;
mod horizon;
mod line;
mod moves;
mod past;
mod price;
mod problem;
mod retiming;
mod running_order;
mod scale;
mod shares;
mod staging;
#[cfg(test)]
mod tests;
mod tidying;

pub use bird::{Burst, Weather};
pub use flight::Flight;
pub use horizon::Horizon;
pub use past::Past;
