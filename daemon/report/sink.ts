/** Where a report is printed: this process's streams, or those of the daemon's caller. */
export interface Sink {
  stdout(bytes: Buffer | string): void;
  stderr(bytes: Buffer | string): void;
}
