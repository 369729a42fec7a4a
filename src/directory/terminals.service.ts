import { isDeepStrictEqual } from 'node:util';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { Audit } from '../auth/audit.service.js';
import { Cluster } from '../platform/cluster.js';
import { Database, type Tx } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';
import { defined } from '../platform/objects.js';
import { Secrets } from '../platform/secrets.js';
import type { Signal } from '../platform/signal.js';
import { type Endpoint, TransportError } from '../transports/transport.js';
import { Membership, Terminal } from './directory.entity.js';
import { getTerminal } from './lookup.js';
import {
  type Connection,
  type Credentials,
  hasAgent,
  isPrintProtocol,
  subscribersOf,
  type TerminalDefinition,
  timeoutSecondsOf,
} from './terminal.schema.js';

const DEFAULT_PORTS = { sftp: 22, ftp: 21, ftps: 21, 'ftps-implicit': 990, agent: 0, raw: 9100, lpr: 515 };
const portOf = (connection: Connection): number => connection.port ?? DEFAULT_PORTS[connection.protocol];
const addressOf = (connection: Connection | undefined): string =>
  connection ? `${connection.host}:${portOf(connection)}` : '';

/** A host key that was learned is as good as one that was given. */
export function withHostKey({ definition, learnedHostKey }: Terminal): TerminalDefinition {
  return definition.connection?.protocol === 'sftp' && learnedHostKey
    ? { ...definition, connection: { ...definition.connection, hostKey: learnedHostKey } }
    : definition;
}

type Link = Pick<Terminal, 'agentNode' | 'agentQueues'>;
const NO_AGENT: Link = { agentNode: null, agentQueues: null };

function availabilityOf(definition: TerminalDefinition, link: Link): { connectable: boolean; servesQueue: boolean } {
  const servesQueue = definition.servesSubscriberQueues ?? true;
  if (!hasAgent(definition)) return { connectable: definition.connection !== undefined, servesQueue };
  return { connectable: link.agentNode !== null, servesQueue: servesQueue && link.agentQueues === true };
}

/** Terminals with their credentials, which leave this service only inside an Endpoint. */
@Injectable()
export class TerminalsService implements OnModuleInit {
  /** A terminal was added, changed, held or released, or its agent came or went. */
  readonly changed: Signal;
  /** A terminal's definition was added or changed. */
  readonly defined: Signal;

  constructor(
    private readonly database: Database,
    private readonly secrets: Secrets,
    private readonly audit: Audit,
    private readonly cluster: Cluster,
  ) {
    this.changed = cluster.signal('terminals');
    this.defined = cluster.signal('terminal definitions');
  }

  /** No agent is connected to a node that has gone. */
  async onModuleInit(): Promise<void> {
    await this.cluster.recover(async (tx, living) => {
      for (const terminal of await tx.findBy(Terminal, { connectable: true }))
        if (hasAgent(terminal.definition) && !living.includes(terminal.agentNode!))
          await this.link(tx, terminal, NO_AGENT);
    });
  }

  /** A terminal's agent has connected to this node, or with `undefined` has left it. `false`: another node has one. */
  async setAgent(id: string, agent: { subscriberQueues: boolean } | undefined): Promise<boolean> {
    const { node } = this.cluster;
    const ours = await this.database.transaction(async (tx) => {
      const terminal = await tx.findOneBy(Terminal, { id });
      if ((terminal?.agentNode ?? node) !== node) return false;
      if (terminal)
        await this.link(tx, terminal, agent ? { agentNode: node, agentQueues: agent.subscriberQueues } : NO_AGENT);
      return true;
    });
    this.changed.emit();
    return ours;
  }

  async hasAgentElsewhere(id: string): Promise<boolean> {
    const { node } = this.cluster;
    return ((await this.database.transaction((tx) => tx.findOneBy(Terminal, { id })))?.agentNode ?? node) !== node;
  }

