//! Arithmetic on the curve of the library's proofs, and a CRS from its points.

use crate::edge::*;
use crate::parameters::*;
use ark_ec::{PrimeGroup, ScalarMul};
use ark_ff::PrimeField;
use rayon::prelude::*;
use tfhe::core_crypto::prelude::*;
use tfhe::zk::CompactPkeZkScheme;
use tfhe_zk_pok::curve_446;
use tfhe_zk_pok::curve_api::bls12_446::{G1, G1Affine, G2, G2Affine, Gt, Zp};
use tfhe_zk_pok::curve_api::{CurveGroupOps, FieldOps, PairingGroupOps};
use tfhe_zk_pok::proofs::pke_v2::{Bound, PublicParams, compute_crs_params};

pub enum Points {
    First(Vec<G1Affine>),
    Second(Vec<G2Affine>),
}

/// Evaluates `$body` with `$list` as the points, `$G` as their group, and `$wrap` as the way back to `Points`.
macro_rules! in_either_group {
    ($points:expr, $list:ident, $G:ident, $wrap:pat, $body:expr) => {
        match $points {
            Points::First($list) => {
                type $G = G1;
                let $wrap = Points::First;
                $body
            }
            Points::Second($list) => {
                type $G = G2;
                let $wrap = Points::Second;
                $body
            }
        }
    };
}

/// A little-endian number, taken modulo the groups' order.
type Scalar = [u8; 64];

fn reduced(scalar: &Scalar) -> curve_446::Fr {
    curve_446::Fr::from_le_bytes_mod_order(scalar)
}

