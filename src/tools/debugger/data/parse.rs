//! Reads the expressions of `print`, `watch` and `break ... if`, by precedence climbing.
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

/// This bounds the depth of the tree too.
const LONGEST: usize = 1000;

impl Expr {
    pub fn parse(text: &str, scope: Scope) -> Answer<Expr> {
        if text.len() > LONGEST {
            return Err(format!("an expression may be at most {LONGEST} bytes long"));
        }
        let mut parser = Parser { rest: text.trim(), scope };
        let expr = parser.binary(0)?;
        if parser.rest.is_empty() { Ok(expr) } else { Err(parser.expected("an operator")) }
    }
}

struct Parser<'a> {
    rest: &'a str,
    scope: Scope<'a>,
}

impl<'a> Parser<'a> {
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
        let register = REGISTERS.iter().find(|it| it.0 == word).map(|it| Expr::Register(it.1));
        let truth = word.parse::<bool>().ok().map(|truth| Value::Integer(truth.into()));
        let block = word.strip_prefix("block").and_then(|number| number.parse().ok());
        let literal = truth.or(block.map(|block| Value::Heap { block, offset: 0 }));
        register.or(literal.map(Expr::Literal)).ok_or_else(|| self.scope.why_not(name))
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

/// A real may have a decimal comma.
fn number(token: &str) -> Answer<Value> {
    let real = || token.replace(',', ".").parse().map(Value::Real);
    token
        .parse()
        .map(Value::Integer)
        .or_else(|_| real())
        .map_err(|_| format!("{} is not a number", quote(token)))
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
