//! The tools that are built on the compiler and the VM.
//!
//! Like them, the tools are pure: they return data, and the command line or the browser shows it.

pub(crate) mod debugger;
pub(crate) mod editor;
pub(crate) mod explain;
pub(crate) mod explorer;
pub(crate) mod inspect;
pub(crate) mod playground;
pub(crate) mod testgen;
pub(crate) mod tiny;
pub(crate) mod view;
