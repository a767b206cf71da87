//! Mutated files get the same schema verdict from kfm as from xmllint.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::support::*;

pub const VALUES: &[&str] = &[
    "",
    " ",
    "0",
    "1",
    "-1",
    "+1",
    "01",
    "1.",
    ".1",
    "1.10",
    "1.005",
    "1,5",
    "1e3",
    " 7 ",
    "-0",
    "9999",
    "10000",
    "-9999.99",
    "2147483648",
    "9999999999999.99",
    "10000000000000",
    "true",
    "TRUE",
    " false",
    "2026-02-29",
    "2024-02-29",
    "2026-09-15Z",
    "2026-09-15+14:01",
    "2026-9-15",
    " 2026-09-15 ",
    "0000-01-01",
    "12026-09-15",
    "2026-09-15T24:00:00",
    "2026-09-15T23:59:60",
    "2026-09-15T08:00",
    "2026-09-15T08:00:00.5-01:00",
    "198204142387",
    "178204142387",
    "١٢٣٤٥",
    "09999",
    "J",
    "SEK",
    "Ingivare",
    " Ingivare",
    "a@b.c",
    "+46701740605",
    "991-2346",
    "YWI=",
    "YWI",
    "Y W I =",
    "YWJ=",
    "!!!*",
    "&#197;",
    "&#1;",
    "&bad;",
    "a<![CDATA[<]]>",
    "1<!-- -->2",
    "]]>",
    "<b/>",
    "\n",
];

/// The byte ranges of each element and of its content.
fn elements(xml: &str) -> Vec<(std::ops::Range<usize>, std::ops::Range<usize>)> {
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for (start, _) in xml.match_indices('<').filter(|(start, _)| !xml[*start..].starts_with("<?")) {
        let end = start + xml[start..].find('>').unwrap() + 1;
        if xml[start..].starts_with("</") {
            found.extend(open.pop().map(|(first, inner)| (first..end, inner..start)));
        } else if !xml[..end].ends_with("/>") {
            open.push((start, end));
        }
    }
    found
}

/// A mutation, and the value that it put in if it is a lexical one.
fn mutated(xml: &str, rng: &mut Rng) -> (String, Option<String>) {
    let all = elements(xml);
    let ((whole, inner), (other, _)) = (rng.choice(&all).unwrap().clone(), rng.choice(&all).unwrap().clone());
    let spliced =
        |range: std::ops::Range<usize>, text: &str| format!("{}{text}{}", &xml[..range.start], &xml[range.end..]);
    let value = match rng.u8(..12) {
        0 => return (spliced(whole, ""), None),
        1 => return (spliced(whole.clone(), &xml[whole].repeat(2)), None),
        2 => return (spliced(whole.end..whole.end, &xml[other]), None),
        3 if whole.end <= other.start => {
            return (
                spliced(
                    whole.start..other.end,
                    &format!("{}{}{}", &xml[other.clone()], &xml[whole.end..other.start], &xml[whole]),
                ),
                None,
            );
        }
        4 => {
            let attributes = [
                " a='1'",
                " xmlns='urn:x'",
                " xmlns:p='urn:x'",
                " xml:lang='sv'",
                " ",
                " xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:nil='true'",
            ];
            return (spliced(inner.start - 1..inner.start - 1, rng.choice(attributes).unwrap()), None);
        }
        5 => {
            return (
                spliced(inner.start..inner.start, rng.choice(["x", "<!-- c -->", "<?p?>", "<Ny/>"]).unwrap()),
                None,
            );
        }
        6 => "å".repeat(*rng.choice(&[2, 3, 4, 25, 26, 27, 28, 36, 37, 72, 73, 100, 101]).unwrap()),
        _ => rng.choice(VALUES).unwrap().to_string(),
    };
    (spliced(inner, &value), Some(value))
}

/// Why xmllint is wrong, for the disagreements that `docs/limits.md` lists.
fn known_fault(value: &str, ours: &Report) -> Option<&'static str> {
    match ours.findings.first() {
        Some(finding) if finding.message.contains("not base64") => Some("xmllint accepts bad base64"),
        None if value.trim() != value && value.contains(|c: char| c.is_ascii_digit()) => {
            Some("xmllint refuses white space around a date or xs:int")
        }
        _ => None,
    }
}

#[test]
#[ignore = "needs xmllint"]
fn twelve_thousand_mutations_get_the_verdict_of_xmllint() {
    let (desk, mut rng, mut tally, mut unexplained) =
        (Desk::new(), Rng::with_seed(7), BTreeMap::<&str, u32>::new(), Vec::new());
    for (format, count) in [(BF, 6_000), (FORDRAN, 3_000), (AMAL, 3_000)] {
        let schema = root().join(format!("specs/{}/{}/schema.xsd", format.id(), format.edition()));
        let (bare, spec) = (Spec::load(&schema).unwrap(), Spec::bundled(format.id(), format.edition()).unwrap());
        let samples: Vec<String> = (0..20)
            .map(|seed| String::from_utf8(spec.sample(1, seed, &options()).unwrap().to_bytes().unwrap()).unwrap())
            .collect();
        let files: Vec<_> = (0..count).map(|index| mutated(&samples[index % samples.len()], &mut rng)).collect();
        let paths: Vec<_> =
            files.iter().enumerate().map(|(index, (xml, _))| desk.write(&format!("{index}.xml"), xml)).collect();
        for ((xml, value), theirs) in files.iter().zip(xmllint(&schema, &paths)) {
            let ours = check(bare.format(), xml);
            let agreed = (ours.is_valid() == theirs).then_some(if theirs { "both accept" } else { "both refuse" });
            match agreed.or_else(|| known_fault(value.as_deref().unwrap_or_default(), &ours)) {
                Some(class) => *tally.entry(class).or_default() += 1,
                None => unexplained.push(format!(
                    "{value:?}: xmllint {theirs}, kfm {:?}",
                    ours.findings.first().map(ToString::to_string)
                )),
            }
        }
    }
    println!("{tally:#?}");
    assert_eq!(unexplained, [] as [String; 0]);
    assert!(tally["both accept"] > 2_000 && tally["both refuse"] > 2_000);
}
