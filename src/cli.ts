#!/usr/bin/env node
/** The `rookdb` binary. All that it does begins in shell/main.ts. */
import './shell/supported-node.js';
import { loadBundle } from './shell/load-bundle.js';
import type * as Command from './shell/main.js';

const { main } = await loadBundle<typeof Command>('command');
process.exit(await main(process.argv.slice(2)));
