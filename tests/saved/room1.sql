-- An invented room in schema 1, with round 4 still open.
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE places (
        round INTEGER NOT NULL REFERENCES rounds ON DELETE CASCADE,
        place INTEGER NOT NULL,
        seat INTEGER NOT NULL,
        value REAL NOT NULL,
        bid REAL,
        automatic INTEGER NOT NULL DEFAULT 0,
        won INTEGER,
        paid REAL,
        PRIMARY KEY (round, place)
    ) WITHOUT ROWID;
INSERT INTO "places" VALUES(1,0,3,15.2,10.9,1,0,0.0);
INSERT INTO "places" VALUES(1,1,1,18.2,30.0,0,1,30.0);
INSERT INTO "places" VALUES(1,2,2,63.6,12.5,0,0,0.0);
INSERT INTO "places" VALUES(1,3,0,98.4,37.9,1,1,37.9);
INSERT INTO "places" VALUES(2,0,3,13.5,5.0,0,0,0.0);
INSERT INTO "places" VALUES(2,1,2,57.5,80.0,0,1,50.0);
INSERT INTO "places" VALUES(2,2,1,10.6,60.0,0,0,0.0);
INSERT INTO "places" VALUES(2,3,0,50.7,50.7,1,1,50.0);
INSERT INTO "places" VALUES(3,0,1,16.3,60.0,0,0,0.0);
INSERT INTO "places" VALUES(3,1,2,92.2,80.0,0,1,62.5);
INSERT INTO "places" VALUES(3,2,3,84.7,5.0,0,0,0.0);
INSERT INTO "places" VALUES(3,3,0,28.4,28.4,1,0,0.0);
INSERT INTO "places" VALUES(4,0,2,39.3,NULL,0,NULL,NULL);
INSERT INTO "places" VALUES(4,1,3,58.0,NULL,0,NULL,NULL);
INSERT INTO "places" VALUES(4,2,1,89.9,42.0,0,NULL,NULL);
INSERT INTO "places" VALUES(4,3,0,8.4,8.4,1,NULL,NULL);
CREATE TABLE rooms (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        code TEXT NOT NULL UNIQUE,
        key_hash TEXT NOT NULL UNIQUE,
        invitation TEXT NOT NULL,
        scenario TEXT NOT NULL,
        lot INTEGER NOT NULL,
        erratic INTEGER NOT NULL,
        choices TEXT NOT NULL DEFAULT '{}',
        locked INTEGER NOT NULL DEFAULT 0,
        used REAL NOT NULL
    );
INSERT INTO "rooms" VALUES(1,'QLRL','12e1a6d21c8a22bf94db1ea4f921439299fc60275c19746b4efc891b209ec2ac','569c87e5','{
  "version": 1,
  "name": "An invented market",
  "unit": "$",
  "values": [0, 25, 50, 75],
  "buyers": 2,
  "model": "dominant",
  "rebates": false,
  "seller_value": 0.0,
  "priors": [
    {"name": "Weak", "probabilities": [0.4, 0.3, 0.2, 0.1]},
    {"name": "Split", "probabilities": [0.4, 0.1, 0.1, 0.4]}
  ]
}
',789502654,0,'{"hide_names":true,"seconds":0}',0,1800000000.0);
CREATE TABLE rounds (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        room INTEGER NOT NULL REFERENCES rooms ON DELETE CASCADE,
        number INTEGER NOT NULL,
        step INTEGER,
        secret INTEGER NOT NULL,
        deadline REAL,
        closed INTEGER NOT NULL DEFAULT 0,
        setup TEXT NOT NULL,
        UNIQUE (room, number)
    );
INSERT INTO "rounds" VALUES(1,1,1,NULL,0,NULL,1,'{"rule": {"format": "first-price", "buyers": 2, "reserve": 10.0}, "market": {"name": "Weak", "edges": [0.0, 25.0, 50.0, 75.0, 100.0], "shares": [0.4, 0.3, 0.2, 0.1], "seller_value": 0.0, "unit": "$"}}');
INSERT INTO "rounds" VALUES(2,1,2,NULL,0,NULL,1,'{"rule": {"format": "designed", "scenario": {"version": 1, "name": "An invented market", "unit": "$", "values": [0, 25, 50, 75], "buyers": 2, "model": "dominant", "rebates": false, "seller_value": 0.0, "priors": [{"name": "Weak", "probabilities": [0.4, 0.3, 0.2, 0.1]}, {"name": "Split", "probabilities": [0.4, 0.1, 0.1, 0.4]}]}, "summary": "From $50 up the highest bid wins.", "fine_print": "", "ranks": [[-1, -1, 0, 1]], "chances": [1.0]}, "market": {"name": "Weak", "edges": [0.0, 25.0, 50.0, 75.0, 100.0], "shares": [0.4, 0.3, 0.2, 0.1], "seller_value": 0.0, "unit": "$"}}');
INSERT INTO "rounds" VALUES(3,1,3,NULL,0,NULL,1,'{"rule": {"format": "designed", "scenario": {"version": 1, "name": "An invented market", "unit": "$", "values": [0, 25, 50, 75], "buyers": 2, "model": "dominant", "rebates": false, "seller_value": 0.0, "priors": [{"name": "Weak", "probabilities": [0.4, 0.3, 0.2, 0.1]}, {"name": "Split", "probabilities": [0.4, 0.1, 0.1, 0.4]}]}, "summary": "From $50 up the highest bid wins.", "fine_print": "", "allocation": [[0.0, 0.0, 0.0, 0.0], [0.0, 0.0, 0.0, 0.0], [1.0, 1.0, 0.5, 0.0], [1.0, 1.0, 1.0, 0.5]], "payment": [[0.0, 0.0, 0.0, 0.0], [0.0, 0.0, 0.0, 0.0], [50.0, 50.0, 25.0, 0.0], [50.0, 50.0, 62.5, 37.5]]}, "market": {"name": "Weak", "edges": [0.0, 25.0, 50.0, 75.0, 100.0], "shares": [0.4, 0.3, 0.2, 0.1], "seller_value": 0.0, "unit": "$"}}');
INSERT INTO "rounds" VALUES(4,1,4,1,1,NULL,0,'{"rule": {"format": "second-price", "buyers": 2, "reserve": 0.0}, "market": {"name": "Weak", "edges": [0.0, 25.0, 50.0, 75.0, 100.0], "shares": [0.4, 0.3, 0.2, 0.1], "seller_value": 0.0, "unit": "$"}}');
CREATE TABLE seats (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        room INTEGER NOT NULL REFERENCES rooms ON DELETE CASCADE,
        token_hash TEXT,
        nickname TEXT NOT NULL,
        bot INTEGER NOT NULL DEFAULT 0,
        removed INTEGER NOT NULL DEFAULT 0,
        earned REAL NOT NULL DEFAULT 0,
        UNIQUE (room, token_hash)
    );
INSERT INTO "seats" VALUES(1,1,'5093176dbca2460bc9edc0671bb1d50267ab5be819c54371d815f8d46c0cca22','Ada',0,0,-11.8);
INSERT INTO "seats" VALUES(2,1,'c3a12e4035af6f01addef498274f5699006da6baef29d5bd4573adf2b2949513','Bo',0,0,37.2);
INSERT INTO "seats" VALUES(3,1,'e4d9c5052702ab5283bc07887fc9357d3470e10b149aba1eb3e1daf3b97b0e05','Cy',0,0,0.0);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('rooms',1);
INSERT INTO "sqlite_sequence" VALUES('seats',3);
INSERT INTO "sqlite_sequence" VALUES('rounds',4);
COMMIT;