  /** A definition without credentials keeps the stored ones, so that an export can be applied again. */
  async save(tx: Tx, given: TerminalDefinition, position: number): Promise<'created' | 'updated' | 'unchanged'> {
    const { password, privateKey, passphrase, ...connection } = given.connection ?? ({} as Connection);
    const definition = given.connection ? { ...given, connection } : given;
    const before = await tx.findOneBy(Terminal, { id: given.id });
    const stored = before && this.credentialsOf(before);
    const credentials =
      (password ?? privateKey) !== undefined ? defined({ password, privateKey, passphrase }) : undefined;
    const logsIn = given.connection !== undefined && !hasAgent(given) && !isPrintProtocol(connection.protocol);
    if (logsIn && !credentials && !before?.credentials) {
      throw new UsageError(connection.protocol === 'sftp' ? 'needs password or privateKeyFile' : 'needs password');
    }
    const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
    if (
      before?.position === position &&
      [before.definition, withHostKey(before)].some((known) =>
        isDeepStrictEqual(known, JSON.parse(JSON.stringify(definition))),
      ) &&
      (!credentials || same(stored, credentials))
    ) {
      return 'unchanged';
    }
    const sameServer = addressOf(before?.definition.connection) === addressOf(given.connection);
    const link =
      before && hasAgent(given) ? { agentNode: before.agentNode, agentQueues: before.agentQueues } : NO_AGENT;
    const { connectable, servesQueue } = availabilityOf(given, link);
    const row = {
      position,
      definition,
      credentials: !logsIn
        ? null
        : credentials
          ? this.secrets.seal(JSON.stringify(credentials), given.id)
          : before!.credentials,
      learnedHostKey: connection.hostKey ?? (sameServer ? (before?.learnedHostKey ?? null) : null),
      connectable,
      ...link,
      prints: given.printer !== undefined,
      lastFailureAt: null,
    };
    if (before) await tx.update(Terminal, { id: given.id }, row);
    else await tx.insert(Terminal, { ...row, id: given.id, held: false, paperSeen: false });
    await tx.delete(Membership, { terminal: given.id });
    await tx.insert(
      Membership,
      subscribersOf(given).map((subscriber) => ({ subscriber, terminal: given.id, servesQueue })),
    );
    this.database.afterCommit(tx, () => {
      this.changed.emit();
      this.defined.emit();
    });
    return before ? 'updated' : 'created';
  }

  async setHeld(id: string, held: boolean, actor: string): Promise<void> {
    await this.database.transaction(async (tx) => {
      await getTerminal(tx, id);
      await tx.update(Terminal, { id }, { held });
      await this.audit.write(tx, actor, held ? 'terminal.held' : 'terminal.released', id);
    });
    this.changed.emit();
  }

  endpointOf(terminal: Terminal): Endpoint {
    const connection = terminal.definition.connection;
    if (!connection) throw new UsageError(`Terminal ${terminal.id} has no connection. Add one to the site file.`);
    const { protocol, host, user = '' } = connection;
    if (protocol === 'agent') throw new UsageError(`Terminal ${terminal.id} is reached only through its agent.`);
    const credentials = isPrintProtocol(protocol) ? {} : this.credentialsOf(terminal);
    if (!credentials) {
      throw new TransportError(
        'trust',
        `The credentials of ${terminal.id} were stored under another secret key. Restore ZASHIKI_SECRET_KEY, or apply the site file with its passwords again.`,
      );
    }
    return {
      ...connection,
      ...credentials,
      ...{ protocol, host: host!, user },
      port: portOf(connection),
      hostKey: connection.hostKey ?? terminal.learnedHostKey ?? undefined,
      onHostKey: (fingerprint) => this.learnHostKey(terminal, fingerprint),
      dataMode: connection.dataMode ?? 'passive',
      nameCode: connection.nameCode ?? 'utf-8',
      timeoutSeconds: timeoutSecondsOf(connection),
    };
  }

  private async link(tx: Tx, { id, definition }: Terminal, link: Link): Promise<void> {
    const { connectable, servesQueue } = availabilityOf(definition, link);
    await tx.update(Terminal, { id }, { connectable, ...link });
    await tx.update(Membership, { terminal: id }, { servesQueue });
  }

  private credentialsOf(terminal: Terminal): Credentials | undefined {
    const text = terminal.credentials && this.secrets.open(terminal.credentials, terminal.id);
    return text ? (JSON.parse(text) as Credentials) : undefined;
  }

  private async learnHostKey({ id, definition }: Terminal, fingerprint: string): Promise<void> {
    await this.database.transaction(async (tx) => {
      const now = await getTerminal(tx, id);
      const moved = addressOf(now.definition.connection) !== addressOf(definition.connection);
      if (moved || (now.learnedHostKey ?? fingerprint) !== fingerprint) {
        throw new TransportError('connection', `The address or host key of ${id} changed while connecting.`);
      }
      const { affected } = await tx.update(Terminal, { id, learnedHostKey: IsNull() }, { learnedHostKey: fingerprint });
      if (affected) await this.audit.write(tx, 'host', 'terminal.host-key-recorded', id, fingerprint);
    });
  }
}
