//! Conditional formats. A rule that compares a cell with constants is worked out, and any other may apply.

use std::cmp::Ordering;
use std::rc::Rc;

use super::area::Area;
use super::element::Element;
use super::number_format::NumberFormat;
use super::styles::{self, Style, Styles};
use crate::table::row::{Cell, Kind};

pub struct Rule {
    pub change: Style,
    /// The operator and the numbers that it compares a cell with, if it is of that kind.
    comparison: Option<(String, Vec<f64>)>,
}

impl Rule {
    fn of(rule: &Element, styles: &Styles) -> Option<Self> {
        let own = rule.child("dxf").map(|change| styles::change(change, &styles.palette));
        let named = || Some(styles.change(rule.number("dxfId")?).clone());
        // Bars and icons may be shown in place of the value.
        let hides_value = rule.children.iter().any(|picture| picture.flag("showValue") == Some(false));
        let nothing = || Style { format: Some(Rc::new(NumberFormat::new(";;;"))), ..Style::default() };
        let formulas = rule.children.iter().filter(|child| ["formula", "f"].contains(&child.name.as_str()));
        let limits: Option<Vec<f64>> = formulas.map(|formula| formula.text.trim().parse().ok()).collect();
        let operator = rule.get("operator").filter(|_| rule.get("type") == Some("cellIs"));
        Some(Self {
            change: hides_value.then(nothing).or(own).or_else(named)?,
            comparison: operator.map(String::from).zip(limits),
        })
    }

    /// Whether it applies to `cell`; `None` if that cannot be told.
    pub fn applies(&self, cell: Cell<'_>) -> Option<bool> {
        let (operator, limits) = self.comparison.as_ref()?;
        let order = |index: usize| match cell.kind {
            Kind::Number => cell.text.parse::<f64>().ok()?.partial_cmp(limits.get(index)?),
            // A spreadsheet sorts text after every number.
            Kind::Text => Some(Ordering::Greater),
            _ => None,
        };
        let is_between = || Some(order(0)? != order(1)? || order(0)?.is_eq());
        match operator.as_str() {
            "equal" => order(0).map(Ordering::is_eq),
            "notEqual" => order(0).map(Ordering::is_ne),
            "lessThan" => order(0).map(Ordering::is_lt),
            "lessThanOrEqual" => order(0).map(Ordering::is_le),
            "greaterThan" => order(0).map(Ordering::is_gt),
            "greaterThanOrEqual" => order(0).map(Ordering::is_ge),
            "between" => is_between(),
            "notBetween" => is_between().map(|is_between| !is_between),
            _ => None,
        }
    }
}

/// Each rule of a `conditionalFormatting` that changes something, for each area that it has.
pub fn rules(element: &Element, styles: &Styles) -> Vec<(Area, Rc<[Rule]>)> {
    let rules: Rc<[Rule]> = element.all("cfRule").into_iter().filter_map(|rule| Rule::of(rule, styles)).collect();
    let ranges = element.get("sqref").or(element.child("sqref").map(|ranges| ranges.text.as_str()));
    ranges.unwrap_or_default().split_whitespace().map(|range| (Area::parse(range), rules.clone())).collect()
}
