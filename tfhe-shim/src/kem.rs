//! X-Wing: X25519 and ML-KEM-768 together, so that a key stays secret while either holds.

use crate::edge::*;
use x_wing::*;

#[unsafe(no_mangle)]
extern "C" fn shim_kem_public_key(secret: &[u8; 32], out: &mut [u8; ENCAPSULATION_KEY_SIZE]) -> Status {
    guarded(|| {
        out.copy_from_slice(&DecapsulationKey::new(secret.into()).encapsulation_key().to_bytes());
        Some(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_kem_encapsulate(
    public_key: &[u8; ENCAPSULATION_KEY_SIZE],
    capsule: &mut [u8; CIPHERTEXT_SIZE],
    key: &mut [u8; 32],
) -> Status {
    guarded(|| {
        let (ciphertext, shared) = EncapsulationKey::try_from(&public_key[..]).ok()?.encapsulate();
        capsule.copy_from_slice(&ciphertext);
        key.copy_from_slice(&shared);
        Some(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_kem_decapsulate(secret: &[u8; 32], capsule: &[u8; CIPHERTEXT_SIZE], key: &mut [u8; 32]) -> Status {
    guarded(|| {
        key.copy_from_slice(&DecapsulationKey::new(secret.into()).decapsulate(capsule.into()));
        Some(())
    })
}
