//! How two rows of one case relate.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::support::*;
use crate::tables::{applications_from, job};

const HEADER: &str = "Referensnummer;AnsokanNamn;Sokande/Postnummer;Sokande/Postort;Svarande/SvarandeGuid;Svarande/PersonOrganisationsNummer;Namn1;Svarande/Postnummer;Svarande/Postort;Kapital/SvarandeGuid;Kapital/Belopp;Kapital/GrundText;Kapital/RanteTyp";
const PEOPLE: [(&str, &str); 3] = [("198204142387", "Åsa"), ("197501079292", "Örjan"), ("199108022394", "Håkan")];

/// An amount, its ground, and who owes it.
type Debt = (String, String, BTreeSet<usize>);

fn row(debtor: Option<usize>, debt: Option<&Debt>, labels: [String; 2]) -> String {
    let debtor = debtor.map_or(";;;".into(), |who| format!("{};{};41101;Göteborg", PEOPLE[who].0, PEOPLE[who].1));
    let debt = debt.map_or(";".into(), |(amount, ground, _)| format!("{amount};{ground}"));
    format!("R1;Exempel AB;72211;Västerås;{};{debtor};{};{debt};", labels[0], labels[1])
}

fn plain(debtor: Option<usize>, debt: Option<&Debt>) -> String {
    row(debtor, debt, Default::default())
}

fn debt(amount: &str, ground: &str, debtors: &[usize]) -> Debt {
    (amount.into(), ground.into(), debtors.iter().copied().collect())
}

/// The debts that `rows` are filed as, and the findings.
fn filed(rows: &[String]) -> (Vec<Debt>, Report) {
    let (list, outcome) = match applications_from(&format!("{HEADER}\n{}\n", rows.join("\n"))) {
        Ok(built) => built,
        refusal => return (Vec::new(), refused(refusal)),
    };
    let items = |value: &Value| value.as_array().unwrap().clone();
    let person = |liable: &Value| {
        let svarande = items(&list[0]["ListaSvarande"])
            .into_iter()
            .find(|one| one["SvarandeGuid"] == liable["SvarandeGuid"])
            .unwrap();
        PEOPLE.iter().position(|(number, _)| svarande["PersonOrganisationsNummer"] == *number).unwrap()
    };
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let mut debts: Vec<Debt> = items(&list[0]["Delkrav"]["ListaKapital"])
        .iter()
        .map(|one| {
            (text(&one["Belopp"]), text(&one["GrundText"]), items(&one["ListaAnsvariga"]).iter().map(person).collect())
        })
        .collect();
    debts.sort();
    let named: BTreeSet<usize> = debts.iter().flat_map(|debt| debt.2.clone()).collect();
    assert!(items(&list[0]["ListaSvarande"]).len() == named.len() || !outcome.report.findings.is_empty());
    (debts, outcome.report)
}

/// The ways that people write a case, and whether each leaves no doubt.
fn tables(debts: &[Debt], rng: &mut Rng) -> Vec<(Vec<String>, bool)> {
    let people: Vec<usize> =
        debts.iter().flat_map(|debt| debt.2.clone()).collect::<BTreeSet<_>>().into_iter().collect();
    let owed = |who: usize| debts.iter().filter(move |debt| debt.2.contains(&who));
    let pairs = || people.iter().flat_map(|who| owed(*who).map(move |debt| (*who, debt)));
    let is_joint = debts.iter().all(|debt| debt.2.len() == people.len());
    let is_distinct = debts.windows(2).all(|two| two[0] != two[1]);
    let each_pair: Vec<String> = pairs().map(|(who, debt)| plain(Some(who), Some(debt))).collect();
    let mut shuffled = each_pair.clone();
    rng.shuffle(&mut shuffled);
    let labelled = pairs().map(|(who, debt)| row(Some(who), Some(debt), [format!("p{who}"), format!("p{who}")]));
    let named_once = people
        .iter()
        .flat_map(|who| owed(*who).enumerate().map(|(at, debt)| plain((at == 0).then_some(*who), Some(debt))));
    let in_blocks = people
        .iter()
        .flat_map(|who| [plain(Some(*who), None)].into_iter().chain(owed(*who).map(|debt| plain(None, Some(debt)))));
    let is_plain = is_joint && is_distinct;
    let mut tables = vec![
        (each_pair, is_plain),
        (shuffled, is_plain),
        (labelled.collect(), is_distinct),
        (named_once.collect(), is_plain && (people.len() == 1 || debts.len() == 1)),
        (in_blocks.collect(), is_plain && people.len() == 1),
    ];
    if is_joint {
        let side_by_side = (0..people.len().max(debts.len())).map(|at| plain(people.get(at).copied(), debts.get(at)));
        let people_first =
            people.iter().map(|who| plain(Some(*who), None)).chain(debts.iter().map(|debt| plain(None, Some(debt))));
        tables.push((people_first.collect(), is_distinct));
        // With two equal debts, this is letter for letter the table of one debt that two owe.
        tables.extend(is_distinct.then(|| (side_by_side.collect(), false)));
    }
    tables
}

