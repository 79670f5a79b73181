/** The text of `\h` on the storage manager's subjects and its inspection tables. A test runs the examples in this order. */
import { TABLE_FUNCTIONS } from '../../session/index.js';
import type { Topic } from './sql-topics.js';

/** A subject has no syntax. */
export type Subject = Omit<Topic, 'syntax'> & { readonly syntax?: string };

export const SUBJECTS: readonly Subject[] = [
  {
    names: ['page', 'slotted page'],
    summary: `A table's file is a row of pages, 8 kB each by default. A slotted page fills from both ends: ItemIds grow from
      the start, and tuples from the end. A row's address, its ctid, names the ItemId, so a tuple can move within its page
      and no index has to change. A deleted tuple leaves a hole until the page is compacted.`,
    example: `CREATE TABLE birds (id INT PRIMARY KEY, name TEXT);\nINSERT INTO birds VALUES (1, 'rook'), (2, 'raven');\n\\pages birds 1`,
  },
  {
    names: ['buffer pool', 'eviction'],
    summary: `The cache of pages in memory. A page that is asked for and is there is a hit; one that has to be read is a
      miss. In a full pool the policy, clock or lru, picks an unpinned page to evict. A dirty page goes to the log first.`,
    example: `SET buffer_pool_size = '1MB';\nSELECT count(*) FROM birds;\n\\buffers`,
  },
  {
    names: ['b+tree', 'btree', 'split'],
    summary: `An index is a B+tree. Its leaves hold a key and a ctid for each row, in key order, and its interior pages say
      which child to go down to. A full page splits in two, and its parent gains a child. The tree grows taller only when the
      root splits, so all leaves are equally deep.`,
    example: `INSERT INTO birds SELECT n, 'bird' FROM generate_series(3, 2000) AS n;\n\\tree birds_pkey`,
  },
  {
    names: ['wal', 'write-ahead log'],
    summary: `A commit changes no table's file. It appends an image of each changed page to the write-ahead log, then a
      commit record, and syncs the log. Until a checkpoint, those pages are read from there. A large load is the exception:
      its new pages go straight to the file, and count only once its commit is in the log.`,
    example: `UPDATE birds SET name = 'jay' WHERE id = 2;\n\\wal`,
  },
  {
    names: ['checkpoint'],
    summary: `A checkpoint copies the newest image of each page in the log to its file, syncs those files, replaces
      catalog.json, and only then empties the log, so a crash at any step loses nothing. One runs when the log passes 4 MB
      and when a connection closes. It needs a moment without readers.`,
    example: 'SELECT * FROM rook_checkpoint;',
  },
  {
    names: ['recovery', 'crash'],
    summary: `After a crash, the next process reads the log up to its last whole commit, and a notice says what it found.
      Records after that commit are dropped. Nothing has to be undone, because an uncommitted change never overwrites a page
      in its file. To see it, kill the shell after a commit, start it again, and look at the log.`,
    example: 'SELECT transaction, kind, relation, page, committed FROM rook_wal;',
  },
];

const SAMPLE_ARGUMENTS = new Map(Object.entries({ table: "'birds'", index: "'birds_pkey'", page: '1', record: '1' }));

/** The inspection tables describe themselves. */
export function inspectionTopics(): Topic[] {
  return TABLE_FUNCTIONS.filter(({ name }) => name.startsWith('rook_')).map(({ name, signature, description }) => {
    const call = signature.replace(/ \[.*\]/, '').replace(/\w+/g, (word) => SAMPLE_ARGUMENTS.get(word) ?? word);
    return { names: [name], summary: description, syntax: signature, example: `SELECT * FROM ${call};` };
  });
}
