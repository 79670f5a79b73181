/** What follows CREATE, ALTER and DROP for an enum, a domain or an extension. */
import { nameKey } from '../../types/names.js';
import type { AlterType, CreateDomain, CreateEnum, Name, Skipped, Span } from '../ast/ast.js';
import { TableRules } from './table-rules.js';
import { unsupported } from './unsupported.js';

/** A statement without its `start` and `end`, which the rule `statement` adds. */
export type Unplaced<Node> = Node extends Span ? Omit<Node, keyof Span> : never;

const FOR_INDEXES = 'a GIN or GiST index can name its operator classes, and is recorded but not built';

/** The extensions that need no installing, each with the reason. */
const EXTENSIONS: Readonly<Record<string, string>> = {
  plpgsql: 'DO blocks are built in',
  pgcrypto: 'gen_random_uuid, gen_random_bytes, digest and hmac are built in',
  'uuid-ossp': 'its functions are built in',
  citext: 'the type is built in',
  pg_trgm: FOR_INDEXES,
  btree_gin: FOR_INDEXES,
  btree_gist: FOR_INDEXES,
  pg_stat_statements: 'RookDB keeps no statistics of statements',
};

function reasonToSkip({ text, start }: Name): string {
  if (Object.hasOwn(EXTENSIONS, nameKey(text))) return EXTENSIONS[nameKey(text)];
  throw unsupported(`extension "${text}"`, start, `those accepted are ${Object.keys(EXTENSIONS).join(', ')}`);
}

export abstract class TypeRules extends TableRules {
  protected cascades(): boolean {
    return this.choice({ CASCADE: true, RESTRICT: false, '': false });
  }

  private readonly enumLabel = this.rule('enumLabel', (): Name => this.text());

  protected readonly createEnum = this.rule('createEnum', (): Unplaced<CreateEnum> => {
    const name = this.storedName(this.objectName);
    this.ACTION(() => {
      const next = this.peek(this.peek() === 'AS' ? 2 : 1);
      if (next === '(' || next === 'RANGE' || this.cursor === this.input.length)
        throw unsupported('CREATE TYPE other than AS ENUM', name.start);
    });
    this.words('AS ENUM');
    const labels = this.parenthesized(() => this.OPTION(() => this.list(this.enumLabel)));
    return { kind: 'createEnum', name, labels: labels ?? [] };
  });

  protected readonly createDomain = this.rule('createDomain', (): Unplaced<CreateDomain> => {
    const name = this.storedName(this.objectName);
    this.accepts('AS');
    return { kind: 'createDomain', name, column: this.parse(this.columnType, name) };
  });

  protected readonly alterType = this.rule('alterType', (word: AlterType['word']): Unplaced<AlterType> => {
    const name = this.storedName(this.objectName);
    this.ACTION(() => {
      const isKnown = this.peek(2) === 'TO' || (word === 'TYPE' && this.peek(2) === 'VALUE' && this.peek() !== 'DROP');
      if (!isKnown && /^(ADD|DROP|ALTER|SET|VALIDATE|RENAME)$/.test(this.peek() ?? ''))
        throw unsupported(`this form of ALTER ${word}`, this.here());
    });
    const change = this.branch<AlterType['change']>({
      'ADD VALUE': () => ({
        kind: 'addLabel',
        ifNotExists: this.accepts('IF NOT EXISTS'),
        label: this.text(),
        place: this.OPTION(() => ({ after: this.choice({ BEFORE: false, AFTER: true }), neighbour: this.text() })),
      }),
      'RENAME VALUE': () => {
        const label = this.text();
        this.words('TO');
        return { kind: 'renameLabel', label, to: this.text() };
      },
      'RENAME TO': () => ({ kind: 'rename', to: this.storedName() }),
    });
    return { kind: 'alterType', word, name, change };
  });

  protected readonly createExtension = this.rule('createExtension', (): Unplaced<Skipped> => {
    this.accepts('IF NOT EXISTS');
    const name = this.parse(this.name);
    this.accepts('WITH');
    this.MANY(() =>
      this.branch<unknown>({
        SCHEMA: () => this.parse(this.name),
        VERSION: () => this.parse(this.optionValue),
        CASCADE: () => undefined,
      }),
    );
    return this.ACTION(() => ({
      kind: 'skipped',
      command: `CREATE EXTENSION ${name.text}`,
      reason: reasonToSkip(name),
    }));
  });

  protected readonly dropExtension = this.rule('dropExtension', (): Unplaced<Skipped> => {
    this.accepts('IF EXISTS');
    const names = this.list(this.name);
    const at = this.here();
    const cascade = this.cascades();
    return this.ACTION(() => {
      names.forEach(reasonToSkip);
      // In PostgreSQL it would drop the columns and defaults that use the extension.
      if (cascade) throw unsupported('DROP EXTENSION ... CASCADE', at);
      return { kind: 'skipped', command: 'DROP EXTENSION', reason: 'no extension is ever installed' };
    });
  });
}
