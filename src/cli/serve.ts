import { startHost } from '../main.js';
import { Settings } from '../platform/settings.js';

export async function serve(): Promise<void> {
  // What the host writes is orders and payroll.
  process.umask(0o077);
  const stopAsked = new Promise<void>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => resolve());
  });
  const host = await startHost(new Settings(process.env), process.env);
  await stopAsked;
  await host.stop();
}
