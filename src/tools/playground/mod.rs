//! What the playground's page asks of the toolchain.

/// The toolchain, as the playground's page sees it.
#[derive(Default)]
pub struct Playground {}
