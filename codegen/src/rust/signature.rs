//! What a program relies on in each generated type. The diff compares these.

use std::collections::HashMap;

use kfm_codec::table::TypeId;

use super::plan::plan;
use super::shape::{Item, JsonForm, Kind, Member, Ty};
use crate::Spec;

/// The public shape of a struct or enum, apart from the types of its members.
pub struct Signature {
    pub name: String,
    pub is_enum: bool,
    pub members: Vec<MemberSignature>,
}

pub struct MemberSignature {
    pub name: String,
    pub json: JsonForm,
    pub is_boxed: bool,
    pub is_required: bool,
}

/// The signature of each type that becomes a struct or an enum.
pub fn signatures(spec: &Spec) -> HashMap<TypeId, Signature> {
    let plan = plan(spec);
    plan.by_type.iter().map(|(index, ty)| (*ty, signature(&plan.items[*index]))).collect()
}

fn signature(item: &Item) -> Signature {
    let member = |member: &Member| MemberSignature {
        name: member.name.clone(),
        json: member.json.clone(),
        is_boxed: is_boxed(&member.ty),
        is_required: member.is_required,
    };
    let is_enum = !matches!(item.kind, Kind::Struct(_) | Kind::Newtype);
    Signature { name: item.name.clone(), is_enum, members: item.members.iter().map(member).collect() }
}

fn is_boxed(ty: &Ty) -> bool {
    match ty {
        Ty::Option(inner) | Ty::Amend(inner) | Ty::Nillable(inner) => is_boxed(inner),
        _ => matches!(ty, Ty::Boxed(_)),
    }
}
