//! Every conversion between numbers and text.
//!
//! Both engines and the assembler come here, so a number reads and prints the same everywhere.
//! Text is taken as bytes, since input need not be UTF-8 and numbers are ASCII.

use crate::dialect::Dialect;

/// An integer in decimal, without an allocation or the cost of `fmt`.
pub(crate) struct Digits {
    buffer: [u8; 11],
    start: usize,
}

impl Digits {
    #[inline]
    pub(crate) fn new(value: i32) -> Digits {
        let mut buffer = [b'-'; 11];
        let mut start = buffer.len();
        let mut rest = value.unsigned_abs();
        loop {
            start -= 1;
            buffer[start] = b'0' + (rest % 10) as u8;
            rest /= 10;
            if rest == 0 {
                break;
            }
        }
        start -= usize::from(value < 0);
        Digits { buffer, start }
    }

    #[inline]
    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.buffer[self.start..]
    }
}

/// The text of `writef` and `strf`.
pub(crate) fn strf(value: f64, dialect: Dialect) -> String {
    match dialect {
        // The NaN that arithmetic makes on x86 is negative. A fixed sign keeps machines alike.
        Dialect::Vms if value.is_nan() => "-nan".to_owned(),
        Dialect::Vms => format!("{value:.6}"),
        Dialect::Ewvm | Dialect::Cmc => shortest(value),
    }
}

/// The fewest digits that read back as the same number, laid out as JavaScript does. It is also
/// the text of `writei` and `stri` for an integer beyond 32 bits.
pub(crate) fn shortest(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else if value.is_infinite() {
        value.to_string().replace("inf", "Infinity")
    } else if value.abs() >= 1e21 {
        format!("{value:e}").replace('e', "e+")
    } else if value.abs() < 1e-6 {
        with_even_tie(format!("{value:e}"), value, |decimals| format!("{value:.decimals$e}"))
    } else {
        with_even_tie(value.to_string(), value, |decimals| format!("{value:.decimals$}"))
    }
}

/// Where two shortest texts are equally near, Rust rounds up and JavaScript takes the even one, as
/// Rust does when it is told the number of decimals. A tie needs at least 16 digits.
fn with_even_tie(text: String, value: f64, rounded: impl Fn(usize) -> String) -> String {
    match text.find('.') {
        Some(point) if text.len() > 16 => {
            let even = rounded(after_digits(text.as_bytes(), point + 1) - point - 1);
            if parse(even.as_bytes()) == value { even } else { text }
        }
        _ => text,
    }
}

/// C's `%.12E`, but NaN never has a sign.
pub(crate) fn strexp(value: f64) -> String {
    let text = format!("{value:.12E}");
    let Some((mantissa, exponent)) = text.split_once('E') else {
        return text.to_ascii_uppercase();
    };
    match exponent.strip_prefix('-') {
        Some(digits) => format!("{mantissa}E-{digits:0>2}"),
        None => format!("{mantissa}E+{exponent:0>2}"),
    }
}

/// Up to six decimals after a comma, and no comma in a whole number.
pub(crate) fn strcomma(value: f64) -> String {
    let text = strpoint(value);
    text.strip_suffix(".0").unwrap_or(&text).replace('.', ",")
}

/// From one to six decimals after a point. What rounds to zero has no sign.
pub(crate) fn strpoint(value: f64) -> String {
    if !value.is_finite() {
        return value.to_string().to_ascii_lowercase();
    }
    let mut text = format!("{value:.6}");
    while text.ends_with('0') && !text.ends_with(".0") {
        text.pop();
    }
    if text == "-0.0" {
        text.remove(0);
    }
    text
}

/// The integer that the text starts with, after any blanks. In `ewvm` it can be beyond 32 bits.
#[inline]
pub(crate) fn atoi(text: &[u8], dialect: Dialect) -> Option<f64> {
    let integer = Integer::at_start(skip_blanks(text))?;
    Some(if dialect == Dialect::Ewvm { integer.nearest_real() } else { integer.wrapped().into() })
}

/// The whole text as an integer of 32 bits, which is `atoi` in the `cmc` dialect.
#[inline]
pub(crate) fn exact_atoi(text: &[u8]) -> Option<i32> {
    Integer::at_start(text).filter(|integer| integer.length() == text.len())?.exact()
}

/// C's `atoi`, wrapping: 0 if there are no digits.
pub(crate) fn c_atoi(text: &[u8]) -> i32 {
    Integer::at_start(skip_blanks(text)).map_or(0, Integer::wrapped)
}

