//! The numeric traits of `Fast<T>`, forwarded to `T`.
//!
//! They are written for each integer type by name. Blanket impls on references would send the compiler's search
//! for unrelated operators into `Fast<Fast<…>>`.

use super::Fast;
use core::iter::{Product, Sum};
use core::ops::*;
use num_integer::{ExtendedGcd, Integer, Roots};
use num_traits::*;

/// An operator with `$right`, and its assigning form. `$inner` takes the operand for `T` out of `$value`.
macro_rules! operator {
    ($T:ty, $right:ty, |$value:ident| $inner:expr, $($Op:ident $op:ident $Assign:ident $assign:ident),*) => {$(
        impl $Op<$right> for Fast<$T> {
            type Output = Self;
            fn $op(self, $value: $right) -> Self {
                Fast(self.0.$op($inner))
            }
        }

        impl $Op<$right> for &Fast<$T> {
            type Output = Fast<$T>;
            fn $op(self, $value: $right) -> Fast<$T> {
                Fast((&self.0).$op($inner))
            }
        }

        impl $Assign<$right> for Fast<$T> {
            fn $assign(&mut self, $value: $right) {
                self.0.$assign($inner);
            }
        }
    )*};
}

macro_rules! arithmetic {
    ($($head:tt)*) => {
        operator!($($head)*, Add add AddAssign add_assign, Sub sub SubAssign sub_assign, Mul mul MulAssign mul_assign,
            Div div DivAssign div_assign, Rem rem RemAssign rem_assign);
    };
}

macro_rules! bitwise {
    ($($head:tt)*) => {
        operator!($($head)*, BitAnd bitand BitAndAssign bitand_assign, BitOr bitor BitOrAssign bitor_assign,
            BitXor bitxor BitXorAssign bitxor_assign);
    };
}

/// Conversion from primitives, and arithmetic with them on either side.
macro_rules! scalars {
    ($T:ty: $($scalar:ty)*) => {$(
        impl From<$scalar> for Fast<$T> {
            fn from(value: $scalar) -> Self {
                Fast(value.into())
            }
        }

        arithmetic!($T, $scalar, |value| value);
        scalars!(@left $T, $scalar, Add add, Sub sub, Mul mul, Div div, Rem rem);
    )*};
    (@left $T:ty, $scalar:ty, $($Op:ident $op:ident),*) => {$(
        impl $Op<Fast<$T>> for $scalar {
            type Output = Fast<$T>;
            fn $op(self, value: Fast<$T>) -> Fast<$T> {
                Fast(self.$op(value.0))
            }
        }

        impl $Op<&Fast<$T>> for $scalar {
            type Output = Fast<$T>;
            fn $op(self, value: &Fast<$T>) -> Fast<$T> {
                Fast(self.$op(&value.0))
            }
        }
    )*};
}

macro_rules! shifts {
    ($T:ty: $($count:ty)*) => {$(
        operator!($T, $count, |count| count, Shl shl ShlAssign shl_assign, Shr shr ShrAssign shr_assign);
    )*};
}

/// Methods that take `&self` and perhaps one more `&Self`, with `$wrap` around the result.
macro_rules! forward {
    ($wrap:expr => $($name:ident($($other:ident)?) -> $output:ty),*) => {$(
        fn $name(&self $(, $other: &Self)?) -> $output {
            $wrap(self.0.$name($(&$other.0)?))
        }
    )*};
}

fn both<T>((first, second): (T, T)) -> (Fast<T>, Fast<T>) {
    (Fast(first), Fast(second))
}

fn some<T>(value: Option<T>) -> Option<Fast<T>> {
    value.map(Fast)
}

