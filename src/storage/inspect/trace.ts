/** Collects the steps that the storage manager takes, in order. A step that repeats is told a few times, and then counted. */
import type { Tracer } from '../monitor.js';
import type { Storage } from '../storage.js';

const MOST_TOLD = 3;

export interface TracedStep {
  readonly step: string;
  /** The table or index, if the step concerns one. */
  readonly relation: string | undefined;
  readonly detail: string;
  /** How many later steps of this kind, in the same file, are left out. */
  more: number;
}

export class Trace {
  private steps: TracedStep[] = [];
  private readonly alike = new Map<string, TracedStep[]>();

  constructor(private readonly storage: Storage) {
    storage.store.setTracer(this.note);
  }

  /** The steps since the last call. */
  take(): TracedStep[] {
    const { steps } = this;
    this.steps = [];
    this.alike.clear();
    return steps;
  }

  stop(): void {
    this.storage.store.setTracer(undefined);
  }

  private readonly note: Tracer = (step, detail, fileId) => {
    const key = `${step} ${fileId}`;
    const told = this.alike.get(key) ?? [];
    // Steps that concern no file, such as syncs, are few unless they repeat word for word.
    const last = fileId === undefined ? told.find((each) => each.detail === detail) : told[MOST_TOLD - 1];
    if (last) return void last.more++;
    const relation = fileId === undefined ? undefined : this.storage.catalog.files.get(fileId)?.name;
    const traced = { step, relation, detail, more: 0 };
    this.steps.push(traced);
    this.alike.set(key, [...told, traced]);
  };
}
