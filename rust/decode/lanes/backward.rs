//! Algorithm 2 in lanes.

use super::LaneDecoder;
use super::vector::Vector;

impl LaneDecoder {
    /// Returns the idle time in units, and leaves each place's tap in the line.
    #[target_feature(enable = "avx2")]
    pub(super) fn backward(&mut self) -> Vector {
        let (mut idle, never) = (Vector::all(0), Vector::all(i32::MAX));
        for stage in (0..self.queues.len()).rev() {
            idle = idle.plus(match self.problem.shop.stages[stage].len() {
                1 => self.delay(stage, [never]),
                2 => self.delay(stage, [never; 2]),
                count => {
                    let mut edges = std::mem::take(&mut self.edges);
                    edges.fill(never);
                    let idle = self.delay(stage, &mut edges[..count]);
                    self.edges = edges;
                    idle
                }
            });
        }
        idle
    }

    /// `edges` says when each of the stage's machines is next needed. As an array, it stays in registers.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn delay(&mut self, stage: usize, mut edges: impl AsMut<[Vector]>) -> Vector {
        let (mask, bits) = (self.tables.mask(), Vector::all(self.tables.bits as i32));
        let (first, edges) = (self.problem.shop.stages[stage].start, edges.as_mut());
        let (needed, mut idle) = (&mut self.needed[..=mask], Vector::all(0));
        for (operation, tap) in self.queues[stage].iter().zip(&mut self.line).rev() {
            let (places, own) =
                (operation.ticket.rows(mask), |k| operation.machine.equals(Vector::all((first + k) as i32)));
            let need = places.get(needed);
            let mut end = need;
            for (k, edge) in edges.iter().enumerate() {
                end = end.min(own(k).choose(*edge, need));
            }
            let start = end.minus(operation.duration);
            for (k, edge) in edges.iter_mut().enumerate() {
                *edge = own(k).choose(start, *edge);
            }
            idle = idle.plus(need.minus(end).shifted_down(bits));
            if stage == 0 {
                *tap = end.or(operation.ticket);
            } else {
                places.set(needed, start);
            }
        }
        idle
    }
}
