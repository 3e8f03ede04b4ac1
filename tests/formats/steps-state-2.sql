PRAGMA application_id = 1381194051;
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE accountless (
        person TEXT PRIMARY KEY,
        address TEXT NOT NULL
    ) WITHOUT ROWID;
CREATE TABLE baseline (              -- of the last accepted run of everyone. One row
        baseline TEXT NOT NULL           -- JSON, as in a saved plan
    );
INSERT INTO "baseline" VALUES('{"day":"2026-06-16","rules":[{"name":"everyone","content":["BASICS"],"when":{},"unless":{},"cycle":null,"counts_starts_from":null}],"rows_without_id":0,"receiver_since":null,"equivalents":[]}');
CREATE TABLE changes (
        run INTEGER NOT NULL REFERENCES runs,
        person TEXT NOT NULL,
        account TEXT NOT NULL,
        change TEXT NOT NULL,            -- JSON, as in a saved plan
        verdict TEXT NOT NULL,
        detail TEXT NOT NULL,
        PRIMARY KEY (run, person)
    );
INSERT INTO "changes" VALUES(1,'1','users_51baf112-041b-4a02-bdde-6a2b7dbf6a7c','{"person":"1","rows":[2],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First1","last_name":"Last1","email":"first1.last1@example.org","external_id":"1","extras":[["active_until","never"]]}},"why":"create, or link if it exists","enroll":[{"content":{"id":"BASICS","kind":"course","sku":"BASICS","name":"BASICS"},"why":"rule \"everyone\""}]}','done','');
INSERT INTO "changes" VALUES(1,'10','users_f39e004e-b59a-419c-99e9-127d5e9e9863','{"person":"10","rows":[11],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First10","last_name":"Last10","email":"first10.last10@example.org","external_id":"10","extras":[["active_until","never"]]}},"why":"create, or link if it exists","enroll":[{"content":{"id":"BASICS","kind":"course","sku":"BASICS","name":"BASICS"},"why":"rule \"everyone\""}]}','done','');
INSERT INTO "changes" VALUES(1,'11','users_8731c133-eb7c-41f0-b5aa-870c0d513fae','{"person":"11","rows":[12],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First11","last_name":"Last11","email":"first11.last11@example.org","external_id":"11","extras":[["active_until","never"]]}},"why":"create, or link if it exists","enroll":[{"content":{"id":"BASICS","kind":"course","sku":"BASICS","name":"BASICS"},"why":"rule \"everyone\""}]}','done','');
INSERT INTO "changes" VALUES(1,'12','users_d88d0347-f1a8-459a-a692-85e0bf923e55','{"person":"12","rows":[13],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First12","last_name":"Last12","email":"first12.last12@example.org","external_id":"12","extras":[["active_until","never"]]}},"why":"create, or link if it exists","enroll":[{"content":{"id":"BASICS","kind":"course","sku":"BASICS","name":"BASICS"},"why":"rule \"everyone\""}]}','done','');
INSERT INTO "changes" VALUES(1,'3','users_9b945f62-1231-4467-9df1-aa3be166fa4b','{"person":"3","rows":[4],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First3","last_name":"Last3","email":"first3.last3@example.org","external_id":"3","extras":[["active_until","never"]]}},"why":"create, or link if it exists","enroll":[{"content":{"id":"BASICS","kind":"course","sku":"BASICS","name":"BASICS"},"why":"rule \"everyone\""}]}','done','');
INSERT INTO "changes" VALUES(1,'5','users_419687dc-be27-44d2-9214-28966ffe276e','{"person":"5","rows":[6],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First5","last_name":"Last5","email":"first5.last5@example.org","external_id":"5","extras":[["active_until","never"]]}},"why":"create, or link if it exists","enroll":[{"content":{"id":"BASICS","kind":"course","sku":"BASICS","name":"BASICS"},"why":"rule \"everyone\""}]}','done','');
INSERT INTO "changes" VALUES(1,'2','users_a3bc1a84-620c-49c1-b66c-0d2f154ddb1b','{"person":"2","rows":[3],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First2","last_name":"Last2","email":"first2.last2@example.org","external_id":"2","extras":[["active_until","never"]]}},"why":"create, or link if it exists","enroll":[{"content":{"id":"BASICS","kind":"course","sku":"BASICS","name":"BASICS"},"why":"rule \"everyone\""}]}','done','');
INSERT INTO "changes" VALUES(1,'4','users_726b8661-ff50-497e-a551-b52afd537e83','{"person":"4","rows":[5],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First4","last_name":"Last4","email":"first4.last4@example.org","external_id":"4","extras":[["active_until","never"]]}},"why":"create, or link if it exists","enroll":[{"content":{"id":"BASICS","kind":"course","sku":"BASICS","name":"BASICS"},"why":"rule \"everyone\""}]}','done','');
INSERT INTO "changes" VALUES(1,'6','users_961ddff4-745a-484f-b2d1-b661a347183e','{"person":"6","rows":[7],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First6","last_name":"Last6","email":"first6.last6@example.org","external_id":"6","extras":[["active_until","never"]]}},"why":"create, or link if it exists","enroll":[{"content":{"id":"BASICS","kind":"course","sku":"BASICS","name":"BASICS"},"why":"rule \"everyone\""}]}','done','');
INSERT INTO "changes" VALUES(1,'7','users_40c30eaa-360b-4e50-b3bc-5179d71a237e','{"person":"7","rows":[8],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First7","last_name":"Last7","email":"first7.last7@example.org","external_id":"7","extras":[["active_until","never"]]}},"why":"create, or link if it exists","enroll":[{"content":{"id":"BASICS","kind":"course","sku":"BASICS","name":"BASICS"},"why":"rule \"everyone\""}]}','done','');
INSERT INTO "changes" VALUES(1,'9','users_f1faa981-e1de-4c9f-87aa-d04e09da1581','{"person":"9","rows":[10],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First9","last_name":"Last9","email":"first9.last9@example.org","external_id":"9","extras":[["active_until","never"]]}},"why":"create, or link if it exists","enroll":[{"content":{"id":"BASICS","kind":"course","sku":"BASICS","name":"BASICS"},"why":"rule \"everyone\""}]}','done','');
INSERT INTO "changes" VALUES(1,'8','users_209a2893-0b4e-4aca-8698-f293eeb7e522','{"person":"8","rows":[9],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First8","last_name":"Last8","email":"first8.last8@example.org","external_id":"8","extras":[["active_until","never"]]}},"why":"create, or link if it exists","enroll":[{"content":{"id":"BASICS","kind":"course","sku":"BASICS","name":"BASICS"},"why":"rule \"everyone\""}]}','done','');
CREATE TABLE completions (
        number INTEGER PRIMARY KEY,      -- in the order of arrival
        subject TEXT NOT NULL,           -- the first of account, external_id and email
        content TEXT NOT NULL,           -- the SKU, in lower case
        at REAL NOT NULL,
        account TEXT NOT NULL,           -- these four as the event gave them
        external_id TEXT NOT NULL,
        email TEXT NOT NULL,
        first_name TEXT NOT NULL,
        received_at REAL NOT NULL,
        live INTEGER NOT NULL,           -- 0: imported from a file
        content_id TEXT,
        owner TEXT,                      -- the account that it is tied to
        person TEXT,                     -- or, until they have one, the HR id
        person_name TEXT,                -- and the first name that went with it
        open INTEGER NOT NULL,           -- 1: its id or email may still tie it to someone
        UNIQUE (subject, content, at)
    );
