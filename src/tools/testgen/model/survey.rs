//! Finds the features that a program shows in its text. The evaluator finds those of a run.

use super::{Expr, Function, Item, Level, Name, Program, Shape, Stmt, Unary, Variable};
use crate::compiler::ir::BinaryOp;
use crate::tools::testgen::feature::{Feature, Features};
use crate::tools::testgen::names;

/// The features that lie in the arrangement of a whole program, and in no statement of it.
pub(crate) const WHOLE_PROGRAM: &[Feature] =
    &[Feature::LateGlobal, Feature::EarlyMain, Feature::IntMain];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Global(Shape),
    Local,
    Parameter(Shape),
    Function { returns_int: bool, is_defined: bool },
}

/// What surrounds a statement.
#[derive(Clone, Copy, Default)]
struct Around {
    is_in_if: bool,
    is_in_loop: bool,
    is_in_block: bool,
}

/// What surrounds an expression, at any distance.
#[derive(Clone, Copy, Default)]
struct Inside {
    argument: bool,
    subscript: bool,
}

/// What is done with the value of an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Dropped,
    Tested,
    Operand,
    Other,
}

#[derive(Clone, Default)]
pub(crate) struct Survey {
    pub found: Features,
    globals: Vec<(Name, Kind)>,
    /// The innermost last.
    locals: Vec<(Name, Kind)>,
    /// The function that is being surveyed, unless it is `main`.
    function: Option<Name>,
    has_seen_return: bool,
}

impl Program {
    pub fn features(&self) -> Features {
        let mut survey = Survey::default();
        let (mut follows_function, mut follows_main) = (false, false);
        for item in &self.items {
            survey.item(item);
            survey.note(Feature::EarlyMain, follows_main);
            match item {
                Item::Variables(_) => survey.note(Feature::LateGlobal, follows_function),
                Item::Function(function) => {
                    follows_function = true;
                    follows_main |= &*function.name == "main";
                }
            }
        }
        survey.found
    }
}

impl Survey {
    pub fn item(&mut self, item: &Item) {
        // The generator adds items while it is in the middle of `main`.
        let locals_of_main = std::mem::take(&mut self.locals);
        match item {
            Item::Variables(variables) => self.declaration(variables, true),
            Item::Function(function) => self.function(function),
        }
        self.locals = locals_of_main;
        self.function = None;
    }

    /// Takes in a statement as the next of `main`.
    pub fn continue_main(&mut self, statement: &Stmt) {
        self.statement(statement, Around::default());
    }

    fn note(&mut self, feature: Feature, is_shown: bool) {
        if is_shown {
            self.found.add(feature);
        }
    }

    fn kind(&self, name: &str) -> Option<Kind> {
        let mut in_sight = self.globals.iter().chain(&self.locals);
        in_sight.rfind(|(declared, _)| **declared == *name).map(|&(_, kind)| kind)
    }

    fn declare(&mut self, name: &Name, kind: Kind) {
        self.found = self.found | names::features_of(name);
        if matches!(kind, Kind::Global(_) | Kind::Function { .. }) {
            return self.globals.push((name.clone(), kind));
        }
        if let Some(hidden) = self.kind(name) {
            self.found.add(Feature::Shadowing);
            self.note(Feature::LocalShadowing, matches!(hidden, Kind::Local | Kind::Parameter(_)));
            self.note(Feature::FunctionShadowing, matches!(hidden, Kind::Function { .. }));
        }
        self.locals.push((name.clone(), kind));
    }

    fn function(&mut self, function: &Function) {
        let Function { name, returns_int, parameters, omits_void, body } = function;
        let is_main = &**name == "main";
        self.function = if is_main { None } else { Some(name.clone()) };
        self.note(Feature::Function, !is_main);
        self.note(if is_main { Feature::IntMain } else { Feature::Result }, *returns_int);
        self.note(Feature::Parameter, !parameters.is_empty());
        self.note(Feature::TwoArguments, parameters.len() >= 2);
        self.note(Feature::ManyArguments, parameters.len() >= 5);
        self.note(Feature::EmptyParameters, parameters.is_empty() && *omits_void);
        self.note(Feature::Prototype, body.is_none());
        self.declare(
            name,
            Kind::Function { returns_int: *returns_int, is_defined: body.is_some() },
        );
        let Some(body) = body else { return };
        for Variable { name, shape, .. } in parameters {
            self.note(Feature::Array, *shape != Shape::Scalar);
            self.note(Feature::ArrayParameter, *shape != Shape::Scalar);
            self.declare(name, Kind::Parameter(*shape));
        }
        self.has_seen_return = false;
        self.block(body, Around::default());
        self.note(Feature::NoReturn, *returns_int && !is_main && !self.has_seen_return);
    }

