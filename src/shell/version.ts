/** The build replaces this name with the version in package.json. */
declare const ROOKDB_VERSION: string | undefined;

export const VERSION = typeof ROOKDB_VERSION === 'string' ? ROOKDB_VERSION : 'unbuilt';
