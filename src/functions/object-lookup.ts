/** Functions that ask whether something exists. They give its name as text, which also compares with an `oid`. */
import { quoteName } from '../parser/lexer/quote-name.js';
import { unqualifiedName } from '../types/definitions/oid-type.js';
import type { SqlType } from '../types/sql-type.js';
import { resolveType, typeLabel } from '../types/type-names.js';
import { unlessRefused } from '../types/error.js';
import type { FunctionContext } from './context.js';
import { define, overload } from './definition.js';

const NAME_OF_OBJECT: SqlType = { name: 'text', standsFor: 'oid' };
const LOOKS_UP = { usesContext: true, volatility: 'stable', mayBeNull: true, returns: NAME_OF_OBJECT } as const;

function relationNamed({ storage: { catalog }, database }: FunctionContext, text: string): string | null {
  const name = unqualifiedName(text);
  const found = catalog.findEntry(database, name)?.definition ?? catalog.findIndex(database, name)?.index;
  return found ? quoteName(found.name) : null;
}

function typeNamed({ storage: { catalog }, database }: FunctionContext, text: string): string | null {
  const name = unqualifiedName(text);
  const builtIn = unlessRefused(() => resolveType(name.toLowerCase(), []));
  if (builtIn) return typeLabel(builtIn);
  const found = catalog.findType(database, name);
  return found ? quoteName(found.name) : null;
}

export const objectLookupFunctions = () => [
  define(
    'to_regclass',
    'The name of a table, view, index or sequence, or NULL if there is none.',
    "to_regclass('public.nonesuch')",
    overload('text -> text', relationNamed, LOOKS_UP),
  ),
  define(
    'to_regtype',
    'The name of a type, or NULL if there is none.',
    "to_regtype('int4')",
    overload('text -> text', typeNamed, LOOKS_UP),
  ),
];
