//! The library's FFT of polynomials modulo X^2048 + 1.

use crate::edge::*;
use crate::parameters::*;
use std::cell::RefCell;
use tfhe::core_crypto::fft_impl::fft64::crypto::bootstrap::batch_blind_rotate_assign_scratch;
use tfhe::core_crypto::fft_impl::fft64::math::polynomial::FourierPolynomialMutView;
use tfhe::core_crypto::prelude::*;
use tfhe_fft::c64;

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

#[unsafe(no_mangle)]
extern "C" fn shim_fft_forward(polynomial: &[u64; RING], is_torus: bool, out: &mut [c64; RING / 2]) -> Status {
    guarded(|| {
        let (out, polynomial) = (FourierPolynomialMutView { data: out }, Polynomial::from_container(&polynomial[..]));
        with_fft(|fft, buffers| {
            if is_torus {
                fft.as_view().forward_as_torus(out, polynomial, buffers.stack());
            } else {
                fft.as_view().forward_as_integer(out, polynomial, buffers.stack());
            }
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn shim_fft_add_backward(sum: &mut [u64; RING], spectrum: &mut [c64; RING / 2]) -> Status {
    guarded(|| {
        let (sum, spectrum) = (Polynomial::from_container(&mut sum[..]), FourierPolynomialMutView { data: spectrum });
        with_fft(|fft, buffers| fft.as_view().add_backward_in_place_as_torus(sum, spectrum, buffers.stack()))
    })
}
