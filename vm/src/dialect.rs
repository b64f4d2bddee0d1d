//! The dialects, which settle the points on which the Minho VMs differ.

use std::fmt;
use std::str::FromStr;

/// The most UTF-16 units that a string has in EWVM itself.
pub(crate) const EWVM_STRING_LENGTH: usize = 100;

/// A variant of the assembly language and of the machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// As EWVM, the web VM: every number is a 64-bit float, and `return` leaves the stack alone.
    #[default]
    Ewvm,
    /// As vms, the older VM: numbers have 32 bits, and `return` drops the callee's cells.
    Vms,
    /// `Ewvm` with wrapping 32-bit integers, input by words, full escapes and more instructions.
    Cmc,
}

impl Dialect {
    /// Every dialect, the default first.
    pub const ALL: &[Dialect] = &[Dialect::Ewvm, Dialect::Vms, Dialect::Cmc];

    /// The name, as a `// dialect:` line spells it.
    pub fn name(self) -> &'static str {
        match self {
            Dialect::Ewvm => "ewvm",
            Dialect::Vms => "vms",
            Dialect::Cmc => "cmc",
        }
    }

    /// The dialect that the text's first line chooses, if it is `// dialect: NAME`.
    pub fn declared_in(text: &str) -> Option<Dialect> {
        declared_name(text)?.1.parse().ok()
    }
}

/// The offset and text of NAME in a first line `// dialect: NAME`, be it a dialect or not.
pub(crate) fn declared_name(text: &str) -> Option<(usize, &str)> {
    let line = text.lines().next()?.trim_end();
    let comment = line.trim_start_matches(['\u{feff}', ' ', '\t']);
    let (key, name) = comment.strip_prefix("//")?.split_once(':')?;
    let name = name.trim_start();
    let is_declaration = key.trim().eq_ignore_ascii_case("dialect");
    is_declaration.then_some((line.len() - name.len(), name))
}

impl fmt::Display for Dialect {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Dialect {
    type Err = UnknownDialect;

    fn from_str(name: &str) -> Result<Dialect, UnknownDialect> {
        let mut dialects = Dialect::ALL.iter().copied();
        dialects
            .find(|dialect| dialect.name().eq_ignore_ascii_case(name))
            .ok_or_else(|| UnknownDialect(name.to_owned()))
    }
}

/// The error from parsing a name that no [`Dialect`] has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownDialect(String);

impl fmt::Display for UnknownDialect {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.0.escape_debug();
        write!(formatter, "`{name}` is not a dialect: use ewvm, vms or cmc")
    }
}

impl std::error::Error for UnknownDialect {}
