//! Layouts with groups, subtotals, framing and the kinds of field that Nedsättning lacks.

use std::fs;

use kfm_filing::{Decimal, Document, HasHandlingar};
use kfm_tests::{batches, bgmax, kinds, total_in};

use crate::support::*;

fn padded(lines: &[&str], width: usize, end: &str) -> String {
    lines.iter().map(|line| format!("{line:width$}{end}")).collect()
}

/// The totals are worked out by hand. 100005 and 100013 pass modulus 11.
fn two_batches() -> String {
    let nines = "9".repeat(40);
    padded(
        &[
            "12609150830",
            "5260916001",
            "62209000001000000001     100005",
            "71Faktura 1",
            "72Faktura 2",
            "6270350000250500000200003100013",
            "80004250000002505000000100000000015050-",
            "5260917002",
            "62700010000010000003     100005",
            "80001001000000010000000000000000000100-",
            "90020002000000025150",
            &nines,
            &nines,
            &nines,
            &nines,
            &nines,
            &nines,
            &nines,
            &nines,
            &nines,
        ],
        40,
        "\n",
    )
}

#[track_caller]
fn places(format: &Format, file: impl AsRef<[u8]>) -> Vec<(String, u32)> {
    check(format, file).findings.into_iter().map(|finding| (finding.rule, finding.line.unwrap())).collect()
}

fn at(rule: &str, line: u32) -> (String, u32) {
    (rule.into(), line)
}

fn layout_spec(manifest: &str, layout: &str, rules: &str) -> Result<Spec, kfm_codegen::Error> {
    let manifest = format!("layout = 'layout.txt'\nrules = 'rules.txt'\n{manifest}");
    Spec::from_files(&[
        ("spec.toml", manifest.as_bytes()),
        ("layout.txt", layout.as_bytes()),
        ("rules.txt", rules.as_bytes()),
    ])
}

/// Four records with a tag and a number, after the lines of `groups`.
fn small(groups: &str) -> String {
    let records = ["A", "B", "C", "D"].map(|name| format!("record {name}\n1-1 T tag \"{name}\"\n2-4 N digits\n"));
    format!("width 4\n{groups}\n{}", records.concat())
}

#[test]
fn subtotals_are_checked_and_filled_in() {
    let (format, file) = (&batches::FORMAT, two_batches());
    assert_clean(&check(format, &file));
    let mut input = read(format, &file);
    assert_eq!(input["Batch"][0]["Entries"][0]["Addendum"][1]["TEXT"], "Faktura 2");
    input.as_object_mut().unwrap().remove("End");
    input["Batch"][1]["BatchStart"].as_object_mut().unwrap().remove("NUMBER");
    input["Batch"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|batch| drop(batch.as_object_mut().unwrap().remove("BatchEnd")));
    assert_eq!(String::from_utf8(build(format, &input).unwrap()).unwrap(), file);
}

#[test]
fn each_fault_in_a_group_is_found_at_its_line() {
    let cases = [
        ("62209000001000", "62209000001100", vec![at("credit", 7)]),
        ("62209000001000", "62709000001000", vec![at("debit", 7), at("credit", 7)]),
        ("6220900", "6220901", vec![at("hash", 7)]),
        ("     100005", "     100006", vec![at("account", 3)]),
        ("0000200003", "0000200004", vec![at("refunds", 6)]),
        ("72Faktura", "73Faktura", vec![at("numbered", 5)]),
        ("5260917002", "5260917001", vec![at("batch-number", 8)]),
        (&format!("{:40}\n", "90020002000000025150"), "", vec![at("last-missing", 19)]),
        ("5260917", &format!("{}\n5260917", "9".repeat(40)), vec![at("filler", 8), at("filler", 21)]),
        ("5260917", "5260931", vec![at("date", 8)]),
        ("6220900", "6230900", vec![at("enumeration", 3)]),
        ("025150", "025151", vec![at("all-debit", 11)]),
        (&format!("{:40}\n", "5260917002"), "", vec![at("missing-element", 8), at("filler", 19)]),
        (&format!("{}\n", "9".repeat(40)), "", vec![at("filler", 19)]),
        ("\n", "\r\n", vec![at("line-end", 1)]),
    ];
    for (old, new, due) in cases {
        assert_eq!(places(&batches::FORMAT, swap(&two_batches(), old, new)), due, "{new}");
    }
    let report = check(&batches::FORMAT, swap(&two_batches(), "62209000001000", "62209000001100"));
    assert_has(
        &only(&report).message,
        "CREDIT is 100.00, but must be the sum of Batch/AMOUNT where CODE = \"22\" (110.00)",
    );
}

