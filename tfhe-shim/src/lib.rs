//! TFHE-rs primitives behind a C ABI. `include/tfhe_shim.h` states each call's contract, which makes it safe.

mod curve;
mod edge;
mod hash;
mod kem;
mod key_parts;
mod ntt;
mod parameters;
mod proofs;
mod radix;
mod seeded_keys;
mod server;
