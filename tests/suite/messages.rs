//! Every declared message: its id and arguments, and its templates in both languages.

use std::collections::{BTreeSet, HashSet};
use std::fs;

use kfm_diagnostics::kinds::{AnyOf, Name, argument};
use kfm_diagnostics::template::{Piece, pieces};
use kfm_diagnostics::{Argument, Declaration, Language, Message};

use crate::support::*;

#[allow(dead_code)]
#[path = "../../cli/src/messages/mod.rs"]
mod command;

fn of_library() -> Vec<&'static Declaration> {
    [kfm_diagnostics::messages::ALL, kfm_filing::messages::ALL].concat().concat()
}

fn all() -> Vec<&'static Declaration> {
    [of_library(), command::ALL.concat()].concat()
}

#[derive(Default, Debug, PartialEq)]
struct Placeholders {
    names: BTreeSet<&'static str>,
    /// Those of `names` whose values are printed.
    printed: BTreeSet<&'static str>,
    settings: BTreeSet<&'static str>,
    /// Each argument that chooses by name, with each of its keys.
    keys: BTreeSet<(&'static str, &'static str)>,
}

impl Placeholders {
    fn of(declaration: &Declaration, language: Language) -> Self {
        let mut found = Self::default();
        found.add(language.pick(declaration.text), declaration);
        found.add(language.pick(declaration.help), declaration);
        found
    }

    fn add(&mut self, template: &'static str, declaration: &Declaration) {
        for piece in pieces(template) {
            match piece {
                Piece::Literal(_) => {}
                Piece::Value(name) => {
                    self.names.insert(name);
                    self.printed.insert(name);
                }
                Piece::Setting(key, _) => drop(self.settings.insert(key)),
                Piece::Select(name, branches) if declaration.arguments.contains(&(name, "Name")) => {
                    self.names.insert(name);
                    for branch in branches {
                        let (key, text) = branch.split_once('=').unwrap_or_else(|| panic!("{}", declaration.id));
                        self.keys.insert((name, key));
                        self.add(text, declaration);
                    }
                }
                Piece::Select(name, branches) | Piece::Condition(name, branches) => {
                    assert!(branches.len() <= 2, "{}", declaration.id);
                    self.names.insert(name);
                    branches.into_iter().for_each(|branch| self.add(branch, declaration));
                }
            }
        }
    }
}

#[test]
fn the_ids_and_their_arguments_are_as_listed() {
    let line = |declaration: &Declaration| {
        let mut names: Vec<&str> = declaration.arguments.iter().map(|(name, _)| *name).collect();
        if Placeholders::of(declaration, Language::English).names.contains("field") && !names.contains(&"field") {
            names.insert(0, "field");
        }
        format!("{}({})\n", declaration.id, names.join(", "))
    };
    let lines: BTreeSet<String> = of_library().into_iter().map(line).collect();
    assert_current("tests/api/messages.txt", &String::from_iter(lines));
    let mut ids = HashSet::new();
    all().into_iter().for_each(|declaration| assert!(ids.insert(declaration.id), "{} stands twice", declaration.id));
}

#[test]
fn no_file_of_messages_is_left_out_of_its_list() {
    for (folder, list) in [
        ("runtime/diagnostics", kfm_diagnostics::messages::ALL),
        ("filing", kfm_filing::messages::ALL),
        ("cli", command::ALL),
    ] {
        let files = fs::read_dir(root().join(folder).join("src/messages")).unwrap();
        assert_eq!(files.count() - 1, list.len(), "{folder}");
    }
}

#[test]
fn both_languages_have_the_same_declared_placeholders() {
    let mut faults = Vec::new();
    for declaration in all() {
        let [english, swedish] = [Language::English, Language::Swedish].map(|one| Placeholders::of(declaration, one));
        let is_declared = |name: &str| declaration.arguments.iter().any(|(own, _)| *own == name);
        let undeclared = english.names.union(&swedish.names).filter(|name| !is_declared(name));
        faults
            .extend(undeclared.filter(|name| !["field", "message"].contains(name)).map(|name| (declaration.id, *name)));
        // An argument that only chooses, as between singular and plural, may matter to one language only.
        // A word that one language prints as it is, the other may translate by its key.
        let is_translated = |name: &str| english.keys.union(&swedish.keys).any(|(own, _)| *own == name);
        let printed_in_one = english.printed.symmetric_difference(&swedish.printed);
        faults.extend(printed_in_one.filter(|name| !is_translated(name)).map(|name| (declaration.id, *name)));
        assert_eq!(english.settings, swedish.settings, "{}", declaration.id);
        for (name, key) in english.keys.symmetric_difference(&swedish.keys) {
            let chooses = |of: &Placeholders| of.keys.iter().any(|(own, _)| own == name);
            faults.extend((chooses(&english) && chooses(&swedish)).then_some((declaration.id, *key)));
        }
    }
    assert_eq!(faults, []);
}

