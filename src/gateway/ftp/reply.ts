import { type Fault, ZashikiError } from '../../platform/errors.js';

export type Reply = [code: number, text: string, details?: string[]];

/** A refusal that has its own code in FTP. */
export class FtpError extends ZashikiError {
  constructor(
    readonly code: number,
    message: string,
    fault: Fault = 'usage',
  ) {
    super(fault, message);
  }
}

/** Clients try again after 4xx, and not after 5xx. */
const CODE_OF: Partial<Record<Fault, number>> = { conflict: 450, failed: 451, 'no-space': 452, unauthorized: 530 };

export const replyTo = (error: ZashikiError): Reply => [
  error instanceof FtpError ? error.code : (CODE_OF[error.fault] ?? 550),
  error.message,
];
