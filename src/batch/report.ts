import { bankNotes } from '../entries/bank/notes.js';
import type { Entry } from '../entries/entry.entity.js';
import type { Part } from '../entries/intake.service.js';
import type { CommandResult } from './command.schema.js';

const GRAVITY: CommandResult['status'][] = ['DONE', 'EMPTY', 'UNUSED', 'WARNING'];

/** Gathers the answer to a batch command. */
export class Report {
  readonly result: CommandResult = { status: 'DONE', entries: [], requests: [], records: 0, bytes: 0, messages: [] };
  private readonly said = new Set<string>();

  count(entries: Entry[]): void {
    for (const entry of entries) {
      this.result.entries.push(entry.id);
      this.result.records += entry.records;
      this.result.bytes += entry.bytes;
    }
  }

  sayBankNotes(entry: Entry, part: Part): void {
    for (const note of bankNotes(entry, part)) this.say('AZXW26', note, entry.state === 'held' ? 'WARNING' : 'DONE');
  }

  /** The gravest status stands. The same message is given once. */
  say(id: string, text: string, status: CommandResult['status'] = 'DONE'): void {
    if (!this.said.has(text)) this.result.messages.push({ id, text });
    this.said.add(text);
    if (GRAVITY.indexOf(status) > GRAVITY.indexOf(this.result.status)) this.result.status = status;
  }
}
