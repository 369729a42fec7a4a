import type { WebSocket } from 'ws';
import { messageOf } from '../platform/errors.js';
import { decodeFrame, encodeFrame, questionSchema, WINDOW } from '../transports/agent/protocol.js';
import type { Operations } from './operations.js';

/** Room for a transfer, one that was just stopped, and some `terminal test`s. */
const MAX_WAITING = WINDOW * 8;

export interface LinkEnd {
  code: number;
  reason: string;
}

/**
 * Answers the host's questions one at a time. It resolves only when the link has ended and its last operation too,
 * so nothing of a dead link can happen behind the back of the next.
 */
export async function serveLink(socket: WebSocket, operations: Operations): Promise<LinkEnd> {
  let work = Promise.resolve();
  let waiting = 0;
  let cause: string | undefined;
  const drop = (why: unknown): void => {
    cause ??= messageOf(why);
    socket.terminate();
  };
  socket.on('error', drop).on('message', (frame) => {
    const question = decodeFrame(questionSchema, frame);
    if (!question) return drop('the host sent something that is not a question');
    if (++waiting > MAX_WAITING) return drop('the host sent too many questions at once');
    work = work
      .then(async () => {
        if (socket.readyState !== socket.OPEN) return;
        const { data, ...head } = await operations.answer(question.head, question.data);
        await new Promise((sent) => socket.send(encodeFrame(head, data), sent));
        waiting--;
      })
      .catch(drop);
  });
  const end = await new Promise<LinkEnd>((resolve) =>
    socket.once('close', (code, reason) => resolve({ code, reason: cause ?? reason.toString() })),
  );
  await work;
  await operations.files.closeAll();
  return end;
}
