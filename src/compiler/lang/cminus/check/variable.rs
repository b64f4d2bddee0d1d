//! Checks the declarations of variables and parameters, and lowers their initialisers.

use super::Checker;
use crate::compiler::diagnostic::{Code, Diagnostic, count, quote};
use crate::compiler::ir::{BinaryOp, Expr, Place, Role, Stmt, StmtKind, Type, VariableId};
use crate::compiler::lang::cminus::ast::{Brackets, Initialiser, Variable};
use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

impl<'a> Checker<'a> {
    pub(super) fn global(&mut self, variable: &Variable<'a>) {
        let id = self.declare(variable, Role::Global);
        let Some(initialiser) = &variable.initialiser else { return };
        let name = Word { text: "start", span: variable.name.span };
        let start = *self.start.get_or_insert_with(|| self.ir.add_function(name, Type::Void));
        self.ir.scopes.owner = Some(start);
        let assignments = self.assignments(id, initialiser, variable.span);
        self.ir.program[start].body.extend(assignments.into_iter().map(Stmt::from));
        self.ir.scopes.owner = None;
    }

    pub(super) fn local(&mut self, variable: &Variable<'a>, output: &mut Vec<Stmt>) {
        let (id, span) = (self.declare(variable, Role::Local), variable.span);
        let length = self.ir.program[id].ty.length();
        let declare = |value| Stmt::new(StmtKind::Declare(id, value), span);
        match &variable.initialiser {
            None => output.push(declare(None)),
            Some(Initialiser::Value(value)) if length.is_none() => {
                output.push(declare(Some(self.value(value))));
            }
            Some(initialiser) => {
                output.push(declare(None));
                let assignments = self.assignments(id, initialiser, span);
                let given = assignments.len() as u32;
                output.extend(assignments.into_iter().map(Stmt::from));
                if let Some(length) = length
                    && length > given
                {
                    output.push(self.zero_the_rest(id, given, length, span));
                }
            }
        }
    }

    fn declare(&mut self, variable: &Variable<'a>, role: Role) -> VariableId {
        let ty = match (variable.brackets, &variable.initialiser) {
            _ if self.is_void(variable, "variable") => Type::Unknown,
            (Brackets::None, _) => Type::Int,
            (Brackets::Size(size), _) => self.array_type(variable.name, size),
            (Brackets::Empty, Some(Initialiser::List(values, _))) => {
                Type::Array(values.len() as u32)
            }
            (Brackets::Empty, _) => self.bad_size(variable.name, variable.span, "has no size"),
        };
        self.ir.declare_variable(variable.name, ty, role, variable.type_name())
    }

    pub(super) fn parameter_type(&mut self, parameter: &Variable) -> Type {
        match parameter.brackets {
            _ if self.is_void(parameter, "parameter") => Type::Unknown,
            Brackets::None => Type::Int,
            _ => Type::Slice,
        }
    }

    /// Reports a variable or parameter of type `void`.
    fn is_void(&mut self, variable: &Variable, kind: &str) -> bool {
        let is_void = variable.base.text == "void";
        if is_void {
            let message = format!("the {kind} {} cannot be `void`", quote(variable.name.text));
            let error = Diagnostic::new(Code::VoidVariable, variable.name.span, message)
                .related(variable.base.span, "`void` means no value")
                .help("declare it `int`");
            self.ir.report(error);
        }
        is_void
    }

    fn array_type(&mut self, name: Word, size: Word) -> Type {
        match self.number(size, i32::MAX as u32) {
            Some(0) => self.bad_size(name, size.span, "has no elements"),
            Some(length) => Type::Array(length),
            None => Type::Unknown,
        }
    }

    fn bad_size(&mut self, name: Word, span: Span, problem: &str) -> Type {
        let message = format!("the array {} {problem}", quote(name.text));
        let error =
            Diagnostic::new(Code::ArraySize, span, message).help("give it a size of 1 or more");
        self.ir.report(error.course_text(name.text)).ty
    }

    /// An assignment for each value of an initialiser.
    fn assignments(
        &mut self,
        id: VariableId,
        initialiser: &Initialiser<'a>,
        span: Span,
    ) -> Vec<Expr> {
        let (ty, name) = (self.ir.program[id].ty, self.ir.program[id].name.clone());
        let error = match (initialiser, ty.length()) {
            _ if ty == Type::Unknown => return Vec::new(),
            (Initialiser::Value(value), None) => {
                return vec![Expr::assign(Place::Variable(id), self.value(value), span)];
            }
            (Initialiser::List(values, _), Some(length)) if values.len() <= length as usize => {
                let assign = |(index, value)| {
                    let value = self.value(value);
                    self.assign_element(id, Expr::int(index, value.span), value)
                };
                return (0..).zip(values).map(assign).collect();
            }
            (Initialiser::List(values, list), Some(length)) => {
                let (room, given) = (count(length as usize, "element"), values.len());
                Diagnostic::new(
                    Code::ArraySize,
                    *list,
                    format!("{} has {room}, but {given} values", quote(&name)),
                )
                .help("make the array longer, or give fewer values")
            }
            (Initialiser::List(_, list), None) => Diagnostic::new(
                Code::NotAnArray,
                *list,
                format!("{} is not an array", quote(&name)),
            )
            .help("give it one value, without braces"),
            (Initialiser::Value(value), Some(_)) => Diagnostic::new(
                Code::ArrayAsValue,
                value.span,
                format!("{} is an array", quote(&name)),
            )
            .help("give it a list of values, as in `{1, 2, 3}`"),
        };
        self.ir.report(error.course_text(name));
        Vec::new()
    }

    fn assign_element(&self, array: VariableId, index: Expr, value: Expr) -> Expr {
        let span = value.span;
        Expr::assign(Place::element(self.ir.program.load(array, span), index, span), value, span)
    }

    /// As in C, the elements that an initialiser leaves out are 0.
    fn zero_the_rest(&mut self, array: VariableId, from: u32, length: u32, span: Span) -> Stmt {
        let index = self.ir.temporary("index", Type::Int, span);
        let current = || self.ir.program.load(index, span);
        let set_index = |value| vec![Stmt::from(Expr::assign(Place::Variable(index), value, span))];
        let with = |op, number: u32| {
            Expr::binary(op, current(), Expr::int(number as i32, span), Type::Int, span)
        };
        let kind = StmtKind::Loop {
            init: set_index(Expr::int(from as i32, span)),
            condition: Some(with(BinaryOp::Less, length)),
            body: vec![Stmt::from(self.assign_element(array, current(), Expr::int(0, span)))],
            step: set_index(with(BinaryOp::Add, 1)),
        };
        Stmt::new(kind, span)
    }
}
