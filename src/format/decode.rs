//! From the bytes that people save to plain text. Every reader starts here.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{ensure, invalid};
use crate::{Error, Result, limits};

/// Reads a file or a pipe, up to the size limit.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let file = std::fs::File::open(path)?;
    let size = file.metadata()?.len() as usize;
    limits::check("the size of the file in bytes", size, limits::FILE_BYTES)?;
    read_all(file)
}

/// Reads a text file, such as a statement, in any common encoding.
pub fn read_text(path: impl AsRef<Path>) -> Result<String> {
    let path = path.as_ref();
    read_bytes(path).and_then(|bytes| decode_words(&bytes)).map_err(|error| error.in_file(path))
}

pub(crate) fn read_all(reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    limits::check("the size of the input in bytes", bytes.len(), limits::FILE_BYTES).map(|()| bytes)
}

/// UTF-16 without a byte-order mark shows in the zero halves of its ASCII characters.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |half: usize| bytes.iter().skip(half).step_by(2).filter(|&&byte| byte == 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(half, _)| bytes.contains(&0) && 4 * zeros(half) > bytes.len())
        .map(|(_, encoding)| encoding)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, rest) = bytes.as_chunks();
    let text = units.iter().map(|&bytes| char::from_u32(unit(bytes)));
    if rest.is_empty() { text.collect() } else { None }
}

/// UTF-16 if there are signs of it, else UTF-8 or Windows-1252; `None` for broken UTF-16.
fn narrower_than_utf32(bytes: &[u8]) -> Option<String> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    if let Some(encoding) = marked.or_else(|| unmarked_utf16(bytes))
        && encoding.output_encoding() != encoding
    {
        let (text, broken) = encoding.decode_with_bom_removal(bytes);
        return (!broken).then(|| text.into_owned());
    }
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    let guessed = |_| WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned();
    Some(str::from_utf8(bytes).map_or_else(guessed, String::from))
}

/// The text of UTF-8, UTF-16 or UTF-32, with `\n` for every line end and no byte-order mark.
///
/// Other bytes are read as Windows-1252. Every format's syntax is ASCII, so a wrong guess at the
/// code page can only garble a comment or a title.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        // Unmarked, it shows in the three zeros of an ASCII character.
        [1..=0x7F, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0, 1..=0x7F, ..] => utf32(bytes, u32::from_be_bytes),
        _ => narrower_than_utf32(bytes),
    };
    let mut text = text.ok_or_else(|| {
        invalid!("this is neither whole UTF-16 nor UTF-32 text; is the file cut short?")
    })?;
    // DOS ends a file with Ctrl-Z, and some editors pad it with zeros.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    ensure!(!text.contains('\0'), "this is a binary file, not text");
    for (old, new) in [("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n"), ("\u{feff}", "")] {
        if text.contains(old) {
            text = text.replace(old, new);
        }
    }
    Ok(text)
}

/// [`decode`] for a file whose words are passed on, where a wrong code page would garble them.
/// Only its `#` comments may be in one.
pub(crate) fn decode_words(bytes: &[u8]) -> Result<String> {
    let text = decode(bytes)?;
    // Text in UTF-16 or UTF-32 has zero bytes.
    let is_guessed = str::from_utf8(bytes).is_err() && !bytes.contains(&0);
    let has_foreign_word = |line: &str| !line.split('#').next().unwrap_or(line).is_ascii();
    if is_guessed && let Some(before) = text.lines().position(has_foreign_word) {
        let cause = "this text is not UTF-8, and its code page is unknown; save the file as UTF-8";
        return Err(Error::Invalid(cause.into()).on_line(before + 1));
    }
    Ok(text)
}
