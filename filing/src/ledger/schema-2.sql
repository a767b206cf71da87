-- Version 2.

-- The name that a staged file is to get; NULL once that is settled.
ALTER TABLE files ADD COLUMN destination TEXT;

-- The rejected file after which this one had to be resent.
ALTER TABLE files ADD COLUMN flagged_by INTEGER;
UPDATE files SET flagged_by = (
    SELECT max(id) FROM files AS earlier
    WHERE earlier.state = 'rejected' AND earlier.format = files.format AND earlier.filer = files.filer
      AND earlier.number < files.number AND earlier.id < files.id
) WHERE state = 'resend';

-- The SHA-256 of each handling in the formats whose cases are not kept, and of each row of payments.
CREATE TABLE fingerprints (
    file   INTEGER NOT NULL REFERENCES files ON DELETE CASCADE,
    digest BLOB NOT NULL
);
CREATE INDEX fingerprints_by_digest ON fingerprints (digest);
CREATE INDEX fingerprints_by_file ON fingerprints (file);
