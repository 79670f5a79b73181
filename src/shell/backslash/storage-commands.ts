/** The commands that draw the storage. */
import { sqlError } from '../../types/error.js';
import { drawBuffers } from '../inspect/buffers.js';
import type { Canvas } from '../inspect/drawing.js';
import { drawTree } from '../inspect/index-tree.js';
import { PagesView } from '../inspect/pages-view.js';
import { drawStaticMap, drawStaticPage } from '../inspect/static-pages.js';
import { openTableFile, type TableFile } from '../inspect/table-file.js';
import { type BackslashCommand, withoutSchema } from './command.js';
import type { ScriptRunner } from './script-runner.js';

const WIDTH_OFF_TERMINAL = 80;

function canvasOf({ output }: ScriptRunner): Canvas {
  return { width: output.terminal?.columns ?? WIDTH_OFF_TERMINAL, palette: output.palette, cuts: !!output.terminal };
}

function pageNumber(text: string, { name, pages }: TableFile): number {
  if (/^\d+$/.test(text) && Number(text) < pages) return Number(text);
  throw sqlError('invalidParameterValue', `table "${name}" has no page ${text}`, {
    hint: `its pages are 0 to ${pages - 1}`,
  });
}

export const STORAGE_COMMANDS: readonly BackslashCommand[] = [
  {
    names: ['pages'],
    parameters: 'TABLE [PAGE]',
    description: "a map of a table's file, and the inside of each page",
    completes: 'table',
    run(runner, table, page?: string) {
      const { frontend, output } = runner;
      const file = openTableFile(runner.session, withoutSchema(table));
      const opened = page === undefined ? undefined : pageNumber(page, file);
      if (frontend.showView && output.terminal && runner.pager !== 'off') {
        frontend.showView(new PagesView(file, output.palette, opened));
      } else {
        const canvas = canvasOf(runner);
        output.writeLines(opened === undefined ? drawStaticMap(file, canvas) : drawStaticPage(file, opened, canvas));
      }
    },
  },
  {
    names: ['buffers'],
    parameters: '',
    description: "the buffer pool's frames, pins, dirty pages and hit rate",
    run: (runner) => runner.output.writeLines(drawBuffers(runner.session, canvasOf(runner))),
  },
  {
    names: ['tree'],
    parameters: 'INDEX',
    description: "the levels of an index's B+tree",
    completes: 'index',
    run: (runner, index) => runner.output.writeLines(drawTree(runner.session, withoutSchema(index), canvasOf(runner))),
  },
];