    fn declaration(&mut self, variables: &[Variable], is_global: bool) {
        self.note(Feature::DeclaratorList, variables.len() > 1);
        self.found.add(if is_global { Feature::Global } else { Feature::Local });
        self.note(Feature::LocalInFunction, self.function.is_some());
        for Variable { name, shape, values } in variables {
            if *shape != Shape::Scalar {
                self.found.add(Feature::Array);
                self.found.add(if is_global { Feature::GlobalArray } else { Feature::LocalArray });
                self.note(Feature::ArrayInitialiser, !values.is_empty());
            }
            self.note(Feature::Initialiser, !values.is_empty());
            self.declare(name, if is_global { Kind::Global(*shape) } else { Kind::Local });
            for value in values {
                self.expression(value, Use::Other, Inside::default());
            }
        }
    }

    fn block(&mut self, statements: &[Stmt], around: Around) {
        let outer = self.locals.len();
        let mut has_statement = false;
        for statement in statements {
            match statement {
                Stmt::Declare(_) => self.note(Feature::LateDeclaration, has_statement),
                Stmt::Comment(_) => {}
                _ => has_statement = true,
            }
            self.note(Feature::Block, matches!(statement, Stmt::Block(_)));
            self.statement(statement, around);
        }
        self.note(Feature::EmptyBlock, !has_statement);
        self.locals.truncate(outer);
    }

    fn statement(&mut self, statement: &Stmt, around: Around) {
        match statement {
            Stmt::Declare(variables) => {
                self.note(Feature::BlockVariable, around.is_in_block);
                self.declaration(variables, false);
            }
            Stmt::Expr(expr) => self.expression(expr, Use::Dropped, Inside::default()),
            Stmt::Block(statements) => {
                self.note(
                    Feature::Block,
                    !around.is_in_block && !around.is_in_if && !around.is_in_loop,
                );
                self.block(statements, Around { is_in_block: true, ..around });
            }
            Stmt::If(condition, then, otherwise) => {
                self.found.add(Feature::If);
                self.note(Feature::Else, otherwise.is_some());
                self.note(Feature::NestedIf, around.is_in_if);
                let is_dangling = otherwise.is_none() && matches!(**then, Stmt::If(_, _, Some(_)));
                self.note(Feature::DanglingElse, is_dangling);
                self.expression(condition, Use::Tested, Inside::default());
                for branch in std::iter::once(then).chain(otherwise) {
                    self.statement(branch, Around { is_in_if: true, ..around });
                }
            }
            Stmt::While(condition, body) => {
                self.found.add(Feature::While);
                self.repetition(Some(condition), body, around);
            }
            Stmt::For { init, condition, step, body } => {
                self.found.add(Feature::For);
                let outer = self.locals.len();
                for part in init.iter().chain(step) {
                    self.statement(part, Around { is_in_block: true, ..around });
                }
                self.repetition(condition.as_ref(), body, around);
                self.locals.truncate(outer);
            }
            Stmt::Return(value) => {
                self.has_seen_return = true;
                self.note(Feature::EarlyReturn, around.is_in_if || around.is_in_loop);
                match value {
                    Some(value) => self.expression(value, Use::Other, Inside::default()),
                    None => self.found.add(Feature::BareReturn),
                }
            }
            Stmt::Break => self.found.add(Feature::Break),
            Stmt::Continue => self.found.add(Feature::Continue),
            Stmt::Empty => self.found.add(Feature::EmptyStatement),
            Stmt::Comment(text) => {
                self.found.add(Feature::Comment);
                self.note(Feature::LineComment, text.starts_with("//"));
            }
        }
    }

    fn repetition(&mut self, condition: Option<&Expr>, body: &Stmt, around: Around) {
        self.note(Feature::NestedLoop, around.is_in_loop);
        if let Some(condition) = condition {
            self.expression(condition, Use::Tested, Inside::default());
        }
        self.statement(body, Around { is_in_loop: true, ..around });
    }

