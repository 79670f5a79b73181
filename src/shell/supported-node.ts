/** Imported first by the binary: on a Node that is too old it says so, where later modules would fail obscurely. */
if (typeof process.getBuiltinModule !== 'function') {
  process.stderr.write(`RookDB needs Node 20.19 or a later 20, or Node 22.3 or later. This is ${process.version}.\n`);
  process.exit(1);
}
