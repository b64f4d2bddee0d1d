//! Earley's recogniser, which tells whether a list of tokens can be the start of a program.
//!
//! pest can only parse from the top of a file, and a search that tries hundreds of edits must be
//! able to go on from any token. Here the state after a token is a number. Equal states get the same
//! number and each transition is remembered, so most tokens cost one look-up in a table.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::rc::Rc;
use std::sync::Arc;

use super::network::{Action, Kinds, Network, NodeId};
use crate::compiler::lang::syntax::Kind;

/// All that the recogniser knows after some tokens.
pub(super) type State = u32;

/// A place that a rule has reached, and the set of callers that wait for the rule to end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Item {
    node: NodeId,
    callers: u32,
}

/// An item that goes on once `rule` has been matched.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Caller {
    rule: NodeId,
    then: Item,
}

/// The callers of a rule that starts at the present token, whose set has no number yet.
const HERE: u32 = u32::MAX;

const UNTRIED: State = State::MAX;
const REJECTED: State = State::MAX - 1;

pub(super) struct Recogniser<'a> {
    network: Arc<Network>,
    states: Numbered<Item>,
    callers: Numbered<Caller>,
    /// A row for each state, with a column for each kind of token.
    transitions: Vec<State>,
    /// For each state, the state and the token by which it was first reached.
    first_reached: Vec<(State, &'a str)>,
    /// A measure of the time that has been spent, in look-ups.
    pub work: usize,
}

impl<'a> Recogniser<'a> {
    pub const START: State = 0;

    pub fn new(network: Arc<Network>) -> Self {
        let (mut states, mut callers) = (Numbered::new(), Numbered::new());
        states.number(vec![Item { node: network.program, callers: callers.number(Vec::new()) }]);
        let transitions = vec![UNTRIED; usize::from(network.end) + 1];
        Recogniser { network, states, callers, transitions, first_reached: vec![(0, "")], work: 0 }
    }

    /// The state after one more token, or `None` if that token cannot come next.
    pub fn step(&mut self, state: State, kind: Kind, text: &'a str) -> Option<State> {
        let columns = usize::from(self.network.end) + 1;
        let cell = state as usize * columns + usize::from(kind);
        self.work += 1;
        if self.transitions[cell] == UNTRIED {
            let next = self.successor(state, kind).unwrap_or(REJECTED);
            self.transitions[cell] = next;
            if next as usize == self.first_reached.len() {
                self.first_reached.push((state, text));
                self.transitions.resize(self.first_reached.len() * columns, UNTRIED);
                self.work += columns;
            }
        }
        let next = self.transitions[cell];
        if next == REJECTED { None } else { Some(next) }
    }

    /// Whether a program may end in this state.
    pub fn accepts(&mut self, state: State) -> bool {
        self.step(state, self.network.end, "").is_some()
    }

    /// Earley's three steps: predict the rules that may start, complete those that have ended, and
    /// scan the token.
    fn successor(&mut self, state: State, kind: Kind) -> Option<State> {
        const WORK_PER_ITEM: usize = 8;
        let token: Kinds = 1 << kind;
        let mut pending = self.states.get(state).to_vec();
        let (mut seen, mut scanned) = (HashSet::new(), Vec::new());
        let mut new_callers: Vec<Caller> = Vec::new();
        let mut empty_rules = Vec::new();
        while let Some(item) = pending.pop() {
            let edges = &self.network.nodes[item.node as usize];
            if edges.iter().all(|edge| edge.lookahead & token == 0) || !seen.insert(item) {
                continue;
            }
            for edge in edges.iter().filter(|edge| edge.lookahead & token != 0) {
                match edge.action {
                    Action::Shift(node) => scanned.push(Item { node, ..item }),
                    Action::Skip(node) => pending.push(Item { node, ..item }),
                    Action::Call { rule, then } => {
                        let then = Item { node: then, ..item };
                        new_callers.push(Caller { rule, then });
                        pending.push(Item { node: rule, callers: HERE });
                        if empty_rules.contains(&rule) {
                            pending.push(then);
                        }
                    }
                    Action::Return { rule } if item.callers == HERE => {
                        empty_rules.push(rule);
                        let waiting = new_callers.iter().filter(|caller| caller.rule == rule);
                        pending.extend(waiting.map(|caller| caller.then));
                    }
                    Action::Return { rule } => pending.extend(self.waiting_for(rule, item.callers)),
                }
            }
        }
        self.work += WORK_PER_ITEM * seen.len();
        if scanned.is_empty() {
            return None;
        }
        let here = self.callers.number(new_callers);
        Some(self.states.number(scanned.into_iter().map(|item| item.in_set(here)).collect()))
    }

