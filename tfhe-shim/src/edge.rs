//! What every call needs at the C boundary: statuses, borrowed arrays, owned objects and versioned storage.

use bincode::Options;
use std::panic::{AssertUnwindSafe, catch_unwind, set_hook};
use std::sync::Once;
use tfhe::{Unversionize, Versionize};

#[repr(C)]
pub enum Status {
    Ok = 0,
    Rejected = 1,
    Failed = 2,
}

#[repr(C)]
#[derive(Clone, Copy)]
pub struct View {
    data: *const u8,
    size: usize,
}

impl View {
    pub fn of<T>(items: &[T]) -> Self {
        Self { data: items.as_ptr().cast(), size: size_of_val(items) }
    }

    pub unsafe fn bytes<'a>(self) -> &'a [u8] {
        unsafe { input(self.data, self.size) }
    }
}

pub type Buffer = Vec<u8>;

/// Runs `work`, where `None` rejects the caller's data.
pub fn guarded(work: impl FnOnce() -> Option<()>) -> Status {
    static HOOK: Once = Once::new();
    // A panic's message may quote a plaintext, so only its place is shown.
    HOOK.call_once(|| set_hook(Box::new(|panic| eprintln!("TFHE-rs panicked at {:?}", panic.location()))));
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Some(())) => Status::Ok,
        Ok(None) => Status::Rejected,
        Err(_) => Status::Failed,
    }
}

pub unsafe fn input<'a, T>(data: *const T, size: usize) -> &'a [T] {
    if size == 0 { &[] } else { unsafe { std::slice::from_raw_parts(data, size) } }
}

pub unsafe fn output<'a, T>(data: *mut T, size: usize) -> &'a mut [T] {
    if size == 0 { &mut [] } else { unsafe { std::slice::from_raw_parts_mut(data, size) } }
}

pub fn hand_over<T>(out: &mut *mut T, object: T) -> Option<()> {
    *out = Box::into_raw(Box::new(object));
    Some(())
}

pub fn store<T: Versionize>(buffer: &mut Buffer, object: &T) -> Option<()> {
    bincode::serialize_into(buffer, &object.versionize()).ok()
}

/// Reads one object off the front of `stored`. A length in it cannot claim more memory than `stored` has bytes.
pub fn restore<T: Unversionize>(stored: &mut &[u8]) -> Option<T> {
    let options = bincode::options().with_fixint_encoding().with_limit(stored.len() as u64);
    T::unversionize(options.deserialize_from(stored).ok()?).ok()
}

#[unsafe(no_mangle)]
extern "C" fn shim_buffer_view(buffer: &Buffer) -> View {
    View::of(buffer)
}

#[unsafe(no_mangle)]
extern "C" fn shim_buffer_free(_: Option<Box<Buffer>>) {}