/// The real that the text starts with, after any blanks, or NaN. `.5`, `5.` and `Infinity` count.
pub(crate) fn atof(text: &[u8]) -> f64 {
    let text = skip_blanks(text);
    let first = after_sign(text, 0);
    if text[first..].starts_with(b"Infinity") {
        return parse(&text[..first + "Infinity".len()]);
    }
    let mut end = after_digits(text, first);
    if text.get(end) == Some(&b'.') {
        end = after_digits(text, end + 1);
    }
    parse(&text[..after_exponent(text, end)])
}

/// The whole text as an integer with an optional fraction after a comma or a point.
pub(crate) fn atofcomma(text: &[u8]) -> Option<f64> {
    let point = Integer::at_start(text)?.length();
    if text.get(point) == Some(&b',') {
        return atofcomma(&[&text[..point], b".", &text[point + 1..]].concat());
    }
    (after_fraction(text, point) == text.len()).then(|| parse(text))
}

/// The whole text as an integer, or as a real with a fraction and an optional exponent.
pub(crate) fn atofpoint(text: &[u8]) -> Option<f64> {
    let point = Integer::at_start(text)?.length();
    let (value, length) = real_at_start(text)?;
    (length == text.len() && matches!(text.get(point), None | Some(b'.'))).then_some(value)
}

/// The value and length of an integer followed by an optional fraction and an optional exponent.
pub(crate) fn real_at_start(text: &[u8]) -> Option<(f64, usize)> {
    let point = Integer::at_start(text)?.length();
    let end = after_exponent(text, after_fraction(text, point));
    Some((parse(&text[..end]), end))
}

/// An optional sign and one or more decimal digits.
#[derive(Clone, Copy)]
pub(crate) struct Integer<'t> {
    text: &'t [u8],
    low_bits: i64,
}

impl<'t> Integer<'t> {
    /// A text up to this long always fits `low_bits` whole.
    const SHORT: usize = 18;

    #[inline]
    pub(crate) fn at_start(text: &'t [u8]) -> Option<Integer<'t>> {
        let first = after_sign(text, 0);
        let (mut end, mut low_bits) = (first, 0_i64);
        while let Some(digit @ b'0'..=b'9') = text.get(end) {
            low_bits = low_bits.wrapping_mul(10).wrapping_add((digit - b'0').into());
            end += 1;
        }
        if text.first() == Some(&b'-') {
            low_bits = low_bits.wrapping_neg();
        }
        let text = &text[..end];
        (end > first).then_some(Integer { text, low_bits })
    }

    pub(crate) fn length(self) -> usize {
        self.text.len()
    }

    pub(crate) fn wrapped(self) -> i32 {
        self.low_bits as i32
    }

    pub(crate) fn is_minus_zero(self) -> bool {
        self.text[0] == b'-' && self.exact() == Some(0)
    }

    /// The value, if it fits 32 bits.
    #[inline]
    pub(crate) fn exact(self) -> Option<i32> {
        let is_whole = self.length() <= Self::SHORT || parse(self.text) == self.low_bits as f64;
        i32::try_from(self.low_bits).ok().filter(|_| is_whole)
    }

    #[inline]
    pub(crate) fn nearest_real(self) -> f64 {
        if self.length() <= Self::SHORT { self.low_bits as f64 } else { parse(self.text) }
    }
}

/// C's `isspace`. Rust's `is_ascii_whitespace` leaves out the vertical tab.
#[inline]
pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn skip_blanks(text: &[u8]) -> &[u8] {
    &text[text.iter().take_while(|&&byte| is_blank(byte)).count()..]
}

fn after_sign(text: &[u8], at: usize) -> usize {
    at + usize::from(matches!(text.get(at), Some(b'+' | b'-')))
}

fn after_digits(text: &[u8], at: usize) -> usize {
    at + text[at..].iter().take_while(|b| b.is_ascii_digit()).count()
}

fn after_fraction(text: &[u8], at: usize) -> usize {
    match text[at..] {
        [b'.', b'0'..=b'9', ..] => after_digits(text, at + 1),
        _ => at,
    }
}

fn after_exponent(text: &[u8], at: usize) -> usize {
    match &text[at..] {
        [b'e' | b'E', rest @ ..] => Integer::at_start(rest).map_or(at, |n| at + 1 + n.length()),
        _ => at,
    }
}

fn parse(text: &[u8]) -> f64 {
    let number = str::from_utf8(text).ok().and_then(|text| text.parse().ok());
    number.unwrap_or(f64::NAN)
}
