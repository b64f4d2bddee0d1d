//! The syntax errors that are usual in C-, and that no small edit mends. Most are habits from C.

use super::{CMinus, Failure, Rule, extensions};
use crate::compiler::diagnostic::{Diagnostic, quote};

pub(super) fn explain(language: &CMinus, failure: &Failure) -> Option<Diagnostic> {
    let extension = if language.extended { None } else { extensions::used_extension(failure) };
    (extension.or_else(|| array(failure)))
        .or_else(|| word_operator(failure))
        .or_else(|| foreign_construct(failure))
}

fn array(failure: &Failure) -> Option<Diagnostic> {
    let in_size = failure.rule(-1) == Rule::LBRACKET && failure.expects(Rule::NUM);
    let is_declared = failure.rule(-3) == Rule::INT;
    Some(match (failure.rule(-1), failure.rule(0), failure.rule(1)) {
        (Rule::RBRACKET, Rule::LBRACKET, _) => failure.slip(
            "an array in C- has only one dimension",
            "keep the rows one after another: declare `int m[9]`, and write `m[i * 3 + j]`",
        ),
        (_, Rule::ID, _) if in_size && is_declared => failure.slip(
            "the size of an array must be a number",
            "write the most that it will need to hold, as in `int a[100]`",
        ),
        (Rule::LBRACKET, Rule::RBRACKET, Rule::COMMA | Rule::RPAREN) if is_argument(failure) => {
            let brackets = failure.token(-1)?.span.to(failure.span());
            let help =
                format!("write just {}; only the parameter has `[]`", quote(failure.text(-2)));
            failure.slip("an array is passed by its name alone", help).replacing(brackets, "")
        }
        _ => return None,
    })
}

fn is_argument(failure: &Failure) -> bool {
    failure.rule(-3) == Rule::COMMA
        || failure.rule(-3) == Rule::LPAREN && failure.rule(-4) == Rule::ID
}

/// Under `--extended` a repair puts the symbol in the word's place, so this is for strict C-.
fn word_operator(failure: &Failure) -> Option<Diagnostic> {
    let after_operand = failure.expects(Rule::MULOP);
    let (word, symbol, instead) = match (failure.text(-1), failure.text(0)) {
        (_, "and") if after_operand => ("and", "&&", "put one `if` inside another"),
        (_, "or") if after_operand => ("or", "||", "use one `if` for each test"),
        (_, "mod") if after_operand => ("mod", "%", "write `a - a / b * b`"),
        ("not", _) if after_operand => ("not", "!", "compare with 0"),
        _ => return None,
    };
    let help = format!("{instead}, or write `{symbol}`, which needs `--extended`");
    Some(failure.slip(format!("C- has no `{word}`"), help))
}

fn foreign_construct(failure: &Failure) -> Option<Diagnostic> {
    let at_top_level =
        failure.expects_any(&[Rule::program, Rule::extended_program, Rule::declaration]);
    let (message, help) = match (failure.text(-1), failure.text(0)) {
        (_, "=") if failure.expects(Rule::MULOP) && failure.rule(1) != Rule::RELOP => (
            "only a variable or an element can be assigned",
            "put a name before `=`, or write `==` to compare",
        ),
        _ if at_top_level && is_heading(failure) => (
            "a function needs the type of its result",
            "the types are `int` and `void`: write it as in `void main(void)`",
        ),
        ("do", "{") => ("C- has no `do` loops", "write a `while` loop"),
        (_, "#") if matches!(failure.text(1), "include" | "define") => (
            "C- has no preprocessor, so no `#`",
            "remove the line; `input` and `output` are predefined",
        ),
        (_, "\"" | "'") => ("C- has no strings or characters", "`output` prints only integers"),
        (_, ".") if failure.rule(-1) == Rule::NUM => {
            ("C- has no fractions, so no `.`", "its numbers are all integers")
        }
        _ => return None,
    };
    Some(failure.slip(message, help))
}

fn is_heading(failure: &Failure) -> bool {
    [failure.rule(0), failure.rule(1)] == [Rule::ID, Rule::LPAREN]
        && matches!(failure.rule(2), Rule::RPAREN | Rule::INT | Rule::VOID)
}
