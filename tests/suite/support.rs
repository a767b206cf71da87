use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

pub use kfm_codegen::Spec;
pub use kfm_filing::{Error, Finding, Format, Options, Report, Severity};
pub use kfm_tests::root;
pub use serde_json::{Value, json};
use tempfile::TempDir;

pub static BF: &Format = &kfm_filing::bf_ansokan::v1_3::FORMAT;
pub static NEDS: &Format = &kfm_filing::nedsattning::v3_4::FORMAT;
pub static FORDRAN: &Format = &kfm_filing::fordringsanmalan::v1_10::FORMAT;
pub static AMAL: &Format = &kfm_filing::amal_andring::v1_1::FORMAT;
pub static FILER_FORMATS: [&Format; 4] = [BF, NEDS, FORDRAN, AMAL];
pub static KFM: LazyLock<PathBuf> = LazyLock::new(|| kfm_tests::build_kfm("dev"));
pub const NOW: &str = "2026-10-01T10:00:00+02:00";

pub fn options() -> Options {
    Options::new().with_now(NOW.parse().unwrap())
}

pub fn fixture_path(format: &Format) -> PathBuf {
    root().join("tests/fixtures").join(match format.id() {
        "bf-ansokan" => "ABC.BF.ANSOKAN.V2.260915.xml",
        "nedsattning" => "ABC.NEDS",
        "fordringsanmalan" => "ABC.FORDRINGSANMALAN",
        _ => "ABC.AMAL.ANDRING.V2.D260915",
    })
}

pub fn fixture(format: &Format) -> Vec<u8> {
    fs::read(fixture_path(format)).unwrap()
}

pub fn latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

pub fn utf_16(text: &str) -> Vec<u8> {
    [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

pub fn fixture_text(format: &Format) -> String {
    String::from_utf8(fixture(format))
        .unwrap_or_else(|error| error.as_bytes().iter().map(|byte| char::from(*byte)).collect())
}

pub fn example(name: &str) -> String {
    fs::read_to_string(root().join("examples").join(name)).unwrap()
}

/// `text` with the system's separator for each `/`.
pub fn native(text: &str) -> String {
    text.replace('/', std::path::MAIN_SEPARATOR_STR)
}

#[track_caller]
pub fn swap(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "there is no {old:?} to replace");
    text.replacen(old, new, 1)
}

pub fn check(format: &Format, file: impl AsRef<[u8]>) -> Report {
    format.validate(file.as_ref(), &options()).unwrap()
}

pub fn rules_of(report: &Report) -> Vec<&str> {
    report.findings.iter().map(|finding| finding.rule.as_str()).collect()
}

#[track_caller]
pub fn only(report: &Report) -> &Finding {
    assert_eq!(report.findings.len(), 1, "{:#?}", report.findings);
    &report.findings[0]
}

#[track_caller]
pub fn assert_clean(report: &Report) {
    assert_eq!(report.findings, []);
}

#[track_caller]
pub fn assert_has(text: impl ToString, part: &str) {
    assert!(text.to_string().contains(part), "{:?} lacks {part:?}", text.to_string());
}

#[track_caller]
pub fn refused<T: std::fmt::Debug>(result: Result<T, Error>) -> Report {
    match result {
        Err(Error::Invalid(report)) => *report,
        other => panic!("not refused: {other:?}"),
    }
}

#[track_caller]
pub fn read(format: &Format, file: impl AsRef<[u8]>) -> Value {
    let mut json = Vec::new();
    format.read_json(file.as_ref(), &mut json, &options()).unwrap();
    serde_json::from_slice(&json).unwrap()
}

pub fn build(format: &Format, input: &Value) -> Result<Vec<u8>, Error> {
    Ok(format.build_json(serde_json::to_vec_pretty(input).unwrap().as_slice(), &options())?.to_bytes()?)
}

/// The example application, with nothing in it that can be computed.
pub fn application() -> Value {
    serde_json::from_str(&example("ansokan.json")).unwrap()
}

/// `count` copies of the example application, with the references R1, R2 and so on.
pub fn applications(count: usize) -> Value {
    let mut input = application();
    let one = input["ListaAnsokan"][0].take();
    let numbered = |number| {
        let mut copy = one.clone();
        copy["Referensnummer"] = format!("R{number}").into();
        copy["Delkrav"]["ListaKapital"][0]["GrundText"] = format!("Faktura {number}.").into();
        copy
    };
    input["ListaAnsokan"] = (1..=count).map(numbered).collect();
    input
}

/// An XSD with `body` in it.
pub fn xsd(body: &str) -> String {
    format!("<xs:schema xmlns:xs=\"http://www.w3.org/2001/XMLSchema\">\n{body}\n</xs:schema>")
}

pub fn spec_of(schema: &str) -> Result<Spec, kfm_codegen::Error> {
    Spec::from_files(&[("schema.xsd", schema.as_bytes())])
}

pub fn corpus() -> PathBuf {
    std::env::var_os("KFM_CORPUS").expect("KFM_CORPUS names the shared folder").into()
}

/// xmllint's verdict on each of `files`.
pub fn xmllint(schema: &Path, files: &[PathBuf]) -> Vec<bool> {
    let mut command = Command::new("xmllint");
    command.env("XML_CATALOG_FILES", schema.with_file_name("catalog.xml")).args(["--nonet", "--noout", "--schema"]);
    let output = command.arg(schema).args(files).output().expect("xmllint is installed");
    let text = String::from_utf8_lossy(&output.stderr);
    assert!(!text.contains("failed to compile"), "{text}");
    let valid: std::collections::HashSet<&str> =
        text.lines().filter_map(|line| line.strip_suffix(" validates")).collect();
    files.iter().map(|file| valid.contains(file.to_str().unwrap())).collect()
}

/// A folder to run `kfm` in.
pub struct Desk(TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}\n{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, part: &str) -> Self {
        assert_has(format!("{}{}", self.out, self.err), part);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.out.lines().count(), 1, "{self:?}");
        serde_json::from_str(&self.out).unwrap()
    }
}

