/**
 * What foreign keys still ask of a statement once its own rows are written. Cascades run first, round by round and
 * without recursion, so a chain of any depth works. Then whatever was left in doubt is checked.
 */
import { RowBuffer } from '../../executor/runtime/row-buffer.js';
import type { Context } from '../../planner/context.js';
import type { Table } from '../../storage/table/table.js';
import { castFor } from '../../types/cast.js';
import type { Row } from '../../types/value.js';
import { ChildIndex } from './child-index.js';
import type { ForeignKey } from './foreign-keys.js';
import type { TableWriter } from './table-writer.js';

/**
 * What is to be done for a queue of keys, which are in the child's types. For `cascadeUpdate` the parent's new key
 * follows each.
 */
type Task = 'restrict' | 'noAction' | 'expectParent' | 'cascadeDelete' | 'cascadeUpdate' | 'setNull' | 'setDefault';

interface Queue {
  readonly key: ForeignKey;
  readonly task: Task;
  readonly rows: RowBuffer;
}

const CHECKS: readonly Task[] = ['restrict', 'noAction', 'expectParent'];
/** Building an index costs about as much as this many scans, so it is built once a cascade has needed them. */
const SCANS_BEFORE_INDEXING = 4;

export class ReferentialActions {
  private readonly queues: Queue[] = [];
  private readonly scans = new Map<ForeignKey, number>();
  private readonly indexes = new Map<ForeignKey, ChildIndex>();

  constructor(
    private readonly context: Context,
    private readonly writerFor: (table: Table, actions: ReferentialActions) => TableWriter,
  ) {}

  private enqueue(key: ForeignKey, task: Task, row: Row): void {
    let queue = this.queues.find((each) => each.key === key && each.task === task);
    if (!queue) this.queues.push((queue = { key, task, rows: new RowBuffer(this.context) }));
    queue.rows.add(row);
  }

  expectParent(key: ForeignKey, childKey: Row): void {
    this.enqueue(key, 'expectParent', childKey);
  }

  /** A parent was deleted, or its key changed to that of `after`. */
  parentChanged(key: ForeignKey, before: Row, after: Row | undefined): void {
    const parentKey = key.parent.keyOf(before);
    const childKey = parentKey.includes(null) ? undefined : key.toChildKey(parentKey);
    if (!childKey) return;
    const action = after ? key.definition.onUpdate : key.definition.onDelete;
    if (action !== 'cascade') this.enqueue(key, action, childKey);
    else if (after) this.enqueue(key, 'cascadeUpdate', [...childKey, ...key.parent.keyOf(after)]);
    else this.enqueue(key, 'cascadeDelete', childKey);
    // The default may be the very key that is gone.
    if (action === 'setDefault') this.enqueue(key, 'noAction', childKey);
  }

  settle(): void {
    for (let next; (next = this.queues.findIndex(({ task }) => !CHECKS.includes(task))) >= 0;)
      this.act(this.queues.splice(next, 1)[0]);
    for (const queue of this.queues.splice(0)) this.check(queue);
  }

  /** Counts one more search for the key's children. Undefined while a scan or the table's own index is the better way. */
  private indexFor(key: ForeignKey): ChildIndex | undefined {
    if (key.child.lookup) return undefined;
    const scans = this.scans.get(key) ?? 0;
    this.scans.set(key, scans + 1);
    if (scans === SCANS_BEFORE_INDEXING) this.indexes.set(key, new ChildIndex(this.context, key));
    return this.indexes.get(key);
  }

  private act({ key, task, rows }: Queue): void {
    const { table, positions, types } = key.child;
    // All the children are found before any changes, or one that is given another parent's old key would move twice.
    const children = new RowBuffer(this.context);
    const visit = (tid: number, sought: Row) => children.add([tid, ...sought.slice(positions.length)]);
    const index = this.indexFor(key);
    if (index) index.findChildren(rows.batches(), visit);
    else key.findChildren(this.context, rows.batches(), visit);
    const writer = this.writerFor(table, this);
    const casts = types.map((type, i) => castFor(key.parent.types[i], type, 'assignment'));
    for (const batch of children.batches()) {
      for (const [first, ...newKey] of batch) {
        const tid = first as number;
        const before = table.get(tid);
        if (!before) continue;
        if (task === 'cascadeDelete') {
          writer.delete(tid, before);
          continue;
        }
        const after = [...before];
        positions.forEach((position, i) => {
          if (task === 'cascadeUpdate')
            after[position] = newKey[i] === null ? null : (casts[i]?.(newKey[i]) ?? newKey[i]);
          else after[position] = task === 'setDefault' ? writer.defaultValue(position) : null;
        });
        const moved = writer.update(tid, before, after);
        for (const [{ child }, each] of this.indexes) {
          if (child.table === table && (moved !== tid || !child.sameKey(before, after)))
            each.add(child.keyOf(after), moved);
        }
      }
    }
  }

  /** A key is at fault if a child still has it, unless (apart from RESTRICT) a parent has it by now. */
  private check({ key, task, rows }: Queue): void {
    function* orphaned(): Generator<Row[]> {
      for (const batch of rows.batches())
        yield task === 'restrict' ? batch : batch.filter((childKey) => key.lacksParent(childKey));
    }
    key.findChildren(this.context, orphaned(), (_, childKey) => {
      throw task === 'expectParent' ? key.missingParent(childKey) : key.stillReferenced(childKey);
    });
  }
}
