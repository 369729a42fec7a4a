import type { Terminal } from '../directory/directory.entity.js';
import type { Connection } from '../directory/terminal.schema.js';
import type { TransferParams } from '../directory/transfer-params.schema.js';
import type { Database, Tx } from '../platform/database/database.js';
import { ZashikiError } from '../platform/errors.js';
import type { Activity } from '../queue/activity.service.js';
import type { Claim } from '../queue/claim.service.js';
import type { Journal } from '../queue/journal.js';
import type { TransferRequest } from '../queue/request.entity.js';
import type { RequestsService } from '../queue/requests.service.js';
import { TransportError } from '../transports/transport.js';

const DEFAULT_STABLE_SECONDS = 2;

/** The terminal's state does not tell whether the file arrived. */
export class DoubtError extends ZashikiError {
  constructor(message: string) {
    super('failed', message);
  }
}

/** The server said no, and the connection is still good. */
export function isRefusal(error: unknown): error is TransportError {
  return error instanceof TransportError && error.kind !== 'connection' && error.kind !== 'trust';
}

/** One attempt at a claimed request. */
export class Run {
  /** As last committed. */
  request: TransferRequest;
  /** The requests that it has carried out behind its own. */
  followers: TransferRequest[] = [];
  readonly terminal: Terminal;
  readonly params: TransferParams;
  readonly connection: Connection;
  readonly signal: AbortSignal;

  constructor(
    claim: Claim,
    readonly activity: Activity,
    private readonly database: Database,
    private readonly requests: RequestsService,
  ) {
    this.request = claim.request;
    this.terminal = claim.terminal;
    this.params = claim.params;
    this.connection = claim.terminal.definition.connection!;
    this.signal = activity.stop.signal;
  }

  get journal(): Journal {
    return this.request.journal!;
  }

  get stableMs(): number {
    return (this.connection.stableSeconds ?? DEFAULT_STABLE_SECONDS) * 1000;
  }

  /** Runs a transaction on a copy of the request, which becomes ours if it commits. Others can only cancel a running request. */
  async commit<T>(work: (tx: Tx, request: TransferRequest) => Promise<T>): Promise<T> {
    const [request, result] = await this.database.transaction(async (tx) => {
      const fresh = { ...this.request, cancelling: await this.requests.isCancelling(tx, this.request.id) };
      return [fresh, await work(tx, fresh)] as const;
    });
    this.request = request;
    this.activity.moved();
    return result;
  }

  /** Records progress durably. A cancel and the point of no return meet here: whichever commits first wins. */
  record(progress: Partial<Journal>, alongside?: (tx: Tx) => Promise<unknown>): Promise<void> {
    return this.commit(async (tx, request) => {
      const wasCommitted = request.committed;
      await this.requests.update(tx, request, { journal: { ...request.journal!, ...progress } });
      if (request.cancelling && request.committed && !wasCommitted) throw new ZashikiError('conflict', 'Cancelled.');
      await alongside?.(tx);
    });
  }

  /** Records progress after which a temporary file is of no more use. */
  recordLeftover(progress: Partial<Journal>, path: string): Promise<void> {
    return this.record(progress, (tx) => this.requests.leaveBehind(tx, this.terminal.id, path));
  }
}
