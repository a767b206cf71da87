//! How a column map makes one value: from a column, a template such as `Faktura {Fakturanr}`, or a sum.

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Piece {
    Text(String),
    Column(usize),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Term {
    pub heading: usize,
    pub is_subtracted: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Recipe {
    Column(usize),
    Constant {
        text: String,
        is_number: bool,
    },
    Text(Vec<Piece>),
    /// A template for a number, of which only one column can be filled.
    Number(Vec<Piece>),
    /// `{Kronor},{Öre}`, and what follows that.
    Decimals {
        whole: usize,
        decimals: usize,
        unit: String,
    },
    Sum(Vec<Term>),
}

/// `column` gives the number of each heading. `{{` and `}}` stand for braces. `None` if a brace has no mate.
pub fn pieces(mut rest: &str, column: &mut dyn FnMut(&str) -> usize) -> Option<Vec<Piece>> {
    let mut pieces = Vec::new();
    let mut text = String::new();
    while let Some(at) = rest.find(['{', '}']) {
        let before = &rest[..at];
        let brace = &rest[at..=at];
        let after = &rest[at + 1..];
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

/// `None` unless `pieces` are columns with a plus or a minus between each two.
fn terms(pieces: &[Piece]) -> Option<Vec<Term>> {
    let [Piece::Column(first), rest @ ..] = pieces else { return None };
    let term = |pair: &[Piece]| match pair {
        [Piece::Text(sign), Piece::Column(heading)] if ["+", "-", "−"].contains(&sign.trim()) => {
            Some(Term { heading: *heading, is_subtracted: sign.trim() != "+" })
        }
        _ => None,
    };
    [Some(Term { heading: *first, is_subtracted: false })].into_iter().chain(rest.chunks(2).map(term)).collect()
}

impl Recipe {
    /// `None` if there are no `pieces`.
    pub fn of_text(pieces: Vec<Piece>) -> Option<Self> {
        match &pieces[..] {
            [] => None,
            [Piece::Column(heading)] => Some(Self::Column(*heading)),
            [Piece::Text(text)] => Some(Self::Constant { text: text.clone(), is_number: false }),
            _ => Some(Self::Text(pieces)),
        }
    }

    /// What a template means in a field that takes a number.
    pub fn for_number(self) -> Self {
        let Self::Text(pieces) = self else { return self };
        let is_mark = |text: &str| text == "," || text == ".";
        match pieces[..] {
            _ if let Some(terms) = terms(&pieces) => Self::Sum(terms),
            [Piece::Column(whole), Piece::Text(ref mark), Piece::Column(decimals)] if is_mark(mark) => {
                Self::Decimals { whole, decimals, unit: String::new() }
            }
            [Piece::Column(whole), Piece::Text(ref mark), Piece::Column(decimals), Piece::Text(ref unit)]
                if is_mark(mark) =>
            {
                Self::Decimals { whole, decimals, unit: unit.clone() }
            }
            _ => Self::Number(pieces),
        }
    }

    pub fn headings(&self) -> Vec<usize> {
        let column = |piece: &Piece| if let Piece::Column(heading) = piece { Some(*heading) } else { None };
        match self {
            Self::Column(heading) => vec![*heading],
            Self::Constant { .. } => Vec::new(),
            Self::Text(pieces) | Self::Number(pieces) => pieces.iter().filter_map(column).collect(),
            Self::Decimals { whole, decimals, .. } => vec![*whole, *decimals],
            Self::Sum(terms) => terms.iter().map(|term| term.heading).collect(),
        }
    }
}