    /// The items that go on when `rule` ends.
    fn waiting_for(&self, rule: NodeId, callers: u32) -> impl Iterator<Item = Item> {
        let waiting = self.callers.get(callers).iter().filter(move |caller| caller.rule == rule);
        waiting.map(move |caller| caller.then.in_set(callers))
    }

    /// A short text that leads to a state, for asking pest what it would expect there.
    pub fn example(&self, mut state: State) -> String {
        let mut words = Vec::new();
        while state != Self::START {
            let (earlier, word) = self.first_reached[state as usize];
            words.push(word);
            state = earlier;
        }
        words.reverse();
        words.join(" ")
    }

    /// The kinds of at most `most` tokens that lead from a state to the end of the program. Each
    /// rule that is open is finished in the shortest way.
    pub fn completion(&self, state: State, most: usize) -> Vec<Kind> {
        let distance = |item: &Item| self.network.distances[item.node as usize];
        let mut kinds = Vec::new();
        let mut open = self.states.get(state).iter().copied().min_by_key(distance);
        while let Some(item) = open
            && distance(&item) < u32::MAX
            && kinds.len() < most
        {
            let rule = self.finish_rule(item.node, &mut kinds);
            open = self.waiting_for(rule, item.callers).min_by_key(distance);
        }
        kinds.retain(|&kind| kind != self.network.end);
        kinds.truncate(most);
        kinds
    }

    /// Adds the tokens on the shortest path from a node to the end of its rule, and gives the rule.
    fn finish_rule(&self, mut node: NodeId, kinds: &mut Vec<Kind>) -> NodeId {
        loop {
            let edges = self.network.nodes[node as usize].iter();
            let edge = edges.min_by_key(|edge| self.network.distance_by(edge));
            let edge = edge.expect("the node has a distance, so a path leaves it");
            node = match edge.action {
                Action::Shift(to) => {
                    kinds.push(edge.lookahead.trailing_zeros() as Kind);
                    to
                }
                Action::Skip(to) => to,
                Action::Call { rule, then } => {
                    self.finish_rule(rule, kinds);
                    then
                }
                Action::Return { rule } => return rule,
            };
        }
    }
}

impl Item {
    /// The item, once the set that it calls `HERE` has this number.
    fn in_set(self, here: u32) -> Item {
        if self.callers == HERE { Item { callers: here, ..self } } else { self }
    }
}

/// Sets, of which equal ones have the same number.
struct Numbered<T> {
    sets: Vec<Rc<[T]>>,
    numbers: HashMap<Rc<[T]>, u32>,
}

impl<T: Ord + Hash> Numbered<T> {
    fn new() -> Self {
        Numbered { sets: Vec::new(), numbers: HashMap::new() }
    }

    fn number(&mut self, mut members: Vec<T>) -> u32 {
        members.sort_unstable();
        members.dedup();
        *self.numbers.entry(members.into()).or_insert_with_key(|set| {
            self.sets.push(set.clone());
            self.sets.len() as u32 - 1
        })
    }

    fn get(&self, number: u32) -> &[T] {
        &self.sets[number as usize]
    }
}
