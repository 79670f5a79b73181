/** The directions of imports, which `npm run check-imports` holds the source to. Imports of types count too. */
import { readdirSync } from 'node:fs';

/**
 * The parts of each folder that has sub-folders, from the bottom up. A part imports only those before it, so no
 * sub-folder can be in a cycle. Files that are not named lie below all the parts, and may import one another.
 */
const LAYERS = {
  src: 'types parser storage formats functions planner executor commands session library shell index.ts storage.ts cli.ts',
  'src/types':
    'json definitions registry.ts type-names.ts compare.ts format-value.ts parse-value.ts quote.ts cast.ts javascript.ts',
  'src/parser': 'lexer ast grammar plpgsql skipped.ts splitter.ts shape.ts foreign-dialects.ts parse.ts',
  'src/storage':
    'file tuple page log buffer pager catalog transaction heap sort index table schema.ts data-directory.ts backup.ts ' +
    'storage.ts inspect check upgrade api',
  'src/formats': 'csv row-writer.ts',
  'src/formats/csv': 'spelling read-options.ts messages.ts records detect scan read write',
  'src/functions': 'arrays datetime numbers text formatting aggregates json catalog.ts',
  'src/functions/text': 'regex patterns.ts',
  'src/planner': 'plan bind statistics rewrite explain',
  'src/executor': 'runtime compile row-expression.ts',
  'src/executor/runtime': 'text row-codec.ts spill.ts row-buffer.ts lazy-rows.ts hash-tables.ts sets sort window',
  'src/commands':
    'change plannable.ts block explain.ts schema copy table-functions system-tables row-sources.ts show-storage.ts',
  'src/shell':
    'text io format frontend.ts pager inspect script backslash completion runner.ts arguments.ts batch-frontend.ts ' +
    'batch.ts accept-catalog.ts subcommands.ts engine-thread engine-entry.ts engine-worker.ts interactive main.ts',
  'src/shell/interactive': 'components start.tsx',
};

const partsOf = (folder) => LAYERS[folder]?.split(' ') ?? [];
const anyOf = (folder, parts) => `^${folder}/(${parts.join('|').replaceAll('.', '\\.')})(/|$)`;
const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

/** The rules for a folder and all that lies under it. */
function layerRules(folder) {
  const parts = partsOf(folder);
  const subFolders = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  const unplaced = subFolders.find(({ name }) => !parts.includes(name));
  if (unplaced) throw new Error(`${folder}/${unplaced.name} needs a place in LAYERS`);
  const rules = parts.map((part, at) =>
    forbid(
      `${folder}/${part} is imported from below`,
      { path: `^${folder}/`, pathNot: anyOf(folder, parts.slice(at)) },
      { path: anyOf(folder, [part]) },
    ),
  );
  return [...rules, ...subFolders.flatMap(({ name }) => layerRules(`${folder}/${name}`))];
}

const ENGINE = anyOf('src', ['storage', 'formats', 'functions', 'planner', 'executor', 'commands']);

export default {
  forbidden: [
    ...layerRules('src'),
    forbid('storage and formats know no SQL', { path: '^src/(storage|formats)/' }, { path: '^src/parser/' }),
    forbid('formats know no storage', { path: '^src/formats/' }, { path: '^src/storage/' }),
    forbid('the library goes through a session', { path: '^src/library/' }, { path: ENGINE }),
    forbid(
      'the shell goes through session/index.ts',
      { path: '^src/shell/' },
      // The interface guards its history file too, and through the session it would load the whole engine.
      { path: [ENGINE, '^src/(session|library)/'], pathNot: '^src/(session/index|storage/file/own-files)\\.ts$' },
    ),
    forbid(
      'only the interactive shell draws',
      { pathNot: '^src/shell/interactive/' },
      { path: 'node_modules/(ink|react)/' },
    ),
    forbid('an import leaves src', { path: '^src/' }, { dependencyTypes: ['local'], pathNot: '^src/' }),
    forbid('an import leads nowhere', {}, { couldNotResolve: true }),
  ],
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'node', 'default'] },
  },
};
