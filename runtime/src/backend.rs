//! What the runtime asks of a format. Generated code is one back end, and the interpreter is the other.

use kfm_codec::facets::Facets;
use kfm_codec::output::Encode;
use kfm_codec::xml::DecodeXml;

use crate::manifest::Manifest;
use crate::rules::Rules;

pub trait Backend: Facets + DecodeXml + Encode + Rules + Send {
    fn manifest(&self) -> &Manifest<'_>;
}
