//! A review as one page, for a colleague to check and approve.
//!
//! The page is whole without its script, which only sorts, filters and folds what is already there.

mod case;
mod findings;
mod overview;
mod table;

use std::io::{self, Write};

use kfm_diagnostics::Message;
use kfm_wire::html::{self, Text};

use super::model::FieldSummary;
use super::review::Review;
use super::style::Style;
use crate::messages::review as words;

impl Review<'_> {
    /// Writes the review as a page: one HTML file that fetches nothing, and can be read without scripts.
    ///
    /// # Errors
    /// If `out` or the store of the summary fails.
    pub fn write_html(&self, mut out: impl Write) -> io::Result<()> {
        Page { review: self, style: Style::plain_words(self.format, self.wording), out: &mut out }.all()
    }
}

struct Page<'a> {
    review: &'a Review<'a>,
    style: Style<'a>,
    out: &'a mut dyn Write,
}

impl Page<'_> {
    fn all(&mut self) -> io::Result<()> {
        let title = self.style.say(words::page_title(&self.review.name));
        html::begin(self.out, self.review.wording.language.code(), &title, include_str!("page.css"))?;
        // Said before the cases are read, so that the browser does not lay out thousands that it will then fold.
        writeln!(self.out, r#"<script>document.documentElement.classList.add("scripted")</script>"#)?;
        let totals = self.review.totals()?;
        self.heading()?;
        writeln!(self.out, "<main>")?;
        self.verdict()?;
        self.totals(&totals)?;
        self.needs_attention()?;
        self.about_the_file()?;
        self.approval()?;
        self.table(&totals)?;
        writeln!(self.out, "</main>\n<script type=\"module\">\n{}</script>", include_str!("page.js"))?;
        html::end(self.out)
    }

    /// `word` as HTML.
    fn say(&self, word: Message) -> String {
        Text(&self.style.say(word)).to_string()
    }

    /// The `fields` of `element`, each under its label.
    fn fields(&mut self, element: &str, fields: &[FieldSummary]) -> io::Result<()> {
        if fields.is_empty() {
            return Ok(());
        }
        write!(self.out, "<dl>")?;
        for field in fields {
            let label = self.style.label_within(element, &field.name);
            write!(self.out, "<div><dt>{} <dd>{} </div>", Text(&label), Text(&self.style.value(field)))?;
        }
        writeln!(self.out, "</dl>")
    }
}
