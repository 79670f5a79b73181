/**
 * Loads one of the binary's bundles with the V8 code cache that the build made for it, which saves parsing and
 * compiling it at every start.
 *
 * V8 checks only its own version and flags, and the length of the source. It would run the old code of a bundle that
 * has changed, and crash on a cache that is damaged or from another platform. So a cache file starts with a CRC-32 of
 * the runtime's name, the bundle and the cached data, and one that does not match is ignored.
 */
import type { Script } from 'node:vm';

// An `import` of a built-in module would run all its lazy getters, and load much that is never used.
const { readFileSync, writeFileSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const vm = process.getBuiltinModule('node:vm');
const { crc32 } = process.getBuiltinModule('node:zlib');

type BundleName = 'command' | 'engine' | 'interactive';

const RUNTIME = `${process.version}-${process.platform}-${process.arch}`;
/** V8 would copy cached data that does not start at a multiple of eight. */
const HEADER_BYTES = 8;

const sourceUrl = (name: BundleName, directory: string) => new URL(`${name}.bundle.js`, directory);
const cacheUrl = (name: BundleName, directory: string) => new URL(`${name}.${RUNTIME}.cache`, directory);

function checksumOf(source: Buffer, cachedData: Buffer): number {
  return crc32(cachedData, crc32(source, crc32(`${RUNTIME} ${process.versions.v8}`)));
}

export function writeCache(name: BundleName, directory: string, script: Script): void {
  const cachedData = script.createCachedData();
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32LE(checksumOf(readFileSync(sourceUrl(name, directory)), cachedData));
  writeFileSync(cacheUrl(name, directory), Buffer.concat([header, cachedData]));
}

function readCache(name: BundleName, directory: string, source: Buffer): Buffer | undefined {
  try {
    const file = readFileSync(cacheUrl(name, directory));
    const cachedData = file.subarray(HEADER_BYTES);
    return file.readUInt32LE() === checksumOf(source, cachedData) ? cachedData : undefined;
  } catch {
    // A cache that is missing or cannot be read costs only time.
    return undefined;
  }
}

/** `directory` is the URL of dist, or of any file in it. */
export function compileBundle(name: BundleName, directory: string): Script {
  const url = sourceUrl(name, directory);
  const source = readFileSync(url);
  // The build leaves only ASCII in a bundle, so there is nothing to decode.
  return new vm.Script(source.toString('latin1'), {
    filename: url.href,
    cachedData: readCache(name, directory, source),
  });
}

/** Runs a bundle's modules, and resolves to what its entry point exports. */
export function loadBundle<Exports>(
  name: BundleName,
  directory = import.meta.url,
  script = compileBundle(name, directory),
): Promise<Exports> {
  const url = sourceUrl(name, directory).href;
  const run = script.runInThisContext() as (require: NodeJS.Require, url: string) => Promise<Exports>;
  return run(createRequire(url), url);
}
