//! The syntax errors that are usual in mili-Pascal. Many are correct in a larger Pascal, or in C.
//!
//! Every error here is placed at the token that failed, since that is the one the course names.

use super::{Failure, Rule};
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::lang::syntax::Class;

pub(super) fn explain(failure: &Failure) -> Option<Diagnostic> {
    let slips = [
        reserved_word,
        heading,
        final_dot,
        misplaced_declaration,
        stray_else,
        assignment,
        operator,
        operand,
        joined_comparisons,
        bare_exponent,
    ];
    slips.iter().find_map(|slip| slip(failure))
}

fn reserved_word(failure: &Failure) -> Option<Diagnostic> {
    // `val := 1` starts well, and fails one token later.
    let at = if failure.rule(-1) == Rule::VAL && failure.rule(0) == Rule::ASSIGN { -1 } else { 0 };
    let word = failure.text(at);
    let in_group = failure.expects(Rule::ID) || failure.expects(Rule::parameter);
    let is_name = matches!(failure.rule(-1), Rule::PROGRAM | Rule::FUNCTION)
        || (in_group && matches!(failure.rule(1), Rule::COLON | Rule::COMMA))
        || failure.rule(at + 1) == Rule::ASSIGN;
    if failure.token(at)?.class == Class::Keyword && is_name {
        let message = format!("{} is a reserved word, so it cannot be a name", quote(word));
        return Some(failure.slip(message, "choose another name"));
    }
    (failure.rule(0) == Rule::RESERVED).then(|| {
        let message = format!("mili-Pascal does not have {}", quote(word));
        (failure.slip(message, way_round(&word.to_ascii_lowercase())))
            .note("it is a word of standard Pascal, so it is reserved and cannot be a name either")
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

/// The heading of the program or of a function.
fn heading(failure: &Failure) -> Option<Diagnostic> {
    let after_program_name = failure.rule(-2) == Rule::PROGRAM || failure.expects(Rule::OUTPUT);
    let (message, help) = match (failure.rule(-2), failure.rule(-1), failure.rule(0)) {
        _ if after_program_name => (
            "the program's name must be followed by `(output)`",
            "write the heading as `program name(output);`",
        ),
        (Rule::COLON, Rule::ID, Rule::COMMA) if failure.expects(Rule::RBRAC) => (
            "groups of parameters are separated by `;`, not `,`",
            "write them as in `(a, b: integer; c: real)`",
        ),
        (_, Rule::RBRAC, Rule::SEMIC) if failure.expects(Rule::COLON) => (
            "this function has no result type",
            "add one, as in `function f(a: integer): integer;`",
        ),
        (_, Rule::SEMIC, Rule::FORWARD) if failure.rule(-3) == Rule::FUNCTION => (
            "a `forward` function needs its result type",
            "give the whole heading here, and only the name before the body",
        ),
        _ => return None,
    };
    Some(failure.slip(message, help))
}

fn final_dot(failure: &Failure) -> Option<Diagnostic> {
    let previous = failure.token(-1)?.span;
    if failure.expects(Rule::EOI) {
        let help = "remove what follows, or write `;` if this `end` is not the last";
        let error = failure.slip("the program goes on after its final `.`", help);
        return Some(error.related(previous, "the program ends here"));
    }
    let in_statements = failure.expects(Rule::END) || failure.expects(Rule::UNTIL);
    if failure.rule(0) == Rule::DOT && failure.rule(-1) == Rule::END && !in_statements {
        let help = "write `;` and then the program's own `begin`, or look for a missing `end`";
        let error = failure.slip("the program ends before its main statements", help);
        return Some(error.related(previous, "this closes a function"));
    }
    if !failure.expects(Rule::DOT) {
        return None;
    }
    let message = "missing `.` after the program's last `end`";
    let error = Diagnostic::new(Code::MissingTerminator, failure.span(), message);
    Some(match (failure.rule(0), failure.token(1)) {
        (Rule::EOI, _) => error.help("write `end.`").replacing(previous.after(), "."),
        (Rule::SEMIC, None) => {
            error.help("write `.` in place of this `;`").replacing(failure.span(), ".")
        }
        _ => error
            .related(previous, "this closes the program's first `begin`")
            .help("if the program should go on, a `begin` is missing or an `end` is one too many"),
    })
}

fn misplaced_declaration(failure: &Failure) -> Option<Diagnostic> {
    let (message, help) = match failure.rule(0) {
        Rule::VAR if failure.expects(Rule::BEGIN) || failure.expects(Rule::statement) => (
            "variables cannot be declared here",
            "declare them all under one `var`, straight after the heading",
        ),
        Rule::COLON if failure.expects(Rule::ASSIGN) && failure.text(1) != "=" => (
            "variables cannot be declared among statements",
            "declare them under `var`, before the `begin`; to assign, write `:=`",
        ),
        Rule::FUNCTION if failure.expects(Rule::BEGIN) => (
            "a function cannot be declared inside another",
            "move it out, or give the one above its body or `forward;`",
        ),
        _ => return None,
    };
    Some(Diagnostic::new(Code::LateDeclaration, failure.span(), message).help(help))
}

fn stray_else(failure: &Failure) -> Option<Diagnostic> {
    const SEVERAL: &str = "a branch of several statements needs `begin` and `end`";
    if failure.rule(0) != Rule::ELSE
        || !(failure.expects(Rule::END) || failure.expects(Rule::UNTIL))
    {
        return None;
    }
    let previous = failure.token(-1)?;
    Some(match previous.rule {
        Rule::SEMIC => (failure.slip("`else` cannot follow a `;`", "remove the `;`"))
            .related(previous.span, "this `;` ends the statement before it")
            .note(SEVERAL),
        _ => (failure.slip("this `else` has no `if`", "put it straight after the `then` branch"))
            .note(SEVERAL),
    })
}

/// A statement has started with a name, and no `:=` follows.
fn assignment(failure: &Failure) -> Option<Diagnostic> {
    let name = failure.token(-1).filter(|_| failure.expects(Rule::ASSIGN))?.span;
    let (found, text) = (failure.text(0), failure.text(-1));
    Some(match failure.rule(0) {
        _ if matches!(found, "=" | ":") => failure.slip(
            format!("an assignment is written `:=`, not `{found}`"),
            "write `:=`, with no space inside; `=` only compares",
        ),
        Rule::LBRAC | Rule::SEMIC | Rule::END => {
            let call = format!("x := {text}{}", if found == "(" { "(...)" } else { "" });
            let help = format!("assign the result, as in {}", quote(&call));
            (failure.slip("a call cannot be a statement", help))
                .related(name, "a statement that starts with a name is an assignment")
        }
        _ => return None,
    })
}

fn operator(failure: &Failure) -> Option<Diagnostic> {
    let after_operator = matches!(failure.rule(-1), Rule::OP1 | Rule::OP3 | Rule::OP4 | Rule::NOT);
    let (message, help) = match (failure.text(-1), failure.text(0), failure.text(1)) {
        ("/", "/", _) | (_, "/", "/") => {
            ("`//` does not start a comment", "write `{ ... }` or `(* ... *)`")
        }
        (_, "+" | "-", _) if after_operator => (
            "a sign cannot follow an operator",
            "put the signed value in brackets, as in `a * (-b)`",
        ),
        ("=", "=", _) => ("equality is written `=`, not `==`", "remove one `=`"),
        (_, ":=", _) if failure.expects(Rule::OP2) => (
            "an assignment cannot be part of an expression",
            "write `=` to compare, or end the statement before this one",
        ),
        (_, ":", _) if failure.expects(Rule::OP2) && failure.rule(1) == Rule::INTLIT => {
            ("mili-Pascal has no field widths", "remove the `:` and the number")
        }
        _ => return None,
    };
    Some(failure.slip(message, help))
}

fn operand(failure: &Failure) -> Option<Diagnostic> {
    let wants_operand =
        failure.expects_any(&[Rule::expression, Rule::sum, Rule::term, Rule::INTLIT]);
    let string = (
        "a string can only be a whole argument of `writeln`",
        "print it beside other values, as in `writeln('n = ', n)`",
    );
    let point = ("a real needs digits on both sides of its point", "write it as in `0.5` or `1.0`");
    let (message, help) = match (failure.rule(-1), failure.rule(0)) {
        (Rule::LBRAC, Rule::RBRAC) if matches!(failure.rule(-2), Rule::ID | Rule::WRITELN) => {
            ("brackets cannot be empty", "with nothing to put in them, leave the brackets out")
        }
        (Rule::STRING, Rule::OP1 | Rule::OP2 | Rule::OP3 | Rule::OP4) => string,
        (_, Rule::STRING) if wants_operand => string,
        (Rule::INTLIT, Rule::DOT) => point,
        (_, Rule::DOT) if wants_operand && failure.rule(1) == Rule::INTLIT => point,
        (_, Rule::PARAMSTR) if wants_operand => (
            "`paramstr` can stand only inside `val`",
            "read the argument into a variable first, as in `val(paramstr(1), n)`",
        ),
        _ => return None,
    };
    Some(failure.slip(message, help))
}

/// `a < b and c < d` is read as `a < (b and c) < d`.
fn joined_comparisons(failure: &Failure) -> Option<Diagnostic> {
    if failure.rule(0) != Rule::OP2 || !failure.expects(Rule::OP4) {
        return None;
    }
    let mut depth = 0;
    let outside_brackets = failure.before.iter().rev().filter(|token| {
        depth += i32::from(token.rule == Rule::RBRAC) - i32::from(token.rule == Rule::LBRAC);
        depth == 0
    });
    let mut since_comparison = outside_brackets.take_while(|token| token.rule != Rule::OP2);
    let Some(joiner) = since_comparison.find(|token| token.rule == Rule::OP1) else {
        return failure.chained_comparison();
    };
    let word = joiner.text;
    let message = format!("comparisons that are joined by `{word}` need brackets");
    let error = Diagnostic::new(Code::ChainedComparison, failure.span(), message)
        .label("the second comparison")
        .related(joiner.span, "this binds more tightly than they do");
    Some(error.help(format!("write `(a < b) {word} (c < d)`")))
}

/// `4.5e` is a number and a name.
fn bare_exponent(failure: &Failure) -> Option<Diagnostic> {
    let after_number = matches!(failure.rule(-1), Rule::INTLIT | Rule::REALLIT);
    if !after_number || !failure.touches_previous() || !failure.text(0).eq_ignore_ascii_case("e") {
        return None;
    }
    Some(failure.slip("this exponent has no digits", "write it as in `4.5e3`, or remove the `e`"))
}
