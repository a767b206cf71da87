//! Generated code and the interpreter give the same findings and the same output.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering};

use fastrand::Rng;
use kfm_filing::{Built, HasHandlingar, amal_andring, bf_ansokan, fordringsanmalan, kvittens, nedsattning};
use kfm_tests::{COMPILED, CORPUS, Compiled, build_typed};

use crate::mutations;
use crate::support::*;

/// One format in both forms.
struct Pair<'a> {
    generated: &'a Format,
    loaded: &'a Spec,
    build_typed: fn(&[u8], &Options) -> Option<kfm_tests::TypedBuild>,
}

pub fn repeatable() -> Options {
    let drawn = AtomicU64::new(0);
    options().with_guids(move || drawn.fetch_add(1, Ordering::Relaxed).into())
}

fn with_every_rule(format: &Format) -> Options {
    let mut options = repeatable();
    options.warned =
        kfm_filing::rules(format).into_iter().filter(|rule| rule.is_optional).map(|rule| rule.rule).collect();
    options
}

pub fn outcome(built: Result<Built, Error>) -> (Report, Vec<u8>) {
    match built {
        Ok(built) => (built.report().clone(), built.to_bytes().unwrap()),
        refusal => (refused(refusal), Vec::new()),
    }
}

/// A typed value has no lines, so neither has the JSON that it is compared with.
pub fn placeless((mut report, bytes): (Report, Vec<u8>)) -> (Vec<(String, String)>, Vec<u8>) {
    let mut findings: Vec<_> = report.findings.drain(..).map(|finding| (finding.rule, finding.path)).collect();
    findings.sort();
    (findings, bytes)
}

impl Pair<'_> {
    fn both<T: PartialEq + std::fmt::Debug>(&self, input: &[u8], work: impl Fn(&Format) -> T) -> T {
        let [generated, loaded] = [self.generated, self.loaded.format()].map(work);
        assert_eq!(generated, loaded, "{}: {}", self.generated, String::from_utf8_lossy(input));
        generated
    }

    fn compare_file(&self, file: &[u8]) -> Report {
        self.both(file, |format| {
            let mut json = Vec::new();
            (format.read_json(file, &mut json, &options()).unwrap_or_else(|error| refused::<()>(Err(error))), json)
        });
        if let Some((json, typed)) = (self.build_typed)(file, &repeatable()) {
            let loaded = self.loaded.format().build_json(json.as_bytes(), &repeatable());
            assert_eq!(placeless(outcome(typed)), placeless(outcome(loaded)), "{json}");
        }
        self.both(file, |format| check(format, file))
    }

    /// Gives the rules that the mutations of `files`, and of their JSON, broke.
    fn compare(&self, files: &[Vec<u8>], rounds: usize) -> BTreeSet<String> {
        self.both(b"its tables", |format| {
            let tables = &format.manifest().tables;
            let contents: Vec<_> = tables
                .types
                .iter()
                .map(|ty| (ty.substitutes, ty.complex.as_ref().map(|complex| complex.keys)))
                .collect();
            format!("{:?}", (tables.fields, tables.rules, tables.constraints, contents))
        });
        let (mut rng, mut rules) = (Rng::with_seed(1), BTreeSet::new());
        let mutate =
            if self.generated.manifest().tables.layout.is_some() { mutations::records } else { mutations::xml };
        for file in files {
            let input = self.compare_file(file).is_valid().then(|| read(self.generated, file));
            for faults in (1..=4).cycle().take(rounds) {
                let mut findings = self.compare_file(&mutate(file, faults, &mut rng)).findings;
                if let Some(json) = input.as_ref().map(|input| mutations::json(input, faults - 1, &mut rng)) {
                    findings.extend(
                        self.both(&json, |format| {
                            outcome(format.build_json(json.as_slice(), &with_every_rule(format)))
                        })
                        .0
                        .findings,
                    );
                }
                rules.extend(findings.into_iter().map(|finding| finding.rule));
            }
        }
        rules
    }
}

fn samples(spec: &Spec, count: u64) -> Vec<Vec<u8>> {
    (0..count).filter_map(|seed| spec.sample(3, seed, &options()).ok()?.to_bytes().ok()).collect()
}

fn compare_compiled(compiled: &Compiled, mut files: Vec<Vec<u8>>, rounds: usize) -> BTreeSet<String> {
    let loaded = &Spec::load(compiled.spec).unwrap();
    files.extend(samples(loaded, 2));
    Pair { generated: compiled.format, loaded, build_typed: compiled.build_typed }.compare(&files, rounds)
}

