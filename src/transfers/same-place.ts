import type { Placing } from './placing.js';
import { DoubtError } from './run.js';

/** "The temporary file is gone" proves a rename only in the very folder, and on the very medium, that held it. */
export async function checkSamePlace({ run, transport, state }: Placing): Promise<void> {
  const { phase, temp, path, folder, content, before = 0 } = state;
  if (folder !== (await transport.identify?.(temp))) {
    throw new DoubtError(
      `The agent of ${run.terminal.id}, or its folder for ${path}, changed before the outcome was known.`,
    );
  }
  // Two media in one drive look alike, so there the file itself has to be seen.
  if (!run.journal.mounted || phase !== 'publishing' || (await transport.stat(temp)) !== 'missing') return;
  const found = await transport.stat(path);
  if (typeof found !== 'object' || found.size !== before + content!.bytes)
    throw new DoubtError(`The medium may have been changed before the outcome was known: ${path} is not on it.`);
}
