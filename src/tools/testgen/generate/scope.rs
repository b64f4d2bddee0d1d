//! The variables that generated code can name, and the making of new ones when it wants them.
//!
//! A variable is declared only once something uses it, and is given a value before that use: a
//! local at the start of its function, and a global just before the present step of `main`.

use super::Generator;
use super::function::Signature;
use crate::tools::testgen::feature::Feature;
use crate::tools::testgen::model::{Expr, Item, Name, Shape, Stmt, Variable};
use crate::tools::testgen::names;

const MOST_GLOBALS: usize = 8;
const MOST_LOCALS: usize = 10;

/// A variable as the generator knows it.
#[derive(Clone)]
pub(super) struct Known {
    pub name: Name,
    /// For an array, how many elements it is sure to have.
    pub length: Option<i32>,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Global,
    Local,
    Parameter,
    /// It ends a loop or a recursion, so nothing else may assign it. It stays below this number.
    Counter(i32),
}

#[derive(Clone, Default)]
pub(super) struct Scope {
    pub globals: Vec<Known>,
    /// The latest functions that are complete, which are the ones that get called again.
    pub functions: Vec<Signature>,
    /// The names of all globals and functions.
    file_names: Vec<Name>,
    /// The names of all locals, of any function. There are few, since functions share them.
    local_names: Vec<Name>,
    /// The globals and functions of the present step.
    pub new_items: Vec<Item>,
    pub setup_of_globals: Vec<Stmt>,
    pub frame: Frame,
}

/// What belongs to the function that is being written.
#[derive(Clone, Default)]
pub(super) struct Frame {
    /// `main` has none.
    pub signature: Option<Signature>,
    /// How many functions are waiting for this one to be written.
    pub nesting: usize,
    /// Its parameters and the locals of its outermost block.
    pub outer: Vec<Known>,
    /// The variables of the inner blocks and loops that are open, the innermost last.
    pub inner: Vec<Known>,
    /// Loop counters that it has declared.
    pub counters: Vec<Name>,
    /// Every name that it declares.
    pub names: Vec<Name>,
    /// The locals whose declarations are not yet written, and what sets them.
    pub new_locals: Vec<Variable>,
    pub setup: Vec<Stmt>,
    /// The variables that it has assigned and not read since.
    pub unread: Vec<Name>,
    /// How many statements are open.
    pub depth: usize,
    /// For each loop that is open, whether a `continue` would still advance it.
    pub loops: Vec<bool>,
}

impl Scope {
    /// The variables that no other hides.
    pub fn in_sight(&self) -> Vec<Known> {
        let mut seen: Vec<Known> = Vec::new();
        for known in self.globals.iter().chain(&self.frame.outer).chain(&self.frame.inner).rev() {
            if !seen.iter().any(|inner| inner.name == known.name) {
                seen.push(known.clone());
            }
        }
        seen
    }

    pub fn is_hidden(&self, name: &Name) -> bool {
        self.frame.outer.iter().chain(&self.frame.inner).any(|known| known.name == *name)
    }
}

impl Generator {
    /// A name for a global or a function, which nothing else in the program has.
    pub(super) fn file_name(&mut self, plain: &[&str]) -> Name {
        let name = self.name(plain, 5, |scope, name| scope.local_names.contains(name));
        self.scope.file_names.push(name.clone());
        name
    }

    /// A name for a local or a parameter, which hides nothing.
    pub(super) fn local_name(&mut self, plain: &[&str]) -> Name {
        let name = self.name(plain, 1, |scope, name| scope.frame.names.contains(name));
        self.scope.frame.names.push(name.clone());
        if !self.scope.local_names.contains(&name) {
            self.scope.local_names.push(name.clone());
        }
        name
    }

