//! How much more memory the process may take.

/// The bytes that are left below the caps on data and on address space; none if there is no cap.
#[cfg(target_os = "linux")]
pub fn room() -> Option<usize> {
    use std::io::Read;

    use rustix::process::{Resource, getrlimit};

    // Each cap comes with the column of /proc/self/statm that counts towards it.
    let caps = [(Resource::As, 0), (Resource::Data, 5)]
        .map(|(own, column)| (getrlimit(own).current, column));
    caps.iter().find_map(|(cap, _)| *cap)?;
    // This must not allocate, since there may be no room for that.
    let mut buffer = [0; 200];
    let length = std::fs::File::open("/proc/self/statm").ok()?.read(&mut buffer).ok()?;
    let left = |(cap, column): (Option<u64>, usize)| {
        let pages: usize =
            str::from_utf8(&buffer[..length]).ok()?.split(' ').nth(column)?.parse().ok()?;
        Some(usize::try_from(cap?).ok()?.saturating_sub(pages * rustix::param::page_size()))
    };
    caps.into_iter().filter_map(left).min()
}

/// Only Linux says.
#[cfg(not(target_os = "linux"))]
pub fn room() -> Option<usize> {
    None
}
