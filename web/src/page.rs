//! The document that answers a task: the library's review, or else a verdict with its findings.

use std::io;

use kfm_diagnostics::Style;
use kfm_filing::messages::review as words;
use kfm_filing::{Error, Finding, Message, Options, Review, Severity};
use kfm_wire::html::{self, Text};

use crate::messages;

pub fn of_review(review: Review<'_>, options: &Options) -> io::Result<String> {
    let mut page = Vec::new();
    review.with_options(options).write_html(&mut page)?;
    String::from_utf8(page).map_err(io::Error::other)
}

#[derive(Clone, Copy)]
pub enum Tone {
    Fine,
    Warning,
    Error,
}

impl Tone {
    fn class(self) -> &'static str {
        match self {
            Self::Fine => "fine",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

pub struct Page {
    /// The name of the file that it is about.
    name: String,
    style: Style,
    body: String,
}

impl Page {
    pub fn new(name: &str, style: Style) -> Self {
        Self { name: name.into(), style, body: String::new() }
    }

    /// The page that says why the file called `name` cannot be used.
    pub fn of_refusal(name: &str, error: Error, style: Style) -> String {
        let mut page = Self::new(name, style);
        page.verdict(Tone::Error, &messages::cannot_be_used(), &[]);
        match error.restyled(style) {
            Error::Invalid(report) => {
                page.findings(&report.findings);
                page.paragraphs(
                    (report.omitted() > 0)
                        .then(|| words::findings_left_out(report.omitted(), report.omitted()))
                        .as_slice(),
                );
            }
            other => page.card(Tone::Error, "", &other.text(style), ""),
        }
        page.finish()
    }

    fn say(&self, message: &Message) -> String {
        Text(&message.text(self.style)).to_string()
    }

    pub fn verdict(&mut self, tone: Tone, headline: &Message, lines: &[Message]) {
        self.body += &format!(r#"<section class="verdict {}"><h2>{}</h2>"#, tone.class(), self.say(headline));
        self.paragraphs(lines);
        self.body += "</section>\n";
    }

    pub fn paragraphs(&mut self, lines: &[Message]) {
        for line in lines {
            self.body += &format!("<p>{}</p>\n", self.say(line));
        }
    }

    pub fn note(&mut self, note: &Message) {
        self.card(Tone::Warning, "", &note.text(self.style), "");
    }

    pub fn findings(&mut self, findings: &[Finding]) {
        for finding in findings {
            let place = [
                finding.code.clone().map(messages::code),
                finding.handling.map(messages::handling),
                finding.reference.as_ref().map(messages::reference),
                finding.line.map(words::line),
            ];
            let place: Vec<String> = place.iter().flatten().map(|part| part.text(self.style)).collect();
            let tone = if finding.severity == Severity::Error { Tone::Error } else { Tone::Warning };
            self.card(tone, &place.join(" · "), &finding.message, &finding.mend);
        }
    }

    /// One thing that is wrong. The `place` and the `advice` may be empty.
    pub fn card(&mut self, tone: Tone, place: &str, text: &str, advice: &str) {
        let badge = self.say(&if let Tone::Error = tone { words::error() } else { words::warning() });
        self.body += &format!(r#"<div class="card {}"><h3><span class="badge">{badge}</span> "#, tone.class());
        self.body += &format!("<small>{}</small></h3><p>{}</p>", Text(place), Text(text));
        if !advice.is_empty() {
            self.body += &format!("<p><b>{}</b> {}</p>", self.say(&words::what_to_do()), Text(advice));
        }
        self.body += "</div>\n";
    }

    pub fn finish(self) -> String {
        let mut page = Vec::new();
        let written = html::begin(&mut page, self.style.language.code(), &self.name, include_str!("page.css"))
            .and_then(|()| {
                page.extend(
                    format!("<header><h1>{}</h1></header>\n<main>\n{}</main>\n", Text(&self.name), self.body).bytes(),
                );
                html::end(&mut page)
            });
        written.expect("a vector takes all that is written");
        String::from_utf8(page).expect("only text was written")
    }
}
