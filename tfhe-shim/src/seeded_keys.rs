//! The library's keys whose masks come from a seed: those masks, and the stored key for given bodies.

use crate::edge::*;
use crate::parameters::*;
use tfhe::core_crypto::commons::generators::MaskRandomGenerator;
use tfhe::core_crypto::commons::math::random::{Seed, Uniform};
use tfhe::core_crypto::prelude::*;
use tfhe::shortint::atomic_pattern::compressed::*;
use tfhe::shortint::ciphertext::MaxDegree;
use tfhe::shortint::noise_squashing::atomic_pattern::compressed::CompressedAtomicPatternNoiseSquashingKey;
use tfhe::shortint::noise_squashing::atomic_pattern::compressed::standard::*;
use tfhe::shortint::noise_squashing::{CompressedNoiseSquashingKey, CompressedShortint128BootstrappingKey};
use tfhe::shortint::oprf::{CompressedOprfBootstrappingKey, CompressedOprfServerKey};
use tfhe::shortint::server_key::CompressedModulusSwitchConfiguration::CenteredMeanNoiseReduction;
use tfhe::shortint::server_key::ShortintCompressedBootstrappingKey;
use tfhe::{integer, shortint};

#[repr(C)]
pub struct SeededKey {
    gadget: Gadget,
    to_size: usize,
    seed: [u8; 16],
    bodies: View,
}

#[repr(C)]
#[derive(Clone, Copy)]
#[expect(dead_code, reason = "only the caller makes them")]
pub enum Kind {
    Switch,
    Rotation,
    Radix,
    Squashing,
    Random,
}

impl SeededKey {
    fn shape(&self) -> (DecompositionBaseLog, DecompositionLevelCount, Seed) {
        let Gadget { base_log, levels } = self.gadget;
        (DecompositionBaseLog(base_log), DecompositionLevelCount(levels), Seed(u128::from_le_bytes(self.seed)))
    }

    fn switch(&self, bodies: Vec<u64>) -> SeededLweKeyswitchKeyOwned<u64> {
        let (base, levels, seed) = self.shape();
        SeededLweKeyswitchKey::from_container(bodies, base, levels, LweSize(self.to_size + 1), seed.into(), MODULUS)
    }

    fn rotation<Word: UnsignedTorus>(&self, bodies: Vec<Word>) -> SeededLweBootstrapKeyOwned<Word> {
        let ((base, levels, seed), modulus) = (self.shape(), CiphertextModulus::new_native());
        let size = GlweSize(self.to_size / RING + 1);
        SeededLweBootstrapKey::from_container(bodies, size, POLYNOMIAL, base, levels, seed.into(), modulus)
    }

    unsafe fn words<Word: Copy>(&self) -> Vec<Word> {
        let bytes = unsafe { self.bodies.bytes() };
        unsafe { input(bytes.as_ptr().cast(), bytes.len() / size_of::<Word>()) }.to_vec()
    }

    unsafe fn write_masks<Word: UnsignedTorus>(&self, index: usize, out: *mut Word) {
        let size = self.to_size / RING + 1;
        let first = self.rotation(vec![Word::ZERO; self.gadget.levels * size * RING]);
        let out = unsafe { output(out, size * first.as_ref().len()) };
        write_ggsw(&first, 0, index, out);
    }
}

/// Writes GGSW `body` of `key` whole, with the masks of GGSW `index`. All masks come from one stream.
pub fn write_ggsw<Word: UnsignedTorus>(
    key: &SeededLweBootstrapKeyOwned<Word>,
    body: usize,
    index: usize,
    out: &mut [Word],
) {
    let mut masks = MaskRandomGenerator::<DefaultRandomGenerator>::new(key.compression_seed());
    if index > 0 {
        let mask_bytes = key.decompression_fork_config(Uniform).mask_byte_count_per_child().0;
        masks.skip(EncryptionMaskByteCount(index * mask_bytes));
    }
    let (size, base) = (key.glwe_size(), key.decomposition_base_log());
    let mut ggsw = GgswCiphertext::from_container(out, size, POLYNOMIAL, base, key.ciphertext_modulus());
    decompress_seeded_ggsw_ciphertext_with_pre_seeded_generator(&mut ggsw, &key.get(body), &mut masks);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_switch_masks(key: &SeededKey, out: *mut u64) -> Status {
    guarded(|| {
        let whole = key.switch(vec![0; RING * key.gadget.levels]).decompress_into_lwe_keyswitch_key();
        unsafe { output(out, whole.as_ref().len()) }.copy_from_slice(whole.as_ref());
        Some(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_rotation_masks(key: &SeededKey, index: usize, out: *mut u64) -> Status {
    guarded(|| {
        match key.to_size {
            SQUASHED => unsafe { key.write_masks::<u128>(index, out.cast()) },
            _ => unsafe { key.write_masks(index, out) },
        }
        Some(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_key_store(kind: Kind, keys: *const SeededKey, out: &mut *mut Buffer) -> Status {
    guarded(|| unsafe {
        let (key, mut stored) = (&*keys, Buffer::new());
        stored.reserve(key.bodies.bytes().len() + (1 << 20));
        let (message, carry) = (COMPUTE.message_modulus, COMPUTE.carry_modulus);
        let modulus_switch_noise_reduction_key = CenteredMeanNoiseReduction;
        match kind {
            Kind::Switch => store(&mut stored, &key.switch(key.words())),
            Kind::Rotation => store(&mut stored, &key.rotation::<u64>(key.words())),
            Kind::Radix => {
                let (bsk, switch) = (key.rotation(key.words()), &*keys.add(1));
                let blocks = CompressedStandardAtomicPatternServerKey::from_raw_parts(
                    switch.switch(switch.words()),
                    ShortintCompressedBootstrappingKey::Classic { bsk, modulus_switch_noise_reduction_key },
                    PBSOrder::KeyswitchBootstrap,
                );
                // A radix key keeps room for one carry, so its largest degree is 12.
                let blocks = shortint::CompressedServerKey::from_raw_parts(
                    CompressedAtomicPatternServerKey::Standard(blocks),
                    message,
                    carry,
                    MaxDegree::new(12),
                    COMPUTE.max_noise_level,
                );
                store(&mut stored, &integer::CompressedServerKey::from_raw_parts(blocks))
            }
            Kind::Squashing => {
                let bsk = key.rotation(key.words());
                let key = CompressedShortint128BootstrappingKey::Classic { bsk, modulus_switch_noise_reduction_key };
                let key = CompressedStandardAtomicPatternNoiseSquashingKey::from_raw_parts(key);
                let (key, modulus) =
                    (CompressedAtomicPatternNoiseSquashingKey::Standard(key), CiphertextModulus::new_native());
                store(&mut stored, &CompressedNoiseSquashingKey::from_raw_parts(key, message, carry, modulus))
            }
            Kind::Random => {
                let key = CompressedOprfBootstrappingKey::Classic { seeded_bsk: key.rotation(key.words()) };
                let key = CompressedOprfServerKey::from_raw_parts(key);
                store(&mut stored, &integer::oprf::CompressedOprfServerKey::from_raw_parts(key))
            }
        }?;
        hand_over(out, stored)
    })
}
