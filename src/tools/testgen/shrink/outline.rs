//! What the passes see of a program, in any language: its tokens, its tree and its declared names.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use super::change::Edit;
use crate::compiler::lang::syntax::{Class, Role, Token};
use crate::compiler::lang::{Analysis, Meaning, Tree};
use crate::compiler::source::{Source, Span};
use crate::tools::testgen::reference::{Reference, Specimen};

/// Some tokens in a row, by their places in the list of tokens.
pub(super) type Tokens = Range<usize>;

pub(super) struct Outline {
    pub source: Source,
    pub input: String,
    pub output: String,
    pub tokens: Vec<Token>,
    pub keywords: Vec<&'static str>,
    /// Parents come before their children, and the root is the first.
    pub nodes: Vec<Node>,
    pub names: Vec<Named>,
    /// The functions that the language provides.
    pub predefined: Vec<String>,
    pub size: Size,
}

pub(super) struct Node {
    /// As `cmc tree` calls it.
    pub kind: &'static str,
    pub tokens: Tokens,
    pub parent: usize,
    pub children: Vec<usize>,
}

/// A variable or a function that the program declares. Its places are tokens.
pub(super) struct Named {
    pub declared: usize,
    /// Its name in the heading that has its body, which is `declared` unless it has a prototype.
    pub defined: usize,
    /// Everywhere that it is written, in order.
    pub occurrences: Vec<usize>,
    pub type_name: String,
    /// For a function, where its parameters are declared.
    pub parameters: Option<Vec<usize>>,
    pub is_entry: bool,
}

/// What shrinking must lower, so that it ends. The earlier fields count for more.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Size {
    tokens: usize,
    names: usize,
    input_words: usize,
    /// The sum of the numbers in the program and its input, and of the lengths of all else in them
    /// but white space.
    weight: u64,
}

impl Size {
    pub fn of(reference: &Reference, specimen: &Specimen) -> Size {
        let source = reference.source(&specimen.text);
        Size::new(&reference.front_end().tokens(&source), &source, &specimen.input)
    }

    fn new(tokens: &[Token], source: &Source, input: &str) -> Size {
        let numbers = tokens.iter().filter(|token| token.class == Class::Number);
        let words = numbers.map(|token| source.slice(token.span)).chain(input.split_whitespace());
        let magnitude =
            |word: &str| word.parse::<i32>().map_or(1 << 32, |it| it.unsigned_abs().into());
        let ink = source.text().chars().chain(input.chars()).filter(|it| !it.is_whitespace());
        Size {
            tokens: tokens.len(),
            names: tokens.iter().filter(|token| token.class == Class::Identifier).count(),
            input_words: input.split_whitespace().count(),
            weight: words.map(magnitude).sum::<u64>() + ink.count() as u64,
        }
    }
}

impl Outline {
    pub fn new(reference: &Reference, specimen: &Specimen) -> Outline {
        let (front_end, source) = (reference.front_end(), reference.source(&specimen.text));
        let tokens = front_end.tokens(&source);
        let mut outline = Outline {
            size: Size::new(&tokens, &source, &specimen.input),
            input: specimen.input.clone(),
            output: specimen.output.clone(),
            keywords: front_end.keywords(),
            nodes: Vec::new(),
            names: Vec::new(),
            predefined: Vec::new(),
            source,
            tokens,
        };
        match front_end.tree(&outline.source) {
            Ok(tree) => {
                outline.add_tree(&tree);
                outline.add_names(&front_end.analyse(&outline.source));
            }
            Err(_) => outline.add_tree_of_blocks(),
        }
        outline
    }

    fn add_node(&mut self, kind: &'static str, tokens: Tokens, parent: usize) -> usize {
        let index = self.nodes.len();
        if index > 0 {
            self.nodes[parent].children.push(index);
        }
        self.nodes.push(Node { kind, tokens, parent, children: Vec::new() });
        index
    }

    fn add_tree(&mut self, root: &Tree) {
        self.add_node(root.kind, 0..self.tokens.len(), 0);
        let mut pending = VecDeque::from([(0, root)]);
        while let Some((parent, tree)) = pending.pop_front() {
            let mut children: Vec<&Tree> = tree.children.iter().collect();
            children.sort_by_key(|child| child.span.start);
            for child in children {
                let tokens = self.token_at(child.span.start)..self.token_at(child.span.end);
                if !tokens.is_empty() {
                    pending.push_back((self.add_node(child.kind, tokens, parent), child));
                }
            }
        }
    }

    /// For a program with a syntax error: a node for whatever ends in a terminator or a block.
    fn add_tree_of_blocks(&mut self) {
        let end = self.tokens.len();
        let root = self.add_node("Program", 0..end, 0);
        let (mut parent, mut open) = (root, None);
        for index in 0..end {
            let role = self.tokens[index].role;
            if role == Role::ClosesBlock && parent != root {
                self.nodes[parent].tokens.end = index + 1;
                (parent, open) = (self.nodes[parent].parent, None);
                continue;
            }
            let node = open.unwrap_or_else(|| self.add_node("Statement", index..end, parent));
            open = Some(node);
            self.nodes[node].tokens.end = index + 1;
            match role {
                Role::OpensBlock => (parent, open) = (node, None),
                Role::Terminator => open = None,
                _ => _ = self.add_node("Token", index..index + 1, node),
            }
        }
        // The blocks that are never closed reach to the end.
        while parent != root {
            self.nodes[parent].tokens.end = end;
            parent = self.nodes[parent].parent;
        }
    }

