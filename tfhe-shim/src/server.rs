//! The evaluation keys, and operations on single ciphertexts.

use crate::edge::*;
use crate::fft::*;
use crate::parameters::*;
use tfhe::core_crypto::prelude::*;
use tfhe::integer::oprf::{CompressedOprfServerKey, OprfServerKey};
use tfhe::shortint::atomic_pattern::{AtomicPatternServerKey, StandardAtomicPatternServerKey};
use tfhe::shortint::ciphertext::{Degree, NoiseLevel};
use tfhe::shortint::noise_squashing::{CompressedNoiseSquashingKey, NoiseSquashingKey};
use tfhe::shortint::parameters::NoiseSquashingParameters;
use tfhe::shortint::server_key::ShortintBootstrappingKey;
use tfhe::{integer, shortint};

type Ggsw = FourierGgswCiphertext<aligned_vec::ABox<[tfhe_fft::c64]>>;

pub struct ServerKey {
    pub radix: integer::ServerKey,
    pub random: OprfServerKey,
    squashing: NoiseSquashingKey,
    input_to_small: LweKeyswitchKeyOwned<u64>,
    input_to_compute: LweKeyswitchKeyOwned<u64>,
    to_table: FourierLweBootstrapKeyOwned,
}

impl ServerKey {
    fn blocks(&self) -> &shortint::ServerKey {
        self.radix.as_ref()
    }

    fn standard(&self) -> Option<&StandardAtomicPatternServerKey> {
        match &self.blocks().atomic_pattern {
            AtomicPatternServerKey::Standard(key) => Some(key),
            _ => None,
        }
    }

    /// A block whose value is at most `largest`. The library skips work on one with no mask, whose value is public.
    pub fn block(&self, words: &[u64], largest: u64) -> shortint::Ciphertext {
        if words[..RING].iter().all(|&word| word == 0) {
            return self.blocks().unchecked_create_trivial(words[RING] >> 59);
        }
        let mut block = self.blocks().create_trivial(0);
        block.ct.as_mut().copy_from_slice(words);
        block.degree = Degree::new(largest);
        block.set_noise_level(NoiseLevel::NOMINAL, COMPUTE.max_noise_level);
        block
    }
}

