import type { RawData } from 'ws';
import { z } from 'zod';

// What the host and an agent say to each other. The host asks; the agent answers each question in turn.

export const AGENT_PATH = '/api/v1/agent';
export const SUBPROTOCOL = 'zashiki-agent.1';
export const SUBSCRIBER_QUEUES_HEADER = 'zashiki-subscriber-queues';
export const PIECE_BYTES = 256 * 1024;
export const MAX_FRAME_BYTES = 2 ** 20;
/** Pieces under way at once. It bounds the memory of both sides. */
export const WINDOW = 8;
export const NAMES_A_PAGE = 500;
/** The close codes with which the host ends passive mode. */
export const LEAVE_CODES = { success: 4000, failure: 4001 } as const;
export type Leaving = keyof typeof LEAVE_CODES;

const path = z.string().max(4096);
const count = z.int().min(0);
const word = z.string().max(100);

export const deliverySchema = z.object({
  /** The same each time that one delivered file is announced. */
  key: word,
  path,
  request: count,
  fileId: word,
  destination: word,
  origin: word,
  entries: z.array(word),
});
export type Delivery = z.infer<typeof deliverySchema>;

export const questionSchema = z.discriminatedUnion('op', [
  z.object({ op: z.enum(['identify', 'stat', 'makeFolder', 'remove', 'print']), path }),
  z.object({ op: z.literal('checkPrinter') }),
  z.object({ op: z.literal('list'), path, after: path }),
  z.object({ op: z.literal('rename'), path, to: path, replace: z.boolean() }),
  z.object({
    op: z.literal('open'),
    file: count,
    path,
    kind: z.enum(['read', 'create', 'append', 'resume']),
    offset: count,
  }),
  z.object({ op: z.enum(['read', 'write', 'commit', 'close']), file: count }),
  z.object({ op: z.literal('accept'), delivery: deliverySchema }),
]);
export type Question = z.infer<typeof questionSchema>;

export const answerSchema = z.object({
  error: z.object({ kind: z.enum(['refused', 'missing', 'name']), message: z.string().max(8192) }).optional(),
  stat: z.union([z.object({ size: count, modified: word }), z.literal('missing')]).optional(),
  names: z.array(z.string().max(255)).max(NAMES_A_PAGE).optional(),
  text: z.string().max(8192).optional(),
});
export type Answer = z.infer<typeof answerSchema> & { data?: Buffer };

/** A frame is the length of a JSON head, the head, and any file data. */
export function encodeFrame(head: object, data: Buffer = Buffer.alloc(0)): Buffer {
  const json = Buffer.from(JSON.stringify(head));
  const length = Buffer.alloc(4);
  length.writeUInt32BE(json.length);
  return Buffer.concat([length, json, data]);
}

/** `undefined` for anything that is not such a frame. */
export function decodeFrame<T>(schema: z.ZodType<T>, frame: RawData): { head: T; data: Buffer } | undefined {
  if (!Buffer.isBuffer(frame)) return undefined;
  try {
    const end = 4 + frame.readUInt32BE();
    return { head: schema.parse(JSON.parse(frame.toString('utf8', 4, end))), data: frame.subarray(end) };
  } catch {
    return undefined;
  }
}
