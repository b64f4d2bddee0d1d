//! Works out which feature of C- a shrunk program needs in order to fail.
//!
//! Shrinking has removed most of what does not matter, so the suspect is the least common feature
//! that is left. But a feature may be left only because it is the shortest way to say something, as
//! `if (1)` is. So the program is rewritten without the suspect, and if that fails too the suspect
//! is cleared and the next one is taken.

use super::change::{Edit, apply};
use super::outline::{Outline, Tokens};
use super::{Judge, examine_like};
use crate::tools::testgen::feature::{Feature, Features};
use crate::tools::testgen::reference::{Reference, Specimen};

const COMPARISONS: [&str; 6] = ["<", "<=", "!=", ">", ">=", "=="];
const MOST_REWRITES_OF_A_FEATURE: usize = 5;

/// The feature to switch off, among those that are `switched_on`. It is `None` if the program has
/// none of them.
pub(crate) fn blame(
    reference: &Reference,
    shrunk: &Specimen,
    switched_on: Features,
    judge: &mut dyn Judge,
) -> Option<Feature> {
    let mut suspects: Vec<Feature> = (shrunk.features & switched_on).iter().collect();
    // One comparison can stand in for another, so these are the easiest suspects to test.
    suspects.sort_by_key(|&suspect| is_comparison(suspect));
    let mut failing = shrunk.clone();
    while let Some(suspect) = suspects.pop() {
        if suspects.is_empty() {
            return Some(suspect);
        }
        if !failing.features.has(suspect) {
            continue;
        }
        let outline = Outline::new(reference, &failing);
        let mut plainer = Vec::new();
        for edits in rewrites(&outline, suspect) {
            let text = apply(&failing.text, &edits);
            if let Some(rewritten) = examine_like(reference, &failing, text, failing.input.clone())
                && !rewritten.features.has(suspect)
                && (rewritten.features - switched_on).is_empty()
            {
                plainer.push(rewritten);
            }
        }
        plainer.truncate(MOST_REWRITES_OF_A_FEATURE);
        match judge.first_failing(&plainer) {
            Some(index) => failing = plainer.swap_remove(index),
            // A rewriting that prints something else proves nothing by passing.
            None if is_comparison(suspect)
                && plainer.iter().all(|it| it.output != failing.output) => {}
            None => return Some(suspect),
        }
    }
    None
}

/// The operator that a feature is, if it is one.
fn operator(feature: Feature) -> &'static str {
    feature.description().trim_matches('`')
}

fn is_comparison(feature: Feature) -> bool {
    COMPARISONS.contains(&operator(feature))
}

/// Guesses at how to say much the same without a feature.
fn rewrites(outline: &Outline, feature: Feature) -> Vec<Vec<Edit>> {
    let swap = |old: &str, new: &str| {
        let places = (0..outline.tokens.len()).filter(|&at| outline.spelling(at) == old);
        places.map(|at| outline.replace(at..at + 1, new)).collect::<Vec<_>>()
    };
    let operator = operator(feature);
    match feature {
        _ if is_comparison(feature) => {
            return COMPARISONS.iter().map(|other| swap(operator, other)).collect();
        }
        Feature::Multiply | Feature::Divide | Feature::Subtract => {
            return vec![swap(operator, "+")];
        }
        Feature::While => return vec![swap("while", "if")],
        _ => {}
    }
    let mut rewrites = Vec::new();
    for node in &outline.nodes[1..] {
        let (tokens, text) = (node.tokens.clone(), outline.text(node.tokens.clone()));
        let replace = |text: &str| vec![outline.replace(tokens.clone(), text)];
        let parent = &outline.nodes[node.parent];
        match (feature, node.kind) {
            (Feature::IntegerCondition, _) => {
                rewrites.extend([
                    replace(&format!("0 < ({text})")),
                    replace(&format!("({text}) != 0")),
                ]);
            }
            (Feature::UnusedValue | Feature::DroppedResult, _) => {
                rewrites.push(replace(&format!("output({text})")))
            }
            (Feature::Negative, "Binary") => {
                let [left, right] = &outline.parts(node)[..] else { continue };
                let put = |from: &Tokens, to: &Tokens| {
                    outline.replace(to.clone(), outline.text(from.clone()))
                };
                rewrites.push(vec![put(left, right), put(right, left)]);
            }
            (Feature::EmptyStatement, "Empty") => rewrites.push(replace("output(0);")),
            (Feature::EmptyBlock, "Block") => {
                rewrites.push(vec![outline.replace(tokens.end - 1..tokens.end, "output(0); }")])
            }
            (Feature::Block, "Block") => {
                rewrites.push(replace(outline.text(tokens.start + 1..tokens.end - 1)))
            }
            (Feature::ComparisonValue, "Binary") => {
                let statement = outline.with_terminator(parent.tokens.clone());
                let test = format!("if ({text}) output(1); else output(0);");
                rewrites.push(vec![outline.replace(statement, &test)]);
            }
            (Feature::LateGlobal | Feature::BlockVariable, "Variable") => {
                // The declaration moves to the top of the program, or of its function.
                let mut top = parent;
                while top.parent != 0 && outline.nodes[top.parent].kind != "Function" {
                    top = &outline.nodes[top.parent];
                }
                let at = top.tokens.start + usize::from(node.parent != 0);
                let declaration = tokens.start - 1..tokens.end + 1;
                let moved = outline.replace(at..at, outline.text(declaration.clone()));
                rewrites.push(vec![moved, outline.delete(declaration)]);
            }
            _ => {}
        }
    }
    rewrites
}
