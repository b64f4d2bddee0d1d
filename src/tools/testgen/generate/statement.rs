//! Draws statements. Every loop counts to a small bound, with a variable that nothing else assigns.

use super::Generator;
use super::scope::{Known, Role, plain_names};
use crate::compiler::ir::BinaryOp::{self, *};
use crate::tools::testgen::feature::Feature;
use crate::tools::testgen::model::{Expr, Name, Shape, Stmt, Unary, Variable};
use crate::tools::testgen::names;

const DEEPEST: usize = 3;

/// Some hold what a scanner may take for the end of a comment, or for the start of another.
const COMMENTS: &[&str] = &[
    "/* the next case */",
    "/* a * b / c is not code here; nor is output(0); */",
    "/** two stars at each end **/",
    "/***/",
    "/**/",
    "/* comments do not nest, so /* starts nothing */",
    "/* one comment\n * on two lines */",
];
const LINE_COMMENTS: &[&str] = &["// the next case", "// output(0);", "// this /* starts nothing"];

/// The three parts of a loop that counts.
struct Counting {
    first: i32,
    condition: Expr,
    step: Stmt,
    /// The counter stays below this in the body.
    bound: i32,
}

impl Generator {
    /// Adds a statement, and any that must stand just before it.
    pub(super) fn statement(&mut self, list: &mut Vec<Stmt>) {
        self.room -= 1;
        if self.wants(Feature::Comment, 3) {
            let pool = if self.wants(Feature::LineComment, 40) { LINE_COMMENTS } else { COMMENTS };
            list.push(Stmt::Comment(self.random.pick(pool)));
        }
        if self.can_declare_locals()
            && self.scope.frame.inner.len() < 4
            && self.wants(Feature::LateDeclaration, 5)
        {
            list.push(self.simple_statement());
            let (declarations, setup) = self.block_variables(1, false);
            list.extend(declarations.into_iter().chain(setup));
        }
        self.scope.frame.depth += 1;
        let has_room = self.room > 0 || !self.favoured.is_empty() && self.room > -4;
        let is_compound = has_room && self.scope.frame.depth <= DEEPEST && self.compound(list);
        if !is_compound {
            list.push(self.simple_statement());
        }
        self.scope.frame.depth -= 1;
    }

    /// Sometimes adds a statement with others inside it. Returns whether it did.
    fn compound(&mut self, list: &mut Vec<Stmt>) -> bool {
        let may_loop = self.scope.frame.loops.is_empty() || self.chosen.has(Feature::NestedLoop);
        let seeks_jump = self.favoured.has(Feature::Break) || self.favoured.has(Feature::Continue);
        if let Some(jump) = self.jump() {
            list.push(Stmt::If(self.condition(), Box::new(jump), None));
        } else if may_loop && self.wants(Feature::While, if seeks_jump { 50 } else { 18 }) {
            return self.while_loop(list).is_some();
        } else if may_loop && self.wants(Feature::For, 12) {
            return self.for_loop(list).is_some();
        } else if self.wants(Feature::If, 28) {
            list.push(self.if_statement());
        } else if self.wants(Feature::Block, 5) {
            list.push(Stmt::Block(self.block()));
        } else {
            return false;
        }
        true
    }

    /// Sometimes, a statement that leaves the loop or the function.
    fn jump(&mut self) -> Option<Stmt> {
        let innermost = self.scope.frame.loops.last().copied();
        if innermost.is_some() && self.wants(Feature::Break, 10) {
            return Some(Stmt::Break);
        }
        if innermost == Some(true) && self.wants(Feature::Continue, 15) {
            return Some(Stmt::Continue);
        }
        let returns_int = self.scope.frame.signature.as_ref()?.returns_int;
        if !self.wants(Feature::EarlyReturn, 10) {
            None
        } else if returns_int {
            Some(Stmt::Return(Some(self.expression(1))))
        } else {
            self.wants(Feature::BareReturn, 100).then_some(Stmt::Return(None))
        }
    }

    fn simple_statement(&mut self) -> Stmt {
        let depth = self.random.pick(&[1, 1, 2, 2, 3]);
        // A function that prints can seldom be an operand, so those with results mostly do not.
        let is_quiet = self.scope.frame.signature.as_ref().is_some_and(|it| it.returns_int);
        let expr = if self.wants(Feature::EmptyStatement, 2) {
            return Stmt::Empty;
        } else if self.wants(Feature::UnusedValue, 2) {
            Some(self.expression(1))
        } else if self.wants(Feature::DroppedResult, 3) {
            self.call(true, 1)
        } else if self.wants(Feature::Function, 12) {
            self.call(false, 1)
        } else if self.random.chance(if is_quiet { 85 } else { 50 }) {
            self.assignment(depth)
        } else {
            None
        };
        expr.map_or_else(|| Stmt::output(self.expression(depth)), Stmt::Expr)
    }

