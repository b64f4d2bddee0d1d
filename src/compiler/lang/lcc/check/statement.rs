//! Checks and lowers statements, with the assignments and calls that only they can hold.

use super::expression::{convert, fits, text_of};
use super::{Checker, NULL, described};
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::ir::{BinaryOp, Builtin, Expr, ExprKind, Notation, Place, Role, Scalar};
use crate::compiler::ir::{Stmt, StmtKind, Type};
use crate::compiler::lang::Meaning;
use crate::compiler::lang::lcc::ast::{self, RightSide, type_name};
use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

impl<'a> Checker<'a> {
    /// Names are resolved already, so a block needs no node in the IR: its statements join `output`.
    pub(super) fn block(&mut self, block: &ast::Block<'a>, output: &mut Vec<Stmt>) {
        for statement in &block.statements {
            self.statement(statement, output);
        }
    }

    pub(super) fn statement(&mut self, statement: &ast::Stmt<'a>, output: &mut Vec<Stmt>) {
        let (keyword, span) = (statement.first, statement.span);
        let kind = match &statement.kind {
            ast::StmtKind::Empty => return,
            ast::StmtKind::Block(block) => return self.block(block, output),
            ast::StmtKind::Declare(declared) => return self.declaration(declared, true, output),
            ast::StmtKind::Assign(assignment) => StmtKind::Expr(self.assignment(assignment)),
            ast::StmtKind::Call(call) => StmtKind::Expr(self.call(call)),
            ast::StmtKind::Print(value) => self.print(keyword, value),
            ast::StmtKind::Read(target) => StmtKind::Expr(self.read(keyword, target, span)),
            ast::StmtKind::Return(None) => StmtKind::Return(None),
            ast::StmtKind::Return(Some(value)) => self.return_value(keyword, value, output),
            ast::StmtKind::If(condition, then, otherwise) => StmtKind::If {
                condition: self.condition(keyword, condition),
                then: self.body(then),
                otherwise: otherwise.as_ref().map_or(Vec::new(), |otherwise| self.body(otherwise)),
            },
            ast::StmtKind::Loop(parts) => self.any_loop(keyword, parts),
            ast::StmtKind::Break => self.ir.loop_jump(keyword, StmtKind::Break),
        };
        output.push(Stmt::new(kind, span));
    }

    fn body(&mut self, statement: &ast::Stmt<'a>) -> Vec<Stmt> {
        let mut output = Vec::new();
        match &statement.kind {
            ast::StmtKind::Declare(declared) => self.declaration(declared, false, &mut output),
            _ => self.statement(statement, &mut output),
        }
        output
    }

    /// A declaration resets its variable. One that is a whole branch or loop body is not `in_block`,
    /// and its variable outlives that body.
    fn declaration(
        &mut self,
        declared: &ast::Declaration<'a>,
        in_block: bool,
        output: &mut Vec<Stmt>,
    ) {
        let (id, span) = (self.names.variables[&declared.name.span], declared.span);
        let is_global = self.ir.program[id].role == Role::Global;
        // Every variable starts at zero. Only a loop, or a function that is called before the top
        // level gets here, can have changed it.
        let may_have_changed = self.ir.open_loops > 0 || is_global && self.is_script;
        let value = match &declared.sizes[..] {
            [] if may_have_changed => Expr::zero(self.ir.program[id].ty, span),
            [] => return,
            sizes => self.new_array(declared.base, sizes, declared.name, span),
        };
        output.push(match in_block && !is_global {
            true => Stmt::new(StmtKind::Declare(id, Some(value)), span),
            false => Expr::assign(Place::Variable(id), value, span).into(),
        });
    }