impl Desk {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Replaces each `old` in the file `name`.
    #[track_caller]
    pub fn replace(&self, name: &str, old: &str, new: &str) {
        let text = String::from_utf8(self.read(name)).unwrap();
        assert_has(&text, old);
        self.write(name, text.replace(old, new));
    }

    pub fn append(&self, name: &str, text: &str) {
        self.write(name, [&self.read(name), text.as_bytes()].concat());
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<String> = fs::read_dir(self.path(folder))
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .current_dir(self.0.path())
            .env_remove("KFM_CONFIG")
            .env_remove("KFM_LANG")
            .env_remove("KFM_LEDGER")
            .env_remove("KFM_SPECS")
            .env_remove("CLICOLOR_FORCE")
            .env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(&*KFM);
        command.args(arguments.split_whitespace());
        command
    }

    pub fn kfm(&self, arguments: &str) -> Run {
        run(&mut self.command(arguments), b"")
    }

    /// Runs a shell line in which `kfm` is the binary under test.
    pub fn shell(&self, line: &str) -> Run {
        let path = std::env::join_paths(
            [KFM.parent().unwrap().into()].into_iter().chain(std::env::split_paths(&std::env::var_os("PATH").unwrap())),
        );
        run(self.program("bash").env("PATH", path.unwrap()).args(["-c", line]), b"")
    }
}

pub fn run(command: &mut Command, input: &[u8]) -> Run {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let [out, err] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    crate::output_schemas::assert_output_fits(command, &out);
    Run { code: output.status.code().unwrap_or(-1), out, err }
}

/// Fails if `path` does not hold `text`. With `KFM_UPDATE=1` it is rewritten instead.
#[track_caller]
pub fn assert_current(path: &str, text: &str) {
    if std::env::var_os("KFM_UPDATE").is_some() {
        fs::create_dir_all(root().join(path).parent().unwrap()).unwrap();
        fs::write(root().join(path), text).unwrap();
    }
    let old = fs::read_to_string(root().join(path)).unwrap_or_default();
    assert!(old == text, "{path} is stale. Run KFM_UPDATE=1 cargo test --workspace, and review the change.");
}

/// A text receipt of version 2.0 for ABC's file `number`, accepting it unless there are `errors`.
pub fn text_receipt(id: &str, number: u64, errors: &str) -> String {
    let status = if errors.is_empty() {
        "Filen är mottagen och alla fält har korrekt format"
    } else {
        "Filen är mottagen men avvisad"
    };
    format!(
        "Transaktions-ID: {id}\nTyp av fil: Nedsättning (BF) FLAT\nKvittensversion: 2.0\nStatus: {status}\nLöpnummer: {number}\nFilingivarens intressentkod: ABC\n\n{errors}\n"
    )
}

/// An XML receipt of version 2.0 for ABC's application file `number`.
pub fn xml_receipt(id: &str, number: u64, status: &str, rest: &str) -> String {
    format!(
        r#"<Kvittens xmlns="http://www.kronofogden.se/mottagning/v2"><Transaktionsid>{id}</Transaktionsid>
<TypAvFil>Ansökan om betalningsföreläggande (BF) XML vV2</TypAvFil><Kvittensversion>2.0</Kvittensversion><Status>{status}</Status>
<TidpunktIFil>2026-09-15T08:31:13+02:00</TidpunktIFil><Fillopnummer>{number}</Fillopnummer><Filnamn>a.xml</Filnamn><Intressentkod>ABC</Intressentkod>
<TidpunktInkommen>2026-09-15T09:00:00+02:00</TidpunktInkommen><TidpunktBehandlad>2026-09-15T09:00:07+02:00</TidpunktBehandlad>
<AntalHandlingarTotalt>2</AntalHandlingarTotalt>{rest}</Kvittens>"#
    )
}

pub const ACCEPTED: &str = "Filen är mottagen och alla fält har korrekt format";
pub const REJECTED: &str = "Filen är mottagen men avvisad";

/// Generated code as plain items.
pub fn without_version_check(code: &str) -> String {
    let (types, rest) =
        code.split_once(&format!("rt::generated_by! {{\n    {:?}\n", env!("CARGO_PKG_VERSION"))).unwrap();
    format!("{types}{}", rest.strip_suffix("}\n").unwrap())
}