#[test]
fn a_table_gives_exactly_its_case_or_a_finding() {
    let (mut rng, mut clean, mut doubted) = (Rng::with_seed(13), 0, 0);
    for _ in 0..100 {
        let (people, is_joint) = (rng.usize(1..=3), rng.bool());
        let mut debts: Vec<Debt> = Vec::new();
        for number in 0..rng.usize(1..=3) {
            let first = rng.usize(..people);
            let debtors: Vec<usize> = (0..people).filter(|who| is_joint || *who == first || rng.bool()).collect();
            let twin = debts.last().filter(|_| rng.u8(..6) == 0).cloned();
            debts.push(twin.unwrap_or(debt(
                ["500.00", "1200.50"][rng.usize(..2)],
                &format!("Faktura {number}"),
                &debtors,
            )));
        }
        debts.sort();
        for (rows, leaves_no_doubt) in tables(&debts, &mut rng) {
            let (found, report) = filed(&rows);
            assert!(found == debts || !report.findings.is_empty(), "{rows:#?} gives {found:?}");
            assert!(report.findings.is_empty() || !leaves_no_doubt, "{rows:#?} gives {report:?}");
            *(if report.findings.is_empty() { &mut clean } else { &mut doubted }) += 1;
        }
    }
    assert!(clean > 200 && doubted > 100, "{clean} and {doubted}");
}

#[test]
fn each_doubt_names_both_rows() {
    let (first, second) = (debt("500.00", "Faktura 1", &[]), debt("900.00", "Faktura 2", &[]));
    let top = plain(Some(0), Some(&first));
    let cases = [
        (plain(Some(1), Some(&second)), Severity::Warning, "Svarande of row 2 is made liable for the Kapital of row 3"),
        (
            plain(Some(1), Some(&second)).replace("Exempel AB", "Annat AB"),
            Severity::Error,
            "row 3: the row has the reference of row 2",
        ),
        (
            plain(Some(1), Some(&first)) + "Referensranta8Procent",
            Severity::Warning,
            "row 3: the Kapital is that of row 2 but for",
        ),
        (plain(None, Some(&first)), Severity::Warning, "row 3: the Kapital is the same as in row 2, and counts once"),
        (top.clone(), Severity::Error, "row 3: the row is the same as row 2"),
    ];
    for (other, severity, words) in cases {
        let (_, report) = filed(&[top.clone(), other]);
        assert!(
            report.findings.iter().any(|finding| finding.severity == severity && finding.message.contains(words)),
            "{words}: {report:#?}"
        );
    }
}