    fn if_statement(&mut self) -> Stmt {
        let condition = self.condition();
        if self.wants(Feature::DanglingElse, 6) {
            let inner = self.condition();
            let [then, otherwise] = [(); 2].map(|()| Box::new(self.simple_statement()));
            return Stmt::If(condition, Box::new(Stmt::If(inner, then, Some(otherwise))), None);
        }
        let then = self.branch();
        let otherwise = match self.wants(Feature::Else, 45) {
            true if self.room > 0 && self.wants(Feature::NestedIf, 20) => Some(self.if_statement()),
            true => Some(self.branch()),
            false => None,
        };
        Stmt::If(condition, Box::new(then), otherwise.map(Box::new))
    }

    /// Only a simple statement goes without braces, so an `else` never joins the wrong `if`.
    fn branch(&mut self) -> Stmt {
        let mut statements = self.block();
        match statements[..] {
            [Stmt::Expr(_) | Stmt::Empty] if self.random.chance(70) => statements.remove(0),
            _ => Stmt::Block(statements),
        }
    }

    /// The contents of an inner block.
    fn block(&mut self) -> Vec<Stmt> {
        if self.wants(Feature::EmptyBlock, 2) {
            return Vec::new();
        }
        let outer = self.scope.frame.inner.len();
        let mut list = Vec::new();
        if self.can_declare_locals() && self.wants(Feature::BlockVariable, 18) {
            let count = self.random.pick(&[1, 1, 2]);
            let (declarations, setup) = self.block_variables(count, true);
            list.extend(declarations.into_iter().chain(setup));
        }
        self.statement(&mut list);
        while self.room > 0 && self.random.chance(45) {
            self.statement(&mut list);
        }
        for known in self.scope.frame.inner.split_off(outer) {
            list.extend(self.unread_value(&known).map(Stmt::output));
            // A compiler that mixes up the two variables shows it in the one that was hidden.
            let in_sight = self.scope.in_sight();
            if in_sight.iter().any(|it| it.name == known.name && it.length.is_none()) {
                self.scope.frame.unread.push(known.name);
            }
        }
        list
    }

    /// Declares variables in the innermost block. Gives their declarations, and what sets them.
    fn block_variables(&mut self, count: usize, may_hide: bool) -> (Vec<Stmt>, Vec<Stmt>) {
        let (mut variables, mut setup) = (Vec::<Variable>::new(), Vec::new());
        for _ in 0..count {
            let length = self.wants(Feature::LocalArray, 12).then_some(2);
            let name = match if may_hide { self.name_to_hide() } else { None } {
                Some(name) if variables.iter().all(|other| other.name != name) => name,
                _ => self.local_name(plain_names(length)),
            };
            let known = Known { name, length, role: Role::Local };
            let (variable, mut statements) = self.define(&known);
            variables.push(variable);
            setup.append(&mut statements);
            self.scope.frame.unread.push(known.name.clone());
            self.scope.frame.inner.push(known);
        }
        (self.declarations(variables), setup)
    }

    /// A read of a variable that is going out of sight, if nothing has read its latest value.
    pub(super) fn unread_value(&mut self, known: &Known) -> Option<Expr> {
        let position = self.scope.frame.unread.iter().position(|name| *name == known.name)?;
        self.scope.frame.unread.remove(position);
        Some(match known.length {
            Some(length) => {
                Expr::element(&known.name, Expr::Number(self.random.between(0, length - 1)))
            }
            None => Expr::Name(known.name.clone()),
        })
    }

    fn while_loop(&mut self, list: &mut Vec<Stmt>) -> Option<()> {
        let counter = self.free_counter()?;
        let times = self.random.between(2, 4);
        let Counting { first, condition, step, bound } = self.counting(&counter, times)?;
        // With the step first, a `continue` cannot skip it.
        let steps_first = self.wants(Feature::Continue, 25);
        let mut body = self.loop_body(&counter, bound + i32::from(steps_first), steps_first);
        let declarations = body.iter().take_while(|it| matches!(it, Stmt::Declare(_))).count();
        body.insert(if steps_first { declarations } else { body.len() }, step);
        list.push(Stmt::assign(Expr::Name(counter), Expr::Number(first)));
        list.push(Stmt::While(condition, Box::new(Stmt::Block(body))));
        Some(())
    }

