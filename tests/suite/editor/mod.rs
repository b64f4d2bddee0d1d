//! `cmc lsp`, asked as an editor asks. In the texts here, `$` marks the cursor.

mod client;
mod features;
mod protocol;
mod renaming;
mod typing;
