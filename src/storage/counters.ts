/** What the storage manager has done since the directory was opened. */
export class Counters {
  /** Requests for a page that the buffer pool held. */
  hits = 0;
  misses = 0;
  evictions = 0;
  /** Calls that read pages, from a table, an index or the log. One call may read a run of pages. */
  reads = 0;
  /** Calls that wrote pages. */
  writes = 0;
  syncs = 0;
  /** Pages taken from a free list or added to a file. */
  allocations = 0;
  frees = 0;
  pagesRead = 0;
  pagesWritten = 0;
}
