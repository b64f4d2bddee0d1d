//! The strings of the heap: kept as UTF-8, but measured and indexed in UTF-16 units, as EWVM does.

use crate::fault::Outcome;
use crate::memory::arena::Arena;
use crate::memory::system::grow;

#[derive(Clone, Debug)]
pub(crate) struct Strings {
    pub(crate) arena: Arena<u8>,
    /// By number, each string's length in UTF-16 units.
    units: Vec<usize>,
    /// Where `charat` last looked, so that walking along a string takes linear time.
    cursor: Cursor,
}

/// The start of one character, counted in bytes and in UTF-16 units.
#[derive(Clone, Copy, Debug, Default)]
struct Cursor {
    string: usize,
    byte: usize,
    unit: usize,
}

impl Strings {
    pub(crate) const fn new() -> Strings {
        let cursor = Cursor { string: 0, byte: 0, unit: 0 };
        Strings { arena: Arena::new(), units: Vec::new(), cursor }
    }

    #[inline]
    pub(crate) fn make_space(&mut self, bytes: usize) -> Outcome<()> {
        grow(&mut self.units, 1)?;
        self.arena.make_space(1, bytes)
    }

    #[inline]
    pub(crate) fn add(&mut self, text: &str) -> usize {
        let number = self.arena.add(|bytes| bytes.extend_from_slice(text.as_bytes()));
        let units = if text.is_ascii() { text.len() } else { text.encode_utf16().count() };
        self.set_length(number, units)
    }

    /// Makes the string that is `first` followed by `second`.
    pub(crate) fn join(&mut self, first: usize, second: usize) -> usize {
        let parts = [first, second].map(|part| self.arena.range(part).unwrap_or_default());
        let number = self.arena.add(|bytes| {
            for part in parts {
                bytes.extend_from_within(part);
            }
        });
        self.set_length(number, self.units[first] + self.units[second])
    }

    /// Cuts the newest string, which is longer than `units`, to that length. Half a character
    /// becomes U+FFFD, which is how it would print.
    pub(crate) fn cut_newest(&mut self, number: usize, units: usize) {
        let kept: Vec<u16> = self.text(number).encode_utf16().take(units).collect();
        let (text, run) = (String::from_utf16_lossy(&kept), &mut self.arena.runs[number]);
        assert_eq!(run.start + run.length, self.arena.items.len(), "the string is the newest");
        self.arena.items.truncate(run.start);
        self.arena.items.extend_from_slice(text.as_bytes());
        run.length = text.len();
        self.units[number] = units;
    }

    /// Records a new string's length in UTF-16 units, and returns its number.
    fn set_length(&mut self, number: usize, units: usize) -> usize {
        match self.units.get_mut(number) {
            Some(entry) => *entry = units,
            None => self.units.push(units),
        }
        number
    }

    #[inline]
    pub(crate) fn bytes(&self, number: usize) -> &[u8] {
        self.arena.get(number).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn text(&self, number: usize) -> &str {
        str::from_utf8(self.bytes(number)).expect("strings are made of whole characters")
    }

    /// As many whole characters from the start of a string as fit in `most` bytes.
    pub(crate) fn start(&self, number: usize, most: usize) -> &str {
        whole_characters(self.bytes(number), most)
    }

    pub(crate) fn length(&self, number: usize) -> usize {
        self.units[number]
    }

    /// The UTF-16 unit at `index`, which must be within the string, and how many bytes it took
    /// to find it.
    pub(crate) fn unit(&mut self, string: usize, index: usize) -> (u16, usize) {
        let bytes = self.bytes(string);
        if bytes.len() == self.units[string] {
            return (bytes[index].into(), 1);
        }
        let from = if self.cursor.string == string { self.cursor } else { Cursor::default() };
        let Cursor { mut byte, mut unit, .. } = from;
        while unit > index {
            byte -= 1;
            unit -= units_begun_by(bytes[byte]);
        }
        while unit + units_begun_by(bytes[byte]) <= index {
            unit += units_begun_by(bytes[byte]);
            byte += 1;
        }
        let character = whole_characters(&bytes[byte..], 4);
        let found = character.encode_utf16().nth(index - unit).unwrap_or_default();
        self.cursor = Cursor { string, byte, unit };
        (found, byte.abs_diff(from.byte))
    }

    pub(crate) fn sweep(&mut self, marked: &[bool]) -> Outcome<()> {
        self.cursor = Cursor::default();
        self.arena.sweep(marked)
    }
}

/// As many whole characters from the start of UTF-8 text as fit in `most` bytes.
pub(crate) fn whole_characters(text: &[u8], most: usize) -> &str {
    let start = text[..text.len().min(most)].utf8_chunks().next();
    start.map_or("", |chunk| chunk.valid())
}

/// How many UTF-16 units the character that starts with this UTF-8 byte takes. It is 0 for a
/// byte in the middle of a character.
fn units_begun_by(byte: u8) -> usize {
    match byte {
        0x80..0xc0 => 0,
        0xf0.. => 2,
        _ => 1,
    }
}
