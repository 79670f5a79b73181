/**
 * Loads one of the binary's bundles with the V8 code cache that the build made for it, which saves parsing and
 * compiling it at every start. V8 ignores a cache from another version or other flags, and then compiles as usual.
 */
import type { Script } from 'node:vm';

// An `import` of a built-in module would run all its lazy getters, and load much that is never used.
const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const vm = process.getBuiltinModule('node:vm');

type BundleName = 'command' | 'engine' | 'interactive';

export function cachePath(name: BundleName, directory: string): URL {
  return new URL(`${name}.${process.version}-${process.arch}.cache`, directory);
}

/** `directory` is the URL of dist, or of any file in it. */
export function compileBundle(name: BundleName, directory: string): Script {
  const source = new URL(`${name}.bundle.js`, directory);
  const cache = cachePath(name, directory);
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  // The build leaves only ASCII in a bundle, so there is nothing to decode.
  return new vm.Script(readFileSync(source, 'latin1'), { filename: source.href, cachedData });
}

/** Runs a bundle's modules, and resolves to what its entry point exports. */
export function loadBundle<Exports>(
  name: BundleName,
  directory = import.meta.url,
  script = compileBundle(name, directory),
): Promise<Exports> {
  const url = new URL(`${name}.bundle.js`, directory).href;
  const run = script.runInThisContext() as (require: NodeJS.Require, url: string) => Promise<Exports>;
  return run(createRequire(url), url);
}
