//! The lexical and syntax errors that are usual in LCC. Most are habits from C and Python, which
//! it resembles but falls short of.

use super::{Failure, Rule};
use crate::compiler::diagnostic::{Diagnostic, quote};
use crate::compiler::lang::syntax::Class;

const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];
/// The rules that can start where an operand is expected.
const EXPRESSIONS: &[Rule] = &[Rule::expression, Rule::sum, Rule::term, Rule::unary, Rule::factor];

pub(super) fn explain(failure: &Failure) -> Option<Diagnostic> {
    if failure.token(0)?.is_bad() {
        return foreign_character(failure);
    }
    (foreign_declaration(failure))
        .or_else(|| name_after_digits(failure))
        .or_else(|| call_in_expression(failure))
        .or_else(|| enclosed_comparison(failure))
        .or_else(|| foreign_operator(failure))
        .or_else(|| foreign_statement(failure))
}

fn is_base(text: &str) -> bool {
    matches!(text, "int" | "float" | "string")
}

fn is_a(class: Class, failure: &Failure, distance: isize) -> bool {
    failure.token(distance).is_some_and(|token| token.class == class)
}

/// The text of each token before the failing one, nearest first.
fn earlier<'a>(failure: &Failure<'a>) -> impl Iterator<Item = &'a str> {
    failure.before.iter().rev().map(|token| token.text)
}

fn foreign_character(failure: &Failure) -> Option<Diagnostic> {
    let beside_number = is_a(Class::Number, failure, -1) || is_a(Class::Number, failure, 1);
    let (message, help) = match failure.text(0) {
        "&" => ("LCC has no `&&`", "put one `if` inside another: `if (a) if (b) ...`"),
        "|" => ("LCC has no `||`", "test each side in turn: `if (a) ... else if (b) ...`"),
        "!" => ("LCC has no `!`", "use the opposite comparison, or compare with `== 0`"),
        "'" => ("LCC has no single quotes", "write a string, in double quotes"),
        "#" => ("this is not how a comment starts", "write `// ...` or `/* ... */`"),
        "." if beside_number => {
            ("a `float` has digits on both sides of one point", "write it as in `0.5` or `2.0`")
        }
        _ => return None,
    };
    Some(failure.slip(message, help))
}

/// `1e5` is two tokens, as is `2x`.
fn name_after_digits(failure: &Failure) -> Option<Diagnostic> {
    let touches = failure.touches_previous();
    if !(touches && is_a(Class::Number, failure, -1) && is_a(Class::Identifier, failure, 0)) {
        return None;
    }
    let help = match failure.text(0).starts_with(['e', 'E']) {
        true => "an exponent needs a point before it and digits after it, as in `1.0e5`",
        false => "put an operator between the two, or remove the letters",
    };
    Some(failure.slip("a number cannot run into letters", help))
}

fn foreign_declaration(failure: &Failure) -> Option<Diagnostic> {
    let boundary = |text: &&str| is_base(text) || matches!(*text, ";" | "{" | "}");
    let mut before = earlier(failure).skip_while(|text| !boundary(text));
    let declares = before.next().is_some_and(is_base) && before.next() != Some("new");
    let is_whole = declares && failure.expects(Rule::SEMICOLON);
    let (message, help) = match (failure.text(-2), failure.text(-1), failure.text(0)) {
        (_, _, "=") if is_whole => (
            "a declaration cannot give a value",
            "declare first and then assign, as in `int x; x = 1;`",
        ),
        (_, _, ",") if is_whole => {
            ("a declaration has only one name", "declare each by itself, as in `int a; int b;`")
        }
        (_, _, "(") if is_whole => (
            "a function starts with `def`, not with a type",
            "write `def` in place of the type: the result's type comes from `return`",
        ),
        (_, _, "[") if declares && failure.expects(Rule::COMMA) => {
            ("a parameter's brackets follow its type", "write it as in `int[] a`")
        }
        (_, "[", "]") if declares => (
            "an array needs a size here",
            "write it as in `int a[10];`, or as in `int[] a;` to give the size later with `new`",
        ),
        (base, "[", _) if is_base(base) && failure.expects(Rule::RBRACKET) => (
            "the brackets after a type must be empty",
            "a size follows the name, as in `int a[10];`; a parameter has none",
        ),
        ("for", "(", base) if is_base(base) => {
            ("a `for` cannot declare a variable", "declare it before the loop")
        }
        ("new", _, _) if failure.expects(Rule::LBRACKET) => {
            ("`new` makes an array, so it needs a size", "write it as in `new int[10]`")
        }
        (_, "(" | ",", _) if failure.expects(Rule::base) && is_a(Class::Identifier, failure, 0) => {
            ("a parameter needs a type", "start it with `int`, `float` or `string`")
        }
        _ => return None,
    };
    Some(failure.slip(message, help))
}

