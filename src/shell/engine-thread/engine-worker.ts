/** The entry point of the engine's thread. */
import { loadBundle } from '../load-bundle.js';
import type * as Command from '../main.js';

(await loadBundle<typeof Command>('command')).serveEngine();
