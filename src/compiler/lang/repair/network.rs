//! A grammar as syntax diagrams over tokens: a recursive transition network.
//!
//! It is read from the very `.pest` file that the parser is generated from, so the two cannot drift
//! apart. A path through a rule's diagram spells one way to write that rule.

use std::any::type_name;
use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use pest_meta::ast::{Expr, Rule, RuleType};
use pest_meta::parser;

use crate::compiler::lang::syntax::{Grammar, Kind, Term};

/// A set of kinds of token, with one bit for each.
pub(super) type Kinds = u128;

/// A point in a diagram. A rule is known by the node at which its diagram starts.
pub(super) type NodeId = u32;

pub(super) struct Network {
    /// The edges that leave each node.
    pub nodes: Vec<Vec<Edge>>,
    /// For each node, the fewest tokens that lead from it to the end of its rule.
    pub distances: Vec<u32>,
    pub program: NodeId,
    /// The kind that stands for the end of the file.
    pub end: Kind,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub action: Action,
    /// The edge can be taken only if the next token is one of these.
    pub lookahead: Kinds,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Consumes the next token.
    Shift(NodeId),
    /// Moves on, and consumes nothing.
    Skip(NodeId),
    Call {
        rule: NodeId,
        then: NodeId,
    },
    Return {
        rule: NodeId,
    },
}

impl Network {
    /// The network of a language. It is built once, at the first syntax error.
    pub fn of<G: Grammar>(grammar: &G) -> Arc<Network> {
        static BUILT: Mutex<BTreeMap<(&str, String), Arc<Network>>> = Mutex::new(BTreeMap::new());
        let program = format!("{:?}", grammar.program());
        let mut built = BUILT.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = built.entry((type_name::<G>(), program.clone()));
        entry.or_insert_with(|| Arc::new(Network::build::<G>(&program))).clone()
    }

    fn build<G: Grammar>(program: &str) -> Network {
        const VALID: &str = "the parser was generated from this grammar";
        let pairs = parser::parse(parser::Rule::grammar_rules, G::VOCABULARY.grammar).expect(VALID);
        let rules = parser::consume_rules(pairs).expect(VALID);
        let rules: HashMap<&str, &Rule> = rules.iter().map(|rule| (&*rule.name, rule)).collect();

        let (vocabulary, mut tokens) = (G::VOCABULARY, HashMap::new());
        for &(rule, term) in vocabulary.terms {
            let token = if term == Term::TypeName { vocabulary.name() } else { rule };
            tokens.insert(format!("{rule:?}"), 1 << vocabulary.kind(token));
        }
        let end = vocabulary.kind(vocabulary.end);
        tokens.insert("EOI".to_owned(), 1 << end);

        let has_marker = rules[program].expr.iter_top_down().any(|it| matches!(it, Expr::Push(_)));
        let mut builder =
            Builder { rules, tokens, has_marker, starts: HashMap::new(), nodes: Vec::new() };
        let program = builder.rule(program);
        let distances = vec![u32::MAX; builder.nodes.len()];
        let mut network = Network { nodes: builder.nodes, distances, program, end };
        network.measure_distances();
        let mut known = vec![None; network.nodes.len()];
        for node in 0..network.nodes.len() {
            network.first_set(node as NodeId, &mut known);
        }
        network
    }

    /// The fewest tokens that lead to the end of the rule by way of this edge.
    pub fn distance_by(&self, edge: &Edge) -> u32 {
        let from = |node: NodeId| self.distances[node as usize];
        match edge.action {
            _ if edge.lookahead == 0 => u32::MAX,
            Action::Shift(to) => from(to).saturating_add(1),
            Action::Skip(to) => from(to),
            Action::Call { rule, then } => from(rule).saturating_add(from(then)),
            Action::Return { .. } => 0,
        }
    }

    fn measure_distances(&mut self) {
        let mut changed = true;
        while changed {
            changed = false;
            for node in 0..self.nodes.len() {
                for edge in &self.nodes[node] {
                    let distance = self.distance_by(edge);
                    if distance < self.distances[node] {
                        self.distances[node] = distance;
                        changed = true;
                    }
                }
            }
        }
    }

