//! Translates the IR to three-address code, as the textbook does: one operation to an instruction,
//! a new temporary for each intermediate value, and jumps for all control.

mod expression;

use std::collections::HashMap;
use std::sync::Arc;

use super::code::Tables;
use super::names::Names;
use super::{Checks, Code, Function, Instruction, Kind, Label, Op, Operand, TextId, Var, Variable};
use crate::compiler::ir::{
    Expr, FunctionId, Place, Program, Role, Scalar, Stmt, StmtKind, Type, VariableId,
};
use crate::compiler::source::{Source, Span};

pub(crate) fn translate(program: &Program, source: &Source, checks: Checks) -> Code {
    let names = Names::new(program);
    let mut texts = vec![String::new()];
    let global_numbers = program.globals.iter().copied().zip(0..).collect();
    let (mut functions, mut first_label) = (Vec::new(), 1);
    let unfinished = Arc::new(Tables::default());
    for id in program.function_ids() {
        let function = Function {
            id,
            name: names.functions[id.0].clone(),
            span: program[id].span,
            result: program[id].result,
            variables: Vec::new(),
            parameter_count: program[id].parameters.len(),
            body: Vec::new(),
            temporary_count: 0,
            label_count: 0,
            first_label,
            tables: unfinished.clone(),
        };
        let translator = Translator {
            program,
            source,
            checks,
            names: &names,
            global_numbers: &global_numbers,
            texts: &mut texts,
            function,
            vars: HashMap::new(),
            loops: Vec::new(),
        };
        let function = translator.function(id);
        first_label += function.label_count;
        functions.push(function);
    }
    let globals = program.globals.iter().enumerate();
    let globals = globals.map(|(number, &id)| variable(program, &names, id, Kind::Global(number)));
    let globals = globals.collect();
    let tables = Arc::new(Tables { function_names: names.functions, texts, checks });
    for function in &mut functions {
        function.tables = tables.clone();
    }
    Code { globals, functions, entry: program.entry, tables }
}

fn variable(program: &Program, names: &Names, id: VariableId, kind: Kind) -> Variable {
    let (name, declared) = (names.variables[id.0].clone(), &program[id]);
    let is_pointer = declared.role == Role::Reference;
    Variable { name, kind, ty: declared.ty, is_pointer, span: declared.span }
}

/// Translates one function.
struct Translator<'a> {
    program: &'a Program,
    source: &'a Source,
    checks: Checks,
    names: &'a Names,
    global_numbers: &'a HashMap<VariableId, usize>,
    texts: &'a mut Vec<String>,
    function: Function,
    /// The function's own number for each of the IR's variables that it has named so far.
    vars: HashMap<VariableId, Var>,
    /// The loops around the current statement, the innermost last.
    loops: Vec<Loop>,
}

/// Where `continue` and `break` go.
#[derive(Clone, Copy)]
struct Loop {
    next: Label,
    end: Label,
}

