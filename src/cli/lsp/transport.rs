//! The framing that the language server and the debug adapter share: a header that gives a length,
//! an empty line, and then so many bytes of JSON.
//!
//! ```text
//! Content-Length: 17\r\n
//! \r\n
//! {"method":"exit"}
//! ```
//!
//! After a bad header, nobody knows where its body ends, and the next header follows that body on
//! the same line. So the reader looks for `Content-Length` at the end of a line, not at its start.
//! No line of valid JSON ends that way, since a string cannot hold a line break.

use std::io::{self, BufRead, Read, Write};

use serde::Serialize;
use serde_json::Value;

/// The longest body: room for a source of the greatest size, with JSON's escapes.
const LONGEST_BODY: u64 = 256 << 20;

/// How much of the end of a header's line is kept.
const LINE_END_KEPT: usize = 256;

/// What came next from the client.
#[derive(Debug, PartialEq)]
pub(crate) enum Incoming {
    Message(Value),
    /// Something that is no message, and why not. Reading can go on.
    Malformed(String),
    /// The client has closed the stream.
    End,
}

/// Waits for the next message.
pub(crate) fn read(input: &mut dyn BufRead) -> io::Result<Incoming> {
    let mut length = Err("the header has no Content-Length".to_owned());
    let mut header_has_begun = false;
    loop {
        let Some(line) = end_of_next_line(input)? else { return Ok(Incoming::End) };
        if let Some((_, number)) = line.to_ascii_lowercase().rsplit_once("content-length:") {
            length = body_length(number.trim());
        }
        if !line.trim().is_empty() {
            header_has_begun = true;
        } else if header_has_begun {
            break;
        }
    }
    match length {
        Ok(length) => read_body(input, length),
        Err(reason) => Ok(Incoming::Malformed(reason)),
    }
}

/// Sends one message, at once.
pub(crate) fn write(output: &mut dyn Write, message: &impl Serialize) -> io::Result<()> {
    let body = serde_json::to_string(message)?;
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}

/// Reads a line of any length, and keeps its end. It gives `None` if the stream ends first.
fn end_of_next_line(input: &mut dyn BufRead) -> io::Result<Option<String>> {
    let mut line = Vec::new();
    while !line.ends_with(b"\n") {
        line.drain(..line.len().saturating_sub(LINE_END_KEPT));
        if Read::take(&mut *input, 1 << 16).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
    }
    Ok(Some(String::from_utf8_lossy(&line).into_owned()))
}

fn body_length(number: &str) -> Result<u64, String> {
    match number.parse() {
        Ok(length) if length <= LONGEST_BODY => Ok(length),
        Ok(_) => Err(format!("the message is longer than {} MiB", LONGEST_BODY >> 20)),
        Err(_) => Err("the Content-Length is not a number of bytes".to_owned()),
    }
}

fn read_body(input: &mut dyn BufRead, length: u64) -> io::Result<Incoming> {
    let mut body = Vec::new();
    if (Read::take(input, length).read_to_end(&mut body)? as u64) < length {
        return Ok(Incoming::End);
    }
    Ok(match serde_json::from_slice(&body) {
        Ok(message) => Incoming::Message(message),
        Err(error) => Incoming::Malformed(format!("the message is not JSON: {error}")),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const SEVEN: &str = "Content-Length: 1\r\n\r\n7";

    /// Each message as JSON, and `?` for what is malformed.
    fn read_all(stream: &str) -> String {
        let (mut input, mut seen) = (stream.as_bytes(), String::new());
        loop {
            match read(&mut input).unwrap() {
                Incoming::Message(message) => seen += &message.to_string(),
                Incoming::Malformed(_) => seen += "?",
                Incoming::End => return seen,
            }
        }
    }

    #[test]
    fn the_length_counts_bytes() {
        let mut sent = Vec::new();
        write(&mut sent, &"é").unwrap();
        assert_eq!(sent, "Content-Length: 4\r\n\r\n\"é\"".as_bytes());
        assert_eq!(read_all(&String::from_utf8(sent).unwrap().repeat(2)), "\"é\"\"é\"");
    }

    #[test]
    fn other_fields_letter_case_and_bare_line_feeds_are_accepted() {
        assert_eq!(read_all("\r\ncontent-length:2\nContent-Type: a/b\n\n[]"), "[]");
    }

    #[test]
    fn the_message_after_a_malformed_one_is_read() {
        let long_body = format!("Content-Length: -1\r\n\r\n{}", "x".repeat((1 << 16) - 5));
        for bad in [
            "Content-Length: 3\r\n\r\n{{{",
            "Content-Length: 0\r\n\r\n",
            "Content-Length: 2\r\n\r\n[1, 2]",
            "Content-Length: many\r\n\r\n{}",
            "Content-Length: 99999999999\r\n\r\n{}",
            "Length: 2\r\n\r\n{}",
            &long_body,
        ] {
            assert_eq!(read_all(&format!("{bad}{SEVEN}")), "?7", "{bad:.40}");
        }
    }

    #[test]
    fn a_stream_may_end_anywhere() {
        for length in 0..SEVEN.len() {
            assert_eq!(read_all(&SEVEN[..length]), "");
        }
    }
}
