//! The lexical and syntax errors that are usual in Atomic. Most are habits from C.

use super::{Failure, Rule};
use crate::compiler::diagnostic::{Code, Diagnostic};
use crate::compiler::lang::syntax::Class;

pub(super) fn explain(failure: &Failure) -> Option<Diagnostic> {
    (misplaced_start(failure))
        .or_else(|| early_return(failure))
        .or_else(|| inner_declaration(failure))
        .or_else(|| foreign_symbol(failure))
        .or_else(|| foreign_construct(failure))
}

fn misplaced_start(failure: &Failure) -> Option<Diagnostic> {
    if failure.token(0).is_none() && failure.expects(Rule::START) {
        let error =
            Diagnostic::new(Code::UnexpectedEnd, failure.span(), "the program has no `start`");
        return Some(error.help("end the program with `start() { ... }`, where it starts to run"));
    }
    let is_typed = matches!(failure.rule(-1), Rule::VOID | Rule::ATOM);
    if failure.rule(0) != Rule::START || !is_typed || failure.open_bracket().is_some() {
        return None;
    }
    let type_name = failure.token(-1)?.span.to(failure.span().before());
    Some(
        failure
            .slip("`start` has no type", "write just `start() { ... }`")
            .replacing(type_name, ""),
    )
}

fn early_return(failure: &Failure) -> Option<Diagnostic> {
    let slip = || {
        let help = "keep the result in a variable, and return that at the end";
        failure.slip("`return` can only be the last statement of a function", help)
    };
    if failure.rule(0) == Rule::RETURN && failure.expects(Rule::statement) {
        return Some(slip().label("this is in an inner block"));
    }
    // After a `return` and its `;` nothing but the closing brace will do.
    let goes_on =
        matches!(failure.rule(0), Rule::ID | Rule::IF | Rule::WHILE | Rule::PRINT | Rule::RETURN);
    if !goes_on || failure.rule(-1) != Rule::SEMI || failure.expects(Rule::statement) {
        return None;
    }
    let keyword = failure.before.iter().rfind(|token| token.rule == Rule::RETURN)?;
    Some(slip().related(keyword.span, "the function ends with this"))
}

fn inner_declaration(failure: &Failure) -> Option<Diagnostic> {
    // Only a function's own block can go on with a `return`.
    let in_inner_block = failure.expects(Rule::statement) && !failure.expects(Rule::RETURN);
    (failure.rule(0) == Rule::ATOM && in_inner_block && failure.text(2) != "(").then(|| {
        Diagnostic::new(Code::LateDeclaration, failure.span(), "a declaration cannot stand here")
            .label("this is in an inner block")
            .help("move the declaration to the top of the function")
    })
}

fn foreign_symbol(failure: &Failure) -> Option<Diagnostic> {
    let assigns = failure.expects(Rule::ASSIGN);
    let (message, help) = match (failure.text(-1), failure.text(0), failure.text(1)) {
        (_, "=", _) | (_, ":", "=") if assigns => ("an assignment is written `<-`", "write `<-`"),
        (_, "=", _) => ("Atomic has no `=`", "write `==` to compare, or `<-` to assign"),
        (_, "<-", _) if failure.expects(Rule::RELOP) => (
            "`<-` is an assignment, which cannot be part of an expression",
            "to compare with a negative number, put a space in: `a < -1`",
        ),
        (_, "+", "+" | "=") | (_, "-", "-" | "=") if assigns => {
            ("Atomic has no short form of assignment", "write it out, as in `i <- i + 1`")
        }
        (_, "&", _) => ("a single `&` is not part of the language", "write `&&`"),
        (_, "|", _) => ("a single `|` is not part of the language", "write `||`"),
        (_, "/", "*") | ("/", "*", _) => {
            ("Atomic has no `/* ... */` comments", "start each line of the comment with `//`")
        }
        (_, "!", _) if failure.expects(Rule::factor) => {
            ("`!` binds more loosely than this operator", "put it in parentheses: `(!a)`")
        }
        _ => return None,
    };
    Some(failure.slip(message, help))
}

fn foreign_construct(failure: &Failure) -> Option<Diagnostic> {
    let found = failure.token(0).filter(|token| !token.is_bad())?;
    let starts_value = !matches!(found.class, Class::Symbol);
    let (message, help) = match (failure.rule(-2), failure.rule(-1), failure.rule(0)) {
        (_, Rule::ELSE, Rule::IF) => {
            ("Atomic has no `else if`", "write `else { if (...) { ... } }`")
        }
        (_, Rule::ELSE | Rule::RPAREN, Rule::ID | Rule::PRINT | Rule::IF | Rule::WHILE)
            if failure.expects(Rule::LBRACE) =>
        {
            ("a body needs braces, even around one statement", "put it in `{ ... }`")
        }
        (Rule::ID, Rule::LPAREN, _) if failure.text(-2) == "for" => {
            ("Atomic has no `for`", "write a `while` loop")
        }
        (Rule::READ, Rule::LPAREN, _) if starts_value => {
            ("`read` takes no argument", "assign what it gives, as in `x <- read();`")
        }
        (_, _, Rule::READ) if failure.expects(Rule::statement) => {
            ("`read` is not a statement", "assign what it gives, as in `x <- read();`")
        }
        (Rule::ID, Rule::LPAREN, _) if starts_value => {
            ("a function has no parameters", "leave the parentheses empty")
        }
        (_, Rule::MINUS, Rule::ID | Rule::LPAREN | Rule::READ) if failure.expects(Rule::NUM) => {
            ("a minus sign can only stand before a number", "write `0 - x`")
        }
        (_, Rule::LBRACKET, _) if failure.expects(Rule::integer) => {
            ("a size must be a number", "write one, as in `atom v[10];`")
        }
        (_, Rule::RBRACKET, Rule::LBRACKET) => {
            ("an array has at most two dimensions", "fold two of them into one")
        }
        (_, Rule::RETURN, Rule::SEMI) => {
            ("`return` needs a value", "give it one; a `void` function has no `return`")
        }
        (_, _, Rule::STRING)
            if failure.expects(Rule::factor) || failure.expects(Rule::negation) =>
        {
            ("a string can only be printed, on its own", "write `print(\"...\");`")
        }
        (_, Rule::STRING, Rule::COMMA | Rule::PLUS) => {
            ("`print` takes one value", "use one `print` for each")
        }
        (Rule::ATOM, Rule::ID, Rule::SEMI | Rule::COMMA | Rule::ASSIGN | Rule::LBRACKET) => {
            ("Atomic has no global variables", "declare it at the top of a function")
        }
        (_, _, Rule::ATOM | Rule::VOID) if failure.expects(Rule::EOI) => {
            ("nothing can follow `start`", "move this above it")
        }
        _ if failure.expects(Rule::program) || failure.expects(Rule::START) => (
            "expected a function or `start`",
            "begin with `void name()`, `atom name()` or `start()`",
        ),
        _ => return None,
    };
    Some(failure.slip(message, help))
}
