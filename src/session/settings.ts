/** The settings of SET and SHOW. They last for the session, and ROLLBACK does not undo them. */
import type { Result } from '../commands/result.js';
import { zoneOfInterval } from '../functions/datetime/instants.js';
import type { Name, SetSetting, ShowSetting } from '../parser/ast/ast.js';
import type { Storage } from '../storage/storage.js';
import { pointingAt, sqlError, unlessRefused } from '../types/error.js';
import { namesOf } from '../types/named.js';
import { didYouMean, nameKey } from '../types/names.js';
import { parseInterval } from '../types/parse-interval.js';
import { parseValue } from '../types/parse-value.js';
import { DEFAULT_ZONE_SETTINGS, type ZoneSettings } from '../types/session-zone.js';
import { BOOLEAN, TEXT } from '../types/sql-type.js';
import { SECONDS_PER_HOUR, type TimeZone } from '../types/time-zone.js';
import { isUtcName, zoneAtOffset, zoneNamed } from '../types/zone-names.js';

type Configuration = Required<Parameters<Storage['configure']>[0]> & ZoneSettings;

/** Reads a setting's text, or gives undefined; and writes a value back in its usual form. */
interface Syntax<T> {
  readonly expected: string;
  read(text: string): T | undefined;
  write(value: T): string;
}

/** A number with one of `units`, largest first. A bare number has the unit `plain`. */
function quantity(
  units: Record<string, number>,
  plain: string,
  least: number,
  most: number,
  expected: string,
): Syntax<number> {
  const sizes = new Map(Object.entries(units).map(([unit, size]) => [nameKey(unit), size]));
  return {
    expected,
    read(text) {
      const [, number, unit] = /^\s*(\d+(?:\.\d+)?)\s*([a-z]*)\s*$/i.exec(text) ?? [];
      const value = Math.round(Number(number) * (sizes.get(nameKey(unit || plain)) ?? NaN));
      return value >= least && value <= most ? value : undefined;
    },
    write(value) {
      const [unit, size] = Object.entries(units).find(([, each]) => value % each === 0) ?? [plain, 1];
      return value === 0 ? '0' : `${value / size}${unit}`;
    },
  };
}

const BYTES = { GB: 2 ** 30, MB: 2 ** 20, kB: 2 ** 10, B: 1 };
const MILLISECONDS = { d: 86_400_000, h: 3_600_000, min: 60_000, s: 1000, ms: 1 };

const SWITCH: Syntax<boolean> = {
  expected: 'on or off',
  read: (text) => unlessRefused(() => parseValue(text, BOOLEAN) as boolean),
  write: (value) => (value ? 'on' : 'off'),
};

const POLICY: Syntax<Configuration['bufferPolicy']> = {
  expected: "'clock' or 'lru'",
  read: (text) => (['clock', 'lru'] as const).find((policy) => policy === nameKey(text)),
  write: (value) => value,
};

/** A bare number is hours east of Greenwich, as is `INTERVAL '+02:00'`. `SET TIME ZONE LOCAL` asks for the default. */
const ZONE: Syntax<TimeZone> = {
  expected: "a zone such as 'Europe/Paris', or hours east of Greenwich",
  read(text) {
    if (/^[+-]?\d\d?(?:\.\d+)?$/.test(text)) return zoneAtOffset(Math.trunc(Number(text) * SECONDS_PER_HOUR) + 0);
    const [, span] = /^interval\s*'(.*)'$/i.exec(text) ?? [];
    if (span !== undefined) return unlessRefused(() => zoneOfInterval(parseInterval(span)));
    return zoneNamed(nameKey(text) === 'local' ? 'UTC' : text);
  },
  write: ({ name }) => name,
};

interface Setting {
  readonly name: string;
  readonly description: string;
  readonly initial: string;
  parse(text: string): { readonly shown: string; readonly change: Partial<Configuration> };
}

function setting<T>(
  name: string,
  initial: string,
  syntax: Syntax<T>,
  change: (value: T) => Partial<Configuration>,
  description: string,
): Setting {
  return {
    name,
    description,
    initial,
    parse(text) {
      const value = syntax.read(text);
      if (value !== undefined) return { shown: syntax.write(value), change: change(value) };
      throw sqlError('invalidParameterValue', `invalid value for parameter "${name}": "${text}"`, {
        hint: `it takes ${syntax.expected}`,
      });
    },
  };
}

export const SETTINGS: readonly Setting[] = [
  setting(
    'buffer_manager',
    'on',
    SWITCH,
    (bufferManager) => ({ bufferManager }),
    "Off writes each tuple's page straight through.",
  ),
  setting(
    'buffer_policy',
    'clock',
    POLICY,
    (bufferPolicy) => ({ bufferPolicy }),
    'How the buffer pool picks a page to evict.',
  ),
  setting(
    'buffer_pool_size',
    '64MB',
    quantity(BYTES, 'B', 64 * BYTES.kB, 64 * BYTES.GB, "a size from '64kB' to '64GB'"),
    (bufferPoolSize) => ({ bufferPoolSize }),
    'Memory for cached pages.',
  ),
  setting(
    'lock_timeout',
    '5s',
    quantity(MILLISECONDS, 'ms', 0, 2 ** 31, "a time such as '500ms' or '5s'"),
    (time) => ({ lockTimeout: time || Infinity }),
    'How long a writer waits for another. 0 waits for ever.',
  ),
  setting(
    'synchronous_commit',
    'on',
    SWITCH,
    (synchronousCommit) => ({ synchronousCommit }),
    'Off acknowledges a commit before it is synced.',
  ),
  setting(
    'work_mem',
    '64MB',
    quantity(BYTES, 'kB', 64 * BYTES.kB, 2 * BYTES.GB, "a size from '64kB' to '2GB'"),
    (workMemory) => ({ workMemory }),
    'Memory for one sort or hash table before it spills.',
  ),
  setting('timezone', 'UTC', ZONE, (zone) => ({ zone }), 'The zone in which a TIMESTAMPTZ is read and shown.'),
  setting(
    'zoned_results',
    'off',
    SWITCH,
    (zonedResults) => ({ zonedResults }),
    'On makes now() and its kind give TIMESTAMPTZ. A zone other than UTC turns it on.',
  ),
];

