//! The ids of kfm's own rules. `specs/own-rules.txt` says what each demands.

pub const CELL_FORMAT: &str = "cell-format";
pub const CONTROL_FIGURE: &str = "control-figure";
pub const EARLIER_PAYMENT: &str = "earlier-payment";
pub const EMPTY_PART: &str = "empty-part";
pub const EXPORT_LEFTOVER: &str = "export-leftover";
pub const GUESSED_CENTURY: &str = "guessed-century";
pub const GUESSED_DELKRAV: &str = "guessed-delkrav";
pub const INTEREST_LEFT_BEHIND: &str = "interest-left-behind";
pub const IN_DOUBT: &str = "in-doubt";
pub const LEDGER_FIELD: &str = "ledger-field";
pub const LOST_VALUE: &str = "lost-value";
pub const REPLACES_WAITING: &str = "replaces-waiting";
pub const RESERVED_DELKRAV: &str = "reserved-delkrav";
pub const SHARED_LIABILITY: &str = "shared-liability";
pub const STRUCK_THROUGH: &str = "struck-through";
pub const SUPERSEDED_SPEC: &str = "superseded-spec";
pub const TABLE_DOUBT: &str = "table-doubt";
pub const TOTAL_ROW: &str = "total-row";

/// The rule of the findings that a receipt's errors become. It cannot be given a level.
pub const RECEIPT: &str = "receipt";

/// What the rule `id` demands, if it is one of these.
pub fn demand(id: &str) -> Option<&'static str> {
    let lines = kfm_specs::text("own-rules.txt")?.lines().filter_map(|line| line.split_once(' '));
    lines.filter(|(own, _)| *own == id && !own.starts_with('#')).map(|(_, demand)| demand.trim()).next()
}
