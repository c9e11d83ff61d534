//! `BigUint` and `BigInt` as operands, for each version of num-bigint that is switched on.

use super::operand::{BigOperand, Operand, Private, Sealed, SealedBig};

macro_rules! bigint_operands {
    ($version:ident) => {
        const _: () = {
            use $version::{BigInt, BigUint, Sign};

            impl Operand for BigUint {}
            impl Operand for BigInt {}

            impl BigOperand for BigUint {
                type Signed = BigInt;
            }

            impl BigOperand for BigInt {
                type Signed = BigInt;
            }

            impl<T: Into<BigInt>> SealedBig<BigInt> for T {
                #[inline]
                fn into_signed(value: T, _: Private) -> BigInt {
                    value.into()
                }
            }

            impl Sealed for BigUint {
                #[inline]
                fn limbs_of(value: &Self, _: Private) -> impl ExactSizeIterator<Item = u64> {
                    value.iter_u64_digits()
                }

                #[inline]
                fn sign_of(_: &Self, _: Private) -> bool {
                    false
                }

                #[inline]
                fn have_one_size(a: &Self, b: &Self, _: Private) -> bool {
                    a == b
                }

                #[inline]
                fn size_of(value: &Self, _: Private) -> Self {
                    value.clone()
                }

                /// num-bigint takes its digits only in halves.
                #[inline]
                fn assemble(_: bool, magnitude: &[u64], _: Private) -> Self {
                    match *magnitude {
                        [] => Self::ZERO,
                        [word] => word.into(),
                        [low, high] => (u128::from(high) << 64 | u128::from(low)).into(),
                        _ if cfg!(target_endian = "little") => {
                            Self::from_slice(bytemuck::cast_slice(magnitude))
                        }
                        _ => Self::new(
                            magnitude.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect(),
                        ),
                    }
                }
            }

            impl Sealed for BigInt {
                #[inline]
                fn limbs_of(value: &Self, _: Private) -> impl ExactSizeIterator<Item = u64> {
                    value.iter_u64_digits()
                }

                #[inline]
                fn sign_of(value: &Self, _: Private) -> bool {
                    value.sign() == Sign::Minus
                }

                #[inline]
                fn have_one_size(a: &Self, b: &Self, _: Private) -> bool {
                    a.magnitude() == b.magnitude()
                }

                #[inline]
                fn size_of(value: &Self, _: Private) -> Self {
                    value.magnitude().clone().into()
                }

                #[inline]
                fn assemble(negative: bool, magnitude: &[u64], private: Private) -> Self {
                    let sign = if negative { Sign::Minus } else { Sign::Plus };
                    Self::from_biguint(sign, BigUint::assemble(false, magnitude, private))
                }
            }
        };
    };
}

#[cfg(feature = "num-bigint-05")]
bigint_operands!(num_bigint);
#[cfg(feature = "num-bigint-04")]
bigint_operands!(num_bigint_04);
