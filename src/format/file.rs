//! Writing a file so that it is never seen half written, and nothing else is lost.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use crate::Result;
use crate::cancel::checkpoint;
use crate::error::{ensure, invalid};

/// Links that are followed, as many as Linux does.
const LINKS: usize = 40;
const BLOCK: usize = 1 << 17;

/// Passes on whole blocks alone, which the system caches in fewer and larger pages.
struct WholeBlocks<'a>(BufWriter<&'a File>);

impl Write for WholeBlocks<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let most = match self.0.buffer().len() % BLOCK {
            0 => BLOCK.max(bytes.len() / BLOCK * BLOCK),
            filled => BLOCK - filled,
        };
        self.0.write(&bytes[..most.min(bytes.len())])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Calls `write` on a temporary file beside `path`, and moves that into place once it succeeds.
///
/// If anything fails or the process is stopped, whatever was at `path` stays. Links stay links, and
/// an existing file keeps its permissions; a read-only one is refused. A device, a pipe or an open
/// stream is written directly, after what it holds.
pub fn write_atomically<T>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<T>,
) -> Result<T> {
    let buffered = |file: &File| {
        let mut out = WholeBlocks(BufWriter::with_capacity(BLOCK, file));
        let value = write(&mut out)?;
        out.flush()?;
        Ok(value)
    };
    let replace = || -> Result<T> {
        let old = fs::metadata(path).ok();
        if let Some(stream) = old.as_ref().and_then(own_stream) {
            return buffered(&stream);
        }
        let Some(target) =
            destination(path)?.filter(|_| old.as_ref().is_none_or(Metadata::is_file))
        else {
            return buffered(&OpenOptions::new().append(true).open(path)?);
        };
        ensure!(
            old.as_ref().is_none_or(|old| !old.permissions().readonly()),
            "the file is read-only; choose another, or make it writable"
        );
        // Having no name, it vanishes with the process.
        let folder = folder_of(&target);
        let draft = linkable_file(folder).map_or_else(|| tempfile::tempfile_in(folder), Ok)?;
        let value = buffered(&draft)?;
        publish(draft, &target, old.as_ref())?;
        Ok(value)
    };
    replace().map_err(|error| error.in_file(path))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where a chain of links ends, whether or not a file is there; `None` if that is an open descriptor.
fn destination(path: &Path) -> Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..LINKS {
        let folder = fs::canonicalize(folder_of(&path))?;
        if folder.starts_with("/proc") || folder == Path::new("/dev/fd") {
            return Ok(None);
        }
        match fs::read_link(&path) {
            Ok(next) => path = folder.join(next),
            Err(_) => return Ok(Some(path)),
        }
    }
    Err(invalid!("its links go round in a circle"))
}

/// Gives a finished draft its name.
fn publish(mut draft: File, target: &Path, old: Option<&Metadata>) -> io::Result<()> {
    checkpoint();
    draft.rewind()?;
    if old.is_some_and(has_other_names) {
        // A new file would part it from its hard links.
        return io::copy(&mut draft, &mut File::create(target)?).map(drop);
    }
    let copy = |name: &Path| {
        let mut file = File::create_new(name)?;
        io::copy(&mut &draft, &mut file).map(drop).inspect_err(|_| drop(fs::remove_file(name)))
    };
    let named = tempfile::Builder::new()
        .prefix(".polypatch-")
        .make_in(folder_of(target), |name| link(&draft, name).or_else(|_| copy(name)))?;
    if let Some(old) = old {
        fs::set_permissions(named.path(), old.permissions())?;
    }
    named.persist(target).map_err(|failure| failure.error)
}

/// Standard output or standard error, if it is this file. Writing through it keeps its position.
#[cfg(unix)]
fn own_stream(file: &Metadata) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;
    let streams =
        [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    let is_same = |own: Metadata| (own.dev(), own.ino()) == (file.dev(), file.ino());
    streams
        .into_iter()
        .flatten()
        .map(File::from)
        .find(|stream| stream.metadata().is_ok_and(is_same))
}

#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn own_stream(_: &Metadata) -> Option<File> {
    None
}

#[cfg(not(unix))]
fn has_other_names(_: &Metadata) -> bool {
    false
}

/// A file without a name that [`link`] can give one, which spares a copy.
#[cfg(target_os = "linux")]
fn linkable_file(folder: &Path) -> Option<File> {
    use rustix::fs::{Mode, OFlags, open};
    open(folder, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, Mode::from(0o666))
        .ok()
        .map(File::from)
}

#[cfg(target_os = "linux")]
fn link(file: &File, name: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    let descriptor = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file));
    Ok(linkat(CWD, descriptor, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn linkable_file(_: &Path) -> Option<File> {
    None
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
