import { UsageError } from '../platform/errors.js';
import type { Subscriber, Terminal } from './directory.entity.js';
import type { FileDefinition } from './records.schema.js';
import { subscribersOf } from './terminal.schema.js';

// Where a subscriber's entries may go, and in what unit.

export function checkExtractable(destination: Subscriber, force = false): void {
  if (destination.kind === 'terminal' && !force) {
    throw new UsageError(
      `${destination.code} is a terminal subscriber: its entries go only to its own terminals. Add FORCE=Y to extract them.`,
    );
  }
}

export function checkDeliverable(destination: Subscriber): void {
  if (destination.kind === 'host') {
    throw new UsageError(
      `${destination.code} is a host subscriber: its entries can only be extracted. Use fget, or another AKSCD.`,
    );
  }
}

export function mayServe(subscriber: Subscriber, terminal: Terminal): boolean {
  return subscriber.kind !== 'terminal' || subscribersOf(terminal.definition).includes(subscriber.code);
}

export function checkTerminalServes(subscriber: Subscriber, terminal: Terminal, force = false): void {
  if (!force && !mayServe(subscriber, terminal)) {
    throw new UsageError(
      `${terminal.id} is not a terminal of ${subscriber.code}, a terminal subscriber. Name one of its own, or share ${terminal.id} with it.`,
    );
  }
}

export type OutputUnit = NonNullable<FileDefinition['unit']>;

const HOW: Record<OutputUnit, string> = {
  file: 'Use send or fget without HKSCD and FMCD.',
  origin: 'Use send or fget with HKSCD.',
  entry: 'Use outreq, or fget with FMCD.',
};

export function checkUnit(file: FileDefinition, unit: OutputUnit): void {
  if (file.unit && file.unit !== unit)
    throw new UsageError(`File ${file.id} is output only by ${file.unit}, not by ${unit}. ${HOW[file.unit]}`);
}
