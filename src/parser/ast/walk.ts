import type { Expression, FromItem, Select } from './ast.js';

type Node = Expression | FromItem | Select;

/** Every node of one kind in a tree, in no set order. It is a loop, since a chain of operators may be of any depth. */
export function nodesOfKind<Kind extends Node['kind']>(root: object, kind: Kind): Extract<Node, { kind: Kind }>[] {
  const found: Extract<Node, { kind: Kind }>[] = [];
  const pending: object[] = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if ('kind' in node && node.kind === kind) found.push(node as Extract<Node, { kind: Kind }>);
    for (const child of Object.values(node)) if (typeof child === 'object' && child !== null) pending.push(child);
  }
  return found;
}
