//! Four lanes of AVX2, with the FMA and bit instructions that came with it.

use super::{Doubles, Lanes, doubles::first, features::x86_has, float::FloatLanes, intrinsics};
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
        fn multiply_halves(self, x: __m256d, y: __m256d) -> __m256d { self.vector(_mm256_mul_epu32(self.bits(x), self.bits(y))) }
        fn and(self, x: __m256d, y: __m256d) -> __m256d { _mm256_and_pd(x, y) }
        fn shift_right(self, x: __m256d, bits: u32) -> __m256d {
            self.vector(_mm256_srl_epi64(self.bits(x), _mm_cvtsi32_si128(bits as i32)))
        }
        fn shift_in(self, below: __m256d, x: __m256d) -> __m256d {
            _mm256_shuffle_pd::<0b0101>(_mm256_permute2f128_pd::<0x21>(below, x), x)
        }
        fn unzip(self, x: __m256d, y: __m256d) -> [__m256d; 2] {
            let [low, high] = self.exchange(x, y, 2);
            [_mm256_unpacklo_pd(low, high), _mm256_unpackhi_pd(low, high)]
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

impl Doubles for Avx2 {
    const IS_FUSED: bool = true;

    intrinsics! {
        fn fadd(self, x: __m256d, y: __m256d) -> __m256d { _mm256_add_pd(x, y) }
        fn fsub(self, x: __m256d, y: __m256d) -> __m256d { _mm256_sub_pd(x, y) }
        fn fmul(self, x: __m256d, y: __m256d) -> __m256d { _mm256_mul_pd(x, y) }
        fn fmadd(self, x: __m256d, y: __m256d, z: __m256d) -> __m256d { _mm256_fmadd_pd(x, y, z) }
        fn fmsub(self, x: __m256d, y: __m256d, z: __m256d) -> __m256d { _mm256_fmsub_pd(x, y, z) }
        fn fnmadd(self, x: __m256d, y: __m256d, z: __m256d) -> __m256d { _mm256_fnmadd_pd(x, y, z) }
        fn balanced_digits(self, quarters: &[i16]) -> __m256d {
            let [below, own] = [transmute::<[i16; 4], i64>(first(quarters)), transmute::<[i16; 4], i64>(first(&quarters[1..]))];
            let signs = _mm_srai_epi32::<15>(_mm_cvtepi16_epi32(_mm_cvtsi64_si128(below)));
            _mm256_cvtepi32_pd(_mm_sub_epi32(_mm_cvtepi16_epi32(_mm_cvtsi64_si128(own)), signs))
        }
        fn xor(self, x: __m256d, y: __m256d) -> __m256d { _mm256_xor_pd(x, y) }
        fn shift_left(self, x: __m256d, bits: u32) -> __m256d {
            self.vector(_mm256_sll_epi64(self.bits(x), _mm_cvtsi32_si128(bits as i32)))
        }
        fn any_top_bit(self, x: __m256d) -> bool { _mm256_movemask_pd(x) != 0 }
    }
}

impl FloatLanes for Avx2 {
    intrinsics! {
        fn fdiv(self, x: __m256d, y: __m256d) -> __m256d { _mm256_div_pd(x, y) }
        fn keep_where_at_least(self, value: __m256d, x: __m256d, floor: __m256d) -> __m256d {
            _mm256_and_pd(value, _mm256_cmp_pd::<_CMP_GE_OQ>(x, floor))
        }
        fn round(self, x: __m256d) -> __m256d { _mm256_round_pd::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>(x) }
    }
}