    fn for_loop(&mut self, list: &mut Vec<Stmt>) -> Option<()> {
        let declares = self.can_declare_locals()
            && self.chosen.has(Feature::Initialiser)
            && self.wants(Feature::BlockVariable, 35);
        let counter =
            if declares { self.local_name(names::COUNTERS) } else { self.free_counter()? };
        let times = self.random.between(2, 4);
        let Counting { first, condition, step, bound } = self.counting(&counter, times)?;
        let (name, first) = (counter.clone(), Expr::Number(first));
        let mut init = vec![match declares {
            true => {
                Stmt::Declare(vec![Variable { name, shape: Shape::Scalar, values: vec![first] }])
            }
            false => Stmt::assign(Expr::Name(name), first),
        }];
        let mut step = vec![step];
        if self.random.chance(15) {
            let part = if declares || self.random.chance(50) { &mut step } else { &mut init };
            part.extend(self.assignment(1).map(Stmt::Expr));
        }
        let mut body = self.loop_body(&counter, bound, true);
        let mut condition = Some(condition);
        if self.chosen.has(Feature::Not) && self.wants(Feature::Break, 8) {
            let is_over = Expr::Unary(Unary::Not, Box::new(condition.take()?));
            let declarations = body.iter().take_while(|it| matches!(it, Stmt::Declare(_))).count();
            body.insert(declarations, Stmt::If(is_over, Box::new(Stmt::Break), None));
        }
        let body = if let [Stmt::Expr(_)] = body[..] { body.remove(0) } else { Stmt::Block(body) };
        list.push(Stmt::For { init, condition, step, body: Box::new(body) });
        Some(())
    }

    fn loop_body(&mut self, counter: &Name, bound: i32, may_continue: bool) -> Vec<Stmt> {
        let frame = &mut self.scope.frame;
        frame.inner.push(Known { name: counter.clone(), length: None, role: Role::Counter(bound) });
        frame.loops.push(may_continue);
        let body = self.block();
        self.scope.frame.loops.pop();
        self.scope.frame.inner.pop();
        body
    }

    /// `i = 0; while (i < length) { array[i] = ...; i = i + 1; }`, if the features allow it.
    pub(super) fn filling_loop(&mut self, array: &Name, length: i32) -> Option<Vec<Stmt>> {
        if !self.chosen.has(Feature::While) || !self.chosen.has(Feature::ComputedSubscript) {
            return None;
        }
        let counter = self.free_counter()?;
        let Counting { first, condition, step, bound } = self.counting(&counter, length)?;
        if bound != length {
            return None;
        }
        let index = Expr::Name(counter);
        let value = match self.operator(&[Add, Subtract, Multiply])? {
            Subtract => Expr::binary(Expr::Number(length - 1), Subtract, index.clone()),
            operator => {
                Expr::binary(index.clone(), operator, Expr::Number(self.random.between(1, 9)))
            }
        };
        let body = vec![Stmt::assign(Expr::element(array, index.clone()), value), step];
        self.room -= 3;
        let start = Stmt::assign(index, Expr::Number(first));
        Some(vec![start, Stmt::While(condition, Box::new(Stmt::Block(body)))])
    }

    /// A counter that no open loop is using.
    fn free_counter(&mut self) -> Option<Name> {
        let scope = &self.scope;
        if let Some(free) = scope.frame.counters.iter().find(|name| !scope.is_hidden(name)) {
            return Some(free.clone());
        }
        if !self.can_declare_locals() {
            return None;
        }
        let name = self.local_name(names::COUNTERS);
        let variable = Variable { name: name.clone(), shape: Shape::Scalar, values: Vec::new() };
        self.scope.frame.new_locals.push(variable);
        self.scope.frame.counters.push(name.clone());
        Some(name)
    }

    /// A way to go round so many times, with the operators that the program has.
    fn counting(&mut self, counter: &Name, times: i32) -> Option<Counting> {
        let comparison =
            self.operator(&[Less, Less, Less, LessEqual, NotEqual, Greater, GreaterEqual])?;
        let (first, last, operator, bound) = match comparison {
            LessEqual => (0, times - 1, Add, times),
            Greater => (times, 0, Subtract, times + 1),
            GreaterEqual => (times - 1, 0, Subtract, times),
            _ => (0, times, Add, times),
        };
        let counter = Expr::Name(counter.clone());
        let condition = match comparison == Greater && self.wants(Feature::IntegerCondition, 30) {
            true => counter.clone(),
            false => Expr::binary(counter.clone(), comparison, Expr::Number(last)),
        };
        Some(Counting { first, condition, step: self.advance(counter, operator), bound })
    }

    fn advance(&mut self, counter: Expr, operator: BinaryOp) -> Stmt {
        if self.wants(Feature::Increment, 60) {
            let by = if operator == Add { 1 } else { -1 };
            return Stmt::Expr(Expr::Increment { target: Box::new(counter), by, is_prefix: false });
        }
        Stmt::assign(counter.clone(), Expr::binary(counter, operator, Expr::Number(1)))
    }
}
