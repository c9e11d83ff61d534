//! Four doubles at a time, for the floating-point Fourier transform. A limb is four digits of 16 bits.

/// A value of an implementing type proves that the processor has its instructions. All of them round to nearest.
pub trait Quads: Copy + Send + Sync {
    type Quad: Copy;

    fn get(self, doubles: &[f64; 4]) -> Self::Quad;
    fn put(self, quad: Self::Quad) -> [f64; 4];
    fn all(self, double: f64) -> Self::Quad;
    /// The four signed digits of a word, the lowest first.
    fn digits(self, word: u64) -> Self::Quad;
    fn plus(self, x: Self::Quad, y: Self::Quad) -> Self::Quad;
    fn minus(self, x: Self::Quad, y: Self::Quad) -> Self::Quad;
    fn times(self, x: Self::Quad, y: Self::Quad) -> Self::Quad;
    /// z + x·y, rounded once or twice.
    fn plus_product(self, z: Self::Quad, x: Self::Quad, y: Self::Quad) -> Self::Quad;
    /// z − x·y, rounded once or twice.
    fn minus_product(self, z: Self::Quad, x: Self::Quad, y: Self::Quad) -> Self::Quad;
    fn transpose(self, quads: [Self::Quad; 4]) -> [Self::Quad; 4];
    /// Reads the lanes' bits as integers, and adds x₀ + x₁·2^16, y₀ + y₁·2^16, x₂ + x₃·2^16 and y₂ + y₃·2^16
    /// to `sums`, wrapping.
    fn add_halves(self, sums: &[u64; 4], x: Self::Quad, y: Self::Quad) -> [u64; 4];
}

/// Returns `$body`, with `$quads` bound to the [`Quads`] of `$isa`, compiled for its instructions.
macro_rules! dispatch_quads {
    ($isa:expr, |$quads:ident| $body:expr) => {{
        let isa: $crate::simd::Isa = $isa;
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if let Some($quads) = isa.avx2() {
            return $crate::simd::enter!(avx2, $quads, $body);
        }
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
        if let $crate::simd::Backend::Neon($crate::simd::float::Float($quads)) = isa.0 {
            return $crate::simd::enter!(neon, $body);
        }
        let ($quads, _) = ($crate::simd::portable::Portable, isa);
        $crate::simd::enter!(portable, $body)
    }};
}
pub(super) use dispatch_quads;
