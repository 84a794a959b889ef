BEGIN TRANSACTION;
CREATE TABLE notes (source TEXT, name TEXT, value TEXT, PRIMARY KEY (source, name));
INSERT INTO "notes" VALUES('','count','2');
INSERT INTO "notes" VALUES('','holes','0');
INSERT INTO "notes" VALUES('','has_records','true');
INSERT INTO "notes" VALUES('','head','[2, "2444830d2e95316c059873ad02b1c4ce"]');
CREATE TABLE seen (
    source TEXT, id TEXT, number INTEGER, first_row INTEGER, row_count INTEGER, seal TEXT, label TEXT,
    entry TEXT, UNIQUE (source, id, seal)
);
INSERT INTO "seen" VALUES('','5d7f57a1c03906b8faa0e46d2a1e0c46',1,1,1,'b3867e01a24b47995f8f159cbae683db','S001, pass','{"kind": "judged", "record": "22e0918f0ae0e13eb92d76607dbc60aa", "made_at": "2026-03-14T09:31:00", "value": "{\"judged_at\":\"2026-03-14T09:31:00+00:00\",\"part_number\":\"C-1\",\"revision\":\"B\",\"fingerprint\":\"ea026ba6cd64\"}", "serial_key": "", "who": "", "why": ""}');
INSERT INTO "seen" VALUES('','56653af5222df256906d96834eeddf2c',2,NULL,NULL,'2444830d2e95316c059873ad02b1c4ce','S001, pass','{"kind": "serial", "record": "22e0918f0ae0e13eb92d76607dbc60aa", "made_at": "2026-03-14T10:30:00", "value": "A17", "serial_key": "a17", "who": "Ann", "why": "mistyped"}');
COMMIT;
PRAGMA user_version = 1;