CREATE TABLE content (
        number INTEGER PRIMARY KEY,
        id TEXT NOT NULL UNIQUE,
        kind TEXT NOT NULL,
        sku TEXT NOT NULL,
        name TEXT NOT NULL
    );
INSERT INTO "content" VALUES(1,'BASICS','course','BASICS','BASICS');
CREATE TABLE doubts (
        person TEXT PRIMARY KEY,
        address TEXT NOT NULL
    ) WITHOUT ROWID;
CREATE TABLE enrolments (
        account TEXT NOT NULL,
        content INTEGER NOT NULL REFERENCES content,
        sure INTEGER NOT NULL,           -- 0: a write about it was never confirmed
        since REAL NOT NULL,
        PRIMARY KEY (account, content)
    ) WITHOUT ROWID;
INSERT INTO "enrolments" VALUES('users_209a2893-0b4e-4aca-8698-f293eeb7e522',1,1,1.78152480052225542072e+09);
INSERT INTO "enrolments" VALUES('users_40c30eaa-360b-4e50-b3bc-5179d71a237e',1,1,1.78152480046489834785e+09);
INSERT INTO "enrolments" VALUES('users_419687dc-be27-44d2-9214-28966ffe276e',1,1,1.78152480037898635865e+09);
INSERT INTO "enrolments" VALUES('users_51baf112-041b-4a02-bdde-6a2b7dbf6a7c',1,1,1.78152480024885702131e+09);
INSERT INTO "enrolments" VALUES('users_726b8661-ff50-497e-a551-b52afd537e83',1,1,1.78152480039296364777e+09);
INSERT INTO "enrolments" VALUES('users_8731c133-eb7c-41f0-b5aa-870c0d513fae',1,1,1.78152480026984858518e+09);
INSERT INTO "enrolments" VALUES('users_961ddff4-745a-484f-b2d1-b661a347183e',1,1,1.78152480044583177562e+09);
INSERT INTO "enrolments" VALUES('users_9b945f62-1231-4467-9df1-aa3be166fa4b',1,1,1.78152480033713793753e+09);
INSERT INTO "enrolments" VALUES('users_a3bc1a84-620c-49c1-b66c-0d2f154ddb1b',1,1,1.78152480040688443183e+09);
INSERT INTO "enrolments" VALUES('users_d88d0347-f1a8-459a-a692-85e0bf923e55',1,1,1.78152480026501250269e+09);
INSERT INTO "enrolments" VALUES('users_f1faa981-e1de-4c9f-87aa-d04e09da1581',1,1,1.78152480050191164015e+09);
INSERT INTO "enrolments" VALUES('users_f39e004e-b59a-419c-99e9-127d5e9e9863',1,1,1.7815248002567808628e+09);
CREATE TABLE identity (
        id TEXT NOT NULL,
        type TEXT NOT NULL,
        url TEXT NOT NULL,
        client TEXT NOT NULL
    );
