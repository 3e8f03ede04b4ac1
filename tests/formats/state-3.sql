PRAGMA application_id = 1381194051;
PRAGMA user_version = 3;
BEGIN TRANSACTION;
CREATE TABLE accountless (
        person TEXT PRIMARY KEY,
        address TEXT NOT NULL
    ) WITHOUT ROWID;
INSERT INTO "accountless" VALUES('003','cy.fox@example.org');
CREATE TABLE baseline (              -- of the last accepted run of everyone. One row
        baseline TEXT NOT NULL           -- JSON, as in a saved plan
    );
INSERT INTO "baseline" VALUES('{"day":"2026-06-15","rules":[{"name":"everyone","content":["con-basics"],"when":{},"unless":{},"cycle":{"days":365},"counts_starts_from":null}],"rows_without_id":0,"receiver_since":"2026-06-15","equivalents":[]}');
CREATE TABLE changes (
        run INTEGER NOT NULL REFERENCES runs,
        person TEXT NOT NULL,
        account TEXT NOT NULL,
        change BLOB NOT NULL,            -- JSON, as in a saved plan, compressed with zlib
        verdict TEXT NOT NULL,
        detail TEXT NOT NULL,
        PRIMARY KEY (run, person)
    );
INSERT INTO "changes" VALUES(2,'001','ff4f2103-d0da-4b2e-bcb4-e560ffd4b72b',X'789C6D8F4B6FC2400C84FFCACAE780688F39157A69A51E90E80D1032C121111B3BDD070F45FCF77A132855D5E38C67F79BE9A025E7852187C9E409327072F2902F9FD7196CA914479073B436032C0339C83BA8771AD62416A13EEA39B84819B44ECADA520A94B5F361C3D8A88229B3662D3E9C0F2275A8C1DAAA42E6B1257AA13336ADA5B1B87DBA9E15C668373D6C6866A5C0500BA77A498C76726258F7E8BDC366132E6D4FFC8A9A2B3C5CAF199CAA4B82F4558DB0091519275E7FCF0CF2CE54E80D8BC1A290C82191D989D562CB0E0AE1406ADE37AB1E6DD1A7AF3338D43C78D1F9B4C71FA2CAD974F1FEBA50795FBF8D9ECC6C78F453C7454B660574247711A615E8E97F5C8BA17AC06E6A40CDA79F6FBF40B7D1669E327F4978BB26D2FAFA0D4335A3AE','done','');
INSERT INTO "changes" VALUES(2,'002','f96c913f-cc2a-4447-9fb5-96ddeef413b9',X'789C458F4B6FC2400C84FFCACAE78050B9E554E8A9B74A1C21424E70CA8A8D1D79777908E5BFD7DBF4719CF1677BE609236914861A56AB17A840E516A1DEAF9B0A5AEA45096ACE2154807D2285FA09FE64B091D8257FB571D24C158C2ABD0F5480DE6B4C47C6C1146CC5D080FFC607EAC52C1AD00793AD2C47735EE98EC3186829FA59A6777BC6188EDFCFE664413A4C5EB8C42B6271921B43334D15DCCE0FC3E6404ED8A533399568372A877C72678C8EC561D749E654EEB34AB0F7FB2774C289CCFC6D667AD162F45D34EEE279F6B246321D2FB974DAECDEDF76267F2A6DDA1CC96DE7A5BF389A03B903D095F4214C0780A999BE007F8278AE','done','');
INSERT INTO "changes" VALUES(3,'001','ff4f2103-d0da-4b2e-bcb4-e560ffd4b72b',X'789CE592CB4EC33010457FA59A7553A52180941555B720D85751E4D8E3D6AA330EB6D387AAFC3BE384968F60E73BCF7347BE418F3E38820AF27C0D4BF0EE1CA0DA15F5125AD4CE235437308AF35A97BA58E74F99CA95C8CAB6C0AC956D99E1F34BAEB52ADBD7A2E501424673E2AEE8075C42EF9D36761AA28D0FB121D1B1820D11D75AF1177947E40876C2585682686511DFF022BADEE2CAF97DCA5E227A12B699806660EBA488C651A24E2253EE4C502727769E2B3CA1878965EF45D7C46B3F217C0FDC28038C23536B9EFC3FAC9E0F570E494711292E90B8D9A685F3A3DADDEEB9C739586792E1B8EA68688E0C3E2413E138B0DC6E3EBE58FCDAFB3C31B9D91FE2629B9A1E2B4538A25AF09F4A808608D5FD740AA5098F538EF5F803B038D7EC','done','');
INSERT INTO "changes" VALUES(4,'001','ff4f2103-d0da-4b2e-bcb4-e560ffd4b72b',X'789CE552416EC23010FC4AB46782429AB6524E455C5BB577849093ACC18AB34ED70E01A1FCBDEB50E8237AF3CC7AC633B6AFD0237B47504296AD6001EC460FE536DF2DA042ED18A1BC826964AE75A1F355F6943659A3D2A2CA31ADEAAA48F1F925D3BA29AAD7BC12035507731255E00117D0B3D3C6CE26DAB00F7B529D205813C95EABFE98774461B053C60A52444B8BF88667D5F516978E0F717A0EC8A4EC7E0E740B6C5DAD827114534790366E24D8C526F6E6AB989061CE7260D5EDC3A59F237C0F22AC3D4C93A4D6E2FC3FAA8EC78B50B5A3801412462491DBF8F4F765B9BDDEE78F2B119CD61250F6B5866ECCC03E16F1ED2070B3FEF812F05BF1F324E9CDE118924D143D8E55BEC526917F05D36EFA016E45CEFC','done','');
INSERT INTO "changes" VALUES(5,'002','f96c913f-cc2a-4447-9fb5-96ddeef413b9',X'789CDD52CB6EC23010FC9568CF0902925225A7424F957AA8C41121E4386B6AC5B1A3B5D35045F9F7AEA1D07FE8CD33B38F19AD27E891BCB350C172B98614C88D1EAA437E4CA146E508A19A4037ACAB7223CB55AE3229D7222B8AE2392B55FD94959BA64154C52AAF4B1E2064D05FDC1568C0147A724A9BEB10A5C98793151D23D8392E35E28FF810D432859DD08661ED163D332F78115D6F70E1E81CD54B40B2C29CAE866E868D93226867A3EB08B2C68D168E3149DC0BEF28C822C13CB337C5FDFF29D0F8F9CD8C7436A00D09215A2E32F18CF7677598EEFA2338E3AC165E4BCF95ADB6376E208F8C7D3BC438DBFDDBEB9EE16F9A6D3D784C76B7A6C762E15B6C12FE25301FE71F31ADBC54','failed','Gave up after 4 attempts; the last: HTTP 500 Internal Server Error.');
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
        open INTEGER NOT NULL, last_name TEXT NOT NULL DEFAULT '', person_last_name TEXT NOT NULL DEFAULT '', person_email TEXT NOT NULL DEFAULT '',           -- 1: its id or email may still tie it to someone
        UNIQUE (subject, content, at)
    );
