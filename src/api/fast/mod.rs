//! `Fast<T>`: a big integer whose gcd is this crate's.

#[cfg(any(feature = "num-bigint-05", feature = "num-bigint-04"))]
mod traits;

use core::fmt;

/// A `BigInt` or `BigUint` whose `gcd`, `lcm` and `extended_gcd` are this crate's. All else is done by the integer inside.
///
/// It is for generic code that calls [`Integer::gcd`](num_integer::Integer::gcd). For fractions use `FastRatio`, from the
/// `num-rational` feature. `Ratio<Fast<BigInt>>` also works, but it is slower, and `Ratio` compares and hashes by a
/// recursion that overflows the stack on long fractions such as (3/2)^100000.
///
/// ```
/// use big_gcd::Fast;
/// use num_bigint::BigInt;
/// use num_rational::Ratio;
///
/// let sum: Ratio<Fast<BigInt>> = (1..=10).map(|n| Ratio::new(Fast::from(1), Fast::from(n))).sum();
/// assert_eq!(sum.to_string(), "7381/2520");
/// ```
///
/// # What `BigRational` has beside
///
/// - `from_float` and `FromPrimitive` exist only for a bare `BigInt`. Make a `BigRational`, and convert it.
/// - `to_f64` and the rest of `ToPrimitive` need the default feature `num-bigint-04`, with either version's integers inside,
///   because num-rational asks for that version's `ToBigInt`.
///
/// Converting costs nothing, and takes no gcd:
///
/// ```
/// # use big_gcd::Fast;
/// # use num_rational::Ratio;
/// # let plain = Ratio::new(num_bigint::BigInt::from(3), 8.into());
/// let (numerator, denominator) = plain.clone().into_raw();
/// let fast = Ratio::new_raw(Fast(numerator), Fast(denominator));
///
/// let (Fast(numerator), Fast(denominator)) = fast.into_raw();
/// assert_eq!(Ratio::new_raw(numerator, denominator), plain);
/// ```
///
/// # Panics
///
/// Where `T` does, such as on division by zero. That includes `extended_gcd` on `Fast<BigUint>`, which has no room
/// for a negative cofactor: use [`xgcd`](crate::xgcd).
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Fast<T>(pub T);

impl<T> From<T> for Fast<T> {
    fn from(value: T) -> Self {
        Self(value)
    }
}

macro_rules! formats {
    ($($format:ident)*) => {$(
        impl<T: fmt::$format> fmt::$format for Fast<T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    )*};
}

formats!(Debug Display Binary Octal LowerHex UpperHex);

impl<T: core::str::FromStr> core::str::FromStr for Fast<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, T::Err> {
        text.parse().map(Self)
    }
}

/// The form is that of `T`.
#[cfg(feature = "serde")]
impl<T: serde::Serialize> serde::Serialize for Fast<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de, T: serde::Deserialize<'de>> serde::Deserialize<'de> for Fast<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(Self)
    }
}
