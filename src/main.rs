//! The `polypatch` executable. Its allocator is the only unsafe code.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

use polypatch::command::{exit_for_memory, run};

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

fn main() -> std::process::ExitCode {
    run(std::env::args_os()).into()
}