INSERT INTO "completions" VALUES(1,'001','basics',1767398399.0,'','001','','',1.78152480039452791212e+09,0,'con-basics','ff4f2103-d0da-4b2e-bcb4-e560ffd4b72b',NULL,NULL,1,'','','');
CREATE TABLE content (
        number INTEGER PRIMARY KEY,
        id TEXT NOT NULL UNIQUE,
        kind TEXT NOT NULL,
        sku TEXT NOT NULL,
        name TEXT NOT NULL
    );
INSERT INTO "content" VALUES(1,'con-basics','course','BASICS','Abuse Basics');
INSERT INTO "content" VALUES(2,'con-path','path','PATH','Aquatics Path');
INSERT INTO "content" VALUES(3,'con-camp','course','CAMP','Overnight Camp');
CREATE TABLE decisions (
        number INTEGER PRIMARY KEY,
        decision TEXT NOT NULL           -- JSON. One from format 2 has no days until the next run
    );
CREATE TABLE deliveries (            -- a row for each recipient of each digest
            digest TEXT NOT NULL,
            address TEXT NOT NULL,
            sent_on TEXT,
            named TEXT NOT NULL DEFAULT '[]',  -- JSON: whom the last mail was about
            due_since TEXT,                  -- NULL unless another mail is waiting to go
            refusal TEXT NOT NULL DEFAULT '',
            PRIMARY KEY (digest, address)
        ) WITHOUT ROWID;
