//! Reading and writing XML.

pub mod cursor;
pub mod declaration;
pub mod escape;
pub mod markup;
pub mod plain;
mod scanner;
mod tag;

pub const XS_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema";
pub const XSI_NAMESPACE: &str = "http://www.w3.org/2001/XMLSchema-instance";
pub const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
pub const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";
