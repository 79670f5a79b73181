/** Decides whether Enter runs what has been typed, or starts another line of it. */
import { StatementSplitter } from '../../parser/splitter.js';
import { RookError } from '../../types/error.js';
import { copiesFromStdin } from '../script/copy-streams.js';
import { END_OF_DATA } from '../script/script.js';

/** `help`, `exit` and `quit` run at once. So does a command of sqlite3, whose error names the one to use here. */
const NEEDS_NO_SEMICOLON = /^\s*(help|exit|quit|\.[a-z].*)\s*$/i;

export function isComplete(text: string): boolean {
  if (NEEDS_NO_SEMICOLON.test(text)) return true;
  const splitter = new StatementSplitter();
  splitter.push(`${text}\n`);
  try {
    for (let piece = splitter.next(); piece; piece = splitter.next()) {
      if (!copiesFromStdin(piece.text)) continue;
      for (let line = splitter.takeLine(); !END_OF_DATA.test(line); line = splitter.takeLine()) {
        if (line === '') return false;
      }
    }
  } catch (error) {
    // Running it will report the error.
    if (error instanceof RookError) return true;
    throw error;
  }
  return !splitter.pending;
}
