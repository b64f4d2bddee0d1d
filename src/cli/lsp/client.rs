//! What the two sides tell each other at the start: what each can do, and the user's settings.

use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, DeclarationCapability, InitializeResult,
    OneOf, RenameOptions, SemanticTokensFullOptions, SemanticTokensOptions, ServerCapabilities,
    ServerInfo, SignatureHelpOptions, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde::Deserialize;
use serde_json::Value;

use super::colours;
use crate::compiler::options::Options;

/// The parts of the protocol that an editor may lack.
#[derive(Clone, Copy, Default)]
pub(super) struct Client {
    pub shows_markdown: bool,
    pub nests_symbols: bool,
    pub prepares_renames: bool,
    /// Whether a parameter may be given as its offsets in a signature, and not as its text.
    pub takes_parameter_offsets: bool,
}

impl Client {
    /// Reads only what it needs, so that an odd field elsewhere does not stop the server.
    pub fn new(initialize: &Value) -> Client {
        let can = &initialize["capabilities"]["textDocument"];
        let formats = can["hover"]["contentFormat"].as_array();
        let parameters = &can["signatureHelp"]["signatureInformation"]["parameterInformation"];
        Client {
            shows_markdown: formats.is_some_and(|formats| formats.contains(&"markdown".into())),
            nests_symbols: can["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            prepares_renames: can["rename"]["prepareSupport"] == true,
            takes_parameter_offsets: parameters["labelOffsetSupport"] == true,
        }
    }

    /// The answer to `initialize`.
    pub fn offer(self) -> InitializeResult {
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            // Every change is analysed from the start anyway, and a whole text cannot drift from
            // the editor's if a message is lost.
            change: Some(TextDocumentSyncKind::FULL),
            ..Default::default()
        };
        let prepared = RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        };
        let fixes = CodeActionOptions {
            code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]),
            ..Default::default()
        };
        let signatures = SignatureHelpOptions {
            trigger_characters: Some(["(", ",", "|"].map(String::from).into()),
            ..Default::default()
        };
        let colours = SemanticTokensOptions {
            legend: colours::legend(),
            full: Some(SemanticTokensFullOptions::Bool(true)),
            ..Default::default()
        };
        let capabilities = ServerCapabilities {
            text_document_sync: Some(sync.into()),
            code_action_provider: Some(fixes.into()),
            declaration_provider: Some(DeclarationCapability::Simple(true)),
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            rename_provider: Some(if self.prepares_renames {
                OneOf::Right(prepared)
            } else {
                OneOf::Left(true)
            }),
            hover_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions::default()),
            signature_help_provider: Some(signatures),
            semantic_tokens_provider: Some(colours.into()),
            ..Default::default()
        };
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        InitializeResult {
            capabilities,
            server_info: Some(ServerInfo { name: "cmc".to_owned(), version }),
        }
    }
}

/// What is not set stays as the command line has it.
#[derive(Deserialize)]
struct Settings {
    extended: Option<bool>,
    strict: Option<bool>,
    dialect: Option<String>,
}

/// The command line's options, changed by the settings. Those may stand under the key `cmc`.
pub(super) fn with_settings(mut options: Options, settings: &Value) -> Result<Options, String> {
    let settings = Settings::deserialize(settings.get("cmc").unwrap_or(settings))
        .map_err(|error| error.to_string())?;
    options.extended = settings.extended.unwrap_or(options.extended);
    options.strict = settings.strict.unwrap_or(options.strict);
    if let Some(name) = settings.dialect {
        // A setting holds for every file, so a file's own `// dialect:` line comes before it.
        options.default_dialect = name.parse().map_err(|error| format!("{error}"))?;
    }
    Ok(options)
}