/// The parse fails at the `(` of a call that comes too late, or at the operator after one that
/// starts a right side.
fn call_in_expression(failure: &Failure) -> Option<Diagnostic> {
    let found = failure.text(0);
    let is_operator = matches!(found, "+" | "-" | "*" | "/" | "%") || COMPARISONS.contains(&found);
    let same_line =
        failure.source.line(failure.token(-1)?.span) == failure.source.line(failure.span());
    let too_late =
        found == "(" && is_a(Class::Identifier, failure, -1) && failure.expects(Rule::PLUS);
    let goes_on = is_operator && failure.text(-1) == ")" && !failure.expects(Rule::PLUS);
    let ends_here = failure.expects(Rule::SEMICOLON) || failure.expects(Rule::RPAREN);
    (same_line && (too_late || goes_on && ends_here)).then(|| {
        let help = "keep its result in a variable first, as in `t = f(x);`, and use that here";
        (failure.slip("a call cannot be part of an expression", help))
            .note("a call is a statement of its own, or the whole right side of `=`")
    })
}

fn enclosed_comparison(failure: &Failure) -> Option<Diagnostic> {
    if !COMPARISONS.contains(&failure.text(0)) || !failure.expects(Rule::PLUS) {
        return None;
    }
    let (opener, closer) = failure.open_bracket().filter(|&(_, closer)| closer != Rule::RBRACE)?;
    let inside = failure.before.iter().rev();
    let mut inside = inside.take_while(|token| token.span != opener.span);
    // After another comparison this is a chain, which has a message of its own.
    if inside.any(|token| COMPARISONS.contains(&token.text)) {
        return None;
    }
    let brackets = if closer == Rule::RPAREN { "parentheses" } else { "square brackets" };
    let error = failure.slip(
        format!("a comparison cannot stand inside {brackets}"),
        "let it be the whole expression, or keep it in a variable first, as in `t = a < b;`",
    );
    Some(error.related(opener.span, "only arithmetic may follow this"))
}

fn foreign_operator(failure: &Failure) -> Option<Diagnostic> {
    let (after_target, after_operand) =
        (failure.expects(Rule::ASSIGN), failure.expects(Rule::PLUS));
    let (message, help) = match (failure.text(-1), failure.text(0), failure.text(1)) {
        (_, "+", "+") | (_, "-", "-") | (_, "+" | "-" | "*" | "/" | "%", "=") if after_target => {
            ("LCC has no short form of assignment", "write it out, as in `i = i + 1`")
        }
        (_, "==", _) if after_target => ("`==` only compares", "to assign, write `=`"),
        (_, "=", _) if after_operand => (
            "an assignment cannot be part of an expression",
            "to compare, write `==`; to assign, write a statement of its own",
        ),
        ("+" | "-", "+" | "-", _) => {
            ("a value may have only one sign", "put the inner one in parentheses, as in `-(-x)`")
        }
        (_, "and", _) if after_operand => {
            ("LCC has no `and`", "put one `if` inside another: `if (a) if (b) ...`")
        }
        (_, "or", _) if after_operand => {
            ("LCC has no `or`", "test each side in turn: `if (a) ... else if (b) ...`")
        }
        (_, "new", _) if failure.expects_any(EXPRESSIONS) => (
            "`new` can only be the whole right side of `=`",
            "keep the array in a variable first, as in `a = new int[10];`",
        ),
        _ => return None,
    };
    Some(failure.slip(message, help))
}

fn foreign_statement(failure: &Failure) -> Option<Diagnostic> {
    let word = failure.text(-1);
    // Only a name that starts a statement can be followed by either `=` or `(`.
    let after_first_name = failure.expects(Rule::ASSIGN) && failure.expects(Rule::LPAREN);
    let foreign = || format!("LCC has no {}", quote(word));
    let (message, help) = match (word, failure.text(0), failure.text(1)) {
        ("read", "(", _) => ("`read` takes no parentheses".into(), "write it as in `read x;`"),
        ("continue", ";", _) if after_first_name => {
            (foreign(), "put the rest of the loop's body inside an `if`")
        }
        ("endif", ..) if after_first_name => (foreign(), "remove it: braces group statements"),
        ("call" | "invoke", _, "(") if is_a(Class::Identifier, failure, 0) => {
            (foreign(), "remove it: a call is just `f(x)`")
        }
        _ => return None,
    };
    Some(failure.slip(message, help))
}
