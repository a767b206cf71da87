//! Texts such as `Faktura {Fakturanr} av {Fakturadatum}`.

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    Column(usize),
}

impl Piece {
    pub fn column(&self) -> Option<usize> {
        if let Self::Column(heading) = self { Some(*heading) } else { None }
    }
}

/// `column` gives the number of each heading. `{{` and `}}` stand for braces. `None` if a brace has no mate.
pub fn parse(mut rest: &str, column: &mut dyn FnMut(&str) -> usize) -> Option<Vec<Piece>> {
    let (mut pieces, mut text) = (Vec::new(), String::new());
    while let Some(at) = rest.find(['{', '}']) {
        let (before, brace, after) = (&rest[..at], &rest[at..=at], &rest[at + 1..]);
        text.push_str(before);
        if let Some(after) = after.strip_prefix(brace) {
            text.push_str(brace);
            rest = after;
            continue;
        }
        let (heading, after) = after
            .split_once('}')
            .filter(|(heading, _)| brace == "{" && !heading.trim().is_empty() && !heading.contains('{'))?;
        pieces.extend([Piece::Text(std::mem::take(&mut text)), Piece::Column(column(heading.trim()))]);
        rest = after;
    }
    pieces.push(Piece::Text(text + rest));
    pieces.retain(|piece| *piece != Piece::Text(String::new()));
    Some(pieces)
}
