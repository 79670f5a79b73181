/** A position in a text that is read from left to right, a regular expression at a time. */
export class TextCursor {
  protected offset = 0;

  constructor(protected readonly source: string) {}

  get isAtEnd(): boolean {
    return this.offset >= this.source.length;
  }

  /** The text that has not been read yet. */
  get rest(): string {
    return this.source.slice(this.offset);
  }

  /** Moves past `pattern` if it matches here. It must be sticky (the `y` flag), so that it cannot match further on. */
  take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.offset;
    const match = pattern.exec(this.source);
    if (match) this.offset = pattern.lastIndex;
    return match;
  }
}
