//! Reads the expressions of `print`, `watch`, `set var` and conditions, by precedence climbing.
//!
//! One syntax serves all the languages, so it takes both C's operators and Pascal's. Names are
//! resolved here, once, since a condition may be worked out millions of times.

use cmvm::Value;

use super::Scope;
use crate::compiler::diagnostic::quote;
use crate::compiler::ir::{BinaryOp, UnaryOp, VariableId};
use crate::tools::debugger::Answer;

pub(crate) enum Expr {
    Literal(Value),
    Variable(VariableId),
    Register(Register),
    Subscript(Box<Expr>, Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
}

#[derive(Clone, Copy)]
pub(crate) enum Register {
    Globals,
    Frame,
    Top,
    Counter,
}

/// `stack` is here because an address prints as `stack[3]`.
pub(crate) const REGISTERS: [(&str, Register); 5] = [
    ("gp", Register::Globals),
    ("fp", Register::Frame),
    ("sp", Register::Top),
    ("pc", Register::Counter),
    ("stack", Register::Globals),
];

/// From the loosest to the tightest.
const OPERATORS: [&[(&str, BinaryOp)]; 6] = {
    use BinaryOp::*;
    [
        &[("||", OrElse), ("or", OrElse)],
        &[("&&", AndThen), ("and", AndThen)],
        &[("==", Equal), ("=", Equal), ("!=", NotEqual), ("<>", NotEqual)],
        &[("<", Less), ("<=", LessEqual), (">", Greater), (">=", GreaterEqual)],
        &[("+", Add), ("-", Subtract)],
        &[("*", Multiply), ("/", Divide), ("div", Divide), ("%", Remainder), ("mod", Modulo)],
    ]
};

/// The most bytes in an expression. This bounds the depth of its tree too.
const LONGEST: usize = 1000;

impl Expr {
    pub fn parse(text: &str, scope: Scope) -> Answer<Expr> {
        Parser::new(text, scope)?.rest_as_expression()
    }

    /// Reads `TARGET = VALUE`, or with Pascal's `:=`. Returns the target's text and both sides.
    pub fn parse_assignment<'t>(text: &'t str, scope: Scope) -> Answer<(&'t str, Expr, Expr)> {
        let text = text.trim();
        let mut parser = Parser::new(text, scope)?;
        let target = parser.unary()?;
        let target_text = text[..text.len() - parser.rest.len()].trim_end();
        parser.take(":");
        if !parser.take("=") {
            return Err(parser.expected("`=`"));
        }
        Ok((target_text, target, parser.rest_as_expression()?))
    }
}

