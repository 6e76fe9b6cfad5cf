//! TFHE-rs primitives behind a C ABI. `include/tfhe_shim.h` states each call's contract, which makes it safe.

mod dealer;
mod edge;
mod fft;
mod hash;
mod huge_pages;
mod ntt;
mod parameters;
mod proofs;
mod radix;
mod server;
