//! "Values and text": inputs that have broken comparable tools.

use crate::support::*;

/// The application file with the first `element` holding `value`.
fn with(element: &str, value: &str) -> String {
    let file = fixture_text(BF);
    let (start, end) =
        (file.find(&format!("<{element}>")).unwrap() + element.len() + 2, file.find(&format!("</{element}>")).unwrap());
    format!("{}{value}{}", &file[..start], &file[end..])
}

fn first_name(file: &[u8]) -> Value {
    read(BF, file)["ListaAnsokan"][0]["ListaSvarande"][0]["Namn1"].take()
}

#[test]
fn length_counts_characters() {
    assert_clean(&check(BF, with("Namn1", &"Å".repeat(36))));
    assert_eq!(only(&check(BF, with("Namn1", &"Å".repeat(37)))).code.as_deref(), Some("M30205"));
}

#[test]
fn references_cdata_and_comments_make_one_value() {
    for (written, value) in
        [("A &amp; B", "A & B"), ("&#197;&#xC5;", "ÅÅ"), (" a <![CDATA[<b> ]]><!-- c --> d ", " a <b>  d ")]
    {
        assert_clean(&check(BF, with("Namn1", written)));
        assert_eq!(first_name(with("Namn1", written).as_bytes()), value);
    }
}

#[test]
fn decimals_have_the_forms_of_xsd_and_no_others() {
    for valid in ["1.230", "+5", "5.", ".5", " 5 "] {
        assert_eq!(rules_of(&check(BF, with("RantaBeraknasPaBelopp", valid))), ["accrued-too-high"], "{valid}");
    }
    for invalid in ["1.235", "1E5", "1_0", "NaN", "1,50", "", &"1".repeat(40)] {
        assert_eq!(only(&check(BF, with("Belopp", invalid))).severity, Severity::Error, "{invalid}");
    }
    assert_has(&only(&check(BF, with("Belopp", "1,50"))).mend, "comma");
}

#[test]
fn amounts_are_written_and_added_exactly() {
    let mut input = read(FORDRAN, fixture(FORDRAN));
    input["Filinformation"]["SummaBelopp"].take();
    let debts = |a: &str, b: &str| {
        serde_json::from_str::<Value>(&format!(
            r#"[{{"SkuldId": "1", "Kapitalbelopp": "{a}", "UpplupenRanta": "{b}"}}]"#
        ))
        .unwrap()
    };
    for (a, b, sum) in
        [("0.10", "0.20", "0.30"), ("0.0000001", "0", "0.0000001"), ("9007199254740993.01", "1", "9007199254740994.01")]
    {
        input["FordringsanmalanLista"][0]["Fordringsanmalan"][0]["BorgenarLista"][0]["SkuldLista"] = debts(a, b);
        let as_numbers = input.to_string().replace(&format!("\"{a}\""), a);
        let file = FORDRAN.build_json(as_numbers.as_bytes(), &options()).unwrap().to_bytes().unwrap();
        assert_has(String::from_utf8(file).unwrap(), &format!("<Totalskuld>{sum}</Totalskuld>"));
    }
}

#[test]
fn dates_times_and_booleans_keep_their_value_in_a_round_trip() {
    let times = ["2026-09-15T08:31:13", "2026-09-15T08:31:13.25Z", "2026-09-15T08:31:13-03:30"]
        .map(|time| ("TidpunktIFil", time, time));
    let others = [
        ("Forfallodag", "2026-01-08+01:00", "2026-01-08+01:00"),
        ("Forfallodag", "2026-01-08Z", "2026-01-08Z"),
        ("Overhypotek", "1", "true"),
    ];
    for (element, written, rewritten) in times.into_iter().chain(others) {
        use kfm_filing::Document;
        let file = with(element, written);
        assert_clean(&check(BF, &file));
        let typed =
            kfm_filing::bf_ansokan::v1_3::IngivarfilAnsokanOmBetalningsforelaggande::read(file.as_bytes()).unwrap();
        for again in [build(BF, &read(BF, &file)).unwrap(), typed.build(&options()).unwrap().to_bytes().unwrap()] {
            assert_has(String::from_utf8(again).unwrap(), &format!("<{element}>{rewritten}<"));
        }
    }
}

