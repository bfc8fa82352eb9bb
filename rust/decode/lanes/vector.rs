//! Eight 32-bit numbers, one for each order, and the AVX2 instructions on them.

use std::arch::x86_64::{
    __m256i, _mm256_add_epi32, _mm256_and_si256, _mm256_blendv_epi8, _mm256_broadcastd_epi32, _mm256_castsi256_ps,
    _mm256_castsi256_si128, _mm256_cmpeq_epi32, _mm256_cmpgt_epi32, _mm256_max_epi32, _mm256_min_epi32,
    _mm256_movemask_ps, _mm256_or_si256, _mm256_srav_epi32, _mm256_sub_epi32, _mm256_testz_si256,
};
use std::mem::transmute;

use crate::decode::GROUP;

#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub struct Vector(pub [i32; GROUP]);

macro_rules! lanewise {
    ($($name:ident: $instruction:ident),*) => {$(
        #[inline]
        #[target_feature(enable = "avx2")]
        pub fn $name(self, other: Self) -> Self {
            Self::wrap($instruction(self.raw(), other.raw()))
        }
    )*};
}

impl Vector {
    // A comparison gives a mask: all bits set in each lane where it holds.
    lanewise!(
        plus: _mm256_add_epi32, minus: _mm256_sub_epi32, min: _mm256_min_epi32, max: _mm256_max_epi32,
        and: _mm256_and_si256, or: _mm256_or_si256, shifted_down: _mm256_srav_epi32,
        equals: _mm256_cmpeq_epi32, exceeds: _mm256_cmpgt_epi32
    );

    #[inline]
    pub fn all(value: i32) -> Self {
        Self([value; GROUP])
    }

    /// Of a mask: a bit for each lane in which it holds.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn bits(self) -> u8 {
        _mm256_movemask_ps(_mm256_castsi256_ps(self.raw())) as u8
    }

    /// The rows that the low bits name, in tables of `mask + 1` rows.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn rows(self, mask: usize) -> Rows {
        let rows = self.and(Self::all(mask as i32));
        let alike =
            rows.equals(Self::wrap(_mm256_broadcastd_epi32(_mm256_castsi256_si128(rows.raw())))).bits() == u8::MAX;
        Rows { numbers: rows, mask, alike }
    }

    /// Of a mask: `yes` in the lanes where it holds, and `no` in the others.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn choose(self, yes: Self, no: Self) -> Self {
        Self::wrap(_mm256_blendv_epi8(no.raw(), yes.raw(), self.raw()))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn any(self) -> bool {
        _mm256_testz_si256(self.raw(), self.raw()) == 0
    }

    #[inline]
    fn raw(self) -> __m256i {
        // SAFETY: both are 32 bytes, and any bits are a value of either.
        unsafe { transmute(self) }
    }

    #[inline]
    fn wrap(raw: __m256i) -> Self {
        // SAFETY: as in `raw`.
        unsafe { transmute(raw) }
    }
}

/// A row of a table for each lane. Neighbours of one order mostly name the same row, which takes a single load.
/// Otherwise it goes lane by lane, since the gather instruction is far slower where it is patched against Downfall.
#[derive(Clone, Copy)]
pub struct Rows {
    numbers: Vector,
    mask: usize,
    alike: bool,
}

#[allow(clippy::inline_always)] // Only inside their callers are these compiled for AVX2.
impl Rows {
    #[inline(always)]
    pub fn row(&self, lane: usize) -> usize {
        self.numbers.0[lane] as u32 as usize & self.mask
    }

    /// From a table that all lanes share.
    #[inline(always)]
    pub fn look_up<T: Copy>(&self, table: &[T]) -> [T; GROUP] {
        let table = &table[..=self.mask];
        if self.alike { [table[self.row(0)]; GROUP] } else { std::array::from_fn(|lane| table[self.row(lane)]) }
    }

    #[inline(always)]
    pub fn get(&self, table: &[Vector]) -> Vector {
        let table = &table[..=self.mask];
        if self.alike { table[self.row(0)] } else { Vector(std::array::from_fn(|lane| table[self.row(lane)].0[lane])) }
    }

    #[inline(always)]
    pub fn set(&self, table: &mut [Vector], values: Vector) {
        let table = &mut table[..=self.mask];
        if self.alike {
            table[self.row(0)] = values;
        } else {
            for lane in 0..GROUP {
                table[self.row(lane)].0[lane] = values.0[lane];
            }
        }
    }
}

/// An insertion sort of each lane, all at once.
#[inline]
#[target_feature(enable = "avx2")]
pub fn sort(line: &mut [Vector]) {
    /// So many steps are taken without asking whether any lane needs them, which no predictor could guess.
    const BLIND: usize = 3;
    for next in 1..line.len() {
        let (mut sinking, mut at) = (line[next], next);
        while at >= BLIND {
            for step in 0..BLIND {
                let ahead = line[at - step - 1];
                (line[at - step], sinking) = (ahead.max(sinking), ahead.min(sinking));
            }
            at -= BLIND;
            if at > 0 && !line[at - 1].exceeds(sinking).any() {
                break;
            }
        }
        while (1..BLIND).contains(&at) {
            (line[at], sinking) = (line[at - 1].max(sinking), line[at - 1].min(sinking));
            at -= 1;
        }
        line[at] = sinking;
    }
}
