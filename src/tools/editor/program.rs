//! Reads a program in one of the five languages: its scanner gives the lexemes, and its checker
//! says what each name means.

use std::collections::HashMap;

use super::{Document, Kind, Lexeme, Name, NameKind, Vocabulary};
use crate::compiler::diagnostic::{Code, Phase};
use crate::compiler::emit::stack::{Layout, function_labels};
use crate::compiler::ir::{ExprKind, FunctionId, Program, Role, Stmt};
use crate::compiler::lang::syntax::Class;
use crate::compiler::lang::{Analysis, FrontEnd, Meaning, Symbol};
use crate::compiler::lint;
use crate::compiler::source::{Source, Span};

impl Document {
    pub(super) fn read_program(&mut self, front_end: &dyn FrontEnd) {
        let Analysis { program, symbols, diagnostics } = lint::analyse(front_end, &self.source);
        self.diagnostics = diagnostics;
        self.lexemes = lexemes(front_end, &self.source);
        self.names = names(&symbols, &program, &self.source);
        self.ignores_case = front_end.names_ignore_case();
        self.vocabulary = Vocabulary::Keywords(front_end.keywords());
        self.start = start(&program);
        for (index, name) in self.names.iter().enumerate() {
            for span in &name.occurrences {
                if let Ok(at) = self.lexemes.binary_search_by_key(span, |lexeme| lexeme.span) {
                    self.lexemes[at].name = Some(index);
                }
            }
        }
        if self.diagnostics.iter().any(|it| matches!(it.phase, Phase::Lexical | Phase::Syntax)) {
            self.tie_skipped_names();
        }
    }

    /// The checker never sees a statement that the parser had to skip, which is usually the one
    /// that is being typed. A name in it means what is visible there.
    fn tie_skipped_names(&mut self) {
        let mut by_spelling: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, name) in self.names.iter().enumerate() {
            by_spelling.entry(self.spelling(&name.text)).or_default().push(index);
        }
        for at in 0..self.lexemes.len() {
            let Lexeme { span, kind: Kind::Name, name: None } = self.lexemes[at] else { continue };
            let Some(alike) = by_spelling.get(&self.spelling(self.source.slice(span))) else {
                continue;
            };
            // In Atomic and LCC, a function and a variable may share a name.
            let is_call = self.lexemes.get(at + 1).is_some_and(|next| self.text_of(next) == "(");
            let visible = alike.iter().filter(|&&it| self.is_visible(&self.names[it], span.start));
            let nearest = visible.max_by_key(|&&index| {
                let name = &self.names[index];
                ((name.kind == NameKind::Function) == is_call, name.nearness())
            });
            if let Some(&index) = nearest {
                self.lexemes[at].name = Some(index);
                self.names[index].occurrences.push(span);
            }
        }
        for name in &mut self.names {
            name.occurrences.sort();
        }
    }
}

/// The tokens, and between them the comments.
fn lexemes(front_end: &dyn FrontEnd, source: &Source) -> Vec<Lexeme> {
    let (mut lexemes, mut previous_end) = (Vec::new(), 0);
    for token in front_end.tokens(source) {
        lexemes.extend(comment_in(previous_end, token.span.start as usize, source));
        let kind = match token.class {
            Class::Keyword => Kind::Keyword,
            Class::Identifier => Kind::Name,
            Class::Number => Kind::Number,
            Class::Text | Class::Bad(Code::UnclosedString | Code::BadLiteral) => Kind::Text,
            Class::Symbol if "()[]{},;:.|".contains(source.slice(token.span)) => Kind::Punctuation,
            Class::Symbol => Kind::Operator,
            Class::Bad(Code::UnclosedComment) => Kind::Comment,
            Class::Bad(_) => Kind::Bad,
        };
        lexemes.push(Lexeme::new(token.span, kind));
        previous_end = token.span.end as usize;
    }
    lexemes.extend(comment_in(previous_end, source.text().len(), source));
    lexemes
}

/// What a scanner passes over is a comment, unless it is white space.
fn comment_in(start: usize, end: usize, source: &Source) -> Option<Lexeme> {
    let gap = &source.text()[start..end];
    let first = gap.find(|character: char| !character.is_ascii_whitespace())?;
    let length = gap.trim_ascii_end().len();
    Some(Lexeme::new(Span::new(start + first, start + length), Kind::Comment))
}

fn names(symbols: &[Symbol], program: &Program, source: &Source) -> Vec<Name> {
    let (layout, labels) = (Layout::new(program, false), function_labels(program));
    let mut names: Vec<Name> = Vec::new();
    let mut functions: HashMap<FunctionId, usize> = HashMap::new();
    for symbol in symbols {
        let owner = symbol.owner.and_then(|id| functions.get(&id).copied());
        // In Pascal a function's heading also declares the variable that holds its result. The
        // two can only be renamed together, so here they are one name.
        if let Some(function) = owner.map(|index| &mut names[index])
            && function.declared == symbol.declared
        {
            function.occurrences.extend(symbol.occurrences(source));
            function.occurrences.sort();
            function.occurrences.dedup();
            continue;
        }
        let defined = symbol.defined.or(symbol.declared);
        let mut name = Name {
            text: symbol.name.clone(),
            kind: kind_of(symbol.meaning, program),
            type_name: symbol.type_name.clone(),
            declared: symbol.declared,
            defined,
            occurrences: symbol.occurrences(source),
            extent: defined.unwrap_or_default(),
            visible: symbol.visible,
            depth: symbol.depth,
            owner,
            address: None,
            parameters: Vec::new(),
        };
        match symbol.meaning {
            Meaning::Variable(id) => name.address = Some(layout.slot(program, id).to_string()),
            Meaning::Function(id) => {
                functions.insert(id, names.len());
                let function = &program[id];
                name.address = Some(labels[id.0].clone());
                name.extent.end = name.extent.end.max(function.end.end);
                name.parameters =
                    function.parameters.iter().map(|&it| program[it].name.clone()).collect();
            }
            Meaning::Predefined(_) => {}
        }
        names.push(name);
    }
    names
}

fn kind_of(meaning: Meaning, program: &Program) -> NameKind {
    match meaning {
        Meaning::Variable(id) => match program[id].role {
            Role::Parameter | Role::Reference => NameKind::Parameter,
            Role::Global | Role::Local | Role::Temporary => NameKind::Variable,
        },
        _ if meaning.is_function() => NameKind::Function,
        Meaning::Predefined("type") => NameKind::Type,
        _ => NameKind::Constant,
    }
}

/// The entry may be a made-up function that calls `main`, so its calls count too.
fn start(program: &Program) -> Vec<FunctionId> {
    let mut start = vec![program.entry];
    if let Some(entry) = program.functions.get(program.entry.0) {
        Stmt::visit_expressions(&entry.body, &mut |expr| {
            if let ExprKind::Call(callee, _) = expr.kind {
                start.push(callee);
            }
        });
    }
    start
}