impl Translator<'_> {
    fn function(mut self, id: FunctionId) -> Function {
        let function = &self.program[id];
        for &variable in function.parameters.iter().chain(&function.locals) {
            self.var(variable);
        }
        self.statements(&function.body);
        if Stmt::all_finish(&function.body) {
            self.leave(None, function.end);
        }
        self.function
    }

    fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        let span = statement.span;
        match &statement.kind {
            StmtKind::Declare(variable, value) => self.declare(*variable, value.as_ref(), span),
            StmtKind::Expr(expr) => self.effect(expr),
            StmtKind::Write { values, newline } => self.write(values, *newline, span),
            StmtKind::If { condition, then, otherwise } => {
                self.if_else(condition, then, otherwise, span)
            }
            StmtKind::Loop { init, condition, body, step } => {
                self.statements(init);
                self.while_loop(condition.as_ref(), body, step, span);
            }
            StmtKind::Repeat { body, until } => {
                let top = self.function.new_label();
                self.place(top, span);
                self.statements(body);
                self.jump_unless(until, top);
            }
            StmtKind::Break => self.jump(self.innermost_loop().end, span),
            StmtKind::Continue => self.jump(self.innermost_loop().next, span),
            StmtKind::Return(value) => self.leave(value.as_ref(), span),
        }
    }

    fn innermost_loop(&self) -> Loop {
        *self.loops.last().expect("the checker allows `break` and `continue` only in a loop")
    }

    fn declare(&mut self, variable: VariableId, value: Option<&Expr>, span: Span) {
        if self.checks == Checks::All {
            let (var, ty) = (self.var(variable), self.program[variable].ty);
            let op = if ty.length().is_some() { Op::Allocate(ty.cells()) } else { Op::Unset };
            self.emit(op, Some(var), Vec::new(), span);
        }
        if let Some(value) = value {
            self.assign(&Place::Variable(variable), value, span);
        }
    }

    fn if_else(&mut self, condition: &Expr, then: &[Stmt], otherwise: &[Stmt], span: Span) {
        let other = self.function.new_label();
        let needs_jump = !otherwise.is_empty() && Stmt::all_finish(then);
        let end = needs_jump.then(|| self.function.new_label());
        self.jump_unless(condition, other);
        self.statements(then);
        if let Some(end) = end {
            self.jump(end, span);
        }
        self.place(other, span);
        self.statements(otherwise);
        if let Some(end) = end {
            self.place(end, span);
        }
    }

    fn while_loop(&mut self, condition: Option<&Expr>, body: &[Stmt], step: &[Stmt], span: Span) {
        let top = self.function.new_label();
        let next = if step.is_empty() { top } else { self.function.new_label() };
        let end = self.function.new_label();
        self.place(top, span);
        if let Some(condition) = condition {
            self.jump_unless(condition, end);
        }
        self.loops.push(Loop { next, end });
        self.statements(body);
        self.loops.pop();
        if !step.is_empty() {
            self.place(next, span);
            self.statements(step);
        }
        self.jump(top, span);
        self.place(end, span);
    }

    fn leave(&mut self, value: Option<&Expr>, span: Span) {
        let result = self.function.result;
        let operands = match value {
            Some(value) => vec![self.expr(value)],
            None if result == Type::Void => Vec::new(),
            None if self.checks == Checks::All => {
                vec![self.compute(Op::Unset, Vec::new(), result, span)]
            }
            None => vec![self.expr(&Expr::zero(result, span))],
        };
        self.emit(Op::Return, None, operands, span);
    }

    fn write(&mut self, values: &[Expr], newline: bool, span: Span) {
        if values.is_empty() && newline {
            self.emit(Op::Write { kind: Scalar::Str, newline }, None, Vec::new(), span);
        }
        for (index, value) in values.iter().enumerate() {
            let mut operand = self.expr(value);
            let kind = match value.ty {
                Type::Str => Scalar::Str,
                Type::Char => Scalar::Char,
                _ => Scalar::Int,
            };
            if kind == Scalar::Char {
                operand = self.compute(Op::CharToString, vec![operand], Type::Char, value.span);
            }
            let newline = newline && index + 1 == values.len();
            self.emit(Op::Write { kind, newline }, None, vec![operand], span);
        }
    }

    fn jump_unless(&mut self, condition: &Expr, target: Label) {
        let value = self.expr(condition);
        self.emit(Op::IfFalse(target), None, vec![value], condition.span);
    }

    fn jump(&mut self, target: Label, span: Span) {
        self.emit(Op::Goto(target), None, Vec::new(), span);
    }

    fn place(&mut self, label: Label, span: Span) {
        self.emit(Op::Label(label), None, Vec::new(), span);
    }

    fn var(&mut self, id: VariableId) -> Var {
        *self.vars.entry(id).or_insert_with(|| {
            let kind = match self.program[id].role {
                Role::Global => Kind::Global(self.global_numbers[&id]),
                Role::Parameter | Role::Reference => Kind::Parameter,
                Role::Local | Role::Temporary => Kind::Local,
            };
            self.function.add_variable(variable(self.program, self.names, id, kind))
        })
    }

    fn text(&mut self, text: String) -> TextId {
        self.texts.push(text);
        TextId(self.texts.len() as u32 - 1)
    }

    /// Emits an instruction whose result is a new temporary, and gives that. One of type `Void`
    /// has no result, and gives a 0 that nothing uses.
    fn compute(&mut self, op: Op, operands: Vec<Operand>, ty: Type, span: Span) -> Operand {
        let result = (ty != Type::Void).then(|| self.function.new_temporary(ty));
        self.emit(op, result, operands, span);
        result.map_or(Operand::Int(0), Operand::Var)
    }

    fn emit(&mut self, op: Op, result: Option<Var>, operands: Vec<Operand>, span: Span) {
        self.function.body.push(Instruction::new(op, result, operands, span));
    }
}
