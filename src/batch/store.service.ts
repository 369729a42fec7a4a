import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { fileDefinition, getSubscriber, getTerminal, namedTerminal } from '../directory/lookup.js';
import { checkUnit } from '../directory/output-rules.js';
import { DEFAULT_HOST_SUBSCRIBER, type FileDefinition, UNKNOWN_SUBSCRIBER } from '../directory/records.schema.js';
import { deliveryParamsSchema, pickParams } from '../directory/transfer-params.schema.js';
import { Conversion } from '../entries/conversion.service.js';
import { EntriesService, type NewEntry } from '../entries/entries.service.js';
import { Entry } from '../entries/entry.entity.js';
import { chooseChain } from '../entries/extraction-content.service.js';
import { type Editing, type Input, Intake, type Part } from '../entries/intake.service.js';
import { Spool } from '../entries/spool.service.js';
import { inputShape } from '../formats/input-shape.js';
import type { Tally } from '../formats/records/shape.js';
import { tallyNotes } from '../formats/tally-notes.js';
import { isBare } from '../formats/text/codecs/codec-for.js';
import { Database, type Tx } from '../platform/database/database.js';
import { UsageError } from '../platform/errors.js';
import type { Caller } from '../platform/http/caller.js';
import { IssueService } from '../queue/issue.service.js';
import type { CommandResult, EntryFields, StoreCommand } from './command.schema.js';
import { blameHeader, headerFields } from './header-fields.js';
import { Receipts } from './receipts.service.js';
import { entryStatement, Step } from './step.js';

function editingOf({ keepLength, cutSpaces, storeCode, storeJis8, substitute }: EntryFields): Editing {
  return {
    keepLength,
    cutSpaces,
    substitute,
    storeAs: storeCode && { code: storeCode },
    storeSystem: storeJis8 ? 'jis8' : undefined,
  };
}

function inputOf(command: StoreCommand, file: FileDefinition | undefined): Omit<Input, 'path'> {
  const plugins = chooseChain(command.plugins, file?.onStore);
  // With plugins, OPT=(BIN) is about the delivery of what they write.
  const mode = plugins && command.mode === 'binary' ? undefined : command.mode;
  const wantedCode = command.outputCode === 'binary' ? undefined : command.outputCode;
  return {
    label: command.inputName ?? 'the input',
    options: {
      ...inputShape({ ...command, mode, code: command.code ?? file?.code }),
      headers: command.headers ?? 'header-record',
    },
    editing: (header) => editingOf({ ...command, ...headerFields(header) }),
    plugins,
    wanted: { code: wantedCode ?? command.storeCode },
  };
}

/** Plugins run before headers are read, so a header cannot choose those of its file definition. */
function checkSamePlugins(command: StoreCommand, used: Input['plugins'], file: FileDefinition): void {
  if (isDeepStrictEqual(used, chooseChain(command.plugins, file.onStore))) return;
  throw new UsageError(
    `File ${file.id} has other onStore plugins than this command ran. Store it by a command with FLID=${file.id}, or give PLUGIN.`,
  );
}

/** The entry that an earlier run of this step made of the same data. */
async function storedByStep(
  tx: Tx,
  { step, fileId, destination, origin }: NewEntry,
  part: Part,
  taken: Set<string>,
): Promise<Entry | undefined> {
  if (!step) return undefined;
  const same = await tx.find(Entry, {
    where: { step, fileId, destination, origin, sha256: part.payload.sha256 },
    order: { seq: 'ASC' },
  });
  return same.find((entry) => !taken.has(entry.id));
}

/** `fset`. The entries of one command, and their requests, commit together or not at all. */
@Injectable()
export class StoreService {
  constructor(
    private readonly database: Database,
    private readonly entries: EntriesService,
    private readonly intake: Intake,
    private readonly spool: Spool,
    private readonly conversion: Conversion,
    private readonly issuer: IssueService,
    private readonly receipts: Receipts,
  ) {}

  async store(command: StoreCommand, data: AsyncIterable<Buffer>, caller: Caller): Promise<CommandResult> {
    const [spec, file] = await this.database.transaction(async (tx) =>
      command.fileId === undefined
        ? []
        : ([await this.specOf(tx, command, caller.actor), await fileDefinition(tx, 'data', command.fileId)] as const),
    );
    const input = inputOf(command, file);
    if (input.plugins) await this.conversion.check(input.plugins);
    const receive = (incomingId?: string): Promise<CommandResult> =>
      this.spool.withFile(async (path) => {
        await this.spool.fill(path, data);
        return this.intake.take({ ...input, path, signal: caller.gone }, (parts, tally) =>
          this.receipts.once(
            caller,
            ['store', command, parts.map((part) => [part.header, part.payload.sha256])],
            (tx) => {
              // A job that was killed while we worked will be run again, and must not find its file already stored.
              caller.gone.throwIfAborted();
              return this.commit(tx, command, input, parts, tally, caller.actor, incomingId);
            },
          ),
        );
      });
    return spec ? this.entries.whileIncoming(spec, receive) : receive();
  }

