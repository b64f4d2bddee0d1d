//! `cmc explain`: what a code means.

use anyhow::{Context, Result};

use super::console::{Console, Status};
use crate::compiler::diagnostic::quote;
use crate::tools::explain::{explanation, index, spelt_in_full};

/// Prints the explanation of a code, or lists the codes if none is given.
pub(super) fn explain(code: Option<&str>, console: &mut Console) -> Result<Status> {
    let text = match code {
        Some(typed) => {
            spelt_in_full(typed).and_then(|code| explanation(&code)).with_context(|| {
                format!(
                    "{} is not a code such as E0207; `cmc explain` lists them all",
                    quote(typed)
                )
            })?
        }
        None => index(),
    };
    console.print(&text)?;
    Ok(Status::Success)
}
