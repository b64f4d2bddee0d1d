//! Draws calls, and writes a new function when a call wants one, so that every function is called.
//!
//! A recursive function's first parameter counts down to 0, which ends the recursion.

use std::rc::Rc;

use super::Generator;
use super::scope::{Frame, Known, Role, plain_names};
use crate::compiler::ir::BinaryOp::*;
use crate::tools::testgen::feature::Feature;
use crate::tools::testgen::model::{Expr, Function, Item, Name, Shape, Stmt, Variable};
use crate::tools::testgen::names;

const MOST_NESTING: usize = 3;
const MOST_REMEMBERED: usize = 8;
/// The most that the parameter of a recursion starts from.
const DEEPEST_RECURSION: i32 = 4;

#[derive(Clone)]
pub(super) struct Signature {
    pub name: Name,
    pub returns_int: bool,
    pub parameters: Vec<Known>,
}

impl Signature {
    /// The parameter that counts down, if the function is recursive.
    fn counter(&self) -> Option<&Known> {
        self.parameters.first().filter(|first| matches!(first.role, Role::Counter(_)))
    }

    fn to_function(&self, omits_void: bool, body: Option<Vec<Stmt>>) -> Function {
        let parameter = |known: &Known| Variable {
            name: known.name.clone(),
            shape: if known.length.is_some() { Shape::OpenArray } else { Shape::Scalar },
            values: Vec::new(),
        };
        let (name, returns_int) = (self.name.clone(), self.returns_int);
        let parameters = self.parameters.iter().map(parameter).collect();
        Function { name, returns_int, parameters, omits_void, body }
    }
}

impl Generator {
    /// A call of a function with a result or without, if there is one or room for one.
    pub(super) fn call(&mut self, returns_int: bool, depth: usize) -> Option<Expr> {
        let frame = &self.scope.frame;
        if frame.signature.is_some() && !self.chosen.has(Feature::CallInFunction) {
            return None;
        }
        let has_room = frame.nesting < MOST_NESTING
            && self.room > if self.favoured.has(Feature::Function) { -6 } else { -1 };
        let mut choices = self.scope.functions.clone();
        choices.retain(|it| it.returns_int == returns_int && !self.scope.is_hidden(&it.name));
        let callee = match has_room && self.random.chance(100 / (1 + choices.len())) {
            true => self.new_function(returns_int, None)?,
            false => self.random.pick_any(&choices)?,
        };
        let times = Expr::Number(self.random.between(1, DEEPEST_RECURSION));
        self.call_of(&callee, times, depth)
    }

    /// `times` is the first argument if the function is recursive.
    fn call_of(&mut self, callee: &Signature, times: Expr, depth: usize) -> Option<Expr> {
        let depth = if callee.parameters.len() > 3 { 0 } else { depth };
        let mut arguments = Vec::new();
        for parameter in &callee.parameters {
            arguments.push(match (parameter.role, parameter.length) {
                (Role::Counter(_), _) => times.clone(),
                (_, Some(length)) => Expr::Name(self.array(length)?.name),
                (_, None) => self.argument(depth),
            });
        }
        Some(Expr::Call(callee.name.clone(), arguments))
    }

    fn argument(&mut self, depth: usize) -> Expr {
        if self.room > -6 && self.wants(Feature::CallInArgument, 10) {
            self.room -= 1;
            if let Some(call) = self.call(true, 0) {
                return call;
            }
        }
        self.expression(depth)
    }

    /// Writes a function. With a `partner` it calls that one, which is still being written.
    fn new_function(
        &mut self,
        returns_int: bool,
        partner: Option<&Signature>,
    ) -> Option<Signature> {
        let frame = Frame { nesting: self.scope.frame.nesting + 1, ..Frame::default() };
        let callers_frame = std::mem::replace(&mut self.scope.frame, frame);
        let is_recursive = partner.is_some() || self.wants(Feature::Recursion, 20);
        let name = self.file_name(names::FUNCTIONS);
        let parameters = self.parameters(&name, is_recursive);
        let signature = Signature { name, returns_int, parameters };
        self.scope.frame.signature = Some(signature.clone());
        let body = self.body(&signature, partner);
        self.scope.frame = callers_frame;

        let omits_void = self.wants(Feature::EmptyParameters, 40);
        let mut function = signature.to_function(omits_void, Some(body?));
        function.returns_int |=
            self.wants(Feature::NoReturn, 5) && !is_recursive && !returns(&function);
        if self.wants(Feature::Prototype, 10) {
            let prototype = Function { body: None, ..function.clone() };
            self.scope.new_items.push(Item::Function(Rc::new(prototype)));
        }
        self.scope.new_items.push(Item::Function(Rc::new(function)));
        if self.scope.functions.len() == MOST_REMEMBERED {
            self.scope.functions.remove(0);
        }
        self.scope.functions.push(signature.clone());
        Some(signature)
    }

