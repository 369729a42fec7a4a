import { constants } from 'node:os';
import { setTimeout } from 'node:timers/promises';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const TIDY_MS = 3000;

/** Runs `work`. If the job is stopped meanwhile, `tidy` gets a moment, and the process exits so that exit hooks run. */
export async function tidyOnInterrupt<T>(
  work: () => Promise<T>,
  tidy: () => Promise<unknown> = () => Promise.resolve(),
): Promise<T> {
  const stop = (signal: NodeJS.Signals): void => {
    void Promise.race([tidy().catch(() => undefined), setTimeout(TIDY_MS)]).then(() =>
      process.exit(128 + constants.signals[signal]),
    );
  };
  for (const signal of SIGNALS) process.once(signal, stop);
  try {
    return await work();
  } finally {
    for (const signal of SIGNALS) process.off(signal, stop);
  }
}