macro_rules! integer {
    ($T:ty, $extended_gcd:expr) => {
        arithmetic!($T, Fast<$T>, |value| value.0);
        arithmetic!($T, &Fast<$T>, |value| &value.0);
        bitwise!($T, Fast<$T>, |value| value.0);
        bitwise!($T, &Fast<$T>, |value| &value.0);
        scalars!($T: u8 u16 u32 u64 u128 usize);
        shifts!($T: u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

        impl Integer for Fast<$T> {
            fn gcd(&self, other: &Self) -> Self {
                Fast(crate::gcd(&self.0, &other.0))
            }

            fn lcm(&self, other: &Self) -> Self {
                Fast(crate::lcm(&self.0, &other.0))
            }

            fn gcd_lcm(&self, other: &Self) -> (Self, Self) {
                (self.gcd(other), self.lcm(other))
            }

            fn extended_gcd(&self, other: &Self) -> ExtendedGcd<Self> {
                let ExtendedGcd { gcd, x, y } = $extended_gcd(&self.0, &other.0);
                ExtendedGcd { gcd: Fast(gcd), x: Fast(x), y: Fast(y) }
            }

            forward!(Fast => div_floor(other) -> Self, mod_floor(other) -> Self, div_ceil(other) -> Self,
                next_multiple_of(other) -> Self, prev_multiple_of(other) -> Self);
            forward!(both => div_rem(other) -> (Self, Self), div_mod_floor(other) -> (Self, Self));
            forward!(bool::from => is_multiple_of(other) -> bool, is_even() -> bool, is_odd() -> bool);
        }

        impl Roots for Fast<$T> {
            fn nth_root(&self, n: u32) -> Self {
                Fast(self.0.nth_root(n))
            }

            forward!(Fast => sqrt() -> Self, cbrt() -> Self);
        }

        impl Num for Fast<$T> {
            type FromStrRadixErr = <$T as Num>::FromStrRadixErr;

            fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
                <$T>::from_str_radix(text, radix).map(Fast)
            }
        }

        impl Zero for Fast<$T> {
            fn zero() -> Self {
                Self::ZERO
            }

            forward!(bool::from => is_zero() -> bool);
        }

        impl ConstZero for Fast<$T> {
            const ZERO: Self = Fast(<$T>::ZERO);
        }

        impl One for Fast<$T> {
            fn one() -> Self {
                Fast(<$T>::one())
            }

            forward!(bool::from => is_one() -> bool);
        }

        impl<E> Pow<E> for Fast<$T> where $T: Pow<E, Output = $T> {
            type Output = Self;

            fn pow(self, exponent: E) -> Self {
                Fast(Pow::pow(self.0, exponent))
            }
        }

        impl<'a, E> Pow<E> for &'a Fast<$T> where &'a $T: Pow<E, Output = $T> {
            type Output = Fast<$T>;

            fn pow(self, exponent: E) -> Fast<$T> {
                Fast(Pow::pow(&self.0, exponent))
            }
        }

        impl CheckedAdd for Fast<$T> {
            forward!(some => checked_add(other) -> Option<Self>);
        }

        impl CheckedSub for Fast<$T> {
            forward!(some => checked_sub(other) -> Option<Self>);
        }

        impl CheckedMul for Fast<$T> {
            forward!(some => checked_mul(other) -> Option<Self>);
        }

        impl CheckedDiv for Fast<$T> {
            forward!(some => checked_div(other) -> Option<Self>);
        }

        impl Euclid for Fast<$T> {
            forward!(Fast => div_euclid(other) -> Self, rem_euclid(other) -> Self);
        }

        impl CheckedEuclid for Fast<$T> {
            forward!(some => checked_div_euclid(other) -> Option<Self>, checked_rem_euclid(other) -> Option<Self>);
        }

        impl ToPrimitive for Fast<$T> {
            forward!(Option::from => to_i64() -> Option<i64>, to_u64() -> Option<u64>, to_i128() -> Option<i128>,
                to_u128() -> Option<u128>, to_f32() -> Option<f32>, to_f64() -> Option<f64>);
        }

        impl FromPrimitive for Fast<$T> {
            integer!(@from $T, from_i64 i64, from_u64 u64, from_i128 i128, from_u128 u128, from_f64 f64);
        }

        integer!(@fold $T, Sum sum, Product product);

        impl From<Fast<$T>> for $T {
            fn from(value: Fast<$T>) -> Self {
                value.0
            }
        }

        #[cfg(feature = "num-bigint-04")]
        impl num_bigint_04::ToBigInt for Fast<$T> {
            fn to_bigint(&self) -> Option<num_bigint_04::BigInt> {
                let is_negative = crate::operand::is_negative(&self.0);
                let limbs: alloc::vec::Vec<u64> = crate::operand::limbs_of(&self.0).collect();
                Some(crate::operand::Sealed::assemble(is_negative, &limbs, crate::operand::PRIVATE))
            }
        }
    };
    (@from $T:ty, $($name:ident $primitive:ty),*) => {$(
        fn $name(value: $primitive) -> Option<Self> {
            some(<$T>::$name(value))
        }
    )*};
    (@fold $T:ty, $($Fold:ident $fold:ident),*) => {$(
        impl $Fold for Fast<$T> {
            fn $fold<I: Iterator<Item = Self>>(values: I) -> Self {
                Fast(values.map(|value| value.0).$fold())
            }
        }

        impl<'a> $Fold<&'a Self> for Fast<$T> {
            fn $fold<I: Iterator<Item = &'a Self>>(values: I) -> Self {
                Fast(values.map(|value| &value.0).$fold())
            }
        }
    )*};
}

macro_rules! unary {
    ($T:ty, $($Op:ident $op:ident),*) => {$(
        impl $Op for Fast<$T> {
            type Output = Self;
            fn $op(self) -> Self {
                Fast(self.0.$op())
            }
        }

        impl $Op for &Fast<$T> {
            type Output = Fast<$T>;
            fn $op(self) -> Fast<$T> {
                Fast((&self.0).$op())
            }
        }
    )*};
}

macro_rules! version {
    ($version:ident) => {
        integer!($version::BigUint, Integer::extended_gcd);
        impl Unsigned for Fast<$version::BigUint> {}

        integer!($version::BigInt, crate::xgcd);
        scalars!($version::BigInt: i8 i16 i32 i64 i128 isize);
        unary!($version::BigInt, Neg neg, Not not);

        impl Signed for Fast<$version::BigInt> {
            forward!(Fast => abs() -> Self, abs_sub(other) -> Self, signum() -> Self);
            forward!(bool::from => is_positive() -> bool, is_negative() -> bool);
        }
    };
}

#[cfg(feature = "num-bigint-05")]
version!(num_bigint);
#[cfg(feature = "num-bigint-04")]
version!(num_bigint_04);
