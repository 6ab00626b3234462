//! The extension's heap. Rust aborts where an allocation fails, and Python must live on.
//!
//! So some memory is kept in reserve. A failure gives that up and stops the job, which then has room
//! to reach its next checkpoint. If even that is too little, the thread sleeps for good, and the call
//! raises without it. This is the package's only unsafe code.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use std::sync::atomic::{AtomicBool, AtomicPtr};
use std::time::Duration;

use polypatch::command::exit_for_memory;
use polypatch::host;

/// The reserve is made of blocks of this size, so that it can be as large as a cap allows.
const BLOCK: usize = 2 << 20;
/// How often a thread tries again, while the others of its job stop and free their memory.
const RETRIES: usize = 30;

static RESERVE: [AtomicPtr<u8>; 16] = [const { AtomicPtr::new(null_mut()) }; 16];
static IS_COMMAND: AtomicBool = AtomicBool::new(false);

/// Blocks that go back to the system when they are freed, and so are of use to any thread.
#[cfg(target_os = "linux")]
mod block {
    use rustix::mm::{MapFlags, ProtFlags, mmap_anonymous, munmap};

    pub fn new() -> Option<*mut u8> {
        let access = ProtFlags::READ | ProtFlags::WRITE;
        // SAFETY: the system chooses the place, so nothing that is mapped changes.
        let start = unsafe {
            mmap_anonymous(std::ptr::null_mut(), super::BLOCK, access, MapFlags::PRIVATE)
        };
        start.ok().map(|start| start.cast())
    }

    /// # Safety
    /// The block comes from [`new`], and is freed only once.
    pub unsafe fn free(block: *mut u8) {
        let _ = unsafe { munmap(block.cast(), super::BLOCK) };
    }
}

#[cfg(not(target_os = "linux"))]
mod block {
    use std::alloc::{GlobalAlloc, Layout, System};

    const LAYOUT: Layout = Layout::new::<[u8; super::BLOCK]>();

    pub fn new() -> Option<*mut u8> {
        // SAFETY: the size is not zero.
        Some(unsafe { System.alloc(LAYOUT) }).filter(|block| !block.is_null())
    }

    /// # Safety
    /// The block comes from [`new`], and is freed only once.
    pub unsafe fn free(block: *mut u8) {
        unsafe { System.dealloc(block, LAYOUT) }
    }
}

/// Restores the reserve if it was given up, and says whether there is any.
pub fn keep_reserve() -> bool {
    if RESERVE[0].load(Acquire).is_null() {
        let blocks = host::room().map_or(RESERVE.len(), |room| (room / (6 * BLOCK)).max(1));
        for (slot, block) in RESERVE.iter().take(blocks).zip(std::iter::from_fn(block::new)) {
            release(slot.swap(block, AcqRel));
        }
    }
    !RESERVE[0].load(Acquire).is_null()
}

fn release(block: *mut u8) {
    if !block.is_null() {
        // SAFETY: it was swapped out of the reserve, so nobody else has it.
        unsafe { block::free(block) }
    }
}

/// From here on the process is the command, which exits with a status when memory runs out.
pub fn serve_command() {
    IS_COMMAND.store(true, Relaxed);
    RESERVE.iter().for_each(|slot| release(slot.swap(null_mut(), AcqRel)));
}

#[inline(always)]
fn granted(attempt: impl Fn() -> *mut u8) -> *mut u8 {
    let block = attempt();
    if block.is_null() { rescued(&attempt) } else { block }
}

#[cold]
fn rescued(attempt: &dyn Fn() -> *mut u8) -> *mut u8 {
    if IS_COMMAND.load(Relaxed) {
        exit_for_memory();
    }
    let has_job = host::stop_for_memory();
    RESERVE.iter().for_each(|slot| release(slot.swap(null_mut(), AcqRel)));
    for _ in 0..RETRIES {
        match attempt() {
            block if block.is_null() => std::thread::sleep(Duration::from_millis(10)),
            block => return block,
        }
    }
    // An allocator may not unwind.
    if has_job {
        loop {
            std::thread::sleep(Duration::MAX);
        }
    }
    null_mut()
}

struct Patient;

#[global_allocator]
static ALLOCATOR: Patient = Patient;

// SAFETY: each call goes to `System` with the same arguments and the same promises. One that has
// failed has changed nothing, so it may be made again.
unsafe impl GlobalAlloc for Patient {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(|| unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(|| unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(|| unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