fn to_fourier(seeded: SeededLweBootstrapKeyOwned<u64>) -> FourierLweBootstrapKeyOwned {
    let key = seeded.par_decompress_into_lwe_bootstrap_key();
    let (base, levels) = (key.decomposition_base_log(), key.decomposition_level_count());
    let mut fourier = FourierLweBootstrapKey::new(LweDimension(SMALL), GlweSize(2), POLYNOMIAL, base, levels);
    par_convert_standard_lwe_bootstrap_key_to_fourier(&key, &mut fourier);
    fourier
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_server_key_load(stored: View, out: &mut *mut ServerKey) -> Status {
    guarded(|| {
        let stored = &mut unsafe { stored.bytes() };
        let key = ServerKey {
            radix: restore::<integer::CompressedServerKey>(stored)?.decompress(),
            squashing: restore::<CompressedNoiseSquashingKey>(stored)?.decompress(),
            random: restore::<CompressedOprfServerKey>(stored)?.expand().to_fourier(),
            input_to_small: restore::<SeededLweKeyswitchKeyOwned<u64>>(stored)?.par_decompress_into_lwe_keyswitch_key(),
            input_to_compute: restore::<SeededLweKeyswitchKeyOwned<u64>>(stored)?
                .par_decompress_into_lwe_keyswitch_key(),
            to_table: to_fourier(restore(stored)?),
        };
        hand_over(out, key)
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_server_key_free(_: Option<Box<ServerKey>>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_key_switch(key: &ServerKey, which: u32, lwe: &[u64; BIG_LWE], out: *mut u64) -> Status {
    guarded(|| {
        let keys = [&key.standard()?.key_switching_key, &key.input_to_small, &key.input_to_compute];
        let switch = *keys.get(which as usize)?;
        let mut out = LweCiphertext::from_container(unsafe { output(out, switch.output_lwe_size().0) }, MODULUS);
        keyswitch_lwe_ciphertext(switch, &LweCiphertext::from_container(&lwe[..], MODULUS), &mut out);
        Some(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_blind_rotate(
    key: &ServerKey,
    which: u32,
    count: usize,
    lwes: *const [u64; SMALL + 1],
    glwes: *mut u64,
) -> Status {
    guarded(|| {
        let ShortintBootstrappingKey::Classic { bsk: to_compute, .. } = &key.standard()?.bootstrapping_key else {
            return None;
        };
        let target = *[to_compute, &key.to_table].get(which as usize).filter(|_| count <= MOST_ROTATIONS)?;
        let modulus = POLYNOMIAL.to_blind_rotation_input_modulus_log();
        let lwes = unsafe { input(lwes, count) }.iter().map(|lwe| LweCiphertext::from_container(&lwe[..], MODULUS));
        let amounts: Vec<_> = lwes
            .map(|lwe| match which {
                0 => lwe_ciphertext_centered_binary_modulus_switch::<u64, usize, _>(lwe, modulus),
                _ => lwe_ciphertext_modulus_switch(lwe, modulus),
            })
            .collect();
        let glwes = GlweCiphertextList::from_container(
            unsafe { output(glwes, count * GLWE) },
            GlweSize(2),
            POLYNOMIAL,
            MODULUS,
        );
        with_fft(|fft, buffers| {
            target.as_view().batch_blind_rotate_assign(glwes, &amounts, fft.as_view(), buffers.stack())
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_apply_table(
    key: &ServerKey,
    block: &[u64; BIG_LWE],
    table: &[u8; 16],
    out: &mut [u64; BIG_LWE],
) -> Status {
    guarded(|| {
        let table = key.blocks().generate_lookup_table(|value| table[value as usize].into());
        out.copy_from_slice(key.blocks().apply_lookup_table(&key.block(block, 15), &table).ct.as_ref());
        Some(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_squash(key: &ServerKey, block: &[u64; BIG_LWE], out: &mut [[u8; 16]; SQUASHED + 1]) -> Status {
    guarded(|| {
        let squashed = key.squashing.checked_squash_ciphertext_noise(&key.block(block, 15), key.blocks()).ok()?;
        let words: &[u128; SQUASHED + 1] = squashed.lwe_ciphertext().as_ref().try_into().ok()?;
        *out = words.map(u128::to_le_bytes);
        Some(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_ggsw_new(rows: *const u64, gadget: Gadget, out: &mut *mut Ggsw) -> Status {
    guarded(|| {
        let (base, levels) = (DecompositionBaseLog(gadget.base_log), DecompositionLevelCount(gadget.levels));
        let rows = unsafe { input(rows, 2 * GLWE * gadget.levels) };
        let standard = GgswCiphertext::from_container(rows, GlweSize(2), POLYNOMIAL, base, MODULUS);
        let mut fourier = Ggsw::new(GlweSize(2), POLYNOMIAL, base, levels);
        convert_standard_ggsw_ciphertext_to_fourier(&standard, &mut fourier);
        hand_over(out, fourier)
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_ggsw_free(_: Option<Box<Ggsw>>) {}

#[unsafe(no_mangle)]
extern "C" fn shim_add_external_product(sum: &mut [u64; GLWE], ggsw: &Ggsw, glwe: &[u64; GLWE]) -> Status {
    guarded(|| {
        let mut sum = GlweCiphertext::from_container(&mut sum[..], POLYNOMIAL, MODULUS);
        let glwe = GlweCiphertext::from_container(&glwe[..], POLYNOMIAL, MODULUS);
        with_fft(|fft, buffers| {
            add_external_product_assign_mem_optimized(&mut sum, ggsw, &glwe, fft.as_view(), buffers.stack());
        })
    })
}

/// One of the steps that squashing repeats for each key bit. It needs no key, so a processor can be tried on it.
#[unsafe(no_mangle)]
unsafe extern "C" fn shim_squash_step(operands: View, lwe: &[u64; 2], out: &mut [[u8; 16]; SQUASHED + 1]) -> Status {
    guarded(|| {
        let NoiseSquashingParameters::Classic(shape) = SQUASHING else { return None };
        let (size, ring, modulus) =
            (shape.glwe_dimension.to_glwe_size(), shape.polynomial_size, shape.ciphertext_modulus);
        let (base, levels) = (shape.decomp_base_log, shape.decomp_level_count);
        let words: Vec<_> =
            unsafe { operands.bytes() }.as_chunks().0.iter().copied().map(u128::from_le_bytes).collect();
        let (glwe, ggsw) = words.split_at_checked(size.0 * ring.0)?;
        let standard = LweBootstrapKey::from_container(ggsw, size, ring, base, levels, modulus);
        let mut fourier = Fourier128LweBootstrapKey::new(LweDimension(1), size, ring, base, levels);
        convert_standard_lwe_bootstrap_key_to_fourier_128(&standard, &mut fourier);
        let mut result = LweCiphertext::from_container(vec![0u128; SQUASHED + 1], modulus);
        let (lwe, glwe) =
            (LweCiphertext::from_container(&lwe[..], MODULUS), GlweCiphertext::from_container(glwe, ring, modulus));
        programmable_bootstrap_f128_lwe_ciphertext(&lwe, &mut result, &glwe, &fourier);
        *out = std::array::from_fn(|i| result.as_ref()[i].to_le_bytes());
        Some(())
    })
}
