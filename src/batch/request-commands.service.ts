import { Injectable } from '@nestjs/common';
import { Between } from 'typeorm';
import {
  fileDefinition,
  getSubscriber,
  namedTerminal,
  subscriberCode,
  terminalsOf,
  unknownFileNote,
} from '../directory/lookup.js';
import { checkUnit } from '../directory/output-rules.js';
import { DEFAULT_HOST_SUBSCRIBER } from '../directory/records.schema.js';
import { collectionParamsSchema, deliveryParamsSchema, pickParams } from '../directory/transfer-params.schema.js';
import { getEntry } from '../entries/entry-records.service.js';
import { Entry } from '../entries/entry.entity.js';
import { OutputsService, statesIn } from '../entries/outputs.service.js';
import { matchesPattern } from '../formats/jcl/identifiers.js';
import { query, type Tx } from '../platform/database/database.js';
import { ZashikiError } from '../platform/errors.js';
import { type Caller, checkMayForce } from '../platform/http/caller.js';
import { defined } from '../platform/objects.js';
import { IssueService } from '../queue/issue.service.js';
import type { PrintOptions } from '../queue/printing/print.schema.js';
import type { TransferRequest } from '../queue/request.entity.js';
import type {
  CollectCommand,
  CommandResult,
  DeliverCommand,
  DeliverEachCommand,
  DeliverStatement,
  Issuing,
} from './command.schema.js';
import { Receipts } from './receipts.service.js';
import { entryStatement, Step } from './step.js';

const isPattern = (destination: string | undefined): boolean => destination?.includes('*') === true;

/** Several `outreq` may share a work file, each with its own selection. */
function isAbout(
  { entryId, fileId, destination = '*', origin = '*' }: DeliverEachCommand,
  name: string,
  request: TransferRequest,
): boolean {
  const fits = (code: string | null, wanted: string): boolean =>
    wanted.startsWith('WS:') || matchesPattern(code ?? '', wanted);
  const sameEntry = entryId === undefined || name === entryStatement({ id: entryId });
  return (
    sameEntry &&
    fits(request.fileId, fileId ?? '*') &&
    fits(request.destination, destination) &&
    fits(request.origin, origin)
  );
}

/** `send`, `recv` and `outreq`. */
@Injectable()
export class RequestCommands {
  constructor(
    private readonly issuer: IssueService,
    private readonly outputs: OutputsService,
    private readonly receipts: Receipts,
  ) {}

  /** One request for each statement and destination, with all of its entries. */
  deliver(command: DeliverCommand, caller: Caller): Promise<CommandResult> {
    checkMayForce(
      caller,
      command.statements.some(({ force }) => force),
    );
    return this.inStep('deliver', command, caller, async (tx, step) => {
      for (const statement of command.statements) {
        const { fileId, destination, origin, terminal, device, remoteName, source } = statement;
        const name = step.name('deliver', fileId, destination, origin, terminal, device, remoteName);
        const destinations = isPattern(destination)
          ? await this.destinationsOf(tx, step, statement, name)
          : [destination];
        if (destinations.length === 0) await sayEmpty(tx, step, statement);
        for (const one of destinations) {
          await step.attempt(source, async () => {
            if (!(await step.carryOver(`${name} ${one}`)))
              await this.deliverTo(tx, step, { ...statement, destination: one }, `${name} ${one}`);
          });
        }
      }
    });
  }

  collect(command: CollectCommand, caller: Caller): Promise<CommandResult> {
    return this.inStep('collect', command, caller, async (tx, step) => {
      for (const statement of command.statements) {
        const { fileId, terminal, device, remoteName } = statement;
        const name = step.name(
          'collect',
          fileId,
          statement.destination,
          statement.origin,
          terminal,
          device,
          remoteName,
        );
        await step.attempt(statement.source, async () => {
          const given = pickParams(collectionParamsSchema, statement);
          if (await step.carryOver(name, given)) return;
          const origin = (await getSubscriber(tx, statement.origin)).code;
          const destination = (await getSubscriber(tx, statement.destination ?? DEFAULT_HOST_SUBSCRIBER)).code;
          await step.issue(
            name,
            await this.issuer.plan(tx, { direction: 'collect', fileId, destination, origin }, given),
            [],
          );
        });
      }
    });
  }

