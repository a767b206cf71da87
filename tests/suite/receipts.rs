//! Receipts: reading, simulating, locating and explaining.

use kfm_filing::{DueDate, NextStep, Receipt, ReceiptVersion, Status, explain};

use crate::support::*;

fn receipt(text: impl AsRef<[u8]>) -> Receipt {
    Receipt::read(text.as_ref()).unwrap()
}

const FAULTS: &str = "Valideringsfel (kod=M308050) Rad=6 Slutpost/ANT-NEDS Värde=\"00000005\": Fel antal.\n\n\
    Handling(nummer=3) OMB-REFNR=2026-1001\nValideringsfel(kod=M30207) Rad=4 Kostnad/OMBUD Värde=\"01:x00\": Kan inte konverteras till flyttal";

#[test]
fn code_row_field_and_value_are_taken_from_the_text_wherever_it_wraps() {
    let plain = text_receipt("1", 31, FAULTS);
    let errors = receipt(&plain).errors;
    let parts: Vec<_> = errors
        .iter()
        .map(|error| {
            (
                error.code.as_str(),
                error.handling,
                error.reference.as_deref(),
                error.row,
                error.field.as_deref(),
                error.value.as_deref(),
            )
        })
        .collect();
    assert_eq!(
        parts,
        [
            ("M308050", None, None, Some(6), Some("Slutpost/ANT-NEDS"), Some("00000005")),
            ("M30207", Some(3), Some("2026-1001"), Some(4), Some("Kostnad/OMBUD"), Some("01:x00"))
        ]
    );
    for (at, _) in plain.match_indices(' ') {
        assert_eq!(receipt(latin_1(&format!("{}\r\n {}", &plain[..at], &plain[at + 1..]))), receipt(&plain), "{at}");
    }
}

#[test]
fn only_a_whole_known_status_is_acceptance() {
    let statuses = [
        (format!("{ACCEPTED}."), Status::Accepted),
        ("Godkänd".into(), Status::Accepted),
        ("Fil mottagen men inte godkänd".into(), Status::Rejected),
        (format!("{REJECTED} pga fel format på ett eller flera fält"), Status::FormatErrors),
        (format!("{ACCEPTED} men stoppad"), Status::Unknown),
        (format!("{ACCEPTED}</Status><Status>{REJECTED}"), Status::Unknown),
        (String::new(), Status::Unknown),
    ];
    for (text, status) in statuses {
        assert_eq!(receipt(xml_receipt("1", 1, &text, "")).status, status, "{text}");
    }
    assert_eq!(receipt(text_receipt("1", 1, "") + FAULTS).status, Status::Unknown);
    let desk = Desk::new();
    desk.write("r", xml_receipt("1", 1, "Under behandling", ""));
    assert_eq!(desk.kfm("receipt r --output json").exits(1).json()["accepted"], false);
}

#[test]
fn unknown_codes_and_elements_are_kept_and_shown() {
    let desk = Desk::new();
    desk.write("r", xml_receipt("1", 1, REJECTED, "<Nyhet>Läs detta</Nyhet><FilfelLista><Fel><Kod>Intern felkod: M999</Kod><Text>Nytt fel</Text></Fel></FilfelLista>"));
    desk.kfm("receipt r").exits(1).says("M999").says("Nytt fel").says("Nyhet: Läs detta");
    assert_eq!(
        receipt(swap(&text_receipt("1", 1, ""), "Löpnummer", "Kanal: SHS\nLöpnummer")).extras,
        [("Kanal".into(), "SHS".into())]
    );
}

#[test]
fn file_errors_in_xml_1_may_be_wrapped_or_not_and_come_first_or_last() {
    let head = r#"<Kvittens xmlns="http://www.kronofogden.se/mottagning/v1"><Status>Avvisad</Status><TidpunktFil>2026-09-15 08:00:00</TidpunktFil>"#;
    let (bare, handling) = (
        "<Kod>M30920</Kod><Text>a</Text>",
        "<HandlingarMedFel><Handling><Ordningsnummer>7</Ordningsnummer><Fel><Kod>M303</Kod><Text>A/b=null: c</Text></Fel></Handling></HandlingarMedFel>",
    );
    for rest in [
        format!("<FilfelLista>{bare}</FilfelLista>{handling}"),
        format!("{handling}<FilfelLista><Fel>{bare}</Fel></FilfelLista>"),
    ] {
        let read = receipt(format!("{head}{rest}</Kvittens>"));
        let mut errors: Vec<_> =
            read.errors.iter().map(|error| (error.handling, error.code.as_str(), error.field.as_deref())).collect();
        errors.sort();
        assert_eq!(errors, [(None, "M30920", None), (Some(7), "M303", Some("A/b"))]);
        assert_eq!(read.file_time.unwrap().to_string(), "2026-09-15T08:00:00");
    }
}

