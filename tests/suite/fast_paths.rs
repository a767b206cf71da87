//! Each fast path of `validate` gives the findings of the general one.

use fastrand::Rng;
use kfm_tests::edited_specs::copy;

use crate::support::*;

fn sample_of(format: &Format, count: u64) -> Vec<u8> {
    Spec::bundled(format.id(), format.edition()).unwrap().sample(count, 3, &options()).unwrap().to_bytes().unwrap()
}

#[test]
fn a_second_thread_changes_no_finding() {
    for format in FILER_FORMATS {
        let sample = sample_of(format, 1_500);
        let mut rng = fastrand::Rng::with_seed(5);
        for round in 0..12 {
            let mut file = sample.clone();
            let digits: Vec<usize> = (0..file.len()).filter(|at| file[*at].is_ascii_digit()).collect();
            for _ in 0..round * round {
                file[*rng.choice(&digits).unwrap()] = *rng.choice(b"0123456789x").unwrap();
            }
            file.truncate(file.len() - if round % 4 == 3 { 1_000 } else { 0 });
            let mut options = options();
            options.max_findings = if round % 2 == 0 { 1_000 } else { 10 };
            assert_eq!(
                format.validate(file.as_slice(), &options).unwrap(),
                format.watch(&mut file.as_slice(), &options, &mut ()).unwrap()
            );
        }
    }
}

/// `lines` with a blank at the end of each: inside its last tag, which keeps that tag off the quick path, or after it.
fn laid_out(lines: &[String], ending: &str, is_quick: bool) -> String {
    let end = if is_quick { "> " } else { " >" };
    let body = lines[1..].iter().map(|line| format!("{}{end}{ending}", line.strip_suffix('>').unwrap()));
    [lines[0].clone()].into_iter().chain(body).collect()
}

#[test]
fn taking_expected_tags_as_bytes_changes_no_finding() {
    const TEXTS: [&str; 14] = [
        "",
        " ",
        "\u{a0}",
        " true ",
        "å€𝄞",
        "\u{fffd}",
        "a&amp;b",
        "a]b",
        "a\nb",
        "a\tb",
        "\x7f",
        "007",
        "1",
        "<!---->x",
    ];
    let (mut rng, mut rules) = (Rng::with_seed(11), std::collections::BTreeSet::new());
    let sample: Vec<String> = String::from_utf8(sample_of(BF, 60)).unwrap().lines().map(String::from).collect();
    for (round, ending) in ["\n", "\r\n", "\r", "\n\t\n", ""].iter().cycle().take(40).enumerate() {
        let mut lines = sample.clone();
        for _ in 0..round * 5 {
            let at = rng.usize(3..lines.len() - 2);
            let (start, Some(end)) = (lines[at].find('>').unwrap() + 1, lines[at].rfind("</")) else { continue };
            match rng.u8(..8) {
                _ if end < start => {}
                0 => drop(lines.remove(at)),
                1 => lines.insert(at, lines[at].clone()),
                2 => lines[at].insert_str(end, &"ö.".repeat(rng.usize(..60))),
                3 if round % 8 == 7 => lines[at].insert_str(end, rng.choice(["\u{fffe}", "\x01", "]]>"]).unwrap()),
                _ => lines[at].replace_range(start..end, rng.choice(TEXTS).unwrap()),
            }
        }
        let [quick, general] = [true, false]
            .map(|is_quick| BF.validate(laid_out(&lines, ending, is_quick).as_bytes(), &options()).unwrap());
        assert_eq!(quick, general, "round {round}");
        assert!(round > 0 || quick.is_valid());
        rules.extend(quick.findings.into_iter().map(|finding| finding.rule));
    }
    let due = "mandatory-text blank-text too-long enumeration missing-element surplus-element well-formed";
    due.split(' ').for_each(|rule| assert!(rules.contains(rule), "no file broke {rule}"));
}

/// The records of a sample, with some fields changed, copied from other records or blanked, and some records moved or repeated.
fn disturbed(sample: &[u8], faults: usize, rng: &mut Rng) -> Vec<u8> {
    const EDGES: [usize; 14] = [0, 3, 6, 36, 38, 40, 46, 50, 53, 58, 68, 76, 84, 100];
    let mut lines: Vec<Vec<u8>> = sample.chunks(101).map(|line| line[..100].to_vec()).collect();
    for _ in 0..faults {
        let (at, other, edge) = (rng.usize(1..lines.len()), rng.usize(1..lines.len()), rng.usize(1..EDGES.len()));
        let (field, copy) = (EDGES[edge - 1]..EDGES[(edge + rng.usize(..3)).min(13)], lines[other].clone());
        if lines[at].len() < 100 || copy.len() < 100 {
            continue;
        }
        match rng.u8(..20) {
            0..7 => lines[at][rng.usize(field)] = *rng.choice(b"00112399 x:/$_\\\r\t\x7f\xe5\xa7").unwrap(),
            7..11 => lines[at][field.clone()].copy_from_slice(&copy[field]),
            11..15 => lines[at][field].fill(*rng.choice(b" 09").unwrap()),
            15 => lines.swap(at, other),
            16 | 17 => lines.insert(at, copy),
            18 => lines.insert(other, copy),
            _ => lines[at].truncate(field.end),
        }
    }
    let ending: &[u8] = if rng.bool() { b"\n" } else { b"\r\n" };
    lines.iter().flat_map(|line| [line, ending].concat()).collect()
}

#[test]
fn sifting_records_changes_no_finding() {
    let desk = Desk::new();
    let more_rules = "in Kapitalpost
        warning a - §1 KAPITAL > UPPL-RENTA or UPPL-DAT < RENTE-DAT and LOPNR-DELKRAV != 1
        warning b - §1 OMB-REFNR matches \".*[^7]\" when KAPITAL <= 5000 or RENTE-DAT is absent
        in Beloppspost
        warning c - §1 BELOPP < 450.50
        in Kostnadspost
        warning d - §1 ANS-AVG >= PAMINN when (OMBUD, AMORT) is absent
        in Slutpost";
    copy("nedsattning/3.4", &desk.path("more"), &[("rules.txt", "in Slutpost", more_rules)]);
    copy("nedsattning/3.4", &desk.path("sum"), &[("rules.txt", "= count(/Kapitalpost,", "= count(/KAPITAL,")]);
    let sample = sample_of(NEDS, 6_000);
    let (mut rng, mut options, mut rules) = (Rng::with_seed(9), options(), std::collections::BTreeSet::new());
    options.max_findings = 100_000;
    let edited = ["more", "sum"].map(|name| Spec::load(desk.path(name)).unwrap());
    for format in [NEDS, edited[0].format(), edited[1].format()] {
        for faults in [0, 1, 3, 10, 30, 100, 300, 1_000, 3_000, 3_000] {
            // The end record stays last in most files, since nothing after it is sifted.
            let (body, end) = sample.split_at(sample.len() - if faults == 300 { 0 } else { 101 });
            let file = [disturbed(body, faults, &mut rng).as_slice(), end].concat();
            let report = format.validate(file.as_slice(), &options).unwrap();
            assert!(report == format.watch(&mut file.as_slice(), &options, &mut ()).unwrap(), "{faults} faults");
            rules.extend(report.findings.into_iter().map(|finding| finding.rule));
        }
    }
    let due = "a b c d year date filler integer decimal characters doubtful-characters not-blank delkrav-rises \
        delkrav-from-1 one-kostnadspost renta-needs-dat dat-needs-renta rente-dat-is-uppl-dat ant-neds";
    due.split(' ').for_each(|rule| assert!(rules.contains(rule), "no file broke {rule}"));
}
