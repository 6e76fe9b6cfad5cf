//! Compact lists under the public key, and their zero-knowledge proofs.

use crate::edge::*;
use crate::parameters::*;
use tfhe::conformance::ParameterSetConformant;
use tfhe::core_crypto::prelude::*;
use tfhe::shortint;
use tfhe::shortint::ciphertext::{CompactCiphertextList, Degree, ReRandomizationContext};

fn list_of<Words: Container<Element = u64>>(words: Words, count: usize) -> LweCompactCiphertextList<Words> {
    LweCompactCiphertextList::from_container(words, LweSize(BIG_LWE), LweCiphertextCount(count), MODULUS)
}

fn key_of(words: &[u64; GLWE]) -> LweCompactPublicKeyOwned<u64> {
    LweCompactPublicKey::from_container(words.to_vec(), MODULUS)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_crs_load(stored: View, out: &mut *mut CompactPkeCrs) -> Status {
    guarded(|| hand_over(out, restore(&mut unsafe { stored.bytes() })?))
}

#[unsafe(no_mangle)]
extern "C" fn shim_crs_free(_: Option<Box<CompactPkeCrs>>) {}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_encrypt_and_prove(
    crs: &CompactPkeCrs,
    public_key: &[u64; GLWE],
    count: usize,
    values: *const u64,
    binding: View,
    list: *mut u64,
    out: &mut *mut Buffer,
) -> Status {
    guarded(|| {
        let proof = encrypt_and_prove_lwe_compact_ciphertext_list_with_compact_public_key(
            &key_of(public_key),
            &mut list_of(unsafe { output(list, RING + count) }, count),
            &unsafe { input(values, count) },
            1u64 << (64 - crs.plaintext_modulus().ilog2()),
            INPUT.encryption_noise_distribution,
            INPUT.encryption_noise_distribution,
            system_generator().noise_generator_mut(),
            crs,
            unsafe { binding.bytes() },
            ZkComputeLoad::Proof,
        );
        let mut stored = Buffer::new();
        store(&mut stored, &proof.ok()?)?;
        hand_over(out, stored)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_verify(
    crs: &CompactPkeCrs,
    public_key: &[u64; GLWE],
    count: usize,
    list: *const u64,
    binding: View,
    proof: View,
) -> Status {
    guarded(|| {
        let (list, binding, mut stored) = unsafe { (input(list, RING + count), binding.bytes(), proof.bytes()) };
        let proof: CompactPkeProof = restore(&mut stored)?;
        // Conformance puts the points in their groups, which verification takes for granted. A prover may not
        // choose an older transcript hash, nor shift its work on to the verifier.
        let form = CompactPkeProofConformanceParams::new(CompactPkeZkScheme::V2)
            .forbid_compute_load(ZkComputeLoad::Verify)
            .forbid_hash_config(ZkPkeV2SupportedHashConfig::V0_4_0)
            .forbid_hash_config(ZkPkeV2SupportedHashConfig::V0_7_0);
        let holds =
            || verify_lwe_compact_ciphertext_list(&list_of(list, count), &key_of(public_key), &proof, crs, binding);
        (stored.is_empty() && proof.is_conformant(&form) && holds().is_valid()).then_some(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn shim_rerandomize(public_key: &[u64; GLWE], count: usize, context: View, list: *mut u64) -> Status {
    guarded(|| {
        let words = unsafe { output(list, RING + count) };
        let mut seeds = ReRandomizationContext::new(*b"TFHE_Rrd", *b"TFHE_Enc");
        seeds.add_bytes(&words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>());
        seeds.add_bytes(unsafe { context.bytes() });
        let mut list = CompactCiphertextList {
            ct_list: list_of(words.to_vec(), count),
            degree: Degree::new(3),
            message_modulus: INPUT.message_modulus,
            carry_modulus: INPUT.carry_modulus,
            expansion_kind: INPUT.expansion_kind,
        };
        shortint::CompactPublicKey::from_raw_parts(key_of(public_key), INPUT)
            .re_randomize_compact_ciphertext_lists(std::iter::once(&mut list), seeds.finalize().next_seed())
            .ok()?;
        words.copy_from_slice(list.ct_list.as_ref());
        Some(())
    })
}
