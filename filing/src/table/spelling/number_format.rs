//! What a spreadsheet's number format makes of a number.

use kfm_runtime::Decimal;
use kfm_wire::lexical::number;

/// One character of a format, and whether it stands for itself.
type Token = (char, bool);

/// The part of a format that applies to one number.
pub struct NumberFormat(Vec<Token>);

fn is_digit(token: &Token) -> bool {
    matches!(token, ('0' | '#' | '?', false))
}

impl NumberFormat {
    /// `None` if `code` shows the number as it is, or in a way that is not understood here.
    pub fn of(code: &str, number: Decimal) -> Option<Self> {
        let (mut tokens, mut rest) = (Vec::new(), code.chars());
        while let Some(c) = rest.next() {
            match c {
                '"' => tokens.extend(rest.by_ref().take_while(|c| *c != '"').map(|c| (c, true))),
                '\\' => tokens.extend(rest.next().map(|c| (c, true))),
                '_' | '*' => drop(rest.next()),
                '[' if rest.as_str().starts_with(['<', '>', '=']) => return None,
                '[' => drop(rest.find(|c| *c == ']')),
                _ => tokens.push((c, false)),
            }
        }
        let sections: Vec<&[Token]> = tokens.split(|token| *token == (';', false)).collect();
        let section =
            *sections.get(if number.is_zero() { 2 } else { number.is_sign_negative().into() }).unwrap_or(&sections[0]);
        let is_other = |token: &Token| matches!(token, ('G' | 'g' | 'E' | 'e' | '/' | '@', false));
        (!code.is_empty() && !section.iter().any(is_other)).then(|| Self(section.into()))
    }

    pub fn is_percent(&self) -> bool {
        self.0.contains(&('%', false))
    }

    /// Whether a zero shows a digit, and not nothing or a dash.
    pub fn shows_zero(&self) -> bool {
        self.0.iter().any(|(c, _)| *c == '0')
    }

    /// `number` as it is seen, rounded and scaled; `None` if the format has no digit.
    pub fn seen(&self, number: Decimal) -> Option<Decimal> {
        let last = self.0.iter().rposition(is_digit)?;
        let decimals =
            self.0.iter().skip_while(|token| **token != ('.', false)).filter(|token| is_digit(token)).count();
        // Each comma after the digits divides by a thousand.
        let thousands = self.0[last + 1..].iter().take_while(|token| **token == (',', false)).count().min(4);
        let scaled = number::multiply(number, Decimal::new(1, 3 * thousands as u32))?;
        Some(
            scaled
                .round_dp_with_strategy(decimals.min(28) as u32, rust_decimal::RoundingStrategy::MidpointAwayFromZero),
        )
    }

    /// A whole number as the code that it is shown as, with leading zeros and fixed text.
    pub fn as_code(&self, digits: &str) -> Option<String> {
        let first = self.0.iter().position(is_digit)?;
        if self.0.iter().any(|token| matches!(token, ('.' | ',' | '%', false)))
            || !digits.bytes().all(|byte| byte.is_ascii_digit())
        {
            return None;
        }
        let (mut digits, mut backwards) = (digits.chars().rev(), Vec::new());
        for (index, token) in self.0.iter().enumerate().rev() {
            backwards.extend(if is_digit(token) {
                digits.next().or((token.0 == '0').then_some('0'))
            } else {
                Some(token.0)
            });
            if index == first {
                backwards.extend(digits.by_ref());
            }
        }
        Some(String::from_iter(backwards.iter().rev()).trim().into())
    }
}