    /// Each odd kind of name is chosen in `percent` cases out of 100.
    fn name(
        &mut self,
        plain: &[&str],
        percent: usize,
        is_taken: fn(&Scope, &Name) -> bool,
    ) -> Name {
        let mut name = self.random.pick(plain).to_owned();
        // Only the names of globals and functions reach the assembler.
        if percent > 1 && self.wants(Feature::MnemonicName, 2 * percent) {
            let favours_likely = self.random.chance(60);
            name = self.random.pick(names::showing(Feature::MnemonicName, favours_likely)).into();
        }
        for feature in [Feature::KeywordName, Feature::LongName, Feature::DigitName] {
            if self.wants(feature, percent) {
                name = self.random.pick(names::showing(feature, false)).into();
            }
        }
        if self.wants(Feature::CapitalName, percent) {
            let twin = self.random.pick_any(&self.scope.frame.names).unwrap_or(name.into());
            name = twin[..1].to_uppercase() + &twin[1..];
        }
        let mut name: Name = name.into();
        let mut clashes = 0;
        while self.scope.file_names.contains(&name) || is_taken(&self.scope, &name) {
            clashes += 1;
            name = match clashes {
                ..6 => self.random.pick(plain).into(),
                // The `q` keeps it from spelling a keyword, or a name in C's library.
                _ => {
                    format!("{}q{}", plain[0], names::letters(self.random.below(clashes * clashes)))
                        .into()
                }
            };
        }
        name
    }

    /// A scalar to read, or with `is_target` to assign.
    pub(super) fn scalar(&mut self, is_target: bool) -> Option<Name> {
        let assigns_parameters = self.wants(Feature::AssignedParameter, 50);
        let known = self.variable(None, |known| match known.role {
            _ if known.length.is_some() => false,
            Role::Counter(_) => !is_target,
            Role::Parameter => !is_target || assigns_parameters,
            Role::Global | Role::Local => true,
        })?;
        self.scope.frame.unread.retain(|name| *name != known.name);
        if is_target && known.role != Role::Global {
            self.scope.frame.unread.push(known.name.clone());
        }
        Some(known.name)
    }

    /// An array of at least so many elements.
    pub(super) fn array(&mut self, least: i32) -> Option<Known> {
        let length = least.max(self.random.pick(&[2, 2, 3, 3, 4, 5, 8]));
        let known = self.variable(Some(length), |known| known.length >= Some(least))?;
        self.scope.frame.unread.retain(|name| *name != known.name);
        Some(known)
    }

    /// A variable in sight that `suits`, or a new one of this `length`.
    fn variable(&mut self, length: Option<i32>, suits: impl Fn(&Known) -> bool) -> Option<Known> {
        let in_main = self.scope.frame.signature.is_none();
        let is_array = length.is_some();
        let global = match (in_main, is_array) {
            (true, false) => Feature::Global,
            (true, true) => Feature::GlobalArray,
            (false, false) => Feature::GlobalInFunction,
            (false, true) => Feature::GlobalArrayInFunction,
        };
        let mut choices = self.scope.in_sight();
        choices.retain(|it| suits(it) && (it.role != Role::Global || self.chosen.has(global)));
        if !self.random.chance(100 / (1 + 2 * choices.len() * choices.len())) {
            // The innermost are in sight for the shortest time, so they get a second chance.
            let (one, other) = (self.random.below(choices.len()), self.random.below(choices.len()));
            return Some(choices[one.min(other)].clone());
        }
        let can_be_local = self.can_declare_locals()
            && (!is_array || self.chosen.has(Feature::LocalArray))
            && self.scope.frame.outer.len() < MOST_LOCALS;
        let percent = if can_be_local { 30 } else { 100 };
        if self.scope.globals.len() < MOST_GLOBALS && self.wants(global, percent) {
            Some(self.new_global(length))
        } else if can_be_local {
            let name = self.local_name(plain_names(length));
            Some(self.new_local(name, length))
        } else {
            self.random.pick_any(&choices)
        }
    }

    pub(super) fn can_declare_locals(&self) -> bool {
        let in_main = self.scope.frame.signature.is_none();
        self.chosen.has(if in_main { Feature::Local } else { Feature::LocalInFunction })
    }

    fn new_global(&mut self, length: Option<i32>) -> Known {
        let known = Known { name: self.file_name(plain_names(length)), length, role: Role::Global };
        let (variable, mut setup) = self.define(&known);
        self.scope.setup_of_globals.append(&mut setup);
        let joins = self.wants(Feature::DeclaratorList, 50);
        match self.scope.new_items.last_mut() {
            Some(Item::Variables(variables)) if joins => variables.push(variable),
            _ => self.scope.new_items.push(Item::Variables(vec![variable])),
        }
        self.scope.globals.push(known.clone());
        known
    }

