import { readFile, stat } from 'node:fs/promises';
import { Injectable } from '@nestjs/common';
import { expandDestinations } from '../../batch/destinations.js';
import { getSubscriber, namedTerminal } from '../../directory/lookup.js';
import { checkDeliverable, checkExtractable } from '../../directory/output-rules.js';
import { DEFAULT_HOST_SUBSCRIBER } from '../../directory/records.schema.js';
import type { TransferParams } from '../../directory/transfer-params.schema.js';
import type { EntryKind } from '../../formats/fields.schema.js';
import type { FileSpec } from '../../formats/jcl/file-spec.js';
import type { Fields } from '../../formats/jcl/values.js';
import { decodeDocument } from '../../formats/text/document.js';
import type { Tx } from '../../platform/database/database.js';
import { messageOf, UsageError } from '../../platform/errors.js';
import { Settings } from '../../platform/settings.js';
import { findPlugin } from '../../plugins/find-plugin.js';
import { IssueService } from '../../queue/issue.service.js';
import { route } from '../../queue/routing.js';
import { JobFolders } from '../jobs/job-folders.service.js';
import type { StepDefinition } from './schedule.schema.js';
import { type CommandStep, isJob, readStatements, readStep } from './steps.js';

const MAX_PARFILE_MIB = 8;

type Parties = Partial<Record<'fileId' | 'destination' | 'origin', string>> &
  TransferParams & { force?: boolean; kind?: EntryKind; deliver?: boolean; print?: boolean };

/** The single codes in a value, which may be a list, a pattern, or absent. */
const codesIn = (value: unknown): string[] =>
  typeof value === 'string' ? value.split(',').filter((code) => !code.includes('*')) : [];

async function checkParties(tx: Tx, { macro }: CommandStep, fields: Fields): Promise<void> {
  const { destination, origin, terminal, inputTerminal, force } = fields;
  for (const id of [terminal, inputTerminal].flatMap(codesIn)) await namedTerminal(tx, id);
  for (const code of codesIn(origin)) await getSubscriber(tx, code);
  for (const code of codesIn(destination)) {
    const subscriber = await getSubscriber(tx, code);
    if (macro === 'send') checkDeliverable(subscriber);
    if (macro === 'fget') checkExtractable(subscriber, force === true);
  }
}

/** Holds a step against the site, and against what is on the host's disk. */
@Injectable()
export class StepCheck {
  constructor(
    private readonly folders: JobFolders,
    private readonly issuer: IssueService,
    private readonly settings: Settings,
  ) {}

  /** What a change to the rest of the site can break. */
  async references(tx: Tx, definition: StepDefinition): Promise<void> {
    const step = readStep(definition);
    if ('macro' in step) await checkParties(tx, step, step.fields);
  }

  /** The rest, for a schedule that is being applied. */
  async applied(tx: Tx, definition: StepDefinition, earlier: StepDefinition[]): Promise<void> {
    const step = readStep(definition);
    if ('job' in step) return void this.folders.pathOf(step.job);
    for (const file of step.files) this.folders.locate(file);
    for (const name of (step.fields.pluginNames as string[] | undefined) ?? [])
      if (name !== 'NONE') await findPlugin(name, this.settings.home.path('plugins'));
    const file = step.fields.statementFile as FileSpec | undefined;
    if (!file) return this.checkRoutes(tx, step, step.fields);
    const text = await this.readParfile(file, file.deleteAfter === true || earlier.some(isJob));
    for (const { place, fields } of text === undefined ? [] : readStatements(step, text)) {
      try {
        await checkParties(tx, step, fields);
        await this.checkRoutes(tx, step, fields);
      } catch (error) {
        throw error instanceof UsageError ? new UsageError(`${place}: ${error.message}`) : error;
      }
    }
  }

  /** Asks the queue what it would say tonight. */
  private async checkRoutes(tx: Tx, { macro }: CommandStep, fields: Parties): Promise<void> {
    const { fileId = '', destination, origin = null, terminal, force, kind, deliver } = fields;
    if (macro !== 'list' && destination !== undefined && destination !== '*') await expandDestinations(tx, destination);
    if (macro === 'recv') {
      const key = {
        direction: 'collect' as const,
        fileId,
        destination: destination ?? DEFAULT_HOST_SUBSCRIBER,
        origin,
      };
      return void (await this.issuer.plan(tx, key, fields));
    }
    const { print = macro === 'lset' && !deliver } = fields;
    const queues = terminal !== undefined && (macro === 'outreq' || deliver || print);
    const named = queues && destination === undefined && macro !== 'outreq' && (await namedTerminal(tx, terminal));
    for (const code of named ? [named.definition.subscriber] : codesIn(destination)) {
      const key = { direction: 'deliver' as const, fileId, destination: code, origin };
      if (macro === 'send') await this.issuer.plan(tx, key, fields, force, kind);
      else if (queues) await route(tx, await getSubscriber(tx, code), terminal, force, print);
    }
  }

  private async readParfile(file: FileSpec, mayComeLater: boolean): Promise<string | undefined> {
    const path = this.folders.locate(file);
    const refuse = (cause: string): never => {
      throw new UsageError(`PARFILE ${path} ${cause}.`);
    };
    const found = await stat(path).catch(() => undefined);
    if (!found && mayComeLater) return undefined;
    if (!found) return refuse('does not exist on the host. Put it there, or make it in an earlier job step');
    if (!found.isFile() || found.size > MAX_PARFILE_MIB * 2 ** 20)
      refuse(`must be a file of at most ${MAX_PARFILE_MIB} MiB`);
    const bytes = await readFile(path).catch((error: unknown) => refuse(`cannot be read: ${messageOf(error)}`));
    return decodeDocument(bytes, 'PARFILE');
  }
}
