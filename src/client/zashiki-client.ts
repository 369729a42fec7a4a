import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';
import type { z } from 'zod';
import type {
  collectCommandSchema,
  CommandResult,
  deliverCommandSchema,
  deliverEachCommandSchema,
  storeCommandSchema,
} from '../batch/command.schema.js';
import type { TerminalInfo, WhoAmI } from '../batch/terminal-info.schema.js';
import type { EntryView } from '../entries/entry.schema.js';
import type { extractCommandSchema } from '../entries/extraction.schema.js';
import { slices } from '../platform/objects.js';
import { isSettled } from '../queue/request-states.js';
import type { RequestView } from '../queue/request.schema.js';
import { extract } from './extract.js';
import { HostClient } from './host-client.js';
import { openInput } from './local-input.js';
import { LocalOutput } from './local-output.js';
import { store } from './store.js';

export type StoreInput = z.input<typeof storeCommandSchema>;
export type ExtractInput = z.input<typeof extractCommandSchema>;
export type DeliverInput = z.input<typeof deliverCommandSchema>;
export type DeliverEachInput = z.input<typeof deliverEachCommandSchema>;
export type CollectInput = z.input<typeof collectCommandSchema>;

export interface ClientOptions {
  url: string;
  token: string;
  /** PEM certificates to trust instead of the system's. */
  ca?: string;
}

/**
 * The API for programs, with the commands' own care: a broken connection is ridden out, and a command takes effect once.
 * A `commandId` extends that to a rerun of the program. Every failure is a ZashikiError.
 */
export class ZashikiClient {
  private readonly host: HostClient;

  /** Without options the host is found as the commands find it. */
  constructor(options?: ClientOptions) {
    this.host = new HostClient(options && { ...options, url: new URL(options.url) });
  }

  whoAmI(): Promise<WhoAmI> {
    return this.host.call('GET', 'me');
  }

  /** AZS_KSGET: a terminal with its subscribers and rights. */
  lookUpTerminal(id: string): Promise<TerminalInfo> {
    return this.host.call('GET', `terminals/${encodeURIComponent(id)}`);
  }

  /** Oldest first. */
  async *entries(
    filter: Partial<Pick<EntryView, 'fileId' | 'destination' | 'origin' | 'state'>> = {},
  ): AsyncIterable<EntryView> {
    for await (const page of this.host.pages<EntryView>('entries', filter)) yield* page;
  }

  /** `fset`, or with a terminal's token an upload. */
  async store(
    data: { path: string } | Uint8Array,
    command: StoreInput,
    commandId: string = randomUUID(),
  ): Promise<CommandResult> {
    const input =
      data instanceof Uint8Array
        ? { name: 'the data', size: data.length, chunks: () => Readable.from([Buffer.from(data)]) }
        : await openInput('The file', data.path);
    return store(this.host, command, input, commandId);
  }

  /** `fget`, or with a terminal's token a download. Returns the entries' IDs; with none, the file is left alone. */
  async extract(to: { path: string }, command: ExtractInput, commandId: string = randomUUID()): Promise<string[]> {
    return (
      await extract(this.host, { command, commandId, output: await LocalOutput.open(to.path), keepIfEmpty: true })
    ).entries;
  }

  /** `send` */
  deliver(json: DeliverInput, commandId: string = randomUUID()): Promise<CommandResult> {
    return this.host.call('POST', 'commands/deliver', { json, commandId });
  }

  /** `outreq` */
  deliverEach(json: DeliverEachInput, commandId: string = randomUUID()): Promise<CommandResult> {
    return this.host.call('POST', 'commands/deliver-each', { json, commandId });
  }

  /** `recv` */
  collect(json: CollectInput, commandId: string = randomUUID()): Promise<CommandResult> {
    return this.host.call('POST', 'commands/collect', { json, commandId });
  }

  /** Resolves when each request has ended or is in doubt. Look at their states. */
  async waitFor(requestIds: number[]): Promise<RequestView[]> {
    const settled: RequestView[] = [];
    for (const ids of slices(requestIds)) {
      let requests: RequestView[];
      do requests = await this.host.call('POST', 'requests/watch', { json: { ids } });
      while (!requests.every((request) => isSettled(request.state)));
      settled.push(...requests);
    }
    return settled;
  }
}
