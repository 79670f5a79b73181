/** PostgreSQL cuts a name to 63 bytes, and tools such as Drizzle rely on that for the constraints that they name. */
import { MAX_OBJECT_NAME_LENGTH } from './limits.js';
import { characterCount } from './text.js';

/** A name of up to 63 characters stays whole, however many bytes it has. A longer one is cut as PostgreSQL cuts it. */
export function cutName(name: string): string {
  if (name.length <= MAX_OBJECT_NAME_LENGTH || characterCount(name) <= MAX_OBJECT_NAME_LENGTH) return name;
  const { read } = new TextEncoder().encodeInto(name, new Uint8Array(MAX_OBJECT_NAME_LENGTH));
  return name.slice(0, read);
}
