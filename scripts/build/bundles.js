/**
 * Bundles src into dist with esbuild.
 *
 * | Output                     | What it is                                                              |
 * |----------------------------|-------------------------------------------------------------------------|
 * | index.js, storage.js       | The library. They share the engine through chunk-*.js                   |
 * | cli.js, *-worker.js        | The binary's launcher, and the entry of each thread                     |
 * | command.bundle.js          | Reads the arguments, and loads one of the next two                      |
 * | engine.bundle.js           | The batch runner and the engine                                         |
 * | interactive.bundle.js      | ink, React and the interface, which a batch never reads                 |
 *
 * Every package that src imports is bundled, and so is a development dependency. `dependencies` lists only those that
 * src loads with `createRequire`, which esbuild does not follow.
 *
 * All outputs lie side by side, so `new URL('./x-worker.js', import.meta.url)` works from any of them.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { basename, resolve } from 'node:path';
import { build } from 'esbuild';
import { filesUnder } from '../project.js';
import { checkPatchesWereUsed, patchPackages } from './patches.js';

const common = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  format: 'esm',
  outdir: 'dist',
  // Folds named constants into the hot loops that use them.
  minifySyntax: true,
  legalComments: 'none',
  define: { 'process.env.NODE_ENV': '"production"' },
  metafile: true,
  logLevel: 'warning',
};

/** Bundled CommonJS packages call `require` for Node's own modules. */
const REQUIRE = `const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);`;

/** Takes only the names that are used from Node's own modules. An `import` of one would run all its lazy getters. */
const pickFromBuiltins = {
  name: 'pick-from-builtins',
  setup(bundler) {
    const filter = new RegExp(`^(node:.*|${builtinModules.join('|')})$`);
    bundler.onResolve({ filter }, ({ path, kind }) =>
      kind === 'import-statement' ? { path, namespace: 'builtin', sideEffects: false } : { path, external: true },
    );
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => {
      const names = Object.keys(process.getBuiltinModule(path)).filter((name) => /^[a-z]\w*$/i.test(name));
      const lines = [
        `const builtin = process.getBuiltinModule('${path}'), pick = (name) => builtin[name];`,
        'export default builtin;',
        ...names.map((name) => `const $${name} = /* @__PURE__ */ pick('${name}'); export { $${name} as ${name} };`),
      ];
      return { contents: lines.join('\n') };
    });
  },
};

/** string-width is slow to load. ink and its packages measure text as the shell does, and the shell loads it on first use. */
const deferStringWidth = {
  name: 'defer-string-width',
  setup(bundler) {
    bundler.onResolve({ filter: /^string-width$/ }, ({ importer }) => {
      const onFirstUse = resolve('scripts/build/string-width-on-first-use.js');
      if (importer === onFirstUse) return undefined;
      return {
        path: importer.includes('node_modules') ? resolve('scripts/build/string-width-for-ink.js') : onFirstUse,
      };
    });
  },
};

const escapeBeyondAscii = (text) =>
  text.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

function modules(entries, options) {
  const entryPoints = entries.map((path) => ({ in: path, out: basename(path, '.ts') }));
  return build({ ...common, entryPoints, ...options });
}

/** A bundle that is one async function, so that V8 can cache its compiled code. See src/shell/load-bundle.ts. */
async function cacheable(name, entry) {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  const result = await build({
    ...common,
    stdin: { contents: `import * as entry from './${entry}'; bundleExports = entry;`, resolveDir: '.' },
    define: { ...common.define, 'import.meta.url': 'bundleUrl', ROOKDB_VERSION: JSON.stringify(version) },
    supported: { 'dynamic-import': false },
    plugins: [pickFromBuiltins, patchPackages, deferStringWidth],
    minifyWhitespace: true,
    minifyIdentifiers: true,
    lineLimit: 200,
    write: false,
  });
  const body = escapeBeyondAscii(result.outputFiles[0].text);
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
    cacheable('engine', 'src/shell/engine-entry.ts'),
    cacheable('interactive', 'src/shell/interactive/start.tsx'),
  ]);
  const inputs = results.flatMap((result) => Object.keys(result.metafile.inputs));
  checkPatchesWereUsed(inputs);
  return inputs;
}