#[unsafe(no_mangle)]
extern "C" fn shim_scalar_multiply_add(left: &Scalar, right: &Scalar, addend: &Scalar, out: &mut [u64; 8]) -> Status {
    guarded(|| {
        out.fill(0);
        out[..5].copy_from_slice(&(reduced(left) * reduced(right) + reduced(addend)).into_bigint().0);
        Some(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_points_new(
    is_second: bool,
    count: usize,
    factors: *const Scalar,
    out: &mut *mut Points,
) -> Status {
    guarded(|| {
        let factors: Vec<_> = unsafe { input(factors, count) }.iter().map(reduced).collect();
        // The library's points are transparent wrappers of these.
        let points = if is_second {
            let made = curve_446::g2::G2Projective::generator().batch_mul(&factors);
            Points::Second(unsafe { input(made.as_ptr().cast(), count) }.to_vec())
        } else {
            let made = curve_446::g1::G1Projective::generator().batch_mul(&factors);
            Points::First(unsafe { input(made.as_ptr().cast(), count) }.to_vec())
        };
        hand_over(out, points)
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_points_free(_: Option<Box<Points>>) {}

#[unsafe(no_mangle)]
extern "C" fn shim_points_store(points: &Points, out: &mut *mut Buffer) -> Status {
    guarded(|| {
        let mut stored = Buffer::new();
        match points {
            Points::First(list) => store(&mut stored, list),
            Points::Second(list) => store(&mut stored, list),
        }?;
        hand_over(out, stored)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_points_load(is_second: bool, count: usize, stored: View, out: &mut *mut Points) -> Status {
    guarded(|| {
        let stored = &mut unsafe { stored.bytes() };
        let points = if is_second { Points::Second(restore(stored)?) } else { Points::First(restore(stored)?) };
        // The library's own check includes the slow one of the group.
        let is_sound = match &points {
            Points::First(list) => unsafe { input::<curve_446::g1::G1Affine>(list.as_ptr().cast(), list.len()) }
                .iter()
                .try_fold(0, |seen, point| point.is_on_curve().then_some(seen + 1)),
            Points::Second(list) => unsafe { input::<curve_446::g2::G2Affine>(list.as_ptr().cast(), list.len()) }
                .iter()
                .try_fold(0, |seen, point| point.is_on_curve().then_some(seen + 1)),
        } == Some(count);
        (is_sound && stored.is_empty()).then_some(())?;
        hand_over(out, points)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_points_scale(points: &Points, factors: *const Scalar, out: &mut *mut Points) -> Status {
    guarded(|| {
        in_either_group!(points, list, G, wrap, {
            let factors = unsafe { input(factors, list.len()) }.par_iter();
            let pairs = list.par_iter().zip(factors.map(|factor| Zp::from_bigint(reduced(factor).into_bigint().0)));
            let scaled = pairs.map(|(&point, factor)| G::projective(point).mul_scalar(factor).normalize());
            hand_over(out, wrap(scaled.collect()))
        })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_points_sum(
    points: &Points,
    first: usize,
    count: usize,
    weights: *const u128,
    out: &mut *mut Points,
) -> Status {
    guarded(|| {
        let weights: Vec<Zp> = unsafe { input(weights, count) }.iter().map(|&weight| Zp::from_u128(weight)).collect();
        in_either_group!(points, list, G, wrap, {
            let sum = <G as CurveGroupOps<Zp>>::multi_mul_scalar(&list[first..first + count], &weights);
            hand_over(out, wrap(vec![sum.normalize()]))
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_points_add(left: &Points, right: &Points, out: &mut *mut Points) -> Status {
    guarded(|| {
        let (Points::First(left), Points::First(right)) = (left, right) else { return None };
        hand_over(out, Points::First(vec![(G1::projective(left[0]) + G1::projective(right[0])).normalize()]))
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_points_check_group(points: &Points) -> Status {
    guarded(|| in_either_group!(points, list, G, _, list.iter().all(G::validate_affine).then_some(())))
}

#[unsafe(no_mangle)]
extern "C" fn shim_pairings_check_equal(a: &Points, b: &Points, c: &Points, d: &Points) -> Status {
    let pairing = |first: &Points, second: &Points| match (first, second) {
        (Points::First(first), Points::Second(second)) => {
            <Gt as PairingGroupOps<Zp, G1, G2>>::pairing(G1::projective(first[0]), G2::projective(second[0]))
        }
        _ => unreachable!("a pairing takes a point of each group"),
    };
    guarded(|| (pairing(a, b) == pairing(c, d)).then_some(()))
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct ProofShape {
    capacity: usize,
    value_bits: u64,
    proven_bits: u64,
}

impl ProofShape {
    /// The library's d, k, noise bound, q and t, and the bits of padding.
    fn parameters(self) -> Option<(usize, usize, u64, u64, u64, u64)> {
        let (d, k, bound, q, t) = CompactPkeCrs::prepare_crs_parameters(
            LweDimension(RING),
            LweCiphertextCount(self.capacity),
            INPUT.encryption_noise_distribution,
            MODULUS,
            1u64 << self.value_bits,
            CompactPkeZkScheme::V2,
        )
        .ok()?;
        Some((d.0, k.0, bound, q, t, self.value_bits.checked_sub(self.proven_bits)?))
    }
}

#[unsafe(no_mangle)]
extern "C" fn shim_crs_powers(shape: ProofShape, out: &mut usize) -> Status {
    guarded(|| {
        let (d, k, bound, _, t, padding) = shape.parameters()?;
        *out = compute_crs_params(d, k, u128::from(bound).pow(2) * (d + k) as u128, t, padding, Bound::CS).0;
        Some(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_crs_store(
    shape: ProofShape,
    first: &Points,
    second: &Points,
    id: &[u8; 16],
    separators: &[[u8; 8]; 11],
    out: &mut *mut Buffer,
) -> Status {
    guarded(|| {
        let (Points::First(first), Points::Second(second)) = (first, second) else { return None };
        let ((d, k, bound, q, t, padding), id) = (shape.parameters()?, u128::from_le_bytes(*id));
        let [s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10] = *separators;
        #[rustfmt::skip]
        let crs = PublicParams::from_vec(
            first.clone(), second.clone(), d, k, bound, q, t, padding, Bound::CS, id,
            s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10,
        );
        let mut stored = Buffer::new();
        store(&mut stored, &CompactPkeCrs::PkeV2(crs))?;
        hand_over(out, stored)
    })
}