    pub(super) fn new_local(&mut self, name: Name, length: Option<i32>) -> Known {
        let known = Known { name, length, role: Role::Local };
        let (variable, mut setup) = self.define(&known);
        self.scope.frame.new_locals.push(variable);
        self.scope.frame.setup.append(&mut setup);
        self.scope.frame.outer.push(known.clone());
        known
    }

    /// The declaration of a variable, and the statements that give it its first values.
    pub(super) fn define(&mut self, known: &Known) -> (Variable, Vec<Stmt>) {
        let name = known.name.clone();
        self.room -= 1;
        let Some(length) = known.length else {
            let mut variable =
                Variable { name: name.clone(), shape: Shape::Scalar, values: vec![] };
            if self.wants(Feature::Initialiser, 50) {
                variable.values.push(self.constant());
                return (variable, Vec::new());
            }
            let value = if self.wants(Feature::Input, 12) { input() } else { self.constant() };
            return (variable, vec![Stmt::assign(Expr::Name(name), value)]);
        };
        let mut variable =
            Variable { name: name.clone(), shape: Shape::Array(length), values: vec![] };
        // Half the arrays hold their own indices, so that their elements can be subscripts.
        let highest = if self.random.chance(50) { length - 1 } else { 30 };
        let mut values: Vec<Expr> =
            (0..length).map(|_| Expr::Number(self.random.between(0, highest))).collect();
        if self.wants(Feature::ArrayInitialiser, 60) {
            match self.random.below(3) {
                0 => variable.shape = Shape::OpenArray,
                1 => values.truncate(self.random.between(1, length) as usize),
                _ => {}
            }
            return (Variable { values, ..variable }, Vec::new());
        }
        let is_set_here = known.role != Role::Global || self.scope.frame.signature.is_none();
        if length > 3
            && is_set_here
            && let Some(filling) = self.filling_loop(&name, length)
        {
            return (variable, filling);
        }
        let set = |(index, value)| Stmt::assign(Expr::element(&name, Expr::Number(index)), value);
        self.room -= length / 2;
        (variable, (0..).zip(values).map(set).collect())
    }

    /// The declarations of the locals that are new since the last time, and what sets them.
    pub(super) fn take_locals(&mut self) -> (Vec<Stmt>, Vec<Stmt>) {
        let variables = std::mem::take(&mut self.scope.frame.new_locals);
        (self.declarations(variables), std::mem::take(&mut self.scope.frame.setup))
    }

    pub(super) fn declarations(&mut self, variables: Vec<Variable>) -> Vec<Stmt> {
        let mut declarations = Vec::new();
        for variable in variables {
            match declarations.last_mut() {
                Some(Stmt::Declare(list)) if self.wants(Feature::DeclaratorList, 50) => {
                    list.push(variable)
                }
                _ => declarations.push(Stmt::Declare(vec![variable])),
            }
        }
        declarations
    }

    /// The name of a variable or a function in sight, for a new declaration to hide it.
    pub(super) fn name_to_hide(&mut self) -> Option<Name> {
        if !self.wants(Feature::Shadowing, 25) {
            return None;
        }
        if self.wants(Feature::FunctionShadowing, 15) {
            return self.random.pick_any(&self.scope.functions).map(|function| function.name);
        }
        let hides_locals = self.chosen.has(Feature::LocalShadowing);
        let mut choices = self.scope.in_sight();
        choices.retain(|known| match known.role {
            Role::Global => true,
            Role::Local | Role::Parameter => hides_locals,
            Role::Counter(_) => false,
        });
        self.random.pick_any(&choices).map(|known| known.name)
    }
}

pub(super) fn plain_names(length: Option<i32>) -> &'static [&'static str] {
    if length.is_some() { names::ARRAYS } else { names::SCALARS }
}

pub(super) fn input() -> Expr {
    Expr::Call("input".into(), Vec::new())
}
