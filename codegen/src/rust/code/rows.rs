//! The numbered tables of fields, types and rules, a row on each line.

use kfm_codec::table::{Blank, Field, FieldKind, Form, MANY, Rule, Simple, Type, TypeId, Wildcard};

use super::printer::Printer;
use super::text::{Changes, column, module, slice, texts};

pub fn count(count: u32) -> String {
    if count == MANY { "MANY".into() } else { count.to_string() }
}

fn numbered(name: &str, row: &str, names: &[String], rows: impl Iterator<Item = String>) -> String {
    let constants = names.iter().enumerate().map(|(number, name)| match row {
        "Type" => format!("pub const {}: TypeId = TypeId({number});", name.to_uppercase()),
        _ => format!("pub const {}: {row}Id = {number};", name.to_uppercase()),
    });
    let table = format!("pub static TABLE: &[{row}] = {};", column(rows));
    module(&format!("mod {name}"), &[Vec::from_iter(constants).join("\n"), table])
}

impl Printer<'_> {
    pub fn field_table(&self) -> String {
        numbered("f", "Field", &self.field_names, self.tables.fields.iter().map(|field| self.field_row(field)))
    }

    pub fn type_table(&self) -> String {
        let rows = (0..).map(TypeId).zip(self.tables.types).map(|(id, ty)| self.type_row(id, ty));
        numbered("t", "Type", &self.type_names, rows)
    }

    pub fn rule_table(&self) -> String {
        numbered("r", "Rule", &self.rule_names, self.tables.rules.iter().map(rule_row))
    }

    fn field_row(&self, field: &Field<'_>) -> String {
        let base = format!("element({:?}, {}, {}..={})", field.name, self.ty(field.ty), field.min, count(field.max));
        Changes::default()
            .when(field.kind != FieldKind::Element, "kind", || kind(&field.kind))
            .when(!field.namespace.is_empty(), "namespace", || self.namespace(field.namespace))
            .when(field.local != field.name, "local", || format!("{:?}", field.local))
            .when(field.repeats != (field.max != 1), "repeats", || field.repeats)
            .when(field.mandatory != (field.min > 0), "mandatory", || field.mandatory)
            .flag("may_be_first", field.may_be_first)
            .when(field.may_follow != 0, "may_follow", || format!("{:#b}", field.may_follow))
            .flag("may_be_last", field.may_be_last)
            .flag("nillable", field.nillable)
            .some("default", field.default, |text| format!("{text:?}"))
            .flag("is_fixed", field.is_fixed)
            .list("barred", field.barred, |ty| self.ty(*ty))
            .when(field.blank != Blank::Never, "blank", || format!("Blank::{:?}", field.blank))
            .list("constraints", field.constraints, usize::to_string)
            .flag("is_handling", field.is_handling)
            .flag("fillable", field.fillable)
            .flag("has_rules", field.has_rules)
            .flag("has_fills", field.has_fills)
            .some("type_rule", field.type_rule, |rule| self.rule(rule))
            .flag("is_person_id", field.is_person_id)
            .flag("is_code", field.is_code)
            .flag("is_forbidden", field.is_forbidden)
            .some("cell", field.cell, |cell| cell.to_string())
            .on("Field", &base)
    }

    fn type_row(&self, id: TypeId, ty: &Type<'_>) -> String {
        Changes::default()
            .when(!ty.namespace.is_empty(), "namespace", || self.namespace(ty.namespace))
            .when(!ty.local.is_empty(), "local", || format!("{:?}", ty.local))
            .some("text", ty.text, |text| self.ty(text))
            .some("simple", ty.simple.as_ref(), |simple| self.simple(simple))
            .some("complex", ty.complex.as_ref(), |_| format!("{}::CONTENT", self.module_of(id)))
            .list("substitutes", ty.substitutes, |ty| self.ty(*ty))
            .on("Type", "NAMELESS")
    }

    fn simple(&self, simple: &Simple<'_>) -> String {
        let form = match simple.form {
            Form::Atomic(builtin) => format!("Atomic(Builtin::{builtin:?})"),
            Form::List(item) => format!("List({})", self.ty(item)),
            Form::Union(members) => format!("Union({})", slice(members, |ty| self.ty(*ty))),
        };
        Changes::default()
            .list("patterns", simple.patterns, |pattern| self.pattern(pattern))
            .some("decimals", simple.decimals, |decimals| decimals.to_string())
            .flag("is_right_aligned", simple.is_right_aligned)
            .list("listed", simple.listed, |text| format!("{text:?}"))
            .list("respellings", simple.respellings, |pair| format!("{pair:?}"))
            .on("Simple", &format!("simple(Form::{form}, WhiteSpace::{:?})", simple.white_space))
    }
}

fn kind(kind: &FieldKind<'_>) -> String {
    let wildcard = |Wildcard { namespaces, excludes, process }: &Wildcard<'_>| {
        format!("Wildcard {{ namespaces: {}, excludes: {excludes}, process: Process::{process:?} }}", texts(namespaces))
    };
    match kind {
        FieldKind::Any(any) => format!("FieldKind::Any({})", wildcard(any)),
        FieldKind::AnyAttribute(any) => format!("FieldKind::AnyAttribute({})", wildcard(any)),
        plain => format!("FieldKind::{plain:?}"),
    }
}

fn rule_row(
    Rule { level, id, code, section, assumed, check, scope, demand, mend, law, exceptions }: &Rule<'_>,
) -> String {
    Changes::default()
        .flag("assumed", *assumed)
        .some("check", *check, |fault| format!("Fault::{fault:?}"))
        .when(!mend.is_empty(), "mend", || format!("{mend:?}"))
        .when(!law.is_empty(), "law", || format!("{law:?}"))
        .when(!exceptions.is_empty(), "exceptions", || format!("{exceptions:?}"))
        .on("Rule", &format!("rule(Level::{level:?}, {id:?}, {code:?}, {section:?}, {scope:?}, {demand:?})"))
}
