//! What the names mean at one point of the source.

use std::cmp::Reverse;
use std::collections::HashSet;

use crate::compiler::diagnostic::{list, quote};
use crate::compiler::executable::{Compilation, Executable};
use crate::compiler::ir::{FunctionId, Role, VariableId};
use crate::compiler::lang::{Meaning, Symbol};
use crate::compiler::source::Span;
use crate::tools::debugger::suggestion;

const MOST_OWNERS_NAMED: usize = 3;

#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    /// What the compiler knew, or `None` for assembly, which has no variables.
    pub compilation: Option<&'a Compilation>,
    function: Option<FunctionId>,
    /// The point in the source.
    offset: u32,
    has_ended: bool,
}

impl<'a> Scope<'a> {
    /// The scope at an instruction of the statement that has this span.
    pub fn at(executable: &'a Executable, pc: usize, statement: Span) -> Scope<'a> {
        let compilation = executable.compilation.as_ref();
        let is_running = pc < executable.program.instructions().len();
        let function =
            compilation.filter(|_| is_running).and_then(|it| it.assembly.function_at(pc));
        Scope { compilation, function, offset: statement.start, has_ended: !is_running }
    }

    fn symbols(self) -> &'a [Symbol] {
        self.compilation.map_or(&[], |compilation| &compilation.checked.symbols)
    }

    /// Each variable that has a name, in the order of declaration.
    fn declared(self) -> impl Iterator<Item = (&'a Symbol, VariableId, Role)> {
        self.symbols().iter().filter_map(move |symbol| match symbol.meaning {
            Meaning::Variable(id) => Some((symbol, id, self.compilation?.checked.program[id].role)),
            _ => None,
        })
    }

    pub fn globals(self) -> Vec<(&'a Symbol, VariableId)> {
        let globals = self.declared().filter(|&(_, _, role)| role == Role::Global);
        globals.map(|(symbol, id, _)| (symbol, id)).collect()
    }

    /// The arguments and locals that can be named here, in the order of declaration.
    pub fn locals(self) -> Vec<(&'a Symbol, VariableId)> {
        let mut locals = Vec::new();
        for (symbol, id, role) in self.declared() {
            if self.has(symbol, role) {
                locals.push((symbol, id));
            }
        }
        // Of two with one name, the one in the inner block hides the other.
        locals.sort_by_key(|(symbol, _)| Reverse(symbol.depth));
        let mut names = HashSet::new();
        locals.retain(|(symbol, _)| names.insert(&symbol.name));
        locals.sort_by_key(|(symbol, _)| symbol.declared);
        locals
    }

    /// An argument has its value from the first instruction, which stands for the function's name.
    fn has(self, symbol: &Symbol, role: Role) -> bool {
        let is_visible = (symbol.visible.start..=symbol.visible.end).contains(&self.offset);
        let is_argument = matches!(role, Role::Parameter | Role::Reference);
        role != Role::Global && symbol.owner == self.function && (is_visible || is_argument)
    }

    /// The locals, then the globals. One that is declared further down has its value all the same.
    pub fn variables(self) -> impl Iterator<Item = (&'a str, VariableId)> {
        self.locals().into_iter().chain(self.globals()).map(|(symbol, id)| (&*symbol.name, id))
    }

    /// The variable with this name, or failing that with the same letters in another case.
    pub fn find(self, name: &str) -> Option<VariableId> {
        let similar = self.variables().find(|it| it.0.eq_ignore_ascii_case(name))?;
        let exact = self.variables().find(|it| it.0 == name);
        Some(exact.unwrap_or(similar).1)
    }

    /// Why [`find`](Self::find) finds nothing.
    pub fn why_not(self, name: &str) -> String {
        let quoted = quote(name);
        let Some(compilation) = self.compilation else {
            return format!(
                "assembly has no variable {quoted}; name a cell, as in `gp[0]` or `fp[-1]`"
            );
        };
        // The functions that have a variable of this name.
        let mut owners = Vec::new();
        let mut is_function = false;
        for symbol in self.symbols().iter().filter(|it| it.name.eq_ignore_ascii_case(name)) {
            is_function |= symbol.meaning.is_function();
            if let (Meaning::Variable(_), Some(owner)) = (symbol.meaning, symbol.owner) {
                owners.push(owner);
            }
        }
        owners.dedup();
        let name_of = |id: FunctionId| quote(&compilation.checked.program[id].name);
        if let Some(function) = self.function.filter(|function| owners.contains(function)) {
            return format!("{quoted} is not in scope at this point of {}", name_of(function));
        }
        match owners[..] {
            _ if is_function => format!("{quoted} is a function, and the debugger makes no calls"),
            [] => {
                let near = suggestion(name, self.variables().map(|it| it.0));
                format!("there is no variable {quoted}{near}")
            }
            _ if self.has_ended => {
                format!("{quoted} is gone: the program has ended, and only its globals are left")
            }
            [only] => format!("{quoted} is not in scope here: it belongs to {}", name_of(only)),
            _ if owners.len() > MOST_OWNERS_NAMED => {
                format!("{quoted} is not in scope here: {} other functions have one", owners.len())
            }
            _ => {
                let names: Vec<String> = owners.into_iter().map(name_of).collect();
                format!("{quoted} is not in scope here: {} each have one", list(&names, "and"))
            }
        }
    }
}
