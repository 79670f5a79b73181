/**
 * A disk in memory that keeps only the promises that a real one does.
 *
 * What a file's sync has not covered is at the mercy of a power cut: each write may be kept, dropped or torn into
 * sectors, whatever happens to its neighbours. So is a creation, removal or rename until its directories are synced. A
 * sync that fails forgets the writes it was to cover, as Linux does. Reads and writes are sometimes short.
 */
import { posix } from 'node:path';

const SECTOR = 512;
const NOTHING = Buffer.alloc(0);

/** Not an Error: missing files are common, and stack traces are slow. */
function errno(code) {
  return { code, message: code };
}

/** File contents are never changed once shared, so copies of a disk are cheap. */
function applied(bytes, changes) {
  let size = bytes.length;
  const longest = changes.reduce((most, each) => Math.max(most, each.size ?? each.at + each.bytes.length), size);
  const result = Buffer.alloc(longest);
  bytes.copy(result);
  for (const change of changes) {
    if (change.bytes) change.bytes.copy(result, change.at);
    else result.fill(0, Math.min(change.size, size), size);
    size = change.size ?? Math.max(size, change.at + change.bytes.length);
  }
  return result.subarray(0, size);
}

function survivingPart(change, random) {
  const outcome = random.below(4);
  if (outcome === 0) return [];
  if (outcome < 3 || !change.bytes) return [change];
  const end = change.at + change.bytes.length;
  // A torn write of many sectors loses whole stretches of them.
  const stretch = SECTOR * Math.ceil(change.bytes.length / SECTOR / 16);
  const parts = [];
  for (let start = change.at - (change.at % SECTOR); start < end; start += stretch) {
    const at = Math.max(start, change.at);
    if (random.below(2)) parts.push({ at, bytes: change.bytes.subarray(at - change.at, start + stretch - change.at) });
  }
  return parts;
}

let lastInode = 0n;

class File {
  inode = ++lastInode;
  changeCount = 0n;
  unsynced = [];
  locks = new Map();
  isShared = true;

  constructor(durable = NOTHING, cached = durable) {
    this.durable = durable;
    this.cached = cached;
    this.size = cached.length;
  }

  change(change) {
    const size = change.size ?? Math.max(this.size, change.at + change.bytes.length);
    if (this.isShared || size > this.cached.length) {
      const room = Buffer.alloc(Math.max(size, this.size) * 2);
      this.cached.copy(room, 0, 0, this.size);
      this.cached = room;
      this.isShared = false;
    }
    if (change.bytes) change.bytes.copy(this.cached, change.at);
    else this.cached.fill(0, Math.min(size, this.size), this.size);
    this.size = size;
    this.changeCount++;
    this.unsynced.push(change);
  }

  copy() {
    this.isShared = true;
    return Object.assign(new File(this.durable, this.cached.subarray(0, this.size)), { unsynced: [...this.unsynced] });
  }
}

const DIRECTORY = { isDirectory: true };

function relink(names, { from, to, node }) {
  if (from) names.delete(from);
  if (to) names.set(to, node);
}

/** The chosen changes of names, and the earlier ones that they rest on by sharing a name. */
function withPrerequisites(changes, isChosen) {
  const touched = new Set();
  const chosen = changes.toReversed().filter((change) => {
    if (!isChosen(change) && !touched.has(change.from) && !touched.has(change.to)) return false;
    for (const path of [change.from, change.to]) if (path) touched.add(path);
    return true;
  });
  return chosen.reverse();
}

export class SimulatedDisk {
  names = new Map([['/', DIRECTORY]]);
  durableNames = new Map(this.names);
  unsyncedNames = [];
  /** Syncs of this purpose are left out. */
  skippedSync = undefined;
  /** Called with `read`, `write` or `sync` before each call has any effect. Returns the errno to fail it with. */
  onCall = undefined;
  calls = 0;

  /** The disk as it is now, with its cache, and with no process holding a lock. */
  copy() {
    const copies = new Map([[DIRECTORY, DIRECTORY]]);
    const copyOf = (node) => copies.get(node) ?? copies.set(node, node.copy()).get(node);
    const copyAll = (names) => new Map([...names].map(([path, node]) => [path, copyOf(node)]));
    return Object.assign(new SimulatedDisk(), {
      names: copyAll(this.names),
      durableNames: copyAll(this.durableNames),
      unsyncedNames: this.unsyncedNames.map((change) => ({ ...change, node: copyOf(change.node) })),
      skippedSync: this.skippedSync,
    });
  }

  /** One of the disks that a power cut at this moment could leave. */
  afterPowerCut(random) {
    const names = new Map(this.durableNames);
    for (const change of withPrerequisites(this.unsyncedNames, () => random.below(2))) relink(names, change);
    const isReachable = (path) => path === '/' || (names.has(path) && isReachable(posix.dirname(path)));
    const disk = Object.assign(new SimulatedDisk(), { skippedSync: this.skippedSync });
    for (const [path, node] of names) {
      if (!isReachable(path)) continue;
      const kept = node.unsynced?.flatMap((change) => survivingPart(change, random)) ?? [];
      disk.names.set(
        path,
        node.isDirectory ? node : new File(kept.length ? applied(node.durable, kept) : node.durable),
      );
    }
    disk.durableNames = new Map(disk.names);
    return disk;
  }

