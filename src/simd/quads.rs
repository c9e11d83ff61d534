//! Four doubles at a time, for the floating-point Fourier transform. A limb is four digits of 16 bits.

/// A value of an implementing type proves that the processor has its instructions. All of them round to nearest.
pub trait Quads: Copy + Send + Sync {
    type Quad: Copy;

    /// Runs `work`, which must be `#[inline(always)]`, compiled for these instructions.
    fn run<R>(self, work: impl FnOnce() -> R) -> R;

    fn get(self, doubles: &[f64; 4]) -> Self::Quad;
    fn put(self, quad: Self::Quad) -> [f64; 4];
    fn all(self, double: f64) -> Self::Quad;
    /// The four signed digits of a word, the lowest first.
    fn digits(self, word: u64) -> Self::Quad;
    fn plus(self, x: Self::Quad, y: Self::Quad) -> Self::Quad;
    fn minus(self, x: Self::Quad, y: Self::Quad) -> Self::Quad;
    fn times(self, x: Self::Quad, y: Self::Quad) -> Self::Quad;
    /// z + x·y, rounded once.
    fn plus_product(self, z: Self::Quad, x: Self::Quad, y: Self::Quad) -> Self::Quad;
    /// z − x·y, rounded once.
    fn minus_product(self, z: Self::Quad, x: Self::Quad, y: Self::Quad) -> Self::Quad;
    fn transpose(self, quads: [Self::Quad; 4]) -> [Self::Quad; 4];
    /// Reads the lanes' bits as integers, and adds x₀ + x₁·2^16, y₀ + y₁·2^16, x₂ + x₃·2^16 and y₂ + y₃·2^16
    /// to `sums`, wrapping.
    fn add_halves(self, sums: &[u64; 4], x: Self::Quad, y: Self::Quad) -> [u64; 4];
}

/// Evaluates `$body` with `$quads` bound to the [`Quads`] of `$isa`, which has them.
macro_rules! dispatch_quads {
    ($isa:expr, |$quads:ident| $body:expr) => {{
        let $quads = $isa.quads().expect("an instruction set with a fused multiply-add");
        $crate::simd::Quads::run(
            $quads,
            #[inline(always)]
            || $body,
        )
    }};
}
pub(super) use dispatch_quads;

/// The quads of a target that has none.
#[derive(Clone, Copy)]
#[allow(dead_code, reason = "most targets have some")]
pub enum Absent {}

macro_rules! absent {
    ($($name:ident($($type:ty),*) -> $output:ty;)*) => {$(
        fn $name(self, $(_: $type),*) -> $output {
            match self {}
        }
    )*};
}

impl Quads for Absent {
    type Quad = Self;

    fn run<R>(self, _: impl FnOnce() -> R) -> R {
        match self {}
    }

    absent! {
        get(&[f64; 4]) -> Self;
        put(Self) -> [f64; 4];
        all(f64) -> Self;
        digits(u64) -> Self;
        plus(Self, Self) -> Self;
        minus(Self, Self) -> Self;
        times(Self, Self) -> Self;
        plus_product(Self, Self, Self) -> Self;
        minus_product(Self, Self, Self) -> Self;
        transpose([Self; 4]) -> [Self; 4];
        add_halves(&[u64; 4], Self, Self) -> [u64; 4];
    }
}