INSERT INTO "identity" VALUES('dc2384cc905842ab80232423f2ba5037','intrepid','http://127.0.0.1:8765','');
CREATE TABLE last_fetch (            -- of the platform's completions. One row
        at REAL NOT NULL
    );
CREATE TABLE links (
        person TEXT PRIMARY KEY,
        account TEXT NOT NULL UNIQUE,
        active INTEGER NOT NULL,
        first_name TEXT NOT NULL,
        last_name TEXT NOT NULL,
        email TEXT NOT NULL,
        external_id TEXT NOT NULL,
        details TEXT NOT NULL,           -- JSON: the profile's other fields
        read_at REAL NOT NULL,
        absent_since TEXT,
        vouched INTEGER NOT NULL DEFAULT 0,
        contested INTEGER NOT NULL DEFAULT 0,
        created INTEGER NOT NULL DEFAULT 0,
        linked_at REAL NOT NULL
    , edited TEXT NOT NULL DEFAULT '[]');
INSERT INTO "links" VALUES('1','users_51baf112-041b-4a02-bdde-6a2b7dbf6a7c',1,'First1','Last1','first1.last1@example.org','1','{"locations": [], "role": "", "position": "", "program_type": "", "extras": [["active_until", "never"], ["username", "6a2b7dbf6a7c"]]}',1.78152480018921470644e+09,NULL,0,0,1,1.78152480018921470644e+09,'[]');
INSERT INTO "links" VALUES('10','users_f39e004e-b59a-419c-99e9-127d5e9e9863',1,'First10','Last10','first10.last10@example.org','10','{"locations": [], "role": "", "position": "", "program_type": "", "extras": [["active_until", "never"], ["username", "127d5e9e9863"]]}',1.78152480019692611695e+09,NULL,0,0,1,1.78152480019692611695e+09,'[]');
INSERT INTO "links" VALUES('12','users_d88d0347-f1a8-459a-a692-85e0bf923e55',1,'First12','Last12','first12.last12@example.org','12','{"locations": [], "role": "", "position": "", "program_type": "", "extras": [["active_until", "never"], ["username", "85e0bf923e55"]]}',1.78152480020911383636e+09,NULL,0,0,1,1.78152480020911383636e+09,'[]');
INSERT INTO "links" VALUES('11','users_8731c133-eb7c-41f0-b5aa-870c0d513fae',1,'First11','Last11','first11.last11@example.org','11','{"locations": [], "role": "", "position": "", "program_type": "", "extras": [["active_until", "never"], ["username", "870c0d513fae"]]}',1.78152480023335242275e+09,NULL,0,0,1,1.78152480023335242275e+09,'[]');
INSERT INTO "links" VALUES('3','users_9b945f62-1231-4467-9df1-aa3be166fa4b',1,'First3','Last3','first3.last3@example.org','3','{"locations": [], "role": "", "position": "", "program_type": "", "extras": [["active_until", "never"], ["username", "aa3be166fa4b"]]}',1.78152480030319356916e+09,NULL,0,0,1,1.78152480030319356916e+09,'[]');
INSERT INTO "links" VALUES('5','users_419687dc-be27-44d2-9214-28966ffe276e',1,'First5','Last5','first5.last5@example.org','5','{"locations": [], "role": "", "position": "", "program_type": "", "extras": [["active_until", "never"], ["username", "28966ffe276e"]]}',1.78152480031406569484e+09,NULL,0,0,1,1.78152480031406569484e+09,'[]');
INSERT INTO "links" VALUES('4','users_726b8661-ff50-497e-a551-b52afd537e83',1,'First4','Last4','first4.last4@example.org','4','{"locations": [], "role": "", "position": "", "program_type": "", "extras": [["active_until", "never"], ["username", "b52afd537e83"]]}',1.78152480034788942338e+09,NULL,0,0,1,1.78152480034788942338e+09,'[]');
INSERT INTO "links" VALUES('2','users_a3bc1a84-620c-49c1-b66c-0d2f154ddb1b',1,'First2','Last2','first2.last2@example.org','2','{"locations": [], "role": "", "position": "", "program_type": "", "extras": [["active_until", "never"], ["username", "0d2f154ddb1b"]]}',1.78152480032957339283e+09,NULL,0,0,1,1.78152480032957339283e+09,'[]');
INSERT INTO "links" VALUES('6','users_961ddff4-745a-484f-b2d1-b661a347183e',1,'First6','Last6','first6.last6@example.org','6','{"locations": [], "role": "", "position": "", "program_type": "", "extras": [["active_until", "never"], ["username", "b661a347183e"]]}',1.78152480039158344271e+09,NULL,0,0,1,1.78152480039158344271e+09,'[]');
INSERT INTO "links" VALUES('7','users_40c30eaa-360b-4e50-b3bc-5179d71a237e',1,'First7','Last7','first7.last7@example.org','7','{"locations": [], "role": "", "position": "", "program_type": "", "extras": [["active_until", "never"], ["username", "5179d71a237e"]]}',1.78152480042517423627e+09,NULL,0,0,1,1.78152480042517423627e+09,'[]');
INSERT INTO "links" VALUES('9','users_f1faa981-e1de-4c9f-87aa-d04e09da1581',1,'First9','Last9','first9.last9@example.org','9','{"locations": [], "role": "", "position": "", "program_type": "", "extras": [["active_until", "never"], ["username", "d04e09da1581"]]}',1.78152480047733569141e+09,NULL,0,0,1,1.78152480047733569141e+09,'[]');
INSERT INTO "links" VALUES('8','users_209a2893-0b4e-4aca-8698-f293eeb7e522',1,'First8','Last8','first8.last8@example.org','8','{"locations": [], "role": "", "position": "", "program_type": "", "extras": [["active_until", "never"], ["username", "f293eeb7e522"]]}',1.78152480049300312994e+09,NULL,0,0,1,1.78152480049300312994e+09,'[]');
CREATE TABLE missed_people (         -- whom those runs left with an open account
        person TEXT PRIMARY KEY,
        first_name TEXT NOT NULL,
        last_name TEXT NOT NULL,
        email TEXT NOT NULL
    ) WITHOUT ROWID;