/**
 * PostgreSQL's settings that its dumps and clients set. SHOW always gives `shown`. SET is skipped if the value matches
 * `harmless`, which is to say that it asks for what RookDB does anyway, and is refused if not.
 */
const POSTGRESQL_SETTINGS = new Map<string, readonly [shown: string, harmless: RegExp]>([
  ['application_name', ['', /^/]],
  ['check_function_bodies', ['off', /^/]],
  ['client_encoding', ['UTF8', /^(utf-?8|unicode|sql_ascii)$/i]],
  ['client_min_messages', ['notice', /^/]],
  ['datestyle', ['ISO, MDY', /^iso(, *mdy)?$/i]],
  ['default_table_access_method', ['heap', /^heap$/i]],
  ['default_tablespace', ['', /^$/]],
  ['default_with_oids', ['off', /^(false|off)$/i]],
  ['escape_string_warning', ['off', /^/]],
  ['extra_float_digits', ['1', /^[123]$/]],
  ['idle_in_transaction_session_timeout', ['0', /^0$/]],
  ['row_security', ['off', /^/]],
  ['search_path', ['public', /^((public|pg_catalog|\$user)(, *)?)*$/i]],
  ['standard_conforming_strings', ['on', /^(true|on)$/i]],
  ['statement_timeout', ['0', /^0$/]],
  ['transaction_isolation', ['serializable', /^/]],
  ['transaction_timeout', ['0', /^0$/]],
  ['xmloption', ['content', /^/]],
]);

function findSetting({ text, start }: Name, alsoKnown: readonly string[] = []): Setting {
  const found = SETTINGS.find(({ name }) => name === nameKey(text));
  if (found) return found;
  const hint = didYouMean(text, [...namesOf(SETTINGS), ...alsoKnown]) ?? 'SHOW ALL lists the settings';
  throw sqlError('undefinedObject', `unrecognized configuration parameter "${text}"`, { at: start, hint });
}

function showResult(names: readonly string[], rows: string[][]): Result {
  return { command: 'SHOW', rows: { fields: names.map((name) => ({ name, type: TEXT })), batches: [rows] } };
}

export class Settings {
  workMemory = 64 * BYTES.MB;
  /** Replaced as a whole when either setting changes, which is how cached plans notice. */
  zoneSettings = DEFAULT_ZONE_SETTINGS;
  private wantsZonedResults = false;
  private readonly changed = new Map<Setting, string>();

  constructor(private readonly storage: Storage) {}

  private apply(target: Setting, text: string): void {
    const { shown, change } = target.parse(text);
    this.storage.configure(change);
    this.workMemory = change.workMemory ?? this.workMemory;
    this.changed.set(target, shown);
    this.wantsZonedResults = change.zonedResults ?? this.wantsZonedResults;
    const zone = change.zone ?? this.zoneSettings.zone;
    const zonedResults = this.wantsZonedResults || !isUtcName(zone.name);
    if (zone !== this.zoneSettings.zone || zonedResults !== this.zoneSettings.zonedResults)
      this.zoneSettings = { zone, zonedResults };
  }

  setByName(name: string, text: string): void {
    this.apply(findSetting({ text: name, start: 0, end: 0 }), text);
  }

  set({ name, value }: SetSetting, notice: (message: string) => void): Result {
    const [fixed, harmless] = POSTGRESQL_SETTINGS.get(nameKey(name.text)) ?? [];
    if (harmless) {
      if (value && !harmless.test(value.text)) {
        throw sqlError('featureNotSupported', `setting "${name.text}" to "${value.text}" is not supported`, {
          at: value.start,
          hint: `here it is always '${fixed}'`,
        });
      }
      // Scripts are read as UTF-8, so that one is honoured.
      if (nameKey(name.text) !== 'client_encoding') notice(`skipped the PostgreSQL setting ${name.text}`);
    } else {
      const targets = !value && nameKey(name.text) === 'all' ? SETTINGS : [findSetting(name)];
      for (const target of targets)
        pointingAt((value ?? name).start, () => this.apply(target, value?.text ?? target.initial));
    }
    return { command: 'SET' };
  }

  show({ name }: ShowSetting): Result {
    const key = nameKey(name.text);
    const current = (each: Setting) =>
      each.name === 'zoned_results'
        ? SWITCH.write(this.zoneSettings.zonedResults)
        : (this.changed.get(each) ?? each.initial);
    if (key === 'all')
      return showResult(
        ['name', 'setting', 'description'],
        SETTINGS.map((each) => [each.name, current(each), each.description]),
      );
    return showResult(
      [key],
      [[POSTGRESQL_SETTINGS.get(key)?.[0] ?? current(findSetting(name, ['TABLES', 'DATABASES', 'VIEWS', 'INDEXES']))]],
    );
  }
}