    fn add_names(&mut self, analysis: &Analysis) {
        let program = &analysis.program;
        // In Pascal a function and its result are two symbols of one declaration.
        let mut by_declaration: HashMap<usize, usize> = HashMap::new();
        for symbol in &analysis.symbols {
            if symbol.declared.is_none() && symbol.meaning.is_function() {
                self.predefined.push(symbol.name.clone());
            }
            let Some(declared) = symbol.declared.map(|span| self.token_at(span.start)) else {
                continue;
            };
            let defined = symbol.defined.map_or(declared, |span| self.token_at(span.start));
            let place = |span: Span| self.token_at(span.start);
            let mut occurrences: Vec<usize> =
                symbol.occurrences(&self.source).into_iter().map(place).collect();
            let (mut parameters, mut is_entry) = (None, false);
            if let Meaning::Function(id) = symbol.meaning {
                parameters = Some(
                    program[id].parameters.iter().map(|&it| place(program[it].span)).collect(),
                );
                is_entry = id == program.entry || symbol.name == "main";
            }
            if let Some(&earlier) = by_declaration.get(&declared) {
                let all = &mut self.names[earlier].occurrences;
                all.append(&mut occurrences);
                all.sort_unstable();
                all.dedup();
            } else if occurrences.contains(&declared) {
                by_declaration.insert(declared, self.names.len());
                let type_name = symbol.type_name.clone();
                self.names.push(Named {
                    declared,
                    defined,
                    occurrences,
                    type_name,
                    parameters,
                    is_entry,
                });
            }
        }
    }

    /// The first token that starts at this byte or after it.
    fn token_at(&self, byte: u32) -> usize {
        self.tokens.partition_point(|token| token.span.start < byte)
    }

    pub fn role(&self, token: usize) -> Option<Role> {
        self.tokens.get(token).map(|token| token.role)
    }

    pub fn spelling(&self, token: usize) -> &str {
        self.source.slice(self.tokens[token].span)
    }

    /// The bytes of some tokens. With none, it is the empty place before the next token.
    pub fn bytes(&self, tokens: Tokens) -> Range<usize> {
        let start = self
            .tokens
            .get(tokens.start)
            .map_or(self.source.text().len(), |it| it.span.start as usize);
        start..if tokens.is_empty() { start } else { self.tokens[tokens.end - 1].span.end as usize }
    }

    pub fn text(&self, tokens: Tokens) -> &str {
        &self.source.text()[self.bytes(tokens)]
    }

    /// The bytes between a token and the one before it, which hold white space and comments.
    pub fn gap_before(&self, token: usize) -> Range<usize> {
        let start = token.checked_sub(1).map_or(0, |before| self.tokens[before].span.end as usize);
        start..self.bytes(token..token).start
    }

    /// The spaces keep the new text from running into the tokens beside it.
    pub fn replace(&self, tokens: Tokens, text: &str) -> Edit {
        Edit { bytes: self.bytes(tokens), text: format!(" {text} ") }
    }

    pub fn delete(&self, tokens: Tokens) -> Edit {
        Edit { bytes: self.bytes(tokens), text: " ".into() }
    }

    /// The tokens, with the terminator after them if there is one. The tree of a statement has its
    /// terminator in some languages and statements, and not in others.
    pub fn with_terminator(&self, tokens: Tokens) -> Tokens {
        let is_open = self.role(tokens.end - 1) != Some(Role::Terminator);
        tokens.start
            ..tokens.end + usize::from(is_open && self.role(tokens.end) == Some(Role::Terminator))
    }

    /// The smallest node that holds a token.
    pub fn node_at(&self, token: usize) -> &Node {
        let mut node = &self.nodes[0];
        loop {
            let later =
                node.children.partition_point(|&child| self.nodes[child].tokens.end <= token);
            match node.children.get(later).map(|&child| &self.nodes[child]) {
                Some(child) if child.tokens.contains(&token) => node = child,
                _ => return node,
            }
        }
    }

    /// The smallest node that holds a name and more: its call, or its declaration.
    pub fn node_around(&self, name: usize) -> &Node {
        let node = self.node_at(name);
        if node.tokens.len() > 1 { node } else { &self.nodes[node.parent] }
    }

    /// The tokens of each child of a node.
    pub fn parts(&self, node: &Node) -> Vec<Tokens> {
        node.children.iter().map(|&child| self.nodes[child].tokens.clone()).collect()
    }

    /// The closer of the bracket or block that a token opens, if it opens one.
    pub fn closer(&self, opener: usize) -> Option<usize> {
        let mut depth = 0;
        for index in opener..self.tokens.len() {
            match self.tokens[index].role {
                Role::OpensBracket | Role::OpensBlock => depth += 1,
                Role::ClosesBracket | Role::ClosesBlock if depth == 1 => return Some(index),
                Role::ClosesBracket | Role::ClosesBlock if depth > 1 => depth -= 1,
                _ if depth == 0 => return None,
                _ => {}
            }
        }
        None
    }

    /// What stands between the brackets, if these tokens are a pair of them with their contents.
    pub fn inside(&self, tokens: Tokens) -> Option<Tokens> {
        (self.closer(tokens.start)? + 1 == tokens.end).then(|| tokens.start + 1..tokens.end - 1)
    }
}
