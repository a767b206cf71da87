//! Generates a module for each spec.

fn main() -> Result<(), kfm_codegen::Error> {
    kfm_codegen::registry::compile_all()
}
