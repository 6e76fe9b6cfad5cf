//! Secret keys, and the public keys made from them.

use crate::edge::*;
use crate::parameters::*;
use tfhe::core_crypto::prelude::*;
use tfhe::integer::oprf::{CompressedOprfServerKey, OprfPrivateKey};
use tfhe::shortint::client_key::atomic_pattern::{AtomicPatternClientKey, StandardAtomicPatternClientKey};
use tfhe::shortint::noise_squashing::{CompressedNoiseSquashingKey, NoiseSquashingPrivateKey};
use tfhe::shortint::parameters::ShortintKeySwitchingParameters;
use tfhe::{integer, shortint};

pub struct SecretKeys {
    compute: shortint::ClientKey,
    input: shortint::CompactPrivateKey<Vec<u64>>,
    squashed: NoiseSquashingPrivateKey,
}

impl SecretKeys {
    fn standard(&self) -> &StandardAtomicPatternClientKey {
        match &self.compute.atomic_pattern {
            AtomicPatternClientKey::Standard(key) => key,
            _ => unreachable!("the default parameters follow the standard pattern"),
        }
    }

    fn table(&self) -> GlweSecretKeyOwned<u64> {
        GlweSecretKey::from_container(self.input.key().as_ref().iter().rev().copied().collect(), POLYNOMIAL)
    }

    fn switch_from_input(&self, parameters: ShortintKeySwitchingParameters) -> SeededLweKeyswitchKeyOwned<u64> {
        let (target, noise) = self.standard().keyswitch_encryption_key_and_noise(parameters);
        allocate_and_generate_new_seeded_lwe_keyswitch_key(
            &self.input.key(),
            &target,
            parameters.ks_base_log,
            parameters.ks_level,
            noise,
            MODULUS,
            new_seeder().as_mut(),
        )
    }

    fn bootstrap_to_table(&self, gadget: Gadget) -> SeededLweBootstrapKeyOwned<u64> {
        let (small, _) = self.standard().keyswitch_encryption_key_and_noise(INPUT_TO_SMALL);
        par_allocate_and_generate_new_seeded_lwe_bootstrap_key(
            &small,
            &self.table(),
            DecompositionBaseLog(gadget.base_log),
            DecompositionLevelCount(gadget.levels),
            INPUT.encryption_noise_distribution,
            MODULUS,
            new_seeder().as_mut(),
        )
    }
}

#[unsafe(no_mangle)]
extern "C" fn shim_secret_keys_new(out: &mut *mut SecretKeys) -> Status {
    guarded(|| {
        let (compute, input) = (shortint::ClientKey::new(COMPUTE), shortint::CompactPrivateKey::new(INPUT));
        hand_over(out, SecretKeys { compute, input, squashed: NoiseSquashingPrivateKey::new(SQUASHING) })
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_secret_keys_free(_: Option<Box<SecretKeys>>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_secret_export(keys: &SecretKeys, name: u32, bits: *mut u8) -> Status {
    fn narrow<Word: Copy + CastInto<u8>>(key: &[Word], bits: &mut [u8]) {
        assert_eq!(key.len(), bits.len());
        bits.iter_mut().zip(key).for_each(|(bit, word)| *bit = (*word).cast_into());
    }
    guarded(|| {
        let bits = unsafe { output(bits, if name == 2 { SQUASHED } else { RING }) };
        match name {
            0 => narrow(keys.input.key().as_ref(), bits),
            1 => narrow(keys.compute.encryption_key().as_ref(), bits),
            2 => narrow(keys.squashed.post_noise_squashing_secret_key().as_ref(), bits),
            _ => return None,
        }
        Some(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_public_key(keys: &SecretKeys, out: &mut [u64; GLWE]) -> Status {
    guarded(|| {
        out.copy_from_slice(shortint::CompactPublicKey::new(&keys.input).into_raw_parts().0.as_ref());
        Some(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_encrypt_under_table_key(keys: &SecretKeys, plain: &[u64; RING], out: &mut [u64; GLWE]) -> Status {
    guarded(|| {
        encrypt_glwe_ciphertext(
            &keys.table(),
            &mut GlweCiphertext::from_container(&mut out[..], POLYNOMIAL, MODULUS),
            &PlaintextList::from_container(&plain[..]),
            INPUT.encryption_noise_distribution,
            &mut system_generator(),
        );
        Some(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_server_key_generate(keys: &SecretKeys, to_table: Gadget, out: &mut *mut Buffer) -> Status {
    guarded(|| {
        let radix = integer::ClientKey::from_raw_parts(keys.compute.clone());
        let mut stored = Buffer::new();
        store(&mut stored, &integer::CompressedServerKey::new_radix_compressed_server_key(&radix))?;
        store(&mut stored, &CompressedNoiseSquashingKey::new(&keys.compute, &keys.squashed))?;
        store(&mut stored, &CompressedOprfServerKey::new(&OprfPrivateKey::new(&radix), &radix).ok()?)?;
        store(&mut stored, &keys.switch_from_input(INPUT_TO_SMALL))?;
        store(&mut stored, &keys.switch_from_input(INPUT_TO_COMPUTE))?;
        store(&mut stored, &keys.bootstrap_to_table(to_table))?;
        hand_over(out, stored)
    })
}