#[test]
fn two_payments_with_their_own_booking_dates_are_two_withdrawals() {
    let header = "Namn;Intressentkod;Galdenar;Referensnummer;Restforingsdatum;Aterkallelsedatum;Bokforingsdatum;Medelsslag;Kapitalbelopp;TypAvAterkallelse";
    let payment = |day: &str| format!("Kommunen;ABC;198204142387;A-17;2026-03-02;2026-09-18;{day};X;600;Betalning\n");
    let (file, outcome) =
        job(AMAL, format!("{header}\n{}{}", payment("2026-09-01"), payment("2026-09-08")), None).unwrap();
    assert_clean(&outcome.report);
    assert_eq!(
        (outcome.files[0].handlingar, &read(AMAL, file)["Filinformation"]["SummaBelopp"]),
        (2, &json!("1200.00"))
    );
}

#[test]
fn the_template_has_the_columns_that_say_who_owes_what() {
    let template = String::from_utf8(kfm_filing::csv_template(BF).unwrap()).unwrap();
    assert_has(&template, ";Svarande/SvarandeGuid;");
    assert_has(&template, ";Kapital/SvarandeGuid;");
}

#[test]
fn an_equal_debt_between_two_other_parties_may_be_another_case() {
    let rent = debt("500.00", "Hyra", &[]);
    let (_, report) =
        filed(&[plain(Some(0), Some(&rent)), swap(&plain(Some(1), Some(&rent)), "Exempel AB", "Annan AB")]);
    assert_has(&only(&report).message, "row 3: the row has the reference of row 2 and an equal debt");
}

#[test]
fn a_debtor_is_not_freed_by_a_label_that_is_left_out() {
    let rent = debt("500.00", "Hyra", &[]);
    let rows =
        [row(Some(0), Some(&rent), ["a".into(), "a".into()]), row(Some(1), Some(&rent), ["b".into(), "".into()])];
    assert_has(
        &only(&filed(&rows).1).message,
        "row 3: the Svarande is not made liable for the Kapital of this row and row 2",
    );
}

#[test]
fn a_debt_is_claimed_twice_from_any_debtor_that_two_cases_share() {
    let rent = debt("500.00", "Hyra", &[]);
    let twice = |first: &[usize], second: &[usize]| {
        let rows = |people: &[usize], case: &str| {
            Vec::from_iter(people.iter().map(|who| swap(&plain(Some(*who), Some(&rent)), "R1", case)))
        };
        let table = format!("{HEADER}\n{}\n", [rows(first, "R1"), rows(second, "R2")].concat().join("\n"));
        rules_of(&applications_from(&table).unwrap().1.report).join(" ")
    };
    assert_eq!([twice(&[0, 1], &[1, 0]), twice(&[0], &[0, 1]), twice(&[0, 1], &[2])], ["debt-twice", "debt-twice", ""]);
}

#[test]
fn a_date_that_a_whole_row_leaves_empty_is_not_taken_from_above_in_silence() {
    let header = "Namn;Intressentkod;Galdenar;Referensnummer;Restforingsdatum;Aterkallelsedatum;Bokforingsdatum;Medelsslag;TypAvAterkallelse;Kapitalbelopp";
    let first = "Myndigheten;ABC;198204142387;A-1;2026-03-02;2026-09-14;2026-09-01;M;Betalning;500";
    let report =
        |second: &str| job(AMAL, format!("{header}\n{first}\n{second};M;Makulering;600\n"), None).unwrap().1.report;
    assert_has(
        &only(&report("Myndigheten;ABC;198204142387;A-1;2026-03-02;2026-09-14;")).message,
        "Bokforingsdatum is empty",
    );
    assert_clean(&report(";;;A-1;;;"));
}

#[test]
fn a_debt_is_found_again_among_many() {
    let mut debts: Vec<Debt> =
        (0..60).map(|index| debt(&format!("{}.00", 100 + index % 6), &format!("F{}", index / 6), &[0, 1])).collect();
    let rows_of = |who: usize| debts.iter().map(move |debt| plain(Some(who), Some(debt)));
    let (filed, report) = filed(&rows_of(0).chain(rows_of(1).rev()).collect::<Vec<_>>());
    assert_clean(&report);
    debts.sort();
    assert_eq!(filed, debts);
}
