//! The table of languages. A new language is one folder and one row here.

use std::path::Path;

use super::{FrontEnd, atomic, caju, cminus, lcc, pascal};

macro_rules! languages {
    ($($(#[$doc:meta])* $variant:ident: $name:literal, $title:literal, $extensions:expr, $front_end:expr;)*) => {
        /// A language that `cmc` reads.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Language {
            $($(#[$doc])* $variant,)*
        }

        /// Each language, its name for `--lang`, and its file extensions.
        pub(crate) const LANGUAGES: &[(Language, &str, &[&str])] =
            &[$((Language::$variant, $name, &$extensions),)*];

        impl Language {
            /// What a sentence calls it: "this is C-", "this is assembly".
            pub(crate) fn title(self) -> &'static str {
                match self {
                    $(Language::$variant => $title,)*
                }
            }

            /// The language's front end, or `None` for the code of a machine, which needs no
            /// compiling. `extended` asks for the extensions that courses commonly add.
            pub(crate) fn front_end(self, extended: bool) -> Option<Box<dyn FrontEnd>> {
                let make: Option<fn(bool) -> Box<dyn FrontEnd>> = match self {
                    $(Language::$variant => $front_end,)*
                };
                Some(make?(extended))
            }
        }
    };
}

// The name for `--lang`, the name in a sentence, the file extensions, and the front end.
languages! {
    /// C-, from Louden's *Compiler Construction*.
    #[default]
    CMinus: "cminus", "C-", ["cm"], Some(|extended| Box::new(cminus::CMinus { extended }));
    /// Atomic, from the Universidade do Minho.
    Atomic: "atomic", "Atomic", ["at"], Some(|_| Box::new(atomic::Atomic));
    /// mili-Pascal, from the compilers course at Coimbra.
    Pascal: "pascal", "mili-Pascal", ["mpa"], Some(|_| Box::new(pascal::Pascal));
    /// Caju, from the Universidade Federal de Sergipe.
    Caju: "caju", "Caju", ["cj"], Some(|_| Box::new(caju::Caju));
    /// LCC, also called ConvCC, from the Universidade Federal de Santa Catarina.
    Lcc: "lcc", "LCC", ["lcc", "ccc"], Some(|_| Box::new(lcc::Lcc));
    /// The VM's own assembly.
    Assembly: "vm", "assembly", ["vm"], None;
    /// Code for the Tiny Machine, the target in Louden's *Compiler Construction*.
    Tiny: "tm", "Tiny Machine code", ["tm"], None;
}

impl Language {
    /// The language that a file's extension stands for, in any letter case.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Language> {
        let extension = path.as_ref().extension()?.to_str()?.to_ascii_lowercase();
        let known = LANGUAGES.iter().find(|(_, _, extensions)| extensions.contains(&&*extension));
        known.map(|&(language, ..)| language)
    }
}
