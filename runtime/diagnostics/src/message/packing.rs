//! Messages as text, so that those about the cells of a large table can wait in a temporary file.

use std::fmt::{Display, Write};

use super::{Argument, Joining, Message, Parts};
use crate::declaration::Declaration;

/// Only the packer that packed a message can unpack it, since declarations are written as its own numbers.
#[derive(Debug, Default)]
pub struct MessagePacker {
    declarations: Vec<&'static Declaration>,
}

/// Writes a tag, the length of the value, a colon and the value.
fn put(tag: char, value: impl Display, out: &mut String) {
    let value = value.to_string();
    let _ = write!(out, "{tag}{}:{value}", value.len());
}

fn take<'p>(packed: &mut &'p str) -> Option<(char, &'p str)> {
    let (head, rest) = packed.split_once(':')?;
    let (value, rest) = rest.split_at_checked(head.get(1..)?.parse().ok()?)?;
    *packed = rest;
    Some((head.chars().next()?, value))
}

impl MessagePacker {
    pub fn pack(&mut self, message: &Message) -> String {
        let Parts { declaration, arguments, field, help, contexts } = &*message.0;
        let number = self.declarations.iter().position(|known| std::ptr::eq(*known, *declaration));
        let mut out = String::new();
        put('#', number.unwrap_or(self.declarations.len()), &mut out);
        self.declarations.extend(number.is_none().then_some(*declaration));
        arguments.iter().chain([field]).for_each(|argument| self.put_argument(argument, &mut out));
        help.iter().for_each(|help| put('h', self.pack(help), &mut out));
        contexts.iter().for_each(|context| put('x', self.pack(context), &mut out));
        out
    }

    fn put_argument(&mut self, argument: &Argument, out: &mut String) {
        match argument {
            Argument::Absent => put('_', "", out),
            Argument::Flag(flag) => put('f', flag, out),
            Argument::Count(count) => put('c', count, out),
            Argument::Name(text) => put('n', text, out),
            Argument::Text(text) => put('t', text, out),
            Argument::Quoted(text) => put('q', text, out),
            Argument::Prose(text) => put('p', text, out),
            Argument::Amount(amount) => put('a', amount, out),
            Argument::Day(day) => put('d', day, out),
            Argument::Message(message) => put('m', self.pack(message), out),
            Argument::List(joining, items) => {
                put('l', format_args!("{} {}", joining.word(), items.len()), out);
                items.iter().for_each(|item| self.put_argument(item, out));
            }
            Argument::Translated(versions) => {
                put('v', "", out);
                versions.iter().for_each(|version| self.put_argument(version, out));
            }
        }
    }

    pub fn unpack(&self, mut packed: &str) -> Option<Message> {
        let declaration = *self.declarations.get(take(&mut packed)?.1.parse::<usize>().ok()?)?;
        let arguments = self.take_arguments(declaration.arguments.len(), &mut packed)?;
        let mut message = Message::new(declaration, arguments).about_argument(self.take_argument(&mut packed)?);
        while let Some((tag, inner)) = take(&mut packed) {
            let inner = self.unpack(inner)?;
            message = if tag == 'h' { message.with_help(inner) } else { message.in_context(inner) };
        }
        Some(message)
    }

    fn take_arguments(&self, count: usize, packed: &mut &str) -> Option<Vec<Argument>> {
        (0..count).map(|_| self.take_argument(packed)).collect()
    }

    fn take_argument(&self, packed: &mut &str) -> Option<Argument> {
        Some(match take(packed)? {
            ('_', _) => Argument::Absent,
            ('f', flag) => Argument::Flag(flag.parse().ok()?),
            ('c', count) => Argument::Count(count.parse().ok()?),
            ('n', text) => Argument::Name(text.into()),
            ('t', text) => Argument::Text(text.into()),
            ('q', text) => Argument::Quoted(text.into()),
            ('p', text) => Argument::Prose(text.into()),
            ('a', amount) => Argument::Amount(amount.parse().ok()?),
            ('d', day) => Argument::Day(day.parse().ok()?),
            ('m', message) => Argument::Message(self.unpack(message)?),
            ('l', head) => {
                let (joining, count) = head.split_once(' ')?;
                Argument::List(Joining::from_word(joining)?, self.take_arguments(count.parse().ok()?, packed)?)
            }
            _ => Argument::Translated(self.take_arguments(2, packed)?.try_into().ok()?),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    static ONE_VALUE: Declaration =
        Declaration { id: "test.one", arguments: &[("value", "Argument")], text: ["{value}"; 2], help: [""; 2] };

    #[test]
    fn every_kind_of_argument_comes_back() {
        let one = |argument| Message::new(&ONE_VALUE, vec![argument]);
        let items = vec![
            Argument::Absent,
            Argument::Flag(true),
            Argument::Count(12),
            Argument::Text("t3:åäö".into()),
            Argument::Quoted(String::new()),
            Argument::Prose("a\nb".into()),
            Argument::Amount("-1.50".parse().unwrap()),
            Argument::Day(jiff::civil::date(2026, 9, 15)),
            Argument::Message(one(Argument::Count(1))),
            Argument::translated("records", "poster"),
        ];
        let message = one(Argument::List(Joining::And, items))
            .about("Belopp")
            .with_help(one(Argument::Count(2)))
            .in_context(one(Argument::Count(3)));
        let mut packer = MessagePacker::default();
        let packed = packer.pack(&message);
        assert_eq!(packer.unpack(&packed), Some(message));
    }
}
