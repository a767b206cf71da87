//! One pass over a file of either kind.

use std::io::{self, Read};

use kfm_wire::fault::Stop;
use kfm_wire::value::Value;

use crate::check::{Checker, Purpose};
use crate::export::Exporter;
use crate::finding::Report;
use crate::grammar::Grammar;
use crate::options::Options;
use crate::records::reader::RecordReader;
use crate::tree::{NodeId, TOP};
use crate::xml::reader::XmlReader;

enum Reader<'g, R> {
    Xml(Box<XmlReader<'g, R>>),
    Records(Box<RecordReader<'g, R>>),
}

pub struct Pass<'g, R> {
    pub checker: Checker<'g>,
    reader: Reader<'g, R>,
    file_name: Option<String>,
    /// Once reading has ended: whether it got through the whole file.
    is_whole: Option<bool>,
}

impl<'g, R: Read> Pass<'g, R> {
    pub fn open(grammar: &'g Grammar, input: R, purpose: Purpose, options: &Options) -> io::Result<Self> {
        let checker = Checker::new(grammar, purpose, options);
        let reader = match &grammar.definition.layout {
            Some(layout) => Reader::Records(Box::new(RecordReader::open(input, layout, &checker)?)),
            None => Reader::Xml(Box::new(XmlReader::open(input, &checker)?)),
        };
        Ok(Self { checker, reader, file_name: options.file_name.clone(), is_whole: None })
    }

    /// Lets go of the handling in hand, and reads and judges the next.
    pub fn next_handling(&mut self) -> io::Result<Option<NodeId>> {
        self.checker.end_handling();
        let next = match &mut self.reader {
            _ if self.is_whole.is_some() => return Ok(None),
            Reader::Xml(reader) => reader.next_handling(&mut self.checker),
            Reader::Records(reader) => reader.next_handling(&mut self.checker),
        };
        self.is_whole = if matches!(next, Ok(Some(_))) { None } else { Some(next.is_ok()) };
        match next {
            Ok(node) => {
                self.checker.judge_handling();
                Ok(node)
            }
            Err(Stop::Io(error)) => Err(error),
            Err(Stop::Fault(at, objection)) => {
                self.checker.findings.keep_all();
                self.checker.object_at(at, TOP, *objection);
                Ok(None)
            }
        }
    }

    /// Reads what is left, and judges the file as a whole. Says whether all of it could be read.
    pub fn finish(&mut self) -> io::Result<bool> {
        while self.next_handling()?.is_some() {}
        let (checker, is_whole) = (&mut self.checker, self.is_whole == Some(true));
        checker.end_handling();
        checker.findings.keep_all();
        let bytes = match &self.reader {
            Reader::Xml(reader) => reader.finish(checker, is_whole),
            Reader::Records(reader) => reader.finish(checker, is_whole),
        };
        if is_whole && checker.purpose == Purpose::Validate {
            checker.complete(TOP);
            checker.judge_file();
            checker.check_file_size(bytes);
            self.file_name.iter().for_each(|name| checker.check_file_name(name));
        }
        Ok(is_whole)
    }

    /// Reads the whole file, handing each handling to `each` with the list that it is in.
    /// Gives the rest of the file, unless a value was in doubt.
    pub fn values(
        mut self,
        keep_empty: bool,
        mut each: impl FnMut(u32, Value) -> io::Result<()>,
    ) -> io::Result<(Option<Value>, Report)> {
        while let Some(node) = self.next_handling()? {
            if self.checker.findings.errors() == 0 {
                each(self.checker.list_in_hand(), Exporter { checker: &self.checker, keep_empty }.handling(node))?;
            }
        }
        self.finish()?;
        let outline =
            (self.checker.findings.errors() == 0).then(|| Exporter { checker: &self.checker, keep_empty }.document());
        Ok((outline, self.checker.report()))
    }
}
