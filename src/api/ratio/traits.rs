//! The traits of num-traits and of the standard library that `FastRatio` has beside its operators and conversions.

use super::FastRatio;
use core::hash::{Hash, Hasher};
use core::iter::{Product, Sum};
use num_traits::*;

impl<T: Hash> Hash for FastRatio<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.numer(), self.denom()).hash(state);
    }
}

for_big_ints! {
    impl[] Default [for FastRatio<T>] {
        fn default() -> Self {
            Self::zero()
        }
    }

    impl[] Zero [for FastRatio<T>] {
        fn zero() -> Self {
            Self(Zero::zero())
        }

        fn is_zero(&self) -> bool {
            self.0.is_zero()
        }
    }

    impl[] One [for FastRatio<T>] {
        fn one() -> Self {
            Self(One::one())
        }

        fn is_one(&self) -> bool {
            self.0.is_one()
        }
    }

    impl[] ConstZero [for FastRatio<T>] where [T: ConstZero + ConstOne] {
        const ZERO: Self = Self::ZERO;
    }

    impl[] ConstOne [for FastRatio<T>] where [T: ConstZero + ConstOne] {
        const ONE: Self = Self::ONE;
    }

    impl[] Signed [for FastRatio<T>] {
        fn abs(&self) -> Self {
            Self(self.0.abs())
        }

        fn abs_sub(&self, other: &Self) -> Self {
            if self <= other { Self::zero() } else { self - other }
        }

        fn signum(&self) -> Self {
            Self(self.0.signum())
        }

        fn is_positive(&self) -> bool {
            self.0.is_positive()
        }

        fn is_negative(&self) -> bool {
            self.0.is_negative()
        }
    }

    impl[] Inv [for FastRatio<T>] {
        type Output = Self;
        fn inv(self) -> Self {
            self.recip()
        }
    }

    impl[] Inv [for &FastRatio<T>] {
        type Output = FastRatio<T>;
        fn inv(self) -> FastRatio<T> {
            self.recip()
        }
    }

    impl[] CheckedAdd [for FastRatio<T>] {
        fn checked_add(&self, other: &Self) -> Option<Self> {
            Some(self + other)
        }
    }

    impl[] CheckedSub [for FastRatio<T>] {
        fn checked_sub(&self, other: &Self) -> Option<Self> {
            Some(self - other)
        }
    }

    impl[] CheckedMul [for FastRatio<T>] {
        fn checked_mul(&self, other: &Self) -> Option<Self> {
            Some(self * other)
        }
    }

    impl[] CheckedDiv [for FastRatio<T>] {
        fn checked_div(&self, other: &Self) -> Option<Self> {
            (!other.is_zero()).then(|| self / other)
        }
    }
}

macro_rules! fold {
    ($($Fold:ident $fold:ident $start:ident $op:tt),*) => {$(for_big_ints! {
        impl[] $Fold [for FastRatio<T>] {
            fn $fold<I: Iterator<Item = Self>>(values: I) -> Self {
                values.fold(Self::$start(), |total, value| total $op value)
            }
        }

        impl['a] $Fold<&'a Self> [for FastRatio<T>] {
            fn $fold<I: Iterator<Item = &'a Self>>(values: I) -> Self {
                values.fold(Self::$start(), |total, value| total $op value)
            }
        }
    })*};
}

fold!(Sum sum zero +, Product product one *);

/// `Pow` by value and by reference. `$parts` splits `$exponent`, a reference, into its size and whether it is negative.
macro_rules! powers {
    ($Exponent:ty, [$($bounds:tt)*], |$exponent:ident| $parts:expr) => {
        powers!(@each $Exponent, [$($bounds)*], |$exponent| $parts, FastRatio<T>, core::convert::identity);
        powers!(@each $Exponent, [$($bounds)*], |$exponent| $parts, &FastRatio<T>, FastRatio::reduced);
    };
    (@each $Exponent:ty, [$($bounds:tt)*], |$exponent:ident| $parts:expr, $Base:ty, $own:path) => {for_big_ints! {
        impl[] Pow<&$Exponent> [for $Base] where [$($bounds)*] {
            type Output = FastRatio<T>;
            fn pow(self, $exponent: &$Exponent) -> FastRatio<T> {
                let (size, is_inverted) = $parts;
                $own(self).power(size, is_inverted)
            }
        }

        impl[] Pow<$Exponent> [for $Base] where [$($bounds)*] {
            type Output = FastRatio<T>;
            fn pow(self, exponent: $Exponent) -> FastRatio<T> {
                Pow::<&$Exponent>::pow(self, &exponent)
            }
        }
    }};
    ($($unsigned:ty, $signed:ty);*) => {$(
        powers!($unsigned, [T: Pow<$unsigned, Output = T>], |exponent| (*exponent, false));
        powers!($signed, [T: Pow<$unsigned, Output = T>], |exponent| (exponent.unsigned_abs(), *exponent < 0));
    )*};
}

powers!(u8, i8; u16, i16; u32, i32; u64, i64; u128, i128; usize, isize);

#[cfg(any(feature = "num-bigint-05", feature = "num-bigint-04"))]
macro_rules! big_powers {
    ($version:ident) => {
        powers!($version::BigUint, [T: for<'e> Pow<&'e $version::BigUint, Output = T>], |exponent| (exponent, false));
        powers!($version::BigInt, [T: for<'e> Pow<&'e $version::BigUint, Output = T>], |exponent| {
            (exponent.magnitude(), exponent.is_negative())
        });
    };
}

#[cfg(feature = "num-bigint-05")]
big_powers!(num_bigint);
#[cfg(feature = "num-bigint-04")]
big_powers!(num_bigint_04);
