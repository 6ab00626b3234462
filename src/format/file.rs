//! Writing a file so that it is never seen half written, and nothing else is lost.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::cancel::checkpoint;
use crate::error::{ensure, invalid};
use crate::{Error, Result};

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
    let (value, draft) = Draft::new(path, write).map_err(|error| error.in_file(path))?;
    checkpoint();
    draft.publish().map_err(|error| Error::from(error).in_file(path)).map(|()| value)
}

/// Writes texts to files as [`write_atomically`] does: all of them, or none.
pub(crate) fn write_together(files: &[(PathBuf, &str)]) -> Result<()> {
    let mut drafts = Vec::new();
    for (path, text) in files {
        let draft = Draft::new(path, |out| Ok(out.write_all(text.as_bytes())?));
        let old = path.is_file().then(|| fs::read(path));
        drafts.push((path, old, draft.map_err(|error| error.in_file(path))?.1));
    }
    checkpoint();
    let mut done = Vec::new();
    for (path, old, draft) in drafts {
        if let Err(error) = draft.publish() {
            done.into_iter().for_each(take_back);
            return Err(Error::from(error).in_file(path));
        }
        done.push((path, old));
    }
    Ok(())
}

/// Gives a file its old contents, or removes a new one, as far as that can be done.
fn take_back((path, old): (&PathBuf, Option<io::Result<Vec<u8>>>)) {
    match old {
        Some(Ok(bytes)) => drop(write_atomically(path, |out| Ok(out.write_all(&bytes)?))),
        None if path.is_file() && !path.is_symlink() => drop(fs::remove_file(path)),
        _ => {}
    }
}

/// Contents that are complete, but not in place yet.
enum Draft {
    /// A device, a pipe or a stream has had them already.
    Sent,
    /// A file under a name of its own, and the name that it is to take.
    Beside(TempPath, PathBuf),
    /// A file, and the one with several names that it is to be copied into.
    ForLinked(File, PathBuf),
}

impl Draft {
    fn new<T>(path: &Path, write: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<(T, Self)> {
        let buffered = |file: &File| {
            let mut out = WholeBlocks(BufWriter::with_capacity(BLOCK, file));
            let value = write(&mut out)?;
            Ok::<_, Error>(out.flush().map(|()| value)?)
        };
        let old = fs::metadata(path).ok();
        if let Some(stream) = old.as_ref().and_then(own_stream) {
            return Ok((buffered(&stream)?, Self::Sent));
        }
        let is_file = old.as_ref().is_none_or(Metadata::is_file);
        let Some(target) = destination(path)?.filter(|_| is_file) else {
            return Ok((buffered(&OpenOptions::new().append(true).open(path)?)?, Self::Sent));
        };
        ensure!(
            old.as_ref().is_none_or(|old| !old.permissions().readonly()),
            "the file is read-only; choose another, or make it writable"
        );
        // Having no name, it vanishes with the process.
        let folder = folder_of(&target);
        let mut file = linkable_file(folder).map_or_else(|| tempfile::tempfile_in(folder), Ok)?;
        let value = buffered(&file)?;
        checkpoint();
        file.rewind()?;
        // A new file would part the old one from its hard links.
        Ok(match old.as_ref().is_some_and(has_other_names) {
            true => (value, Self::ForLinked(file, target)),
            false => (value, Self::Beside(named(&file, folder, old.as_ref())?, target)),
        })
    }

    fn publish(self) -> io::Result<()> {
        match self {
            Self::Sent => Ok(()),
            Self::Beside(name, target) => name.persist(target).map_err(|failure| failure.error),
            Self::ForLinked(file, target) => overwrite(&target, file),
        }
    }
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

/// Gives a file a temporary name, and the permissions of the one that it is to replace.
fn named(mut file: &File, folder: &Path, old: Option<&Metadata>) -> io::Result<TempPath> {
    let name_it = |name: &Path| {
        link(file, name).or_else(|_| {
            let mut copy = File::create_new(name)?;
            io::copy(&mut file, &mut copy).map(drop).inspect_err(|_| drop(fs::remove_file(name)))
        })
    };
    let name =
        tempfile::Builder::new().prefix(".polypatch-").make_in(folder, name_it)?.into_temp_path();
    old.iter().try_for_each(|old| fs::set_permissions(&name, old.permissions())).map(|()| name)
}

/// Copies new contents into a file, and puts its old ones back if that fails. The file is not cut
/// short first, so on a full disk the old ones still have their room.
fn overwrite(path: &Path, mut new: impl Read) -> io::Result<()> {
    let mut file = OpenOptions::new().read(true).write(true).open(path)?;
    let mut old = tempfile::tempfile_in(folder_of(path))?;
    io::copy(&mut file, &mut old)?;
    let mut fill = |contents: &mut dyn Read| {
        file.rewind()?;
        let length = io::copy(contents, &mut file)?;
        file.set_len(length)
    };
    fill(&mut new).inspect_err(|_| drop(old.rewind().and_then(|()| fill(&mut old))))
}

/// Standard output or standard error, if it is this file. Writing through it keeps its position.
#[cfg(unix)]
fn own_stream(file: &Metadata) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;
    let streams =
        [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    let is_same = |own: Metadata| (own.dev(), own.ino()) == (file.dev(), file.ino());
    let mut files = streams.into_iter().flatten().map(File::from);
    files.find(|stream| stream.metadata().is_ok_and(is_same))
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
    let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
    open(folder, flags, Mode::from(0o666)).ok().map(File::from)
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

#[cfg(test)]
mod tests {
    use super::*;

    struct FullDisk;

    impl Read for FullDisk {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::StorageFull.into())
        }
    }

    #[test]
    fn a_copy_that_breaks_off_leaves_the_old_contents() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("linked");
        fs::write(&path, "the old contents").unwrap();
        for written in [3, 100_000] {
            assert!(overwrite(&path, io::repeat(b'x').take(written).chain(FullDisk)).is_err());
            assert_eq!(fs::read(&path).unwrap(), b"the old contents");
        }
        overwrite(&path, &b"new"[..]).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
    }
}
