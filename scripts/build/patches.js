/**
 * Changes to bundled packages that cut the time the binary takes to start. A patch can name only a file under
 * node_modules, and the build fails if that file is not bundled or does not hold the text to be replaced.
 */
import { readFileSync } from 'node:fs';

const PATCHES = [
  // commander needs child_process only for subcommands that are programs of their own.
  { file: 'commander/lib/command.js', find: "require('node:child_process')", put: 'undefined' },
  // ink would load React's developer tools, which are not installed, if the variable DEV happened to be set.
  { file: 'ink/build/utils.js', find: "process.env['DEV'] === 'true'", put: 'false' },
  { file: 'ink/build/reconciler.js', find: "await import('./devtools.js');", put: '' },
  // Yoga would load Node's whole HTTP client to fetch its own data: URL.
  { file: 'yoga-layout/dist/binaries/yoga-wasm-base64-esm.js', find: '"function"!=typeof fetch', put: 'true' },
];

const isFileOf = ({ file }, path) => `/${path.replaceAll('\\', '/')}`.endsWith(`/node_modules/${file}`);

/** The esbuild plugin that applies the patches. */
export const patchPackages = {
  name: 'patch-packages',
  setup(bundler) {
    bundler.onLoad({ filter: /node_modules/ }, ({ path }) => {
      const patch = PATCHES.find((each) => isFileOf(each, path));
      if (!patch) return undefined;
      const text = readFileSync(path, 'utf8');
      if (!text.includes(patch.find)) throw new Error(`The patch of ${patch.file} does not match: no ${patch.find}`);
      return { contents: text.replaceAll(patch.find, patch.put) };
    });
  },
};

/** `inputs` are the paths of all files that were bundled. */
export function checkPatchesWereUsed(inputs) {
  const unused = PATCHES.find((patch) => !inputs.some((path) => isFileOf(patch, path)));
  if (unused) throw new Error(`The patch of ${unused.file} does not match: no such file is bundled`);
}
