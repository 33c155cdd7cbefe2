//! The system's allocator, asking Linux for huge pages under large blocks. Touching small pages for the first
//! time can otherwise cost as much as the arithmetic on them.

use std::alloc::{GlobalAlloc, Layout, System};

const MIN_SIZE: usize = 4 << 20;
const PAGE: usize = 4096;

pub struct HugePages;

#[allow(unsafe_code, reason = "madvise has no safe wrapper")]
fn advise(block: *mut u8, size: usize) -> *mut u8 {
    if size >= MIN_SIZE && !block.is_null() {
        let skipped = block.align_offset(PAGE);
        // SAFETY: the range lies within the block, and the advice changes no contents. A refusal is harmless.
        unsafe { libc::madvise(block.add(skipped).cast(), size - skipped, libc::MADV_HUGEPAGE) };
    }
    block
}

// SAFETY: every call goes to `System` with its arguments unchanged.
#[allow(unsafe_code, reason = "an allocator is an unsafe trait")]
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advise(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advise(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advise(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: HugePages = HugePages;
