//! A filer's work around Kronofogden's files.