struct Parser<'a> {
    rest: &'a str,
    scope: Scope<'a>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, scope: Scope<'a>) -> Answer<Self> {
        if text.len() > LONGEST {
            return Err(format!("an expression may be at most {LONGEST} bytes long"));
        }
        Ok(Parser { rest: text.trim(), scope })
    }

    fn rest_as_expression(&mut self) -> Answer<Expr> {
        let expr = self.binary(0)?;
        if self.rest.is_empty() { Ok(expr) } else { Err(self.expected("an operator")) }
    }

    /// An expression whose operators are those of `OPERATORS[level]`, or tighter ones.
    fn binary(&mut self, level: usize) -> Answer<Expr> {
        let Some(operators) = OPERATORS.get(level) else { return self.unary() };
        let mut left = self.binary(level + 1)?;
        while let Some(&(_, op)) = operators.iter().find(|(symbol, _)| self.take(symbol)) {
            left = Expr::Binary(op, Box::new(left), Box::new(self.binary(level + 1)?));
        }
        Ok(left)
    }

    fn unary(&mut self) -> Answer<Expr> {
        if self.take("-") {
            return Ok(Expr::Unary(UnaryOp::Negate, Box::new(self.unary()?)));
        }
        if self.take("!") || (self.scope.find("not").is_none() && self.take("not")) {
            return Ok(Expr::Unary(UnaryOp::Not, Box::new(self.unary()?)));
        }
        let mut expr = self.primary()?;
        while self.take("[") {
            expr = Expr::Subscript(Box::new(expr), Box::new(self.closed_by("]")?));
        }
        Ok(expr)
    }

    fn closed_by(&mut self, bracket: &str) -> Answer<Expr> {
        let expr = self.binary(0)?;
        if self.take(bracket) { Ok(expr) } else { Err(self.expected(&quote(bracket))) }
    }

    fn primary(&mut self) -> Answer<Expr> {
        if self.take("(") {
            return self.closed_by(")");
        }
        let token = self.peek();
        let expr = match token.chars().next() {
            Some('0'..='9') => Expr::Literal(number(token)?),
            Some('"' | '\'') => Expr::Literal(quoted(token)?),
            Some(first) if is_in_word(first) => self.name(token)?,
            _ => return Err(self.expected("a value")),
        };
        self.take(token);
        Ok(expr)
    }

    /// A variable hides a register of the same name, but not one written as gdb does: `$fp`.
    fn name(&self, name: &str) -> Answer<Expr> {
        if let Some(variable) = self.scope.find(name) {
            return Ok(Expr::Variable(variable));
        }
        let word = name.trim_start_matches('$').to_lowercase();
        if let Some(&(_, register)) = REGISTERS.iter().find(|it| it.0 == word) {
            return Ok(Expr::Register(register));
        }
        if let Ok(truth) = word.parse::<bool>() {
            return Ok(Expr::Literal(Value::Integer(truth.into())));
        }
        match word.strip_prefix("block").and_then(|number| number.parse().ok()) {
            Some(block) => Ok(Expr::Literal(Value::Heap { block, offset: 0 })),
            None => Err(self.scope.why_not(name)),
        }
    }

    /// The next token, which is empty at the end.
    fn peek(&self) -> &'a str {
        let rest = self.rest;
        let until = |is_in: fn(char) -> bool| rest.find(|c| !is_in(c)).unwrap_or(rest.len());
        let is_pair = |pair: &str| OPERATORS.concat().iter().any(|it| it.0 == pair);
        let length = match rest.chars().next() {
            None => 0,
            Some('0'..='9') => until(|c| is_in_word(c) || c == '.' || c == ','),
            Some(mark @ ('"' | '\'')) => rest[1..].find(mark).map_or(rest.len(), |end| end + 2),
            Some(first) if is_in_word(first) => until(is_in_word),
            Some(_) if rest.get(..2).is_some_and(is_pair) => 2,
            Some(other) => other.len_utf8(),
        };
        &rest[..length]
    }

    fn take(&mut self, token: &str) -> bool {
        let is_next = self.peek().eq_ignore_ascii_case(token);
        if is_next {
            self.rest = self.rest[token.len()..].trim_start();
        }
        is_next
    }

    fn expected(&self, what: &str) -> String {
        match self.peek() {
            "" => format!("expected {what}, but the expression ends"),
            token => format!("expected {what}, but found {}", quote(token)),
        }
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

/// A real may have a decimal comma, and an integer may be in hexadecimal, as `print/x` shows it.
fn number(token: &str) -> Answer<Value> {
    let not_a_number = || format!("{} is not a number", quote(token));
    if let Some(digits) = token.strip_prefix("0x") {
        let bits = u32::from_str_radix(digits, 16).map_err(|_| not_a_number())?;
        return Ok(Value::Integer(bits.cast_signed()));
    }
    if let Ok(integer) = token.parse() {
        return Ok(Value::Integer(integer));
    }
    token.replace(',', ".").parse().map(Value::Real).map_err(|_| not_a_number())
}

/// `'c'` is a character's code, and anything else in quotes is a string.
fn quoted(token: &str) -> Answer<Value> {
    let (mark, rest) = token.split_at(1);
    let text = rest.strip_suffix(mark).ok_or(format!("the closing {mark} is missing"))?;
    let text = text.replace("\\n", "\n").replace("\\t", "\t").replace("\\0", "\0");
    Ok(match text.parse::<char>() {
        Ok(character) if mark == "'" => Value::Integer(character as i32),
        _ => Value::String(text),
    })
}
