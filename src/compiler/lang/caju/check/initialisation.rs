//! The rule against use before initialisation.
//!
//! It goes by the text, not by the flow of control: a local that is no vector may be read once a
//! write of it has come earlier, on whatever path. The checker lists the accesses as it meets
//! them, and one pass over the list judges them.

use std::collections::{HashMap, HashSet};

use super::Checker;
use crate::compiler::diagnostic::{Code, Diagnostic, quote};
use crate::compiler::ir::{Expr, ExprKind, Place, Role, Type, VariableId};
use crate::compiler::source::Span;

pub(super) enum Access {
    Read(VariableId, Span),
    Write(VariableId),
}

impl Checker<'_> {
    pub(super) fn note_read(&mut self, variable: &Expr) {
        self.accesses
            .extend(self.under_the_rule(variable).map(|id| Access::Read(id, variable.span)));
    }

    pub(super) fn note_write(&mut self, variable: &Expr) {
        self.accesses.extend(self.under_the_rule(variable).map(Access::Write));
    }

    fn under_the_rule(&self, expr: &Expr) -> Option<VariableId> {
        let ExprKind::Load(Place::Variable(id)) = expr.kind else { return None };
        let is_vector = matches!(expr.ty, Type::Vector(..));
        (self.ir.program[id].role == Role::Local && !is_vector).then_some(id)
    }

    /// Reports each variable once, at the first such read in the source.
    pub(super) fn report_uninitialised_reads(&mut self) {
        let mut written = HashSet::new();
        let mut too_early = HashMap::new();
        for access in &self.accesses {
            match *access {
                Access::Write(id) => _ = written.insert(id),
                Access::Read(id, _) if written.contains(&id) => {}
                Access::Read(id, span) => {
                    let first = too_early.entry(id).or_insert(span);
                    *first = span.min(*first);
                }
            }
        }
        for (id, span) in too_early {
            let variable = &self.ir.program[id];
            let message = format!("{} is read before it is given a value", quote(&variable.name));
            let error = Diagnostic::new(Code::Uninitialised, span, message)
                .related(variable.span, "declared here, with no value");
            self.ir.report(error.help("give it one first, with `:=` or `ler`"));
        }
    }
}
