//! Structs and choices as JSON objects.

use kfm_diagnostics::wording::nearest;
use kfm_diagnostics::{Position, messages};
use kfm_wire::value::{Data, Value};

use super::scalars::wrong_kind;
use super::{Bind, Bound, ValueError};
use crate::table::TYPE_KEY;

/// A type whose fields are members of an object, its own or its parent's.
pub trait Members: Sized {
    fn put(&self, object: &mut Object);

    fn take(object: &mut Object) -> Bound<Self>;
}

impl<T: Members> Members for Box<T> {
    fn put(&self, object: &mut Object) {
        T::put(self, object);
    }

    fn take(object: &mut Object) -> Bound<Self> {
        T::take(object).map(Self::new)
    }
}

#[derive(Default)]
pub struct Object {
    members: Vec<(String, Value)>,
    /// The keys asked for so far, to set a misspelt one against.
    asked: Vec<&'static str>,
    at: Position,
}

impl Object {
    pub fn put<T: Bind>(&mut self, key: &str, field: &T) {
        if !field.is_absent() {
            self.members.push((key.into(), field.to_value()));
        }
    }

    /// Puts a list that is left out when it is empty.
    pub fn put_items<T: Bind>(&mut self, key: &str, items: &[T]) {
        if !items.is_empty() {
            self.members.push((key.into(), Data::List(items.iter().map(T::to_value).collect()).into()));
        }
    }

    pub fn put_choice<T: Members>(&mut self, choice: &Option<T>) {
        choice.iter().for_each(|choice| choice.put(self));
    }

    /// Whether one of `keys` is given. Those in `nil_keys` are so even as `null`.
    pub fn has(&mut self, keys: &[&'static str], nil_keys: &[&str]) -> bool {
        self.asked.extend(keys);
        self.members.iter().any(|(key, member)| if member.is_null() { nil_keys } else { keys }.contains(&key.as_str()))
    }

    pub fn take<T: Bind>(&mut self, key: &'static str) -> Bound<T> {
        self.asked.push(key);
        let found = self.members.iter().position(|(own, _)| own == key).map(|index| self.members.remove(index).1);
        match found.filter(|value| T::HAS_NULL || value.data != Data::Null) {
            Some(value) => T::from_value(value).map_err(|error| error.inside(key)),
            None => T::absent().ok_or_else(|| self.lacks(&[key])),
        }
    }

    /// Takes a choice that need not be made; `keys` are those of all its branches.
    pub fn take_choice<T: Members>(&mut self, keys: &[&'static str], nil_keys: &[&str]) -> Bound<Option<T>> {
        self.has(keys, nil_keys).then(|| T::take(self)).transpose()
    }

    /// Takes a constant, which the Rust type has no field for.
    pub fn take_constant(&mut self, key: &'static str, constant: &str) -> Bound<()> {
        match self.take::<Option<String>>(key)? {
            Some(text) if text != constant => {
                Err(ValueError::at(self.at, messages::value::not_fixed(text, constant).about(key)))
            }
            _ => Ok(()),
        }
    }

    pub fn lacks(&self, keys: &[&str]) -> ValueError {
        let near = keys.iter().find_map(|key| {
            nearest(
                key,
                self.members.iter().take(100).filter(|(_, member)| !member.is_null()).map(|(own, _)| own.as_str()),
            )
        });
        ValueError::at(self.at, messages::typed::missing_key(keys, near))
    }
}

pub fn object_to<T: Members>(fields: &T) -> Value {
    let mut object = Object::default();
    fields.put(&mut object);
    Data::Object(object.members).into()
}

pub fn object_from<T: Members>(value: Value) -> Bound<T> {
    let at = value.at;
    let Data::Object(members) = value.data else { return Err(wrong_kind(&value, "object")) };
    let mut object = Object { members, asked: Vec::new(), at };
    let fields = T::take(&mut object)?;
    let Some((key, extra)) = object.members.iter().find(|(_, member)| !member.is_null()) else { return Ok(fields) };
    let meant = nearest(key, object.asked).filter(|near| near != key);
    Err(ValueError::at(extra.at, messages::typed::extra_key(key, meant)))
}

/// `fields` as an object that names its type.
pub fn tagged<T: Bind>(type_key: &str, fields: &T) -> Value {
    let mut value = fields.to_value();
    if let Data::Object(members) = &mut value.data {
        members.insert(0, (TYPE_KEY.into(), Value::text(type_key)));
    }
    value
}

/// Takes the name of its type from an object: the index among `keys`, or `None` if it names none.
pub fn take_tag(value: &mut Value, keys: &[&str]) -> Bound<Option<usize>> {
    let Data::Object(members) = &mut value.data else { return Ok(None) };
    let Some(index) = members.iter().position(|(key, tag)| key == TYPE_KEY && !tag.is_null()) else { return Ok(None) };
    super::listed(members.remove(index).1, keys, |key| key).map(Some)
}

pub fn untagged(value: &Value) -> ValueError {
    ValueError::at(value.at, messages::typed::abstract_type(TYPE_KEY))
}