#[test]
fn the_next_step_follows_the_fault() {
    let date = "2026-09-30".parse().unwrap();
    let cases = [
        ("M303", "Fältet får inte vara noll", (31, true, DueDate::Same), false),
        (
            "M40910",
            "Löpnumret ligger inte i sekvens för filingivare: 'ABC'. Angivet löpnummer är 31 medan det förväntade är 28.",
            (28, false, DueDate::Any),
            true,
        ),
        (
            "M40915",
            "Filen måste ha ett löpnummer 30 för filingivare: 'ABC' då tidigare fil har blivit felfälld för det löpnumret. Löpnummer i filen 31.",
            (30, false, DueDate::Same),
            true,
        ),
        (
            "M40914",
            "Filen måste ha ett datum 2026-09-30 för filingivare: 'ABC' då tidigare fil har blivit felfälld för det datumet. Datum i filen 2026-10-01.",
            (31, true, DueDate::Exactly(date)),
            true,
        ),
        (
            "M30911",
            "Filen måste ha ett senare datum för filingivare: 'ABC'. Föregående fil var daterad 20260930 medan den aktuella är daterad 20260929.",
            (31, true, DueDate::NotBefore(date)),
            false,
        ),
    ];
    for (code, text, due, stops) in cases {
        let read = receipt(text_receipt("1", 31, &format!("Valideringsfel (kod={code}): {text}")));
        let NextStep::Resend(resend) = read.next_step() else { panic!("{code}") };
        assert_eq!(((resend.number.unwrap(), resend.is_same_number, resend.date), read.stopped_early()), (due, stops));
    }
    assert_eq!(receipt(text_receipt("1", 31, "")).next_step(), NextStep::Done);
}

#[test]
fn text_1_stops_at_twenty_errors() {
    let with = |count| {
        receipt(format!("Status: Fil mottagen men inte godkänd\n{}", "Valideringsfel(kod=M303): a\n".repeat(count)))
    };
    assert_eq!([with(19).stopped_early(), with(20).stopped_early()], [false, true]);
}

#[test]
fn a_simulated_receipt_of_each_shape_reads_back_with_the_same_errors() {
    let files = [
        (BF, swap(&swap(&fixture_text(BF), "24917.15", "1"), "197501079292", "Status: <![CDATA[<\":]]>").into_bytes()),
        (NEDS, latin_1(&swap(&swap(&fixture_text(NEDS), "19000000004", "19000000005"), "019000", "01x000"))),
    ];
    for ((format, file), version) in
        files.iter().flat_map(|file| [(file, ReceiptVersion::V1), (file, ReceiptVersion::V2)])
    {
        let simulated = |report: &Report| receipt(Receipt::simulate(format, report, version, &options()).unwrap());
        let report = check(format, file);
        let read = simulated(&report);
        let mut due: Vec<_> = report
            .findings
            .iter()
            .map(|finding| {
                (
                    finding.handling,
                    finding.code.clone().unwrap(),
                    finding.reference.clone(),
                    finding.line.map(u64::from),
                )
            })
            .collect();
        due.sort();
        assert_eq!(
            read.errors
                .iter()
                .map(|error| (error.handling, error.code.clone(), error.reference.clone(), error.row))
                .collect::<Vec<_>>(),
            due
        );
        assert!(due.len() == 2 && read.is_simulated() && !read.is_accepted() && read.extras.is_empty());
        assert_eq!((read.version(), &read.number), (version, &report.header.number));
        assert!(simulated(&check(format, fixture(format))).is_accepted());
    }
}

#[test]
fn errors_are_shown_in_the_sent_file_unless_that_is_another() {
    let desk = Desk::new();
    desk.write("ABC.NEDS", fixture(NEDS));
    desk.write("r", text_receipt("1", 31, FAULTS));
    desk.kfm("receipt r --file ABC.NEDS")
        .exits(1)
        .says("ABC.NEDS:6:4")
        .says("ABC.NEDS:4:41")
        .says("4 | 150ABC2026-1001");
    desk.write("other", text_receipt("1", 32, ""));
    desk.kfm("receipt other").exits(0);
    desk.kfm("receipt other --file ABC.NEDS").exits(1).says("for another file");
    let error = "<HandlingarMedFel><Handling><Ordningsnummer>2</Ordningsnummer><Referensid/><Fel><Kod>M303</Kod><Text>Rad=3 Referensnummer Värde=\"\": a</Text></Fel></Handling></HandlingarMedFel>";
    let located =
        receipt(xml_receipt("1", 175, REJECTED, error)).locate(BF, fixture(BF).as_slice(), &options()).unwrap();
    assert_eq!(
        located.findings[0].line,
        fixture_text(BF).lines().position(|line| line.contains("2026-1002")).map(|index| index as u32 + 1)
    );
}

