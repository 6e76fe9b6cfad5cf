//! The library's default parameters, named by version so that an upgrade cannot change them under stored keys.

use tfhe::core_crypto::prelude::*;
pub use tfhe::shortint::parameters::v1_8::{
    V1_8_PARAM_MESSAGE_2_CARRY_2_KS_PBS_TUNIFORM_2M128 as COMPUTE,
    V1_8_PARAM_PKE_MESSAGE_2_CARRY_2_KS_PBS_TUNIFORM_2M128 as INPUT,
};

pub const RING: usize = 2048;
pub const SMALL: usize = 918;
pub const SQUASHED: usize = 4096;
pub const BIG_LWE: usize = RING + 1;
pub const GLWE: usize = 2 * RING;
pub const POLYNOMIAL: PolynomialSize = PolynomialSize(RING);
pub const MODULUS: CiphertextModulus<u64> = CiphertextModulus::new_native();

// The header repeats these sizes.
const _: () = assert!(COMPUTE.polynomial_size.0 == RING && COMPUTE.glwe_dimension.0 == 1);
const _: () = assert!(COMPUTE.lwe_dimension.0 == SMALL && INPUT.encryption_lwe_dimension.0 == RING);

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Gadget {
    pub base_log: usize,
    pub levels: usize,
}

pub fn system_generator() -> EncryptionRandomGenerator<DefaultRandomGenerator> {
    let mut seeder = new_seeder();
    EncryptionRandomGenerator::new(seeder.seed(), seeder.as_mut())
}