    fn new_array(
        &mut self,
        base: Scalar,
        sizes: &[ast::Expr<'a>],
        owner: Word,
        span: Span,
    ) -> Expr {
        let sizes: Vec<Expr> =
            sizes.iter().map(|size| self.whole_number(size, "a size", owner)).collect();
        if sizes.iter().any(|size| size.ty == Type::Unknown) {
            return Expr::unknown(span);
        }
        let ty = base.with_rank(sizes.len() as u32);
        Expr::new(ExprKind::NewVector(sizes), ty, span)
    }

    fn any_loop(&mut self, keyword: Word, parts: &ast::Loop<'a>) -> StmtKind {
        let init = parts.init.iter().map(|init| self.assignment(init).into()).collect();
        let condition = parts.condition.as_ref().map(|test| self.condition(keyword, test));
        let step = parts.step.iter().map(|step| self.assignment(step).into()).collect();
        self.ir.open_loops += 1;
        let body = self.body(&parts.body);
        self.ir.open_loops -= 1;
        StmtKind::Loop { init, condition, body, step }
    }

    fn condition(&mut self, keyword: Word, test: &ast::Expr<'a>) -> Expr {
        let test = self.number(test, &format!("the condition of `{}`", keyword.text), keyword);
        let span = test.span;
        match test.ty {
            Type::Real => Expr::binary(
                BinaryOp::NotEqual,
                test,
                Expr::zero(Type::Real, span),
                Type::Int,
                span,
            ),
            _ => test,
        }
    }

    fn assignment(&mut self, assignment: &ast::Assignment<'a>) -> Expr {
        let target = self.variable(&assignment.target);
        let value = match &assignment.value {
            RightSide::Expr(value) => self.value(value),
            RightSide::New(new) => self.new_array(new.base, &new.sizes, new.keyword, new.span),
            RightSide::Call(call) => match self.call(call) {
                // The course's first grammar had no other way to call such a function.
                call @ Expr { ty: Type::Void, .. } => return call,
                call => call,
            },
        };
        if let (Type::Unknown, ExprKind::Load(Place::Variable(id))) = (value.ty, &target.kind) {
            self.doubtful.insert(*id);
        }
        if fits(value.ty, target.ty) {
            let value = convert(value, target.ty);
            return Expr::store(target, value, assignment.span);
        }
        let message = format!("cannot assign {} to {}", described(value.ty), described(target.ty));
        let error = match &assignment.value {
            RightSide::New(new) => Diagnostic::new(Code::OperandType, new.keyword.span, message)
                .course_text(format!("new: {},{}", type_name(target.ty), type_name(value.ty)))
                .help("the target must have the same base type and the same number of dimensions"),
            _ => Diagnostic::new(Code::TypeMismatch, assignment.operator.span, message)
                .related(value.span, format!("this is {}", described(value.ty)))
                .help(misfit_help(value.ty, target.ty)),
        };
        self.ir.report(self.with_origin(error, &target))
    }

    fn call(&mut self, call: &ast::Call<'a>) -> Expr {
        let values: Vec<Expr> = call.arguments.iter().map(|one| self.value(one)).collect();
        let Some(&id) = self.names.callees.get(&call.name.span) else {
            return Expr::unknown(call.span);
        };
        let parameters = &self.names.functions[id.0].parameters;
        if values.len() != parameters.len() {
            let names: Vec<&str> = parameters.iter().map(|one| one.name.text).collect();
            let callee = (call.name, Meaning::Function(id));
            return self.ir.report(self.ir.argument_count(callee, call.span, &names, values.len()));
        }
        let pairs = values.into_iter().zip(parameters).enumerate();
        let arguments: Vec<Expr> = pairs
            .map(|(index, (value, parameter))| {
                self.argument(call.name, index + 1, value, parameter)
            })
            .collect();
        if arguments.iter().any(|argument| argument.ty == Type::Unknown) {
            return Expr::unknown(call.span);
        }
        Expr::new(ExprKind::Call(id, arguments), self.ir.program[id].result, call.span)
    }

    fn argument(
        &mut self,
        callee: Word,
        number: usize,
        value: Expr,
        parameter: &ast::Declaration,
    ) -> Expr {
        let name = parameter.name.span;
        let parameter = self.ir.program.load(self.names.variables[&name], name);
        if fits(value.ty, parameter.ty) {
            return convert(value, parameter.ty);
        }
        let wanted = described(parameter.ty);
        let message = format!("argument {number} of {} must be {wanted}", quote(callee.text));
        let error = Diagnostic::new(Code::ArgumentType, callee.span, message)
            .related(value.span, format!("this is {}", described(value.ty)))
            .help(misfit_help(value.ty, parameter.ty));
        self.ir.report(self.with_origin(error, &parameter))
    }

    fn print(&mut self, keyword: Word, value: &ast::Expr<'a>) -> StmtKind {
        let value = self.value(value);
        let value = match value.ty {
            Type::Vector(..) | NULL => self.not_a_single_value(keyword, &value),
            Type::Real => text_of(value),
            _ => value,
        };
        StmtKind::Write { values: vec![value], newline: true }
    }

    fn read(&mut self, keyword: Word, target: &ast::Variable<'a>, span: Span) -> Expr {
        let target = self.variable(target);
        let reader = match target.ty {
            Type::Vector(..) => return self.not_a_single_value(keyword, &target),
            Type::Real => Builtin::ReadReal(Notation::Point),
            Type::Str => Builtin::ReadWord,
            _ => Builtin::ReadInt,
        };
        Expr::store(target, Expr::builtin(reader, Vec::new(), span), span)
    }

    /// Reports what `print` or `read` cannot take.
    fn not_a_single_value(&mut self, keyword: Word, value: &Expr) -> Expr {
        let (code, help) = match value.ty {
            NULL => (Code::TypeMismatch, "for an empty line, write `print \"\";`".into()),
            _ => (Code::ArrayAsValue, format!("{} one element at a time, in a loop", keyword.text)),
        };
        let message = format!("`{}` takes a number or a string", keyword.text);
        let error = Diagnostic::new(code, keyword.span, message)
            .related(value.span, format!("this is {}", described(value.ty)))
            .help(help);
        self.ir.report(self.with_origin(error, value))
    }

    fn return_value(
        &mut self,
        keyword: Word,
        value: &ast::Expr<'a>,
        output: &mut Vec<Stmt>,
    ) -> StmtKind {
        let value = self.value(value);
        let Some(id) = self.function.filter(|&id| self.ir.program[id].result != Type::Void) else {
            // Nothing takes the value, but working it out may fault.
            if value.ty != NULL {
                output.push(value.into());
            }
            return StmtKind::Return(None);
        };
        let function = &self.ir.program[id];
        if fits(value.ty, function.result) {
            return StmtKind::Return(Some(convert(value, function.result)));
        }
        let message =
            format!("{} must return {}", quote(&function.name), described(function.result));
        let error = Diagnostic::new(Code::TypeMismatch, keyword.span, message)
            .related(value.span, format!("this is {}", described(value.ty)))
            .related(self.names.returns[id.0][0].span, "this sets the type of the result")
            .help(misfit_help(value.ty, function.result));
        StmtKind::Expr(self.ir.report(error))
    }
}

/// What to do about a value of type `found` that does not fit where another type is wanted.
fn misfit_help(found: Type, wanted: Type) -> String {
    let element_fits = |array: Type, other| array.element().is_some_and(|one| fits(one, other));
    match (found, wanted) {
        (NULL, _) => "`null` is an empty string or array; for a number, write `0`".into(),
        (Type::Int | Type::Real, Type::Str) => "to make a string of it, write `\"\" + ...`".into(),
        (Type::Str, Type::Int | Type::Real) => "give a number: a string never becomes one".into(),
        (Type::Vector(..), Type::Vector(..)) => {
            "arrays must agree in their base type and in their number of dimensions".into()
        }
        _ if element_fits(found, wanted) => "name one element, with a subscript".into(),
        _ => format!("give {}", described(wanted)),
    }
}
