//! The syntax errors that are usual in mili-Pascal. Many are correct in a larger Pascal, or in C.
//!
//! Every error here is placed at the token that failed, since that is the one the course names.

use crate::diagnostic::{Code, Diagnostic, quote};
use crate::lang::syntax::{Class, Failure};

pub(super) fn explain(failure: &Failure) -> Option<Diagnostic> {
    reserved_word(failure)
        .or_else(|| program_frame(failure))
        .or_else(|| misplaced_declaration(failure))
        .or_else(|| statement(failure))
        .or_else(|| expression(failure))
        .or_else(|| end_of_statement(failure))
}

fn error(failure: &Failure, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::UnexpectedToken, failure.span(), message)
}

/// The kind of the token so many places from the failing one, or nothing if there is none.
fn kind<'a>(failure: &'a Failure, distance: isize) -> &'a str {
    failure.token(distance).map_or("", |token| &token.kind)
}

fn reserved_word(failure: &Failure) -> Option<Diagnostic> {
    // `val := 1` starts well, and fails one token later.
    let at = if kind(failure, -1) == "VAL" && kind(failure, 0) == "ASSIGN" { -1 } else { 0 };
    let word = failure.text(at);
    let is_declared = matches!(kind(failure, -1), "PROGRAM" | "FUNCTION")
        || (matches!(kind(failure, 1), "COLON" | "COMMA") && failure.expects("ID"))
        || (matches!(kind(failure, 1), "COLON" | "COMMA") && failure.expects("parameter"));
    let is_assigned = kind(failure, at + 1) == "ASSIGN";
    if failure.token(at)?.class == Class::Keyword && (is_declared || is_assigned) {
        let message = format!("{} is a reserved word, so it cannot be a name", quote(word));
        return Some(error(failure, message).help("choose another name"));
    }
    (kind(failure, 0) == "RESERVED").then(|| {
        error(failure, format!("mili-Pascal does not have {}", quote(word)))
            .note("it is a word of standard Pascal, so it is reserved and cannot be a name either")
            .help(way_round(&word.to_ascii_lowercase()))
    })
}

fn way_round(reserved: &str) -> &'static str {
    match reserved {
        "write" => "use `writeln`, and give it all that goes on the line",
        "read" | "readln" => "take a command-line argument, as in `val(paramstr(1), n)`",
        "input" => "the heading is `program name(output);`, and input comes from `paramstr`",
        "for" | "to" | "downto" | "goto" | "label" => "write a `while` or a `repeat` loop",
        "case" => "write a chain of `if` and `else if`",
        "procedure" => "write a function, and assign its result to a variable",
        "const" => "declare a variable, and assign it first",
        "type" | "array" | "record" | "set" | "file" | "packed" | "char" | "text" => {
            "the only types are `integer`, `real` and `boolean`"
        }
        "maxint" => "write 2147483647",
        _ => "write a function of your own, under another name",
    }
}

/// The heading and the final dot.
fn program_frame(failure: &Failure) -> Option<Diagnostic> {
    if kind(failure, -2) == "PROGRAM" && failure.expects("LBRAC") || failure.expects("OUTPUT") {
        let error = error(failure, "the program's name must be followed by `(output)`");
        return Some(error.help("write the heading as `program name(output);`"));
    }
    let previous = failure.token(-1)?.span;
    if failure.expects("EOI") {
        let error = error(failure, "the program goes on after its final `.`")
            .related(previous, "the program ends here");
        return Some(error.help("remove what follows, or write `;` if this `end` is not the last"));
    }
    if !failure.expects("DOT") {
        return None;
    }
    let error = Diagnostic::new(
        Code::MissingTerminator,
        failure.span(),
        "missing `.` after the program's last `end`",
    );
    Some(match (kind(failure, 0), failure.token(1)) {
        ("", _) => error.help("write `end.`"),
        ("SEMIC", None) => error.help("write `.` in place of this `;`"),
        _ => error
            .related(previous, "this closes the program's first `begin`")
            .help("if the program should go on, a `begin` is missing or an `end` is one too many"),
    })
}

fn misplaced_declaration(failure: &Failure) -> Option<Diagnostic> {
    let (before_body, in_body) =
        (failure.expects("BEGIN") || failure.expects("body"), failure.expects("statement"));
    let (message, help) = match (kind(failure, 0), kind(failure, -1)) {
        ("VAR", _) if before_body || in_body => (
            "variables cannot be declared here",
            "declare them all under one `var`, straight after the heading",
        ),
        ("COLON", "ID") if failure.expects("ASSIGN") && failure.text(1) != "=" => (
            "variables cannot be declared among statements",
            "declare them under `var`, before the `begin`; to assign, write `:=`",
        ),
        ("FUNCTION", _) if before_body => (
            "a function cannot be declared inside another",
            "move it out, or give the one above its body or `forward;`",
        ),
        _ => return None,
    };
    Some(Diagnostic::new(Code::LateDeclaration, failure.span(), message).help(help))
}