  /** One request for each entry, with what its store said about delivery. */
  deliverEach(command: DeliverEachCommand, caller: Caller): Promise<CommandResult> {
    checkMayForce(caller, command.force);
    return this.inStep('deliver-each', command, caller, async (tx, step) => {
      await namedTerminal(tx, command.terminal);
      const settled = new Set<string>();
      const earlier = [...step.earlier].filter(
        ([name, request]) => name.startsWith('entry ') && isAbout(command, name, request),
      );
      for (const [name] of earlier) if (await step.carryOver(name)) settled.add(name);
      // A rerun finishes the step. It does not take in entries that have arrived since.
      const issuedAt = earlier.reduce((first, [, request]) => Math.min(first, request.issuedAt), Infinity);
      const cutOff = command.onlyStep || command.issueAgain ? Infinity : issuedAt;
      const asked = pickParams(deliveryParamsSchema, command);
      for (const entry of await this.entriesOf(tx, command)) {
        const name = entryStatement(entry);
        if (settled.has(name) || (entry.inputAt > cutOff && !step.earlier.has(name))) continue;
        await step.attempt(`Entry ${entry.id}`, async () => {
          const { kind, fileId, destination, origin } = entry;
          checkUnit(await fileDefinition(tx, kind, fileId), 'entry');
          const given = { ...entry.transfer, ...asked };
          const plan = command.print
            ? await this.issuer.planPrint(tx, entry, command, command.force)
            : await this.issuer.plan(
                tx,
                { direction: 'deliver', fileId, destination, origin },
                given,
                command.force,
                kind,
              );
          await step.issue(name, plan, [entry]);
          step.report.count([entry]);
        });
      }
      if (step.report.result.requests.length === 0 && step.report.result.status === 'DONE')
        await sayEmpty(tx, step, command);
    });
  }

  /** Prints one report, or a range of its pages, also if it is done. */
  printEntry(entryId: string, options: PrintOptions, caller: Caller): Promise<CommandResult> {
    return this.receipts.once(caller, ['print', entryId, options], async (tx) => {
      const entry = await getEntry(tx, entryId);
      if (!statesIn('all').includes(entry.state))
        throw new ZashikiError(
          'conflict',
          `Entry ${entryId} is ${entry.state}. Only a pending or done one can be printed.`,
        );
      const step = await Step.open(tx, this.issuer, {}, caller.actor);
      await step.issue(entryStatement(entry), await this.issuer.planPrint(tx, entry, options), [entry]);
      step.report.count([entry]);
      return step.finish();
    });
  }

  private inStep(
    name: string,
    command: Issuing,
    caller: Caller,
    work: (tx: Tx, step: Step) => Promise<void>,
  ): Promise<CommandResult> {
    return this.receipts.once(caller, [name, command], async (tx) => {
      const step = await Step.open(tx, this.issuer, command, caller.actor);
      await work(tx, step);
      return step.finish();
    });
  }

