//! `--without`: the features that generated programs may use, and the rules that they may break.

use anyhow::{Result, bail};
use clap::Args;

use crate::compiler::diagnostic::{nearest, quote};
use crate::compiler::lang::Language;
use crate::compiler::options::Options;
use crate::tools::testgen::{Feature, Features, RULES, Rule};

#[derive(Args, Debug)]
pub(super) struct Without {
    /// Leave out these features, or these rules of wrong programs; `cmc gen --features` lists them
    #[arg(long, value_name = "FEATURE,...", value_delimiter = ',', value_parser = known_name)]
    without: Vec<String>,
}

/// Stands for all the rules.
const INVALID: &str = "invalid";

pub(super) struct Selection {
    pub features: Features,
    pub rules: Vec<&'static Rule>,
}

impl Without {
    pub fn select(&self, options: Options) -> Result<Selection> {
        if options.language.is_some_and(|language| language != Language::CMinus) {
            bail!("programs are generated only in C-");
        }
        let left_out = self.without.iter().filter_map(|name| Feature::named(name)).collect();
        let mut rules = Vec::new();
        for rule in RULES {
            let is_left_out = self.without.iter().any(|name| name == rule.name || name == INVALID);
            let is_lifted = options.extended && rule.is_lifted_by_extensions();
            if !is_left_out && !is_lifted {
                rules.push(rule);
            }
        }
        Ok(Selection { features: Features::all(options.extended) - left_out, rules })
    }
}

fn known_name(name: &str) -> Result<String, String> {
    let name = name.trim();
    if Feature::named(name).is_some() || Rule::named(name).is_some() || name == INVALID {
        return Ok(name.to_owned());
    }
    let features = Feature::ALL.iter().map(|feature| feature.name());
    let advice = match nearest(name, features.chain(RULES.iter().map(|rule| rule.name))) {
        Some(meant) => format!("did you mean `{meant}`? "),
        None => String::new(),
    };
    Err(format!("there is no feature {}: {advice}`cmc gen --features` lists them", quote(name)))
}

/// What `cmc gen --features` prints.
pub(super) fn listing() -> String {
    let row = |name: &str, description: &str| format!("  {name:26}{description}\n");
    let mut text = String::new();
    for (heading, extensions) in [("Features:\n", false), ("\nWith --extended:\n", true)] {
        text += heading;
        for feature in Feature::ALL.iter().filter(|it| it.is_extension() == extensions) {
            text += &row(feature.name(), feature.description());
        }
    }
    text += "\nWrong programs:\n";
    text += &row(INVALID, "all of those below");
    for rule in RULES {
        text += &row(rule.name, &format!("{} ({})", rule.description, rule.code.id()));
    }
    text
}
