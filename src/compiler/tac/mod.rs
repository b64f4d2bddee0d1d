//! Generates three-address code, as the textbook writes it: one operation to an instruction, a new
//! temporary for each intermediate value, and jumps for all control.

mod code;
mod expression;
mod names;

pub(crate) use code::{Code, Function, Instruction, Label};

use crate::compiler::ir::{
    Expr, FunctionId, Place, Program, Role, Stmt, StmtKind, Type, VariableId,
};
use crate::compiler::source::Span;
use code::Operand;
use names::{Names, type_name};

pub(crate) fn generate(program: &Program) -> Code {
    let names = Names::new(program);
    let mut generator = Generator {
        program,
        names: &names,
        result: Type::Void,
        body: Vec::new(),
        temporaries: 0,
        labels: 0,
        loops: Vec::new(),
    };
    Code {
        globals: generator.declarations(&program.globals),
        functions: program.function_ids().map(|id| generator.function(id)).collect(),
        entry: names.functions[program.entry.0].clone(),
    }
}

struct Generator<'a> {
    program: &'a Program,
    names: &'a Names,
    /// The result type of the current function.
    result: Type,
    body: Vec<(Instruction, Span)>,
    temporaries: usize,
    labels: usize,
    /// Where `continue` and `break` go in each open loop.
    loops: Vec<[Label; 2]>,
}

impl Generator<'_> {
    fn function(&mut self, id: FunctionId) -> Function {
        let (function, name) = (&self.program[id], self.names.functions[id.0].clone());
        (self.temporaries, self.result) = (0, function.result);
        self.statements(&function.body);
        if Stmt::all_finish(&function.body) {
            self.leave(None, function.end);
        }
        let parameters: Vec<String> =
            self.declarations(&function.parameters).into_iter().map(|(text, _)| text).collect();
        Function {
            heading: format!("{name}({}): {}", parameters.join(", "), type_name(function.result)),
            name,
            span: function.span,
            locals: self.declarations(&function.locals),
            body: std::mem::take(&mut self.body),
        }
    }

    fn declarations(&self, variables: &[VariableId]) -> Vec<(String, Span)> {
        let declaration = |&id: &VariableId| {
            let pointer = if self.is_reference(id) { "*" } else { "" };
            (
                format!("{}: {pointer}{}", self.name(id), type_name(self.program[id].ty)),
                self.program[id].span,
            )
        };
        variables.iter().map(declaration).collect()
    }

    fn statements(&mut self, statements: &[Stmt]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Stmt) {
        let span = statement.span;
        match &statement.kind {
            StmtKind::Declare(_, None) => {}
            StmtKind::Declare(variable, Some(value)) => {
                _ = self.assign(&Place::Variable(*variable), value, span)
            }
            StmtKind::Expr(expr) => _ = self.expr(expr),
            StmtKind::Write { values, newline } => self.write(values, *newline, span),
            StmtKind::If { condition, then, otherwise } if otherwise.is_empty() => {
                let end = self.label();
                self.unless(condition, end);
                self.statements(then);
                self.emit(Instruction::Label(end), span);
            }
            StmtKind::If { condition, then, otherwise } => {
                let other = self.label();
                let end = Stmt::all_finish(then).then(|| self.label());
                self.unless(condition, other);
                self.statements(then);
                self.body.extend(end.map(|end| (Instruction::Goto(end), span)));
                self.emit(Instruction::Label(other), span);
                self.statements(otherwise);
                self.body.extend(end.map(|end| (Instruction::Label(end), span)));
            }
            StmtKind::Loop { init, condition, body, step } => {
                self.statements(init);
                self.while_loop(condition.as_ref(), body, step, span);
            }
            StmtKind::Repeat { body, until } => {
                let top = self.label();
                self.emit(Instruction::Label(top), span);
                self.statements(body);
                self.unless(until, top);
            }
            StmtKind::Continue | StmtKind::Break => {
                let [next, end] = self.loops[self.loops.len() - 1];
                let target = if matches!(statement.kind, StmtKind::Break) { end } else { next };
                self.emit(Instruction::Goto(target), span);
            }
            StmtKind::Return(value) => self.leave(value.as_ref(), span),
        }
    }

    fn while_loop(&mut self, condition: Option<&Expr>, body: &[Stmt], step: &[Stmt], span: Span) {
        let top = self.label();
        let next = if step.is_empty() { top } else { self.label() };
        let end = self.label();
        self.emit(Instruction::Label(top), span);
        condition.into_iter().for_each(|condition| self.unless(condition, end));
        self.loops.push([next, end]);
        self.statements(body);
        self.loops.pop();
        if !step.is_empty() {
            self.emit(Instruction::Label(next), span);
            self.statements(step);
        }
        self.emit(Instruction::Goto(top), span);
        self.emit(Instruction::Label(end), span);
    }

    fn leave(&mut self, value: Option<&Expr>, span: Span) {
        let zero = (self.result != Type::Void).then(|| Expr::zero(self.result, span));
        let value = value.or(zero.as_ref()).map(|value| self.expr(value));
        self.emit(Instruction::Return(value), span);
    }

    fn write(&mut self, values: &[Expr], newline: bool, span: Span) {
        if values.is_empty() && newline {
            self.system("writeln", Vec::new(), Type::Void, span);
        }
        for (index, value) in values.iter().enumerate() {
            let mut operand = self.expr(value);
            if value.ty == Type::Char {
                operand = self.system("char_to_string", vec![operand], Type::Str, value.span);
            }
            let name = if newline && index + 1 == values.len() { "writeln" } else { "write" };
            self.system(name, vec![operand], Type::Void, span);
        }
    }

    fn unless(&mut self, condition: &Expr, target: Label) {
        let value = self.expr(condition);
        self.emit(Instruction::IfFalse(value, target), condition.span);
    }

    fn result_for(&mut self, ty: Type) -> Option<Operand> {
        (ty != Type::Void).then(|| self.temporary())
    }

    fn temporary(&mut self) -> Operand {
        self.temporaries += 1;
        format!("t{}", self.temporaries)
    }

    fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }

    fn name(&self, variable: VariableId) -> Operand {
        self.names.variables[variable.0].clone()
    }

    fn is_reference(&self, variable: VariableId) -> bool {
        self.program[variable].role == Role::Reference
    }

    fn emit(&mut self, instruction: Instruction, span: Span) {
        self.body.push((instruction, span));
    }
}
