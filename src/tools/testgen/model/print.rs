//! Writes a model of a program as a person would: indented, and with no needless parentheses.

use std::fmt::{self, Display, Formatter};

use super::{Expr, Function, Item, Level, Program, Shape, Stmt, Unary, Variable};

impl Program {
    pub fn to_text(&self) -> String {
        let mut printer = Printer::default();
        let mut follows_a_body = false;
        for item in &self.items {
            let has_body = matches!(item, Item::Function(function) if function.body.is_some());
            if !printer.text.is_empty() && (has_body || follows_a_body) {
                printer.text.push('\n');
            }
            match item {
                Item::Variables(variables) => printer.line(&format!("{};", declaration(variables))),
                Item::Function(function) => printer.function(function),
            }
            follows_a_body = has_body;
        }
        printer.text
    }
}

#[derive(Default)]
struct Printer {
    text: String,
    depth: usize,
}

impl Printer {
    fn line(&mut self, text: &str) {
        for line in text.lines() {
            self.text += &"    ".repeat(self.depth);
            self.text += line;
            self.text.push('\n');
        }
    }

    fn indented(&mut self, statements: &[Stmt]) {
        self.depth += 1;
        for statement in statements {
            self.statement("", statement);
        }
        self.depth -= 1;
    }

    fn function(&mut self, function: &Function) {
        let mut parameters = commas(function.parameters.iter().map(|it| format!("int {it}")));
        if parameters.is_empty() && !function.omits_void {
            parameters += "void";
        }
        let result = if function.returns_int { "int" } else { "void" };
        let header = format!("{result} {}({parameters})", function.name);
        match &function.body {
            Some(body) => {
                self.line(&format!("{header}\n{{"));
                self.indented(body);
                self.line("}");
            }
            None => self.line(&format!("{header};")),
        }
    }

    /// `before` starts its first line, which is how `else if` stays on one.
    fn statement(&mut self, before: &str, statement: &Stmt) {
        match statement {
            Stmt::Declare(_) | Stmt::Expr(_) => self.line(&format!("{};", clause(statement))),
            Stmt::Block(statements) => {
                self.line("{");
                self.indented(statements);
                self.line("}");
            }
            Stmt::If(condition, then, None) => {
                self.last_body(&format!("{before}if ({condition})"), then)
            }
            Stmt::If(condition, then, Some(otherwise)) => {
                let is_open = self.body(&format!("{before}if ({condition})"), then);
                let before = if is_open { "} else" } else { "else" };
                match **otherwise {
                    Stmt::If(..) => self.statement(&format!("{before} "), otherwise),
                    _ => self.last_body(before, otherwise),
                }
            }
            Stmt::While(condition, body) => self.last_body(&format!("while ({condition})"), body),
            Stmt::For { init, condition, step, body } => {
                let [init, step] = [init, step].map(|part| commas(part.iter().map(clause)));
                let condition = condition.as_ref().map_or(String::new(), |it| format!(" {it}"));
                let step = if step.is_empty() { step } else { format!(" {step}") };
                self.last_body(&format!("for ({init};{condition};{step})"), body);
            }
            Stmt::Return(Some(value)) => self.line(&format!("return {value};")),
            Stmt::Return(None) => self.line("return;"),
            Stmt::Break => self.line("break;"),
            Stmt::Continue => self.line("continue;"),
            Stmt::Empty => self.line(";"),
            Stmt::Comment(text) => self.line(text),
        }
    }

    /// Writes a header and the statement that it governs. Returns whether a brace is left open.
    fn body(&mut self, header: &str, body: &Stmt) -> bool {
        if let Stmt::Block(statements) = body {
            self.line(&format!("{header} {{"));
            self.indented(statements);
            return true;
        }
        self.line(header);
        self.indented(std::slice::from_ref(body));
        false
    }

    fn last_body(&mut self, header: &str, body: &Stmt) {
        if self.body(header, body) {
            self.line("}");
        }
    }
}

fn commas(parts: impl Iterator<Item = impl Display>) -> String {
    parts.map(|part| part.to_string()).collect::<Vec<_>>().join(", ")
}

fn declaration(variables: &[Variable]) -> String {
    format!("int {}", commas(variables.iter()))
}

/// A declaration or an expression without its `;`, as the header of a `for` has them.
fn clause(statement: &Stmt) -> String {
    match statement {
        Stmt::Declare(variables) => declaration(variables),
        Stmt::Expr(expr) => expr.to_string(),
        _ => unreachable!("a `for` has no other statements in its header"),
    }
}

impl Display for Variable {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self.shape {
            Shape::Scalar => write!(out, "{}", self.name)?,
            Shape::Array(length) => write!(out, "{}[{length}]", self.name)?,
            Shape::OpenArray => write!(out, "{}[]", self.name)?,
        }
        match (self.shape, &self.values[..]) {
            (_, []) => Ok(()),
            (Shape::Scalar, [value, ..]) => write!(out, " = {value}"),
            (_, values) => write!(out, " = {{{}}}", commas(values.iter())),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Expr::Number(value) => write!(out, "{value}"),
            Expr::Name(name) => write!(out, "{name}"),
            Expr::Element(array, index) => write!(out, "{array}[{index}]"),
            Expr::Call(name, arguments) => write!(out, "{name}({})", commas(arguments.iter())),
            Expr::Binary(left, operator, right) => {
                operand(out, left, left.needs_parentheses_before(*operator))?;
                write!(out, " {} ", operator.symbol())?;
                operand(out, right, right.needs_parentheses_after(*operator))
            }
            Expr::Assign(target, operator, value) => {
                write!(out, "{target} {}= {value}", operator.map_or("", |it| it.symbol()))
            }
            Expr::Unary(operator, inner) => {
                out.write_str(match operator {
                    Unary::Plus => "+",
                    Unary::Minus => "-",
                    Unary::Not => "!",
                })?;
                operand(out, inner, inner.level() < Level::Factor)
            }
            Expr::Increment { target, by, is_prefix } => {
                let symbol = if *by > 0 { "++" } else { "--" };
                match is_prefix {
                    true => write!(out, "{symbol}{target}"),
                    false => write!(out, "{target}{symbol}"),
                }
            }
        }
    }
}

fn operand(out: &mut Formatter, expr: &Expr, in_parentheses: bool) -> fmt::Result {
    if in_parentheses { write!(out, "({expr})") } else { write!(out, "{expr}") }
}
