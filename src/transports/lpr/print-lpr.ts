import type { Socket } from 'node:net';
import { hostname } from 'node:os';
import { connectionLost, failure, serverText } from '../failures.js';
import type { Lifeline } from '../lifeline.js';
import { type PrintStream, sendBytes, withPrinter } from '../print-stream.js';
import type { Endpoint } from '../transport.js';

// RFC 1179, "receive a printer job".

const DEFAULT_QUEUE = 'lp';
const USER = 'zashiki';
const MAX_HOST_LENGTH = 31;

type Ask = (bytes: string, what: string) => Promise<void>;

/** Returns a function that sends something and awaits the daemon's one-byte yes. */
async function openQueue(socket: Socket, life: Lifeline): Promise<Ask> {
  const { endpoint } = life;
  const replies = socket[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
  const ask: Ask = async (bytes, what) => {
    await sendBytes(socket, life, bytes);
    const { value } = await life.wait(`waiting for the answer to ${what}`, replies.next());
    if (!value) throw connectionLost(endpoint);
    if (value[0] === 0) return;
    const said = serverText(endpoint, value.toString('latin1').replace(/^\p{Cc}/u, ''));
    const remedy = "check `queue`, and the print server's log and list of allowed hosts";
    throw failure(endpoint, 'refused', `the print server refused ${what}${said && ` (${said})`}; ${remedy}`);
  };
  const { queue = DEFAULT_QUEUE } = endpoint;
  await ask(`\x02${queue}\n`, `the queue ${queue}`);
  return ask;
}

/** Finds out whether the queue takes jobs, and leaves it without one. */
export function tryLprQueue(endpoint: Endpoint): Promise<void> {
  return withPrinter(endpoint, undefined, async (socket, life) => void (await openQueue(socket, life)));
}

export function printLpr(endpoint: Endpoint, job: PrintStream, signal: AbortSignal): Promise<void> {
  return withPrinter(endpoint, signal, async (socket, life) => {
    const ask = await openQueue(socket, life);
    const host =
      hostname()
        .replace(/[^\w.-]/g, '')
        .slice(0, MAX_HOST_LENGTH) || USER;
    const file = `fA${String(job.number % 1000).padStart(3, '0')}${host}`;
    // `l` leaves control characters alone.
    const control = `H${host}\nP${USER}\nJ${job.name}\nld${file}\nUd${file}\nN${job.name}\n`;
    await ask(`\x02${control.length} c${file}\n`, 'the control file');
    await ask(`${control}\0`, 'the control file');
    await ask(`\x03${job.size} d${file}\n`, `a job of ${job.size} bytes`);
    // A daemon prints only a whole job, but the server inside a printer prints what comes.
    await job.begin();
    for await (const chunk of job.chunks) await sendBytes(socket, life, chunk);
    await ask('\0', 'the end of the job');
  });
}
