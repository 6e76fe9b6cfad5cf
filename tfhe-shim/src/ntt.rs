//! Exact polynomial products: the negacyclic number-theoretic transform modulo one prime, or a power of two.

use crate::edge::*;
use crate::parameters::RING;
use std::sync::LazyLock;
use tfhe_ntt::prime64::Plan;
use tfhe_ntt::{native64, native128};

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

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_product_128(size: usize, left: *const u128, right: *const u128, out: *mut u128) -> Status {
    static PLANS: LazyLock<[Option<native128::Plan32>; 2]> =
        LazyLock::new(|| [RING, 2 * RING].map(native128::Plan32::try_new));
    guarded(|| {
        let plan = PLANS.iter().flatten().find(|plan| plan.ntt_size() == size)?;
        unsafe { plan.negacyclic_polymul(output(out, size), input(left, size), input(right, size)) };
        Some(())
    })
}
