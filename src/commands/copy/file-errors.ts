/** The operating system's errors about a user's file, as errors that name the file and the cause. */
import { readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { type Condition, RookError, sqlError } from '../../types/error.js';
import { nearestName } from '../../types/names.js';

const CAUSES = new Map<string | undefined, [Condition, string]>([
  ['ENOENT', ['undefinedFile', 'no such file or directory']],
  ['ENOTDIR', ['undefinedFile', 'a part of its path is not a directory']],
  ['EISDIR', ['wrongObjectType', 'it is a directory']],
  ['EACCES', ['insufficientPrivilege', 'permission denied']],
  ['EPERM', ['insufficientPrivilege', 'permission denied']],
  ['EBUSY', ['ioError', 'another program is using it']],
  ['ELOOP', ['ioError', 'its symbolic links form a loop']],
  ['EROFS', ['insufficientPrivilege', 'the file system is read-only']],
  ['ENOSPC', ['diskFull', 'no space is left on the device']],
  ['EDQUOT', ['diskFull', 'the disk quota is exceeded']],
  ['ERR_INVALID_ARG_VALUE', ['invalidName', 'its name is not valid']],
]);

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

function whereItMayBe(path: string): string | undefined {
  try {
    const nearest = nearestName(basename(path), readdirSync(dirname(path)));
    if (nearest && nearest !== basename(path)) return `did you mean '${join(dirname(path), nearest)}'?`;
  } catch {
    return `there is no directory ${resolve(dirname(path))}`;
  }
  return resolve(path) === path ? undefined : `it was looked for in ${resolve(dirname(path))}`;
}

export function withFileErrors<T>(verb: 'read' | 'write', path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const code = errorCode(error);
    if (error instanceof RookError || code === undefined) throw error;
    const [condition, cause] = CAUSES.get(code) ?? ['ioError', (error as Error).message];
    const hint = code === 'ENOENT' ? whereItMayBe(path) : undefined;
    throw sqlError(condition, `could not ${verb} "${path}": ${cause}`, { hint });
  }
}

/** `~/` is the home directory, as it is in psql's `\copy`. */
export function expandHome(path: string): string {
  return path.startsWith('~/') ? join(process.getBuiltinModule('node:os').homedir(), path.slice(2)) : path;
}
