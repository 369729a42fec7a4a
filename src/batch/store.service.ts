import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { fileDefinition, getSubscriber, getTerminal, namedTerminal, terminalsOf } from '../directory/lookup.js';
import { checkUnit } from '../directory/output-rules.js';
import { DEFAULT_HOST_SUBSCRIBER, type FileDefinition, UNKNOWN_SUBSCRIBER } from '../directory/records.schema.js';
import { deliveryParamsSchema, pickParams } from '../directory/transfer-params.schema.js';
import { Conversion } from '../entries/conversion.service.js';
import { EntriesService, type NewEntry } from '../entries/entries.service.js';
import { Entry } from '../entries/entry.entity.js';
import { chooseChain } from '../entries/extraction-content.service.js';
import { type Editing, editsRecords, type Input, Intake, MAX_PARTS, type Part } from '../entries/intake.service.js';
import { Spool } from '../entries/spool.service.js';
import { inputShape } from '../formats/input-shape.js';
import type { Tally } from '../formats/records/shape.js';
import { tallyNotes } from '../formats/tally-notes.js';
import { isRoutingWord } from '../formats/jcl/identifiers.js';
import { isBare } from '../formats/text/codecs/codec-for.js';
import { Database, type Tx } from '../platform/database/database.js';
import { DataError, UsageError } from '../platform/errors.js';
import type { Caller } from '../platform/http/caller.js';
import { IssueService } from '../queue/issue.service.js';
import { type CommandResult, type EntryFields, reportFieldsSchema, type StoreCommand } from './command.schema.js';
import { expandDestinations } from './destinations.js';
import { blameHeader, headerFields } from './header-fields.js';
import { Receipts } from './receipts.service.js';
import { ReportIntake, type Surveyed } from './report-intake.service.js';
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

const REPORT_HEADERS = { 'header-record': 'report-header', strip: 'report-strip', keep: 'keep' } as const;

/** A report is stored as it came: its first columns steer the paper, and BIN is about its delivery. */
function reportInputOf(command: StoreCommand, file: FileDefinition | undefined): Omit<Input, 'path'> {
  const { headers = 'header-record', mode, code = file?.code } = command;
  if (headers === 'record-header' || code === 'binary' || editsRecords(editingOf({ ...command, cutSpaces: undefined })))
    throw new UsageError('A report is text, and is stored as it is. Leave HDKB=R, CODE=binary, LENG and the like out.');
  return {
    label: command.inputName ?? 'the input',
    options: {
      ...inputShape({ ...command, code, mode: mode === 'libin' ? mode : undefined }),
      headers: REPORT_HEADERS[headers],
    },
    editing: () => ({ substitute: command.substitute }),
    plugins: chooseChain(command.plugins, undefined),
  };
}

