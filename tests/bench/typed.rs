//! What a program that uses the generated types waits for, beside loops that check nothing.

use std::hint::black_box;
use std::io::Write;
use std::time::Instant;

use kfm_filing::bf_ansokan::v1_3::{Ansokan, IngivarfilAnsokanOmBetalningsforelaggande as Ansokningar};
use kfm_filing::nedsattning::v3_4::{Kapitalpost, Nedsattning};
use kfm_filing::{Amend, Decimal, Document, HasHandlingar, Job, Options};

use crate::Outcome;

const RECORDS: i64 = 500_000;
const APPLICATIONS: usize = 10_000;
const TURNS: usize = 11;

/// Prints the median times of a peer, a build, a job and two kinds of read, which take turns.
fn compare(title: &str, peer_name: &str, work: [&dyn Fn() -> Outcome; 5]) -> Outcome {
    let mut times: [Vec<f64>; 5] = Default::default();
    for (work, index) in (0..TURNS).flat_map(|_| work.iter().zip(0..)) {
        let start = Instant::now();
        work()?;
        times[index].push(start.elapsed().as_secs_f64());
    }
    times.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
    let [peer, build, job, read, whole] = times.map(|times| times[TURNS / 2]);
    println!("{title}\n  {peer_name:34}{peer:8.3} s");
    for (name, seconds) in [
        ("typed build, all checks on", build),
        ("typed job, saved", job),
        ("typed read", read),
        ("typed read, all kept", whole),
    ] {
        println!("  {name:34}{seconds:8.3} s  {:.2} times as long", seconds / peer);
    }
    Ok(())
}

fn build(document: &impl Document) -> Outcome<Vec<u8>> {
    Ok(black_box(document.build(&Options::new().with_filer("ABC").with_number(31))?.to_bytes()?))
}

fn job<D: Document>(document: &D) -> Outcome {
    let (folder, options) = (tempfile::tempdir()?, Options::new().with_filer("ABC").with_number(31));
    Ok(Job::new(D::format(), folder.path(), options).build_document(document).map(drop)?)
}

fn read<D: HasHandlingar>(file: &[u8]) -> Outcome {
    Ok(D::stream(file)?.try_for_each(|handling| handling.map(|handling| drop(black_box(handling))))?)
}

fn read_whole<D: Document>(file: &[u8]) -> Outcome {
    Ok(D::read(file).map(|document| drop(black_box(document)))?)
}

pub fn records() -> Outcome {
    let cases: Vec<(String, i64)> =
        (0..RECORDS).map(|number| (format!("2026-{number:07}"), 100_000 + number)).collect();
    let by_hand = || {
        let mut out = Vec::new();
        for (reference, ore) in &cases {
            writeln!(out, "140{:<3}{reference:<30}{:02}{ore:015}{:15}{:016}{:16}", "ABC", 1, "", 0, "")?;
        }
        black_box(out);
        Ok(())
    };
    let document = Nedsattning::new(cases.iter().map(|(reference, ore)| {
        Kapitalpost::new("ABC", reference, 1).with_kapital(Amend::To(Decimal::new(*ore, 2))).into()
    }));
    let file = build(&document)?;
    compare(
        "500,000 typed records",
        "write! loop that checks nothing",
        [&by_hand, &|| build(&document).map(drop), &|| job(&document), &|| read::<Nedsattning>(&file), &|| {
            read_whole::<Nedsattning>(&file)
        }],
    )
}

pub fn applications() -> Outcome {
    let example = Ansokningar::read(std::fs::File::open(
        crate::workspace::root().join("tests/fixtures/ABC.BF.ANSOKAN.V2.260915.xml"),
    )?)?;
    let (first, mut applications) = (&example.lista_ansokan[0], Vec::new());
    let json = serde_json::to_string(first)?;
    for number in 0..APPLICATIONS {
        let guids = first.lista_svarande.iter().filter_map(|svarande| svarande.svarande_guid.as_ref()).enumerate();
        let json = guids.fold(json.clone(), |json, (index, guid)| {
            json.replace(guid, &format!("{number:08x}-000{index}-4000-8000-000000000000"))
        });
        applications.push(serde_json::from_str::<Ansokan>(&json)?.with_referensnummer(format!("2026-{number}")));
    }
    let document = Ansokningar::new(applications);
    let file = build(&document)?;
    let bare = || {
        let mut reader = quick_xml::Reader::from_reader(file.as_slice());
        while !matches!(black_box(reader.read_event()?), quick_xml::events::Event::Eof) {}
        Ok(())
    };
    let title = format!("10,000 typed applications, {:.0} MB", file.len() as f64 / 1e6);
    compare(
        &title,
        "bare quick-xml loop",
        [&bare, &|| build(&document).map(drop), &|| job(&document), &|| read::<Ansokningar>(&file), &|| {
            read_whole::<Ansokningar>(&file)
        }],
    )
}
