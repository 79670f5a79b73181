/**
 * Runs a seeded workload through SQL on a simulated disk, and makes each call to that disk fail.
 *
 *   power cut   before every write and sync; after some of those, before every write and sync of the recovery too
 *   EIO         at every call, once
 *   ENOSPC      at every write and sync, and at all that follow it in the step
 *   kill        at every write and sync: the process dies, and the next one finds what the cache held
 *
 * After each, the database must be in a state of the model that holds every acknowledged commit, and pass the checker.
 * After the last three it must also run another step, and then survive a power cut. A breach is thrown.
 */
import { Session } from '../../../src/session/session.js';
import { checkStorage } from '../../../src/storage/check/check-directory.js';
import { RookError } from '../../../src/types/error.js';
import { Dice } from './dice.js';
import { SimulatedDisk } from './simulated-disk.js';
import { EMPTY_STATE, namedStep, nextStep, readState, sameState } from './workload.js';

const DIRECTORY = '/data';
const RECOVERIES_PER_NESTED_CUT = 40;
const FAULT_CODES = { EIO: '58030', ENOSPC: '53100', kill: '58030' };

function open(disk, settings, directory = DIRECTORY) {
  const session = Session.open(directory, { fileSystem: disk });
  session.read(({ storage }) => storage.configure(settings));
  return session;
}

function runStep(session, { statements }) {
  for (const { sql, input, fails } of statements) {
    let rest = Buffer.from(input ?? '');
    const read = (into, offset, length) => {
      const count = rest.copy(into, offset, 0, Math.min(length, rest.length));
      rest = rest.subarray(count);
      return count;
    };
    session.host = { openStdin: () => ({ source: { read }, inline: false, firstLine: 1 }) };
    try {
      session.collect(sql, []);
    } catch (error) {
      if (fails && error.code === fails) continue;
      throw error;
    }
    if (fails) throw new Error(`should have failed: ${sql}`);
  }
}

/** Returns the one of `allowed` that the session sees. */
function verify(session, allowed) {
  const actual = readState(session);
  const found = allowed.findLast((state) => sameState(state, actual));
  if (!found) throw new Error('the database is in no state that it may be in');
  const { problems } = session.read(({ storage }) => checkStorage(storage));
  if (problems.length > 0) throw new Error(problems.join('\n'));
  return found;
}

/** The states that a power cut may leave once a step has been acknowledged. */
function allowedAfter(allowed, step) {
  return step.isDurable || step.settles ? [step.after] : [...allowed, step.after];
}

class Run {
  constructor(seed, tally, skippedSync) {
    this.random = new Dice(seed);
    this.tally = tally;
    this.disk = Object.assign(new SimulatedDisk(), { skippedSync });
    this.settings = {
      bufferPoolSize: this.random.pick([32, 64, 4096]) * 1024,
      bufferPolicy: this.random.pick(['clock', 'lru']),
      checkpointSize: this.random.pick([48, 512]) * 1024,
      workMemory: 64 * 1024,
    };
    this.state = EMPTY_STATE;
    this.allowed = [EMPTY_STATE];
  }

  /** Runs `action`, and returns a disk for a power cut before each of its writes and syncs. */
  cutsDuring(disk, action) {
    const cuts = [];
    disk.onCall = (kind) => void (kind !== 'read' && cuts.push(disk.afterPowerCut(this.random)));
    action();
    disk.onCall = undefined;
    return cuts;
  }

  recover(disk, allowed, kind = 'power cut', directory = DIRECTORY) {
    this.tally[kind]++;
    const recovery = () => {
      const session = open(disk, this.settings, directory);
      verify(session, allowed);
      session.close();
    };
    if (kind !== 'power cut' || disk.skippedSync || this.random.below(RECOVERIES_PER_NESTED_CUT) > 0) return recovery();
    for (const cut of this.cutsDuring(disk, recovery)) this.recover(cut, allowed, 'power cut in recovery');
  }

