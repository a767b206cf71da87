//! The steps between the generated types and a draft, or their JSON form.

mod direct;
mod object;
mod scalars;

pub use direct::{Decoder, Encoder, Fields, Handling, Handlingar, decode_handling};
use kfm_wire::value::{Value, ValueError};
pub use object::{Members, Object, object_from, object_to, tagged, take_tag, untagged};
pub use scalars::{listed, scalar};

use crate::records::LineEncoder;
use crate::subject::Cell;
use crate::table::FieldId;

pub type Bound<T> = Result<T, ValueError>;

pub trait Bind: Sized {
    /// `null` is one of its values, and not a way of leaving it out.
    const HAS_NULL: bool = false;

    fn to_value(&self) -> Value;

    fn from_value(value: Value) -> Bound<Self>;

    /// What it is when its key is left out, if it may be.
    fn absent() -> Option<Self> {
        None
    }

    fn is_absent(&self) -> bool {
        false
    }

    /// Puts it in a draft as its JSON form would be put there.
    fn encode<'v>(&'v self, to: &mut Encoder<'v, '_, '_>) {
        to.value(&self.to_value());
    }

    fn decode(from: &Decoder<'_>) -> Option<Self> {
        by_value(from)
    }

    /// Writes it as a line, if it is a record that can be judged there, and says which.
    fn encode_line(&self, _line: &mut LineEncoder<'_>) -> Option<FieldId> {
        None
    }

    /// It as a field of such a record. `None` if only a draft can take it.
    fn cell(&self) -> Option<Cell<'_>> {
        None
    }
}

pub fn by_value<T: Bind>(from: &Decoder<'_>) -> Option<T> {
    T::from_value(from.value()).ok()
}