CREATE TABLE missed_runs (           -- in the runs folder, and not in this state
        file TEXT PRIMARY KEY,
        day TEXT NOT NULL
    ) WITHOUT ROWID;
CREATE TABLE names (                 -- of locations, for the history
        id TEXT PRIMARY KEY,
        name TEXT NOT NULL
    ) WITHOUT ROWID;
CREATE TABLE open_items (            -- holds, concerns and failures
        type TEXT NOT NULL,
        kind TEXT NOT NULL,
        subject TEXT NOT NULL,
        item TEXT NOT NULL,              -- JSON
        PRIMARY KEY (type, kind, subject)
    );
INSERT INTO "open_items" VALUES('hold','manual_step','1 for first1.last1@example.org, deactivate the account.','{"type":"hold","kind":"manual_step","subject":"1 for first1.last1@example.org, deactivate the account.","message":"for first1.last1@example.org, deactivate the account.","since":"2026-06-16","fix":"See to it on the platform, then run `roster-sync done 1`.","person":"1","name":"First1 Last1","stake":["for first1.last1@example.org, deactivate the account."],"until":null,"logged":true,"notified":"2026-06-16","acknowledged":false}');
INSERT INTO "open_items" VALUES('hold','manual_step','2 for first2.last2@example.org, change last_name from "Last2" to "Married".','{"type":"hold","kind":"manual_step","subject":"2 for first2.last2@example.org, change last_name from \"Last2\" to \"Married\".","message":"for first2.last2@example.org, change last_name from \"Last2\" to \"Married\".","since":"2026-06-16","fix":"See to it on the platform, then run `roster-sync done 2`.","person":"2","name":"First2 Married","stake":["for first2.last2@example.org, change last_name from \"Last2\" to \"Married\"."],"until":null,"logged":true,"notified":"2026-06-16","acknowledged":false}');
INSERT INTO "open_items" VALUES('hold','manual_step','3 for first3.last3@example.org, reset their progress in BASICS.','{"type":"hold","kind":"manual_step","subject":"3 for first3.last3@example.org, reset their progress in BASICS.","message":"for first3.last3@example.org, reset their progress in BASICS.","since":"2026-06-16","fix":"See to it on the platform, then run `roster-sync done 3`.","person":"3","name":"First3 Last3","stake":["for first3.last3@example.org, reset their progress in BASICS."],"until":null,"logged":true,"notified":"2026-06-16","acknowledged":false}');
INSERT INTO "open_items" VALUES('hold','manual_step','3 for first3.last3@example.org, change last_name from "Last3" to "Wed".','{"type":"hold","kind":"manual_step","subject":"3 for first3.last3@example.org, change last_name from \"Last3\" to \"Wed\".","message":"for first3.last3@example.org, change last_name from \"Last3\" to \"Wed\".","since":"2026-06-16","fix":"See to it on the platform, then run `roster-sync done 3`.","person":"3","name":"First3 Wed","stake":["for first3.last3@example.org, change last_name from \"Last3\" to \"Wed\"."],"until":null,"logged":true,"notified":"2026-06-16","acknowledged":false}');
CREATE TABLE other_events (
        sha256 BLOB PRIMARY KEY,
        type TEXT NOT NULL,
        body TEXT NOT NULL,
        received_at REAL NOT NULL
    );
CREATE TABLE people (
        person TEXT PRIMARY KEY,
        baseline TEXT NOT NULL,          -- JSON, as in a saved plan
        run INTEGER NOT NULL             -- the run that stored it
    ) WITHOUT ROWID;
