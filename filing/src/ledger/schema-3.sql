-- Version 3. NULL is what is not known.

-- The last number in the one sequence that orders files, payments and omissions. None is given out twice.
CREATE TABLE steps (last INTEGER NOT NULL);
INSERT INTO steps SELECT coalesce(max(id), 0) FROM files;

-- The day that it was built or sent again, which a resent file is not dated.
ALTER TABLE files ADD COLUMN recorded TEXT;
-- The first file of the build that made it.
ALTER TABLE files ADD COLUMN batch INTEGER;
-- The error codes of its receipt, with spaces between them.
ALTER TABLE files ADD COLUMN codes TEXT;
-- It was recorded by an earlier version.
ALTER TABLE files ADD COLUMN is_old INTEGER NOT NULL DEFAULT 0;
-- Whether some of its handlingar are under no reference.
ALTER TABLE files ADD COLUMN has_unnamed INTEGER NOT NULL DEFAULT 0;
UPDATE files SET is_old = 1, has_unnamed = format NOT IN ('bf-ansokan', 'nedsattning');

-- Cases are now kept for every format whose spec has [ledger].
ALTER TABLE cases ADD COLUMN handling INTEGER;
-- Where one reference can have several handlingar: the dates that tell them apart. And all that it claims.
ALTER TABLE cases ADD COLUMN mark TEXT;
ALTER TABLE cases ADD COLUMN amount TEXT;
DROP INDEX cases_by_key;
DROP INDEX cases_by_file;
CREATE INDEX cases_by_key ON cases (reference, ombud);
CREATE INDEX cases_by_file ON cases (file, handling);

ALTER TABLE fingerprints ADD COLUMN case_id INTEGER REFERENCES cases ON DELETE CASCADE;
CREATE INDEX fingerprints_by_case ON fingerprints (case_id);

-- A GUID outlives its case.
CREATE TABLE used_guids (
    guid TEXT NOT NULL,
    file INTEGER NOT NULL REFERENCES files ON DELETE CASCADE
);
INSERT INTO used_guids SELECT guid, file FROM guids JOIN cases ON cases.id = case_id;
DROP TABLE guids;
CREATE INDEX used_guids_by_guid ON used_guids (guid);
CREATE INDEX used_guids_by_file ON used_guids (file);

-- Only a capital could be in another currency than kronor.
ALTER TABLE claims ADD COLUMN currency TEXT;
UPDATE claims SET currency = 'SEK' WHERE kind != 'kapital';
-- Short digests of the values that told it apart in its table, with spaces between them.
ALTER TABLE claims ADD COLUMN invoices TEXT;

-- `refused` now counts the reports that refuse it. Why they do: the id of a known message, and its words.
ALTER TABLE reductions ADD COLUMN rule TEXT;
ALTER TABLE reductions ADD COLUMN reason TEXT;
-- It did not get through, and the filer has taken it back.
ALTER TABLE reductions ADD COLUMN is_void INTEGER NOT NULL DEFAULT 0;
DROP INDEX reductions_by_key;
CREATE INDEX reductions_by_key ON reductions (reference, ombud);
CREATE INDEX reductions_refused ON reductions (reference, ombud) WHERE refused;

CREATE TABLE reports (
    file        INTEGER NOT NULL REFERENCES files ON DELETE CASCADE,
    digest      BLOB NOT NULL,
    day         TEXT,
    pending     INTEGER NOT NULL,
    -- How many of its refusals were found among the file's reductions, and how many were not.
    found       INTEGER NOT NULL,
    unexplained INTEGER NOT NULL,
    UNIQUE (file, digest)
);

-- What was paid of one amount. A payment towards several has a row for each.
CREATE TABLE payments (
    id          INTEGER PRIMARY KEY,
    ombud       TEXT NOT NULL,
    reference   TEXT NOT NULL,
    -- The id of the first file that had it or, if it is not counted, when it was set aside.
    step        INTEGER NOT NULL,
    state       TEXT NOT NULL,
    kind        TEXT,
    delkrav     INTEGER,
    is_interest INTEGER,
    amount      TEXT,
    currency    TEXT,
    -- The filer's own id, and a short digest of it as it is compared.
    payment_id  TEXT,
    id_key      INTEGER,
    day         TEXT,
    -- Short digests of its row: the cells by their headings, the headings, and the dates that no field took.
    cells       INTEGER NOT NULL,
    headings    INTEGER NOT NULL,
    days        INTEGER,
    -- The digest of the withdrawn file that had it, should that be added after all.
    withdrawn   BLOB
);
CREATE INDEX payments_by_key ON payments (reference, ombud);
CREATE INDEX payments_by_id ON payments (id_key) WHERE id_key NOT NULL;
CREATE INDEX payments_withdrawn ON payments (withdrawn) WHERE withdrawn NOT NULL;

CREATE TABLE payment_files (
    payment INTEGER NOT NULL REFERENCES payments ON DELETE CASCADE,
    file    INTEGER NOT NULL REFERENCES files ON DELETE CASCADE,
    PRIMARY KEY (payment, file)
) WITHOUT ROWID;
CREATE INDEX payment_files_by_file ON payment_files (file);

-- The cases that a build was given, and put in no file.
CREATE TABLE omissions (
    step      INTEGER NOT NULL,
    format    TEXT NOT NULL,
    filer     TEXT NOT NULL,
    ombud     TEXT,
    reference TEXT,
    -- As in `cases`; for a reduction, whether it is of capital.
    mark      TEXT,
    day       TEXT NOT NULL,
    cause     TEXT NOT NULL,
    -- The löpnummer of the file that it was in, unless it was held back.
    number    INTEGER,
    amount    TEXT,
    currency  TEXT
);
CREATE INDEX omissions_by_key ON omissions (reference, ombud);

-- The digest of each item that a person has closed. It differs when the facts behind the item do.
CREATE TABLE dismissals (
    digest    BLOB PRIMARY KEY,
    format    TEXT,
    ombud     TEXT,
    reference TEXT
) WITHOUT ROWID;
CREATE INDEX dismissals_by_key ON dismissals (reference, ombud);
