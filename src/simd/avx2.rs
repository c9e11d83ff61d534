//! Four lanes of AVX2, with the FMA and bit instructions that came with it.

use super::{Lanes, Quads, float::FloatLanes, intrinsics, isa::x86_has};
use core::{arch::x86_64::*, mem::transmute};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Avx2(());

impl Avx2 {
    #[inline]
    pub fn detect() -> Option<Self> {
        x86_has!("avx2", "fma", "bmi1", "bmi2", "lzcnt").then_some(Self(()))
    }

    intrinsics! {
        fn bits(self, x: __m256d) -> __m256i { _mm256_castpd_si256(x) }
        fn vector(self, x: __m256i) -> __m256d { _mm256_castsi256_pd(x) }
    }
}

impl Lanes for Avx2 {
    const COUNT: usize = 4;
    type Vector = __m256d;
    type Block = [u64; 4];

    intrinsics! {
        fn load(self, block: &[u64; 4]) -> __m256d { transmute::<[u64; 4], __m256d>(*block) }
        fn store(self, vector: __m256d) -> [u64; 4] { transmute::<__m256d, [u64; 4]>(vector) }
        fn splat(self, word: u64) -> __m256d { _mm256_set1_pd(f64::from_bits(word)) }
        fn add(self, x: __m256d, y: __m256d) -> __m256d { self.vector(_mm256_add_epi64(self.bits(x), self.bits(y))) }
        fn sub(self, x: __m256d, y: __m256d) -> __m256d { self.vector(_mm256_sub_epi64(self.bits(x), self.bits(y))) }
        fn and(self, x: __m256d, y: __m256d) -> __m256d { _mm256_and_pd(x, y) }
        fn shift_right(self, x: __m256d, bits: u32) -> __m256d {
            self.vector(_mm256_srl_epi64(self.bits(x), _mm_cvtsi32_si128(bits as i32)))
        }
        fn shift_in(self, below: __m256d, x: __m256d) -> __m256d {
            _mm256_shuffle_pd::<0b0101>(_mm256_permute2f128_pd::<0x21>(below, x), x)
        }
        fn exchange(self, x: __m256d, y: __m256d, run: usize) -> [__m256d; 2] {
            match run {
                1 => [_mm256_unpacklo_pd(x, y), _mm256_unpackhi_pd(x, y)],
                _ => [_mm256_permute2f128_pd::<0x20>(x, y), _mm256_permute2f128_pd::<0x31>(x, y)],
            }
        }
        fn repeat(self, x: __m256d, run: usize) -> __m256d {
            if run == 1 { x } else { _mm256_permute4x64_pd::<0b01_01_00_00>(x) }
        }
    }
}

impl FloatLanes for Avx2 {
    intrinsics! {
        fn fadd(self, x: __m256d, y: __m256d) -> __m256d { _mm256_add_pd(x, y) }
        fn fsub(self, x: __m256d, y: __m256d) -> __m256d { _mm256_sub_pd(x, y) }
        fn fmul(self, x: __m256d, y: __m256d) -> __m256d { _mm256_mul_pd(x, y) }
        fn fdiv(self, x: __m256d, y: __m256d) -> __m256d { _mm256_div_pd(x, y) }
        fn keep_where_at_least(self, value: __m256d, x: __m256d, floor: __m256d) -> __m256d {
            _mm256_and_pd(value, _mm256_cmp_pd::<_CMP_GE_OQ>(x, floor))
        }
        fn round(self, x: __m256d) -> __m256d { _mm256_round_pd::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>(x) }
        fn fmadd(self, x: __m256d, y: __m256d, z: __m256d) -> __m256d { _mm256_fmadd_pd(x, y, z) }
        fn fnmadd(self, x: __m256d, y: __m256d, z: __m256d) -> __m256d { _mm256_fnmadd_pd(x, y, z) }
    }
}

impl Quads for Avx2 {
    type Quad = __m256d;

    intrinsics! {
        fn get(self, doubles: &[f64; 4]) -> __m256d { transmute::<[f64; 4], __m256d>(*doubles) }
        fn put(self, quad: __m256d) -> [f64; 4] { transmute::<__m256d, [f64; 4]>(quad) }
        fn all(self, double: f64) -> __m256d { _mm256_set1_pd(double) }
        fn digits(self, word: u64) -> __m256d { _mm256_cvtepi32_pd(_mm_cvtepi16_epi32(_mm_cvtsi64_si128(word as i64))) }
        fn plus(self, x: __m256d, y: __m256d) -> __m256d { _mm256_add_pd(x, y) }
        fn minus(self, x: __m256d, y: __m256d) -> __m256d { _mm256_sub_pd(x, y) }
        fn times(self, x: __m256d, y: __m256d) -> __m256d { _mm256_mul_pd(x, y) }
        fn plus_product(self, z: __m256d, x: __m256d, y: __m256d) -> __m256d { _mm256_fmadd_pd(x, y, z) }
        fn minus_product(self, z: __m256d, x: __m256d, y: __m256d) -> __m256d { _mm256_fnmadd_pd(x, y, z) }
        fn add_halves(self, sums: &[u64; 4], x: __m256d, y: __m256d) -> [u64; 4] {
            let [even, odd] = self.exchange(x, y, 1);
            self.store(self.add(self.add(self.load(sums), even), self.vector(_mm256_slli_epi64::<16>(self.bits(odd)))))
        }
    }

    #[inline(always)]
    fn transpose(self, [w, x, y, z]: [__m256d; 4]) -> [__m256d; 4] {
        let ([w, x], [y, z]) = (self.exchange(w, x, 1), self.exchange(y, z, 1));
        let ([w, y], [x, z]) = (self.exchange(w, y, 2), self.exchange(x, z, 2));
        [w, x, y, z]
    }
}
