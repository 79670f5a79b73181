/**
 * Bundles src into dist with esbuild.
 *
 * | Output                     | What it is                                                              |
 * |----------------------------|-------------------------------------------------------------------------|
 * | index.js, storage.js       | The library. They share the engine through chunk-*.js                   |
 * | cli.js, *-worker.js        | The binary's launcher, and the entry of each thread                     |
 * | command.bundle.js          | Arguments, the batch runner and the engine                              |
 * | interactive.bundle.js      | ink, React and the interface, which a batch never reads                 |
 *
 * All lie side by side, so `new URL('./x-worker.js', import.meta.url)` works from any of them.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { filesUnder } from '../project.js';

const common = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  format: 'esm',
  outdir: 'dist',
  // Folds named constants into the hot loops that use them.
  minifySyntax: true,
  legalComments: 'none',
  external: ['fs-native-extensions'],
  define: { 'process.env.NODE_ENV': '"production"' },
  metafile: true,
  logLevel: 'warning',
};

/** Bundled CommonJS packages call `require` for Node's own modules. */
const REQUIRE = `const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);`;

/** Takes Node's own modules through `require`. An `import` of one runs all its lazy getters, which slows the start. */
const requireBuiltins = {
  name: 'require-builtins',
  setup(bundler) {
    const { builtinModules } = process.getBuiltinModule('node:module');
    const filter = new RegExp(`^(node:.*|${builtinModules.join('|')}|fs-native-extensions)$`);
    bundler.onResolve({ filter }, ({ path, kind }) =>
      kind === 'require-call' ? { path, external: true } : { path, namespace: 'required' },
    );
    bundler.onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `module.exports = require(${JSON.stringify(path)});`,
    }));
  },
};

/** Keeps ink from loading React's developer tools when the variable DEV happens to be set. */
const withoutDevTools = {
  name: 'without-dev-tools',
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/]ink[\\/]build[\\/](devtools|utils)\.js$/ }, () => ({
      contents: 'export const isDev = () => false;',
    }));
  },
};

/** esbuild does not follow `createRequire`. It does bundle a plain `require`, and runs the module only when called. */
const bundleStringWidth = {
  name: 'bundle-string-width',
  setup(bundler) {
    bundler.onLoad({ filter: /display-text\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replace('createRequire(import.meta.url)', 'require'),
      loader: 'ts',
    }));
  },
};

function modules(entries, options) {
  const entryPoints = entries.filter(existsSync).map((path) => ({ in: path, out: basename(path, '.ts') }));
  return build({ ...common, entryPoints, ...options });
}

/** A bundle that is one async function, so that V8 can cache its compiled code. See src/shell/load-bundle.ts. */
async function cacheable(name, entry) {
  if (!existsSync(entry)) return undefined;
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  const result = await build({
    ...common,
    stdin: { contents: `import * as entry from './${entry}'; bundleExports = entry;`, resolveDir: '.' },
    define: { ...common.define, 'import.meta.url': 'bundleUrl', ROOKDB_VERSION: JSON.stringify(version) },
    supported: { 'dynamic-import': false },
    plugins: [requireBuiltins, withoutDevTools, bundleStringWidth],
    write: false,
  });
  const body = result.outputFiles[0].text;
  const wrapped = `(async function (require, bundleUrl) {\n'use strict';\nlet bundleExports;\n${body}return bundleExports;\n})\n`;
  writeFileSync(`dist/${name}.bundle.js`, wrapped);
  return result;
}

/** Writes the bundles, and returns the paths of all files that went into them. */
export async function writeBundles() {
  const withRequire = { banner: { js: REQUIRE } };
  const results = await Promise.all([
    modules(['src/index.ts', 'src/storage.ts'], { splitting: true, ...withRequire }),
    modules(['src/cli.ts']),
    modules(filesUnder('src', /-worker\.ts$/), withRequire),
    cacheable('command', 'src/shell/main.ts'),
    cacheable('interactive', 'src/shell/interactive/start.tsx'),
  ]);
  return results.flatMap((result) => Object.keys(result?.metafile.inputs ?? {}));
}
