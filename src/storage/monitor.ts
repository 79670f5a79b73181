interface WorkProgress {
  readonly task: string;
  readonly rows: number;
  /** From 0 to 1, when the size of the work is known. */
  readonly fraction?: number;
}

/** How the storage manager reaches the program around it. */
export interface Monitor {
  /** Called every few milliseconds in long work and while waiting for a lock. It may throw to cancel. */
  onWork?: (progress?: WorkProgress) => void;
  /** Told of trouble that fails no statement, such as a checkpoint that has to be put off. */
  onWarning?: (message: string) => void;
}

/**
 * Told of each step that `\trace` shows, with the table or index that it concerns. Call it as `trace?.(...)`, so that
 * its arguments are not even made while nobody is tracing.
 */
export type Tracer = (step: string, detail: string, fileId?: number) => void;