#[test]
fn a_group_is_a_struct_and_can_be_the_handling() {
    let entries: Vec<batches::Entry> =
        batches::Batches::stream(two_batches().as_bytes()).unwrap().map(Result::unwrap).collect();
    assert_eq!(entries.iter().map(|entry| entry.addendum.len()).collect::<Vec<_>>(), [2, 0, 0]);
    assert_eq!((entries[1].detail.code, entries[1].detail.amount), (batches::Code::V27, Decimal::new(25_050, 2)));
}

const KINDS: &str = "T    ab000x1022222333334444451GENAST  0830311245A \r\nN-001230012N0001J2026-09-15 08.31.13.2500000000000\r\nSSLUT       ";

#[test]
fn each_kind_of_field_is_read_and_written_back() {
    let file = KINDS.to_owned();
    assert_clean(&check(&kinds::FORMAT, &file));
    let json = read(&kinds::FORMAT, &file);
    let texts = json!({"TYPE": "T", "RIGHT": "ab", "PADDED": "x10", "SERIAL": "22222333334444451", "DUE": "GENAST", "CLOCK": "08:30:00", "BORN": "1945-12-31", "KIND": "A"});
    assert_eq!(json["Texts"][0], texts);
    assert_eq!(
        json["Numbers"][0],
        json!({"TYPE": "N", "FIRST": "-1.23", "COBOL": "-1.25", "SWEDISH": -11, "STAMP": "2026-09-15T08:31:13.250"})
    );
    assert_eq!(build(&kinds::FORMAT, &json).unwrap(), file.as_bytes());
    assert_eq!(
        kinds::Kinds::read(file.as_bytes()).unwrap().build(&options()).unwrap().to_bytes().unwrap(),
        file.as_bytes()
    );
    assert_eq!(places(&kinds::FORMAT, swap(&file, "GENAST  ", "20191231")), [at("due", 1)]);
    assert_eq!(places(&kinds::FORMAT, format!("{file}\r\n")), [at("line-end", 3)]);

    for (field, value) in
        [("BORN", "2030-01-01"), ("CLOCK", "08:30:15"), ("PADDED", "007"), ("SERIAL", "123"), ("DUE", "SNART")]
    {
        let mut input = json.clone();
        input["Texts"][0][field] = value.into();
        assert_has(&only(&refused(build(&kinds::FORMAT, &input))).path, field);
    }
}

#[test]
fn a_serial_and_a_rise_start_anew_in_each_group() {
    let rules = "in B\ncomputed serial - §1 N = sequence within G\nin C\nerror up - §1 N rises within G";
    let spec = layout_spec("handling = ['B', 'C']", &small("group G\nA\nB or C 0..n\nD"), rules).unwrap();
    let file = "A000\nB001\nC007\nB002\nD000\nA000\nC003\nB001\nD000\n";
    assert_clean(&check(spec.format(), file));
    assert_eq!(places(spec.format(), swap(file, "B002", "C007\nB003")), [at("up", 4), at("serial", 5)]);
    let mut input = read(spec.format(), file);
    (input["G"][0]["Poster"][2]["B"], input["G"][1]["Poster"][1]["B"]) = (json!({}), json!({}));
    assert_eq!(build(spec.format(), &input).unwrap(), file.as_bytes());
    assert_has(
        &layout_spec("", &small(""), "in A\nerror x - §1 N = sequence").unwrap().warnings()[0],
        "must always be 1",
    );
}

/// 02100002 1 is the routing number of a bank in New York.
#[test]
fn a_check_digit_may_have_any_weights() {
    let spec = layout_spec(
        "",
        "width 9\nrecord A\n1-8 BANK digits\n9-9 CHECK digits",
        "in A\nerror x - §1 CHECK = check-digit(BANK, 37137137)",
    )
    .unwrap();
    assert_eq!(places(spec.format(), "021000021\n021000022\n"), [at("x", 2)]);
}