#[test]
fn a_wrong_date_is_shown_the_right_form() {
    assert_has(&only(&check(BF, with("Forfallodag", "2026-02-30"))).mend, "2026-09-15");
    assert_has(&only(&check(BF, with("TidpunktIFil", "2026-09-15T08:31:13+0200"))).mend, "+02:00");
}

#[test]
fn base64_may_wrap_but_must_be_base64() {
    let attached = |text: &str| {
        let list = format!(
            "</Delkrav><ListaBilaga><Bilaga><BilagaNummer>1</BilagaNummer><BilagaNamn>a</BilagaNamn><Dokument>{text}</Dokument></Bilaga></ListaBilaga>"
        );
        check(BF, swap(&fixture_text(BF), "</Delkrav>", &list))
    };
    assert!(attached(&format!("\n{}", format!("JVBERi0x{}\r\n", "A".repeat(68)).repeat(3))).is_valid());
    assert_eq!(only(&attached("!!!*")).rule, "value");
}

#[test]
fn what_is_written_reads_back_or_is_refused() {
    let mut input = application();
    for name in ["]]>", "<a>", "&amp;", "a\rb\r\n", "\ta ", "\"'"] {
        input["ListaAnsokan"][0]["ListaSvarande"][0]["Namn1"] = name.into();
        assert_eq!(first_name(&build(BF, &input).unwrap()), name);
    }
    input["ListaAnsokan"][0]["ListaSvarande"][0]["Namn1"] = "a\u{1}".into();
    assert_has(&only(&refused(build(BF, &input))).message, "Namn1 has the character U+0001");
}

#[test]
fn the_dress_of_a_file_does_not_matter() {
    let (plain, root) = (fixture_text(BF), "<IngivarfilAnsokanOmBetalningsforelaggande");
    let (declaration, body) = plain.split_once('\n').unwrap();
    let prefixed = swap(&body.replace('<', "<k:").replace("<k:/", "</k:"), "gande>", "gande xmlns:k=\"urn:x\">");
    let variants = [
        format!("{declaration}\n{prefixed}"),
        swap(
            &plain,
            root,
            &format!(
                "{root} xmlns=\"urn:x\" xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\" xsi:schemaLocation=\"urn:x a.xsd\""
            ),
        ),
        plain.replace(">\n", "><!-- c --><?p i?>\n"),
        plain.replace('\n', "\r\n"),
        plain.lines().map(str::trim).collect(),
        format!("\u{feff}{plain}"),
    ];
    for variant in variants {
        assert_clean(&check(BF, &variant));
        assert_eq!(read(BF, &variant), read(BF, &plain));
        assert_eq!(kfm_filing::detect(variant.as_bytes(), None).map(Format::id), Some("bf-ansokan"));
    }
}

#[test]
fn what_is_not_well_formed_is_refused_at_its_place() {
    let plain = fixture_text(BF);
    let (last, name) =
        (plain.lines().count() as u32, plain.lines().position(|line| line.contains("<Namn1>")).unwrap() as u32 + 1);
    let cases = [
        (format!("{plain}<a/>"), last + 1),
        (format!("{plain}text"), last + 1),
        (swap(&plain, "<Namn1>", "<Namn1 a=\"1\" a=\"2\">"), name),
        (swap(&plain, "<Namn1>", "<Namn1 p:a=\"1\">"), name),
        (with("Namn1", "a\u{1}"), name),
        (with("Namn1", "&nbsp;"), name),
        (with("Namn1", "a ]]> b"), name),
        (plain[..plain.find("</Namn1>").unwrap()].into(), name),
    ];
    for (file, line) in cases {
        let report = check(BF, &file);
        assert_eq!((only(&report).rule.as_str(), only(&report).line), ("well-formed", Some(line)));
    }
}

#[test]
fn a_doctype_is_refused_by_name() {
    let file = swap(&with("Namn1", "&e;"), "?>", "?><!DOCTYPE a [<!ENTITY e \"Åsa\">]>");
    assert_has(&only(&check(BF, file)).message, "DOCTYPE");
}

#[test]
fn a_byte_order_mark_is_ignored_in_json_and_xsd() {
    assert_eq!(
        BF.build_json(format!("\u{feff}{}", application()).as_bytes(), &options()).unwrap().report().handlingar,
        1
    );
    assert!(
        check(spec_of(&format!("\u{feff}{}", xsd("<xs:element name=\"r\"/>"))).unwrap().format(), "<r/>").is_valid()
    );
}