INSERT INTO "people" VALUES('1','[["email","first_name","id","last_name","location","status"],["everyone"],[["BASICS","2026-06-15",null,[],null]],false,"2026-06-16",null,false,null,[],[],0]',3);
INSERT INTO "people" VALUES('10','[["email","first_name","id","last_name","location","status"],["everyone"],[["BASICS","2026-06-15",null,[],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('11','[["email","first_name","id","last_name","location","status"],["everyone"],[["BASICS","2026-06-15",null,[],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('12','[["email","first_name","id","last_name","location","status"],["everyone"],[["BASICS","2026-06-15",null,[],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('2','[["email","first_name","id","last_name","location","status"],["everyone"],[["BASICS","2026-06-15",null,[],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('3','[["email","first_name","id","last_name","location","status"],["everyone"],[["BASICS","2026-06-15",null,[],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('4','[["email","first_name","id","last_name","location","status"],["everyone"],[["BASICS","2026-06-15",null,[],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('5','[["email","first_name","id","last_name","location","status"],["everyone"],[["BASICS","2026-06-15",null,[],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('6','[["email","first_name","id","last_name","location","status"],["everyone"],[["BASICS","2026-06-15",null,[],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('7','[["email","first_name","id","last_name","location","status"],["everyone"],[["BASICS","2026-06-15",null,[],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('8','[["email","first_name","id","last_name","location","status"],["everyone"],[["BASICS","2026-06-15",null,[],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('9','[["email","first_name","id","last_name","location","status"],["everyone"],[["BASICS","2026-06-15",null,[],null]],true,null,null,false,null,[],[],0]',1);
CREATE TABLE pins (                  -- enrolments made on request
        account TEXT NOT NULL,
        content INTEGER NOT NULL REFERENCES content,
        PRIMARY KEY (account, content)
    ) WITHOUT ROWID;
CREATE TABLE resets (                -- the latest re-enrolment
        account TEXT NOT NULL,
        content INTEGER NOT NULL REFERENCES content,
        at REAL NOT NULL, renews REAL NOT NULL DEFAULT 0,
        PRIMARY KEY (account, content)
    ) WITHOUT ROWID;
CREATE TABLE rewrites (              -- values that the platform keeps in a form of its own
        account TEXT NOT NULL,
        field TEXT NOT NULL,
        sent TEXT NOT NULL,
        kept TEXT NOT NULL,
        PRIMARY KEY (account, field)
    ) WITHOUT ROWID;
CREATE TABLE runs (
        number INTEGER PRIMARY KEY,
        command TEXT NOT NULL,
        operator TEXT NOT NULL,
        started_at REAL NOT NULL,
        finished_at REAL,
        exit_code INTEGER,
        plan TEXT NOT NULL,
        roster TEXT NOT NULL,
        roster_sha256 TEXT NOT NULL,
        everyone INTEGER NOT NULL,
        undoes INTEGER REFERENCES runs,
        forced INTEGER NOT NULL,
        planned INTEGER NOT NULL,
        held INTEGER NOT NULL,
        stopped TEXT NOT NULL DEFAULT '',
        report TEXT NOT NULL DEFAULT ''
    , planned_at REAL);
INSERT INTO "runs" VALUES(1,'run','sync@example.org',1.7815248001525349617e+09,1.78152480056450247761e+09,0,'b387b8deb80a4adba4852638915bf7ff','roster.csv','af9ec366f3226c87c0565b3199e7ccd8134e3639c1be00973a3b46f0af343927',1,NULL,0,12,0,'','runs/state-20260615T120000Z-1.html',1.78152480005866098401e+09);
INSERT INTO "runs" VALUES(2,'content','sync@example.org',1.78152480065691208839e+09,1.78152480069244384766e+09,1,'812213b4fd1c468aa2dbba4cbe8e77f8','roster.csv','af9ec366f3226c87c0565b3199e7ccd8134e3639c1be00973a3b46f0af343927',0,NULL,0,0,1,'','runs/state-20260615T120000Z-2.html',1.78152480060202693945e+09);
INSERT INTO "runs" VALUES(3,'run','sync@example.org',1.78161120074903702738e+09,1781611200.79636,1,'7845b1c498f74c62a60f34d82726f101','roster.csv','b088ebea1aa3c7905452afb18594a12a2525d1784bdf51c94ea21835d96c0237',1,NULL,0,0,4,'','runs/state-20260616T120000Z-3.html',1781611200.71287);
CREATE TABLE skus (                  -- every SKU that a catalog has had
        sku TEXT PRIMARY KEY,            -- in lower case
        content_id TEXT NOT NULL
    ) WITHOUT ROWID;
CREATE TABLE steps (                 -- manual steps that wait for `done`
        person TEXT NOT NULL,
        plan TEXT NOT NULL,              -- a one-off plan's id, or '' if the roster calls for it
        change TEXT NOT NULL, asked_at REAL NOT NULL DEFAULT 0, overtakes INTEGER NOT NULL DEFAULT 0,            -- JSON, as in a saved plan
        PRIMARY KEY (person, plan)
    );
INSERT INTO "steps" VALUES('3','812213b4fd1c468aa2dbba4cbe8e77f8','{"person":"3","rows":[4],"before":{"id":"users_9b945f62-1231-4467-9df1-aa3be166fa4b","active":true,"profile":{"first_name":"First3","last_name":"Last3","email":"first3.last3@example.org","external_id":"3","locations":[],"role":"","position":"","program_type":"","extras":[["active_until","never"],["username","aa3be166fa4b"]]}},"after":{"id":"users_9b945f62-1231-4467-9df1-aa3be166fa4b","active":true,"profile":{"first_name":"First3","last_name":"Last3","email":"first3.last3@example.org","external_id":"3","locations":[],"role":"","position":"","program_type":"","extras":[["active_until","never"],["username","aa3be166fa4b"]]}},"why":"content reenroll","enroll":[],"remove":[],"reenroll":[{"content":{"id":"BASICS","kind":"course","sku":"BASICS","name":"BASICS"},"why":"asked for","pinned":false,"decisive":false,"due_days":null,"renew_days":null}],"links":false,"replaces":"","by_hand":[],"waits_for":""}',1.78152480060202693945e+09,0);
INSERT INTO "steps" VALUES('1','','{"person":"1","rows":[2],"before":{"id":"users_51baf112-041b-4a02-bdde-6a2b7dbf6a7c","active":true,"profile":{"first_name":"First1","last_name":"Last1","email":"first1.last1@example.org","external_id":"1","locations":[],"role":"","position":"","program_type":"","extras":[["active_until","never"],["username","6a2b7dbf6a7c"]]}},"after":{"id":"users_51baf112-041b-4a02-bdde-6a2b7dbf6a7c","active":false,"profile":{"first_name":"First1","last_name":"Last1","email":"first1.last1@example.org","external_id":"1","locations":[],"role":"","position":"","program_type":"","extras":[["active_until","never"],["username","6a2b7dbf6a7c"]]}},"why":"inactive by status","enroll":[],"remove":[],"reenroll":[],"links":false,"replaces":"","by_hand":[],"waits_for":""}',1781611200.71287,0);
INSERT INTO "steps" VALUES('2','','{"person":"2","rows":[3],"before":{"id":"users_a3bc1a84-620c-49c1-b66c-0d2f154ddb1b","active":true,"profile":{"first_name":"First2","last_name":"Last2","email":"first2.last2@example.org","external_id":"2","locations":[],"role":"","position":"","program_type":"","extras":[["active_until","never"],["username","0d2f154ddb1b"]]}},"after":{"id":"users_a3bc1a84-620c-49c1-b66c-0d2f154ddb1b","active":true,"profile":{"first_name":"First2","last_name":"Married","email":"first2.last2@example.org","external_id":"2","locations":[],"role":"","position":"","program_type":"","extras":[["active_until","never"],["username","0d2f154ddb1b"]]}},"why":"the roster differs","enroll":[],"remove":[],"reenroll":[],"links":false,"replaces":"","by_hand":[],"waits_for":""}',1781611200.71287,0);
INSERT INTO "steps" VALUES('3','','{"person":"3","rows":[4],"before":{"id":"users_9b945f62-1231-4467-9df1-aa3be166fa4b","active":true,"profile":{"first_name":"First3","last_name":"Last3","email":"first3.last3@example.org","external_id":"3","locations":[],"role":"","position":"","program_type":"","extras":[["active_until","never"],["username","aa3be166fa4b"]]}},"after":{"id":"users_9b945f62-1231-4467-9df1-aa3be166fa4b","active":true,"profile":{"first_name":"First3","last_name":"Wed","email":"first3.last3@example.org","external_id":"3","locations":[],"role":"","position":"","program_type":"","extras":[["active_until","never"],["username","aa3be166fa4b"]]}},"why":"the roster differs","enroll":[],"remove":[],"reenroll":[],"links":false,"replaces":"","by_hand":[],"waits_for":""}',1781611200.71287,0);
CREATE TABLE timeline (              -- a row whenever a run leaves an account otherwise
        number INTEGER PRIMARY KEY,
        account TEXT NOT NULL,
        day TEXT NOT NULL,
        entry TEXT                       -- JSON. NULL: closed or gone
    );
INSERT INTO "timeline" VALUES(1,'users_51baf112-041b-4a02-bdde-6a2b7dbf6a7c','2026-06-15','["1","First1","Last1","first1.last1@example.org","{\"locations\": [], \"role\": \"\", \"position\": \"\", \"program_type\": \"\", \"extras\": [[\"active_until\", \"never\"], [\"username\", \"6a2b7dbf6a7c\"]]}","[[\"BASICS\",\"2026-06-15\",null,[],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(2,'users_f39e004e-b59a-419c-99e9-127d5e9e9863','2026-06-15','["10","First10","Last10","first10.last10@example.org","{\"locations\": [], \"role\": \"\", \"position\": \"\", \"program_type\": \"\", \"extras\": [[\"active_until\", \"never\"], [\"username\", \"127d5e9e9863\"]]}","[[\"BASICS\",\"2026-06-15\",null,[],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(3,'users_d88d0347-f1a8-459a-a692-85e0bf923e55','2026-06-15','["12","First12","Last12","first12.last12@example.org","{\"locations\": [], \"role\": \"\", \"position\": \"\", \"program_type\": \"\", \"extras\": [[\"active_until\", \"never\"], [\"username\", \"85e0bf923e55\"]]}","[[\"BASICS\",\"2026-06-15\",null,[],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(4,'users_8731c133-eb7c-41f0-b5aa-870c0d513fae','2026-06-15','["11","First11","Last11","first11.last11@example.org","{\"locations\": [], \"role\": \"\", \"position\": \"\", \"program_type\": \"\", \"extras\": [[\"active_until\", \"never\"], [\"username\", \"870c0d513fae\"]]}","[[\"BASICS\",\"2026-06-15\",null,[],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(5,'users_9b945f62-1231-4467-9df1-aa3be166fa4b','2026-06-15','["3","First3","Last3","first3.last3@example.org","{\"locations\": [], \"role\": \"\", \"position\": \"\", \"program_type\": \"\", \"extras\": [[\"active_until\", \"never\"], [\"username\", \"aa3be166fa4b\"]]}","[[\"BASICS\",\"2026-06-15\",null,[],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(6,'users_419687dc-be27-44d2-9214-28966ffe276e','2026-06-15','["5","First5","Last5","first5.last5@example.org","{\"locations\": [], \"role\": \"\", \"position\": \"\", \"program_type\": \"\", \"extras\": [[\"active_until\", \"never\"], [\"username\", \"28966ffe276e\"]]}","[[\"BASICS\",\"2026-06-15\",null,[],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(7,'users_726b8661-ff50-497e-a551-b52afd537e83','2026-06-15','["4","First4","Last4","first4.last4@example.org","{\"locations\": [], \"role\": \"\", \"position\": \"\", \"program_type\": \"\", \"extras\": [[\"active_until\", \"never\"], [\"username\", \"b52afd537e83\"]]}","[[\"BASICS\",\"2026-06-15\",null,[],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(8,'users_a3bc1a84-620c-49c1-b66c-0d2f154ddb1b','2026-06-15','["2","First2","Last2","first2.last2@example.org","{\"locations\": [], \"role\": \"\", \"position\": \"\", \"program_type\": \"\", \"extras\": [[\"active_until\", \"never\"], [\"username\", \"0d2f154ddb1b\"]]}","[[\"BASICS\",\"2026-06-15\",null,[],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(9,'users_961ddff4-745a-484f-b2d1-b661a347183e','2026-06-15','["6","First6","Last6","first6.last6@example.org","{\"locations\": [], \"role\": \"\", \"position\": \"\", \"program_type\": \"\", \"extras\": [[\"active_until\", \"never\"], [\"username\", \"b661a347183e\"]]}","[[\"BASICS\",\"2026-06-15\",null,[],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(10,'users_40c30eaa-360b-4e50-b3bc-5179d71a237e','2026-06-15','["7","First7","Last7","first7.last7@example.org","{\"locations\": [], \"role\": \"\", \"position\": \"\", \"program_type\": \"\", \"extras\": [[\"active_until\", \"never\"], [\"username\", \"5179d71a237e\"]]}","[[\"BASICS\",\"2026-06-15\",null,[],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(11,'users_f1faa981-e1de-4c9f-87aa-d04e09da1581','2026-06-15','["9","First9","Last9","first9.last9@example.org","{\"locations\": [], \"role\": \"\", \"position\": \"\", \"program_type\": \"\", \"extras\": [[\"active_until\", \"never\"], [\"username\", \"d04e09da1581\"]]}","[[\"BASICS\",\"2026-06-15\",null,[],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(12,'users_209a2893-0b4e-4aca-8698-f293eeb7e522','2026-06-15','["8","First8","Last8","first8.last8@example.org","{\"locations\": [], \"role\": \"\", \"position\": \"\", \"program_type\": \"\", \"extras\": [[\"active_until\", \"never\"], [\"username\", \"f293eeb7e522\"]]}","[[\"BASICS\",\"2026-06-15\",null,[],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(13,'','2026-06-15','[]');
INSERT INTO "timeline" VALUES(14,'users_51baf112-041b-4a02-bdde-6a2b7dbf6a7c','2026-06-16','["1","First1","Last1","first1.last1@example.org","{\"locations\": [], \"role\": \"\", \"position\": \"\", \"program_type\": \"\", \"extras\": [[\"active_until\", \"never\"], [\"username\", \"6a2b7dbf6a7c\"]]}","[[\"BASICS\",\"2026-06-15\",null,[],null]]",0,"[]"]');
CREATE TABLE unreadable_events (
        number INTEGER PRIMARY KEY,
        body BLOB NOT NULL,
        problem TEXT NOT NULL,
        received_at REAL NOT NULL
    );
CREATE TABLE writes (
        number INTEGER PRIMARY KEY,
        run INTEGER NOT NULL REFERENCES runs,
        person TEXT NOT NULL,
        verb TEXT NOT NULL,
        content TEXT NOT NULL,           -- JSON: ids
        fingerprint BLOB NOT NULL,
        write TEXT,                      -- JSON, kept until the outcome is settled
        sent_at REAL NOT NULL,
        answered_at REAL,
        reply TEXT                       -- NULL: not answered, or the run died
    );
INSERT INTO "writes" VALUES(1,1,'1','create','[]',X'EB7D356F66CE1C5519D141FE',NULL,1.78152480017754292485e+09,1.78152480018921470644e+09,'done');
INSERT INTO "writes" VALUES(2,1,'10','create','[]',X'33ED7F89558A83E1991235EA',NULL,1.7815248001843554974e+09,1.78152480019692611695e+09,'done');
INSERT INTO "writes" VALUES(3,1,'12','create','[]',X'290A417002BC0DB39EA836D8',NULL,1.78152480018979597091e+09,1.78152480020911383636e+09,'done');
INSERT INTO "writes" VALUES(4,1,'11','create','[]',X'47137F68A6F1AB0D0FAFBF82',NULL,1.78152480021554946894e+09,1.78152480023335242275e+09,'done');
INSERT INTO "writes" VALUES(5,1,'1','enroll','["BASICS"]',X'FE1F0E623F46499A171CFDCF',NULL,1.7815248002368710041e+09,1.78152480024885702131e+09,'done');
INSERT INTO "writes" VALUES(6,1,'10','enroll','["BASICS"]',X'3330ECA27BB115BC4A605431',NULL,1.78152480024502778057e+09,1.7815248002567808628e+09,'done');
INSERT INTO "writes" VALUES(7,1,'12','enroll','["BASICS"]',X'4C2414716A5A10BF21862621',NULL,1.78152480025265097613e+09,1.78152480026501250269e+09,'done');
INSERT INTO "writes" VALUES(8,1,'11','enroll','["BASICS"]',X'694E729F88CF9DA4FB41FF07',NULL,1.78152480026098585129e+09,1.78152480026984858518e+09,'done');
INSERT INTO "writes" VALUES(9,1,'3','create','[]',X'26CE64999331A0FBF2A0E308',NULL,1.78152480029687523841e+09,1.78152480030319356916e+09,'done');
INSERT INTO "writes" VALUES(10,1,'5','create','[]',X'AAAE24594B1266DAC20F8D0C',NULL,1.78152480030452728268e+09,1.78152480031406569484e+09,'done');
INSERT INTO "writes" VALUES(11,1,'2','create','[]',X'2CACC17BAAA67B31684ADD86',NULL,1.78152480031244683268e+09,1.78152480032957339283e+09,'done');
INSERT INTO "writes" VALUES(12,1,'3','enroll','["BASICS"]',X'2D800C0F03E5B07A3405F0A8',NULL,1.78152480032295799255e+09,1.78152480033713793753e+09,'done');
INSERT INTO "writes" VALUES(13,1,'4','create','[]',X'63285C11939B9B6D15C07DDF',NULL,1.78152480033809161186e+09,1.78152480034788942338e+09,'done');
INSERT INTO "writes" VALUES(14,1,'5','enroll','["BASICS"]',X'105828BDF78CD532AF81BBCD',NULL,1.78152480036661124227e+09,1.78152480037898635865e+09,'done');
INSERT INTO "writes" VALUES(15,1,'6','create','[]',X'0489CC5E1569EB12191A0497',NULL,1.78152480037737512589e+09,1.78152480039158344271e+09,'done');
INSERT INTO "writes" VALUES(16,1,'4','enroll','["BASICS"]',X'F3719DAF5AAA5F1538A409F6',NULL,1.78152480038562297816e+09,1.78152480039296364777e+09,'done');
INSERT INTO "writes" VALUES(17,1,'2','enroll','["BASICS"]',X'A0C916FB7873CE1D3E5D7027',NULL,1.78152480039764547345e+09,1.78152480040688443183e+09,'done');
INSERT INTO "writes" VALUES(18,1,'7','create','[]',X'13118EEA97EB4B068934D5E4',NULL,1.78152480041653466227e+09,1.78152480042517423627e+09,'done');
INSERT INTO "writes" VALUES(19,1,'6','enroll','["BASICS"]',X'559DAFFC3A435D2A5A8BC8F8',NULL,1.78152480043285298344e+09,1.78152480044583177562e+09,'done');
INSERT INTO "writes" VALUES(20,1,'7','enroll','["BASICS"]',X'3EC2A45553518B7A9F853C31',NULL,1.7815248004566071033e+09,1.78152480046489834785e+09,'done');
INSERT INTO "writes" VALUES(21,1,'9','create','[]',X'A8E3F18DEB63ACB9D1F0335F',NULL,1.78152480046454286572e+09,1.78152480047733569141e+09,'done');
INSERT INTO "writes" VALUES(22,1,'8','create','[]',X'197886533A0BA6F36E258E5D',NULL,1.7815248004846460819e+09,1.78152480049300312994e+09,'done');
INSERT INTO "writes" VALUES(23,1,'9','enroll','["BASICS"]',X'13E5F4BD98ACFF50F7F5C06E',NULL,1.7815248004910075665e+09,1.78152480050191164015e+09,'done');
INSERT INTO "writes" VALUES(24,1,'8','enroll','["BASICS"]',X'8AA03FC9EA3AE51FE0CBDC09',NULL,1.78152480050886511805e+09,1.78152480052225542072e+09,'done');
CREATE INDEX links_by_email ON links (email COLLATE NOCASE);
CREATE INDEX changes_by_person ON changes (person);
CREATE INDEX setbacks ON changes (person, run) WHERE verdict IN ('failed', 'unfinished');
CREATE INDEX changes_by_account ON changes (account);
CREATE INDEX writes_by_person ON writes (person);
CREATE INDEX writes_by_fingerprint ON writes (fingerprint);
CREATE INDEX unsettled_writes ON writes (number) WHERE write IS NOT NULL;
CREATE INDEX completions_by_owner ON completions (owner);
CREATE INDEX completions_without_content ON completions (content) WHERE content_id IS NULL;
CREATE INDEX links_by_key ON links (lower(replace(account, '-', '')));
CREATE INDEX timeline_by_account ON timeline (account);
COMMIT;