#[test]
fn conversion_makes_the_subtotals_in_a_handling_anew() {
    let desk = Desk::new();
    for (folder, total) in [("old", "sum(G/B/N)"), ("new", "sum(G/B/N) + 1")] {
        desk.write(&format!("{folder}/spec.toml"), "layout = 'layout.txt'\nrules = 'rules.txt'");
        desk.write(&format!("{folder}/layout.txt"), small("group G\nA\nB or C 0..n\nD"));
        desk.write(&format!("{folder}/rules.txt"), format!("in D\ncomputed total - §1 N = {total}"));
    }
    desk.write("file", "A000\nB004\nD004\n");
    assert_eq!(
        desk.read(desk.kfm("convert file --from old --to new --out out").exits(0).out.trim()),
        b"A000\nB004\nD005\n"
    );
}

#[test]
fn records_may_have_no_line_ends() {
    let spec = layout_spec("[framing]\nline_end = 'none'", &small("group G\nA\nB 0..n\nC or D"), "").unwrap();
    let json = read(spec.format(), "A001B002B003D004A005C006");
    assert_eq!(json["G"][1], json!({"A": {"T": "A", "N": 5}, "C": {"T": "C", "N": 6}}));
    assert_eq!(build(spec.format(), &json).unwrap(), b"A001B002B003D004A005C006");
}

#[test]
fn a_rule_may_need_groups_that_have_ended() {
    let rules = "in file\nerror order - §1 G/A/N = sequence\nin C\nerror all - §1 N = count(/G)";
    let spec = layout_spec("handling = 'B'", &small("group G\nA\nB 0..n\nC\nD 0..1"), rules).unwrap();
    assert_clean(&check(spec.format(), "A001\nB000\nC002\nA002\nC002\n"));
    assert_eq!(places(spec.format(), "A001\nB000\nC001\nA003\nC002\n"), [at("all", 3), at("order", 4)]);
}

#[test]
fn mistakes_in_groups_kinds_and_framing_are_explained() {
    let field = |kind: &str| format!("width 7\nrecord A\n1-1 T tag \"A\"\n2-7 F {kind}");
    let cases = [
        ("", small("group G\nA\nE"), "", "layout.txt:4: there is no record or group E"),
        ("", small("group G\nA\nG 0..1"), "", "layout.txt:2: the group G is inside itself"),
        ("", small("group G\nA\nB 0..n\nB"), "", "layout.txt:5: a record B here could belong in two places"),
        ("", small("group G\nA 1..n"), "", "a record A here could belong in two places"),
        ("", small("group G\nA 0..1"), "", "G must be there, but may hold no record"),
        ("", small("body\nA\nB\nC"), "", "D has no place in the file"),
        ("handling = 'Nonsense'", small("group G\nA\nB"), "", "spec.toml:3: `handling`: there is no Nonsense"),
        ("[framing]\nline_end = 'CR'", small(""), "", "spec.toml:4: this is no line end"),
        ("[framing]\nfiller_record = '9'", small(""), "", "there is none"),
        ("", field("numeric"), "", "The kinds are tag"),
        ("", field("date"), "", "date(YYMMDD)"),
        ("", field("time(hhssss)"), "", "no form of a date or a time"),
        ("", small(""), "in file\nerror x - §1 A/N = B/N", "State the rule in the handling"),
        ("", small(""), "in A\nerror x - §1 N = /B/N", "Use `refers to`"),
        ("", small(""), "in A\nerror x - §1 N = remainder(N, 0)", "above zero"),
    ];
    for (manifest, layout, rules, words) in cases {
        assert_has(layout_spec(manifest, &layout, rules).unwrap_err(), words);
    }
}

#[test]
fn a_doubtful_layout_loads_and_takes_the_blame() {
    let desk = Desk::new();
    desk.write("own/spec.toml", "layout = 'layout.txt'\nhandling = 'Nonsense'");
    desk.write("own/layout.txt", "width 2\nrecord A\n1-2 T tag \"5\"");
    desk.write("file", "05\n");
    desk.kfm("validate --format own file")
        .exits(1)
        .says("layout.txt:3: the tag \"5\" is shorter than T")
        .says("spec.toml:2: `handling`: Nonsense");
    assert_eq!(desk.kfm("generate own --out code").exits(0).err.matches("warning: ").count(), 2);
}