  private async commit(
    tx: Tx,
    command: StoreCommand,
    input: Omit<Input, 'path'>,
    parts: Part[],
    tally: Tally,
    actor: string,
    incomingId?: string,
  ): Promise<CommandResult> {
    const step = await Step.open(tx, this.issuer, { step: command.step }, actor);
    const { report } = step;
    const made = new Set<string>();
    for (const part of parts) {
      try {
        const fields = { ...command, ...headerFields(part.header) };
        if (part.stats.records === 0 && !fields.keepEmpty && (part.header ?? fields.fileId)) continue;
        // KIKO is about the input if that is in a host code, and otherwise about the delivery.
        if (isBare(input.options.code ?? 'binary', fields.shifts)) fields.shifts = undefined;
        const spec = await this.specOf(tx, fields, actor);
        if (spec.fileId !== command.fileId)
          checkSamePlugins(command, input.plugins, await fileDefinition(tx, 'data', spec.fileId));
        const earlier = command.issueAgain ? undefined : await storedByStep(tx, spec, part, made);
        const entry =
          earlier ?? (await this.entries.complete(tx, spec, part, made.size === 0 ? incomingId : undefined, made));
        made.add(entry.id);
        report.count([entry]);
        if (earlier) {
          report.say(
            'AZXW21',
            'The REQWRK file shows that this data is already stored, so it is not stored again. For a second entry add RRMD=FORCE.',
          );
          if ((await step.carryOver(entryStatement(entry))) || entry.state !== 'pending') continue;
          // The rerun may have corrected the terminal or the name.
          entry.transfer = spec.transfer!;
          await tx.update(Entry, { seq: entry.seq }, { transfer: entry.transfer });
        }
        if (spec.destination === UNKNOWN_SUBSCRIBER && fields.destination === undefined) {
          report.say(
            'AZXW20',
            `No AKSCD, ATRMID or HTRMID names a destination, so it is ${UNKNOWN_SUBSCRIBER}.`,
            'WARNING',
          );
        }
        if (fields.deliver && fields.terminal === undefined) {
          report.say(
            'AZXW20',
            'OUTREQ=Y queues nothing without ATRMID. Add ATRMID=ANY, or deliver with outreq.',
            'WARNING',
          );
        } else if (fields.deliver) {
          checkUnit(await fileDefinition(tx, entry.kind, entry.fileId), 'entry');
          const { fileId, destination, origin } = entry;
          const plan = await this.issuer.plan(
            tx,
            { direction: 'deliver', fileId, destination, origin },
            entry.transfer,
          );
          await step.issue(entryStatement(entry), plan, [entry]);
        }
      } catch (error) {
        throw blameHeader(part.header, error);
      }
    }
    if (made.size === 0)
      report.say(
        'AZXW07',
        'STATUS=EMPTY The input has no record, so no entry was made. ZEROOPT=CONT stores an empty one.',
        'EMPTY',
      );
    for (const note of tallyNotes(tally)) report.say('AZXW22', note);
    return step.finish();
  }

  private async specOf(tx: Tx, fields: StoreCommand, actor: string): Promise<NewEntry> {
    const { fileId, creation, reuse, comment, fileName, step, inputTerminal } = fields;
    if (fileId === undefined)
      throw new UsageError('FLID is needed, on the command or in a header before the first record.');
    const target = await namedTerminal(tx, fields.terminal);
    const starter = inputTerminal === undefined ? undefined : await getTerminal(tx, inputTerminal);
    const destination = await getSubscriber(
      tx,
      fields.destination ?? (target ?? starter)?.definition.subscriber ?? UNKNOWN_SUBSCRIBER,
    );
    const origin = await getSubscriber(tx, fields.origin ?? DEFAULT_HOST_SUBSCRIBER);
    // SCUT has done its work on the way in.
    const transfer = pickParams(deliveryParamsSchema, { ...fields, cutSpaces: undefined });
    return {
      kind: 'data',
      fileId,
      destination: destination.code,
      origin: origin.code,
      actor,
      creation,
      reuse,
      comment,
      fileName,
      step,
      inputTerminal,
      transfer,
    };
  }
}
