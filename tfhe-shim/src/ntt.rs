//! Exact polynomial products: the negacyclic number-theoretic transform modulo one prime, or a power of two.

use crate::edge::*;
use crate::parameters::RING;
use std::sync::LazyLock;
use tfhe_ntt::prime64::Plan;
use tfhe_ntt::{native64, native128, prime32};

#[unsafe(no_mangle)]
extern "C" fn shim_ntt_new(size: usize, prime: u64, out: &mut *mut Plan) -> Status {
    guarded(|| hand_over(out, Plan::try_new(size, prime)?))
}

#[unsafe(no_mangle)]
extern "C" fn shim_ntt_free(_: Option<Box<Plan>>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_ntt_forward(plan: &Plan, values: *mut u64) -> Status {
    guarded(|| {
        plan.fwd(unsafe { output(values, plan.ntt_size()) });
        Some(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_ntt_add_product(plan: &Plan, sum: *mut u64, left: *const u64, right: *const u64) -> Status {
    guarded(|| {
        let size = plan.ntt_size();
        unsafe { plan.mul_accumulate(output(sum, size), input(left, size), input(right, size)) };
        Some(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_ntt_backward(plan: &Plan, values: *mut u64) -> Status {
    guarded(|| {
        plan.inv(unsafe { output(values, plan.ntt_size()) });
        Some(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_product_64(left: &[u64; RING], right: &[u64; RING], out: &mut [u64; RING]) -> Status {
    static PLAN: LazyLock<Option<native64::Plan32>> = LazyLock::new(|| native64::Plan32::try_new(RING));
    guarded(|| PLAN.as_ref().map(|plan| plan.negacyclic_polymul(out, left, right)))
}

/// The library's own product divides in 128 bits, which takes longer than all the rest.
fn transformed(plan: &prime32::Plan, words: &[u128]) -> Vec<u32> {
    // The prime is below 2^30, so four limbs times their weights fit a word.
    let prime = u64::from(plan.modulus());
    let weights = [0, 32, 64, 96].map(|shift| (shift, ((1u128 << shift) % u128::from(prime)) as u64));
    let folded =
        |word: u128| weights.iter().map(|(shift, weight)| u64::from((word >> shift) as u32) * weight).sum::<u64>();
    let mut residues: Vec<u32> = words.iter().map(|&word| (folded(word) % prime) as u32).collect();
    plan.fwd(&mut residues);
    residues
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_product_128(size: usize, left: *const u128, right: *const u128, out: *mut u128) -> Status {
    static PLANS: LazyLock<[Option<native128::Plan32>; 2]> =
        LazyLock::new(|| [RING, 2 * RING].map(native128::Plan32::try_new));
    guarded(|| {
        let plan = PLANS.iter().flatten().find(|plan| plan.ntt_size() == size)?;
        let (left, right) = unsafe { (input(left, size), input(right, size)) };
        #[rustfmt::skip]
        let primes = [plan.ntt_0(), plan.ntt_1(), plan.ntt_2(), plan.ntt_3(), plan.ntt_4(),
                      plan.ntt_5(), plan.ntt_6(), plan.ntt_7(), plan.ntt_8(), plan.ntt_9()];
        let [a, b, c, d, e, f, g, h, i, j] = &mut primes.map(|prime| {
            let mut product = transformed(prime, left);
            prime.mul_assign_normalize(&mut product, &transformed(prime, right));
            product
        });
        plan.inv(unsafe { output(out, size) }, a, b, c, d, e, f, g, h, i, j);
        Some(())
    })
}
