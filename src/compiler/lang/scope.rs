//! The symbol table: nested scopes while checking, and a record of every name afterwards.
//!
//! Each name has a stack of its visible declarations, so a look-up costs the same at any depth.

use std::borrow::Cow;
use std::collections::HashMap;

use super::habits::Way;
use super::syntax::Word;
use crate::compiler::ir::{FunctionId, VariableId};
use crate::compiler::source::{Source, Span};

/// One declaration.
#[derive(Debug)]
pub(crate) struct Symbol {
    pub name: String,
    pub meaning: Meaning,
    /// In the language's own words: `int[10]`, `int(int, int)`.
    pub type_name: String,
    /// The function that it is declared in.
    pub owner: Option<FunctionId>,
    /// 0 for a global or predefined name.
    pub depth: usize,
    /// The name in the declaration. A predefined name has none.
    pub declared: Option<Span>,
    /// The name in the heading that has the function's body, if a prototype came before that.
    pub defined: Option<Span>,
    /// The part of the source in which the name means this, unless an inner one hides it.
    pub visible: Span,
    /// Where it is named again. A function's result is also used at the end of the body.
    pub uses: Vec<Span>,
}

impl Symbol {
    /// Every place at which the name is written, its declarations too, in source order.
    pub fn occurrences(&self, source: &Source) -> Vec<Span> {
        let mut spans = self.uses.clone();
        spans.extend(self.declared);
        spans.extend(self.defined);
        spans.retain(|&span| source.slice(span).eq_ignore_ascii_case(&self.name));
        spans.sort();
        spans.dedup();
        spans
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Variable(VariableId),
    Function(FunctionId),
    /// A name that the language provides, and its kind: `function`, `type` or `constant`. The
    /// front end tells them apart by name.
    Predefined(&'static str),
}

impl Meaning {
    pub fn is_function(self) -> bool {
        matches!(self, Meaning::Function(_) | Meaning::Predefined("function"))
    }
}

/// How a language's names behave.
#[derive(Clone, Copy, Default)]
pub(super) struct Naming {
    pub ignore_case: bool,
    /// Whether a program may declare a global of the same name as a predefined one.
    pub predefined_can_be_hidden: bool,
    /// Whether a function may be called above its declaration.
    pub functions_are_visible_everywhere: bool,
    /// The keywords that still parse, as a name or a call, when they are misspelt.
    pub keywords: &'static [&'static str],
    /// What to suggest for a name that belongs to another language.
    pub ways: &'static [Way],
}

pub(super) struct Scopes<'a> {
    pub naming: Naming,
    pub symbols: Vec<Symbol>,
    /// For each name, its declarations that are in scope, the innermost last.
    in_scope: HashMap<Cow<'a, str>, Vec<usize>>,
    /// For each open scope, where it ends and the names that it declares.
    open: Vec<(u32, Vec<&'a str>)>,
    pub owner: Option<FunctionId>,
}

impl<'a> Scopes<'a> {
    pub fn new(naming: Naming) -> Self {
        let global = (u32::MAX, Vec::new());
        Scopes {
            naming,
            symbols: Vec::new(),
            in_scope: HashMap::new(),
            open: vec![global],
            owner: None,
        }
    }

    fn key(&self, name: &'a str) -> Cow<'a, str> {
        if self.naming.ignore_case { name.to_ascii_lowercase().into() } else { name.into() }
    }

    /// Opens a scope that lasts to the end of `extent`.
    pub fn open(&mut self, extent: Span) {
        self.open.push((extent.end, Vec::new()));
    }

    pub fn close(&mut self) {
        let (_, names) = self.open.pop().expect("a scope is open");
        for name in names {
            let key = self.key(name);
            self.in_scope.get_mut(&key).and_then(Vec::pop);
        }
    }

    pub fn predefine(&mut self, name: &'a str, kind: &'static str, type_name: &str) {
        self.insert(name, None, Meaning::Predefined(kind), type_name.to_owned());
    }

    /// Adds a name to the innermost scope. If that has it already, it gives the earlier one.
    pub fn declare(
        &mut self,
        name: Word<'a>,
        meaning: Meaning,
        type_name: String,
    ) -> Result<(), &Symbol> {
        let clashes = |symbol: &Symbol| {
            symbol.depth == self.open.len() - 1
                && (symbol.declared.is_some() || !self.naming.predefined_can_be_hidden)
        };
        if let Some(earlier) =
            self.find(name.text, |_| true).filter(|&at| clashes(&self.symbols[at]))
        {
            return Err(&self.symbols[earlier]);
        }
        self.insert(name.text, Some(name.span), meaning, type_name);
        Ok(())
    }

    fn insert(
        &mut self,
        name: &'a str,
        declared: Option<Span>,
        meaning: Meaning,
        type_name: String,
    ) {
        let (depth, key) = (self.open.len() - 1, self.key(name));
        let (end, names) = &mut self.open[depth];
        names.push(name);
        self.in_scope.entry(key).or_default().push(self.symbols.len());
        let mut visible = Span { start: declared.unwrap_or_default().start, end: *end };
        if meaning.is_function() && self.naming.functions_are_visible_everywhere {
            visible.start = 0;
        }
        let (name, owner) = (name.to_owned(), self.owner);
        let uses = Vec::new();
        self.symbols.push(Symbol {
            name,
            meaning,
            type_name,
            owner,
            depth,
            declared,
            defined: None,
            visible,
            uses,
        });
    }

    /// Records that the body of a function, which is declared already, follows this `name`.
    pub fn define(&mut self, name: Word<'a>) {
        if let Some(index) = self.find(name.text, Meaning::is_function) {
            self.symbols[index].defined = Some(name.span);
        }
    }

    /// Brings a symbol of a closed scope into the innermost one, which spans `extent`. A heading
    /// may declare parameters for a body that comes much later.
    pub fn reveal(&mut self, name: &'a str, symbol: usize, extent: Span) {
        let key = self.key(name);
        self.open.last_mut().expect("a scope is open").1.push(name);
        self.in_scope.entry(key).or_default().push(symbol);
        self.symbols[symbol].visible = extent;
    }

    /// The index in `symbols` of the innermost declaration of `name` that is `wanted`.
    pub fn find(&self, name: &'a str, wanted: impl Fn(Meaning) -> bool) -> Option<usize> {
        let mut innermost_first = self.in_scope.get(&self.key(name))?.iter().rev().copied();
        innermost_first.find(|&index| wanted(self.symbols[index].meaning))
    }

    /// The innermost declaration of every name that is in scope, with its index in `symbols`.
    pub fn visible(&self) -> impl Iterator<Item = (usize, &Symbol)> {
        self.in_scope.values().filter_map(|stack| stack.last()).map(|&at| (at, &self.symbols[at]))
    }
}