CREATE TABLE different_people (      -- a human has said that it is not their account
            person TEXT NOT NULL,
            account TEXT NOT NULL,
            PRIMARY KEY (person, account)
        ) WITHOUT ROWID;
CREATE TABLE doubts (
        person TEXT PRIMARY KEY,
        address TEXT NOT NULL
    ) WITHOUT ROWID;
INSERT INTO "doubts" VALUES('004','di@home.example.org');
CREATE TABLE enrolments (
        account TEXT NOT NULL,
        content INTEGER NOT NULL REFERENCES content,
        sure INTEGER NOT NULL,           -- 0: a write about it was never confirmed
        since REAL NOT NULL,
        PRIMARY KEY (account, content)
    ) WITHOUT ROWID;
INSERT INTO "enrolments" VALUES('f96c913f-cc2a-4447-9fb5-96ddeef413b9',1,1,1.78152480022654414182e+09);
INSERT INTO "enrolments" VALUES('ff4f2103-d0da-4b2e-bcb4-e560ffd4b72b',1,1,1.7815248002219071388e+09);
INSERT INTO "enrolments" VALUES('ff4f2103-d0da-4b2e-bcb4-e560ffd4b72b',2,1,1.7815248002219071388e+09);
INSERT INTO "enrolments" VALUES('ff4f2103-d0da-4b2e-bcb4-e560ffd4b72b',3,1,1.78152480029990458484e+09);
CREATE TABLE export_rows (           -- each exported file, as it was last accepted
        place TEXT NOT NULL,             -- the file's place in the config
        key TEXT NOT NULL,               -- an HR id, or the key of a joined file
        checksum INTEGER NOT NULL,
        PRIMARY KEY (place, key)
    ) WITHOUT ROWID;
CREATE TABLE exports (               -- a row whenever an accepted file has changed
        number INTEGER PRIMARY KEY,
        place TEXT NOT NULL,
        day TEXT NOT NULL,
        columns TEXT NOT NULL,
        earlier TEXT NOT NULL            -- JSON: the checksums that the changed rows had before
    );
CREATE TABLE former_accounts (       -- their completions count for another account
            account TEXT PRIMARY KEY,
            person TEXT NOT NULL,            -- these four say whose it was
            first_name TEXT NOT NULL,
            last_name TEXT NOT NULL,
            email TEXT NOT NULL,
            successor TEXT                   -- that person's account now, once it is known
        ) WITHOUT ROWID;
CREATE TABLE identity (
        id TEXT NOT NULL,
        type TEXT NOT NULL,
        url TEXT NOT NULL,
        client TEXT NOT NULL
    );
INSERT INTO "identity" VALUES('9663fd9a61d34635bf6aae9cb917724d','academy','http://127.0.0.1:8765','client-1');
CREATE TABLE imports (               -- the files that completions came from
        first_number INTEGER NOT NULL,   -- these two span the numbers of the new completions
        last_number INTEGER NOT NULL,
        file TEXT NOT NULL,
        operator TEXT NOT NULL
    );
CREATE TABLE last_fetch (            -- of the platform's completions. One row
        at REAL NOT NULL
    );
