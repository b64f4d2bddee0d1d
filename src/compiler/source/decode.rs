//! Turns the bytes of a file, however an editor saved them, into text with `\n` line ends.

use std::fmt;
use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The size of the largest file that is read.
pub(super) const MAX_BYTES: usize = 64 << 20;

/// Ctrl-Z, with which DOS editors end a file.
const DOS_END_MARK: char = '\u{1a}';

/// Why some bytes are not a program's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecodeError {
    /// They hold many NUL bytes, and are not UTF-16.
    Binary,
    /// There are more than 64 MiB of them.
    TooLarge,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            DecodeError::Binary => "this is a binary file, not the text of a program",
            DecodeError::TooLarge => "this file is too large: the limit is 64 MiB",
        })
    }
}

impl std::error::Error for DecodeError {}

/// Stops one byte past the most that can be decoded.
pub(crate) fn read_bounded(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
}

pub(crate) fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    if bytes.len() > MAX_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
    let bytes = &bytes[mark..];
    let mut text = if encoding == UTF_8 {
        utf8_or_windows_1252(bytes)
    } else {
        // A lone last byte is no UTF-16 character, but a tool may have added it as an end mark.
        let whole = bytes.strip_suffix(&[DOS_END_MARK as u8]).filter(|rest| rest.len() % 2 == 0);
        encoding.decode_without_bom_handling(whole.unwrap_or(bytes)).0.into_owned()
    };
    if is_binary(&text) {
        return Err(DecodeError::Binary);
    }
    if text.ends_with(DOS_END_MARK) {
        text.pop();
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text)
}

/// A program is mostly ASCII, so in UTF-16 every other byte is mostly zero and the rest never are.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let units = || bytes.chunks_exact(2).take(4096);
    let zeros = |side: usize| units().filter(|unit| unit[side] == 0).count();
    let (first, second, half) = (zeros(0), zeros(1), units().count() / 2);
    if second > half && first <= second / 16 {
        UTF_16LE
    } else if first > half && second <= first / 16 {
        UTF_16BE
    } else {
        UTF_8
    }
}

/// Decides byte by byte, so one stray byte in a comment does not spoil the UTF-8 around it.
fn utf8_or_windows_1252(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// A few NUL bytes may stand in a comment; programs, images and archives have many.
fn is_binary(text: &str) -> bool {
    let nuls = text.bytes().filter(|&byte| byte == 0).count();
    nuls * 4 > text.len() || (nuls >= 16 && nuls * 1024 > text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "/* ação */\nint x;\n";

    fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        let files = [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(TEXT, u16::to_le_bytes),
            utf16(TEXT, u16::to_be_bytes),
            [utf16(&marked, u16::to_le_bytes), vec![0x1a]].concat(),
            b"/* a\xe7\xe3o */\nint x;\n".to_vec(),
            b"/* a\xe7\xc3\xa3o */\nint x;\n".to_vec(),
            TEXT.replace('\n', "\r\n").into_bytes(),
            TEXT.replace('\n', "\r").into_bytes(),
            format!("{TEXT}\u{1a}").into_bytes(),
        ];
        for file in files {
            assert_eq!(decode(&file).as_deref(), Ok(TEXT), "{file:?}");
        }
    }

    #[test]
    fn an_end_mark_elsewhere_is_a_character() {
        assert_eq!(decode(b"a\x1ab\n").unwrap(), "a\u{1a}b\n");
    }

    #[test]
    fn many_nuls_make_a_file_binary_and_a_few_do_not() {
        assert_eq!(decode(&[0; 100]), Err(DecodeError::Binary));
        assert_eq!(decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0"), Err(DecodeError::Binary));
        assert!(decode(b"/* \0\0 */ void main(void) { }").is_ok());
    }
}
