//! The tests across the crates, as one program so that they are linked once.
//!
//! Those that need xmllint, Chromium, the shared corpus or a build of their own are ignored by default; `.ci/run` runs them.

mod api;
mod back_ends;
mod building;
mod cells;
mod column_maps;
mod command_line;
mod corpus;
mod diff;
mod differential;
mod editions;
mod groups;
mod imports;
mod jobs;
mod keys;
mod ledger;
mod ledger_safety;
mod limits;
mod lines;
mod lint;
mod manual;
mod mutations;
mod office;
mod own_schemas;
mod own_specs;
mod pipeline;
mod prediction;
mod properties;
mod receipts;
mod records;
mod released;
mod rows;
mod rules;
mod sara;
mod schemas;
mod show;
mod spec_mistakes;
mod support;
mod tables;
mod typed;
mod typed_jobs;
mod values;
mod w3c;
mod written_forms;
