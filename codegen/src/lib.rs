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
//!
//! The default features `diff`, `export` and `sample` add the methods of [`Spec`] that they are named after.
//! A build script needs none of them, and compiles sooner with `default-features = false`.

#[cfg(feature = "diff")]
mod adopt;
mod api;
mod build_script;
mod describe;
#[cfg(feature = "diff")]
mod diff;
mod error;
#[cfg(feature = "export")]
mod export;
#[cfg(feature = "sample")]
mod instance;
#[doc(hidden)]
pub mod load;
#[doc(hidden)]
pub mod registry;
mod rust;
mod spec;

#[cfg(feature = "diff")]
#[doc(hidden)]
pub use adopt::{Adoption, adopt};
pub use build_script::compile;
#[doc(hidden)]
pub use describe::markdown_text;
#[cfg(feature = "diff")]
pub use diff::{Change, Diff, SpecLine};
#[cfg(feature = "diff")]
#[doc(hidden)]
pub use diff::{carry, page};
pub use error::{Diagnostic, Error};
pub use spec::Spec;
