//! The ceiling on accrued interest, beside a calculation that goes day by day and shares nothing with it.

use crate::support::*;

/// The referensränta in tenths of a per cent, for each half-year from January 2003.
const REFERENCE: [i128; 48] = [
    40, 30, 30, 20, 20, 15, 15, 25, 30, 35, 40, 45, 20, 5, 5, 5, 15, 20, 20, 15, 10, 10, 10, 10, 0, 0, 0, -5, -5, -5,
    -5, -5, -5, 0, 0, 0, 0, 0, 0, 5, 25, 35, 40, 40, 30, 20, 20, 20,
];

type Day = (usize, usize, usize);

/// Every day from 2003 to the summer of 2026.
fn calendar() -> Vec<Day> {
    let length = |year: usize, month: usize| {
        [31, if year.is_multiple_of(4) { 29 } else { 28 }, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1]
    };
    let months = (2003..=2026).flat_map(|year| (1..=12).map(move |month| (year, month)));
    let days = months.flat_map(|(year, month)| (1..=length(year, month)).map(move |day| (year, month, day)));
    days.take_while(|day| *day < (2026, 9, 1)).collect()
}

fn kronor(ore: i128) -> String {
    format!("{}.{:02}", ore / 100, ore % 100)
}

/// In öre, as a fraction. The rate is in thousandths of a per cent.
fn ceiling(kind: &str, ore: i128, rate: i128, days: &[Day]) -> (i128, i128) {
    let reference = |(year, month, _): &Day| 100 * REFERENCE[2 * (year - 2003) + usize::from(*month > 6)];
    let of_day = |day: &Day| match kind {
        "FastArligRanta" => rate,
        "Referensranta" => reference(day) + rate,
        _ => reference(day) + 8_000,
    };
    if kind == "PerPaborjadManad" {
        (ore * rate * days.chunk_by(|a, b| a.1 == b.1).count() as i128, 100_000)
    } else {
        (ore * days.iter().map(of_day).sum::<i128>(), 360 * 100_000)
    }
}

/// A Kapital whose accrued interest is just over the margin or just within it, and the ceiling if it is over.
fn seeded_claim(number: usize, calendar: &[Day], random: &mut fastrand::Rng) -> (Value, Option<(i128, i128)>) {
    let kind = ["FastArligRanta", "Referensranta", "Referensranta8Procent", "PerPaborjadManad"][number % 4];
    let first = random.usize(..calendar.len());
    let longest = [40, 400, 4_000][random.usize(..3)];
    let days = &calendar[first..calendar.len().min(first + random.usize(1..longest))];
    let (ore, rate) =
        (random.i128(100..20_000_000), random.i128(1_000..if kind == "PerPaborjadManad" { 3_000 } else { 7_999 }));
    let (over, under) = ceiling(kind, ore, rate, days);
    // The ceiling may be rounded up to a whole öre before the margins are added.
    let within = (over * 11 / (under * 10)).max(over / under + 100);
    let is_too_high = random.bool();
    let date = |(year, month, day): &Day| format!("{year}-{month:02}-{day:02}");
    let claim = json!({
        "SkriftligtFordringsbevis": false, "Belopp": kronor(ore), "ValutaKod": "SEK", "GrundText": format!("Faktura {number}."),
        "Forfallodag": date(&days[0]),
        "Ranta": {
            "UpplupenRanta": kronor(if is_too_high { within + 3 } else { within }),
            "TomDatum": date(&days[days.len() - 1]),
            "Rantesats": (kind != "Referensranta8Procent").then(|| format!("{}.{:03}", rate / 1_000, rate % 1_000)),
            "RanteTyp": kind, "RantaAvtalad": true,
        },
    });
    (claim, is_too_high.then_some((over, under)))
}

#[test]
fn the_ceiling_agrees_with_a_count_of_each_day_on_10_000_claims() {
    let (calendar, mut random) = (calendar(), fastrand::Rng::with_seed(1975));
    let claims: Vec<_> = (0..10_000).map(|number| seeded_claim(number, &calendar, &mut random)).collect();
    let mut input = applications(200);
    for (index, chunk) in claims.chunks(50).enumerate() {
        input["ListaAnsokan"][index]["Delkrav"]["ListaKapital"] =
            chunk.iter().map(|(claim, _)| claim.clone()).collect();
    }
    let mut options = options();
    options.max_findings = usize::MAX;
    let report = BF.validate(build(BF, &input).unwrap().as_slice(), &options).unwrap();
    let due: Vec<_> = claims.iter().filter_map(|(claim, ceiling)| Some((claim, (*ceiling)?))).collect();
    assert!(due.len() > 4_000);
    assert_eq!(rules_of(&report), vec!["accrued-too-high"; due.len()]);
    for (finding, (claim, (over, under))) in report.findings.iter().zip(due) {
        let told = finding.message.split("at most ").nth(1).and_then(|rest| rest.split(' ').next()).unwrap();
        let told = told.parse::<f64>().unwrap() * 100.0;
        let exact = over as f64 / under as f64;
        assert!(told > exact - 0.001 && told < exact + 1.0, "{claim} gives {exact} öre: {}", finding.message);
    }
}
