//! The second pass: infers the ranks of variables and the results of functions.
//!
//! Each assignment, argument and `return` says that one rank is at least another, less the
//! subscripts between them. Going round the file until nothing changes would find the least ranks
//! that obey them all, but may take a round for each link of a chain. Since a rank never grows on
//! its way, the highest one not yet passed on is final. Taking them in that order, as Dijkstra's
//! algorithm takes distances, follows each link once, and cycles do no harm.

use std::collections::{BinaryHeap, HashMap};

use super::Checker;
use crate::compiler::ir::{FunctionId, Role, Type, VariableId};
use crate::compiler::lang::Meaning;
use crate::compiler::lang::lcc::ast::{Assignment, Call, Expr, ExprKind, RightSide, type_name};
use crate::compiler::lang::syntax::Word;
use crate::compiler::source::Span;

/// Something that has a rank.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Holder {
    Variable(VariableId),
    Result(FunctionId),
}

/// What is known of ranks. Each fact has the span of the code that states it.
#[derive(Default)]
struct Constraints {
    /// Ranks that a holder has at least.
    bounds: BinaryHeap<(u32, Holder, Span)>,
    /// For each holder, the others that get its value, each after so many subscripts.
    flows: HashMap<Holder, Vec<(Holder, u32, Span)>>,
}

impl Constraints {
    fn flow(&mut self, from: Holder, subscripts: usize, to: Holder, reason: Span) {
        self.flows.entry(from).or_default().push((to, subscripts as u32, reason));
    }

    /// Every rank above 0, with its reason.
    fn solve(mut self) -> HashMap<Holder, (u32, Span)> {
        let mut ranks = HashMap::new();
        while let Some((rank, holder, reason)) = self.bounds.pop() {
            ranks.entry(holder).or_insert((rank, reason));
            for (target, subscripts, reason) in self.flows.remove(&holder).unwrap_or_default() {
                if rank > subscripts {
                    self.bounds.push((rank - subscripts, target, reason));
                }
            }
        }
        ranks
    }
}

impl Checker<'_> {
    pub(super) fn infer_types(&mut self) {
        for (holder, (rank, reason)) in self.constraints().solve() {
            if let Holder::Variable(id) = holder
                && self.is_open(id)
            {
                self.ir.program.variables[id.0].ty =
                    self.names.declarations[id.0].base.with_rank(rank);
                self.raised_by.insert(id, reason);
            }
        }
        for id in (0..self.names.functions.len()).map(FunctionId) {
            self.ir.program[id].result = self.result_type(id);
        }
        self.name_types();
    }

    /// Whether a variable is declared with no brackets, which leaves its rank open.
    fn is_open(&self, id: VariableId) -> bool {
        self.names.declarations[id.0].rank == 0
    }

    fn open_variable(&self, name: Word) -> Option<VariableId> {
        self.names.variables.get(&name.span).copied().filter(|&id| self.is_open(id))
    }

    fn constraints(&self) -> Constraints {
        let mut all = Constraints::default();
        for (index, declared) in self.names.declarations.iter().enumerate() {
            if declared.rank > 0 {
                all.bounds.push((
                    declared.rank,
                    Holder::Variable(VariableId(index)),
                    declared.span,
                ));
            }
        }
        for element in &self.names.elements {
            if let Some(id) = self.open_variable(element.name)
                && self.ir.program[id].role == Role::Parameter
                && let Some(&(_, span)) = element.subscripts.last()
            {
                all.bounds.push((element.subscripts.len() as u32, Holder::Variable(id), span));
            }
        }
        for one in &self.names.assignments {
            self.assignment_flows(one, &mut all);
        }
        for call in &self.names.calls {
            self.arguments_flow(call, &mut all);
        }
        for (index, values) in self.names.returns.iter().enumerate() {
            if let Some(first) = values.first() {
                self.value_flows(first, Holder::Result(FunctionId(index)), &mut all);
            }
        }
        all
    }

    fn assignment_flows(
        &self,
        Assignment { target, value, .. }: &Assignment,
        all: &mut Constraints,
    ) {
        let whole = self.open_variable(target.name).filter(|_| target.subscripts.is_empty());
        let Some(target) = whole.map(Holder::Variable) else { return };
        match value {
            RightSide::Expr(value) => self.value_flows(value, target, all),
            RightSide::New(new) => all.bounds.push((new.sizes.len() as u32, target, new.span)),
            RightSide::Call(call) => {
                if let Some(&callee) = self.names.callees.get(&call.name.span) {
                    all.flow(Holder::Result(callee), 0, target, call.span);
                }
            }
        }
    }

    fn arguments_flow(&self, call: &Call, all: &mut Constraints) {
        let Some(&callee) = self.names.callees.get(&call.name.span) else { return };
        let parameters = &self.ir.program[callee].parameters;
        // With too many or too few, there is no telling which argument is for which parameter.
        if parameters.len() == call.arguments.len() {
            for (argument, &parameter) in call.arguments.iter().zip(parameters) {
                if self.is_open(parameter) {
                    self.value_flows(argument, Holder::Variable(parameter), all);
                }
            }
        }
    }

    /// No operator gives an array, so only a variable or an element can raise a rank.
    fn value_flows(&self, value: &Expr, target: Holder, all: &mut Constraints) {
        if let ExprKind::Variable(variable) = &value.kind
            && let Some(&id) = self.names.variables.get(&variable.name.span)
        {
            all.flow(Holder::Variable(id), variable.subscripts.len(), target, value.span);
        }
    }

    /// An expression holds no call, so one function's result never waits for another's.
    fn result_type(&mut self, function: FunctionId) -> Type {
        let errors = self.ir.diagnostics.len();
        let values = self.names.returns[function.0].clone();
        let types: Vec<Type> = values.into_iter().map(|value| self.value(value).ty).collect();
        // The next pass finds these errors again, in their turn.
        self.ir.diagnostics.truncate(errors);
        match types.first() {
            Some(Type::Int) if types.contains(&Type::Real) => Type::Real,
            Some(&first) => first,
            None => Type::Void,
        }
    }

    /// Writes the types into the symbol table.
    fn name_types(&mut self) {
        let program = &self.ir.program;
        let of_variable = |&id: &VariableId| type_name(program[id].ty);
        for symbol in &mut self.ir.scopes.symbols {
            symbol.type_name = match symbol.meaning {
                Meaning::Variable(id) => of_variable(&id),
                Meaning::Function(id) => {
                    let function = &program[id];
                    let parameters: Vec<_> = function.parameters.iter().map(of_variable).collect();
                    let result = Some(function.result).filter(|&ty| ty != Type::Void);
                    format!(
                        "{}({})",
                        result.map_or("void".into(), type_name),
                        parameters.join(", ")
                    )
                }
                Meaning::Predefined(_) => continue,
            };
        }
    }
}