#[test]
fn a_simulated_receipt_replaces_no_real_one() {
    let desk = Desk::new();
    desk.write("ABC.NEDS", fixture(NEDS));
    desk.write("real", text_receipt("1", 31, ""));
    desk.kfm("validate ABC.NEDS --receipt real").exits(2);
    (0..2).for_each(|_| drop(desk.kfm("validate ABC.NEDS --receipt r --receipt-version 1.0").exits(0)));
    desk.kfm("receipt r").exits(0).says("simulated");
}

#[test]
fn codes_and_rules_are_explained() {
    let latest = kfm_filing::find("bf-ansokan").unwrap().to_string();
    let code = explain("m30921").unwrap();
    assert_eq!(code.text.as_deref(), Some("Felaktig summa. Angiven summa är %s men den beräknade är %s."));
    assert!(code.rules.iter().any(|rule| (rule.format.as_str(), rule.rule.as_str(), rule.section.as_str())
        == (latest.as_str(), "summa-belopp", "4.4.2")));
    assert_eq!(explain("summa-belopp").unwrap().text, code.text);
    for format in FILER_FORMATS {
        format
            .manifest()
            .tables
            .rules
            .iter()
            .flat_map(|rule| [rule.id].into_iter().chain(rule.code))
            .for_each(|name| drop(explain(name).unwrap()));
    }
    assert_has(explain("summa-belop").unwrap_err(), "nearest are summa-belopp");
    ["input", "limit", "guessed-century", "sara-no-interest"].iter().for_each(|rule| drop(explain(rule).unwrap()));
}

#[test]
fn of_fields_with_one_name_the_one_with_the_quoted_value_is_shown() {
    let (desk, file) = (Desk::new(), swap(&fixture_text(BF), "198204142387", "198204142388"));
    desk.write("sent", &file);
    desk.kfm("validate sent --receipt sent --force").exits(2);
    desk.kfm("validate sent --receipt receipt").exits(1);
    let line = 1 + file.lines().position(|line| line.contains("198204142388")).unwrap();
    assert_eq!(desk.kfm("receipt receipt --file sent --output json").json()["errors"][0]["line"], line);
}

#[test]
fn a_count_error_in_the_words_of_another_format_points_at_the_count() {
    let error = "<FilfelLista><Fel><Kod>M308050</Kod><Text>Valideringsfel (kod=M308050) Rad=3 Slutpost/ANT Värde=\"4\": fel</Text></Fel></FilfelLista>";
    let receipt = Receipt::read(xml_receipt("1", 175, REJECTED, error).as_bytes()).unwrap();
    let line = receipt.locate(BF, fixture(BF).as_slice(), &options()).unwrap().findings[0].line.unwrap();
    assert_has(fixture_text(BF).lines().nth(line as usize - 1).unwrap(), "<AntalHandlingarTotalt>");
}

#[test]
fn each_version_words_a_missing_value_in_its_own_way() {
    let report = check(BF, swap(&fixture_text(BF), ">2026-1001<", "><"));
    for (version, words) in
        [(ReceiptVersion::V1, "Fältet får inte vara noll"), (ReceiptVersion::V2, "Fältet måste ha värde, vilket")]
    {
        assert_has(String::from_utf8(Receipt::simulate(BF, &report, version, &options()).unwrap()).unwrap(), words);
    }
}

#[test]
fn a_future_date_frees_the_date_of_the_file_only_if_it_is_that() {
    let cases = [
        ("", "Startpost/BAND-DATUM", DueDate::Any),
        ("Handling(nummer=1) OMB-REFNR=A\n", "Startpost/BAND-DATUM", DueDate::Any),
        ("Handling(nummer=1) OMB-REFNR=A\n", "Delkrav/UPPL-DAT", DueDate::Same),
    ];
    for (place, field, due) in cases {
        let error =
            format!("{place}Valideringsfel (kod=M30200) Rad=2 {field} Värde=\"20621001\": Får inte vara senare");
        let NextStep::Resend(resend) = receipt(text_receipt("1", 31, &error)).next_step() else { panic!("{error}") };
        assert_eq!(resend.date, due, "{error}");
    }
}

#[test]
fn a_masked_sum_is_hidden_in_a_simulated_receipt() {
    let desk = Desk::new();
    desk.write("file", swap(&fixture_text(BF), "24917.15", "5.00"));
    desk.kfm("validate file --mask --receipt simulated").exits(1);
    assert_has(String::from_utf8(desk.read("simulated")).unwrap(), "den beräknade är ***");
}