  /** Takes the step for good, in the long-lived session. */
  advance(step) {
    const cuts = this.cutsDuring(this.disk, () => runStep(this.session, step));
    for (const cut of cuts) this.recover(cut, [...this.allowed, step.after]);
    this.state = step.after;
    this.allowed = allowedAfter(this.allowed, step);

    const cut = this.disk.afterPowerCut(this.random);
    const stray = [...this.state.keys()].find((name) => !cut.names.has(`${DIRECTORY}/base/main/${name}.dat`));
    if (step.settles && stray) throw new Error(`table ${stray} is not at its name after a checkpoint`);
    if (step.backup) this.recover(cut, [this.state], 'power cut', step.backup);
    this.recover(cut, this.allowed);
    if (step.backup) this.disk.forget(step.backup);
  }

  /** Tries the step on a copy of the disk, with a fault at one call. Says whether the step got as far as that call. */
  failOneCall(step, fault, callNumber) {
    let disk = this.disk.copy().withoutStatus();
    let session = open(disk, this.settings);
    let calls = 0;
    let remains;
    disk.onCall = (kind) => {
      if (fault !== 'EIO' && kind === 'read') return remains && 'EIO';
      if (++calls === callNumber && fault === 'kill') remains = disk.copy();
      if (calls === callNumber || (calls > callNumber && fault !== 'EIO')) return fault === 'kill' ? 'EIO' : fault;
    };
    let live = [step.after];
    let allowed = [...this.allowed, step.after];
    try {
      runStep(session, step);
      if (!remains) allowed = allowedAfter(this.allowed, step);
    } catch (error) {
      if (!(error instanceof RookError) || error.code !== FAULT_CODES[fault]) throw error;
      live = /may or may not/.test(error.hint) ? [this.state, step.after] : [this.state];
      if (session.inTransaction) session.collect('ROLLBACK', []);
    }
    if (calls < callNumber) return false;

    disk.onCall = undefined;
    if (remains) {
      [disk, live] = [remains, [this.state, step.after]];
      session = open(disk, this.settings);
    }
    const another = nextStep(this.random, verify(session, live));
    runStep(session, another);
    this.recover(disk.afterPowerCut(this.random), allowedAfter(allowed, another), fault);
    return true;
  }
}

export function emptyTally() {
  return { 'power cut': 0, 'power cut in recovery': 0, EIO: 0, ENOSPC: 0, kill: 0 };
}

export function totalOf(tally) {
  return Object.values(tally).reduce((total, count) => total + count);
}

/**
 * Counts the fault points in `tally`. `steps` is a number of random steps, or a list of names; `faults` are those to try
 * besides power cuts.
 */
export function runWorkload(seed, tally, { steps = 25, faults = Object.keys(FAULT_CODES), skippedSync } = {}) {
  // The workload has dice of its own, so that it stays the same when the engine makes other calls.
  const dice = new Dice(~seed);
  const run = new Run(seed, tally, skippedSync);
  let place = 'the first open';
  try {
    for (const cut of run.cutsDuring(run.disk, () => (run.session = open(run.disk, run.settings)))) {
      run.recover(cut, run.allowed);
    }
    for (let number = 1; number <= (steps.length ?? steps); number++) {
      const step = steps.length ? namedStep(dice, run.state, steps[number - 1]) : nextStep(dice, run.state);
      const name = `step ${number} (${step.statements.map(({ sql }) => sql.slice(0, 40)).join('; ')})`;
      for (const fault of faults) {
        for (let call = 1; ; call++) {
          place = `${fault} at call ${call} of ${name}`;
          if (!run.failOneCall(step, fault, call)) break;
        }
      }
      place = `a power cut in ${name}`;
      run.advance(step);
    }
    place = 'a power cut while closing';
    for (const cut of run.cutsDuring(run.disk, () => run.session.close())) run.recover(cut, run.allowed);
  } catch (error) {
    throw new Error(`seed ${seed}, ${place}: ${error.message}`, { cause: error });
  }
}