#[test]
fn a_sample_meets_the_rules_or_names_one() {
    let layout = "width 30\nrecord S first\n1-1 T tag \"S\"\n2-2 TEST text\n3-12 FILER digits\n13-30 X filler\n\
  record A\n1-1 T tag \"A\"\n2-7 N digits\n8-17 BG digits as text\n18-22 CODE text\n23-30 DAY date\n\
  record E last\n1-1 T tag \"E\"\n2-16 SUM digits\n17-30 X filler";
    let rules = "in S\nerror a - §1 TEST is one of (\"T\", \"P\")\nin A\nerror b - §1 N rises\nerror c - §1 BG passes modulus-10\n\
  error d - §1 CODE matches \"X[0-9]{3}\"\nerror e - §1 DAY >= today\nin E\nerror f - §1 SUM = sum(/N)";
    let own = layout_spec("[header]\nfiler = 'FILER'", layout, rules).unwrap();
    let others = ["examples/specs/bgmax", "examples/specs/total-in", "tests/layouts/batches", "tests/layouts/kinds"]
        .map(|folder| Spec::load(root().join(folder)).unwrap());
    for (spec, seed) in others.iter().chain([&own]).flat_map(|spec| (0..4).map(move |seed| (spec, seed))) {
        let report = check(spec.format(), spec.sample(3, seed, &options()).unwrap().to_bytes().unwrap());
        assert_eq!((report.findings, report.handlingar), (vec![], 3), "{}", spec.format());
    }
    assert_eq!(own.sample(500, 0, &options()).unwrap().report().handlingar, 500);

    let desk = Desk::new();
    desk.write("own/spec.toml", "layout = 'layout.txt'\nrules = 'rules.txt'");
    desk.write("own/layout.txt", "width 1\nrecord A\n1-1 N digits");
    desk.write("own/rules.txt", "in A\nerror never - §1 N > 5 and N < 3");
    desk.kfm("sample own").exits(2).says("meets the rule never");
}

#[test]
fn the_diff_understands_groups_and_framing() {
    let old = layout_spec("", &small("group G\nA\nB 0..3\nC 0..1\nD"), "").unwrap();
    let cases = [
        ("", "group G\nA\nB 0..2\nC 0..1\nD", "multiplicity-tightened", true),
        ("", "group G\nA\nB 0..3\nC\nD", "multiplicity-tightened", true),
        ("", "group G\nA\nB 0..n\nC 0..1\nD", "multiplicity-loosened", false),
        ("", "group G\nA\nC 0..1\nB 0..3\nD", "members-reordered", true),
        ("", "group G\nA\nB 0..3\nD", "member-removed", true),
        ("", "group G\nA\nB 0..3\nC 0..1\nD\nD", "member-added", true),
        ("", "group H\nA\nB 0..3\nC 0..1\nD", "group-renamed", false),
        ("[framing]\ntolerate = ['empty-lines']", "group G\nA\nB 0..3\nC 0..1\nD", "framing-loosened", false),
    ];
    for (manifest, groups, kind, breaks) in cases {
        let new = layout_spec(manifest, &small(groups), "").unwrap();
        let diff = old.diff(&new);
        let change =
            diff.changes().iter().find(|change| change.kind == kind).unwrap_or_else(|| panic!("{kind}: {diff}"));
        assert_eq!(
            (change.breaks_files, diff.is_breaking(), diff.witness(change).is_some()),
            (breaks, breaks, breaks),
            "{diff}"
        );
    }
    assert_eq!(old.diff(&old).changes(), []);
}

#[test]
fn a_file_in_groups_is_shown_and_converted() {
    let (desk, folder) = (Desk::new(), root().join("tests/layouts/batches"));
    for name in ["spec.toml", "layout.txt", "rules.txt"] {
        let text = fs::read_to_string(folder.join(name)).unwrap();
        desk.write(&format!("old/{name}"), &text);
        desk.write(&format!("new/{name}"), text.replace("0..3", "0..1").replace("2-7   DUE", "2-7   PAYDAY"));
    }
    desk.write("file", two_batches());
    desk.kfm("show --format old file").exits(0).says("Faktura 2").says("Batch 2/BatchEnd/NET -1.00");
    desk.kfm("export old --as markdown").exits(0).says("| `Addendum` | 0..3 |").says("| `block` | `10` |");
    desk.kfm("diff old new --against file").exits(1).says("1 of 3");
    let path = desk.kfm("convert file --from old --to old --out out").exits(0).out;
    assert_eq!(desk.read(path.trim()), two_batches().as_bytes());
}

