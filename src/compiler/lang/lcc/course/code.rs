//! The course's three-address code, a listing that is never run.
//!
//! The course's compiler writes it while it parses from the bottom up, so most labels get their
//! numbers only when their statement ends. A line that needs one is left blank and filled in then.

use super::expressions::without_plus;
use crate::compiler::lang::lcc::ast::*;

pub(super) fn list(program: &Program) -> String {
    let mut code = Listing::default();
    for item in &program.items {
        match item {
            Item::Function(function) => code.function(function),
            Item::Statement(statement) => code.statement(statement),
        }
    }
    let print = |line: &Line| match line {
        Line::Label(name) => format!("{:20} | \n", format!("{name}:")),
        Line::Instruction(text) => format!("{:20} | {text}\n", ""),
    };
    code.lines.iter().map(print).collect()
}

enum Line {
    Label(String),
    Instruction(String),
}

#[derive(Default)]
struct Listing {
    lines: Vec<Line>,
    temporaries: usize,
    labels: usize,
    /// The label after each open loop.
    exits: Vec<String>,
}

fn goto(label: &str) -> Line {
    Line::Instruction(format!("goto {label}"))
}

fn goto_unless(test: &str, label: &str) -> Line {
    Line::Instruction(format!("if False {test} goto {label}"))
}

impl Listing {
    fn emit(&mut self, instruction: String) {
        self.lines.push(Line::Instruction(instruction));
    }

    /// Leaves a line to be filled in, and gives its index.
    fn blank(&mut self) -> usize {
        self.emit(String::new());
        self.lines.len() - 1
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("L{}", self.labels)
    }

    /// Puts a value in a new temporary, and gives its name.
    fn temporary(&mut self, value: &str) -> String {
        self.temporaries += 1;
        let name = format!("t{}", self.temporaries);
        self.emit(format!("{name} = {value}"));
        name
    }

    fn function(&mut self, function: &Function) {
        let skip = self.blank();
        self.lines.push(Line::Label(function.name.text.to_owned()));
        for parameter in &function.parameters {
            self.emit(format!("from_params {}", parameter.name.text));
        }
        self.block(&function.body);
        let end = self.label();
        self.lines[skip] = goto(&end);
        self.lines.push(Line::Label(end));
    }

    fn block(&mut self, block: &Block) {
        for statement in &block.statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        let instruction = match &statement.kind {
            StmtKind::Declare(declaration) => self.declaration(declaration),
            StmtKind::Call(call) => self.call(call),
            StmtKind::Print(value) => format!("print {}", self.expression(value)),
            StmtKind::Read(target) => format!("read {}", self.load(target)),
            StmtKind::Return(Some(value)) => format!("return {}", self.expression(value)),
            StmtKind::Return(None) => "return".to_owned(),
            StmtKind::Break => {
                return self.lines.push(goto(self.exits.last().expect("the program is checked")));
            }
            StmtKind::Assign(assignment) => return self.assignment(assignment),
            StmtKind::If(condition, then, otherwise) => {
                return self.if_statement(condition, then, otherwise.as_deref());
            }
            StmtKind::Loop(parts) => return self.any_loop(parts),
            StmtKind::Block(block) => return self.block(block),
            StmtKind::Empty => return,
        };
        self.emit(instruction);
    }

    fn declaration(&mut self, Declaration { base, name, rank, sizes, .. }: &Declaration) -> String {
        let brackets = self.brackets(sizes) + &"[]".repeat(*rank as usize - sizes.len());
        format!("{} {}{brackets}", base_name(*base), name.text)
    }

    fn if_statement(&mut self, condition: &Expr, then: &Stmt, otherwise: Option<&Stmt>) {
        let test = self.expression(condition);
        let branch = self.blank();
        self.statement(then);
        let before_else = otherwise.map(|otherwise| {
            let blanks = (self.blank(), self.blank());
            self.statement(otherwise);
            blanks
        });
        let mut label = self.label();
        self.lines[branch] = goto_unless(&test, &label);
        if let Some((leave, start)) = before_else {
            self.lines[start] = Line::Label(label);
            label = self.label();
            self.lines[leave] = goto(&label);
        }
        self.lines.push(Line::Label(label));
    }

    fn any_loop(&mut self, Loop { init, condition, step, body }: &Loop) {
        let exit = self.label();
        if let Some(init) = init {
            self.assignment(init);
        }
        let start = self.blank();
        if let Some(condition) = condition {
            let test = self.expression(condition);
            self.lines.push(goto_unless(&test, &exit));
        }
        // The step takes its temporaries before the body does, but is placed after it.
        let before_step = self.lines.len();
        if let Some(step) = step {
            self.assignment(step);
        }
        let step = self.lines.split_off(before_step);
        self.exits.push(exit.clone());
        self.statement(body);
        self.exits.pop();
        self.lines.extend(step);
        let top = self.label();
        self.lines.extend([goto(&top), Line::Label(exit)]);
        self.lines[start] = Line::Label(top);
    }

    fn assignment(&mut self, assignment: &Assignment) {
        let target = self.place(&assignment.target);
        let value = match &assignment.value {
            RightSide::Expr(value) => self.expression(value),
            RightSide::Call(call) => {
                let call = self.call(call);
                self.temporary(&call)
            }
            RightSide::New(new) => {
                let sizes = self.brackets(&new.sizes);
                self.temporary(&format!("new {}{sizes}", base_name(new.base)))
            }
        };
        self.emit(format!("{target} = {value}"));
    }

    /// Passes the arguments, and gives the call itself.
    fn call(&mut self, call: &Call) -> String {
        for argument in &call.arguments {
            let value = self.expression(argument);
            self.emit(format!("param {value}"));
        }
        format!("call {}, {}", call.name.text, call.arguments.len())
    }

    /// Works out subscripts or sizes, and gives them as `[t1][t2]`.
    fn brackets<'a>(&mut self, all: impl IntoIterator<Item = &'a Expr<'a>>) -> String {
        all.into_iter().map(|one| format!("[{}]", self.expression(one))).collect()
    }

    fn place(&mut self, variable: &Variable) -> String {
        variable.name.text.to_owned() + &self.brackets(variable.indices())
    }

    fn load(&mut self, variable: &Variable) -> String {
        let place = self.place(variable);
        self.temporary(&place)
    }

    /// Gives the temporary that holds the value.
    fn expression(&mut self, expr: &Expr) -> String {
        let value = match &without_plus(expr).kind {
            ExprKind::Constant(_, word) => word.text.to_owned(),
            ExprKind::Variable(variable) => return self.load(variable),
            ExprKind::Sign(_, operand) => format!("-{}", self.expression(operand)),
            ExprKind::Binary(left, operator, right) => {
                format!("{} {} {}", self.expression(left), operator.text, self.expression(right))
            }
        };
        self.temporary(&value)
    }
}
