PRAGMA application_id = 1381194051;
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE accountless (
        person TEXT PRIMARY KEY,
        address TEXT NOT NULL
    ) WITHOUT ROWID;
INSERT INTO "accountless" VALUES('13','max.box@example.org');
INSERT INTO "accountless" VALUES('14','ned.rue@example.org');
INSERT INTO "accountless" VALUES('17','quin.may@example.org');
CREATE TABLE baseline (              -- of the last accepted run of everyone. One row
        baseline TEXT NOT NULL           -- JSON, as in a saved plan
    );
INSERT INTO "baseline" VALUES('{"day":"2026-06-27","rules":[{"name":"everyone","content":["con-basics"],"when":{},"unless":{"position":["Cook"]},"cycle":[365,null,0,30,[]],"counts_starts_from":null},{"name":"aquatics","content":["con-path"],"when":{"program_type":["aquatics"]},"unless":{},"cycle":null,"counts_starts_from":null},{"name":"camp","content":["con-camp"],"when":{"program_type":["camp"]},"unless":{},"cycle":null,"counts_starts_from":null}],"rows_without_id":3,"receiver_since":null,"equivalents":[]}');
CREATE TABLE changes (
        run INTEGER NOT NULL REFERENCES runs,
        person TEXT NOT NULL,
        account TEXT NOT NULL,
        change TEXT NOT NULL,            -- JSON, as in a saved plan
        verdict TEXT NOT NULL,
        detail TEXT NOT NULL,
        PRIMARY KEY (run, person)
    );
