import type { Noticed } from '../../parser/ast/ast.js';

/** The notices that the parser left anywhere in a statement, outside its queries and expressions. */
export function noticesIn(node: object): string[] {
  const inner = Object.entries(node).flatMap(([key, child]: [string, unknown]) =>
    typeof child === 'object' && child !== null && !NEVER_NOTICED.has(key) ? noticesIn(child) : [],
  );
  return [...((node as Noticed).notices ?? []), ...inner];
}

/** The members that hold a query or an expression, which may be of any depth. */
const NEVER_NOTICED = new Set(['query', 'expression', 'default', 'generated', 'value', 'using', 'predicate']);
