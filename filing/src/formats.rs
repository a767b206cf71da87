//! The formats that this process knows: those compiled in, and any that the command has loaded.

use std::sync::OnceLock;

use kfm_runtime::Format;

static INSTALLED: OnceLock<Vec<&'static Format>> = OnceLock::new();

/// Takes `formats`, by id and with the latest utgåva first, in place of those compiled in. Only the first call counts.
pub fn install(formats: Vec<&'static Format>) {
    INSTALLED.get_or_init(|| formats);
}

pub fn all() -> &'static [&'static Format] {
    INSTALLED.get().map_or(kfm_formats::all(), Vec::as_slice)
}

pub fn find(name: &str) -> Option<&'static Format> {
    all().iter().copied().find(|format| format.id() == name || format.to_string() == name)
}

pub fn detect(start: &[u8], name: Option<&str>) -> Option<&'static Format> {
    kfm_runtime::detect::detect(all(), start, name)
}
