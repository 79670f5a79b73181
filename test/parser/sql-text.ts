/** Text made of SQL's awkward pieces, for properties that must hold of any text at all. */
import fc from 'fast-check';

const PIECES = [
  ...[' ', ' ', '\n', '\r\n', ';', ';', ',', '(', ')', '.', '::', '-', '+', '*', '/', '<', '=', '?', '\\', '$', '$1'],
  ...["'", "'", "''", "'a'", "E'", "e'\\''", "N'", "x'", '"', '`', '$$', '$t$', '--', '/*', '*/'],
  ...['a', 'e', 'é', '😀', 'a$', '1', '2.5', 'SELECT', 'AND'],
];

export const awkwardText = fc.array(fc.constantFrom(...PIECES), { maxLength: 25 }).map((pieces) => pieces.join(''));
