import { access } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Controller, Get, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { z } from 'zod';
import { Database } from '../database/database.js';
import { ZashikiError } from '../errors.js';
import { Settings } from '../settings.js';
import { Shutdown } from '../shutdown.js';
import { Answers } from './route.js';

const PATIENCE_MS = 3000;

const healthQuery = z.object({
  ready: z.stringbool().optional().describe('Also fail, with 503, unless the database and the store answer'),
});

/** However many ask, there is one probe at a time, and nobody waits long for it. */
class Probe {
  private running?: Promise<boolean>;

  constructor(private readonly work: () => Promise<unknown>) {}

  answers(): Promise<boolean> {
    this.running ??= this.work()
      .then(
        () => true,
        () => false,
      )
      .finally(() => (this.running = undefined));
    return Promise.race([this.running, setTimeout(PATIENCE_MS, false, { ref: false })]);
  }
}

@ApiTags('host')
@Controller('healthz')
export class HealthController {
  private readonly probes: Record<string, Probe>;

  constructor(
    database: Database,
    settings: Settings,
    private readonly shutdown: Shutdown,
  ) {
    this.probes = {
      database: new Probe(() => database.transaction((tx) => tx.query('SELECT 1 FROM counters LIMIT 1'))),
      // An empty mount point has no such folder.
      store: new Probe(() => access(join(settings.storeFolder, 'payloads'))),
    };
  }

  @Get()
  @Answers('public', 'Answers while the host runs. Needs no token.')
  async health(@Query({ schema: healthQuery }) { ready }: z.infer<typeof healthQuery>): Promise<{ status: 'ok' }> {
    if (!ready) return { status: 'ok' };
    if (this.shutdown.signal.aborted) throw new ZashikiError('unreachable', 'The host is stopping.');
    for (const [name, probe] of Object.entries(this.probes))
      if (!(await probe.answers())) throw new ZashikiError('unreachable', `The host cannot reach its ${name}.`);
    return { status: 'ok' };
  }
}
