/** JSON values, and keys and paths that often find something in them. */
import type { Random } from './random.ts';

const KEYS = ['a', 'b', 'aa', 'é', '', '0', '1', '-1', '5', '-5'];
const SCALARS = ['null', 'true', 'false', '0', '1', '1.0', '-1.50', '2e2', '"a"', '"b"', '"1"', '"\\u00e9\\n\\"\\/"'];

export function jsonText(random: Random, depth = 0): string {
  const comma = random.pick([',', ', ', ' ,\n']);
  const member = () => `"${random.pick(KEYS.slice(0, 6))}"${random.pick([':', ' : '])}${jsonText(random, depth + 1)}`;
  return random.choose(
    [1 + 2 * depth ** 2, () => random.pick(SCALARS)],
    [2, () => `[${random.list(0, 3, () => jsonText(random, depth + 1)).join(comma)}]`],
    [2, () => `{${random.list(0, 4, member).join(comma)}}`],
  );
}

/** Text for each argument of a function whose first is JSON. Holes are filled as usual. */
export function jsonArguments(random: Random, types: string[]): (string | undefined)[] {
  const step = () => (random.chance(0.05) ? 'NULL' : `"${random.pick(KEYS)}"`);
  return types.map((type, i) => {
    if (type === 'text[]') return `{${random.list(0, 3, step)}}`;
    if (type === 'int') return String(random.between(-3, 3));
    if (type !== 'text') return undefined;
    return random.pick(i === 4 ? ['delete_key', 'return_target', 'use_json_null', 'raise_exception'] : KEYS);
  });
}
