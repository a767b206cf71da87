//! Finding the format or spec that an argument names.

use std::cell::RefCell;
use std::io::Write;
use std::path::Path;

use kfm_codegen::registry::{self, FigureTable};
use kfm_codegen::{Diagnostic, Spec};
use kfm_diagnostics::wording::{nearest, nearest_few, printable};
use kfm_filing::{Format, Formats};

use crate::exit::{Failure, FailureKind};
use crate::{git, messages};

/// The formats of one run. Specs are leaked, since each is needed until the command ends.
#[derive(Default)]
pub struct Lookup {
    pub formats: Formats,
    /// Those from `--specs`.
    own: &'static [Spec],
    printed_warnings: RefCell<Vec<Diagnostic>>,
}

/// The spec at a path, or at a revision in git. The inner error is that it does not load.
pub fn load(name: &str) -> Result<Result<Spec, kfm_codegen::Error>, Failure> {
    if name.starts_with(git::PREFIX) { git::load(name) } else { Ok(Spec::load(name)) }
}

impl Lookup {
    /// With the specs that are `loaded`, each in place of a compiled one of its name.
    pub fn with_own(loaded: Vec<Spec>) -> Self {
        let own: &'static [Spec] = loaded.leak();
        let formats = own.iter().map(Spec::format).fold(Formats::built_in(), Formats::with);
        let lookup = Self { formats, own, ..Self::default() };
        own.iter().for_each(|spec| lookup.warn_of_layout(spec));
        lookup
    }

    /// The lines that the folder of specs at `root` adds to the tables of figures.
    pub fn own_figures(&self, root: &Path) -> Result<Vec<FigureTable>, Failure> {
        let loaded = registry::load_figures(root)?;
        if loaded.is_empty() {
            return Ok(Vec::new());
        }
        let known = registry::table_names(self.own);
        for (path, table) in loaded.iter().filter(|(_, table)| !known.contains(&table.name.as_str())) {
            let near = nearest_few(&table.name, known.iter().copied());
            let path = printable(&path.to_string_lossy());
            let _ = writeln!(
                std::io::stderr(),
                "warning: {path}: no rule uses a table of this name; the nearest are {near}"
            );
        }
        Ok(loaded.into_iter().map(|(_, table)| table).collect())
    }

    /// The spec of a format from `--specs`.
    pub fn own_spec(&self, format: &Format) -> Option<&'static Spec> {
        self.own.iter().find(|spec| std::ptr::eq(spec.format(), format))
    }

    pub fn is_spec_path(&self, name: &str) -> bool {
        let path = Path::new(name);
        name.starts_with(git::PREFIX)
            || path.join("spec.toml").is_file()
            || (path.is_file() && self.formats.find(name).is_none())
    }

    fn known(&self, name: &str) -> Result<&'static Format, Failure> {
        self.formats.find(name).ok_or_else(|| {
            let all = self.formats.all();
            let meant = nearest(name, all.iter().map(|format| format.id())).filter(|_| !name.contains('@'));
            Failure::from(messages::usage::no_format_or_spec(name, meant, all)).with_kind(FailureKind::UnknownFormat)
        })
    }

    /// `ID`, `ID@UTGÅVA`, a spec folder or an XSD.
    pub fn spec(&self, name: &str) -> Result<&'static Spec, Failure> {
        if !self.is_spec_path(name) {
            return self.spec_of(self.known(name)?);
        }
        let spec = Box::leak(Box::new(load(name)??));
        self.warn_of_layout(spec);
        Ok(spec)
    }

    /// The spec of a format that is compiled in or comes from `--specs`.
    pub fn spec_of(&self, format: &Format) -> Result<&'static Spec, Failure> {
        if let Some(own) = self.own_spec(format) {
            return Ok(own);
        }
        Ok(Box::leak(Box::new(Spec::from_files(kfm_formats::sources(format))?)))
    }

    /// As [`Self::spec`], without reading the spec files of a format that is compiled in.
    pub fn format(&self, name: &str) -> Result<&'static Format, Failure> {
        if self.is_spec_path(name) { Ok(self.spec(name)?.format()) } else { self.known(name) }
    }

    /// The format that a flag names, if it is given.
    pub fn named(&self, name: Option<&str>) -> Result<Option<&'static Format>, Failure> {
        name.map(|name| self.format(name)).transpose()
    }

    /// Prints each warning about `spec`, once.
    pub fn warn(&self, spec: &Spec) {
        let mut printed = self.printed_warnings.borrow_mut();
        for warning in spec.warnings() {
            if !printed.contains(warning) {
                let _ = writeln!(std::io::stderr(), "warning: {warning}");
                printed.push(warning.clone());
            }
        }
    }

    /// A mistake in a layout would otherwise be blamed on the file. An XSD is often not the user's to correct.
    fn warn_of_layout(&self, spec: &Spec) {
        if spec.format().manifest().tables.layout.is_some() {
            self.warn(spec);
        }
    }
}
