-- Version 1. Amounts and dates are text, so that they are exact. Nothing here says who a person is.
CREATE TABLE files (
    id         INTEGER PRIMARY KEY,
    format     TEXT NOT NULL,
    filer      TEXT NOT NULL,
    number     INTEGER NOT NULL,
    time       TEXT NOT NULL,
    date       TEXT NOT NULL,
    handlingar INTEGER NOT NULL,
    digest     BLOB NOT NULL,
    state      TEXT NOT NULL CHECK (state IN ('waiting', 'accepted', 'rejected', 'resend')),
    -- Where the file waits until it has its name; NULL from then on.
    staged     TEXT,
    -- What its rejection calls for. Without a due_rule, the date is free.
    due_number INTEGER,
    due_rule   TEXT CHECK (due_rule IN ('same', 'exactly', 'not-before')),
    due_date   TEXT
);
CREATE INDEX files_by_series ON files (format, filer, number);

CREATE TABLE receipts (
    digest BLOB PRIMARY KEY,
    file   INTEGER NOT NULL REFERENCES files ON DELETE CASCADE
);

CREATE TABLE cases (
    id        INTEGER PRIMARY KEY,
    file      INTEGER NOT NULL REFERENCES files ON DELETE CASCADE,
    ombud     TEXT NOT NULL,
    reference TEXT NOT NULL,
    svarande  INTEGER NOT NULL
);
CREATE INDEX cases_by_key ON cases (ombud, reference);
CREATE INDEX cases_by_file ON cases (file);

CREATE TABLE guids (
    case_id INTEGER NOT NULL REFERENCES cases ON DELETE CASCADE,
    guid    TEXT NOT NULL
);
CREATE INDEX guids_by_guid ON guids (guid);
CREATE INDEX guids_by_case ON guids (case_id);

CREATE TABLE claims (
    case_id      INTEGER NOT NULL REFERENCES cases ON DELETE CASCADE,
    kind         TEXT NOT NULL,
    delkrav      INTEGER NOT NULL,
    amount       TEXT,
    has_interest INTEGER NOT NULL,
    accrued      TEXT,
    accrued_to   TEXT,
    runs_from    TEXT
);
CREATE INDEX claims_by_case ON claims (case_id);

-- NULL leaves a value as it is.
CREATE TABLE reductions (
    file       INTEGER NOT NULL REFERENCES files ON DELETE CASCADE,
    ombud      TEXT NOT NULL,
    reference  TEXT NOT NULL,
    kind       TEXT NOT NULL,
    delkrav    INTEGER NOT NULL,
    amount     TEXT,
    accrued    TEXT,
    accrued_to TEXT,
    runs_from  TEXT,
    refused    INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX reductions_by_key ON reductions (ombud, reference);
CREATE INDEX reductions_by_file ON reductions (file);
