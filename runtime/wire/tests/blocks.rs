//! What looks at many bytes at a time agrees with the standard library, for each length and place.

use kfm_wire::lexical::characters::Characters;
use kfm_wire::lexical::has_space;
use kfm_wire::lexical::names::plainly_suits_xml;
use kfm_wire::lexical::pattern::Pattern;
use kfm_wire::records::record::{digits, unpadded};
use kfm_wire::runs::{is_among, is_ascii, is_printable, make_lowercase, same};
use kfm_wire::xml::escape::is_verbatim;

/// Runs of `usual` up to 50 bytes, with every byte in each place in turn.
fn texts(usual: u8) -> impl Iterator<Item = Vec<u8>> {
    let places = (1..=50).flat_map(|length| (0..length).map(move |at| (length, at)));
    places.flat_map(move |(length, at)| {
        (0..=u8::MAX).map(move |byte| (0..length).map(|index| if index == at { byte } else { usual }).collect())
    })
}

#[test]
fn one_odd_byte_is_found_anywhere() {
    for text in texts(b'Q') {
        assert_eq!(is_ascii(&text), text.is_ascii());
        assert_eq!(is_printable(&text), text.iter().all(|byte| (b' '..=b'~').contains(byte)));
        assert_eq!(is_verbatim(&text), text.iter().all(|byte| (b' '..0x80).contains(byte) && !b"<>&\"".contains(byte)));
        assert_eq!(plainly_suits_xml(&text), text.iter().all(|byte| *byte >= b' ' && *byte != 0xef));
        if let Ok(text) = str::from_utf8(&text) {
            assert_eq!(has_space(text), text.bytes().any(|byte| byte <= b' '));
        }
        assert_eq!(same(&text, &[b'Q'; 50][..text.len()]), text.iter().all(|byte| *byte == b'Q'));
        let mut lower = text.clone();
        make_lowercase(&mut lower);
        assert_eq!(lower, text.to_ascii_lowercase());
    }
}

#[test]
fn fields_are_read_as_their_characters_say() {
    for field in texts(b'0').chain(texts(b'9')) {
        let number = str::from_utf8(&field).ok().filter(|_| field.iter().all(u8::is_ascii_digit));
        let read = |text: &str| {
            (text.len() - text.trim_start_matches('0').len(), text.parse().ok().filter(|_| text.len() <= 16))
        };
        assert_eq!(digits(&field), number.map(read));
    }
    for text in texts(b' ').filter_map(|text| String::from_utf8(text).ok()) {
        assert_eq!(unpadded(&text), text.trim_end_matches(' '));
    }
}

#[test]
fn a_text_is_found_among_few_and_among_many() {
    let all = Vec::from_iter((10..40).map(|number: u8| number.to_string()));
    for (count, probe) in (0..all.len()).flat_map(|count| (0..50).map(move |probe: u8| (count, probe.to_string()))) {
        assert_eq!(is_among(&all[..count], &probe), all[..count].contains(&probe));
    }
}

#[test]
fn a_class_plainly_has_only_texts_that_it_has() {
    for (class, plain) in [("[^$_]", 126), ("[A-ZÅÄÖ0-9 ]", 37), ("[ACEGIQ]", 4), ("[å]", 0)] {
        let pattern = Pattern::new(class, class, None);
        let characters = Characters::of(&pattern);
        for c in '\0'..='\u{200}' {
            assert_eq!(characters.first_outside(&c.to_string()).is_none(), pattern.matches(&c.to_string()));
        }
        assert_eq!((0..=u8::MAX).filter(|byte| characters.plainly_has(&[*byte])).count(), plain);
        for text in texts(b'A').filter(|text| characters.plainly_has(text)) {
            assert_eq!(characters.first_outside(str::from_utf8(&text).unwrap()), None);
        }
    }
}