function inputOf(command: StoreCommand, file: FileDefinition | undefined): Omit<Input, 'path'> {
  if (command.kind === 'report') return reportInputOf(command, file);
  const [misplaced] = Object.keys(pickParams(reportFieldsSchema, command));
  if (misplaced) throw new UsageError(`${misplaced} is for a report. Add kind: report, or leave it out.`);
  const plugins = chooseChain(command.plugins, file?.onStore);
  // With plugins, OPT=(BIN) is about the delivery of what they write.
  const mode = plugins && command.mode === 'binary' ? undefined : command.mode;
  const wantedCode = command.outputCode === 'binary' ? undefined : command.outputCode;
  return {
    label: command.inputName ?? 'the input',
    options: {
      ...inputShape({ ...command, mode, code: command.code ?? file?.code }),
      headers: command.headers ?? 'header-record',
      zengin: file?.zengin,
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
  { step, kind, fileId, destination, origin }: NewEntry,
  part: Part,
  taken: Set<string>,
): Promise<Entry | undefined> {
  if (!step) return undefined;
  const same = await tx.find(Entry, {
    where: { step, kind, fileId, destination, origin, sha256: part.payload.sha256 },
    order: { seq: 'ASC' },
  });
  return same.find((entry) => !taken.has(entry.id));
}

/** An input that has been read, and is ready to commit. */
interface Received {
  input: Omit<Input, 'path'>;
  parts: Part[];
  tally: Tally;
  reports?: Map<Part, Surveyed>;
  incomingId?: string;
}

/** `fset` and `lset`. The entries of one command, and their requests, commit together or not at all. */
@Injectable()
export class StoreService {
  constructor(
    private readonly database: Database,
    private readonly entries: EntriesService,
    private readonly intake: Intake,
    private readonly reports: ReportIntake,
    private readonly spool: Spool,
    private readonly conversion: Conversion,
    private readonly issuer: IssueService,
    private readonly receipts: Receipts,
  ) {
    // OUTREQ=Y of a held bank file is carried out when an operator confirms it.
    entries.deliverOnRelease(async (tx, entry, actor) => {
      const step = await Step.open(tx, issuer, { step: entry.step ?? undefined }, actor);
      await this.queue(tx, step, entry, {
        deliver: true,
        terminal: entry.transfer.terminal,
        destination: entry.destination,
      });
    });
  }

  async store(command: StoreCommand, data: AsyncIterable<Buffer>, caller: Caller): Promise<CommandResult> {
    const [spec, file] = await this.database.transaction(async (tx) =>
      command.fileId === undefined
        ? []
        : ([
            (await this.specsOf(tx, command, caller.actor))[0],
            await fileDefinition(tx, command.kind ?? 'data', command.fileId),
          ] as const),
    );
    const input = inputOf(command, file);
    if (input.plugins) await this.conversion.check(input.plugins);
    const receive = (incomingId?: string): Promise<CommandResult> =>
      this.spool.withFile(async (path) => {
        const digest = await this.spool.fill(path, data);
        return this.intake.take({ ...input, path, digest, signal: caller.gone }, async (parts, tally) => {
          const reports =
            command.kind === 'report' ? await this.reports.survey(command, parts, input.label, caller.gone) : undefined;
          return this.receipts.once(
            caller,
            ['store', command, parts.map((part) => [part.header, part.payload.sha256])],
            (tx) => {
              // A job that was killed while we worked will be run again, and must not find its file already stored.
              caller.gone.throwIfAborted();
              return this.commit(tx, command, { input, parts, tally, reports, incomingId }, caller.actor);
            },
          );
        });
      });
    return spec ? this.entries.whileIncoming(spec, receive) : receive();
  }

  private async commit(tx: Tx, command: StoreCommand, received: Received, actor: string): Promise<CommandResult> {
    const { input, parts, tally, reports, incomingId } = received;
    const { kind = 'data' } = command;
    const step = await Step.open(tx, this.issuer, { step: command.step }, actor);
    const { report } = step;
    const made = new Set<string>();
    for (const part of parts) {
      try {
        const fields = { ...command, ...headerFields(part.header, kind) };
        const { keepEmpty = kind === 'report' } = fields;
        if (part.stats.records === 0 && !keepEmpty && (part.header ?? fields.fileId)) continue;
        // KIKO is about the input if that is in a host code, and otherwise about the delivery.
        if (isBare(input.options.code ?? 'binary', fields.shifts)) fields.shifts = undefined;
        for (const spec of await this.specsOf(tx, fields, actor)) {
          if (made.size === MAX_PARTS)
            throw new DataError(`The input and AKSCD make more than ${MAX_PARTS} entries. Store it in several steps.`);
          if (spec.fileId !== command.fileId)
            checkSamePlugins(command, input.plugins, await fileDefinition(tx, kind, spec.fileId));
          const earlier = command.issueAgain ? undefined : await storedByStep(tx, spec, part, made);
          const entry =
            earlier ?? (await this.entries.complete(tx, spec, part, made.size === 0 ? incomingId : undefined, made));
          made.add(entry.id);
          report.count([entry]);
          report.sayBankNotes(entry, part);
          if (entry.state === 'held') continue;
          if (earlier) {
            report.say(
              'AZXW21',
              'The REQWRK file shows that this data is already stored, so it is not stored again. For a second entry add RRMD=FORCE.',
            );
            if ((await step.carryOver(entryStatement(entry))) || entry.state !== 'pending') continue;
          }
          // A rerun may have corrected the terminal, the name or the form.
          const changes = { ...(earlier && { transfer: spec.transfer! }), ...reports?.get(part) };
          if (earlier ?? reports) await tx.update(Entry, { seq: entry.seq }, changes);
          await this.queue(tx, step, Object.assign(entry, changes), fields);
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

  /** OUTREQ. */
  private async queue(tx: Tx, step: Step, entry: Entry, fields: StoreCommand): Promise<void> {
    const { kind, fileId, destination, origin } = entry;
    const { terminal, deliver, print = kind === 'report' && !deliver && terminal !== undefined } = fields;
    const warn = (text: string): void => step.report.say('AZXW20', text, 'WARNING');
    if (destination === UNKNOWN_SUBSCRIBER && fields.destination === undefined)
      warn(`No AKSCD, ATRMID or HTRMID names a destination, so it is ${UNKNOWN_SUBSCRIBER}.`);
    if (!deliver && !print) return;
    if (terminal === undefined) {
      if (print) return warn('OUTREQ=Y prints nothing without PRTID. Add PRTID=ANY, or print with outreq FUNC=PRINT.');
      return warn(
        `OUTREQ=${kind === 'report' ? 'S' : 'Y'} queues nothing without ATRMID. Add ATRMID=ANY, or deliver with outreq.`,
      );
    }
    if (
      fields.destination?.includes('*') &&
      isRoutingWord(terminal) &&
      (await terminalsOf(tx, destination, print)).length === 0
    )
      return warn(`${destination} has no ${print ? 'printer' : 'terminal'}, so its entry is stored but not queued.`);
    checkUnit(await fileDefinition(tx, kind, fileId), 'entry');
    const plan = print
      ? await this.issuer.planPrint(tx, entry, { terminal })
      : await this.issuer.plan(tx, { direction: 'deliver', fileId, destination, origin }, entry.transfer, false, kind);
    await step.issue(entryStatement(entry), plan, [entry]);
  }

  /** One for each destination. */
  private async specsOf(tx: Tx, fields: StoreCommand, actor: string): Promise<NewEntry[]> {
    const { kind = 'data', fileId, creation, reuse, comment, fileName = fields.name, step, inputTerminal } = fields;
    if (fileId === undefined)
      throw new UsageError('FLID is needed, on the command or in a header before the first record.');
    const target = await namedTerminal(tx, fields.terminal);
    const starter = inputTerminal === undefined ? undefined : await getTerminal(tx, inputTerminal);
    const destinations = await expandDestinations(
      tx,
      fields.destination ?? (target ?? starter)?.definition.subscriber ?? UNKNOWN_SUBSCRIBER,
    );
    const { code: origin } = await getSubscriber(tx, fields.origin ?? DEFAULT_HOST_SUBSCRIBER);
    // SCUT has done its work on the way in, and so has the LIBIN of a report.
    const spent = kind === 'data' ? { cutSpaces: undefined } : fields.mode === 'libin' && { mode: undefined };
    const transfer = pickParams(deliveryParamsSchema, { ...fields, ...spent });
    const common = { kind, fileId, origin, actor, creation, reuse, comment, fileName, step, inputTerminal, transfer };
    return destinations.map((destination) => ({ ...common, destination, deliver: fields.deliver }));
  }
}
