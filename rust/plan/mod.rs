//! The timed genome: a start and a caster for each cast, and a few exceptions to a greedy timing of all else.

mod bird;
mod casting;
mod decoded;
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
mod shares;

pub use bird::{Burst, Weather};
pub use flight::Flight;
pub use horizon::Horizon;
pub use past::Past;
pub use price::total_cost;
