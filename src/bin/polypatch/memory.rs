//! The process's heap. This is the command's only unsafe code.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;

use crate::status::exit_for_memory;

/// The system's allocator, which refuses the job where Rust would abort. No file is left half
/// written, since a draft has no name.
struct Refusing;

#[global_allocator]
static ALLOCATOR: Refusing = Refusing;

fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        exit_for_memory();
    }
    block
}

// SAFETY: each call goes to `System` with the same arguments and the same promises.
unsafe impl GlobalAlloc for Refusing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

/// Spares page faults, which would take a third of a small conversion.
pub fn prepare_heap() {
    // Once a block of this size has been freed, glibc keeps smaller ones for reuse.
    drop(black_box(Vec::<u8>::with_capacity(30 << 20)));
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let mut heap = black_box(Vec::<u8>::with_capacity(12 * HUGE_PAGE));
        let before = heap.as_ptr().align_offset(HUGE_PAGE);
        let start = heap.as_mut_ptr().wrapping_add(before).cast();
        // SAFETY: the range lies within `heap`, and this advice changes no contents.
        let _ = unsafe {
            rustix::mm::madvise(start, 11 * HUGE_PAGE, rustix::mm::Advice::LinuxHugepage)
        };
        // What comes before the first huge page stays taken, so that the next blocks lie in it.
        heap.shrink_to(before);
        std::mem::forget(heap);
    }
}
