//! The manual's pages are current, and its commands do what it shows.

use std::fs;

use crate::support::*;

fn pages() -> Vec<(String, String)> {
    let docs = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().to_str().unwrap()));
    docs.filter(|name| name.ends_with(".md"))
        .chain(["README.md".into()])
        .map(|name| (name.clone(), fs::read_to_string(root().join(name)).unwrap()))
        .collect()
}

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    page.split(&format!("```{language}\n")).skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}

#[test]
fn the_reference_pages_are_current() {
    for format in kfm_filing::all() {
        assert_current(
            &format!("docs/formats/{}-{}.md", format.id(), format.edition()),
            &Spec::bundled(format.id(), format.edition()).unwrap().markdown(),
        );
    }
}

/// In a `console` block, each line shown under a command must be among those that it prints, and it may fail only if some is shown.
#[test]
#[cfg(unix)]
fn the_commands_print_what_is_shown() {
    let mut commands = 0;
    for (name, page) in pages() {
        let desk = Desk::new();
        for name in ["examples", "examples/exports", "examples/exports/bilagor"] {
            for path in fs::read_dir(root().join(name))
                .unwrap()
                .map(|entry| entry.unwrap().path())
                .filter(|path| path.is_file())
            {
                desk.write(path.strip_prefix(root()).unwrap().to_str().unwrap(), fs::read(&path).unwrap());
            }
        }
        for step in blocks(&page, "console")
            .iter()
            .flat_map(|block| format!("\n{block}").split("\n$ ").skip(1).map(String::from).collect::<Vec<_>>())
        {
            let (command, shown) = step.split_once('\n').unwrap_or((&step, ""));
            let run = desk.shell(&format!("{command} 2>&1"));
            assert!(run.code == 0 || (run.code == 1 && !shown.trim().is_empty()), "{name}: {command}\n{run:?}");
            shown.lines().for_each(|line| {
                assert!(
                    run.out.lines().any(|printed| printed == line),
                    "{name}: {command} does not print {line:?}:\n{}",
                    run.out
                )
            });
            commands += 1;
        }
    }
    assert!(commands > 20);
}

#[test]
#[cfg(unix)]
fn the_first_command_of_the_readme_builds_an_application() {
    let (desk, readme) = (Desk::new(), fs::read_to_string(root().join("README.md")).unwrap());
    desk.write("examples/ansokan.json", example("ansokan.json"));
    let command = swap(blocks(&readme, "sh")[0].lines().next().unwrap(), "cargo run --", "kfm");
    desk.kfm(&format!("validate --strict {}", desk.shell(&command).exits(0).out)).exits(0).says(": valid bf-ansokan@");
}

#[test]
fn the_spec_files_shown_make_a_format() {
    let page = fs::read_to_string(root().join("docs/spec-languages.md")).unwrap();
    let files = [("spec.toml", "toml"), ("layout.txt", "layout"), ("rules.txt", "rules")]
        .map(|(name, language)| (name, blocks(&page, language)[0].as_bytes()));
    let spec = Spec::from_files(&files).unwrap();
    assert_clean(&check(spec.format(), spec.sample(2, 0, &options()).unwrap().to_bytes().unwrap()));
}

#[test]
fn the_words_for_check_are_listed() {
    let page = fs::read_to_string(root().join("docs/spec-languages.md")).unwrap();
    kfm_runtime::generated::Fault::ALL
        .iter()
        .for_each(|fault| assert_has(&page, &format!("| `{}` | {} |", fault.word(), fault.demand())));
}

#[test]
fn every_link_leads_somewhere() {
    for (name, page) in pages() {
        for target in page
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
            .filter(|target| !target.contains("://"))
        {
            assert!(root().join(&name).with_file_name("").join(target).exists(), "{name} links to {target}");
        }
    }
}

#[test]
fn the_minimal_application_has_at_most_thirty_lines() {
    assert!(example("rust/src/bin/minimal.rs").lines().count() <= 30);
}

#[test]
fn the_generated_code_shown_is_generated() {
    let code = [BF, NEDS].map(|format| Spec::bundled(format.id(), format.edition()).unwrap().rust()).concat();
    let page = fs::read_to_string(root().join("docs/library.md")).unwrap();
    assert_eq!(blocks(&page, "generated").len(), 2);
    blocks(&page, "generated").concat().lines().for_each(|line| assert!(code.contains(line.trim()), "{line}"));
}
