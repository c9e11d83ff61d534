//! Eight lanes of AVX-512, with the 52-bit multiplications of IFMA.

use super::{Lanes, avx2::Avx2, integer::IntegerLanes, intrinsics, isa::x86_has};
use core::{arch::x86_64::*, mem::transmute};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Avx512(Avx2);

impl Avx512 {
    #[inline]
    pub fn detect() -> Option<Self> {
        Avx2::detect().filter(|_| x86_has!("avx512ifma", "avx512f", "avx512dq", "avx512vl")).map(Self)
    }

    #[inline(always)]
    pub fn avx2(self) -> Avx2 {
        self.0
    }

    /// The vector whose lane i is `index(i)`.
    #[inline(always)]
    fn indices(self, index: impl Fn(usize) -> usize) -> __m512i {
        self.load(
            &[index(0), index(1), index(2), index(3), index(4), index(5), index(6), index(7)]
                .map(|i| i as u64),
        )
    }
}

impl Lanes for Avx512 {
    const COUNT: usize = 8;
    type Vector = __m512i;
    type Block = [u64; 8];

    #[inline(always)]
    fn enter<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512ifma,avx512f,avx512dq,avx512vl,avx2,fma,bmi1,bmi2,lzcnt")]
        fn with_avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `detect` found these features before it made `self`.
        unsafe { with_avx512(work) }
    }

    intrinsics! {
        fn load(self, block: &[u64; 8]) -> __m512i { transmute::<[u64; 8], __m512i>(*block) }
        fn store(self, vector: __m512i) -> [u64; 8] { transmute::<__m512i, [u64; 8]>(vector) }
        fn splat(self, word: u64) -> __m512i { _mm512_set1_epi64(word as i64) }
        fn add(self, x: __m512i, y: __m512i) -> __m512i { _mm512_add_epi64(x, y) }
        fn sub(self, x: __m512i, y: __m512i) -> __m512i { _mm512_sub_epi64(x, y) }
        fn and(self, x: __m512i, y: __m512i) -> __m512i { _mm512_and_si512(x, y) }
        fn shift_right(self, x: __m512i, bits: u32) -> __m512i { _mm512_srl_epi64(x, _mm_cvtsi32_si128(bits as i32)) }
        fn shift_in(self, below: __m512i, x: __m512i) -> __m512i { _mm512_alignr_epi64::<7>(x, below) }
        fn exchange(self, x: __m512i, y: __m512i, run: usize) -> [__m512i; 2] {
            // Indices from 8 on pick from y.
            let first = self.indices(|i| if i & run == 0 { i } else { 8 + i - run });
            let second = self.indices(|i| if i & run == 0 { i + run } else { 8 + i });
            [_mm512_permutex2var_epi64(x, first, y), _mm512_permutex2var_epi64(x, second, y)]
        }
        fn repeat(self, x: __m512i, run: usize) -> __m512i { _mm512_permutexvar_epi64(self.indices(|i| i / run), x) }
    }
}

impl IntegerLanes for Avx512 {
    const WIDTH: u32 = 52;

    intrinsics! {
        fn add_low(self, sum: __m512i, x: __m512i, y: __m512i) -> __m512i { _mm512_madd52lo_epu64(sum, x, y) }
        fn add_high(self, sum: __m512i, x: __m512i, y: __m512i) -> __m512i { _mm512_madd52hi_epu64(sum, x, y) }
        fn min(self, x: __m512i, y: __m512i) -> __m512i { _mm512_min_epu64(x, y) }
        fn xor(self, x: __m512i, y: __m512i) -> __m512i { _mm512_xor_si512(x, y) }
    }
}