  /** The engine then does not look for replaced files, which it does by the clock, so its calls can be counted. */
  withoutStatus() {
    return Object.assign(this, { status: undefined });
  }

  /** As if the directory had never been there. */
  forget(directory) {
    const isInside = (path) => `${path}/`.startsWith(`${directory}/`);
    for (const names of [this.names, this.durableNames])
      for (const path of names.keys()) if (isInside(path)) names.delete(path);
    this.unsyncedNames = this.unsyncedNames.filter(({ from, to }) => !isInside(from ?? to));
  }

  open(path, mode) {
    this.enter(mode === 'create' && !this.names.has(path) ? 'write' : 'read');
    if (mode === 'create' && !this.names.has(path)) this.changeName({ to: path, node: new File() });
    const file = this.existing(path);
    if (file.isDirectory) throw errno('EISDIR');
    const shorten = (length) => (this.calls % 7 === 0 && length > SECTOR * 2 ? length >> 1 : length);
    const copyOut = (into, offset, length, at) =>
      at >= file.size ? 0 : file.cached.copy(into, offset, at, Math.min(file.size, at + length));
    const handle = {
      read: (into, offset, length, at) => {
        this.enter('read');
        return copyOut(into, offset, shorten(length), at);
      },
      readScattered: (buffers, at) => {
        this.enter('read');
        const filled = this.calls % 7 === 0 ? buffers.slice(0, -1) : buffers;
        return filled.reduce((done, buffer) => done + copyOut(buffer, 0, buffer.length, at + done), 0);
      },
      write: (from, offset, length, at) => {
        if (mode === 'read') throw errno('EBADF');
        const put = (count) => file.change({ at, bytes: Buffer.from(from.subarray(offset, offset + count)) });
        this.enter('write', () => length > SECTOR && put(length >> 1));
        put(shorten(length));
        return shorten(length);
      },
      size: () => {
        this.enter('read');
        return file.size;
      },
      inode: () => file.inode,
      resize: (size) => {
        this.enter('write');
        file.change({ size });
      },
      sync: (purpose) => {
        if (purpose === this.skippedSync) return;
        this.enter('sync', () => (file.unsynced = file.unsynced.filter((change) => !change.bytes)));
        if (file.unsynced.length > 0) file.durable = applied(file.durable, file.unsynced);
        file.unsynced = [];
      },
      tryLock: (wanted) => {
        const clashes = ([holder, held]) => holder !== handle && (held === 'exclusive' || wanted === 'exclusive');
        return ![...file.locks].some(clashes) && Boolean(file.locks.set(handle, wanted));
      },
      unlock: () => file.locks.delete(handle),
      close: () => file.locks.delete(handle),
    };
    return handle;
  }

  status(path) {
    const node = this.names.get(path);
    // A directory keeps no times. The engine takes a whole second for too coarse to rely on, and examines the files.
    if (node && node.inode === undefined) return { inode: 0n, size: 0, modified: 0n, changed: 0n };
    return node && { inode: node.inode, size: node.size, modified: node.changeCount, changed: node.changeCount };
  }

  list(directory) {
    this.enter('read');
    this.existing(directory);
    return this.childrenOf(directory).map((path) => posix.basename(path));
  }

  makeDirectory(path) {
    this.enter('write');
    if (this.names.has(path)) throw errno('EEXIST');
    this.changeName({ to: path, node: DIRECTORY });
  }

  removeDirectory(path) {
    this.enter('write');
    if (this.childrenOf(path).length > 0) throw errno('ENOTEMPTY');
    this.changeName({ from: path, node: this.existing(path) });
  }

  remove(path) {
    this.enter('write');
    this.changeName({ from: path, node: this.existing(path) });
  }

  rename(from, to) {
    this.enter('write');
    this.changeName({ from, to, node: this.existing(from) });
  }

  syncDirectory(path, purpose) {
    if (purpose === this.skippedSync) return;
    this.enter('sync');
    this.existing(path);
    for (const change of this.unsyncedNames) change.waitsFor = change.waitsFor.filter((each) => each !== path);
    const done = withPrerequisites(this.unsyncedNames, (change) => change.waitsFor.length === 0);
    for (const change of done) relink(this.durableNames, change);
    this.unsyncedNames = this.unsyncedNames.filter((change) => !done.includes(change));
  }

  childrenOf(directory) {
    return [...this.names.keys()].filter((path) => path !== '/' && posix.dirname(path) === directory);
  }

  existing(path) {
    if (!this.names.has(path)) throw errno('ENOENT');
    return this.names.get(path);
  }

  changeName(change) {
    if (change.to) this.existing(posix.dirname(change.to));
    relink(this.names, change);
    const waitsFor = [change.from, change.to].flatMap((path) => (path ? [posix.dirname(path)] : []));
    this.unsyncedNames.push({ ...change, waitsFor });
  }

  enter(kind, onFailure) {
    this.calls++;
    const code = this.onCall?.(kind);
    if (!code) return;
    onFailure?.();
    throw errno(code);
  }
}