INSERT INTO "last_fetch" VALUES(1781524800.0);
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
INSERT INTO "links" VALUES('001','ff4f2103-d0da-4b2e-bcb4-e560ffd4b72b',1,'Ann','Lee','ann.lee@example.org','001','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": "Aquatics"}',1.7815248002219071388e+09,NULL,0,0,1,1.7815248002219071388e+09,'[]');
INSERT INTO "links" VALUES('002','f96c913f-cc2a-4447-9fb5-96ddeef413b9',1,'Bo','Park','bo.park@example.org','002','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78152480022654414182e+09,NULL,0,0,1,1.78152480022654414182e+09,'[]');
CREATE TABLE lost_completions (      -- counted beside this state, and not in it. One row
            lost INTEGER NOT NULL,
            to_load INTEGER NOT NULL         -- those that imports have not made up for
        );
INSERT INTO "lost_completions" VALUES(0,0);
CREATE TABLE missed_notifications (  -- what one of notify.urls has yet to be told
            channel TEXT NOT NULL,
            line TEXT NOT NULL
        );
CREATE TABLE missed_people (         -- whom those runs left with an open account
        person TEXT PRIMARY KEY,
        first_name TEXT NOT NULL,
        last_name TEXT NOT NULL,
        email TEXT NOT NULL
    ) WITHOUT ROWID;
INSERT INTO "missed_people" VALUES('009','Flo','Reed','flo.reed@example.org');
CREATE TABLE missed_runs (           -- in the runs folder, and not in this state
        file TEXT PRIMARY KEY,
        day TEXT NOT NULL
    ) WITHOUT ROWID;
INSERT INTO "missed_runs" VALUES('state-20260601T023000Z-9.json','2026-06-01');
CREATE TABLE names (                 -- of locations, for the history
        id TEXT PRIMARY KEY,
        name TEXT NOT NULL
    ) WITHOUT ROWID;
INSERT INTO "names" VALUES('loc-camp','Camp Pine, North');
INSERT INTO "names" VALUES('loc-down','Downtown Branch');
INSERT INTO "names" VALUES('loc-lake','Lakeview');
CREATE TABLE open_items (            -- holds, concerns and failures
        type TEXT NOT NULL,
        kind TEXT NOT NULL,
        subject TEXT NOT NULL,
        item TEXT NOT NULL,              -- JSON
        PRIMARY KEY (type, kind, subject)
    );
INSERT INTO "open_items" VALUES('hold','doubtful_match','004','{"problem":{"problem":"Held","who":{"id":"004","name":""},"rows":[],"reasons":[{"problem":"WordedReason","stored_cause":"doubtful_match","message":"the account di@home.example.org may be theirs, so no other is made.","fix":"","harms":null}]},"subject":"004","since":"2026-06-15","until":null,"logged":true,"notified":null,"acknowledged":[]}');
CREATE TABLE other_events (
        sha256 BLOB PRIMARY KEY,
        type TEXT NOT NULL,
        body TEXT NOT NULL,
        received_at REAL NOT NULL
    );
INSERT INTO "other_events" VALUES(X'44136FA355B3678A1146AD16F7E8649E94FB4FC21FE77E8310C060F61CAAFF8A','BADGE','{}',1.78152489410714125629e+09);
CREATE TABLE past_credits (          -- what counted for an account before it changed hands
        completion INTEGER NOT NULL REFERENCES completions,
        account TEXT NOT NULL,
        first_row INTEGER NOT NULL,      -- of the timeline, as is the next
        last_row INTEGER NOT NULL
    );
CREATE TABLE past_equivalents (      -- a row whenever the config's equivalents change
        number INTEGER PRIMARY KEY,
        day TEXT NOT NULL,
        equivalents TEXT NOT NULL        -- JSON
    );
INSERT INTO "past_equivalents" VALUES(3,'2026-06-15','[]');
CREATE TABLE people (
        person TEXT PRIMARY KEY,
        baseline TEXT NOT NULL,          -- JSON, as in a saved plan
        run INTEGER NOT NULL             -- the run that stored it
    ) WITHOUT ROWID;
INSERT INTO "people" VALUES('001','{"filled":["email","id"],"rules":["everyone"],"required":[{"content":"con-basics","since":"2026-06-15","due_days":30,"cycles":[{"days":365}]}],"working":true}',5);
CREATE TABLE pins (                  -- enrolments made on request
        account TEXT NOT NULL,
        content INTEGER NOT NULL REFERENCES content,
        PRIMARY KEY (account, content)
    ) WITHOUT ROWID;
INSERT INTO "pins" VALUES('ff4f2103-d0da-4b2e-bcb4-e560ffd4b72b',3);
CREATE TABLE reminders (             -- when the administrator was last reminded
            place TEXT PRIMARY KEY,
            day TEXT NOT NULL
        ) WITHOUT ROWID;
CREATE TABLE resets (                -- the latest re-enrolment
        account TEXT NOT NULL,
        content INTEGER NOT NULL REFERENCES content,
        at REAL NOT NULL, renews REAL NOT NULL DEFAULT 0, requested INTEGER NOT NULL DEFAULT 0,
        PRIMARY KEY (account, content)
    ) WITHOUT ROWID;
INSERT INTO "resets" VALUES('ff4f2103-d0da-4b2e-bcb4-e560ffd4b72b',3,1.78152480036284685139e+09,0.0,1);
CREATE TABLE rewrites (              -- values that the platform keeps in a form of its own
        account TEXT NOT NULL,
        field TEXT NOT NULL,
        sent TEXT NOT NULL,
        kept TEXT NOT NULL,
        PRIMARY KEY (account, field)
    ) WITHOUT ROWID;
INSERT INTO "rewrites" VALUES('ff4f2103-d0da-4b2e-bcb4-e560ffd4b72b','position','Camp Counselor','camp counselor');
CREATE TABLE roster_names (          -- of people whose name no account of theirs shows
        person TEXT PRIMARY KEY,
        first_name TEXT NOT NULL,
        last_name TEXT NOT NULL,
        email TEXT NOT NULL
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
INSERT INTO "runs" VALUES(1,'adopt','sync@example.org',1.78152480013205909733e+09,1.78152480018237876894e+09,1,'24109a4e71fd4a3ab795daf2f6409f99','roster.csv','aaf1028314dd71790a8f488c769584e0cdec2b40d6d27828643922a543c5adc5',0,NULL,0,0,1,'','runs/state-20260615T120000Z-1.html',NULL);
INSERT INTO "runs" VALUES(2,'run','sync@example.org',1.78152480021484494214e+09,1.78152480023035693175e+09,1,'93062a3b78cc4052944b2e4c94458a4c','roster.csv','aaf1028314dd71790a8f488c769584e0cdec2b40d6d27828643922a543c5adc5',1,NULL,0,2,1,'','runs/state-20260615T120000Z-2.html',NULL);
INSERT INTO "runs" VALUES(3,'content','sync@example.org',1.78152480028652906423e+09,1.78152480030301213261e+09,0,'8bd91b56112445538116f0eac99981b7','roster.csv','aaf1028314dd71790a8f488c769584e0cdec2b40d6d27828643922a543c5adc5',0,NULL,0,1,0,'','runs/state-20260615T120000Z-3.html',NULL);
INSERT INTO "runs" VALUES(4,'content','sync@example.org',1.78152480035084295273e+09,1.78152480036679506303e+09,0,'b8d9c6c6209c4a309214acbab2e98879','roster.csv','aaf1028314dd71790a8f488c769584e0cdec2b40d6d27828643922a543c5adc5',0,NULL,0,1,0,'','runs/state-20260615T120000Z-4.html',NULL);
INSERT INTO "runs" VALUES(5,'content','sync@example.org',1.78152480044727110864e+09,1.7815248940778579712e+09,1,'7ee2a084befe4898baacc76d3d665ebd','roster.csv','aaf1028314dd71790a8f488c769584e0cdec2b40d6d27828643922a543c5adc5',0,NULL,0,1,0,'','runs/state-20260615T120000Z-5.html',NULL);
CREATE TABLE skus (                  -- every SKU that a catalog has had
        sku TEXT PRIMARY KEY,            -- in lower case
        content_id TEXT NOT NULL
    ) WITHOUT ROWID;
INSERT INTO "skus" VALUES('basics','con-basics');
INSERT INTO "skus" VALUES('camp','con-camp');
INSERT INTO "skus" VALUES('path','con-path');
CREATE TABLE steps (                 -- manual steps that wait for `done`
        person TEXT NOT NULL,
        plan TEXT NOT NULL,              -- a one-off plan's id, or '' if the roster calls for it
        change TEXT NOT NULL, asked_at REAL NOT NULL DEFAULT 0, overtakes INTEGER NOT NULL DEFAULT 0,            -- JSON, as in a saved plan
        PRIMARY KEY (person, plan)
    );
INSERT INTO "steps" VALUES('002','','{"person":"002","rows":[],"before":{"id":"f96c913f-cc2a-4447-9fb5-96ddeef413b9","active":true,"profile":{"first_name":"Bo","last_name":"Park","email":"bo.park@example.org","external_id":"002","locations":["loc-down"],"role":"Learner","position":"","program_type":"","extras":[]}},"after":{"id":"f96c913f-cc2a-4447-9fb5-96ddeef413b9","active":false,"profile":{"first_name":"Bo","last_name":"Park","email":"bo.park@example.org","external_id":"002","locations":["loc-down"],"role":"Learner","position":"","program_type":"","extras":[]}},"why":"not on the roster","enroll":[],"remove":[],"reenroll":[],"links":false,"replaces":"","by_hand":[],"waits_for":""}',1.78152480044727110864e+09,0);
CREATE TABLE timeline (              -- a row whenever a run leaves an account otherwise
        number INTEGER PRIMARY KEY,
        account TEXT NOT NULL,
        day TEXT NOT NULL,
        person TEXT,                     -- NULL, with all that follow: closed or gone
        first_name TEXT,
        last_name TEXT,
        email TEXT,
        details TEXT,                    -- JSON, as in links
        required TEXT,                   -- JSON, as in the person's baseline
        working INTEGER,
        ignored INTEGER,
        held INTEGER,
        in_doubt INTEGER,                -- the account may be somebody else's
        resets TEXT                      -- JSON
    );
INSERT INTO "timeline" VALUES(1,'ff4f2103-d0da-4b2e-bcb4-e560ffd4b72b','2026-06-15','001','Ann','Lee','ann.lee@example.org','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": "Aquatics"}','[{"content":"con-basics","since":"2026-06-15","due_days":30,"cycles":[{"days":365}]}]',1,0,0,0,'[{"content":"con-camp","at":1781524800,"renews":0.0,"requested":1}]');
INSERT INTO "timeline" VALUES(2,'f96c913f-cc2a-4447-9fb5-96ddeef413b9','2026-06-15','002','Bo','Park','bo.park@example.org','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}','[]',0,0,0,0,'[]');
CREATE TABLE unreadable_events (
        number INTEGER PRIMARY KEY,
        body BLOB NOT NULL,
        problem TEXT NOT NULL,
        received_at REAL NOT NULL
    );
INSERT INTO "unreadable_events" VALUES(1,X'7B','body: Invalid JSON',1781524800.0);
CREATE TABLE withdrawals (           -- each counts for nothing unless its decision is cancelled
        completion INTEGER NOT NULL REFERENCES completions,
        withdrawn_by INTEGER NOT NULL REFERENCES decisions,
        PRIMARY KEY (completion, withdrawn_by)
    ) WITHOUT ROWID;
CREATE TABLE without_account (       -- a row whenever someone begins or ends working so
        number INTEGER PRIMARY KEY,
        person TEXT NOT NULL,
        day TEXT NOT NULL,
        name TEXT,                       -- JSON: first, last and email. NULL: no longer so
        required TEXT                    -- JSON, as in the person's baseline
    );
CREATE TABLE open_writes (           -- the whole of each write, until its outcome is settled
        number INTEGER PRIMARY KEY REFERENCES writes,
        write TEXT NOT NULL              -- JSON
    );
INSERT INTO "open_writes" VALUES(5,'{"verb":"reenroll","account":{"id":"f96c913f-cc2a-4447-9fb5-96ddeef413b9","active":true,"profile":{"first_name":"Bo","last_name":"Park","email":"bo.park@example.org","external_id":"002","locations":["loc-down"],"role":"Learner","position":"","program_type":"","extras":[]}},"content":[{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"}]}');
INSERT INTO "open_writes" VALUES(6,'{"verb":"reenroll","account":{"id":"f96c913f-cc2a-4447-9fb5-96ddeef413b9","active":true,"profile":{"first_name":"Bo","last_name":"Park","email":"bo.park@example.org","external_id":"002","locations":["loc-down"],"role":"Learner","position":"","program_type":"","extras":[]}},"content":[{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"}]}');
INSERT INTO "open_writes" VALUES(7,'{"verb":"reenroll","account":{"id":"f96c913f-cc2a-4447-9fb5-96ddeef413b9","active":true,"profile":{"first_name":"Bo","last_name":"Park","email":"bo.park@example.org","external_id":"002","locations":["loc-down"],"role":"Learner","position":"","program_type":"","extras":[]}},"content":[{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"}]}');
INSERT INTO "open_writes" VALUES(8,'{"verb":"reenroll","account":{"id":"f96c913f-cc2a-4447-9fb5-96ddeef413b9","active":true,"profile":{"first_name":"Bo","last_name":"Park","email":"bo.park@example.org","external_id":"002","locations":["loc-down"],"role":"Learner","position":"","program_type":"","extras":[]}},"content":[{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"}]}');
CREATE TABLE writes (
        number INTEGER PRIMARY KEY,
        run INTEGER NOT NULL REFERENCES runs,
        person TEXT NOT NULL,
        verb TEXT NOT NULL,
        content TEXT NOT NULL,           -- JSON: ids
        fingerprint BLOB NOT NULL,
        sent_at REAL NOT NULL,
        answered_at REAL,
        reply TEXT                       -- NULL: not answered, or the run died
    );
INSERT INTO "writes" VALUES(1,2,'001','create','["con-basics", "con-path"]',X'F9B98A8074984109ECD46F72',1.7815248002188742161e+09,1.7815248002219071388e+09,'done');
INSERT INTO "writes" VALUES(2,2,'002','create','["con-basics"]',X'8D5FCEE42B7134D88C764445',1.78152480022386479376e+09,1.78152480022654414182e+09,'done');
INSERT INTO "writes" VALUES(3,3,'001','enroll','["con-camp"]',X'F54E71EA310A237CC0F623ED',1.78152480029707241055e+09,1.78152480029990458484e+09,'done');
INSERT INTO "writes" VALUES(4,4,'001','reenroll','["con-camp"]',X'7E1C99E544707D0AB02DDBC2',1.7815248003598091602e+09,1.78152480036284685139e+09,'done');
INSERT INTO "writes" VALUES(5,5,'002','reenroll','["con-basics"]',X'D18F5F123BFCC46DB06542DE',1.78152480045639801027e+09,1.7815248004589083195e+09,'unknown');
INSERT INTO "writes" VALUES(6,5,'002','reenroll','["con-basics"]',X'D18F5F123BFCC46DB06542DE',1.78152483166063189501e+09,1.78152483166295361521e+09,'unknown');
INSERT INTO "writes" VALUES(7,5,'002','reenroll','["con-basics"]',X'D18F5F123BFCC46DB06542DE',1.78152486286481070518e+09,1.78152486286695361139e+09,'unknown');
INSERT INTO "writes" VALUES(8,5,'002','reenroll','["con-basics"]',X'D18F5F123BFCC46DB06542DE',1.78152489406897950171e+09,1.78152489407150030134e+09,'unknown');
CREATE INDEX links_by_email ON links (email COLLATE NOCASE);
CREATE INDEX changes_by_person ON changes (person);
CREATE INDEX setbacks ON changes (person, run) WHERE verdict IN ('failed', 'unfinished');
CREATE INDEX changes_by_account ON changes (account);
CREATE INDEX writes_by_person ON writes (person);
CREATE INDEX writes_by_fingerprint ON writes (fingerprint);
CREATE INDEX completions_by_owner ON completions (owner);
CREATE INDEX completions_without_content ON completions (content) WHERE content_id IS NULL;
CREATE INDEX links_by_key ON links (lower(replace(account, '-', '')));
CREATE INDEX timeline_by_account ON timeline (account);
CREATE INDEX former_accounts_by_successor ON former_accounts (successor);
CREATE INDEX without_account_by_person ON without_account (person);
CREATE INDEX roster_names_by_email ON roster_names (email COLLATE NOCASE);
COMMIT;
