//! The C for statements.

use super::code::Code;
use super::layout::{self, Loop, Statement};
use super::{Generator, ReturnFrom};
use crate::compiler::ir::{BinaryOp, Expr, ExprKind, Place, Stmt, StmtKind, Type, VariableId};

impl Generator<'_> {
    pub(super) fn statements(&mut self, statements: &[Stmt]) {
        let mut rest = statements.iter().peekable();
        while let Some(statement) = rest.next() {
            match rest.peek().and_then(|next| first_value(statement, next)) {
                Some((id, value)) if self.usage.is_declared_in_place(id) => {
                    self.declare(id, Some(value));
                    rest.next();
                }
                _ => self.statement(statement),
            }
        }
    }

    /// Gives the statements that `write` makes, and leaves the current block as it is.
    pub(super) fn nested<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Vec<Statement>, T) {
        let outer = std::mem::take(&mut self.block);
        self.depth += 1;
        let result = write(self);
        self.depth -= 1;
        (std::mem::replace(&mut self.block, outer), result)
    }

    /// Frees the names of a scope that ends, unless it may be laid out flat, with no braces.
    fn end_scope(&mut self, names_before: usize) {
        if self.depth < layout::DEEPEST / 2 {
            self.local_names.release(names_before);
        }
    }

    fn scope(&mut self, statements: &[Stmt]) -> Vec<Statement> {
        let names_before = self.local_names.count();
        let (block, ()) = self.nested(|this| this.statements(statements));
        self.end_scope(names_before);
        block
    }

    fn statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::Declare(id, value) if self.usage.is_declared_in_place(*id) => {
                self.declare(*id, value.as_ref())
            }
            StmtKind::Declare(_, None) => {}
            StmtKind::Declare(id, Some(value)) => {
                let assignment = self.assign(&Place::Variable(*id), value);
                self.block.push(Statement::Expression(assignment.text));
            }
            StmtKind::Expr(expr) => self.effect(expr),
            StmtKind::Write { values, newline } => self.write(values, *newline),
            StmtKind::If { condition, then, otherwise } => {
                let condition = self.truth(condition).as_condition();
                let (then, otherwise) = (self.scope(then), self.scope(otherwise));
                self.block.push(Statement::If { condition, then, otherwise });
            }
            StmtKind::Loop { init, condition, body, step } => {
                self.for_loop(init, condition.as_ref(), body, step)
            }
            StmtKind::Repeat { body, until } => self.do_while(body, until),
            StmtKind::Break => self.block.push(Statement::Break),
            StmtKind::Continue => self.block.push(Statement::Continue),
            StmtKind::Return(value) => self.leave(value.as_ref()),
        }
    }

    pub(super) fn declare(&mut self, id: VariableId, value: Option<&Expr>) {
        let value = match value {
            Some(value) => self.expr(value).text,
            None => self.zero_initialiser(self.program[id].ty),
        };
        self.name_local(id);
        let declaration = format!("{} = {value}", self.declarator(id));
        self.block.push(Statement::Declaration(declaration));
        if !self.usage.is_read(id) {
            self.block.push(Statement::Expression(format!("(void){}", self.name(id))));
        }
    }

    fn effect(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Sequence(first, second) => {
                self.effect(first);
                self.effect(second);
            }
            ExprKind::Choose(condition, then, otherwise) => {
                self.either_effect(condition, then, otherwise)
            }
            ExprKind::Binary(op @ (BinaryOp::AndThen | BinaryOp::OrElse), left, right) => {
                let nothing = &Expr::int(0, expr.span);
                match op {
                    BinaryOp::AndThen => self.either_effect(left, right, nothing),
                    _ => self.either_effect(left, nothing, right),
                }
            }
            ExprKind::Int(_) | ExprKind::Real(_) => {}
            _ => {
                let code = self.discarded(expr);
                self.block.push(Statement::Expression(code.text));
            }
        }
    }

    fn either_effect(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr) {
        let (condition, arms) = match then.kind {
            ExprKind::Int(_) => (self.falsity(condition), [otherwise, then]),
            _ => (self.truth(condition), [then, otherwise]),
        };
        let [then, otherwise] = arms.map(|arm| self.nested(|this| this.effect(arm)).0);
        self.block.push(Statement::If { condition: condition.as_condition(), then, otherwise });
    }

    pub(super) fn leave(&mut self, value: Option<&Expr>) {
        let value = match (self.return_from, value) {
            (ReturnFrom::Function(Type::Void), None) => None,
            (ReturnFrom::Function(ty), None) => Some(self.zero(ty)),
            (ReturnFrom::Function(_), Some(value)) => Some(self.expr(value).text),
            (return_from, dropped) => {
                if let Some(value) = dropped {
                    self.effect(value);
                }
                (return_from == ReturnFrom::Main).then(|| "0".into())
            }
        };
        self.block.push(Statement::Return(value));
    }

    fn for_loop(&mut self, init: &[Stmt], condition: Option<&Expr>, body: &[Stmt], step: &[Stmt]) {
        let names_before = self.local_names.count();
        let (start, ()) = self.nested(|this| this.statements(init));
        let heading = match &start[..] {
            [Statement::Declaration(only)] => Some(only.clone()),
            _ => layout::with_commas(&start),
        };
        // What does not fit in the heading stands before the loop, and its names stay taken.
        let names_before = if heading.is_some() { names_before } else { self.local_names.count() };
        if heading.is_none() {
            self.block.extend(start);
        }

        let (outer, counter) = (self.counter.take(), condition.and_then(|it| self.counter_of(it)));
        let (body, condition) = self.nested(|this| {
            let condition = condition.and_then(|condition| this.loop_test(condition));
            this.counter = counter;
            this.statements(body);
            condition
        });
        let (step, ()) = self.nested(|this| this.statements(step));
        self.counter = outer;
        self.end_scope(names_before);
        let init = heading.unwrap_or_default();
        self.block.push(Statement::Loop(Box::new(Loop { init, condition, body, step })));
    }

    /// The condition for a loop's heading. One that needs statements starts the body instead.
    fn loop_test(&mut self, condition: &Expr) -> Option<String> {
        let test = self.truth(condition);
        if self.block.is_empty() {
            return Some(test.as_condition());
        }
        let condition = Code::prefix("!", &test).text;
        self.block.push(Statement::If {
            condition,
            then: vec![Statement::Break],
            otherwise: vec![],
        });
        None
    }

    fn do_while(&mut self, body: &[Stmt], until: &Expr) {
        let outer = self.counter.take();
        let (mut body, (test, mut condition)) = self.nested(|this| {
            this.statements(body);
            this.nested(|this| this.falsity(until))
        });
        self.counter = outer;
        // The body's temporaries are out of scope in the condition.
        if !test.is_empty() {
            let again = self.save(Code::atom("true"), Type::Bool);
            body.extend(test);
            body.push(Statement::Expression(format!("{} = {}", again.text, condition.text)));
            condition = again;
        }
        self.block.push(Statement::DoWhile { body, condition: condition.as_condition() });
    }
}

/// The variable and the value of `int x; x = value;`, which C says in one line.
fn first_value<'s>(declaration: &Stmt, next: &'s Stmt) -> Option<(VariableId, &'s Expr)> {
    let StmtKind::Declare(id, None) = declaration.kind else { return None };
    let StmtKind::Expr(Expr { kind: ExprKind::Assign(Place::Variable(target), value), .. }) =
        &next.kind
    else {
        return None;
    };
    let mut needs_itself = false;
    value.visit(&mut |expr| match expr.kind {
        ExprKind::Load(Place::Variable(used))
        | ExprKind::Assign(Place::Variable(used), _)
        | ExprKind::Address(used) => needs_itself |= used == id,
        _ => {}
    });
    (*target == id && !needs_itself).then_some((id, value))
}
