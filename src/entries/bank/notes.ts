import { grouped } from '../../formats/zengin/problems.js';
import type { Entry } from '../entry.entity.js';
import { type Checked, firstProblems } from './checked.js';

/** What the sender of a bank file should hear. It names no other entry: that may be another branch's. */
export function bankNotes(entry: Entry, { bank }: { bank?: Checked }): string[] {
  const notes: string[] = [];
  if (entry.state === 'held') {
    notes.push(
      `The same payments, or most of them, have arrived before, so entry ${entry.id} is held. An operator lets it go on with zashiki zengin confirm ${entry.id}, or erases it with zashiki zengin reject ${entry.id}.`,
    );
  }
  if (bank?.result.warnings)
    notes.push(
      `${bank.source} has ${grouped(bank.result.warnings)} warning(s): ${firstProblems(bank.result, 'warning')}`,
    );
  return notes;
}
