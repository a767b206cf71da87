//! Past a limit there is a clear refusal, within 1 GiB of memory and 10 seconds of processor time.
#![cfg(target_os = "linux")]

use std::io::Write;

use crate::support::*;

fn capped(desk: &Desk, line: &str) -> Run {
    desk.shell(&format!("ulimit -v 1048576 -t 10; {line}"))
}

const ROOT: &str = "<IngivarfilAnsokanOmBetalningsforelaggande><Filinformation><Fillopnummer>";

#[test]
fn deep_long_and_endless_inputs_are_refused() {
    let desk = Desk::new();
    desk.write("deep.xml", format!("{ROOT}{}", "<a>".repeat(100_000)));
    capped(&desk, "kfm validate deep.xml").exits(1).says("nested more than 128 deep");
    desk.write("deep.json", format!("{{\"a\": {}", "[".repeat(100_000)));
    capped(&desk, "kfm build bf-ansokan deep.json").exits(1).says("nested more than");
    capped(&desk, &format!("(echo '{ROOT}'; tr '\\0' a < /dev/zero) | kfm validate - --mask"))
        .exits(1)
        .says("longer than 128 MiB");
    capped(&desk, &format!("(echo '{ROOT}<a b=\"'; tr '\\0' a < /dev/zero) | kfm validate -"))
        .exits(1)
        .says("tag is longer than 1 MiB");
    std::fs::File::create(desk.path("huge")).unwrap().set_len(5 << 30).unwrap();
    capped(&desk, "kfm validate huge --format nedsattning").exits(1).says("larger than 4 GiB");
    capped(&desk, "kfm receipt huge").exits(1).says("larger than 64 MiB");
}

#[test]
fn a_workbook_that_unpacks_to_too_much_is_refused() {
    let desk = Desk::new();
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("part", zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
    archive.write_all(&vec![b' '; 8 << 20]).unwrap();
    (0..64).for_each(|copy| archive.deep_copy_file("part", &format!("part{copy}")).unwrap());
    desk.write("bomb.xlsx", archive.finish().unwrap().into_inner());
    capped(&desk, "kfm build nedsattning bomb.xlsx").exits(1).says("larger than 512 MiB");
}

#[test]
fn schemas_that_would_explode_are_refused() {
    let desk = Desk::new();
    let doubling = (0..40).map(|level| format!("<xs:group name='g{level}'><xs:sequence><xs:group ref='g{0}'/><xs:group ref='g{0}'/></xs:sequence></xs:group>", level + 1));
    let pattern = |pattern: &str| {
        format!(
            "<xs:simpleType name='T'><xs:restriction base='xs:string'><xs:pattern value='{pattern}'/></xs:restriction></xs:simpleType>"
        )
    };
    let cases = [
        (doubling.collect::<String>() + "<xs:group name='g40'><xs:sequence/></xs:group><xs:complexType name='T'><xs:group ref='g0'/></xs:complexType>", "500000 declarations"),
        ("<xs:group name='g'><xs:sequence><xs:group ref='g'/></xs:sequence></xs:group><xs:complexType name='T'><xs:group ref='g'/></xs:complexType>".into(), "refers to itself"),
        ("<xs:sequence>".repeat(50_000), "nested more than 100 deep"),
        (pattern("((a{1000}){1000}){1000}"), "more than 32 MiB"),
        (pattern(&"(".repeat(50_000)), "nested more than 50 deep"),
    ];
    for (body, words) in cases {
        desk.write("a.xsd", xsd(&body));
        capped(&desk, "kfm generate a.xsd --out out").exits(2).says(words);
    }
}

#[test]
fn findings_past_a_thousand_are_counted() {
    let (desk, plain) = (Desk::new(), fixture_text(NEDS));
    desk.write(
        "ABC.NEDS",
        latin_1(&swap(&plain, "150ABC", &format!("{}150ABC", format!("{:100}\n", 999).repeat(5_000)))),
    );
    assert_eq!(
        capped(&desk, "kfm validate ABC.NEDS")
            .exits(1)
            .says("4000 more findings were left out")
            .out
            .matches("error[")
            .count(),
        1_000
    );
    assert_eq!(desk.kfm("validate ABC.NEDS --max-findings 2 --output json").json()["omitted"], 4_998);
}

#[test]
fn a_sum_cannot_overflow() {
    let file = fixture_text(AMAL).replace("7200.10", &"9".repeat(28)).replace("2000.00", &"9".repeat(28));
    assert_has(only(&check(AMAL, file)), "more than 28 digits");
}

#[test]
fn a_closed_pipe_is_no_crash() {
    let run = Desk::new()
        .shell("set -o pipefail; kfm sample nedsattning --count 5000 | head -c 3 && kfm completions zsh | true")
        .exits(0);
    assert_eq!((run.out.as_str(), run.err.as_str()), ("100", ""));
}

#[test]
fn a_layout_that_is_too_deep_or_too_wide_is_refused_by_its_limit() {
    let desk = Desk::new();
    desk.write("spec/spec.toml", "layout = \"layout.txt\"\n");
    let groups = (1..2_000).map(|level| format!("group G{level}\nR{level}\nG{} 0..1\n", level + 1));
    let records = (1..=2_000).map(|level| format!("record R{level}\n1-5 TK tag \"{level:05}\"\n"));
    desk.write("spec/layout.txt", format!("width 5\ngroup G2000\nR2000\n{}", String::from_iter(groups.chain(records))));
    capped(&desk, "kfm lint spec").exits(1).says("nested more than 100 deep");
    for (width, last) in [(10_001, 10_001), (100, 10_001), (10_000, u64::MAX)] {
        desk.write("spec/layout.txt", format!("width {width}\nrecord Row\n1-1 TK tag \"1\"\n2-{last} TEXT text\n"));
        capped(&desk, "kfm lint spec").exits(1).says("at most 10000 characters");
    }
}

#[test]
fn a_temporary_folder_without_room_is_named() {
    let desk = Desk::new();
    desk.shell("mkdir scratch; kfm sample bf-ansokan --count 1500 > big.xml; kfm read big.xml > big.json").exits(0);
    desk.write("book.xlsx", [b"PK\x03\x04".as_slice(), &[0; 100_000]].concat());
    for command in ["show big.xml", "build bf-ansokan big.json", "build bf-ansokan book.xlsx"] {
        let run = desk.shell(&format!("trap '' XFSZ; ulimit -f 16; TMPDIR=scratch kfm {command}"));
        run.exits(2).says("scratch, which TMPDIR sets");
    }
}
