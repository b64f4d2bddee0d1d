//! Nothing that a program can observe depends on the engine that runs it.

mod agreement;
mod generate;
mod limits;
#[cfg(feature = "native")]
#[cfg(target_os = "linux")]
mod locked_down;
#[cfg(feature = "native")]
mod takeover;
