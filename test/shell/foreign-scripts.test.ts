/** Scripts that are not in UTF-8, or not in PostgreSQL's dialect. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { decodedSource } from '../../src/shell/script/script-text.js';
import { Script } from '../../src/shell/script/script.js';
import { rookdb } from '../support/batch.js';
import { scratchDirectory, suite } from '../support/suite.js';

const test = suite('foreign scripts');
const latin1 = (text) => Buffer.from(text, 'latin1');

function run(...parts) {
  const path = join(scratchDirectory(), 'script.sql');
  writeFileSync(path, Buffer.concat(parts.map((part) => Buffer.from(part))));
  return rookdb(['--format', 'csv', '-f', path]);
}

// In Latin-1 the bytes of Ã© are also those of é in UTF-8, so only the setting can tell.
const CHANGING = Buffer.concat([
  Buffer.from("SELECT 'é'; SET client_encoding = 'LATIN1';"),
  latin1("SELECT 'Ã©', 'ü';\nset names 'WIN1251'; SELECT 'ÿ'; RESET client_encoding;"),
  Buffer.from("SELECT 'client_encoding; é'"),
]);

test('an encoding holds from its statement on, wherever the reads end', () => {
  for (const size of [1, 2, 3, 7, 16, 50, 1000]) {
    let at = 0;
    const read = (into, offset, length) => {
      const count = CHANGING.copy(into, offset, at, Math.min(at + Math.min(size, length), CHANGING.length));
      at += count;
      return count;
    };
    const script = new Script('script', decodedSource({ read }));
    const queries = [];
    for (let piece; (piece = script.next());) if (piece.text.startsWith('SELECT')) queries.push(piece.text.slice(7));
    assert.equal(queries, ["'é'", "'Ã©', 'ü'", "'я'", "'client_encoding; é'"], `reads of ${size}`);
  }
});

test('the data of COPY is decoded too, and a byte-order mark overrules the setting', () => {
  const script =
    "SET client_encoding = 'LATIN1';\nCREATE TABLE t (v TEXT);\nCOPY t FROM stdin;\nCuraçao\n\\.\nTABLE t;";
  assert.is(run(latin1(script)).stdout, 'v\nCuraçao\n');
  assert.is(run(Buffer.from(`\ufeff${script}`, 'utf16le')).stdout, 'v\nCuraçao\n');
  assert.match(
    run("SET client_encoding = 'WIN1252'; SELECT '", [0x81], "';").stderr,
    /not valid in its client_encoding/,
  );
});

test('the error of a MySQL or SQLite dump says what it is', () => {
  const dumps = {
    MySQL: [
      '/*!40101 SET NAMES utf8 */;\nDROP TABLE IF EXISTS `t`;\nCREATE TABLE `t` (\n`a` int(11),\n`b` datetime\n) ENGINE=InnoDB;',
      'LOCK TABLES `t` WRITE;',
      'SET SQL_MODE = "NO_AUTO_VALUE_ON_ZERO";',
      'SET @OLD_UNIQUE_CHECKS=@@UNIQUE_CHECKS, UNIQUE_CHECKS=0;',
      'SET NAMES utf8mb4;',
      'CREATE DATABASE IF NOT EXISTS `shop` DEFAULT CHARACTER SET latin1;',
    ],
    SQLite: [
      'PRAGMA foreign_keys=OFF;\nBEGIN TRANSACTION;',
      'CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT);',
      'DELETE FROM sqlite_sequence;',
    ],
  };
  for (const [name, scripts] of Object.entries(dumps))
    for (const script of scripts) assert.match(run(script).stderr, `looks like a ${name} dump`, script);
  assert.not.match(run('CREATE TABLE t (engine TEXT, unsigned INT, auto_increment nonesuch);').stderr, 'dump');
});

test.run();
