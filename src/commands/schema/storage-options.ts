/** The options after WITH in CREATE TABLE. Storage checks that their values make a table it can lay out. */
import type { Option } from '../../parser/ast/ast.js';
import { ignored } from '../../parser/grammar/table-rules.js';
import type { Context } from '../../planner/context.js';
import { DEFAULT_STORAGE_OPTIONS, type StorageOptions } from '../../storage/catalog/definitions.js';
import { sqlError } from '../../types/error.js';
import { didYouMean, nameKey } from '../../types/names.js';

const FIELDS = new Map<string, keyof StorageOptions>([
  ['page_size', 'pageSize'],
  ['extent_pages', 'extentPages'],
  ['layout', 'layout'],
  ['slots_per_page', 'slotsPerPage'],
]);

/** PostgreSQL's own options, which tune its storage and upkeep. */
const TUNING = /^(fillfactor|toast_tuple_target|parallel_workers|(log_)?(auto)?vacuum_\w+|user_catalog_table)$/;

function isTuning({ name, value }: Option): boolean {
  return TUNING.test(name) || (name === 'oids' && /^(false|off|0)$/i.test(String(value)));
}

/** ALTER TABLE ... SET and RESET. */
export function changeStorageOptions(context: Context, options: readonly Option[]): void {
  const own = options.find(({ name }) => FIELDS.has(name));
  if (!own) return void readStorageOptions(context, options);
  throw sqlError('featureNotSupported', 'changing the storage options of a table is not supported', {
    at: own.start,
    hint: 'use CREATE TABLE ... WITH (...) AS SELECT',
  });
}

function valueOf({ name, value = '', start }: Option): string | number {
  const text = nameKey(String(value));
  if (name === 'layout' && (text === 'slotted' || text === 'fixed')) return text;
  const [, digits, kilobytes] = /^(\d{1,9}) ?(kb)?$/.exec(text) ?? [];
  if (name !== 'layout' && digits && (!kilobytes || name === 'page_size'))
    return Number(digits) * (kilobytes ? 1024 : 1);
  const hint = name === 'layout' ? "the layouts are 'slotted' and 'fixed'" : 'it takes a whole number';
  throw sqlError('invalidParameterValue', `invalid value for option "${name}": ${String(value)}`, { at: start, hint });
}

export function readStorageOptions(context: Context, options: readonly Option[]): StorageOptions {
  const chosen: Partial<Record<keyof StorageOptions, string | number>> = {};
  for (const option of options) {
    const { name, start: at } = option;
    if (isTuning(option)) {
      context.notice(ignored(name));
      continue;
    }
    const field = FIELDS.get(name);
    if (!field) {
      const hint = didYouMean(name, FIELDS.keys()) ?? `the options are ${[...FIELDS.keys()].join(', ')}`;
      throw sqlError('invalidParameterValue', `unrecognized parameter "${name}"`, { at, hint });
    }
    if (field in chosen)
      throw sqlError('invalidParameterValue', `parameter "${name}" specified more than once`, { at });
    chosen[field] = valueOf(option);
  }
  return { ...DEFAULT_STORAGE_OPTIONS, ...chosen } as StorageOptions;
}

/** The WITH clause that gives these options, or the empty string for the defaults. */
export function storageOptionsSql(options: StorageOptions): string {
  const changed = [...FIELDS].filter(([, field]) => options[field] !== DEFAULT_STORAGE_OPTIONS[field]);
  const settings = changed.map(
    ([name, field]) => `${name} = ${field === 'layout' ? `'${options[field]}'` : options[field]}`,
  );
  return settings.length > 0 ? `WITH (${settings.join(', ')})` : '';
}
