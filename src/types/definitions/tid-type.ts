/** The type of `ctid`, a row's address. A value is the number `page * SLOTS_PER_TID_PAGE + slot`. */
import { invalidInput, trimSpace } from '../input-text.js';
import { AS_INT64 } from './integer-types.js';
import { MAX_PAGES } from '../limits.js';
import { defineType, named } from '../type-definition.js';
import { SLOTS_PER_TID_PAGE } from '../value.js';

function parseTid(text: string): number {
  const [, page, slot] = (/^\(\s*(\d+),\s*(\d+)\)$/.exec(trimSpace(text)) ?? []).map(Number);
  if (!(page <= MAX_PAGES && slot < SLOTS_PER_TID_PAGE)) throw invalidInput('tid', text);
  return page * SLOTS_PER_TID_PAGE + slot;
}

function formatTid(tid: number): string {
  return `(${Math.floor(tid / SLOTS_PER_TID_PAGE)},${tid % SLOTS_PER_TID_PAGE})`;
}

export const tidType = defineType<number>({
  ...AS_INT64,
  spellings: ['tid'],
  names: named('tid'),
  modifiers: null,
  category: 'tid',
  isPreferred: false,
  cast: () => undefined,
  parse: parseTid,
  formatter: () => formatTid,
  isBareLiteral: () => false,
  toJavaScript: () => formatTid,
  formatVersion: 1,
});