#[test]
fn a_wrong_encoding_is_named_and_nothing_is_garbled() {
    let plain = fixture_text(BF);
    let files = [
        (latin_1(&plain), "ISO-8859-1"),
        (swap(&plain, "UTF-8", "ISO-8859-1").into(), "bytes are UTF-8"),
        (utf_16(&plain), "UTF-16"),
    ];
    for (file, named) in files {
        assert_has(&only(&check(BF, &file)).message, named);
        assert_eq!(read(BF, &file), read(BF, &plain));
    }
}

#[test]
fn columns_count_characters_whatever_the_line_ends() {
    let file = swap(&fixture_text(BF), "<Namn1>Provbygg Handelsbolag</Namn1>", "<Namn1>åäö</Namn1><Namn3/>");
    let (line, text) = file.lines().enumerate().find(|(_, line)| line.contains("Namn3")).unwrap();
    for file in [file.clone(), file.replace('\n', "\r\n")] {
        let report = check(BF, file);
        assert_eq!(
            (only(&report).line, only(&report).column),
            (Some(line as u32 + 1), Some(text.find("<Namn1>").unwrap() as u32 + 19))
        );
    }
}

#[test]
fn a_limit_with_more_digits_than_a_value_can_have_still_holds() {
    let (most, least) = (format!("{}.{}", "9".repeat(20), "9".repeat(12)), format!("-{}", "9".repeat(32)));
    let facets = format!("<xs:maxInclusive value='{most}'/><xs:minExclusive value='{least}'/>");
    let body = format!(
        "<xs:element name='r'><xs:simpleType><xs:restriction base='xs:decimal'>{facets}</xs:restriction></xs:simpleType></xs:element>"
    );
    let spec = spec_of(&xsd(&body)).unwrap();
    let values = [&most[..29], &least[..29], &format!("1{}", "0".repeat(20))];
    assert_eq!(values.map(|value| check(spec.format(), format!("<r>{value}</r>")).is_valid()), [true, true, false]);
}

#[test]
fn a_number_is_unique_by_its_value() {
    let schema = xsd(
        "<xs:element name='r'><xs:complexType><xs:sequence><xs:element name='n' type='xs:decimal' maxOccurs='9'/></xs:sequence></xs:complexType></xs:element>",
    );
    let files: [(&str, &[u8]); 3] = [
        ("spec.toml", b"schema = 'a.xsd'\nrules = 'r'"),
        ("a.xsd", schema.as_bytes()),
        ("r", "in n\nerror once - §1 it is unique".as_bytes()),
    ];
    assert_eq!(
        only(&check(Spec::from_files(&files).unwrap().format(), "<r><n>1</n><n>10</n><n>01.0</n></r>")).rule,
        "once"
    );
}

#[test]
fn numbers_are_written_compared_and_added_as_rust_decimal_does() {
    use kfm_wire::lexical::number;
    let mut rng = fastrand::Rng::with_seed(3);
    let mut any = || {
        kfm_filing::Decimal::from_i128_with_scale(
            (rng.i128(-(1 << 90)..1 << 95)) >> rng.u8(..96),
            rng.u32(..9) * rng.u32(..4),
        )
    };
    for _ in 0..20_000 {
        let (a, b, mut text) = (any(), any(), String::new());
        number::write(a, &mut text);
        assert_eq!((text, number::compare(a, b)), (a.to_string(), a.cmp(&b)));
        // rust_decimal rounds a sum that is too long, and then has fewer decimals.
        if let Some(sum) = a.checked_add(b).filter(|sum| sum.scale() == a.scale().max(b.scale())) {
            assert_eq!(number::add(a, b), Some(sum));
        }
    }
}

#[test]
fn a_typed_time_keeps_up_to_nine_decimals() {
    let nanoseconds = |text: &str| text.parse::<kfm_filing::Time>().ok().map(|time| time.civil.subsec_nanosecond());
    let times = ["08:31:13", "08:31:13.5", "08:31:13.000000001", "08:31:13.9999999990", "08:31:13.0000000001"];
    assert_eq!(times.map(nanoseconds), [Some(0), Some(500_000_000), Some(1), Some(999_999_999), None]);
}