    /// The tokens that may come next at a node: its FIRST set, or any token if its rule may end
    /// there. Each edge's lookahead is narrowed to the set of the node that it leads to.
    fn first_set(&mut self, node: NodeId, known: &mut [Option<Kinds>]) -> Kinds {
        let node = node as usize;
        if let Some(first) = known[node] {
            return first;
        }
        let mut first = 0;
        for index in 0..self.nodes[node].len() {
            // pest allows no left recursion, so this never comes back to the same node.
            let allowed = match self.nodes[node][index].action {
                Action::Skip(to) | Action::Call { rule: to, .. } => self.first_set(to, known),
                Action::Shift(_) | Action::Return { .. } => Kinds::MAX,
            };
            self.nodes[node][index].lookahead &= allowed;
            first |= self.nodes[node][index].lookahead;
        }
        known[node] = Some(first);
        first
    }
}

struct Builder<'g> {
    rules: HashMap<&'g str, &'g Rule>,
    tokens: HashMap<String, Kinds>,
    /// Whether the program's rule pushes a marker on pest's stack, for other rules to test.
    has_marker: bool,
    starts: HashMap<&'g str, NodeId>,
    nodes: Vec<Vec<Edge>>,
}

fn always(action: Action) -> Edge {
    Edge { action, lookahead: Kinds::MAX }
}

impl<'g> Builder<'g> {
    fn node(&mut self, edges: Vec<Edge>) -> NodeId {
        self.nodes.push(edges);
        self.nodes.len() as NodeId - 1
    }

    fn rule(&mut self, name: &'g str) -> NodeId {
        if let Some(&start) = self.starts.get(name) {
            return start;
        }
        let (start, rule) = (self.node(Vec::new()), self.rules[name]);
        self.starts.insert(name, start);
        self.nodes[start as usize] =
            self.edges(&rule.expr, vec![always(Action::Return { rule: start })]);
        start
    }

    /// The edges that start `expr`, when `next` are those that start whatever follows it.
    fn edges(&mut self, expr: &'g Expr, next: Vec<Edge>) -> Vec<Edge> {
        match expr {
            Expr::Ident(name) if name == "SOI" => next,
            Expr::Ident(name) => {
                let then = self.node(next);
                vec![match self.rules.get(name.as_str()) {
                    Some(rule) if rule.ty != RuleType::Atomic => {
                        always(Action::Call { rule: self.rule(name), then })
                    }
                    _ => Edge {
                        action: Action::Shift(then),
                        lookahead: self.token(expr).unwrap_or(0),
                    },
                }]
            }
            Expr::Seq(first, second) => {
                let next = self.edges(second, next);
                self.edges(first, next)
            }
            Expr::Choice(one, other) => {
                [self.edges(one, next.clone()), self.edges(other, next)].concat()
            }
            Expr::Opt(inner) => [self.edges(inner, next.clone()), next].concat(),
            Expr::Rep(inner) | Expr::RepOnce(inner) => {
                let again = self.node(Vec::new());
                let once = self.edges(inner, vec![always(Action::Skip(again))]);
                let any_number = [once.clone(), next].concat();
                self.nodes[again as usize] = any_number.clone();
                if matches!(expr, Expr::Rep(_)) { any_number } else { once }
            }
            Expr::PosPred(inner) => only_before(self.token(inner).unwrap_or(Kinds::MAX), next),
            Expr::NegPred(inner) => only_before(!self.token(inner).unwrap_or(0), next),
            Expr::Push(_) => next,
            Expr::PeekSlice(..) if self.has_marker => next,
            // Anything else matches single characters, so it is no path from token to token.
            _ => Vec::new(),
        }
    }

    fn token(&self, expr: &Expr) -> Option<Kinds> {
        let Expr::Ident(name) = expr else { return None };
        self.tokens.get(name).copied()
    }
}

fn only_before(allowed: Kinds, mut edges: Vec<Edge>) -> Vec<Edge> {
    for edge in &mut edges {
        edge.lookahead &= allowed;
    }
    edges
}
