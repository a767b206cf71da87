//! What kfm refuses to go past, whatever the format. `docs/limits.md` lists them for users.

/// Levels of XML elements, or of JSON objects and lists.
pub const NESTING: usize = 128;
/// Bytes in one value, CDATA section or comment.
pub const VALUE_BYTES: usize = 128 << 20;
/// Bytes in one XML tag.
pub const TAG_BYTES: usize = 1 << 20;
/// Attributes on one element, namespace declarations included.
pub const ATTRIBUTES: usize = 1_000;
/// Bytes in one input.
pub const INPUT_BYTES: u64 = 4 << 30;
/// Elements held at once: one handling and the header, or the whole of a file without handlingar.
pub const HELD_ELEMENTS: usize = 4_000_000;
/// Bytes of text held at once.
pub const HELD_BYTES: usize = 256 << 20;
/// Bytes of one compiled pattern.
pub const PATTERN_BYTES: usize = 32 << 20;
/// Levels of groups in one pattern.
pub const PATTERN_NESTING: usize = 50;
/// Levels of elements in an XSD file, and of types and groups that build on each other.
pub const SCHEMA_NESTING: usize = 100;
/// Elements in one type, once its groups and base types are written out.
pub const TYPE_ELEMENTS: usize = 2_000;
/// Elements and attributes in all types together, written out likewise.
pub const SCHEMA_ELEMENTS: usize = 500_000;
/// Bytes in one spec file, receipt or report.
pub const SMALL_FILE_BYTES: usize = 64 << 20;
/// Bytes in one row of a CSV table.
pub const ROW_BYTES: usize = 80 << 20;
/// Bytes in an xlsx workbook once unpacked.
pub const WORKBOOK_BYTES: u64 = 512 << 20;
/// Findings kept unless the caller asks for another number.
pub const FINDINGS: usize = 1_000;
