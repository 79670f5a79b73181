CREATE TABLE t (n INT PRIMARY KEY);
BEGIN;
SAVEPOINT untouched;
INSERT INTO t VALUES (1);
--| INSERT 1
-- A failed statement undoes itself only.
INSERT INTO t VALUES (2), (1);
--| ERROR 23505: duplicate key value violates unique constraint "t_pkey"
--| HINT: key (n)=(1) already exists
SAVEPOINT one;
INSERT INTO t VALUES (3);
--| INSERT 1
CREATE TABLE gone (n INT);
SAVEPOINT three;
ROLLBACK TO one;
RELEASE three;
--| ERROR 3B001: savepoint "three" does not exist (at "three")
SELECT * FROM gone;
--| ERROR 42P01: relation "gone" does not exist (at "gone")
SELECT * FROM t;
--| n
--| 1
ROLLBACK TO untouched;
INSERT INTO t VALUES (4);
--| INSERT 1
BEGIN;
--| NOTICE: there is already a transaction in progress
COMMIT;
SELECT * FROM t;
--| n
--| 4
COMMIT;
--| NOTICE: there is no transaction in progress
SAVEPOINT outside;
--| ERROR 25P01: SAVEPOINT can only be used in transaction blocks (at "SAVEPOINT")
--| HINT: start one with BEGIN

BEGIN READ ONLY;
CHECKPOINT;
--| NOTICE: the checkpoint will run when this transaction ends
VACUUM;
--| ERROR 25001: VACUUM cannot run inside a transaction block
--| HINT: COMMIT or ROLLBACK first
DELETE FROM t;
--| ERROR 25006: cannot write in a read-only transaction
ROLLBACK;

SET work_mem = '1024kB';
SHOW work_mem;
--| work_mem
--| 1MB
RESET work_mem;
SHOW work_mem;
--| work_mem
--| 64MB
SET work_mem = 'plenty';
--| ERROR 22023: invalid value for parameter "work_mem": "plenty" (at "'plenty'")
--| HINT: it takes a size from '64kB' to '2GB'
SET workmem = '1MB';
--| ERROR 42704: unrecognized configuration parameter "workmem" (at "workmem")
--| HINT: did you mean "work_mem"?
SET lock_timeout = 1500;
SHOW lock_timeout;
--| lock_timeout
--| 1500ms
SET statement_timeout = 0;
--| NOTICE: skipped the PostgreSQL setting statement_timeout
SET client_encoding = 'LATIN1';
SET client_encoding = 'UTF-16';
--| ERROR 22023: a script cannot change to the encoding "UTF-16" (at "'UTF-16'")
--| HINT: a script in UTF-16 needs only a byte-order mark
SET NAMES 'nonesuch';
--| ERROR 22023: encoding "nonesuch" is not known (at "'nonesuch'")
--| HINT: some that are: UTF-8, UTF-16LE, windows-1252, windows-1251, latin1, shift_jis, gbk, big5, euc-kr
SHOW tabels;
--| ERROR 42704: unrecognized configuration parameter "tabels" (at "tabels")
--| HINT: did you mean "TABLES"?
USE mian;
--| ERROR 3D000: database "mian" does not exist (at "mian")
--| HINT: did you mean "main"?
