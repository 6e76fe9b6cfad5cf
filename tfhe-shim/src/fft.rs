//! Scratch memory for the library's FFT of polynomials modulo X^2048 + 1.

use crate::parameters::*;
use std::cell::RefCell;
use tfhe::core_crypto::fft_impl::fft64::crypto::bootstrap::batch_blind_rotate_assign_scratch;
use tfhe::core_crypto::prelude::*;

pub const MOST_ROTATIONS: usize = 6;

/// Lends this thread's scratch memory, which is large enough for so many blind rotations.
pub fn with_fft(work: impl FnOnce(&Fft, &mut ComputationBuffers)) -> Option<()> {
    thread_local! {
        static SCRATCH: RefCell<(Fft, ComputationBuffers)> = {
            let (fft, mut buffers) = (Fft::new(POLYNOMIAL), ComputationBuffers::new());
            let count = CiphertextCount(MOST_ROTATIONS);
            let need = batch_blind_rotate_assign_scratch::<u64>(GlweSize(2), POLYNOMIAL, count, fft.as_view());
            buffers.resize(need.unaligned_bytes_required());
            RefCell::new((fft, buffers))
        };
    }
    SCRATCH.with_borrow_mut(|(fft, buffers)| work(fft, buffers));
    Some(())
}