  private async deliverTo(tx: Tx, step: Step, statement: DeliverStatement, name: string): Promise<void> {
    const { fileId, kind = 'data' } = statement;
    const destination = (await getSubscriber(tx, statement.destination)).code;
    const origin = await subscriberCode(tx, statement.origin);
    checkUnit(await fileDefinition(tx, kind, fileId), origin === undefined ? 'file' : 'origin');
    const key = { direction: 'deliver' as const, fileId, destination, origin: origin ?? null };
    const plan = await this.issuer.plan(tx, key, pickParams(deliveryParamsSchema, statement), statement.force, kind);
    let entries = await this.outputs.select(tx, { kind, fileId, destination, origin }, plan.params.range);
    if (entries.length === 0) return sayEmpty(tx, step, statement);
    const inBetween = {
      fileId,
      destination,
      state: 'outgoing' as const,
      seq: Between(entries[0]!.seq, entries.at(-1)!.seq),
    };
    const held = plan.ordered ? await tx.findOne(Entry, { where: inBetween, order: { seq: 'ASC' } }) : null;
    if (held) {
      entries = entries.filter((entry) => entry.seq < held.seq);
      step.report.say(
        'AZXW07',
        `${fileId} is ordered and ${held.holder} holds entry ${held.id}, so the entries after it are left for the next send.`,
        'WARNING',
      );
    }
    await step.issue(name, plan, entries);
    step.report.count(entries);
  }

  /** The subscribers that fit the pattern and have something to deliver, or a request from an earlier run. */
  private async destinationsOf(tx: Tx, step: Step, statement: DeliverStatement, name: string): Promise<string[]> {
    const origin = await subscriberCode(tx, statement.origin);
    const rows = await query<{ code: string }>(
      tx,
      `SELECT code FROM subscribers s WHERE kind <> 'host' AND EXISTS (
         SELECT 1 FROM entries e WHERE e.file_id = :fileId AND e.destination = s.code AND e.state IN (:...states)
           AND e.kind = :kind ${origin === undefined ? '' : 'AND e.origin = :origin'})`,
      { fileId: statement.fileId, states: statesIn(statement.range), kind: statement.kind ?? 'data', origin },
    );
    const found = new Set(
      [...step.earlier.keys()].filter((key) => key.startsWith(`${name} `)).map((key) => key.slice(name.length + 1)),
    );
    for (const { code } of rows.filter((row) => matchesPattern(row.code, statement.destination))) {
      if ((await namedTerminal(tx, statement.terminal)) ?? (await terminalsOf(tx, code))[0]) found.add(code);
      else
        step.report.say(
          'AZXW07',
          `${code} has entries of ${statement.fileId} but no terminal, and is left out.`,
          'WARNING',
        );
    }
    return [...found].sort();
  }

  private async entriesOf(tx: Tx, command: DeliverEachCommand): Promise<Entry[]> {
    const { entryId, fileId, destination: wanted } = command;
    // An entry that is named, or that the step has made, is taken whatever its kind.
    const named = entryId !== undefined || (command.onlyStep && !command.print);
    const kind = command.kind ?? (named ? undefined : command.print ? 'report' : 'data');
    if (entryId !== undefined) await getEntry(tx, entryId);
    const destination = isPattern(wanted) ? undefined : await subscriberCode(tx, wanted);
    const origin = await subscriberCode(tx, command.origin);
    const step = command.onlyStep ? command.step : undefined;
    const entries = await this.outputs.select(
      tx,
      { id: entryId, kind, fileId, destination, origin, step },
      command.range,
    );
    if (!isPattern(wanted)) return entries;
    const hosts = (await query<{ code: string }>(tx, `SELECT code FROM subscribers WHERE kind = 'host'`)).map(
      (row) => row.code,
    );
    return entries.filter((entry) => matchesPattern(entry.destination, wanted!) && !hosts.includes(entry.destination));
  }
}

async function sayEmpty(
  tx: Tx,
  step: Step,
  { fileId, destination = '*' }: { fileId?: string; destination?: string },
): Promise<void> {
  const outgoing = await tx.find(Entry, { where: { ...defined({ fileId }), state: 'outgoing' }, take: 1000 });
  const held = outgoing.find((entry) => matchesPattern(entry.destination, destination));
  const why = held
    ? `Nothing new to deliver, but ${held.holder} still holds entry ${held.id}.`
    : ((await unknownFileNote(tx, fileId)) ?? 'No entry is waiting to be delivered.');
  step.report.say('AZXW07', `STATUS=EMPTY FLID=${fileId ?? '*'} AKSCD=${destination} ${why}`, 'EMPTY');
}
