fn main() -> Result<(), kfm_codegen::Error> {
    kfm_codegen::compile("order.xsd", "order.rs")
}