mod corpus {
    use super::*;

    fn file(name: &str) -> Vec<u8> {
        fs::read(corpus().join("corpus/records").join(name)).unwrap()
    }

    fn lines(file: &[u8]) -> Vec<Vec<u8>> {
        file.split_inclusive(|byte| *byte == b'\n').map(Vec::from).filter(|line| line.len() > 2).collect()
    }

    #[test]
    #[ignore = "needs KFM_CORPUS"]
    fn the_sound_bank_files_are_valid_and_round_trip() {
        for (format, name) in [
            (&bgmax::FORMAT, "bgmax/BgMaxfil4.txt"),
            (&bgmax::FORMAT, "bgmax/minimal.txt"),
            (&total_in::FORMAT, "total-in/total_in_full_latin_1.txt"),
        ] {
            let (file, compiled) = (
                file(name),
                kfm_tests::COMPILED.iter().find(|compiled| std::ptr::eq(compiled.format, format)).unwrap(),
            );
            assert_clean(&check(format, &file));
            assert_clean(&check(Spec::load(compiled.spec).unwrap().format(), &file));
            assert_eq!(build(format, &read(format, &file)).unwrap(), lines(&file).concat(), "{name}");
            assert_eq!((compiled.round_trip)(&file).unwrap(), lines(&file).concat(), "{name}");
        }
    }

    #[test]
    #[ignore = "needs KFM_CORPUS"]
    fn faulty_bank_files_are_refused_at_the_right_line() {
        assert_eq!(
            places(&bgmax::FORMAT, file("bgmax/BgMaxfil4_broken.txt")),
            [at("encoding", 10), at("payments", 67), at("deposits", 67)]
        );
        for (format, name, digit, closing) in [
            (&bgmax::FORMAT, "bgmax/BgMaxfil4.txt", 49, 19),
            (&total_in::FORMAT, "total-in/total_in_full_latin_1.txt", 46, 39),
        ] {
            let (mut reversed, mut raised) = (lines(&file(name)), lines(&file(name)));
            let last = reversed.len() - 1;
            reversed[1..last].reverse();
            assert_eq!(places(format, reversed.concat())[0].1, 2);
            raised[2][digit] = b'9';
            assert_eq!(places(format, raised.concat()), [at("total", closing)]);
        }
    }

    #[test]
    #[ignore = "needs KFM_CORPUS"]
    fn a_bank_file_is_read_through_the_types() {
        let report = bgmax::Bgmax::read(file("bgmax/BgMaxfil4.txt").as_slice()).unwrap();
        assert_eq!(report.deposit.iter().map(|deposit| deposit.transactions.len()).collect::<Vec<_>>(), [2, 1, 4, 2]);
        assert_eq!(report.deposit[3].opening.currency, bgmax::Currency::Eur);
        let bgmax::Handling::Payment(first) = &report.deposit[0].transactions[0] else { panic!("not a payment") };
        assert_eq!((first.credit.amount, first.references.len()), (Decimal::from(1_800), 4));
        assert_eq!(first.payer.as_ref().unwrap().name.as_ref().unwrap().name, "Kalles Plåt AB");

        let report = total_in::TotalIn::read(file("total-in/total_in_full_latin_1.txt").as_slice()).unwrap();
        let total_in::Handling::Deduction(last) = report.account[0].transactions.last().unwrap() else {
            panic!("not a deduction")
        };
        assert_eq!(last.debit.serial, "22222333334444457");
    }

    #[test]
    #[ignore = "needs KFM_CORPUS"]
    fn the_flat_specs_load_as_they_are() {
        let spec = Spec::load(corpus().join("corpus/records/total-in/flat-spec")).unwrap();
        let json = read(spec.format(), file("total-in/total_in_full_latin_1.txt"));
        assert_eq!(
            (spec.warnings(), &json["Poster"][1]["Payment"]["SERIAL"]),
            (&[][..], &json!(22_222_333_334_444_451_u64))
        );
        for folder in ["bgmax", "total-in"] {
            let spec = Spec::load(corpus().join("corpus/records").join(folder).join("flat-spec")).unwrap();
            assert_clean(&check(spec.format(), spec.sample(3, 0, &options()).unwrap().to_bytes().unwrap()));
        }
    }
}
