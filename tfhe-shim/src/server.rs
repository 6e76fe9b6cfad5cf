//! The evaluation keys, and operations on single ciphertexts.

use crate::edge::*;
use crate::key_parts::{Name, Sink};
use crate::parameters::*;
use tfhe::core_crypto::prelude::*;
use tfhe::integer::oprf::{CompressedOprfServerKey, OprfServerKey};
use tfhe::shortint::ciphertext::{Degree, NoiseLevel};
use tfhe::{integer, shortint};

pub struct ServerKey {
    pub radix: integer::ServerKey,
    pub random: OprfServerKey,
    input_to_compute: LweKeyswitchKeyOwned<u64>,
}

impl ServerKey {
    fn blocks(&self) -> &shortint::ServerKey {
        self.radix.as_ref()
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

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_server_key_load(stored: View, sink: Sink, out: &mut *mut ServerKey) -> Status {
    guarded(|| {
        let stored = &mut unsafe { stored.bytes() };
        let switch = |stored: &mut &[u8]| {
            restore(stored).map(SeededLweKeyswitchKeyOwned::<u64>::par_decompress_into_lwe_keyswitch_key)
        };
        let blocks = restore::<integer::CompressedServerKey>(stored)?.into_raw_parts();
        sink.give_compute_keys(&blocks)?;
        let radix = integer::CompressedServerKey::from_raw_parts(blocks).decompress();
        sink.give_squashing_key(restore(stored)?)?;
        let random = restore::<CompressedOprfServerKey>(stored)?.expand().to_fourier();
        sink.give_switch(Name::InputToSmall, switch(stored)?)?;
        let input_to_compute = switch(stored)?;
        sink.give_rotation::<u64>(Name::ToTableKey, &restore(stored)?)?;
        hand_over(out, ServerKey { radix, random, input_to_compute })
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_server_key_free(_: Option<Box<ServerKey>>) {}

#[unsafe(no_mangle)]
extern "C" fn shim_input_to_block(key: &ServerKey, lwe: &[u64; BIG_LWE], out: &mut [u64; BIG_LWE]) -> Status {
    guarded(|| {
        let mut out = LweCiphertext::from_container(&mut out[..], MODULUS);
        keyswitch_lwe_ciphertext(&key.input_to_compute, &LweCiphertext::from_container(&lwe[..], MODULUS), &mut out);
        Some(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_switch_modulus(lwe: &[u64; SMALL + 1], out: &mut [usize; SMALL + 1]) -> Status {
    guarded(|| {
        let switched = lwe_ciphertext_centered_binary_modulus_switch::<u64, usize, _>(
            LweCiphertext::from_container(&lwe[..], MODULUS),
            POLYNOMIAL.to_blind_rotation_input_modulus_log(),
        );
        out.iter_mut().zip(switched.mask().chain([switched.body()])).for_each(|(out, degree)| *out = degree);
        Some(())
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

/// One of the steps that the library's bootstrap repeats. It needs no key, so a processor can be tried on it.
#[unsafe(no_mangle)]
extern "C" fn shim_add_external_product(sum: &mut [u64; GLWE], rows: &[u64; 2 * GLWE], glwe: &[u64; GLWE]) -> Status {
    guarded(|| {
        let standard =
            GgswCiphertext::from_container(&rows[..], GlweSize(2), POLYNOMIAL, COMPUTE.pbs_base_log, MODULUS);
        let mut fourier = FourierGgswCiphertext::new(GlweSize(2), POLYNOMIAL, COMPUTE.pbs_base_log, COMPUTE.pbs_level);
        convert_standard_ggsw_ciphertext_to_fourier(&standard, &mut fourier);
        let mut sum = GlweCiphertext::from_container(&mut sum[..], POLYNOMIAL, MODULUS);
        add_external_product_assign(
            &mut sum,
            &fourier,
            &GlweCiphertext::from_container(&glwe[..], POLYNOMIAL, MODULUS),
        );
        Some(())
    })
}
