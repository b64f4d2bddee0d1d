//! The messages for text that is no token.

use super::{Class, Token};
use crate::compiler::diagnostic::{Code, Diagnostic, Edit, quote};
use crate::compiler::source::{Source, Span};

/// An error for each bad token.
pub(crate) fn lexical_errors(tokens: &[Token], source: &Source) -> Vec<Diagnostic> {
    tokens.iter().filter_map(|token| lexical_error(token.class, token.span, source)).collect()
}

pub(super) fn lexical_error(class: Class, span: Span, source: &Source) -> Option<Diagnostic> {
    let Class::Bad(code) = class else { return None };
    let text = source.slice(span);
    Some(match code {
        Code::UnclosedComment => {
            let (opener, closer) = match text.as_bytes()[0] {
                b'{' => ("{", "}"),
                b'(' => ("(*", "*)"),
                _ => ("/*", "*/"),
            };
            let start = span.start as usize;
            let span = Span::new(start, start + opener.len());
            Diagnostic::new(code, span, "this comment is never closed")
                .label("the rest of the file is inside it")
                .help(format!("end it with `{closer}`"))
        }
        Code::UnclosedString => Diagnostic::new(code, span, "this string is never closed")
            .help(format!("end it with `{}`", &text[..1])),
        Code::BadLiteral => {
            Diagnostic::new(code, span, format!("{} is not a valid literal", quote(text))).help(
                r#"a character literal holds one character; the escapes are \n \t \r \0 \\ \' \""#,
            )
        }
        _ => illegal_character(text.chars().next()?, span),
    })
}

fn illegal_character(character: char, span: Span) -> Diagnostic {
    let number = format!("U+{:04X}", u32::from(character));
    if let Some((name, help, plain)) = look_alike(character) {
        let error =
            Diagnostic::new(Code::PastedCharacter, span, format!("this is {name} ({number})"))
                .note("text that is copied from a PDF or a word processor often has these")
                .help(help);
        return match plain {
            Some(text) => error.with_fix(help, vec![Edit { span, text: text.to_owned() }]),
            None => error,
        };
    }
    let visible = character.is_ascii_graphic() || character.is_alphanumeric();
    let shown = if visible { format!("`{character}`") } else { number };
    let help = if character.is_alphabetic() {
        "names may use only the unaccented letters `a` to `z` and `A` to `Z`"
    } else {
        "remove it, or move it into a comment"
    };
    let message = format!("the character {shown} is not part of the language");
    Diagnostic::new(Code::IllegalCharacter, span, message).help(help)
}

/// For a character that typesetting puts in place of a plain one: what it is, what to do about it,
/// and the plain text if that is all it takes.
pub(crate) fn look_alike(
    character: char,
) -> Option<(&'static str, &'static str, Option<&'static str>)> {
    const SPACE: &str = "type an ordinary space instead";
    Some(match character {
        '\u{a0}' | '\u{202f}' => ("a no-break space", SPACE, Some(" ")),
        '\u{2000}'..='\u{200a}' | '\u{3000}' => ("a typeset space", SPACE, Some(" ")),
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => {
            ("an invisible character", "delete it", Some(""))
        }
        '“' | '”' | '„' => ("a curly quote", "type a straight `\"` instead", None),
        '‘' | '’' => ("a curly quote", "type a straight `'` instead", None),
        '‐'..='—' | '−' => ("a typeset dash", "type `-` instead", Some("-")),
        '×' | '∗' => ("a typeset multiplication sign", "type `*` instead", Some("*")),
        '≤' => ("a typeset comparison", "type `<=` instead", Some("<=")),
        '≥' => ("a typeset comparison", "type `>=` instead", Some(">=")),
        'ﬀ'..='ﬄ' => ("a ligature", "type its letters one by one", None),
        _ => return None,
    })
}
