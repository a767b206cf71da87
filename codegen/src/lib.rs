//! Turns XSDs, fixed-width layouts and rule files into Rust, and compares and describes them.
//!
//! In a build script, beside a dependency on `kfm-runtime`:
//!
//! ```no_run
//! fn main() -> Result<(), kfm_codegen::Error> {
//!     kfm_codegen::compile("order.xsd", "order.rs")
//! }
//! ```
//!
//! Then `include!(concat!(env!("OUT_DIR"), "/order.rs"));` in a module of its own.

mod adopt;
mod api;
mod build_script;
mod describe;
mod diff;
mod error;
mod export;
#[doc(hidden)]
pub mod html;
mod instance;
#[doc(hidden)]
pub mod load;
#[doc(hidden)]
pub mod registry;
mod rust;
mod spec;

#[doc(hidden)]
pub use adopt::{Adoption, adopt};
pub use build_script::compile;
#[doc(hidden)]
pub use describe::markdown_text;
pub use diff::{Change, Diff, SpecLine};
#[doc(hidden)]
pub use diff::{carry, page};
pub use error::{Diagnostic, Error};
pub use spec::Spec;