fn statement(failure: &Failure) -> Option<Diagnostic> {
    let previous = failure.token(-1)?.span;
    if kind(failure, 0) == "ELSE" && kind(failure, -1) == "SEMIC" {
        let error = error(failure, "`else` cannot follow a `;`")
            .related(previous, "this `;` ends the statement before it");
        return Some(error.help(
            "remove the `;`, and put `begin` and `end` around a branch of several statements",
        ));
    }
    if !failure.expects("ASSIGN") {
        return None;
    }
    let name = failure.text(-1);
    Some(match (failure.text(0), kind(failure, 0)) {
        ("=" | ":", _) => {
            let message = format!("an assignment is written `:=`, not `{}`", failure.text(0));
            error(failure, message).help("write `:=`, with no space inside; `=` only compares")
        }
        (_, "LBRAC" | "SEMIC" | "END") => error(failure, "a call cannot be a statement")
            .related(previous, "a statement that starts with a name is an assignment")
            .help(format!(
                "assign the result, as in {}",
                quote(&format!("x := {name}{}", if failure.text(0) == "(" { "(...)" } else { "" }))
            )),
        _ => {
            failure.unexpected().help(format!("to assign to {}, write `:=` after it", quote(name)))
        }
    })
}

fn expression(failure: &Failure) -> Option<Diagnostic> {
    let is_operator = |distance| kind(failure, distance).starts_with("OP");
    let (message, help) = match (failure.text(-1), failure.text(0)) {
        ("(", ")") if matches!(kind(failure, -2), "ID" | "WRITELN") => {
            ("brackets cannot be empty", "with nothing to put in them, leave the brackets out")
        }
        ("/", "/") => ("`//` does not start a comment", "write `{ ... }` or `(* ... *)`"),
        (_, "/") if failure.text(1) == "/" => {
            ("`//` does not start a comment", "write `{ ... }` or `(* ... *)`")
        }
        (_, "+" | "-") if is_operator(-1) || kind(failure, -1) == "NOT" => (
            "a sign cannot follow an operator",
            "put the signed value in brackets, as in `a * (-b)`",
        ),
        ("=", "=") => ("equality is written `=`, not `==`", "remove one `=`"),
        (_, ":=") if failure.expects("OP2") => (
            "an assignment cannot be part of an expression",
            "write `=` to compare, or end the statement before this one",
        ),
        _ if kind(failure, 0) == "STRING"
            && !failure.expects("OP4")
            && kind(failure, -1) != "STRING"
            || kind(failure, -1) == "STRING" && is_operator(0) =>
        {
            (
                "a string can only be a whole argument of `writeln`",
                "print it, as in `writeln('n = ', n)`",
            )
        }
        _ => return joined_comparisons(failure),
    };
    Some(error(failure, message).help(help))
}

/// `a < b and c < d` is read as `a < (b and c) < d`.
fn joined_comparisons(failure: &Failure) -> Option<Diagnostic> {
    if kind(failure, 0) != "OP2" || !failure.expects("OP4") {
        return None;
    }
    let mut depth = 0;
    let outside_brackets = failure.tokens[..failure.at].iter().rev().filter(|token| {
        depth += i32::from(&*token.kind == "RBRAC") - i32::from(&*token.kind == "LBRAC");
        depth == 0
    });
    let mut since_comparison = outside_brackets.take_while(|token| &*token.kind != "OP2");
    let joiner = since_comparison.find(|token| &*token.kind == "OP1")?.span;
    let word = failure.source.slice(joiner);
    let message = format!("comparisons that are joined by `{word}` need brackets");
    let error = Diagnostic::new(Code::ChainedComparison, failure.span(), message)
        .label("the second comparison")
        .related(joiner, "this binds more tightly than they do");
    Some(error.help(format!("write `(a < b) {word} (c < d)`")))
}

/// A statement may be empty, so a `;` could stand almost anywhere. It is only what is missing if
/// one statement has ended and another starts.
fn end_of_statement(failure: &Failure) -> Option<Diagnostic> {
    let starts_statement =
        matches!(kind(failure, 0), "ID" | "BEGIN" | "IF" | "WHILE" | "REPEAT" | "VAL" | "WRITELN");
    if starts_statement || !(failure.expects("END") || failure.expects("UNTIL")) {
        return None;
    }
    // What ends the program or starts a function shows that a `begin` was left open.
    let boundary = if kind(failure, 0) == "FUNCTION" { failure.text(0) } else { "." };
    Some(failure.unclosed_bracket(boundary).unwrap_or_else(|| failure.unexpected()))
}
