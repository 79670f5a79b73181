/**
 * Stands in for string-width in the shell, since it takes about as long to load as the whole engine. esbuild bundles a
 * module that is named in a `require`, but runs it only when that call is reached.
 */
// eslint-disable-next-line @typescript-eslint/no-require-imports
export default (text) => require('string-width').default(text);
