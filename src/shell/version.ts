/** Put in by the build. */
declare const ROOKDB_VERSION: string | undefined;

export const VERSION = typeof ROOKDB_VERSION === 'string' ? ROOKDB_VERSION : 'unbuilt';
