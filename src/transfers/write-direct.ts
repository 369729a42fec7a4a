import { TransportError } from '../transports/transport.js';
import type { Placing } from './placing.js';
import { DoubtError } from './run.js';

/** `publish: direct` writes under the final name. A consumer may have taken any part of it, so it is never repeated. */
export async function writeDirect(placing: Placing, recovering: boolean): Promise<void> {
  const { transport, content } = placing;
  const { path } = placing.state;
  const measure = placing.state.content!;
  if (!recovering) {
    await placing.create(path).catch(async (error: unknown) => {
      if (error instanceof TransportError && error.untouched) await placing.run.record({ [placing.slot]: undefined });
      throw error;
    });
  }
  const stored = await transport.stat(path);
  if (recovering) {
    const whole =
      typeof stored === 'object' &&
      stored.size === measure.bytes &&
      (await content.isAt(transport, path, 0, 0, measure.bytes));
    if (!whole) throw new DoubtError('The transfer broke while writing under the final name (publish: direct).');
  } else if (typeof stored === 'string') {
    await placing.record({
      content: {
        ...measure,
        notes: [...measure.notes, 'The server did not show the file after the upload, so its size was not checked.'],
      },
    });
  } else if (stored.size !== measure.bytes) {
    throw new DoubtError(
      `The server confirmed ${path}, but holds ${stored.size} of its ${measure.bytes} bytes under the final name.`,
    );
  }
}
