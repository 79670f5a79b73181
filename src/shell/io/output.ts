/** Buffered output of bounded size. Whatever takes the bytes does so synchronously, so a slow reader slows the query. */
import { showControls } from '../text/display-text.js';
import { type Palette, PLAIN, terminalPalette } from '../text/palette.js';

const BUFFERED_CHARACTERS = 32 * 1024;

export interface TerminalSize {
  readonly columns: number;
  readonly rows: number;
}

export class Output {
  readonly palette: Palette;
  private pending = '';
  private decoder: InstanceType<typeof TextDecoder> | undefined;

  /** `send` is done with the bytes when it returns. `terminal` is set when that is where they go. */
  constructor(
    private readonly send: (bytes: Uint8Array) => void,
    readonly terminal?: TerminalSize,
  ) {
    this.palette = terminal ? terminalPalette() : PLAIN;
  }

  /** Writes text that is safe to show as it is. */
  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= BUFFERED_CHARACTERS) this.flush();
  }

  writeLines(lines: Iterable<string>): void {
    for (const line of lines) this.write(`${line}\n`);
  }

  /** Writes users' data: byte for byte, except that a terminal gets its control characters spelled out. */
  writeData(bytes: Uint8Array): void {
    if (this.terminal) {
      this.decoder ??= new TextDecoder();
      this.write(showControls(this.decoder.decode(bytes, { stream: true })));
    } else {
      this.flush();
      this.send(bytes);
    }
  }

  flush(): void {
    if (this.pending === '') return;
    const bytes = Buffer.from(this.pending);
    this.pending = '';
    this.send(bytes);
  }
}