INSERT INTO "changes" VALUES(1,'2','313465d3-9347-4f54-898a-b9cdfc43cfff','{"person":"2","rows":[3],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"Bo","last_name":"Park","email":"bo.park@example.org","external_id":"2","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'1','ebfbf3db-9f8f-44d4-b326-15b2a2f70ff1','{"person":"1","rows":[2],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"Ann","last_name":"Lee","email":"ann.lee@example.org","external_id":"1","locations":["loc-down"],"program_type":"Aquatics"}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365},{"content":{"id":"con-path","kind":"path","sku":"PATH","name":"Aquatics Path"},"why":"rule \"aquatics\""}]}','done','');
INSERT INTO "changes" VALUES(1,'10','3f4a2b30-1570-4c85-9734-b4bd5b669e74','{"person":"10","rows":[11],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"Jo","last_name":"Gum","email":"jo.gum@example.org","external_id":"10","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'3','c9eb70e9-3223-44b2-9ba7-ef0792089cd6','{"person":"3","rows":[4],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"Cy","last_name":"Fox","email":"cy.fox@example.org","external_id":"3","locations":["loc-down"],"position":"Cook"}},"why":"active on the roster, and has no account"}','done','');
INSERT INTO "changes" VALUES(1,'31','37b2aeda-9709-4b36-91c3-73305bb007aa','{"person":"31","rows":[13],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First31","last_name":"Last31","email":"first31.last31@example.org","external_id":"31","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'32','ca7df946-a150-4df6-80b2-9980a58caa28','{"person":"32","rows":[14],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First32","last_name":"Last32","email":"first32.last32@example.org","external_id":"32","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'30','730de22c-96c6-43a3-82da-a30259649091','{"person":"30","rows":[12],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First30","last_name":"Last30","email":"first30.last30@example.org","external_id":"30","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'33','29f307c6-856c-4304-b2b1-9d2f5faa0787','{"person":"33","rows":[15],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First33","last_name":"Last33","email":"first33.last33@example.org","external_id":"33","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'35','26c06770-c911-421e-98d0-cd19c2451f72','{"person":"35","rows":[17],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First35","last_name":"Last35","email":"first35.last35@example.org","external_id":"35","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'34','17cda8f0-00c2-4707-bcd1-a4126296980d','{"person":"34","rows":[16],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First34","last_name":"Last34","email":"first34.last34@example.org","external_id":"34","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'37','9a988918-5c03-4629-8044-0b6cf3faab7e','{"person":"37","rows":[19],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First37","last_name":"Last37","email":"first37.last37@example.org","external_id":"37","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'36','7841fc29-8309-48be-a7a6-1be8283dd39c','{"person":"36","rows":[18],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First36","last_name":"Last36","email":"first36.last36@example.org","external_id":"36","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'38','0faa2475-c188-40e1-a7b6-77c7a30df173','{"person":"38","rows":[20],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First38","last_name":"Last38","email":"first38.last38@example.org","external_id":"38","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'39','d81ad29b-afc7-4d72-9b99-5084f4c351fd','{"person":"39","rows":[21],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First39","last_name":"Last39","email":"first39.last39@example.org","external_id":"39","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'4','cb762c63-53f7-4567-8817-027f74f43a7c','{"person":"4","rows":[5],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"Di","last_name":"Oak","email":"di.oak@example.org","external_id":"4","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'40','18afb892-5158-4ff0-b366-37dcddbc1bd7','{"person":"40","rows":[22],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First40","last_name":"Last40","email":"first40.last40@example.org","external_id":"40","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'7','85463ae1-56b4-4fb4-8947-0750bad34487','{"person":"7","rows":[8],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"Gus","last_name":"Yew","email":"gus.yew@example.org","external_id":"7","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'41','d6a4c75b-cb78-4426-8e03-284588990d05','{"person":"41","rows":[23],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"First41","last_name":"Last41","email":"first41.last41@example.org","external_id":"41","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'6','237f2682-0a08-4bc6-9571-0072c43e4f18','{"person":"6","rows":[7],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"Flo","last_name":"Ash","email":"flo.ash@example.org","external_id":"6","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'5','1856ddd3-a87d-453f-972f-6f2d4296454f','{"person":"5","rows":[6],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"Ed","last_name":"Elm","email":"ed.elm@example.org","external_id":"5","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'9','188729d0-2571-4568-aac5-142f49a40f70','{"person":"9","rows":[10],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"Ida","last_name":"Bay","email":"ida.bay@example.org","external_id":"9","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(1,'8','038f9931-a903-428a-87d0-3efe6f57856a','{"person":"8","rows":[9],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"Hal","last_name":"Fir","email":"hal.fir@example.org","external_id":"8","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(2,'1','ebfbf3db-9f8f-44d4-b326-15b2a2f70ff1','{"person":"1","rows":[2],"before":{"id":"ebfbf3db-9f8f-44d4-b326-15b2a2f70ff1","active":true,"profile":{"first_name":"Ann","last_name":"Lee","email":"ann.lee@example.org","external_id":"1","locations":["loc-down"],"role":"Learner","program_type":"Aquatics"}},"after":{"id":"ebfbf3db-9f8f-44d4-b326-15b2a2f70ff1","active":true,"profile":{"first_name":"Ann","last_name":"Lee","email":"ann.lee@example.org","external_id":"1","locations":["loc-down"],"role":"Learner","program_type":"Aquatics"}},"why":"their training is due for renewal","reenroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"completed on 2025-06-20, and due for renewal"}]}','done','');
INSERT INTO "changes" VALUES(3,'15','35ae1004-dbc2-4065-87db-91f3930a7cf0','{"person":"15","rows":[28],"before":null,"after":{"id":"","active":true,"profile":{"first_name":"Oli","last_name":"Tea","email":"oli.tea@example.org","external_id":"15","locations":["loc-down"]}},"why":"active on the roster, and has no account","enroll":[{"content":{"id":"con-basics","kind":"course","sku":"BASICS","name":"Abuse Basics"},"why":"rule \"everyone\"","due_days":10,"renew_days":365}]}','done','');
INSERT INTO "changes" VALUES(3,'7','85463ae1-56b4-4fb4-8947-0750bad34487','{"person":"7","rows":[8],"before":{"id":"85463ae1-56b4-4fb4-8947-0750bad34487","active":true,"profile":{"first_name":"Gus","last_name":"Yew","email":"gus.yew@example.org","external_id":"7","locations":["loc-down"],"role":"Learner"}},"after":{"id":"85463ae1-56b4-4fb4-8947-0750bad34487","active":false,"profile":{"first_name":"Gus","last_name":"Yew","email":"gus.yew@example.org","external_id":"7","locations":["loc-down"],"role":"Learner"}},"why":"inactive by status"}','done','');
INSERT INTO "changes" VALUES(3,'8','038f9931-a903-428a-87d0-3efe6f57856a','{"person":"8","rows":[9],"before":{"id":"038f9931-a903-428a-87d0-3efe6f57856a","active":true,"profile":{"first_name":"Hal","last_name":"Fir","email":"hal.fir@example.org","external_id":"8","locations":["loc-down"],"role":"Learner"}},"after":{"id":"038f9931-a903-428a-87d0-3efe6f57856a","active":false,"profile":{"first_name":"Hal","last_name":"Fir","email":"hal.fir@example.org","external_id":"8","locations":["loc-down"],"role":"Learner"}},"why":"inactive by status"}','done','');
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
INSERT INTO "completions" VALUES(1,'1','basics',1750463999.0,'','1','','',1.78152480334068298332e+09,0,'con-basics','ebfbf3db-9f8f-44d4-b326-15b2a2f70ff1',NULL,NULL,1);
INSERT INTO "completions" VALUES(2,'30','basics',1781308799.0,'','30','','',1.78152480334068298332e+09,0,'con-basics','730de22c-96c6-43a3-82da-a30259649091',NULL,NULL,1);
INSERT INTO "completions" VALUES(3,'31','basics',1781308799.0,'','31','','',1.78152480334068298332e+09,0,'con-basics','37b2aeda-9709-4b36-91c3-73305bb007aa',NULL,NULL,1);
INSERT INTO "completions" VALUES(4,'32','basics',1781308799.0,'','32','','',1.78152480334068298332e+09,0,'con-basics','ca7df946-a150-4df6-80b2-9980a58caa28',NULL,NULL,1);
INSERT INTO "completions" VALUES(5,'33','basics',1781308799.0,'','33','','',1.78152480334068298332e+09,0,'con-basics','29f307c6-856c-4304-b2b1-9d2f5faa0787',NULL,NULL,1);
INSERT INTO "completions" VALUES(6,'34','basics',1781308799.0,'','34','','',1.78152480334068298332e+09,0,'con-basics','17cda8f0-00c2-4707-bcd1-a4126296980d',NULL,NULL,1);
INSERT INTO "completions" VALUES(7,'35','basics',1781308799.0,'','35','','',1.78152480334068298332e+09,0,'con-basics','26c06770-c911-421e-98d0-cd19c2451f72',NULL,NULL,1);
INSERT INTO "completions" VALUES(8,'36','basics',1781308799.0,'','36','','',1.78152480334068298332e+09,0,'con-basics','7841fc29-8309-48be-a7a6-1be8283dd39c',NULL,NULL,1);
INSERT INTO "completions" VALUES(9,'37','basics',1781308799.0,'','37','','',1.78152480334068298332e+09,0,'con-basics','9a988918-5c03-4629-8044-0b6cf3faab7e',NULL,NULL,1);
INSERT INTO "completions" VALUES(10,'38','basics',1781308799.0,'','38','','',1.78152480334068298332e+09,0,'con-basics','0faa2475-c188-40e1-a7b6-77c7a30df173',NULL,NULL,1);
INSERT INTO "completions" VALUES(11,'39','basics',1781308799.0,'','39','','',1.78152480334068298332e+09,0,'con-basics','d81ad29b-afc7-4d72-9b99-5084f4c351fd',NULL,NULL,1);
INSERT INTO "completions" VALUES(12,'40','basics',1781308799.0,'','40','','',1.78152480334068298332e+09,0,'con-basics','18afb892-5158-4ff0-b366-37dcddbc1bd7',NULL,NULL,1);
INSERT INTO "completions" VALUES(13,'41','basics',1781308799.0,'','41','','',1.78152480334068298332e+09,0,'con-basics','d6a4c75b-cb78-4426-8e03-284588990d05',NULL,NULL,1);
CREATE TABLE content (
        number INTEGER PRIMARY KEY,
        id TEXT NOT NULL UNIQUE,
        kind TEXT NOT NULL,
        sku TEXT NOT NULL,
        name TEXT NOT NULL
    );
INSERT INTO "content" VALUES(1,'con-basics','course','BASICS','Abuse Basics');
INSERT INTO "content" VALUES(2,'con-path','path','PATH','Aquatics Path');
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
INSERT INTO "enrolments" VALUES('038f9931-a903-428a-87d0-3efe6f57856a',1,1,1.78152480251497030263e+09);
INSERT INTO "enrolments" VALUES('0faa2475-c188-40e1-a7b6-77c7a30df173',1,1,1.78152480236996936793e+09);
INSERT INTO "enrolments" VALUES('17cda8f0-00c2-4707-bcd1-a4126296980d',1,1,1.78152480230309414859e+09);
INSERT INTO "enrolments" VALUES('1856ddd3-a87d-453f-972f-6f2d4296454f',1,1,1.78152480248598456377e+09);
INSERT INTO "enrolments" VALUES('188729d0-2571-4568-aac5-142f49a40f70',1,1,1.78152480251490736009e+09);
INSERT INTO "enrolments" VALUES('18afb892-5158-4ff0-b366-37dcddbc1bd7',1,1,1.78152480242270946507e+09);
INSERT INTO "enrolments" VALUES('237f2682-0a08-4bc6-9571-0072c43e4f18',1,1,1.7815248024826672077e+09);
INSERT INTO "enrolments" VALUES('26c06770-c911-421e-98d0-cd19c2451f72',1,1,1.78152480230019044874e+09);
INSERT INTO "enrolments" VALUES('29f307c6-856c-4304-b2b1-9d2f5faa0787',1,1,1.78152480225002074237e+09);
INSERT INTO "enrolments" VALUES('313465d3-9347-4f54-898a-b9cdfc43cfff',1,1,1.78152480213981127734e+09);
INSERT INTO "enrolments" VALUES('35ae1004-dbc2-4065-87db-91f3930a7cf0',1,1,1.78256160382377028469e+09);
INSERT INTO "enrolments" VALUES('37b2aeda-9709-4b36-91c3-73305bb007aa',1,1,1.78152480222627687452e+09);
INSERT INTO "enrolments" VALUES('3f4a2b30-1570-4c85-9734-b4bd5b669e74',1,1,1.78152480215193438533e+09);
INSERT INTO "enrolments" VALUES('730de22c-96c6-43a3-82da-a30259649091',1,1,1.78152480223836946491e+09);
INSERT INTO "enrolments" VALUES('7841fc29-8309-48be-a7a6-1be8283dd39c',1,1,1.78152480231848645217e+09);
INSERT INTO "enrolments" VALUES('85463ae1-56b4-4fb4-8947-0750bad34487',1,1,1.78152480246799707411e+09);
INSERT INTO "enrolments" VALUES('9a988918-5c03-4629-8044-0b6cf3faab7e',1,1,1.78152480233017778397e+09);
INSERT INTO "enrolments" VALUES('ca7df946-a150-4df6-80b2-9980a58caa28',1,1,1.78152480223006320003e+09);
INSERT INTO "enrolments" VALUES('cb762c63-53f7-4567-8817-027f74f43a7c',1,1,1.78152480239077258107e+09);
INSERT INTO "enrolments" VALUES('d6a4c75b-cb78-4426-8e03-284588990d05',1,1,1.7815248024741840362e+09);
INSERT INTO "enrolments" VALUES('d81ad29b-afc7-4d72-9b99-5084f4c351fd',1,1,1.78152480239804482465e+09);
INSERT INTO "enrolments" VALUES('ebfbf3db-9f8f-44d4-b326-15b2a2f70ff1',1,1,1.78152480213908457761e+09);
INSERT INTO "enrolments" VALUES('ebfbf3db-9f8f-44d4-b326-15b2a2f70ff1',2,1,1.78152480213908457761e+09);
CREATE TABLE identity (
        id TEXT NOT NULL,
        type TEXT NOT NULL,
        url TEXT NOT NULL,
        client TEXT NOT NULL
    );
INSERT INTO "identity" VALUES('f8a174eab7664ea39420e4485dad24a9','academy','http://127.0.0.1:8765','client-1');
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
INSERT INTO "links" VALUES('1','ebfbf3db-9f8f-44d4-b326-15b2a2f70ff1',1,'Ann','Lee','ann.lee@example.org','1','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": "Aquatics"}',1.78256160354756093026e+09,NULL,0,0,1,1.78152480213908457761e+09,'[]');
INSERT INTO "links" VALUES('2','313465d3-9347-4f54-898a-b9cdfc43cfff',1,'Bo','Park','bo.park@example.org','2','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160354756093026e+09,NULL,0,0,1,1.78152480213981127734e+09,'[]');
INSERT INTO "links" VALUES('10','3f4a2b30-1570-4c85-9734-b4bd5b669e74',1,'Jo','Gum','jo.gum@example.org','10','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160354756093026e+09,NULL,0,0,1,1.78152480215193438533e+09,'[]');
INSERT INTO "links" VALUES('3','c9eb70e9-3223-44b2-9ba7-ef0792089cd6',1,'Cy','Fox','cy.fox@example.org','3','{"locations": ["loc-down"], "role": "Learner", "position": "Cook", "program_type": ""}',1.78256160354756093026e+09,NULL,0,0,1,1.78152480216603517531e+09,'[]');
INSERT INTO "links" VALUES('31','37b2aeda-9709-4b36-91c3-73305bb007aa',1,'First31','Last31','first31.last31@example.org','31','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160354756093026e+09,NULL,0,0,1,1.78152480222627687452e+09,'[]');
INSERT INTO "links" VALUES('32','ca7df946-a150-4df6-80b2-9980a58caa28',1,'First32','Last32','first32.last32@example.org','32','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160354756093026e+09,NULL,0,0,1,1.78152480223006320003e+09,'[]');
INSERT INTO "links" VALUES('30','730de22c-96c6-43a3-82da-a30259649091',1,'First30','Last30','first30.last30@example.org','30','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160354756093026e+09,NULL,0,0,1,1.78152480223836946491e+09,'[]');
INSERT INTO "links" VALUES('33','29f307c6-856c-4304-b2b1-9d2f5faa0787',1,'First33','Last33','first33.last33@example.org','33','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160354756093026e+09,NULL,0,0,1,1.78152480225002074237e+09,'[]');
INSERT INTO "links" VALUES('35','26c06770-c911-421e-98d0-cd19c2451f72',1,'First35','Last35','first35.last35@example.org','35','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160354756093026e+09,NULL,0,0,1,1.78152480230019044874e+09,'[]');
INSERT INTO "links" VALUES('34','17cda8f0-00c2-4707-bcd1-a4126296980d',1,'First34','Last34','first34.last34@example.org','34','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160354756093026e+09,NULL,0,0,1,1.78152480230309414859e+09,'[]');
INSERT INTO "links" VALUES('36','7841fc29-8309-48be-a7a6-1be8283dd39c',1,'First36','Last36','first36.last36@example.org','36','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160354756093026e+09,NULL,0,0,1,1.78152480231848645217e+09,'[]');
INSERT INTO "links" VALUES('37','9a988918-5c03-4629-8044-0b6cf3faab7e',1,'First37','Last37','first37.last37@example.org','37','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160354756093026e+09,NULL,0,0,1,1.78152480233017778397e+09,'[]');
INSERT INTO "links" VALUES('38','0faa2475-c188-40e1-a7b6-77c7a30df173',1,'First38','Last38','first38.last38@example.org','38','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160354756093026e+09,NULL,0,0,1,1.78152480236996936793e+09,'[]');
INSERT INTO "links" VALUES('4','cb762c63-53f7-4567-8817-027f74f43a7c',1,'Di','Oak','di.oak@example.org','4','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.781611203385858059e+09,NULL,0,0,1,1.78152480239077258107e+09,'[]');
INSERT INTO "links" VALUES('39','d81ad29b-afc7-4d72-9b99-5084f4c351fd',1,'First39','Last39','first39.last39@example.org','39','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160354756093026e+09,NULL,0,0,1,1.78152480239804482465e+09,'[]');
INSERT INTO "links" VALUES('40','18afb892-5158-4ff0-b366-37dcddbc1bd7',1,'First40','Last40','first40.last40@example.org','40','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160354756093026e+09,NULL,0,0,1,1.78152480242270946507e+09,'[]');
INSERT INTO "links" VALUES('7','85463ae1-56b4-4fb4-8947-0750bad34487',0,'Gus','Yew','gus.yew@example.org','7','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160383856153495e+09,NULL,0,0,1,1.78152480246799707411e+09,'[]');
INSERT INTO "links" VALUES('41','d6a4c75b-cb78-4426-8e03-284588990d05',1,'First41','Last41','first41.last41@example.org','41','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160354756093026e+09,NULL,0,0,1,1.7815248024741840362e+09,'[]');
INSERT INTO "links" VALUES('5','1856ddd3-a87d-453f-972f-6f2d4296454f',1,'Ed','Elm','ed.elm@example.org','5','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.781611203385858059e+09,NULL,0,0,1,1.78152480248598456377e+09,'[]');
INSERT INTO "links" VALUES('6','237f2682-0a08-4bc6-9571-0072c43e4f18',1,'Flo','Ash','flo.ash@example.org','6','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.781611203385858059e+09,NULL,0,0,1,1.7815248024826672077e+09,'[]');
INSERT INTO "links" VALUES('9','188729d0-2571-4568-aac5-142f49a40f70',1,'Ida','Bay','ida.bay@example.org','9','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.781611203385858059e+09,NULL,0,0,1,1.78152480251490736009e+09,'[]');
INSERT INTO "links" VALUES('8','038f9931-a903-428a-87d0-3efe6f57856a',0,'Hal','Fir','hal.fir@example.org','8','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160385435533525e+09,NULL,0,0,1,1.78152480251497030263e+09,'[]');
INSERT INTO "links" VALUES('15','35ae1004-dbc2-4065-87db-91f3930a7cf0',1,'Oli','Tea','oli.tea@example.org','15','{"locations": ["loc-down"], "role": "Learner", "position": "", "program_type": ""}',1.78256160382377028469e+09,NULL,0,0,1,1.78256160382377028469e+09,'[]');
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
INSERT INTO "open_items" VALUES('hold','changed_by_hand','9','{"type":"hold","kind":"changed_by_hand","subject":"9","message":"someone deactivated the account on the platform, and the roster has them as active.","since":"2026-06-27","fix":"If they should be suspended, tell HR. To lift it, reactivate the account there, or run `roster-sync link 9 188729d0-2571-4568-aac5-142f49a40f70`.","person":"9","name":"Ida Bay","stake":["someone deactivated the account on the platform, and the roster has them as active."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('hold','missing_value','1:Rae Nut','{"type":"hold","kind":"missing_value","subject":"1:Rae Nut","message":"id is blank.","since":"2026-06-27","fix":"Have HR fill it in.","person":"","name":"Rae Nut on row 31","stake":["id is blank."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('hold','missing_value','2:Rae Nut','{"type":"hold","kind":"missing_value","subject":"2:Rae Nut","message":"id is blank.","since":"2026-06-27","fix":"Have HR fill it in.","person":"","name":"Rae Nut on row 32","stake":["id is blank."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('hold','missing_value','1:','{"type":"hold","kind":"missing_value","subject":"1:","message":"id is blank.","since":"2026-06-27","fix":"Have HR fill it in.","person":"","name":"someone on row 33","stake":["id is blank."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('hold','missing_value','16','{"type":"hold","kind":"missing_value","subject":"16","message":"email is blank. No account of theirs is open. They lack Abuse Basics (BASICS).","since":"2026-06-27","fix":"Have HR fill it in.","person":"16","name":"Pat Fig","stake":["email is blank.","No account of theirs is open.","They lack Abuse Basics (BASICS)."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('hold','name_mismatch','6','{"type":"hold","kind":"name_mismatch","subject":"6","message":"this id''s account may be someone else''s: it is that of \"Flo Ash\", flo.ash@example.org. No account of theirs is open. They lack Abuse Basics (BASICS).","since":"2026-06-27","fix":"If it is the same person, run `roster-sync link 6 237f2682-0a08-4bc6-9571-0072c43e4f18`. If not, have HR give this person an id of their own.","person":"6","name":"Zoe Quill","stake":["this id''s account may be someone else''s: it is that of \"Flo Ash\", flo.ash@example.org.","No account of theirs is open.","They lack Abuse Basics (BASICS)."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('hold','shared_address','11','{"type":"hold","kind":"shared_address","subject":"11","message":"family@example.org is also the email of Lou Ivy (12). No account of theirs is open. They lack Abuse Basics (BASICS).","since":"2026-06-27","fix":"Have HR give each their own address: an address can be on one account only.","person":"11","name":"Kit Ivy","stake":["family@example.org is also the email of Lou Ivy (12).","No account of theirs is open.","They lack Abuse Basics (BASICS)."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('hold','shared_address','12','{"type":"hold","kind":"shared_address","subject":"12","message":"family@example.org is also the email of Kit Ivy (11). No account of theirs is open. They lack Abuse Basics (BASICS).","since":"2026-06-27","fix":"Have HR give each their own address: an address can be on one account only.","person":"12","name":"Lou Ivy","stake":["family@example.org is also the email of Kit Ivy (11).","No account of theirs is open.","They lack Abuse Basics (BASICS)."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('hold','unknown_status','4','{"type":"hold","kind":"unknown_status","subject":"4","message":"status \"Sabbatical\" is not in roster.statuses.","since":"2026-06-27","fix":"List it there as active, leave or inactive.","person":"4","name":"Di Oak","stake":["status \"Sabbatical\" is not in roster.statuses."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('hold','unknown_value','5','{"type":"hold","kind":"unknown_value","subject":"5","message":"location \"Dowtown\" is not in catalog.csv. Did you mean \"Downtown Branch\"? They lack Aquatics Path (PATH).","since":"2026-06-27","fix":"Correct it in HR, or translate it under roster.values.location.","person":"5","name":"Ed Elm","stake":["location \"Dowtown\" is not in catalog.csv. Did you mean \"Downtown Branch\"?","They lack Aquatics Path (PATH)."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('concern','doubtful_dates','10','{"type":"concern","kind":"doubtful_dates","subject":"10","message":"Jo Gum (10) does not start until 2027-01-04, but has an open account, which gets no training.","since":"2026-06-27","fix":"Have HR correct the status or the dates.","person":"10","name":"Jo Gum","stake":["does not start until 2027-01-04, but has an open account, which gets no training."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('concern','doubtful_dates','14','{"type":"concern","kind":"doubtful_dates","subject":"14","message":"Ned Rue (14) has not left by status, but has the end date 2026-05-01, and so no access.","since":"2026-06-27","fix":"Have HR correct the status or the dates.","person":"14","name":"Ned Rue","stake":["has not left by status, but has the end date 2026-05-01, and so no access."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('concern','doubtful_dates','15','{"type":"concern","kind":"doubtful_dates","subject":"15","message":"Oli Tea (15) has an end date (2026-05-01) just before the start (2026-05-10), and counts as staying.","since":"2026-06-27","fix":"Have HR correct the status or the dates.","person":"15","name":"Oli Tea","stake":["has an end date (2026-05-01) just before the start (2026-05-10), and counts as staying."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('concern','doubtful_dates','17','{"type":"concern","kind":"doubtful_dates","subject":"17","message":"Quin May (17) was rehired on 2026-06-20, but has left by status, and so has no access.","since":"2026-06-27","fix":"Have HR correct the status or the dates.","person":"17","name":"Quin May","stake":["was rehired on 2026-06-20, but has left by status, and so has no access."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('concern','doubtful_dates','8','{"type":"concern","kind":"doubtful_dates","subject":"8","message":"Hal Fir (8) has left by status, but works until 2026-12-01, and has lost access.","since":"2026-06-27","fix":"Have HR correct the status or the dates.","person":"8","name":"Hal Fir","stake":["has left by status, but works until 2026-12-01, and has lost access."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('concern','overdue','4','{"type":"concern","kind":"overdue","subject":"4","message":"Di Oak (4) is overdue with Abuse Basics (BASICS), due on 2026-06-25.","since":"2026-06-27","fix":"Have them take it. If they have, load the completion with `roster-sync events import`.","person":"4","name":"Di Oak","stake":["con-basics"],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('concern','overdue','5','{"type":"concern","kind":"overdue","subject":"5","message":"Ed Elm (5) is overdue with Abuse Basics (BASICS), due on 2026-06-25.","since":"2026-06-27","fix":"Have them take it. If they have, load the completion with `roster-sync events import`.","person":"5","name":"Ed Elm","stake":["con-basics"],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('concern','overdue','6','{"type":"concern","kind":"overdue","subject":"6","message":"Zoe Quill (6) is overdue with Abuse Basics (BASICS), due on 2026-06-25.","since":"2026-06-27","fix":"Have them take it. If they have, load the completion with `roster-sync events import`.","person":"6","name":"Zoe Quill","stake":["con-basics"],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('concern','overdue','9','{"type":"concern","kind":"overdue","subject":"9","message":"Ida Bay (9) is overdue with Abuse Basics (BASICS), due on 2026-06-25.","since":"2026-06-27","fix":"Have them take it. If they have, load the completion with `roster-sync events import`.","person":"9","name":"Ida Bay","stake":["con-basics"],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('concern','expired','1','{"type":"concern","kind":"expired","subject":"1","message":"Ann Lee (1) has not renewed Abuse Basics (BASICS), expired on 2026-06-20.","since":"2026-06-27","fix":"Have them take it. If they have, load the completion with `roster-sync events import`.","person":"1","name":"Ann Lee","stake":["con-basics"],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('concern','unused_rule','camp','{"type":"concern","kind":"unused_rule","subject":"camp","message":"The assignment rule \"camp\" matches nobody.","since":"2026-06-15","fix":"Check its conditions against the export.","person":"","name":"","stake":["({''program_type'': (''camp'',)}, {})"],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":false}');
INSERT INTO "open_items" VALUES('concern','overdue','2','{"type":"concern","kind":"overdue","subject":"2","message":"Bo Park (2) is overdue with Abuse Basics (BASICS), due on 2026-06-25.","since":"2026-06-27","fix":"Have them take it. If they have, load the completion with `roster-sync events import`.","person":"2","name":"Bo Park","stake":["con-basics"],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":true}');
INSERT INTO "open_items" VALUES('concern','no_rule','3','{"type":"concern","kind":"no_rule","subject":"3","message":"Cy Fox (3) matches no assignment rule.","since":"2026-06-15","fix":"Add or correct a rule. If they need no training, acknowledge it.","person":"3","name":"Cy Fox","stake":[],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":true}');
INSERT INTO "open_items" VALUES('concern','doubtful_dates','13','{"type":"concern","kind":"doubtful_dates","subject":"13","message":"Max Box (13) does not start until 2028-01-03, and so gets no account or training.","since":"2026-06-27","fix":"Have HR correct the status or the dates.","person":"13","name":"Max Box","stake":["does not start until 2028-01-03, and so gets no account or training."],"until":null,"logged":true,"notified":"2026-06-27","acknowledged":true}');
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
INSERT INTO "people" VALUES('1','[["email","first_name","id","last_name","location","program_type","status"],["everyone","aquatics"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null],["con-path","2026-06-15",null,[],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('10','[["email","first_name","id","last_name","location","start_date","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],false,null,null,false,null,[],[],0]',3);
INSERT INTO "people" VALUES('11','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-27",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',3);
INSERT INTO "people" VALUES('12','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-27",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',3);
INSERT INTO "people" VALUES('13','[["email","first_name","id","last_name","location","start_date","status"],[],[],false,null,null,false,null,[],[],0]',3);
INSERT INTO "people" VALUES('14','[["email","end_date","first_name","id","last_name","location","status"],[],[],false,"2026-06-27","2026-05-01",false,null,[],[],0]',3);
INSERT INTO "people" VALUES('15','[["email","first_name","id","last_name","location","start_date","status"],["everyone"],[["con-basics","2026-06-27",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',3);
INSERT INTO "people" VALUES('16','[["first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-27",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',3);
INSERT INTO "people" VALUES('17','[["email","first_name","id","last_name","location","rehire_date","status"],[],[],false,"2026-06-27",null,false,null,[],[],0]',3);
INSERT INTO "people" VALUES('2','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('3','[["email","first_name","id","last_name","location","position","status"],[],[],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('30','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('31','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('32','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('33','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('34','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('35','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('36','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('37','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('38','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('39','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('4','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('40','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('41','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('5','[["email","first_name","id","last_name","location","program_type","status"],["everyone","aquatics"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null],["con-path","2026-06-27",null,[],null]],true,null,null,false,null,[],[],0]',3);
INSERT INTO "people" VALUES('6','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
INSERT INTO "people" VALUES('7','[["email","end_date","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],false,"2026-06-27",null,false,null,[],[],0]',3);
INSERT INTO "people" VALUES('8','[["email","end_date","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],false,"2026-06-27",null,false,null,[],[],0]',3);
INSERT INTO "people" VALUES('9','[["email","first_name","id","last_name","location","status"],["everyone"],[["con-basics","2026-06-15",10,[[365,null,0,30,[]]],null]],true,null,null,false,null,[],[],0]',1);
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
INSERT INTO "resets" VALUES('ebfbf3db-9f8f-44d4-b326-15b2a2f70ff1',1,1.78161120346801042559e+09,1750463999.0);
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
INSERT INTO "runs" VALUES(1,'run','sync@example.org',1781524801.95808,1.78152480266598534585e+09,0,'84b66278cb4a4c499147153114a328a5','roster.csv','47e4aeb32a15a51b02b33b00d9bc1d846c721ca03556f0751c47d36d1d65b359',1,NULL,0,22,0,'','runs/state-20260615T120001Z-1.html',1.78152480164580798152e+09);
INSERT INTO "runs" VALUES(2,'run','sync@example.org',1.78161120343282198901e+09,1.78161120349794793128e+09,0,'86692fef1fb34874929801c32b9700e3','roster.csv','47e4aeb32a15a51b02b33b00d9bc1d846c721ca03556f0751c47d36d1d65b359',1,NULL,0,1,0,'','runs/state-20260616T120003Z-2.html',1.781611203385858059e+09);
INSERT INTO "runs" VALUES(3,'run','sync@example.org',1.78256160377579689021e+09,1.78256160388988447191e+09,1,'7560372c9b1a466591af375c3f6362eb','roster.csv','ecd8b1450eef75c0abbf70522d647de853e1adbec3835ed3cbebd40157086b88',1,NULL,0,3,10,'','runs/state-20260627T120003Z-3.html',1.78256160354756093026e+09);
CREATE TABLE skus (                  -- every SKU that a catalog has had
        sku TEXT PRIMARY KEY,            -- in lower case
        content_id TEXT NOT NULL
    ) WITHOUT ROWID;
INSERT INTO "skus" VALUES('basics','con-basics');
INSERT INTO "skus" VALUES('camp','con-camp');
INSERT INTO "skus" VALUES('locker','con-locker');
INSERT INTO "skus" VALUES('path','con-path');
INSERT INTO "skus" VALUES('water','con-water');
CREATE TABLE steps (                 -- manual steps that wait for `done`
        person TEXT NOT NULL,
        plan TEXT NOT NULL,              -- a one-off plan's id, or '' if the roster calls for it
        change TEXT NOT NULL, asked_at REAL NOT NULL DEFAULT 0, overtakes INTEGER NOT NULL DEFAULT 0,            -- JSON, as in a saved plan
        PRIMARY KEY (person, plan)
    );
CREATE TABLE timeline (              -- a row whenever a run leaves an account otherwise
        number INTEGER PRIMARY KEY,
        account TEXT NOT NULL,
        day TEXT NOT NULL,
        entry TEXT                       -- JSON. NULL: closed or gone
    );
INSERT INTO "timeline" VALUES(1,'ebfbf3db-9f8f-44d4-b326-15b2a2f70ff1','2026-06-15','["1","Ann","Lee","ann.lee@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"Aquatics\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null],[\"con-path\",\"2026-06-15\",null,[],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(2,'313465d3-9347-4f54-898a-b9cdfc43cfff','2026-06-15','["2","Bo","Park","bo.park@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(3,'3f4a2b30-1570-4c85-9734-b4bd5b669e74','2026-06-15','["10","Jo","Gum","jo.gum@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(4,'c9eb70e9-3223-44b2-9ba7-ef0792089cd6','2026-06-15','["3","Cy","Fox","cy.fox@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"Cook\", \"program_type\": \"\"}","[]",1,"[]"]');
INSERT INTO "timeline" VALUES(5,'37b2aeda-9709-4b36-91c3-73305bb007aa','2026-06-15','["31","First31","Last31","first31.last31@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(6,'ca7df946-a150-4df6-80b2-9980a58caa28','2026-06-15','["32","First32","Last32","first32.last32@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(7,'730de22c-96c6-43a3-82da-a30259649091','2026-06-15','["30","First30","Last30","first30.last30@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(8,'29f307c6-856c-4304-b2b1-9d2f5faa0787','2026-06-15','["33","First33","Last33","first33.last33@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(9,'26c06770-c911-421e-98d0-cd19c2451f72','2026-06-15','["35","First35","Last35","first35.last35@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(10,'17cda8f0-00c2-4707-bcd1-a4126296980d','2026-06-15','["34","First34","Last34","first34.last34@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(11,'7841fc29-8309-48be-a7a6-1be8283dd39c','2026-06-15','["36","First36","Last36","first36.last36@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(12,'9a988918-5c03-4629-8044-0b6cf3faab7e','2026-06-15','["37","First37","Last37","first37.last37@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(13,'0faa2475-c188-40e1-a7b6-77c7a30df173','2026-06-15','["38","First38","Last38","first38.last38@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(14,'cb762c63-53f7-4567-8817-027f74f43a7c','2026-06-15','["4","Di","Oak","di.oak@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(15,'d81ad29b-afc7-4d72-9b99-5084f4c351fd','2026-06-15','["39","First39","Last39","first39.last39@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(16,'18afb892-5158-4ff0-b366-37dcddbc1bd7','2026-06-15','["40","First40","Last40","first40.last40@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(17,'85463ae1-56b4-4fb4-8947-0750bad34487','2026-06-15','["7","Gus","Yew","gus.yew@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(18,'d6a4c75b-cb78-4426-8e03-284588990d05','2026-06-15','["41","First41","Last41","first41.last41@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(19,'1856ddd3-a87d-453f-972f-6f2d4296454f','2026-06-15','["5","Ed","Elm","ed.elm@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(20,'237f2682-0a08-4bc6-9571-0072c43e4f18','2026-06-15','["6","Flo","Ash","flo.ash@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(21,'188729d0-2571-4568-aac5-142f49a40f70','2026-06-15','["9","Ida","Bay","ida.bay@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(22,'038f9931-a903-428a-87d0-3efe6f57856a','2026-06-15','["8","Hal","Fir","hal.fir@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(23,'','2026-06-15','[]');
INSERT INTO "timeline" VALUES(24,'ebfbf3db-9f8f-44d4-b326-15b2a2f70ff1','2026-06-16','["1","Ann","Lee","ann.lee@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"Aquatics\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null],[\"con-path\",\"2026-06-15\",null,[],null]]",1,"[[\"con-basics\",1781611203,1750463999.0]]"]');
INSERT INTO "timeline" VALUES(25,'3f4a2b30-1570-4c85-9734-b4bd5b669e74','2026-06-27','["10","Jo","Gum","jo.gum@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null]]",0,"[]"]');
INSERT INTO "timeline" VALUES(26,'85463ae1-56b4-4fb4-8947-0750bad34487','2026-06-27',NULL);
INSERT INTO "timeline" VALUES(27,'1856ddd3-a87d-453f-972f-6f2d4296454f','2026-06-27','["5","Ed","Elm","ed.elm@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-15\",10,[[365,null,0,30,[]]],null],[\"con-path\",\"2026-06-27\",null,[],null]]",1,"[]"]');
INSERT INTO "timeline" VALUES(28,'038f9931-a903-428a-87d0-3efe6f57856a','2026-06-27',NULL);
INSERT INTO "timeline" VALUES(29,'35ae1004-dbc2-4065-87db-91f3930a7cf0','2026-06-27','["15","Oli","Tea","oli.tea@example.org","{\"locations\": [\"loc-down\"], \"role\": \"Learner\", \"position\": \"\", \"program_type\": \"\"}","[[\"con-basics\",\"2026-06-27\",10,[[365,null,0,30,[]]],null]]",1,"[]"]');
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
INSERT INTO "writes" VALUES(1,1,'1','create','["con-basics", "con-path"]',X'47AB1B31E82633B307B3D033',NULL,1.78152480207831931109e+09,1.78152480213908457761e+09,'done');
INSERT INTO "writes" VALUES(2,1,'2','create','["con-basics"]',X'7DFAD15018E4CD106D0CBB4B',NULL,1.78152480210191082959e+09,1.78152480213981127734e+09,'done');
INSERT INTO "writes" VALUES(3,1,'10','create','["con-basics"]',X'15667019D15E20D3D2525C72',NULL,1.78152480210997223855e+09,1.78152480215193438533e+09,'done');
INSERT INTO "writes" VALUES(4,1,'3','create','[]',X'0A9B0597F2AF35373CCD1973',NULL,1.78152480212246823315e+09,1.78152480216603517531e+09,'done');
INSERT INTO "writes" VALUES(5,1,'30','create','["con-basics"]',X'C3E11E55C46FD507E69B8D07',NULL,1.78152480217011713976e+09,1.78152480223836946491e+09,'done');
INSERT INTO "writes" VALUES(6,1,'31','create','["con-basics"]',X'70D576C92BC7060F2688900A',NULL,1.78152480217797780032e+09,1.78152480222627687452e+09,'done');
INSERT INTO "writes" VALUES(7,1,'32','create','["con-basics"]',X'4A166FF7C30BE3F169BD8D09',NULL,1.78152480219864511488e+09,1.78152480223006320003e+09,'done');
INSERT INTO "writes" VALUES(8,1,'33','create','["con-basics"]',X'629DEE317A85204C74D747D6',NULL,1.78152480221021580699e+09,1.78152480225002074237e+09,'done');
INSERT INTO "writes" VALUES(9,1,'34','create','["con-basics"]',X'5775EC23664AE3882AC9948E',NULL,1.78152480226246285439e+09,1.78152480230309414859e+09,'done');
INSERT INTO "writes" VALUES(10,1,'35','create','["con-basics"]',X'8BC80F5CD47B11DC9B5C99A6',NULL,1.78152480227510857579e+09,1.78152480230019044874e+09,'done');
INSERT INTO "writes" VALUES(11,1,'36','create','["con-basics"]',X'68F1127A43AF78E92FAEE032',NULL,1.78152480227696228022e+09,1.78152480231848645217e+09,'done');
INSERT INTO "writes" VALUES(12,1,'37','create','["con-basics"]',X'3D2250A45F4FECD35F2BCA90',NULL,1.78152480228413438801e+09,1.78152480233017778397e+09,'done');
INSERT INTO "writes" VALUES(13,1,'38','create','["con-basics"]',X'84D670F7F1425BFE768256E8',NULL,1.78152480232210969927e+09,1.78152480236996936793e+09,'done');
INSERT INTO "writes" VALUES(14,1,'39','create','["con-basics"]',X'56DF213B1781F00D0CF0E244',NULL,1.78152480233815050129e+09,1.78152480239804482465e+09,'done');
INSERT INTO "writes" VALUES(15,1,'4','create','["con-basics"]',X'C403EB1B2F446F3BCBB07386',NULL,1.78152480236242079735e+09,1.78152480239077258107e+09,'done');
INSERT INTO "writes" VALUES(16,1,'40','create','["con-basics"]',X'B49C32E6E836939AFC48ABE7',NULL,1.78152480237811017033e+09,1.78152480242270946507e+09,'done');
INSERT INTO "writes" VALUES(17,1,'41','create','["con-basics"]',X'BDB9052F65F426E76255F301',NULL,1.78152480241823792453e+09,1.7815248024741840362e+09,'done');
INSERT INTO "writes" VALUES(18,1,'6','create','["con-basics"]',X'6DA703364AB46AE6DAD08EED',NULL,1.78152480243837237354e+09,1.7815248024826672077e+09,'done');
INSERT INTO "writes" VALUES(19,1,'7','create','["con-basics"]',X'EEC691B79BB55A228C449DEC',NULL,1781524802.4507,1.78152480246799707411e+09,'done');
INSERT INTO "writes" VALUES(20,1,'5','create','["con-basics"]',X'098C9DDB953CC98454CAECE8',NULL,1.78152480245504927633e+09,1.78152480248598456377e+09,'done');
INSERT INTO "writes" VALUES(21,1,'9','create','["con-basics"]',X'F2344E463362873E8F3966AB',NULL,1.78152480249448800088e+09,1.78152480251490736009e+09,'done');
INSERT INTO "writes" VALUES(22,1,'8','create','["con-basics"]',X'63E961AB4ADB06090AF1A723',NULL,1.78152480250255417825e+09,1.78152480251497030263e+09,'done');
INSERT INTO "writes" VALUES(23,2,'1','reenroll','["con-basics"]',X'9B0191FEF87836A0B1E48329',NULL,1.7816112034608430863e+09,1.78161120346801042559e+09,'done');
INSERT INTO "writes" VALUES(24,3,'15','create','["con-basics"]',X'C01DE18F4C37DB51DC49B991',NULL,1.78256160380723810195e+09,1.78256160382377028469e+09,'done');
INSERT INTO "writes" VALUES(25,3,'7','deactivate','[]',X'A291C33A51C930BC5B0CC698',NULL,1.78256160380916428565e+09,1.78256160383856153495e+09,'done');
INSERT INTO "writes" VALUES(26,3,'8','deactivate','[]',X'EF99152F7BA44F68ACE4C11F',NULL,1.78256160381800746921e+09,1.78256160385435533525e+09,'done');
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