    fn expression(&mut self, expr: &Expr, usage: Use, inside: Inside) {
        let assigns = matches!(expr, Expr::Assign(..) | Expr::Increment { .. });
        let is_call = matches!(expr, Expr::Call(..));
        let is_truth = matches!(expr, Expr::Unary(Unary::Not, _))
            || matches!(expr.level(), Level::Or | Level::And | Level::Comparison);
        self.note(Feature::UnusedValue, usage == Use::Dropped && !assigns && !is_call);
        self.note(Feature::AssignmentValue, usage != Use::Dropped && assigns);
        self.note(Feature::IntegerCondition, usage == Use::Tested && !is_truth);
        self.note(Feature::ComparisonValue, usage != Use::Tested && is_truth);
        match expr {
            Expr::Number(value) => {
                self.note(Feature::Constant8, *value >= 1 << 7);
                self.note(Feature::LargeValue, *value >= 1 << 15);
                self.note(Feature::Constant16, *value >= 1 << 15);
                self.note(Feature::Constant24, *value >= 1 << 23);
                self.note(Feature::Constant31, *value >= 1 << 30);
            }
            Expr::Name(name) => {
                let kind = self.variable(name);
                self.note(Feature::GlobalArrayArgument, is_global_array(kind));
                self.note(Feature::ArrayPassedOn, kind == Some(Kind::Parameter(Shape::OpenArray)));
            }
            Expr::Element(name, index) => {
                self.variable(name);
                self.note(Feature::NestedSubscript, inside.subscript);
                self.note(Feature::ComputedSubscript, !matches!(**index, Expr::Number(_)));
                self.expression(index, Use::Other, Inside { subscript: true, ..inside });
            }
            Expr::Call(name, arguments) => self.call(name, arguments, usage, inside),
            Expr::Binary(left, operator, right) => {
                self.note(Feature::DeepExpression, 1 + waiting_operands(right) >= 5);
                self.binary(left, *operator, right, inside);
            }
            Expr::Assign(target, operator, value) => {
                if let Some(operator) = operator {
                    self.found.add(Feature::CompoundAssignment);
                    self.found.add(Feature::of_operator(*operator));
                }
                self.target(target, inside);
                self.expression(value, Use::Other, inside);
            }
            Expr::Unary(operator, operand) => {
                let is_not = *operator == Unary::Not;
                self.found.add(if is_not { Feature::Not } else { Feature::Sign });
                self.note(Feature::Parentheses, operand.level() < Level::Factor);
                self.expression(operand, if is_not { Use::Tested } else { Use::Operand }, inside);
            }
            Expr::Increment { target, .. } => {
                self.found.add(Feature::Increment);
                self.target(target, inside);
            }
        }
    }

    fn variable(&mut self, name: &str) -> Option<Kind> {
        let kind = self.kind(name);
        if self.function.is_some() {
            self.note(Feature::GlobalInFunction, matches!(kind, Some(Kind::Global(_))));
            self.note(Feature::GlobalArrayInFunction, is_global_array(kind));
        }
        kind
    }

    fn target(&mut self, target: &Expr, inside: Inside) {
        if let Expr::Name(name) = target {
            let is_parameter = matches!(self.kind(name), Some(Kind::Parameter(_)));
            self.note(Feature::AssignedParameter, is_parameter);
        }
        self.expression(target, Use::Other, inside);
    }

    fn binary(&mut self, left: &Expr, operator: BinaryOp, right: &Expr, inside: Inside) {
        let level = Level::of(operator);
        self.found.add(Feature::of_operator(operator));
        self.note(Feature::Parentheses, left.needs_parentheses_before(operator));
        self.note(Feature::Parentheses, right.needs_parentheses_after(operator));
        self.note(Feature::Associativity, level >= Level::Sum && left.level() == level);
        for operand in [left, right] {
            self.note(
                Feature::Precedence,
                level == Level::Sum && operand.level() == Level::Product,
            );
            let usage = if level <= Level::And { Use::Tested } else { Use::Operand };
            self.expression(operand, usage, inside);
        }
    }

    fn call(&mut self, name: &Name, arguments: &[Expr], usage: Use, mut inside: Inside) {
        self.note(Feature::Input, &**name == "input");
        if let Some(Kind::Function { returns_int, is_defined }) = self.kind(name) {
            self.note(Feature::CallInFunction, self.function.is_some());
            self.note(Feature::Recursion, self.function.as_ref() == Some(name));
            if self.function.is_some() && !is_defined {
                self.found.add(Feature::Recursion);
                self.found.add(Feature::MutualRecursion);
            }
            self.note(Feature::CallInExpression, usage == Use::Operand);
            self.note(Feature::DroppedResult, usage == Use::Dropped && returns_int);
            self.note(Feature::CallInArgument, inside.argument);
            self.note(Feature::CallInSubscript, inside.subscript);
            inside.argument = true;
        }
        for argument in arguments {
            self.expression(argument, Use::Other, inside);
        }
    }
}

fn is_global_array(kind: Option<Kind>) -> bool {
    matches!(kind, Some(Kind::Global(shape)) if shape != Shape::Scalar)
}

/// How many registers it takes to evaluate an expression from left to right.
fn waiting_operands(expr: &Expr) -> usize {
    match expr {
        Expr::Binary(left, _, right) => waiting_operands(left).max(1 + waiting_operands(right)),
        _ => 1,
    }
}