    fn parameters(&mut self, function: &Name, is_recursive: bool) -> Vec<Known> {
        let count = if self.wants(Feature::ManyArguments, 8) {
            self.random.between(5, 8)
        } else if self.wants(Feature::TwoArguments, 50) {
            self.random.pick(&[2, 2, 2, 3, 3, 4])
        } else {
            i32::from(is_recursive || self.wants(Feature::Parameter, 75))
        };
        let mut parameters: Vec<Known> = Vec::new();
        if is_recursive {
            let (name, role) =
                (self.local_name(names::DEPTHS), Role::Counter(DEEPEST_RECURSION + 1));
            parameters.push(Known { name, length: None, role });
        }
        while parameters.len() < count as usize {
            let length = self.wants(Feature::ArrayParameter, 20).then(|| self.random.between(2, 3));
            let name = match self.name_to_hide() {
                Some(name) if name != *function && !self.scope.frame.names.contains(&name) => {
                    self.scope.frame.names.push(name.clone());
                    name
                }
                _ => self.local_name(plain_names(length)),
            };
            self.scope.frame.unread.push(name.clone());
            parameters.push(Known { name, length, role: Role::Parameter });
        }
        self.scope.frame.outer = parameters.clone();
        parameters
    }

    fn body(&mut self, signature: &Signature, partner: Option<&Signature>) -> Option<Vec<Stmt>> {
        self.room -= 1;
        if self.can_declare_locals()
            && let Some(name) = self.name_to_hide()
            && !self.scope.frame.names.contains(&name)
        {
            self.scope.frame.names.push(name.clone());
            self.new_local(name, None);
        }
        let mut statements = Vec::new();
        while self.room > 0 && self.random.chance(55) {
            self.statement(&mut statements);
        }
        let mut result = None;
        if let Some(counter) = signature.counter() {
            result = self.recursion(signature, &counter.name, partner, &mut statements)?;
        } else if !signature.returns_int {
            self.statement(&mut statements);
        }
        if signature.returns_int && result.is_none() {
            let depth = self.random.pick(&[0, 1, 1, 2]);
            result = Some(self.expression(depth));
        }
        // What nothing has read goes into the result, or is printed.
        let frame = &self.scope.frame;
        for known in [frame.outer.clone(), frame.inner.clone()].concat() {
            let Some(value) = self.unread_value(&known) else { continue };
            match (&result, self.operator(&[Add, Subtract])) {
                (Some(sum), Some(operator)) => {
                    result = Some(Expr::binary(sum.clone(), operator, value))
                }
                _ => statements.push(Stmt::output(value)),
            }
        }
        if result.is_some() || self.wants(Feature::BareReturn, 15) {
            statements.push(Stmt::Return(result));
        }
        let (declarations, setup) = self.take_locals();
        Some([declarations, setup, statements].concat())
    }

    /// Adds the test that ends a recursion, and the recursive call. If that call belongs in the
    /// function's result, it gives the result instead.
    fn recursion(
        &mut self,
        signature: &Signature,
        counter: &Name,
        partner: Option<&Signature>,
        statements: &mut Vec<Stmt>,
    ) -> Option<Option<Expr>> {
        let callee = match partner {
            Some(partner) => partner.clone(),
            None if self.wants(Feature::MutualRecursion, 25) => {
                let prototype = signature.to_function(false, None);
                self.scope.new_items.push(Item::Function(Rc::new(prototype)));
                self.new_function(signature.returns_int, Some(signature))?
            }
            None => signature.clone(),
        };
        let counter = Expr::Name(counter.clone());
        let less_one = Expr::binary(counter.clone(), Subtract, Expr::Number(1));
        let mut call = self.call_of(&callee, less_one.clone(), 1)?;
        self.room -= 2;
        if signature.returns_int && self.wants(Feature::CallInExpression, 80) {
            // An operand that waits across the call is what a compiler is likeliest to lose.
            let operator = self.operator(&[Add, Add, Subtract, Multiply])?;
            call = match self.random.below(5) {
                0 => Expr::binary(call, operator, self.call_of(&callee, less_one, 0)?),
                1 | 2 => Expr::binary(call, operator, self.leaf()),
                _ => Expr::binary(self.leaf(), operator, call),
            };
        }
        let compare =
            |operator, limit| Expr::binary(counter.clone(), operator, Expr::Number(limit));
        if signature.returns_int && self.wants(Feature::EarlyReturn, 70) {
            let operator = self.operator(&[Less, LessEqual, Equal])?;
            let is_over = compare(operator, i32::from(operator == Less));
            statements.push(Stmt::If(is_over, Box::new(Stmt::Return(Some(self.leaf()))), None));
            return Some(Some(call));
        }
        let goes_on = match self.operator(&[Greater, GreaterEqual, NotEqual, Less])? {
            Less => Expr::binary(Expr::Number(0), Less, counter.clone()),
            operator => compare(operator, i32::from(operator == GreaterEqual)),
        };
        let call = match signature.returns_int {
            true => Expr::assign(Expr::Name(self.scalar(true)?), call),
            false => call,
        };
        statements.push(Stmt::If(goes_on, Box::new(Stmt::Expr(call)), None));
        if !signature.returns_int {
            statements.push(Stmt::output(counter));
        }
        Some(None)
    }
}

/// Whether a function has a `return` anywhere in it.
fn returns(function: &Function) -> bool {
    fn has_return(statement: &Stmt) -> bool {
        match statement {
            Stmt::Return(_) => true,
            Stmt::Block(statements) => statements.iter().any(has_return),
            Stmt::If(_, then, otherwise) => {
                has_return(then) || otherwise.as_deref().is_some_and(has_return)
            }
            Stmt::While(_, body) | Stmt::For { body, .. } => has_return(body),
            _ => false,
        }
    }
    function.body.iter().flatten().any(has_return)
}
