//! A bootstrap reads its whole key, of tens or hundreds of megabytes, and does so faster from huge pages. Linux often
//! gives those only on request, and the library allocates its keys itself, so the request is made in its allocator.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{c_int, c_void};

const HUGE_PAGE: usize = 2 << 20;
/// From this size on, the C library maps each block by itself, so the request ends when the block is freed.
const SMALLEST_BLOCK: usize = 32 << 20;
const MADV_HUGEPAGE: c_int = 14;

unsafe extern "C" {
    fn madvise(start: *mut c_void, length: usize, advice: c_int) -> c_int;
}

/// Covers only pages that lie wholly within the block. A refusal costs nothing but speed.
fn with_huge_pages(block: *mut u8, size: usize) -> *mut u8 {
    if size >= SMALLEST_BLOCK && !block.is_null() {
        let skipped = block.addr().wrapping_neg() % HUGE_PAGE;
        unsafe { madvise(block.add(skipped).cast(), (size - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE) };
    }
    block
}

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        with_huge_pages(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        with_huge_pages(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
