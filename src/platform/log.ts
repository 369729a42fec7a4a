import { destination, type Logger, pino, stdTimeFunctions } from 'pino';
import { LeaseLost } from './nodes/lease.js';

type Details = Record<string, unknown>;

/** One JSON object for each line, on standard output. Callers pass IDs and causes, never whole records. */
export class Log {
  private readonly logger: Logger;

  constructor(level: string) {
    const output = destination({ sync: true, maxLength: 2 ** 20 });
    // A full disk or a closed pipe under the log must not stop deliveries.
    output.on('error', () => undefined);
    this.logger = pino(
      { level, timestamp: stdTimeFunctions.isoTime, formatters: { level: (label) => ({ level: label }) } },
      output,
    );
  }

  debug(message: string, details: Details = {}): void {
    this.logger.debug(details, message);
  }

  info(message: string, details: Details = {}): void {
    this.logger.info(details, message);
  }

  warn(message: string, details: Details = {}): void {
    this.logger.warn(details, message);
  }

  /** Only the stack is logged: a database error also carries its statement's values. */
  error(message: string, error: unknown, details: Details = {}): void {
    // All that a node was doing fails with its lease, and is taken up again from the rows.
    if (error instanceof LeaseLost) return this.debug(message, details);
    this.logger.error({ ...details, error: error instanceof Error ? error.stack : String(error) }, message);
  }
}
