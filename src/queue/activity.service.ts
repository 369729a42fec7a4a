import { Injectable } from '@nestjs/common';

export type Phase = 'preparing' | 'delivering' | 'collecting' | 'finishing' | 'cancelling' | 'failing';

/** A transfer that this process is running. */
export class Activity {
  phase: Phase = 'preparing';
  bytes = 0;
  readonly stop = new AbortController();

  constructor(
    readonly requestId: number,
    /** By `performance.now()`. */
    public movedAt: number,
  ) {}

  enter(phase: Phase): void {
    if (this.phase !== 'cancelling') this.phase = phase;
    this.moved();
  }

  moved(bytes = this.bytes): void {
    this.bytes = bytes;
    this.movedAt = performance.now();
  }

  cancel(): void {
    this.phase = 'cancelling';
    this.stop.abort();
  }
}

/** By request ID. */
@Injectable()
export class Activities extends Map<number, Activity> {}