fn compare_bundled<T: kfm_tests::Typed>() -> BTreeSet<String> {
    let loaded = &Spec::bundled(T::format().id(), T::format().edition()).unwrap();
    let files = samples(loaded, 4);
    assert_eq!(files.len(), 4);
    Pair { generated: T::format(), loaded, build_typed: build_typed::<T> }.compare(&files, 80)
}

#[test]
fn they_agree_on_the_bundled_formats() {
    let broken = [
        compare_bundled::<bf_ansokan::v1_3::IngivarfilAnsokanOmBetalningsforelaggande>(),
        compare_bundled::<bf_ansokan::v1_2::IngivarfilAnsokanOmBetalningsforelaggande>(),
        compare_bundled::<nedsattning::v3_4::Nedsattning>(),
        compare_bundled::<fordringsanmalan::v1_10::UppgifterOmFordringsanmalan>(),
        compare_bundled::<amal_andring::v1_1::IngivarfilAndringAvVerkstallighetAmal>(),
        compare_bundled::<kvittens::v1_0::Kvittens>(),
        compare_bundled::<kvittens::v2_0::Kvittens>(),
    ];
    assert_eq!(broken.len(), kfm_filing::all().len());
    let due =
        "summa-belopp delkrav-sequence ansvarig-is-svarande guid-unique delkrav-rises ant-neds surplus-element input";
    due.split(' ').for_each(|rule| assert!(broken.iter().any(|rules| rules.contains(rule)), "nothing broke {rule}"));
}

#[test]
fn they_agree_on_the_test_schemas() {
    let cases = crate::schemas::cases();
    for compiled in COMPILED {
        let own = cases.iter().filter(|(of, _)| of.name == compiled.name).flat_map(|(_, cases)| cases);
        let broken = compare_compiled(compiled, own.map(|(_, xml)| xml.clone().into()).collect(), 24);
        assert!(broken.len() > 2, "{}: {broken:?}", compiled.name);
    }
}

#[test]
#[ignore = "needs KFM_CORPUS"]
fn they_agree_on_the_schemas_of_the_corpus() {
    assert!(CORPUS.len() > 30);
    let broken = CORPUS.iter().flat_map(|(compiled, instances)| {
        compare_compiled(compiled, instances.iter().map(|path| std::fs::read(path).unwrap()).collect(), 8)
    });
    assert!(broken.collect::<BTreeSet<_>>().len() > 10);
}

/// A stream and a whole read take each handling field by field, and serde goes by way of its JSON form.
fn assert_streams_as_read<T: kfm_tests::Typed + HasHandlingar<Handling: PartialEq + std::fmt::Debug>>(
    handlingar: fn(T) -> Vec<T::Handling>,
) {
    let (spec, mut rng) = (Spec::bundled(T::format().id(), T::format().edition()).unwrap(), Rng::with_seed(2));
    let mutate = if T::format().id() == "nedsattning" { mutations::records } else { mutations::xml };
    let mut compared = 0;
    for (faults, sample) in [0, 1].into_iter().cycle().zip(samples(&spec, 5).iter().cycle().take(200)) {
        let file = mutate(sample, faults, &mut rng);
        let mut json = Vec::new();
        let by_serde = T::format().read_json(file.as_slice(), &mut json, &options()).ok();
        let by_serde = by_serde.and_then(|_| serde_json::from_slice::<T>(&json).ok());
        assert_eq!(T::read(file.as_slice()).ok(), by_serde, "{}", String::from_utf8_lossy(&file));
        if let Some(whole) = by_serde {
            assert_eq!(T::stream(file.as_slice()).unwrap().map(Result::unwrap).collect::<Vec<_>>(), handlingar(whole));
            compared += 1;
        }
    }
    assert!(compared > 100);
}

#[test]
fn a_stream_gives_the_handlingar_of_a_whole_read() {
    assert_streams_as_read::<bf_ansokan::v1_3::IngivarfilAnsokanOmBetalningsforelaggande>(|file| file.lista_ansokan);
    assert_streams_as_read::<nedsattning::v3_4::Nedsattning>(|file| file.poster);
    assert_streams_as_read::<amal_andring::v1_1::IngivarfilAndringAvVerkstallighetAmal>(|file| file.lista_andring);
}
