//! However a file or an input is written, it means the same and its faults are in the right places.

use fastrand::Rng;

use crate::mutations;
use crate::support::*;

/// `file` with a blank in each start tag, which leaves it all to the reader and none of it to the decoders.
fn with_blanks(file: &[u8]) -> Vec<u8> {
    let mut parts: Vec<Vec<u8>> = file.split(|byte| *byte == b'<').map(Vec::from).collect();
    for part in &mut parts[1..] {
        if let Some(end) = part.iter().position(|byte| *byte == b'>')
            && part[..end].iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b':')
        {
            part.insert(end, b' ');
        }
    }
    parts.join(&b'<')
}

/// `file` with its elements in a namespace whose prefix is `ns2` or, if `is_mixed`, one that depends on the name.
fn with_prefixes(file: &[u8], is_mixed: bool) -> Vec<u8> {
    let mut parts: Vec<Vec<u8>> = file.split(|byte| *byte == b'<').map(Vec::from).collect();
    let mut declarations = &b" xmlns:ns2='urn:x' xmlns:a='urn:x' xmlns:ns3='urn:x'"[..];
    for part in parts[1..].iter_mut().filter(|part| !part.starts_with(b"?") && !part.starts_with(b"!")) {
        let start = usize::from(part.starts_with(b"/"));
        let end = start + part[start..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        part.splice(end..end, std::mem::take(&mut declarations).iter().copied());
        part.splice(start..start, ["ns2:", "a:", "ns3:", ""][if is_mixed { (end - start) % 4 } else { 0 }].bytes());
    }
    parts.join(&b'<')
}

#[test]
fn an_end_tag_must_have_the_prefix_of_its_start_tag() {
    let file = String::from_utf8(with_prefixes(&fixture(BF), false)).unwrap();
    assert_clean(&check(BF, &file));
    for name in ["Namn1", "SvenskAdress"] {
        for wrong in ["</ns3:", "</", "<ns2::", "<ns2:/", "</ns2::"] {
            let report = check(BF, swap(&file, &format!("</ns2:{name}>"), &format!("{wrong}{name}>")));
            assert!(rules_of(&report).contains(&"well-formed"), "{wrong}{name}");
        }
    }
}

#[test]
fn the_decoders_and_the_reader_find_the_same() {
    let mut rng = Rng::with_seed(12);
    let findings = |format, file: &[u8]| {
        let mut found: Vec<_> =
            check(format, file).findings.into_iter().map(|one| (one.line, one.path, one.message)).collect();
        found.sort();
        found
    };
    let mut faulty = 0;
    for format in [BF, FORDRAN, AMAL] {
        for _ in 0..200 {
            let file = mutations::xml(&fixture(format), 2, &mut rng);
            let plain = findings(format, &file);
            assert_eq!(plain, findings(format, &with_blanks(&file)), "{}", String::from_utf8_lossy(&file));
            let prefixed = with_prefixes(&file, rng.bool());
            assert_eq!(findings(format, &prefixed), findings(format, &with_blanks(&prefixed)));
            faulty += usize::from(!plain.is_empty());
        }
        assert_eq!(read(format, fixture(format)), read(format, with_blanks(&fixture(format))));
        for is_mixed in [false, true] {
            assert_eq!(read(format, fixture(format)), read(format, with_prefixes(&fixture(format), is_mixed)));
        }
    }
    assert!(faulty > 400);
}

#[test]
fn a_place_counts_lines_and_characters_in_any_layout() {
    let mut input = applications(30);
    input["ListaAnsokan"][29]["ListaSvarande"][0]["Namn1"] = "Sist, Åke".into();
    let file = swap(&String::from_utf8(build(BF, &input).unwrap()).unwrap(), "Sist, Åke", &"Å".repeat(37));
    assert!(file.len() > 1 << 16, "it must not fit in one window");
    let prefixed = String::from_utf8(with_prefixes(file.as_bytes(), false)).unwrap();
    let on_one_line: String = file.lines().map(str::trim).collect();
    for file in
        [file.replace('\n', "\r\n"), file.replace("  ", "\t"), file.replace('\n', " "), on_one_line, prefixed, file]
    {
        let before = &file[..file[..file.find("Namn1>ÅÅ").unwrap()].rfind('<').unwrap()];
        let (line, column) =
            (before.matches('\n').count() + 1, before.rsplit('\n').next().unwrap().chars().count() + 1);
        let report = check(BF, &file);
        assert_eq!((only(&report).line, only(&report).column), (Some(line as u32), Some(column as u32)));
    }
}

#[test]
fn other_attributes_stay_in_the_start_tag_of_an_element_with_children() {
    let spec = spec_of(&xsd(r#"<xs:element name="r"><xs:complexType><xs:sequence>
        <xs:element name="a"><xs:complexType>
            <xs:sequence><xs:element name="b" type="xs:int"/></xs:sequence><xs:anyAttribute processContents="skip"/>
        </xs:complexType></xs:element>
    </xs:sequence></xs:complexType></xs:element>"#))
    .unwrap();
    let input = read(spec.format(), r#"<r><a c="2"><b>1</b></a></r>"#);
    assert_has(String::from_utf8(build(spec.format(), &input).unwrap()).unwrap(), r#"<a c="2">"#);
}

#[test]
fn json_is_what_serde_json_takes_for_json() {
    const SOUND: &str =
        r#"{"a": [true, false, null, -0, 12.50, 1.5e-3], "å\u00e5": {"b": "\"\\\/\b\f\n\r\t\ud83d\ude00€"}, "c": []}"#;
    const SLIPS: [&str; 16] = ["", ",", ":", "\"", "\\", "{", "}", "[", "]", "0", ".", "e", "-", "u", " ", "\n"];
    let (mut rng, mut sound) = (Rng::with_seed(12), 0);
    for round in 0..3_000 {
        let mut text: Vec<String> = SOUND.chars().map(String::from).collect();
        text[rng.usize(..SOUND.chars().count())] = rng.choice(SLIPS).unwrap().into();
        // Now and then a window ends inside it.
        let blanks = if round % 10 == 0 { (1 << 16) - rng.usize(..SOUND.len()) } else { 0 };
        let text = " ".repeat(blanks) + &text.concat();
        let ours = text
            .parse::<kfm_filing::Value>()
            .ok()
            .map(|value| serde_json::from_str::<Value>(&value.to_string()).unwrap());
        assert_eq!(ours, serde_json::from_str::<Value>(&text).ok(), "{}", text.trim_start());
        sound += usize::from(ours.is_some());
    }
    assert!(sound > 300);
}

#[test]
fn broken_json_is_reported_where_it_breaks() {
    for (text, line, column, why) in [
        ("{\"å\": 1,\r\n \"b\" 2}", 2, 6, "a colon is missing"),
        ("{\"å\": 1 \"b\": 2}", 1, 9, "a comma is missing"),
        ("{\"a\": [1,\n]}", 1, 9, "a comma too many"),
        ("{a: 1}", 1, 2, "a key in double quotes"),
        ("{\"a\": 01}", 1, 7, "leading zero"),
        ("{\"a\": \"C:\\dir\"}", 1, 10, "an escape is malformed"),
        ("{\"a\": \"x\ny\"}", 1, 9, "a raw line end"),
        ("// c\n{}", 1, 1, "no comments"),
        ("{\"a\": tru}", 1, 7, "no value can start like this"),
        ("{\"a\": [", 1, 8, "ends too early"),
        ("{} {}", 1, 4, "more after its end"),
    ] {
        let report = refused(NEDS.build_json(text.as_bytes(), &options()));
        assert_has(&only(&report).message, why);
        assert_eq!((only(&report).line, only(&report).column), (Some(line), Some(column)), "{text}");
    }
}
