//! Hands the caller the keys that it computes with itself. They go part by part, since one is 812 MB when whole.

use crate::edge::*;
use crate::parameters::*;
use crate::seeded_keys::write_ggsw;
use rayon::prelude::*;
use std::ffi::c_void;
use tfhe::core_crypto::prelude::*;
use tfhe::shortint::CompressedServerKey;
use tfhe::shortint::atomic_pattern::compressed::CompressedAtomicPatternServerKey;
use tfhe::shortint::noise_squashing::atomic_pattern::compressed::CompressedAtomicPatternNoiseSquashingKey;
use tfhe::shortint::noise_squashing::{CompressedNoiseSquashingKey, CompressedShortint128BootstrappingKey};
use tfhe::shortint::server_key::ShortintCompressedBootstrappingKey;

#[repr(C)]
#[derive(Clone, Copy)]
pub enum Name {
    ComputeToSmall,
    InputToSmall,
    ToComputeKey,
    ToTableKey,
    ToSquashedKey,
}

#[repr(C)]
pub struct Part {
    name: Name,
    index: usize,
    gadget: Gadget,
    words: View,
}

#[repr(C)]
pub struct Sink {
    context: *mut c_void,
    take: extern "C" fn(*mut c_void, &Part) -> bool,
}

// The header tells the caller to expect several threads.
unsafe impl Sync for Sink {}

impl Sink {
    fn give<Word>(&self, name: Name, index: usize, gadget: Gadget, words: &[Word]) -> Option<()> {
        (self.take)(self.context, &Part { name, index, gadget, words: View::of(words) }).then_some(())
    }

    pub fn give_switch(&self, name: Name, key: LweKeyswitchKeyOwned<u64>) -> Option<()> {
        let gadget = Gadget { base_log: key.decomposition_base_log().0, levels: key.decomposition_level_count().0 };
        key.iter().enumerate().try_for_each(|(index, rows)| self.give(name, index, gadget, rows.as_ref()))
    }

    pub fn give_rotation<Word>(&self, name: Name, key: &SeededLweBootstrapKeyOwned<Word>) -> Option<()>
    where
        Word: UnsignedTorus + Send + Sync,
    {
        let (base, levels) = (key.decomposition_base_log(), key.decomposition_level_count());
        let (size, ring, modulus) = (key.glwe_size(), key.polynomial_size(), key.ciphertext_modulus());
        // The caller checks the rest, but a part is allocated before it sees one.
        (size.0 <= SQUASHED / RING + 1 && ring == POLYNOMIAL && modulus.is_native_modulus()).then_some(())?;
        (0..key.input_lwe_dimension().0).into_par_iter().try_for_each(|index| {
            let mut ggsw = GgswCiphertext::new(Word::ZERO, size, ring, base, levels, modulus);
            write_ggsw(key, index, index, ggsw.as_mut());
            self.give(name, index, Gadget { base_log: base.0, levels: levels.0 }, ggsw.as_ref())
        })
    }

    pub fn give_compute_keys(&self, key: &CompressedServerKey) -> Option<()> {
        let CompressedAtomicPatternServerKey::Standard(key) = &key.compressed_ap_server_key else { return None };
        let ShortintCompressedBootstrappingKey::Classic { bsk, .. } = key.bootstrapping_key() else { return None };
        let switch = key.key_switching_key().as_view().par_decompress_into_lwe_keyswitch_key();
        self.give_switch(Name::ComputeToSmall, switch)?;
        self.give_rotation(Name::ToComputeKey, bsk)
    }

    pub fn give_squashing_key(&self, key: CompressedNoiseSquashingKey) -> Option<()> {
        let CompressedAtomicPatternNoiseSquashingKey::Standard(key) = key.atomic_pattern() else { return None };
        let CompressedShortint128BootstrappingKey::Classic { bsk, .. } = key.bootstrapping_key() else { return None };
        self.give_rotation(Name::ToSquashedKey, bsk)
    }
}
