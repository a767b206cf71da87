//! The library behind kfm.html. The page's worker calls [`formats`] and [`run`], and is called back through `host`.

mod attachments;
mod build;
mod check;
mod host;
mod messages;
mod page;
mod reply;
mod request;

use kfm_diagnostics::Style;
use kfm_filing::{Error, Finding, Formats};
use serde::Serialize;
use serde_json::json;
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

use self::page::Page;
use self::request::{Request, Task};

/// What the user is shown. Built files have gone to the host by then.
#[derive(Default, Serialize)]
struct Answer {
    /// A whole HTML document.
    page: String,
    /// A column map, for a table that could not be read without one.
    proposal: Option<String>,
    /// What is said beside the page.
    notes: Vec<String>,
}

/// Why a task could not begin or go on, and the name of the file that it is about.
struct Refusal {
    name: String,
    error: Error,
}

impl Refusal {
    fn of<E: Into<Error>>(name: &str) -> impl Fn(E) -> Self {
        move |error| Self { name: name.into(), error: error.into() }
    }

    fn answer(self, style: Style) -> Answer {
        // The advice for this speaks of the command's ways.
        let is_unrecognised = |finding: &Finding| finding.typed_message().id() == "format.unrecognised";
        let note = self.error.findings().iter().any(is_unrecognised).then(|| messages::other_tasks().text(style));
        Answer { page: Page::of_refusal(&self.name, self.error, style), proposal: None, notes: Vec::from_iter(note) }
    }
}

/// The id, utgåva and title of each format that a filer sends, as JSON.
#[wasm_bindgen]
pub fn formats() -> String {
    let formats = Formats::built_in();
    let sent = formats.all().iter().filter(|format| !format.manifest().file_names.file.is_empty());
    json!(Vec::from_iter(sent.map(|format| json!({"name": format.to_string(), "title": format.title()})))).to_string()
}

/// Does what the JSON in `request` asks, and gives the answer as JSON.
#[wasm_bindgen]
pub fn run(request: &str) -> Result<String, JsError> {
    std::panic::set_hook(Box::new(|panic| host::panicked(&panic.to_string())));
    let request: Request = serde_json::from_str(request)?;
    let answer = match request.task {
        Task::Check => check::run(&request),
        Task::Reply => reply::run(&request),
        Task::Build => build::run(&request),
    };
    Ok(serde_json::to_string(&answer.unwrap_or_else(|refusal| refusal.answer(request.style())))?)
}
