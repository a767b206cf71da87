//! The kfm command: check, read and build files for Kronofogden.