#[test]
fn the_library_names_no_flag_and_the_command_spells_every_setting() {
    let flags = fs::read_to_string(root().join("cli/src/flags.rs")).unwrap();
    for declaration in of_library() {
        for template in declaration.text.iter().chain(&declaration.help) {
            let has_flag = template.split("--").skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_lowercase()));
            assert!(!has_flag, "{}", declaration.id);
        }
        for key in Placeholders::of(declaration, Language::English).settings {
            assert_has(&flags, &format!("({key:?}, \""));
        }
    }
}

/// A message whose arguments are all there, or else all absent, false, one or empty, as far as their kinds allow.
fn example(declaration: &'static Declaration, is_full: bool) -> Message {
    let keys = Placeholders::of(declaration, Language::English).keys;
    let value = |(name, kind): &(&str, &str)| match *kind {
        _ if let Some((_, key)) = keys.iter().find(|(own, _)| own == name) => argument::<Name>(key),
        "Flag" => Argument::Flag(is_full),
        _ if kind.starts_with("Option") && !is_full => Argument::Absent,
        _ if kind.contains("Of<") || kind.contains("Of <") => argument::<AnyOf<Name>>(["A", "B"]),
        _ if kind.contains("Count") => Argument::Count(if is_full { 2 } else { 1 }),
        _ => Argument::Text("X".into()),
    };
    Message::new(declaration, declaration.arguments.iter().map(value).collect()).about("Fält")
}

#[test]
fn every_message_renders_in_both_languages() {
    let mut same = 0;
    for declaration in all() {
        for is_full in [true, false] {
            let message = example(declaration, is_full);
            for language in Language::ALL {
                let text = message.in_language(*language);
                let help = message.help((*language).into());
                assert!(!text.is_empty() || !is_full, "{}", declaration.id);
                assert!(!help.is_empty() || !is_full || declaration.help[0].is_empty(), "{}", declaration.id);
                let has_brace = declaration
                    .text
                    .iter()
                    .chain(&declaration.help)
                    .any(|own| own.contains("{{") || own.contains("}}"));
                assert!(has_brace || !(text + &help).contains(['{', '}']), "{}", declaration.id);
            }
        }
        same += usize::from(declaration.text[0] == declaration.text[1]);
    }
    // Only a few, such as "{file}: {text}", have no words of their own.
    assert!(same * 10 < all().len(), "{same} messages have the same template in both languages");
}

#[test]
fn every_bundled_rule_has_its_advice_and_its_message_in_swedish() {
    for format in kfm_filing::all() {
        for rule in format.manifest().tables.rules {
            assert_eq!(rule.mend.is_empty(), rule.swedish_mend.is_empty(), "{format} {}", rule.id);
        }
    }
    for (path, bytes) in kfm_specs::FILES.iter().filter(|(path, _)| path.ends_with("/rules.txt")) {
        let text = String::from_utf8_lossy(bytes);
        assert_eq!(text.matches(" says:").count(), text.matches(" says sv:").count(), "{path}");
    }
}

#[test]
fn the_list_of_rule_ids_has_every_bundled_rule() {
    for format in kfm_filing::all() {
        for rule in format.manifest().tables.rules {
            assert!(kfm_specs::RULE_IDS.contains(&rule.id), "{}", rule.id);
        }
    }
    kfm_specs::RULE_IDS
        .iter()
        .filter(|id| id.starts_with("sara-"))
        .for_each(|id| drop(kfm_filing::explain(id).unwrap()));
    assert!(kfm_specs::RULE_IDS.contains(&"sara-closed") && kfm_specs::RULE_IDS.contains(&"table-doubt"));
}
